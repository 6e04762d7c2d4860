//! What is prepared for each type of a plan.

use std::collections::HashMap;
use std::sync::OnceLock;

use crate::xlang::body::write_len;
use crate::xlang::meta_string::Encoding;
use crate::xlang::numbering::Numbering;

#[derive(Clone, Debug, Default)]
pub struct Meta {
    /// The first byte of its type info.
    pub type_id: u8,
    /// The namespace and the name, where type info spells them out.
    pub names: Option<[Name; 2]>,
    /// The hash of a struct's fields.
    pub version: u32,
    /// The hashes that peers may write for the same fields.
    pub views: OnceLock<HashMap<u32, View>>,
}

/// One way in which a peer may see a struct that has the same fields.
#[derive(Clone, Copy, Debug, Default)]
pub struct View {
    pub has_pyfory_names: bool,
    /// A plain decimal is any value, as our first release declared it.
    pub has_untyped_decimals: bool,
    /// One bit for each field that is no primitive: the peer's tracking differs from ours.
    pub other_tracking: u32,
}

/// A namespace or a type's name, ready to be written.
#[derive(Clone, Debug)]
pub struct Name {
    /// The same for equal names of one plan.
    pub key: u32,
    pub encoding: Encoding,
    pub packed: Vec<u8>,
    pub first_use: Vec<u8>,
}

impl Name {
    #[inline]
    pub fn write(&self, names: &mut Numbering, out: &mut Vec<u8>) {
        match names.number(self.key) {
            (_, true) => out.extend_from_slice(&self.first_use),
            (number, false) => write_len((number as usize + 1) << 1 | 1, out),
        }
    }

    /// Peers differ in what they call five-bit text without capitals.
    pub fn is(&self, encoding: Encoding, packed: &[u8]) -> bool {
        let is_five_bit = (self.encoding, encoding) == (Encoding::AllToLower, Encoding::Lower);
        (self.encoding == encoding || is_five_bit) && self.packed == packed
    }
}
