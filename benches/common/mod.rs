//! The harness and the data sets that the benchmarks share.

#![allow(dead_code)]

pub mod data;
pub mod ordinary;
pub mod process;
mod ratios;
mod suite;

pub use suite::Suite;
