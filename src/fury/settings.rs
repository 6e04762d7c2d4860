//! The choices that the draft leaves to a writer.

use crate::wire::varint::{Pvl, Varint};
use crate::xlang::body::{encoding, write_utf8};
use crate::xlang::kind::Kind;

#[derive(Clone, Debug)]
pub struct Fury {
    pub shares_meta: bool,
    pub longs: LongEncoding,
    pub strings: StringEncoding,
    pub decimals_as_text: bool,
    pub max_type_fields: usize,
    pub max_type_bytes: usize,
}

impl Fury {
    pub const DEFAULT: Self = Self {
        shares_meta: false,
        longs: LongEncoding::Sli,
        strings: StringEncoding::Utf8,
        decimals_as_text: false,
        max_type_fields: 512,
        max_type_bytes: 4096,
    };
}

/// How a 64-bit integer is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LongEncoding {
    /// Small long as int: four bytes if it fits in 31 bits, and nine otherwise.
    #[default]
    Sli,
    /// Progressive variable-length long: a zigzag varint of one to nine bytes.
    Pvl,
}

impl LongEncoding {
    #[inline]
    pub(super) fn kind(self) -> Kind {
        match self {
            Self::Sli => Kind::TaggedI64,
            Self::Pvl => Kind::VarI64,
        }
    }
}

/// How a string is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StringEncoding {
    /// UTF-8, which a reader can always borrow.
    #[default]
    Utf8,
    /// Latin-1 for a string that fits, and UTF-16 for any other, as Java holds them.
    Latin1,
    /// UTF-16, little-endian.
    Utf16,
}

impl StringEncoding {
    #[inline]
    pub(super) fn write(self, text: &str, out: &mut Vec<u8>) {
        match self {
            Self::Utf8 => write_utf8(text, out),
            Self::Latin1 => write_latin1(text, out),
            Self::Utf16 => write_utf16(text, out),
        }
    }
}

fn write_latin1(text: &str, out: &mut Vec<u8>) {
    if text.chars().any(|letter| u8::try_from(letter).is_err()) {
        return write_utf16(text, out);
    }
    write_header(text.chars().count(), encoding::LATIN1, out);
    out.extend(text.chars().map(|letter| letter as u8));
}

fn write_utf16(text: &str, out: &mut Vec<u8>) {
    write_header(2 * text.encode_utf16().count(), encoding::UTF16, out);
    out.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
}

fn write_header(size: usize, encoding: u8, out: &mut Vec<u8>) {
    Pvl::encode((size as u64) << 2 | u64::from(encoding), out);
}
