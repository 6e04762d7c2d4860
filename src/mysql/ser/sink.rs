//! Where the bytes go.

use alloc::vec::Vec;

use super::moves::Moves;
use crate::wire::cursor::PatchCursor;
use crate::wire::output::Output;

/// The methods of a [`PatchCursor`], and the [`Moves`] that go with its vector.
pub trait Sink {
    fn len(&self) -> usize;

    fn moves(&self) -> &Moves;

    #[inline]
    fn expect(&mut self, _len: usize) {}

    #[inline]
    fn forecast(&mut self, _len: usize) {}

    fn put_prefix<const N: usize>(&mut self, block: [u8; N], len: usize);

    fn try_put(&mut self, block: [u8; 8], len: usize, bytes: &[u8]) -> bool;

    fn patch(&mut self, back: usize, bytes: [u8; 2]) -> bool;

    fn with_vec(&mut self, len: usize, edit: impl FnOnce(&mut Vec<u8>, &mut Moves));
}

/// The sink of the entry points. No call is ever given its address, so the optimizer knows that
/// storing a byte does not change it, and keeps it in registers.
pub(super) struct Scoped<'c, 'm> {
    pub cursor: PatchCursor<'c>,
    pub moves: &'m mut Moves,
}

impl Sink for Scoped<'_, '_> {
    #[inline]
    fn len(&self) -> usize {
        self.cursor.len()
    }

    #[inline]
    fn moves(&self) -> &Moves {
        self.moves
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect(&mut self, len: usize) {
        self.cursor.expect(len);
    }

    #[inline]
    fn forecast(&mut self, len: usize) {
        self.cursor.forecast(len);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_prefix<const N: usize>(&mut self, block: [u8; N], len: usize) {
        self.cursor.put_prefix(block, len);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_put(&mut self, block: [u8; 8], len: usize, bytes: &[u8]) -> bool {
        self.cursor.try_put(block, len, bytes)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn patch(&mut self, back: usize, bytes: [u8; 2]) -> bool {
        self.cursor.patch(back, bytes)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn with_vec(&mut self, len: usize, edit: impl FnOnce(&mut Vec<u8>, &mut Moves)) {
        let moves = &mut *self.moves;
        self.cursor.with_vec(len, move |bytes| edit(bytes, moves));
    }
}

/// The sink of a public `Serializer`, which has no scope for a cursor to live in.
#[derive(Debug)]
pub struct Direct<'o> {
    pub(super) bytes: &'o mut Vec<u8>,
    pub(super) moves: Moves,
}

impl Sink for Direct<'_> {
    #[inline]
    fn len(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    fn moves(&self) -> &Moves {
        &self.moves
    }

    #[inline]
    fn put_prefix<const N: usize>(&mut self, block: [u8; N], len: usize) {
        self.bytes.put_prefix(block, len);
    }

    #[inline]
    fn try_put(&mut self, block: [u8; 8], len: usize, bytes: &[u8]) -> bool {
        self.bytes.put_prefix(block, len);
        self.bytes.put_bytes(bytes);
        true
    }

    #[inline]
    fn patch(&mut self, back: usize, bytes: [u8; 2]) -> bool {
        let old = (self.len().checked_sub(back)).and_then(|at| self.bytes[at..].first_chunk_mut());
        old.map(|old| *old = bytes).is_some()
    }

    #[inline(never)]
    fn with_vec(&mut self, _: usize, edit: impl FnOnce(&mut Vec<u8>, &mut Moves)) {
        edit(self.bytes, &mut self.moves);
    }
}
