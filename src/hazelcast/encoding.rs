//! The settings that decide the bytes, and the names and numbers that both directions share.

use super::kind::Dialect;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::number::{Number, NumberKind, as_bytes, read_fixed, swap};

/// The partition hash and the type id.
pub(super) const ENVELOPE_LEN: usize = 8;

/// The bytes between the size of an embedded schema and its type name.
pub(super) const EMBEDDED_PREAMBLE_LEN: usize = 13;

pub(super) const SHIPPED_TYPE_ID: i32 = -55;
pub(super) const EMBEDDING_TYPE_ID: i32 = -56;
pub(super) const DRAFT_TYPE_ID: i32 = -60;

/// Java stores the map `m` as the arrays `m!keys` and `m!values`.
pub(super) const KEYS: &str = "!keys";
pub(super) const VALUES: &str = "!values";

/// The record that holds a value where Compact allows only a record.
pub(super) const WRAPPER: &str = "polywire.Value";
/// The field of a wrapper, and the field of an enum's record that has the variant's data.
pub(super) const CONTENT: &str = "value";
/// The field of an enum's record that has the variant's name.
pub(super) const TAG: &str = "variant";

/// The type id in the envelope of `message`, which is big-endian in either byte order.
#[inline]
pub(super) fn type_id_of(message: &[u8]) -> Result<i32> {
    match message.first_chunk::<ENVELOPE_LEN>() {
        Some(&[.., a, b, c, d]) => Ok(i32::from_be_bytes([a, b, c, d])),
        None => Err(Error::unexpected_end(message.len())),
    }
}

/// The field for the member of a tuple at `position`.
pub(super) fn member_name(position: usize) -> String {
    format!("_{position}")
}

/// The settings that decide the bytes. They are aligned so that a copy is one load and not three.
#[derive(Clone, Copy, Debug)]
#[repr(align(4))]
pub(super) struct Encoding {
    pub dialect: Dialect,
    pub little_endian: bool,
    /// Whether each schema id is followed by its schema.
    pub embeds: bool,
}

impl Encoding {
    #[inline]
    pub fn is_draft(self) -> bool {
        self.dialect == Dialect::Draft
    }

    /// The type id that records are written under.
    #[inline]
    pub fn record_type_id(self) -> Result<i32> {
        match (self.is_draft(), self.embeds) {
            (false, false) => Ok(SHIPPED_TYPE_ID),
            (false, true) => Ok(EMBEDDING_TYPE_ID),
            (true, false) => Ok(DRAFT_TYPE_ID),
            (true, true) => {
                let message = "the draft cannot embed schemas; turn `embed_schemas` off";
                Err(Error::new(ErrorKind::InvalidConfig, message))
            }
        }
    }

    /// The encoding of what follows `type_id`, if that is a record of this dialect.
    #[inline]
    pub fn of_record(self, type_id: i32) -> Option<Self> {
        let embeds = match (type_id, self.is_draft()) {
            (SHIPPED_TYPE_ID, false) | (DRAFT_TYPE_ID, true) => false,
            (EMBEDDING_TYPE_ID, false) => true,
            _ => return None,
        };
        Some(Self { embeds, ..self })
    }

    /// The encoding of the built-in types, which the draft does not change.
    #[inline]
    pub fn of_builtins(self) -> Self {
        let dialect = Dialect::Shipped;
        Self { dialect, ..self }
    }

    /// Turns a number into the one that has its wire bytes in memory, or back.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reorder<N: Number>(self, number: N) -> N {
        match self.little_endian == cfg!(target_endian = "little") {
            true => number,
            false => swap(number),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put<N: Number>(self, number: N, out: &mut Vec<u8>) {
        out.extend_from_slice(as_bytes(&[self.reorder(number)]));
    }

    /// Overwrites the bytes that were set aside at `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn patch<N: Number>(self, number: N, out: &mut [u8], at: usize) {
        out[at..at + size_of::<N>()].copy_from_slice(as_bytes(&[self.reorder(number)]));
    }

    /// The number at the front of `bytes`, if there are enough of them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get<N: Number>(self, bytes: &[u8]) -> Option<N> {
        let bytes = bytes.get(..size_of::<N>())?;
        Some(self.reorder(read_fixed::<byteorder::NativeEndian, N>(bytes)))
    }
}

/// The bytes that a number takes as a field, where an unsigned one has the next wider kind.
#[inline]
pub(super) const fn stored_size(kind: NumberKind) -> usize {
    match kind {
        NumberKind::I8 => 1,
        NumberKind::U8 | NumberKind::I16 => 2,
        NumberKind::U16 | NumberKind::I32 | NumberKind::F32 => 4,
        NumberKind::U32 | NumberKind::U64 | NumberKind::I64 | NumberKind::F64 => 8,
    }
}

/// A length or count as the format holds it.
#[inline]
pub(super) fn length(len: usize) -> Result<i32> {
    #[cold]
    fn too_long() -> Error {
        let message = "a Compact value cannot be larger than 2 GiB; split it";
        Error::new(ErrorKind::OutOfRange, message)
    }
    i32::try_from(len).map_err(|_| too_long())
}

/// The bytes in each entry of the shipped offset table for `len` bytes of data.
#[inline]
pub(super) fn offset_width(len: usize) -> usize {
    match len {
        ..0xff => 1,
        0xff..0xffff => 2,
        _ => 4,
    }
}

/// Marks a branch, so that the optimizer lays out and inlines the code for the other.
#[cold]
#[inline]
pub(super) fn unlikely() {}
