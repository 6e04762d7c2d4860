//! Where the codec's bytes come from.

use alloc::string::String;
use alloc::vec::Vec;

use serde::de::Visitor;

use super::fault::{Failure, ReadFault};
use crate::wire::input::{Input, SliceInput};
use crate::wire::text;

/// An input that fails with `E`. Unlike `wire`'s `Input`, it can be a bincode user's own reader.
pub trait Source<'de, E: Failure<ReadFault> + serde::de::Error> {
    /// Whether all of the input is [in hand](Self::in_hand).
    const IS_SLICE: bool = false;

    /// Whether it can use a [promise](Self::promise).
    const READS_AHEAD: bool = false;

    /// The bytes taken so far.
    fn offset(&self) -> usize;

    /// The unread bytes that can be seen without reading.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_hand(&self) -> &[u8] {
        &[]
    }

    /// Whether `len` more bytes are in a buffer, which decides how bincode 2 words one error.
    fn has_buffered(&mut self, len: usize) -> bool {
        self.in_hand().len() >= len
    }

    /// Consumes `len` of the bytes in hand.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, _len: usize) {}

    /// Hears that at least `len` bytes of the message follow the value that is read next.
    #[inline]
    fn promise(&mut self, _len: usize) {}

    /// The latest [promise](Self::promise).
    #[inline]
    fn promised(&self) -> usize {
        0
    }

    /// Takes `len` bytes if they are all in hand.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lend(&mut self, _len: usize) -> Option<&'de [u8]> {
        None
    }

    /// Where a slice stands, for [`resume`](Self::resume).
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unread(&self) -> &'de [u8] {
        &[]
    }

    /// Has a slice go on with the bytes that it gave as [`unread`](Self::unread).
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn resume(&mut self, _unread: &'de [u8]) {}

    /// Takes the next `N` bytes.
    fn take_array<const N: usize>(&mut self) -> Result<[u8; N], E>;

    /// Takes `len` bytes. A false `len` never causes a large allocation.
    fn take_vec(&mut self, len: usize) -> Result<Vec<u8>, E>;

    /// Takes `len` bytes of numbers, each `width` wide, or declines with nothing taken.
    #[inline]
    fn take_run(&mut self, _len: usize, _width: usize) -> Option<Result<Vec<u8>, E>> {
        None
    }

    /// Takes `len` bytes of UTF-8.
    #[inline]
    fn take_string(&mut self, len: usize) -> Result<String, E> {
        let start = self.offset();
        text::into_string(self.take_vec(len)?).map_err(|error| not_utf8(error, start))
    }

    /// Takes `len` bytes of UTF-8 for a visitor that need not own them.
    #[inline]
    fn visit_str<V: Visitor<'de>>(&mut self, len: usize, visitor: V) -> Result<V::Value, E> {
        visitor.visit_string(self.take_string(len)?)
    }

    /// Takes `len` bytes for a visitor that need not own them.
    #[inline]
    fn visit_bytes<V: Visitor<'de>>(&mut self, len: usize, visitor: V) -> Result<V::Value, E> {
        visitor.visit_byte_buf(self.take_vec(len)?)
    }

    /// The part of a claimed `count` that a collection may allocate for in advance.
    #[inline]
    fn size_hint(&self, count: usize) -> Option<usize> {
        Some(count)
    }
}

#[cold]
#[inline(never)]
fn not_utf8<E: Failure<ReadFault>>(error: core::str::Utf8Error, start: usize) -> E {
    E::from_fault(ReadFault::Utf8(error)).at(start + error.valid_up_to())
}

#[cold]
#[inline(never)]
fn cut_short<E: Failure<ReadFault>>(input: &SliceInput<'_>, wanted: usize, in_number: bool) -> E {
    let missing = wanted - input.rest().len();
    E::from_fault(ReadFault::End { missing, in_number }).at(input.message().len())
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn take_slice<'de, E: Failure<ReadFault>>(
    input: &mut SliceInput<'de>,
    len: usize,
) -> Result<&'de [u8], E> {
    let bytes = input
        .rest()
        .get(..len)
        .ok_or_else(|| cut_short(input, len, false))?;
    Input::advance(input, len);
    Ok(bytes)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn take_str<'de, E: Failure<ReadFault>>(
    input: &mut SliceInput<'de>,
    len: usize,
) -> Result<&'de str, E> {
    text::validate(take_slice(input, len)?)
        .map_err(|error| not_utf8(error, Input::offset(input) - len))
}

