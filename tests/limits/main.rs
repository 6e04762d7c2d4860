//! Memory, stack and work stay bounded in every format, whatever the bytes or the serde impls do.

#![cfg(feature = "default")]
#![cfg_attr(not(exhaustive), allow(dead_code, unused_imports))]

#[macro_use]
#[path = "../conformance/formats.rs"]
mod formats;

mod allocator;
#[cfg(exhaustive)]
mod caches;
mod damage;
mod depth;
mod expansion;
mod false_lengths;
#[cfg(exhaustive)]
mod growth;
#[cfg(exhaustive)]
mod hostile_impls;
mod samples;
// Sizes overflow soonest in 32 bits.
#[cfg(any(exhaustive, target_pointer_width = "32"))]
mod sizes;
#[cfg(exhaustive)]
mod warm;
#[cfg(exhaustive)]
mod workloads;
