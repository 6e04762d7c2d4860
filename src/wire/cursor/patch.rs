//! A cursor for formats that fill in a short header once its content is written.

use alloc::vec::Vec;
use core::ptr::NonNull;

use super::{Cursor, Home, SPILL};

/// How far back a cursor can write.
const REACH: usize = 128;

/// The most room that can be asked for at once. More would send small messages through the spill.
const MOST_ROOM: usize = 64;

/// A [`Cursor`] that counts its bytes and can overwrite the latest. No slow path changes the
/// count, so the optimizer can follow a message's size and the way back to its header.
///
/// Invariant: the `len.min(REACH)` bytes before the cursor belong to its current area.
pub struct PatchCursor<'a> {
    cursor: Cursor<'a>,
    len: usize,
}

impl Home<'_> {
    /// As [`next_area`](Self::next_area), for `wanted` up to `MOST_ROOM`. The spill takes over the
    /// vector's last bytes, so that they stay in reach.
    ///
    /// # Safety
    /// As [`commit`](Self::commit).
    #[cold]
    #[inline(never)]
    unsafe fn next_area_in_reach(&mut self, room: usize, wanted: usize) -> (NonNull<u8>, usize) {
        // SAFETY: passed on from the caller.
        let (next, room) = unsafe { self.next_area(room, wanted) };
        if !self.spilling {
            return (next, room);
        }
        let moved = self.vec.len().min(REACH);
        let kept = self.vec.len() - moved;
        // SAFETY: `next` is the empty spill, which is longer than `REACH`.
        let next = unsafe {
            (next.as_ptr()).copy_from_nonoverlapping(self.vec[kept..].as_ptr(), moved);
            next.add(moved)
        };
        self.vec.truncate(kept);
        (next, room - moved)
    }

    /// Commits, lends the vector with room for `len` more bytes, and gives its length.
    ///
    /// # Safety
    /// As [`commit`](Self::commit). After a panic, the cursor's area is the empty spill.
    #[inline(never)]
    unsafe fn lend(&mut self, room: usize, len: usize, edit: impl FnOnce(&mut Vec<u8>)) -> usize {
        // SAFETY: passed on from the caller.
        unsafe { self.commit(room) };
        self.spilling = true;
        self.reserve(len);
        edit(self.vec);
        self.spilling = false;
        self.vec.len()
    }
}

impl PatchCursor<'_> {
    /// As [`Cursor::scope`].
    #[inline]
    pub(crate) fn scope<T>(vec: &mut Vec<u8>, write: impl FnOnce(PatchCursor<'_>) -> T) -> T {
        let len = vec.len();
        Cursor::scope(vec, |cursor| write(PatchCursor { cursor, len }))
    }

    /// The vector's length, with all that was written so far.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// As [`Cursor::expect`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn expect(&mut self, len: usize) {
        let (Cursor { next, room, home }, wanted) = (&mut self.cursor, len.min(MOST_ROOM));
        if *room < wanted {
            // SAFETY: the room is ours, and we take the new area. It has at least `wanted` bytes.
            unsafe {
                (*next, *room) = home.next_area_in_reach(*room, wanted);
                core::hint::assert_unchecked(*room >= wanted);
            }
        }
    }

    /// Appends the first `len` bytes of `block`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn put_prefix<const N: usize>(&mut self, block: [u8; N], len: usize) {
        const { assert!(N <= MOST_ROOM && MOST_ROOM <= SPILL - REACH) };
        // The plain cursor then has its room, and stays in this area.
        self.expect(N);
        // SAFETY: the sum is at most a vector's length and the spill's.
        let end = unsafe { self.len.unchecked_add(len.min(N)) };
        self.cursor.put_prefix(block, len);
        self.len = end;
    }

    /// Appends the first `len` bytes of `block` and then `bytes`, if the area has room.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn try_put<const N: usize>(
        &mut self,
        block: [u8; N],
        len: usize,
        bytes: &[u8],
    ) -> bool {
        let (next, room, len) = (self.cursor.next, self.cursor.room, len.min(N));
        if room < N + bytes.len() {
            return false;
        }
        let (both, end) = (len + bytes.len(), self.len + len + bytes.len());
        // SAFETY: there is room for both, and `bytes` cannot overlap an area that only this cursor
        // can reach. The cursor passes only bytes just written.
        unsafe {
            next.cast::<[u8; N]>().write(block);
            (next.add(len).as_ptr()).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            (self.cursor.next, self.cursor.room, self.len) = (next.add(both), room - both, end);
        }
        true
    }

    /// Overwrites the bytes that start `back` before the end, if they are written and in reach.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn patch<const N: usize>(&mut self, back: usize, bytes: [u8; N]) -> bool {
        let is_in_reach = N <= back && back <= REACH && back <= self.len;
        if is_in_reach {
            // SAFETY: by the invariant, the last `back` bytes are in the area.
            unsafe { self.cursor.next.sub(back).cast::<[u8; N]>().write(bytes) };
        }
        is_in_reach
    }

    /// As [`Cursor::with_vec`], out of line.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn with_vec(&mut self, len: usize, edit: impl FnOnce(&mut Vec<u8>)) {
        let Cursor { next, room, home } = &mut self.cursor;
        let old_room = *room;
        // While `edit` may move the vector or panic, the cursor rests on the empty spill.
        (*next, *room, self.len) = (home.spill, SPILL, 0);
        // SAFETY: the room was ours, and we take a new area.
        self.len = unsafe { home.lend(old_room, len, edit) };
        (*next, *room) = home.spare();
    }
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    use super::*;

    fn write_at_random(seed: u64, vec: &mut Vec<u8>) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut expected = vec.clone();
        PatchCursor::scope(vec, |mut cursor| {
            for _ in 0..rng.u8(..60) {
                let (byte, len) = (rng.u8(..), rng.usize(..150));
                let end = expected.len();
                match rng.u8(..8) {
                    0 | 1 => cursor.expect(len),
                    2 | 3 => cursor.put_prefix([byte; 9], len % 10),
                    4 if cursor.try_put([byte; 8], len % 9, &vec![byte; len]) => {}
                    4 => cursor.with_vec(0, |vec| vec.resize(end + len % 9 + len, byte)),
                    5 => cursor.with_vec(1, |vec| vec.push(byte)),
                    _ if (2..=end.min(REACH)).contains(&len) => {
                        assert!(cursor.patch(len, [byte; 2]));
                        expected[end - len..][..2].fill(byte);
                    }
                    _ => assert!(!cursor.patch(len, [byte; 2])),
                }
                expected.resize(cursor.len(), byte);
            }
        });
        assert_eq!(*vec, expected);
    }

    #[test]
    fn patches_reach_across_areas_and_never_grow_a_vector_with_room() {
        for seed in 0..300 {
            let mut grown = vec![7; 3];
            write_at_random(seed, &mut grown);
            let mut exact = Vec::with_capacity(grown.len());
            exact.extend([7; 3]);
            write_at_random(seed, &mut exact);
            assert_eq!((exact.capacity(), &exact), (grown.len(), &grown));
        }
    }

    #[test]
    fn nothing_is_in_reach_after_a_panic_with_the_vector() {
        PatchCursor::scope(&mut vec![7; 50], |mut cursor| {
            let edit = || cursor.with_vec(0, |_| resume_unwind(Box::new(())));
            assert!(catch_unwind(AssertUnwindSafe(edit)).is_err());
            assert!(!cursor.patch(2, [0; 2]));
        });
    }
}
