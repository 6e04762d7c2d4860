//! UTF-8 validation, tuned for the short ASCII strings that most messages hold.

use alloc::string::String;
use alloc::vec::Vec;
use core::str::Utf8Error;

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
pub(crate) fn validate(bytes: &[u8]) -> Result<&str, Utf8Error> {
    match ascii(bytes) {
        Some(text) => Ok(text),
        None => beyond_ascii(bytes),
    }
}

/// As [`str::to_owned`], without a call to `memcpy` for a short string.
#[inline]
#[allow(unsafe_code)]
pub(crate) fn to_owned(text: &str) -> String {
    let mut bytes = Vec::with_capacity(text.len());
    // SAFETY: the new allocation has room for all of `text`, and so holds UTF-8 afterwards.
    unsafe {
        super::output::copy(text.as_bytes(), bytes.as_mut_ptr());
        bytes.set_len(text.len());
        String::from_utf8_unchecked(bytes)
    }
}

/// The bytes as a string, if they are all ASCII.
#[inline]
#[allow(unsafe_code)]
pub(crate) fn ascii(bytes: &[u8]) -> Option<&str> {
    // SAFETY: ASCII is UTF-8. A second check by `from_utf8` would double the cost of a short string.
    is_ascii(bytes).then(|| unsafe { core::str::from_utf8_unchecked(bytes) })
}

/// Whole words that overlap, where the standard library loops over the last bytes. The classes of
/// length are those of a short copy, whose branches the processor can then foresee.
#[inline]
fn is_ascii(bytes: &[u8]) -> bool {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn all_bits(words: &[u8]) -> u64 {
        let words = words.chunks_exact(8).filter_map(<[u8]>::first_chunk);
        words.fold(0, |bits, word| bits | u64::from_ne_bytes(*word))
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn both_ends<const SIZE: usize>(bytes: &[u8]) -> u64 {
        all_bits(&bytes[..SIZE]) | all_bits(&bytes[bytes.len() - SIZE..][..SIZE])
    }
    let bits = if bytes.len() > 64 {
        all_bits(bytes) | both_ends::<8>(bytes)
    } else if bytes.len() > 32 {
        both_ends::<32>(bytes)
    } else if bytes.len() >= 16 {
        both_ends::<16>(bytes)
    } else if bytes.len() >= 8 {
        both_ends::<8>(bytes)
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u64::from(u32::from_ne_bytes(*first) | u32::from_ne_bytes(*last))
    } else if let (Some(first), Some(last)) = (bytes.first(), bytes.last()) {
        u64::from(first | bytes[bytes.len() / 2] | last)
    } else {
        0
    };
    bits & 0x8080_8080_8080_8080 == 0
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
