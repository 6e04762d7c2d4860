//! Writing.

mod encoder;
pub(crate) mod numbers;
mod traits;
pub mod write;

pub(crate) use self::encoder::check_stack;
pub use self::encoder::{Encoder, EncoderImpl};
pub use self::traits::Encode;
pub(crate) use self::traits::encode_each;
#[doc(hidden)]
pub use crate::width::Width as __Width;
