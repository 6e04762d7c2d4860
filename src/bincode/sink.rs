//! Where the codec's bytes go.

use alloc::vec::Vec;

use crate::wire::cursor::Cursor;
use crate::wire::output::Output;

/// An output that fails with `E`.
pub trait Sink<E> {
    /// Writes `bytes`.
    fn put(&mut self, bytes: &[u8]) -> Result<(), E>;

    /// Writes a number's bytes.
    #[inline(always)]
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
    #[inline(always)]
    fn expect(&mut self, _len: usize) {}

    /// Hears that the output is likely to reach the [position](Self::position) `len`.
    #[inline(always)]
    fn forecast(&mut self, _len: usize) {}

    /// The length of the vector behind this output, if there is one.
    #[inline(always)]
    fn position(&self) -> Option<usize> {
        None
    }

    /// Lends the vector behind this output, if there is one, to write at least `len` bytes.
    #[inline(always)]
    fn with_vec(&mut self, _len: usize, _edit: impl FnOnce(&mut Vec<u8>)) -> Option<()> {
        None
    }
}

impl<E> Sink<E> for Cursor<'_> {
    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) -> Result<(), E> {
        self.put_bytes(bytes);
        Ok(())
    }

    #[inline(always)]
    fn put_array<const N: usize>(&mut self, bytes: [u8; N]) -> Result<(), E> {
        self.put_prefix(bytes, N);
        Ok(())
    }

    #[inline(always)]
    fn put_varint<const N: usize>(&mut self, block: [u8; N], len: usize) -> Result<(), E> {
        self.put_prefix(block, len);
        Ok(())
    }

    #[inline(always)]
    fn expect(&mut self, len: usize) {
        self.expect(len);
    }

    #[inline]
    fn forecast(&mut self, len: usize) {
        self.forecast(len);
    }

    #[inline]
    fn position(&self) -> Option<usize> {
        Some(self.len())
    }

    #[inline]
    fn with_vec(&mut self, len: usize, edit: impl FnOnce(&mut Vec<u8>)) -> Option<()> {
        self.with_vec(len, edit);
        Some(())
    }
}

impl<E> Sink<E> for &mut Vec<u8> {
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
    fn position(&self) -> Option<usize> {
        Some(self.len())
    }

    #[inline]
    fn with_vec(&mut self, _len: usize, edit: impl FnOnce(&mut Vec<u8>)) -> Option<()> {
        edit(self);
        Some(())
    }
}
