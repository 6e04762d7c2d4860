//! UTF-8 validation, tuned for the short ASCII strings that most messages hold.

use alloc::string::String;
use alloc::vec::Vec;
use core::str::Utf8Error;

use super::copy::into_ascii;
pub(crate) use super::copy::{ascii, to_owned};
use crate::error::{Error, ErrorKind, Result};

/// Checks `bytes`, which start at `offset` in the message.
#[inline]
pub(crate) fn utf8(bytes: &[u8], offset: usize) -> Result<&str> {
    #[cold]
    #[inline(never)]
    fn invalid(error: Utf8Error, offset: usize) -> Error {
        (Error::from(ErrorKind::InvalidUtf8).with_source(error)).at(offset + error.valid_up_to())
    }

    validate(bytes).map_err(|error| invalid(error, offset))
}

/// As [`core::str::from_utf8`].
#[inline]
pub fn validate(bytes: &[u8]) -> Result<&str, Utf8Error> {
    match ascii(bytes) {
        Some(text) => Ok(text),
        None => beyond_ascii(bytes),
    }
}

/// A copy of `bytes`, if they are UTF-8.
#[inline]
pub fn to_string(bytes: &[u8]) -> Result<String, Utf8Error> {
    validate(bytes).map(to_owned)
}

/// `bytes` as a string, if they are UTF-8.
#[inline]
pub(crate) fn into_string(bytes: Vec<u8>) -> Result<String, Utf8Error> {
    into_ascii(bytes).or_else(|bytes| String::from_utf8(bytes).map_err(|error| error.utf8_error()))
}

#[inline(never)]
fn beyond_ascii(bytes: &[u8]) -> Result<&str, Utf8Error> {
    // The fast validator does not say where it failed, so the standard one repeats a failure.
    simdutf8::basic::from_utf8(bytes).or_else(|_| core::str::from_utf8(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_bad_byte_at_every_position_of_every_length() {
        for len in 0..90 {
            assert_eq!(utf8(&vec![b'a'; len], 0).unwrap().len(), len);
            for position in 0..len {
                let mut bytes = vec![b'a'; len];
                bytes[position] = 0x80;
                assert_eq!(utf8(&bytes, 5).unwrap_err().offset(), Some(5 + position));
            }
        }
    }
}
