#![doc = include_str!("../README.md")]
#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

pub mod config;
pub mod de;
pub mod enc;
pub mod error;
mod fault;
pub mod serde;
