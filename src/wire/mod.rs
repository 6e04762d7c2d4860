#![doc = include_str!("../../docs/wire.md")]

pub(crate) mod beside;
pub mod bits;
pub(crate) mod bulk;
pub(crate) mod identity;
pub(crate) mod input;
pub(crate) mod number;
pub(crate) mod output;
#[cfg(feature = "std")]
mod read_ahead;
#[cfg(feature = "std")]
pub(crate) mod reader;
pub(crate) mod span;
pub(crate) mod text;
#[cfg(feature = "std")]
pub(crate) mod thread_stack;
pub mod varint;

// These hold the `unsafe` code that formats call. Each has a twin in safe code, which says what
// it must do.
#[cfg_attr(feature = "forbid-unsafe", path = "plain/collect.rs")]
pub(crate) mod collect;
#[cfg_attr(feature = "forbid-unsafe", path = "plain/convert.rs")]
pub(crate) mod convert;
#[cfg_attr(feature = "forbid-unsafe", path = "plain/copy.rs")]
mod copy;
#[cfg_attr(feature = "forbid-unsafe", path = "plain/cursor.rs")]
pub(crate) mod cursor;
#[cfg_attr(feature = "forbid-unsafe", path = "plain/probe.rs")]
mod probe;

pub use input::SliceInput;
#[cfg(feature = "std")]
pub use reader::ReaderInput;
