//! One suite for every format and dialect.

#![cfg(feature = "default")]
#![cfg_attr(not(exhaustive), allow(dead_code, unused_imports))]

#[macro_use]
mod formats;

mod case;
mod cases;
mod errors;
mod evolution;
mod golden;
#[cfg(exhaustive)]
mod nesting;
mod order;
mod samples;
#[cfg(exhaustive)]
mod serde_tools;
#[cfg(exhaustive)]
mod streams;
#[cfg(exhaustive)]
mod support_table;
