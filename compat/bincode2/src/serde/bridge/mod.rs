//! serde's traits on top of any `Encoder` or `Decoder`. They need no allocator.

mod de;
mod ser;

pub use self::de::{Copying, FromDecoder, Lending};
pub use self::ser::ToEncoder;
