//! The encodings that reading and writing share: how entries are laid out, and the simple values.

use super::{Type, Version};
use crate::error::{Error, ErrorKind, Result};
use crate::types::{BigInt, Decimal};
use crate::wire::input::Input;
use crate::wire::number::Number;
use crate::wire::output::Output;
use crate::wire::text;
use crate::wire::varint::{Codec, Leb128, Varint, septets, unzigzag, zigzag};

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
    put_zigzagged(out, zigzag(value.into()));
}

/// Lengths and counts are zigzagged like any other number.
#[inline]
pub(super) fn put_len(out: &mut Vec<u8>, len: usize) {
    put_zigzagged(out, (len as u64) << 1);
}

/// Small enough to inline everywhere, since most lengths take one byte.
#[inline(always)]
fn put_zigzagged(out: &mut Vec<u8>, value: u64) {
    #[inline(never)]
    fn put_long(out: &mut Vec<u8>, value: u64) {
        match septets::to_word(value) {
            Some((word, len)) => out.put_prefix(word, len),
            None => Leb128::encode(value, out),
        }
    }

    match Leb128::to_single_byte(value) {
        Some(byte) => out.push(byte),
        None => put_long(out, value),
    }
}

/// A STRING or BINARY.
#[inline]
pub(super) fn put_sized(out: &mut Vec<u8>, bytes: &[u8]) {
    put_len(out, bytes.len());
    out.put_bytes(bytes);
}

/// Writes a field's name and then `after`: in a few stores, if the name is a short constant.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn put_constant_name<const N: usize>(out: &mut Vec<u8>, name: &str, after: [u8; N]) {
    let len = 1 + name.len() + N;
    if len > size_of::<u128>() {
        put_sized(out, name.as_bytes());
        return out.extend_from_slice(&after);
    }
    // Words are made in registers. A block would go through the stack, and stall there.
    let mut entry = name.len() as u128 * 2;
    for (at, &byte) in name.as_bytes().iter().enumerate() {
        entry |= u128::from(byte) << (8 * (1 + at));
    }
    for (at, &byte) in after.iter().enumerate() {
        entry |= u128::from(byte) << (8 * (len - N + at));
    }
    out.put_prefix((entry as u64).to_le_bytes(), len);
    if len > 8 {
        out.put_prefix(((entry >> 64) as u64).to_le_bytes(), len - 8);
    }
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

/// The length that `byte` is, if it is a whole varint and not negative.
#[inline(always)]
pub(super) fn short_len(byte: u8) -> Option<usize> {
    (byte & 0x81 == 0).then_some(usize::from(byte >> 1))
}

/// OrientDB's simple values, from any input.
pub(super) trait Take<'de>: Input<'de> + Sized {
    /// The next varint's value, if it is one byte that is in hand.
    #[inline(always)]
    fn short_varint(&mut self) -> Option<i64> {
        let value = Leb128::from_single_byte(*self.in_hand().first()?)?;
        self.advance(1);
        Some(unzigzag(value))
    }

    /// `N` is a signed integer.
    #[inline(always)]
    fn varint<N: Number>(&mut self) -> Result<N> {
        match self.short_varint() {
            Some(value) => Ok(N::from_bits64(value as u64)),
            None => Leb128::read_number(self),
        }
    }

    #[inline(always)]
    fn len(&mut self) -> Result<usize> {
        match self.in_hand().first().copied().and_then(short_len) {
            Some(len) => {
                self.advance(1);
                Ok(len)
            }
            None => self.long_len(),
        }
    }

    #[inline(never)]
    fn long_len(&mut self) -> Result<usize> {
        let start = self.offset();
        let len = unzigzag(Leb128::read(self)?);
        len.try_into().map_err(|_| bad_len(len, start))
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

    /// For the byte that was just taken.
    #[cold]
    fn bad_byte(&self, byte: u8, expected: &str) -> Error {
        Error::invalid_data(
            self.offset() - 1,
            format_args!("{byte:#04x} is not {expected}"),
        )
    }
}

impl<'de, I: Input<'de>> Take<'de> for I {}

#[cold]
#[inline(never)]
fn bad_len(len: i64, offset: usize) -> Error {
    Error::invalid_data(offset, format_args!("{len} is not a length"))
}
