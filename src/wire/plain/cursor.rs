//! A write cursor that is just the vector.

use alloc::vec::Vec;

use super::output::Output;

/// Appends to a vector.
pub struct Cursor<'a>(&'a mut Vec<u8>);

/// A vector can overwrite any of its bytes, so this needs no type of its own.
pub(crate) type PatchCursor<'a> = Cursor<'a>;

impl Cursor<'_> {
    /// Runs `write` with a cursor at the end of `vec`.
    pub fn scope<T>(vec: &mut Vec<u8>, write: impl FnOnce(Cursor<'_>) -> T) -> T {
        write(Cursor(vec))
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn forecast(&mut self, _: usize) {}

    pub(crate) fn expect(&mut self, _: usize) {}

    pub(crate) fn put_prefix<const N: usize>(&mut self, block: [u8; N], len: usize) {
        self.0.put_prefix(block, len);
    }

    pub(crate) fn put_bytes(&mut self, bytes: &[u8]) {
        self.0.put_bytes(bytes);
    }

    pub(crate) fn try_put<const N: usize>(&mut self, _: [u8; N], _: usize, _: &[u8]) -> bool {
        false
    }

    pub(crate) fn patch<const N: usize>(&mut self, _: usize, _: [u8; N]) -> bool {
        false
    }

    pub(crate) fn with_vec<T>(&mut self, _: usize, edit: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        edit(self.0)
    }
}

pub(crate) fn with_local<S, T>(state: &mut S, work: impl FnOnce(&mut S) -> T) -> T {
    work(state)
}
