//! Memory, stack and work stay bounded in every format, whatever the bytes or the serde impls do.

#![cfg(feature = "default")]

#[macro_use]
#[path = "../conformance/formats.rs"]
mod formats;

mod allocator;
mod caches;
mod damage;
mod depth;
mod expansion;
mod false_lengths;
mod growth;
mod hostile_impls;
mod sizes;
mod warm;
mod workloads;
