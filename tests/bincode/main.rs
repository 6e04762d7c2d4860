//! `polywire::bincode`, against the real bincode and against impls that misbehave.

#![cfg(all(feature = "bincode", feature = "std"))]

mod behaviour;
mod differential;
#[path = "../support/everything.rs"]
mod everything;
mod hostile_impls;
#[path = "../support/mod.rs"]
mod support;
