//! The bits in the headers of messages, lists and maps.

use crate::xlang::dialect::{Items, Typing};

/// The bits of a message's first byte.
pub const NULL_ROOT: u8 = 1;
pub const LITTLE_ENDIAN: u8 = 2;
pub const XLANG: u8 = 4;
pub const OUT_OF_BAND: u8 = 8;
pub const HEADER: u8 = LITTLE_ENDIAN | XLANG;

/// The four bits that describe a list's elements, or the keys or the values of a map's chunk.
pub struct ItemBits {
    undeclared: u8,
    mixed: u8,
}

const TRACKED: u8 = 1;
const NULLS: u8 = 2;
pub const LIST: ItemBits = ItemBits {
    undeclared: 4,
    mixed: 8,
};
pub const MAP: ItemBits = ItemBits {
    undeclared: 8,
    mixed: 4,
};
pub const VALUE_SHIFT: u8 = 4;
pub const LONGEST_CHUNK: usize = 127;

impl ItemBits {
    #[inline]
    pub fn encode(&self, items: Items) -> u8 {
        let typing = match items.typing {
            Typing::Declared => 0,
            Typing::Once => self.undeclared,
            Typing::Each | Typing::Absent => self.undeclared | self.mixed,
        };
        match items.tracked {
            true => typing | TRACKED,
            false => typing | (u8::from(items.flagged) * NULLS),
        }
    }

    #[inline]
    pub fn decode(&self, bits: u8) -> Items {
        let typing = match (bits & self.mixed != 0, bits & self.undeclared != 0) {
            (true, _) => Typing::Each,
            (_, true) => Typing::Once,
            _ => Typing::Declared,
        };
        let flagged = bits & (TRACKED | NULLS) != 0;
        Items::new(flagged, typing)
    }
}

#[inline]
pub fn chunk_header(keys: Items, values: Items) -> u8 {
    MAP.encode(keys) | MAP.encode(values) << VALUE_SHIFT
}
