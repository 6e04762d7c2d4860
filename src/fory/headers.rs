//! The bits in the headers of messages, lists and maps.

use crate::xlang::dialect::{Items, Typing};

/// The bits of a message's first byte.
pub const XLANG: u8 = 1;
pub const OUT_OF_BAND: u8 = 2;

/// The bits of a list's header. A map's chunk has the first three for keys, and again for values.
pub const TRACKED: u8 = 1;
pub const NULL: u8 = 2;
pub const DECLARED: u8 = 4;
pub const ONE_TYPE: u8 = 8;
pub const VALUE_SHIFT: u8 = 3;

/// One side of an entry that has a null.
pub fn lone_side(bits: u8) -> Items {
    let (flagged, typing) = match (bits & NULL != 0, bits & DECLARED != 0) {
        (true, _) => (false, Typing::Absent),
        (_, true) => (bits & TRACKED != 0, Typing::Declared),
        _ => (bits & TRACKED != 0, Typing::Each),
    };
    Items::new(flagged, typing)
}
