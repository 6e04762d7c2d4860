//! Apache Fory's cross-language format.

#![cfg(feature = "fory")]

#[path = "../support/mod.rs"]
mod support;

mod given;
mod vectors;
