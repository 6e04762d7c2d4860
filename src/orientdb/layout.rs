//! The encodings that reading and writing share: how entries are laid out, and the simple values.

use super::property::Type;
use crate::error::{Error, ErrorKind, Result};
use crate::types::{BigInt, Decimal};
use crate::wire::input::{Input, claimed};
use crate::wire::number::Number;
use crate::wire::output::Output;
use crate::wire::text;
use crate::wire::varint::{Codec, Leb128, Varint, unzigzag};

/// A layout of records. All have the same types and nearly the same encodings of values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Version {
    /// The documented layout: on disk until OrientDB 3.0, and on the network before protocol 37.
    #[default]
    V0,
    /// On disk since OrientDB 3.1. It does not store the record's own class.
    V1,
    /// On the network since protocol 37. It has no version byte and no property ids.
    V37,
    /// A row of a query's result that is not a whole record, since protocol 37. It is V37 with no
    /// classes and no bags, and with a map of metadata after the fields.
    Projection,
}

impl Version {
    /// Whether the layout has no headers, no property ids and no version byte.
    #[inline]
    pub(super) fn is_inline(self) -> bool {
        matches!(self, Self::V37 | Self::Projection)
    }
}

/// The type byte of a null that is stored in line, but for list items in V0 and V1.
pub(super) const INLINE_NULL: u8 = 0xff;

/// How the entries of a document or map are stored.
#[derive(Clone, Copy, PartialEq, Eq)]
// Every field tests it, and a tag hidden in a flag takes several instructions to get out.
#[repr(u8)]
pub(super) enum Layout {
    /// A header of names and pointers that ends with a zero, then the values.
    V0Document,
    /// A count, a header of keys and pointers, then the values.
    V0Map,
    /// The header's length, a header of names and lengths, then the values.
    V1Document,
    /// A count, then each key with its value.
    Inline {
        /// Each key starts with the type byte of STRING.
        key_type: bool,
        /// The values are links, with no type byte.
        links: bool,
    },
}

impl Layout {
    /// `container` is EMBEDDED, EMBEDDEDMAP or LINKMAP.
    #[inline]
    pub fn of(container: Type, version: Version) -> Self {
        match (container, version) {
            (Type::Embedded, Version::V0) => Self::V0Document,
            (Type::Embedded, Version::V1) => Self::V1Document,
            (Type::EmbeddedMap, Version::V0) => Self::V0Map,
            (Type::LinkMap, _) => Self::Inline {
                key_type: version != Version::V1,
                links: true,
            },
            _ => Self::Inline {
                key_type: version == Version::V1,
                links: false,
            },
        }
    }
}

#[inline]
pub(super) fn put_varint(out: &mut Vec<u8>, value: impl Into<i64>) {
    Leb128::encode_signed(value.into(), out);
}

/// Lengths and counts are zigzagged like any other number.
#[inline]
pub(super) fn put_len(out: &mut Vec<u8>, len: usize) {
    Leb128::encode((len as u64) << 1, out);
}

/// A STRING or BINARY.
#[inline]
pub(super) fn put_sized(out: &mut Vec<u8>, bytes: &[u8]) {
    put_len(out, bytes.len());
    out.put_bytes(bytes);
}

pub(super) fn put_fixed_len(out: &mut Vec<u8>, len: usize) -> Result<()> {
    let too_long = |_| Error::new(ErrorKind::OutOfRange, "the length does not fit in 31 bits");
    out.extend(i32::try_from(len).map_err(too_long)?.to_be_bytes());
    Ok(())
}

pub(super) fn put_decimal(out: &mut Vec<u8>, decimal: &Decimal) -> Result<()> {
    let unscaled = decimal.unscaled().as_signed_bytes_be();
    out.extend(decimal.scale().to_be_bytes());
    put_fixed_len(out, unscaled.len())?;
    out.put_bytes(unscaled);
    Ok(())
}

/// Takes OrientDB's simple values from any input.
pub(super) trait RecordInput<'de>: Input<'de> + Sized {
    /// `N` is a signed integer.
    #[inline]
    fn varint<N: Number>(&mut self) -> Result<N> {
        Leb128::read_number(self)
    }

    #[inline]
    fn len(&mut self) -> Result<usize> {
        let start = self.offset();
        let len = unzigzag(Leb128::read(self)?);
        u64::try_from(len)
            .map(claimed)
            .map_err(|_| bad_len(len, start))
    }

    #[inline]
    fn fixed_i32(&mut self) -> Result<i32> {
        self.take_array().map(i32::from_be_bytes)
    }

    #[inline]
    fn fixed_i64(&mut self) -> Result<i64> {
        self.take_array().map(i64::from_be_bytes)
    }

    #[inline]
    fn fixed_len(&mut self) -> Result<usize> {
        let start = self.offset();
        let len = self.fixed_i32()?;
        len.try_into().map_err(|_| bad_len(len.into(), start))
    }

    #[inline]
    fn boolean(&mut self) -> Result<bool> {
        match self.take_byte()? {
            0 => Ok(false),
            1 => Ok(true),
            byte => Err(self.bad_byte(byte, "a BOOLEAN")),
        }
    }

    fn string(&mut self) -> Result<String> {
        let (len, start) = (self.len()?, self.offset());
        text::utf8(self.take_bytes(len)?.as_slice(), start).map(str::to_owned)
    }

    fn decimal(&mut self) -> Result<Decimal> {
        let (scale, len) = (self.fixed_i32()?, self.fixed_len()?);
        if len == 0 {
            return Err(Error::invalid_data(
                self.offset() - 4,
                "a DECIMAL has no digits",
            ));
        }
        let unscaled = BigInt::from_signed_bytes_be(self.take_bytes(len)?.as_slice());
        Ok(Decimal::new(unscaled, scale))
    }

    /// The error for a byte that was just taken.
    #[cold]
    fn bad_byte(&self, byte: u8, expected: &str) -> Error {
        Error::invalid_data(
            self.offset() - 1,
            format_args!("{byte:#04x} is not {expected}"),
        )
    }
}

impl<'de, I: Input<'de>> RecordInput<'de> for I {}

#[cold]
#[inline(never)]
fn bad_len(len: i64, offset: usize) -> Error {
    Error::invalid_data(offset, format_args!("{len} is not a length"))
}
