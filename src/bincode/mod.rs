//! [failed write]: crate::safety#after-a-failed-write
//! [limits]: crate::safety#limits
//! [shape]: crate::shape
//!
#![doc = include_str!("../../docs/bincode.md")]

mod config;
mod de;
mod dialect;
mod fault;
mod outputs;
mod ser;
mod sink;
mod source;

pub use config::*;
pub use de::Deserializer;
pub use ser::Serializer;

/// The first byte of a varint that has a payload of this type.
const MARKER_U16: u8 = 251;
const MARKER_U32: u8 = 252;
const MARKER_U64: u8 = 253;
const MARKER_U128: u8 = 254;

/// The codec's hooks for `polywire-bincode1` and `polywire-bincode2`, which pin this crate's exact
/// version. Not public API.
#[doc(hidden)]
pub mod __compat {
    pub use super::dialect::{Dialect, Generation};
    pub use super::fault::{Failure, Integer, ReadFault, WriteFault};
    pub use super::ser::{FieldWriter, MapWriter, SeqWriter, append};
    pub use super::sink::Sink;
    pub use super::source::Source;
    pub use crate::entry::{to_vec, to_vec_by_cursor};
    pub use crate::stack::{StackGuard, bounds as stack_bounds};
    pub use crate::wire::input::{read_gradually, read_to_vec};
    pub use crate::wire::text::{to_string as string_from_utf8, validate as str_from_utf8};
}
