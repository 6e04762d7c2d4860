//! Reads strings and characters.

#[cfg(any(feature = "alloc", panic = "unwind"))]
use alloc::string::String;
#[cfg(not(feature = "alloc"))]
use core::str::from_utf8 as str_from_utf8;

// Shortcut: polywire checks and copies short strings faster than `core` does.
#[cfg(feature = "alloc")]
use polywire::bincode::__compat::{str_from_utf8, string_from_utf8};

use super::decoder::Decoder;
use super::read::Reader;
use crate::error::DecodeError;

/// Checks that `bytes` are UTF-8.
#[inline]
pub fn validate(bytes: &[u8]) -> Result<&str, DecodeError> {
    str_from_utf8(bytes).map_err(|inner| DecodeError::Utf8 { inner })
}

#[cfg(all(not(feature = "alloc"), panic = "unwind"))]
fn string_from_utf8(bytes: &[u8]) -> Result<String, core::str::Utf8Error> {
    str_from_utf8(bytes).map(String::from)
}

/// Reads a length and so many bytes of UTF-8.
#[cfg(any(feature = "alloc", panic = "unwind"))]
pub fn string<D: Decoder>(decoder: &mut D) -> Result<String, DecodeError> {
    let len = super::numbers::count::<u8, D>(decoder)?;
    let reader = decoder.reader();
    let Some(rest) = reader.__rest() else {
        let bytes = super::runs::read_gradually(reader, len, len)?;
        return String::from_utf8(bytes).map_err(|error| DecodeError::Utf8 {
            inner: error.utf8_error(),
        });
    };
    let Some(bytes) = rest.get(..len) else {
        let additional = len - rest.len();
        return Err(DecodeError::UnexpectedEnd { additional });
    };
    let text = string_from_utf8(bytes).map_err(|inner| DecodeError::Utf8 { inner });
    reader.consume(len);
    text
}

/// Reads a character, whose first byte tells its width.
#[inline]
pub fn character<D: Decoder>(decoder: &mut D) -> Result<char, DecodeError> {
    let mut bytes = [0; 4];
    decoder.reader().read(&mut bytes[..1])?;
    let width = match bytes[0] {
        0..=0x7f => return decoder.claim_bytes_read(1).map(|()| bytes[0].into()),
        0xc2..=0xdf => 2,
        0xe0..=0xef => 3,
        0xf0..=0xf4 => 4,
        _ => return Err(DecodeError::InvalidCharEncoding(bytes)),
    };
    decoder.claim_bytes_read(width)?;
    decoder.reader().read(&mut bytes[1..width])?;
    let text = core::str::from_utf8(&bytes[..width]).unwrap_or_default();
    (text.chars().next()).ok_or(DecodeError::InvalidCharEncoding(bytes))
}
