//! The cursor that decoders read through, and its slice form.

use alloc::vec::Vec;

use serde::de::Visitor;

use super::text;
use crate::error::{Error, Result};

/// A source of bytes: a slice, which lends them for `'de`, or a stream.
pub trait Input<'de> {
    /// The bytes taken since the start of the message.
    fn offset(&self) -> usize;

    /// The unread bytes that can be seen without reading from a stream.
    fn in_hand(&self) -> &[u8];

    /// Consumes `len` of the bytes [in hand](Self::in_hand).
    fn advance(&mut self, len: usize);

    /// Takes the next `N` bytes.
    fn take_array<const N: usize>(&mut self) -> Result<[u8; N]>;

    /// Takes the next `len` bytes. A false `len` never causes a large allocation.
    fn take_bytes(&mut self, len: usize) -> Result<Bytes<'de, '_>>;

    /// Takes the next `len` bytes as a vector.
    #[inline]
    fn take_vec(&mut self, len: usize) -> Result<Vec<u8>> {
        Ok(self.take_bytes(len)?.as_slice().to_vec())
    }

    /// Takes the next byte.
    #[inline]
    fn take_byte(&mut self) -> Result<u8> {
        self.take_array().map(|[byte]| byte)
    }

    /// Takes `len` bytes of UTF-8 and gives them to `visitor`, borrowed if possible.
    #[inline]
    fn visit_str<V: Visitor<'de>>(&mut self, len: usize, visitor: V) -> Result<V::Value> {
        let start = self.offset();
        match self.take_bytes(len)? {
            Bytes::Borrowed(bytes) => visitor.visit_borrowed_str(text::utf8(bytes, start)?),
            Bytes::Transient(bytes) => visitor.visit_str(text::utf8(bytes, start)?),
        }
    }

    /// Takes `len` bytes and gives them to `visitor`, borrowed if possible.
    #[inline]
    fn visit_bytes<V: Visitor<'de>>(&mut self, len: usize, visitor: V) -> Result<V::Value> {
        match self.take_bytes(len)? {
            Bytes::Borrowed(bytes) => visitor.visit_borrowed_bytes(bytes),
            Bytes::Transient(bytes) => visitor.visit_bytes(bytes),
        }
    }

    /// The part of a claimed `count` that a collection may allocate for in advance.
    #[inline]
    fn size_hint(&self, count: usize) -> Option<usize> {
        (count <= self.in_hand().len()).then_some(count)
    }
}

/// An input that can go back to what it has read, and on to what it has not.
pub(crate) trait Seek<'de>: Input<'de> {
    /// Moves to `offset`, counted from the start of the message.
    fn seek(&mut self, offset: usize) -> Result<()>;
}

/// Bytes taken from an [`Input`].
#[derive(Clone, Copy)]
pub enum Bytes<'de, 'a> {
    /// They live as long as the input.
    Borrowed(&'de [u8]),
    /// They live until the next read.
    Transient(&'a [u8]),
}

impl<'de: 'a, 'a> Bytes<'de, 'a> {
    /// The bytes, for a caller that does not keep them.
    #[inline]
    pub fn as_slice(self) -> &'a [u8] {
        match self {
            Self::Borrowed(bytes) => bytes,
            Self::Transient(bytes) => bytes,
        }
    }
}

/// A length or count that the input claims, or `usize::MAX` if it is larger than that.
///
/// Neither an input nor the budget for empty elements can satisfy so much, so a false length fails
/// with the same kind of error on 32 bits as on 64.
#[inline(always)]
pub(crate) fn claimed(len: u64) -> usize {
    usize::try_from(len).unwrap_or(usize::MAX)
}

/// What a length that no bytes have backed yet may allocate.
const FIRST_STEP: usize = 8 << 10;

/// As [`read_gradually`], into a new vector.
#[inline]
pub fn read_to_vec<E>(
    len: usize,
    mut fill: impl FnMut(&mut [u8]) -> Result<(), E>,
) -> Result<Vec<u8>, E> {
    #[cold]
    #[inline(never)]
    fn long<E>(len: usize, fill: impl FnMut(&mut [u8]) -> Result<(), E>) -> Result<Vec<u8>, E> {
        let mut bytes = Vec::new();
        read_gradually(&mut bytes, len, fill).map(|()| bytes)
    }

    match len {
        0 => return Ok(Vec::new()),
        1..=FIRST_STEP => {}
        _ => return long(len, fill),
    }
    // `vec!` would call `calloc`, which passes by the allocator's cache of small blocks.
    #[allow(clippy::slow_vector_initialization)]
    let mut bytes = Vec::with_capacity(len);
    bytes.resize(len, 0);
    fill(&mut bytes).map(|()| bytes)
}

/// Appends `len` bytes from `fill` to `out`, which grows only as fast as they arrive.
#[inline]
pub fn read_gradually<E>(
    out: &mut Vec<u8>,
    len: usize,
    mut fill: impl FnMut(&mut [u8]) -> Result<(), E>,
) -> Result<(), E> {
    let mut missing = len;
    while missing > 0 {
        let filled = out.len();
        let step = missing.min(filled.max(FIRST_STEP));
        out.resize(filled + step, 0);
        fill(&mut out[filled..]).inspect_err(|_| out.truncate(filled))?;
        missing -= step;
    }
    Ok(())
}

/// The input of a `Deserializer` that reads from a slice.
#[derive(Clone, Debug)]
pub struct SliceInput<'de> {
    message: &'de [u8],
    rest: &'de [u8],
}

impl<'de> SliceInput<'de> {
    #[inline]
    pub(crate) fn new(message: &'de [u8]) -> Self {
        let rest = message;
        Self { message, rest }
    }

    /// All of the input, read or not.
    #[inline]
    pub(crate) fn message(&self) -> &'de [u8] {
        self.message
    }

    #[inline]
    pub(crate) fn rest(&self) -> &'de [u8] {
        self.rest
    }

    /// Goes on with bytes that [`rest`](Self::rest) has given.
    #[cfg(feature = "bincode")]
    #[inline]
    pub(crate) fn resume(&mut self, rest: &'de [u8]) {
        self.rest = rest;
    }

    #[inline]
    pub(crate) fn take_slice(&mut self, len: usize) -> Result<&'de [u8]> {
        let (taken, rest) =
            (self.rest().split_at_checked(len)).ok_or_else(|| self.cut_short(len))?;
        self.rest = rest;
        Ok(taken)
    }

    /// The error for `wanted` more bytes, where fewer are left.
    #[inline]
    fn cut_short(&self, wanted: usize) -> Error {
        Error::unexpected_end(self.message.len()).lacking(wanted - self.rest.len())
    }
}

impl<'de> Input<'de> for SliceInput<'de> {
    #[inline]
    fn offset(&self) -> usize {
        self.message.len() - self.rest.len()
    }

    #[inline]
    fn in_hand(&self) -> &[u8] {
        self.rest()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, len: usize) {
        self.rest = &self.rest[len..];
    }

    #[inline]
    fn take_array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (taken, rest) = (self.rest().split_first_chunk()).ok_or_else(|| self.cut_short(N))?;
        self.rest = rest;
        Ok(*taken)
    }

    #[inline]
    fn take_bytes(&mut self, len: usize) -> Result<Bytes<'de, '_>> {
        self.take_slice(len).map(Bytes::Borrowed)
    }
}

impl<'de> Seek<'de> for SliceInput<'de> {
    #[inline]
    fn seek(&mut self, offset: usize) -> Result<()> {
        self.rest =
            (self.message.get(offset..)).ok_or_else(|| self.cut_short(offset - self.offset()))?;
        Ok(())
    }
}
