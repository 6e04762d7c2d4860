//! The writer.
//!
//! [`message`] writes what surrounds the root, and [`serializer`] hands each of serde's calls to
//! the file for that kind of value. serde gives fields in declaration order, and items before
//! their header is known. Both are written as they come, and [`reorder`] then puts them right.
//!
//! [`shortcuts`], [`slots`] and [`flattened`] only skip work, and the rest can be read without them.

mod field_order;
mod flattened;
mod lists;
mod maps;
mod message;
mod patches;
mod reorder;
mod scalars;
mod serializer;
mod shared;
mod shortcuts;
mod slots;
mod structs;
mod tuple_structs;
mod value;
mod variants;
mod writer;

#[cfg(feature = "fory")]
pub use message::encode_with_buffers;
pub use message::{Message, Root, encode};
pub use shortcuts::plan_shortcuts;
pub use value::Value;
