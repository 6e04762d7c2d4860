//! The bytes of strings, times and decimals.

use std::borrow::Cow;

use super::varint;
use crate::error::{Error, ErrorKind, Result};
use crate::types::{BigInt, Date, Decimal, Timestamp};
use crate::wire::input::{Bytes, Input, claimed};
use crate::wire::output::{LONGEST_INLINE, Output};
use crate::wire::text;
use crate::wire::varint::{Codec, Pvl, Varint, unzigzag, zigzag};

/// The low two bits of a string's header. The even ones agree on ASCII.
pub mod encoding {
    pub const LATIN1: u8 = 0;
    pub const UTF16: u8 = 1;
    pub const UTF8: u8 = 2;
}

/// The largest scale, and the most bytes of magnitude, that peers accept in a decimal.
const LARGEST_DECIMAL: usize = 10_000;

#[inline]
pub fn write_len(len: usize, out: &mut Vec<u8>) {
    varint::put_small(len as u64, out);
}

/// Takes a count, a size, or an id.
#[inline]
pub fn read_u32<'de>(input: &mut impl Input<'de>) -> Result<u32> {
    varint::take_small(input)
}

#[inline]
pub fn read_len<'de>(input: &mut impl Input<'de>) -> Result<usize> {
    read_u64(input).map(claimed)
}

/// Takes a length whose low bits matter, and must not be lost where `usize` is narrower.
#[inline]
pub fn read_u64<'de>(input: &mut impl Input<'de>) -> Result<u64> {
    varint::take_small(input)
}

#[inline]
pub fn utf8_header(text: &str) -> u64 {
    (text.len() as u64) << 2 | u64::from(encoding::UTF8)
}

#[inline(never)]
pub fn write_utf8(text: &str, out: &mut Vec<u8>) {
    let (bytes, header) = (text.as_bytes(), utf8_header(text));
    // Each arm's copy needs only the code for its own lengths.
    match text.len() {
        ..0x20 => out.put_headed([header as u8], bytes),
        0x20..=LONGEST_INLINE => out.put_headed([header as u8 | 0x80, (header >> 7) as u8], bytes),
        _ => write_long(header, bytes, out),
    }
}

/// Appends binary data or a packed array, after its size.
#[inline(never)]
pub fn write_sized(bytes: &[u8], out: &mut Vec<u8>) {
    match bytes.len() {
        len @ ..0x80 => out.put_headed([len as u8], bytes),
        len => write_long(len as u64, bytes, out),
    }
}

#[inline(never)]
fn write_long(header: u64, bytes: &[u8], out: &mut Vec<u8>) {
    varint::put_small(header, out);
    out.extend_from_slice(bytes);
}

/// Takes a string's size in bytes and its encoding.
#[inline]
pub fn read_string_header<'de>(input: &mut impl Input<'de>) -> Result<(usize, u8)> {
    let header = read_u64(input)?;
    Ok((claimed(header >> 2), header as u8 & 3))
}

/// Takes a whole string.
#[inline(never)]
pub fn read_owned_string<'de>(input: &mut impl Input<'de>) -> Result<String> {
    let (len, encoding) = read_string_header(input)?;
    let start = input.offset();
    let bytes = input.take_bytes(len)?.as_slice();
    match text::ascii(bytes) {
        Some(text) if encoding & 1 == 0 => Ok(text::to_owned(text)),
        _ => decode(bytes, encoding, start).map(Cow::into_owned),
    }
}

/// Takes the bytes that follow a string's header. Only UTF-8 and ASCII can be borrowed.
pub fn read_string_bytes<'de>(
    (len, encoding): (usize, u8),
    input: &mut impl Input<'de>,
) -> Result<Cow<'de, str>> {
    let start = input.offset();
    match input.take_bytes(len)? {
        Bytes::Borrowed(bytes) => decode(bytes, encoding, start),
        Bytes::Transient(bytes) => Ok(decode(bytes, encoding, start)?.into_owned().into()),
    }
}

