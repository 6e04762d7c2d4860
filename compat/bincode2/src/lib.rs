#![cfg_attr(feature = "default", doc = include_str!("../README.md"))]
#![cfg_attr(not(feature = "default"), doc = "The API of bincode 2.0.")]
#![cfg_attr(not(feature = "std"), no_std)]
#![forbid(unsafe_code)]

// Naming `alloc` makes the linker ask for an allocator. A build that unwinds has that of `std`, so
// there the serde module keeps its vectors and error texts even without the feature.
#[cfg(any(feature = "alloc", panic = "unwind"))]
extern crate alloc;

pub mod config;
pub mod de;
pub mod enc;
mod entry;
pub mod error;
mod impls;
mod number;
pub mod serde;
mod stack;
mod width;

#[cfg(feature = "derive")]
pub use polywire_bincode2_derive::{BorrowDecode, Decode, Encode};

pub use self::de::{BorrowDecode, Decode};
pub use self::enc::Encode;
pub use self::entry::*;
