//! One suite for every format and dialect.

#![cfg(feature = "default")]

#[macro_use]
mod formats;

mod case;
mod cases;
mod errors;
mod evolution;
mod golden;
mod nesting;
mod order;
mod serde_tools;
mod streams;
mod support_table;
