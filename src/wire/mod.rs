#![doc = include_str!("../../docs/wire.md")]

pub mod bits;
pub(crate) mod bulk;
pub(crate) mod collect;
pub(crate) mod convert;
pub(crate) mod cursor;
pub(crate) mod identity;
pub(crate) mod input;
pub(crate) mod number;
pub(crate) mod output;
#[cfg(feature = "std")]
pub(crate) mod reader;
pub(crate) mod span;
pub(crate) mod text;
#[cfg(feature = "bincode")]
pub(crate) mod thread_stack;
pub mod varint;

pub use input::SliceInput;
#[cfg(feature = "std")]
pub use reader::ReaderInput;
