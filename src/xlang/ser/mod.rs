//! The writer.
//!
//! [`message`] writes what surrounds the root, and [`serializer`] hands each of serde's calls to
//! the file for that kind of value. serde gives fields in declaration order, and items before
//! their header is known. Both are written as they come, and [`reorder`] then puts them right.
//!
//! Little here is generic, so a user's crate compiles only a call for each field.

mod lists;
mod maps;
mod message;
mod patches;
mod reorder;
mod scalars;
mod serializer;
mod shortcuts;
mod structs;
mod value;
mod variants;
mod writer;

pub use message::{Message, Root, encode};
pub use value::Value;