impl<'de, E: Failure<ReadFault> + serde::de::Error> Source<'de, E> for SliceInput<'de> {
    const IS_SLICE: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn offset(&self) -> usize {
        Input::offset(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_hand(&self) -> &[u8] {
        self.rest()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, len: usize) {
        Input::advance(self, len);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lend(&mut self, len: usize) -> Option<&'de [u8]> {
        self.rest()
            .get(..len)
            .inspect(|_| Input::advance(self, len))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unread(&self) -> &'de [u8] {
        self.rest()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn resume(&mut self, unread: &'de [u8]) {
        self.resume(unread);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_array<const N: usize>(&mut self) -> Result<[u8; N], E> {
        let bytes = *self
            .rest()
            .first_chunk()
            .ok_or_else(|| cut_short(self, N, true))?;
        Input::advance(self, N);
        Ok(bytes)
    }

    #[inline]
    fn take_vec(&mut self, len: usize) -> Result<Vec<u8>, E> {
        take_slice(self, len).map(<[u8]>::to_vec)
    }

    #[inline]
    fn take_string(&mut self, len: usize) -> Result<String, E> {
        take_str(self, len).map(text::to_owned)
    }

    #[inline]
    fn visit_str<V: Visitor<'de>>(&mut self, len: usize, visitor: V) -> Result<V::Value, E> {
        visitor.visit_borrowed_str(take_str(self, len)?)
    }

    #[inline]
    fn visit_bytes<V: Visitor<'de>>(&mut self, len: usize, visitor: V) -> Result<V::Value, E> {
        visitor.visit_borrowed_bytes(take_slice(self, len)?)
    }

    #[inline]
    fn size_hint(&self, count: usize) -> Option<usize> {
        Input::size_hint(self, count)
    }
}

#[cfg(feature = "std")]
impl<'de, R: std::io::Read> Source<'de, crate::Error> for crate::wire::ReaderInput<R> {
    const READS_AHEAD: bool = crate::SHORTCUTS;

    #[inline]
    fn offset(&self) -> usize {
        Input::offset(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_hand(&self) -> &[u8] {
        self.block()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, len: usize) {
        self.advance_in_block(len);
    }

    #[inline]
    fn promise(&mut self, len: usize) {
        self.promise(len);
    }

    #[inline]
    fn promised(&self) -> usize {
        self.promised()
    }

    #[inline]
    fn take_string(&mut self, len: usize) -> crate::Result<String> {
        let start = Input::offset(self);
        let text = match self.block().get(..len).map(text::to_string) {
            Some(text) => {
                self.advance_in_block(len);
                text
            }
            None => text::into_string(Input::take_vec(self, len)?),
        };
        text.map_err(|error| not_utf8(error, start))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_array<const N: usize>(&mut self) -> crate::Result<[u8; N]> {
        if !self.comes_straight(N) {
            if let Some(&bytes) = self.block().first_chunk() {
                self.advance_in_block(N);
                return Ok(bytes);
            }
        }
        Input::take_array(self)
    }

    #[inline]
    fn take_vec(&mut self, len: usize) -> crate::Result<Vec<u8>> {
        Input::take_vec(self, len)
    }

    #[inline]
    fn take_run(&mut self, len: usize, _width: usize) -> Option<crate::Result<Vec<u8>>> {
        Some(Input::take_vec(self, len))
    }

    #[inline]
    fn visit_str<V: Visitor<'de>>(&mut self, len: usize, visitor: V) -> crate::Result<V::Value> {
        Input::visit_str(self, len, visitor)
    }

    #[inline]
    fn visit_bytes<V: Visitor<'de>>(&mut self, len: usize, visitor: V) -> crate::Result<V::Value> {
        Input::visit_bytes(self, len, visitor)
    }

    #[inline]
    fn size_hint(&self, count: usize) -> Option<usize> {
        Input::size_hint(self, count)
    }
}