#[inline(never)]
fn decode(bytes: &[u8], encoding: u8, start: usize) -> Result<Cow<'_, str>> {
    match encoding {
        encoding::UTF8 => text::utf8(bytes, start).map(Cow::from),
        encoding::LATIN1 => Ok(match text::ascii(bytes) {
            Some(text) => text.into(),
            None => bytes.iter().copied().map(char::from).collect(),
        }),
        encoding::UTF16 => decode_utf16(bytes, start).map(Cow::from),
        _ => Err(Error::invalid_data(start, "unknown string encoding 3")),
    }
}

fn decode_utf16(bytes: &[u8], start: usize) -> Result<String> {
    if bytes.len() % 2 != 0 {
        let message = "a UTF-16 string has an odd number of bytes";
        return Err(Error::invalid_data(start, message));
    }
    let units = (bytes.chunks_exact(2)).map(|unit| u16::from_le_bytes([unit[0], unit[1]]));
    let mut text = String::with_capacity(bytes.len());
    for decoded in char::decode_utf16(units) {
        let lone = |_| {
            let offset = start + 2 * text.encode_utf16().count();
            Error::invalid_data(offset, "a UTF-16 string has a lone surrogate")
        };
        let decoded = decoded.map_err(lone)?;
        text.push(decoded);
    }
    Ok(text)
}

pub fn write_date(date: Date, out: &mut Vec<u8>) {
    Pvl::encode_signed(date.days(), out);
}

pub fn read_date<'de>(input: &mut impl Input<'de>) -> Result<Date> {
    let start = input.offset();
    Date::from_days(Pvl::read_number(input)?).map_err(|error| error.at(start))
}

pub fn write_timestamp(timestamp: Timestamp, out: &mut Vec<u8>) {
    out.extend_from_slice(&timestamp.seconds().to_le_bytes());
    out.extend_from_slice(&timestamp.nanos().to_le_bytes());
}

pub fn read_timestamp<'de>(input: &mut impl Input<'de>) -> Result<Timestamp> {
    let seconds = i64::from_le_bytes(input.take_array()?);
    with_nanos(seconds, input, Timestamp::new)
}

/// Takes the nanoseconds that follow `seconds` in a timestamp or a duration.
pub fn with_nanos<'de, T>(
    seconds: i64,
    input: &mut impl Input<'de>,
    new: fn(i64, u32) -> Result<T>,
) -> Result<T> {
    let start = input.offset();
    new(seconds, u32::from_le_bytes(input.take_array()?)).map_err(|error| error.at(start))
}

pub fn write_decimal(decimal: &Decimal, out: &mut Vec<u8>) -> Result<()> {
    let unscaled = decimal.unscaled();
    check_decimal(decimal.scale(), unscaled.magnitude_len())?;
    Pvl::encode_signed(decimal.scale().into(), out);
    match unscaled.to_i128() {
        Some(small) if (-1 << 62..1 << 62).contains(&small) => {
            Pvl::encode(zigzag(small as i64) << 1, out);
        }
        _ => {
            let sign = usize::from(unscaled.is_negative()) << 1;
            write_len(unscaled.magnitude_len() << 2 | sign | 1, out);
            out.extend(unscaled.magnitude_le());
        }
    }
    Ok(())
}

pub fn read_decimal<'de>(input: &mut impl Input<'de>) -> Result<Decimal> {
    let start = input.offset();
    let scale = Pvl::read_number(input)?;
    let header = Pvl::read(input)?;
    let is_small = header & 1 == 0;
    let len = claimed(if is_small { 0 } else { header >> 2 });
    check_decimal(scale, len).map_err(|error| error.at(start))?;
    let unscaled = match is_small {
        true => unzigzag(header >> 1).into(),
        false => BigInt::from_magnitude_le(header & 2 != 0, input.take_bytes(len)?.as_slice()),
    };
    Ok(Decimal::new(unscaled, scale))
}

fn check_decimal(scale: i32, magnitude_len: usize) -> Result<()> {
    if magnitude_len.max(scale.unsigned_abs() as usize) > LARGEST_DECIMAL {
        let message = format!(
            "a decimal's scale and the bytes of its magnitude are each limited to {LARGEST_DECIMAL}"
        );
        return Err(Error::new(ErrorKind::OutOfRange, message));
    }
    Ok(())
}
