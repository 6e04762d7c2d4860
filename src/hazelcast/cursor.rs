//! Reading within one value, with errors that point into the whole message.

use super::encoding::Encoding;
use crate::error::{Error, Result};
use crate::wire::number::Number;
use crate::wire::text;

/// The input, which turns slices of itself into offsets and errors.
#[derive(Clone, Copy)]
pub(super) struct Message<'de>(pub &'de [u8]);

impl Message<'_> {
    #[inline]
    pub fn offset_of(self, part: &[u8]) -> usize {
        part.as_ptr().addr() - self.0.as_ptr().addr()
    }

    /// A value needs `len` bytes, which is more than the `rest` of what holds it.
    #[cold]
    #[inline(never)]
    pub fn overrun(self, rest: &[u8], len: usize) -> Error {
        let start = self.offset_of(rest);
        match start + rest.len() == self.0.len() {
            true => Error::unexpected_end(self.0.len()).lacking(len - rest.len()),
            false => Error::invalid_data(start, "the value runs past its record or array"),
        }
    }
}

/// Reads the parts of one value in order.
pub(super) struct Cursor<'de> {
    pub encoding: Encoding,
    pub message: Message<'de>,
    pub rest: &'de [u8],
}

impl<'de> Cursor<'de> {
    /// Starts at the offset `at`, which lies within `message`.
    pub fn new(encoding: Encoding, message: &'de [u8], at: usize) -> Self {
        Self {
            encoding,
            message: Message(message),
            rest: &message[at..],
        }
    }

    #[inline]
    pub fn offset(&self) -> usize {
        self.message.offset_of(self.rest)
    }

    #[inline]
    pub fn bytes(&mut self, len: usize) -> Result<&'de [u8]> {
        let Some((taken, rest)) = self.rest.split_at_checked(len) else {
            return Err(self.message.overrun(self.rest, len));
        };
        self.rest = rest;
        Ok(taken)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn number<N: Number>(&mut self) -> Result<N> {
        let bytes = self.bytes(size_of::<N>())?;
        Ok(self.encoding.get(bytes).unwrap_or_default())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn length(&mut self) -> Result<usize> {
        #[cold]
        fn negative(offset: usize, length: i32) -> Error {
            Error::invalid_data(offset, format_args!("negative length {length}"))
        }
        let length: i32 = self.number()?;
        usize::try_from(length).map_err(|_| negative(self.offset() - 4, length))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn counted_bytes(&mut self) -> Result<&'de [u8]> {
        let len = self.length()?;
        self.bytes(len)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&mut self) -> Result<&'de str> {
        let bytes = self.counted_bytes()?;
        text::utf8(bytes, self.message.offset_of(bytes))
    }
}
