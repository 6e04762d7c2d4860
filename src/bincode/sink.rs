//! Where the codec's bytes go.

use alloc::vec::Vec;
use core::ops::Range;

use crate::wire::cursor::Cursor;
use crate::wire::output::Output;

/// An output that fails with `E`.
pub trait Sink<E> {
    /// Whether the output is a vector.
    const IS_VEC: bool = false;

    /// Writes `bytes`.
    fn put(&mut self, bytes: &[u8]) -> Result<(), E>;

    /// Writes a number's bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_array<const N: usize>(&mut self, bytes: [u8; N]) -> Result<(), E> {
        self.put(&bytes)
    }

    /// Writes the varint in the first `len` bytes of `block`: like bincode, the marker apart.
    #[inline]
    fn put_varint<const N: usize>(&mut self, block: [u8; N], len: usize) -> Result<(), E> {
        self.put(&block[..1])?;
        match len {
            1 => Ok(()),
            _ => self.put(&block[1..len]),
        }
    }

    /// Writes the bytes of many numbers, each `width` wide.
    #[inline]
    fn put_run(&mut self, bytes: &[u8], _width: usize) -> Result<(), E> {
        self.put(bytes)
    }

    /// Hears that up to `len` bytes are likely to follow.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect(&mut self, _len: usize) {}

    /// Hears that the output is likely to reach the [position](Self::position) `len`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn forecast(&mut self, _len: usize) {}

    /// The bytes that the output holds, if it keeps count.
    #[inline]
    fn position(&self) -> usize {
        0
    }

    /// Hears that a placeholder follows, which [`replace`](Self::replace) will be called on, and
    /// gives its position.
    #[inline]
    fn hold(&mut self) -> Result<usize, E> {
        Ok(self.position())
    }

    /// Puts `bytes` in place of a `placeholder` that is no longer. Only our own dialect asks.
    fn replace(&mut self, placeholder: Range<usize>, bytes: &[u8]) -> Result<(), E> {
        self.with_vec(0, |out| {
            drop(out.splice(placeholder, bytes.iter().copied()))
        });
        Ok(())
    }

    /// Lends the vector behind an output that [is one](Self::IS_VEC), to write at least `len` bytes.
    #[inline]
    fn with_vec(&mut self, _len: usize, _edit: impl FnOnce(&mut Vec<u8>)) {
        unreachable!("the output is no vector")
    }
}

impl<E> Sink<E> for Cursor<'_> {
    const IS_VEC: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put(&mut self, bytes: &[u8]) -> Result<(), E> {
        self.put_bytes(bytes);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_array<const N: usize>(&mut self, bytes: [u8; N]) -> Result<(), E> {
        self.put_prefix(bytes, N);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_varint<const N: usize>(&mut self, block: [u8; N], len: usize) -> Result<(), E> {
        self.put_prefix(block, len);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect(&mut self, len: usize) {
        self.expect(len);
    }

    #[inline]
    fn forecast(&mut self, len: usize) {
        self.forecast(len);
    }

    #[inline]
    fn position(&self) -> usize {
        self.len()
    }

    #[inline]
    fn with_vec(&mut self, len: usize, edit: impl FnOnce(&mut Vec<u8>)) {
        self.with_vec(len, edit);
    }
}

impl<E> Sink<E> for &mut Vec<u8> {
    const IS_VEC: bool = true;

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<(), E> {
        self.put_bytes(bytes);
        Ok(())
    }

    #[inline]
    fn put_varint<const N: usize>(&mut self, block: [u8; N], len: usize) -> Result<(), E> {
        self.put_prefix(block, len);
        Ok(())
    }

    #[inline]
    fn position(&self) -> usize {
        self.len()
    }

    #[inline]
    fn with_vec(&mut self, _len: usize, edit: impl FnOnce(&mut Vec<u8>)) {
        edit(self);
    }
}
