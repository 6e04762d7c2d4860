//! Reads single numbers, lengths and the tags of variants.

use super::decoder::Decoder;
use super::read::Reader;
use crate::config::Config;
use crate::config::sealed::{ByteOrder, Integers};
use crate::error::{AllowedEnumVariants, DecodeError, IntegerType};
use crate::number::{Integer, MARKER_U16, MARKER_U32, MARKER_U64, MARKER_U128, Number};

/// Reads a number at its full width.
#[inline]
pub fn fixed<N: Number, D: Decoder>(decoder: &mut D) -> Result<N, DecodeError> {
    decoder.claim_bytes_read(size_of::<N>())?;
    take(decoder.reader(), D::C::IS_BIG_ENDIAN)
}

#[inline]
fn take<N: Number>(reader: &mut impl Reader, big_endian: bool) -> Result<N, DecodeError> {
    let mut bytes = N::Bytes::default();
    reader.read(bytes.as_mut())?;
    Ok(N::from_bytes(bytes, big_endian))
}

/// Reads an integer as the settings say. An error calls it `name`.
#[inline]
pub fn integer<N: Integer, D: Decoder>(
    decoder: &mut D,
    name: IntegerType,
) -> Result<N, DecodeError> {
    if const { !D::C::IS_VARINT } {
        return fixed(decoder);
    }
    decoder.claim_bytes_read(size_of::<N>())?;
    varint::<N, D::C>(decoder.reader(), name)
}

/// Reads a varint, and claims nothing for it.
#[inline]
pub fn varint<N: Integer, C: Config>(
    reader: &mut impl Reader,
    name: IntegerType,
) -> Result<N, DecodeError> {
    // Shortcut: only the case of one byte is inlined, which keeps the code of each field small.
    if let Some(&[small @ ..MARKER_U16, ..]) = reader.peek_read(1) {
        reader.consume(1);
        return Ok(N::from_varint(small as u128));
    }
    marked_varint::<N, C>(reader, name)
}

/// Shortcut: a valid varint in the reader's buffer needs one check, and no stack frame.
#[inline(never)]
fn marked_varint<N: Integer, C: Config>(
    reader: &mut impl Reader,
    name: IntegerType,
) -> Result<N, DecodeError> {
    let (width, big_endian) = (size_of::<N>(), C::IS_BIG_ENDIAN);
    let (value, len) = match reader.peek_read(1 + width) {
        Some([MARKER_U16, rest @ ..]) => (u16::from_slice(&rest[..2], big_endian) as u128, 3),
        Some([MARKER_U32, rest @ ..]) if width >= 4 => {
            (u32::from_slice(&rest[..4], big_endian) as u128, 5)
        }
        Some([MARKER_U64, rest @ ..]) if width >= 8 => {
            (u64::from_slice(&rest[..8], big_endian) as u128, 9)
        }
        _ => return any_varint::<N, C>(reader, name),
    };
    reader.consume(len);
    Ok(N::from_varint(value))
}

#[inline(never)]
fn any_varint<N: Integer, C: Config>(
    reader: &mut impl Reader,
    name: IntegerType,
) -> Result<N, DecodeError> {
    let (width, big_endian) = (size_of::<N>(), C::IS_BIG_ENDIAN);
    let is_buffered = reader.peek_read(1 + width).is_some();
    Ok(N::from_varint(match take(reader, big_endian)? {
        small @ ..MARKER_U16 => small as u128,
        MARKER_U16 => take::<u16>(reader, big_endian)? as u128,
        MARKER_U32 if width >= 4 => take::<u32>(reader, big_endian)? as u128,
        MARKER_U64 if width >= 8 => take::<u64>(reader, big_endian)? as u128,
        MARKER_U128 if width >= 16 => take(reader, big_endian)?,
        marker => return Err(wrong_marker(marker, name, is_buffered)),
    }))
}

/// The error for a varint whose `marker` is wider than the `expected` integer.
#[cold]
pub fn wrong_marker(marker: u8, expected: IntegerType, is_buffered: bool) -> DecodeError {
    use IntegerType::{I32, I64, I128, Isize, Reserved, U16, U32, U64, U128, Usize};
    let (unsigned, signed) = match marker {
        MARKER_U32 => (U32, I32),
        MARKER_U64 => (U64, I64),
        MARKER_U128 => (U128, I128),
        _ => (Reserved, Reserved),
    };
    DecodeError::InvalidIntegerType {
        found: match expected {
            U16 | U32 | U64 | U128 | Usize => unsigned,
            _ => signed,
        },
        // bincode's path for buffered input names the wrong type for its two widest integers.
        expected: match expected {
            U64 if is_buffered => U32,
            I64 if is_buffered => I32,
            U128 if is_buffered => Usize,
            I128 if is_buffered => Isize,
            other => other,
        },
    }
}

/// Reads a `usize`, which is 64 bits wide in the data. An error calls it `name`.
#[inline]
pub fn size(decoder: &mut impl Decoder, name: IntegerType) -> Result<usize, DecodeError> {
    let size: u64 = integer(decoder, name)?;
    usize::try_from(size).map_err(|_| DecodeError::OutsideUsizeRange(size))
}

/// Reads the count of a string or collection, and claims the memory of so many `T`s.
#[inline]
pub fn count<T, D: Decoder>(decoder: &mut D) -> Result<usize, DecodeError> {
    let count = size(decoder, IntegerType::U64)?;
    decoder.claim_container_read::<T>(count)?;
    Ok(count)
}

/// Reads the tag of an `Option`.
#[inline]
pub fn is_some(decoder: &mut impl Decoder, type_name: &'static str) -> Result<bool, DecodeError> {
    match fixed::<u8, _>(decoder)? {
        tag @ (0 | 1) => Ok(tag == 1),
        tag => Err(no_such_variant::<1>(type_name, tag.into())),
    }
}

/// The error for an enum whose variants go from 0 to `LAST`.
#[inline]
pub fn no_such_variant<const LAST: u32>(type_name: &'static str, found: u32) -> DecodeError {
    DecodeError::UnexpectedVariant {
        type_name,
        allowed: &AllowedEnumVariants::Range { min: 0, max: LAST },
        found,
    }
}
