//! Other systems' binary formats, byte for byte, from plain serde types.

#![cfg_attr(not(any(feature = "std", test)), no_std)]
// Each shared helper serves some of the formats, so only the full build can tell what is unused.
#![cfg_attr(
    not(feature = "default"),
    allow(dead_code, unused_imports, unused_macros)
)]

extern crate alloc;

mod entry;
mod error;
mod limits;
pub mod wire;

#[cfg(feature = "shape")]
pub mod shape;
#[cfg(feature = "types")]
pub mod types;
#[cfg(feature = "shape")]
pub mod value;
#[cfg(any(feature = "fory", feature = "fury"))]
mod xlang;

#[cfg(feature = "bincode")]
pub mod bincode;
#[cfg(feature = "fory")]
pub mod fory;
#[cfg(feature = "fury")]
pub mod fury;
#[cfg(feature = "hazelcast")]
pub mod hazelcast;
#[cfg(feature = "mysql")]
pub mod mysql;
#[cfg(feature = "orientdb")]
pub mod orientdb;
#[cfg(feature = "serialisepp")]
pub mod serialisepp;

pub use error::{Error, ErrorKind, Result};
pub use limits::Limit;
