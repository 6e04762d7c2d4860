//! Writes and reads serde types.

mod bridge;
mod compat;
mod decode;
mod encode;
// Whole messages go through polywire's codec, which needs an allocator, or else over the bridge.
#[cfg_attr(feature = "alloc", path = "codec/mod.rs")]
#[cfg_attr(not(feature = "alloc"), path = "bridge/engine.rs")]
mod engine;

pub use self::compat::{BorrowCompat, Compat};
pub use self::decode::*;
pub use self::encode::*;
pub use crate::error::serde::{DecodeError, EncodeError};
