//! `polywire::bincode`, against the real bincode and against impls that misbehave.

#![cfg(all(feature = "bincode", feature = "std"))]
#![cfg_attr(not(exhaustive), allow(dead_code, unused_imports))]

mod behaviour;
#[path = "../support/deep_list.rs"]
#[allow(dead_code)]
mod deep_list;
mod differential;
#[path = "../support/everything.rs"]
mod everything;
mod hostile_impls;
#[cfg(feature = "shape")]
mod old_data;
#[cfg(exhaustive)]
mod streams;
#[path = "../support/mod.rs"]
mod support;
