//! Reading.

mod decoder;
pub(crate) mod members;
pub(crate) mod numbers;
pub mod read;
pub(crate) mod runs;
pub(crate) mod text;
mod traits;

pub(crate) use self::decoder::check_stack;
pub use self::decoder::{BorrowDecoder, Decoder, DecoderImpl};
pub use self::traits::{BorrowDecode, Decode};
#[doc(hidden)]
pub use crate::width::Width as __Width;
