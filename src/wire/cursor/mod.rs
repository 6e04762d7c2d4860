//! A write cursor over a `Vec<u8>`, whose capacity checks the optimizer can merge.
//!
//! A `Vec` reloads its pointer and capacity after every store, since the store might have changed
//! them. A cursor keeps the room that is left as a number, so after one [`Cursor::expect`] the
//! checks of a whole struct fold away, and the derived code becomes small enough to inline.

#![allow(unsafe_code)]

mod local;
mod patch;

use alloc::vec::Vec;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

pub(crate) use local::with_local;
pub(crate) use patch::PatchCursor;

/// The most room that can be asked for at once.
const SPILL: usize = 256;

/// Past this size a vector doubles cheaply, and a wrong forecast would waste much.
const LARGEST_FORECAST: usize = 64 << 20;

/// Appends to a vector, which is up to date again when [`Cursor::scope`] returns.
///
/// Invariant: `next` is valid for writing `room` bytes, and the bytes between the start of the
/// current area (the vector's spare capacity, or the spill) and `next` are initialized.
pub struct Cursor<'a> {
    next: NonNull<u8>,
    room: usize,
    /// Behind a reference, so that the slow paths never get the address of the two fields above.
    home: &'a mut Home<'a>,
}

struct Home<'a> {
    vec: &'a mut Vec<u8>,
    /// `SPILL` bytes that stand in for the vector when it has less room than was asked for.
    /// Asking is only a guess, and a guess must not make a large enough vector grow.
    spill: NonNull<u8>,
    spilling: bool,
    /// The length that the vector is expected to reach.
    forecast: usize,
}

impl Home<'_> {
    /// The start and size of the vector's spare capacity. The pointer is good for all of the vector.
    #[inline]
    fn spare(&mut self) -> (NonNull<u8>, usize) {
        let len = self.vec.len();
        // SAFETY: a vector's pointer is never null, and its length is within its allocation.
        let start = unsafe { NonNull::new_unchecked(self.vec.as_mut_ptr().add(len)) };
        (start, self.vec.capacity() - len)
    }

    /// The vector's length, once it has all that a cursor with `room` left has written.
    #[inline]
    fn len(&self, room: usize) -> usize {
        match self.spilling {
            true => self.vec.len() + (SPILL - room),
            false => self.vec.capacity() - room,
        }
    }

    /// Brings the vector up to date.
    ///
    /// # Safety
    /// `room` is the cursor's, and the cursor takes a new area before it writes again.
    #[inline]
    unsafe fn commit(&mut self, room: usize) {
        if self.spilling {
            // SAFETY: passed on from the caller.
            return unsafe { self.commit_spill(room) };
        }
        // SAFETY: by the cursor's invariant, all but the last `room` bytes are initialized.
        unsafe { self.vec.set_len(self.vec.capacity() - room) }
    }

    /// # Safety
    /// As [`commit`](Self::commit).
    #[inline(never)]
    unsafe fn commit_spill(&mut self, room: usize) {
        // SAFETY: by the cursor's invariant, all but the last `room` bytes are initialized.
        let spilled = unsafe { core::slice::from_raw_parts(self.spill.as_ptr(), SPILL - room) };
        if self.vec.capacity() == 0 {
            // A short message ends here, and gets a vector of just its size.
            *self.vec = spilled.to_vec();
        } else {
            self.reserve(spilled.len());
            self.vec.extend_from_slice(spilled);
        }
        self.spilling = false;
    }

    #[inline]
    fn reserve(&mut self, len: usize) {
        if self.spare().1 < len {
            self.vec
                .reserve(len.max(self.forecast.saturating_sub(self.vec.len())));
        }
    }

    /// Commits, and gives a new area of at least `wanted` bytes, for `wanted` up to `SPILL`.
    ///
    /// # Safety
    /// As [`commit`](Self::commit).
    #[cold]
    #[inline(never)]
    unsafe fn next_area(&mut self, room: usize, wanted: usize) -> (NonNull<u8>, usize) {
        // SAFETY: passed on from the caller.
        unsafe { self.commit(room) };
        self.spilling = self.spare().1 < wanted;
        self.area()
    }

    /// The start and size of the area in use, before anything is written to it.
    #[inline]
    fn area(&mut self) -> (NonNull<u8>, usize) {
        match self.spilling {
            true => (self.spill, SPILL),
            false => self.spare(),
        }
    }

    /// Commits, appends `bytes`, and gives a new area.
    ///
    /// # Safety
    /// As [`commit`](Self::commit).
    #[cold]
    #[inline(never)]
    unsafe fn put_long(&mut self, room: usize, bytes: &[u8]) -> (NonNull<u8>, usize) {
        if self.spilling {
            // Growing may panic, and the cursor would then disagree with us about where it is.
            self.reserve((SPILL - room).saturating_add(bytes.len()));
        }
        // SAFETY: passed on from the caller.
        unsafe { self.commit(room) };
        self.reserve(bytes.len());
        self.vec.extend_from_slice(bytes);
        self.spare()
    }
}

impl Cursor<'_> {
    /// Runs `write` with a cursor at the end of `vec`. If it panics, a part of what it wrote stays.
    ///
    /// The cursor is passed by value, and finishes in its `Drop`. One that is leaked loses bytes,
    /// and nothing worse, because the vector's length only ever trails the cursor.
    #[inline]
    pub fn scope<T>(vec: &mut Vec<u8>, write: impl FnOnce(Cursor<'_>) -> T) -> T {
        let mut spill = MaybeUninit::<[u8; SPILL]>::uninit();
        let mut home = Home {
            spilling: vec.capacity() == 0,
            vec,
            spill: NonNull::from(&mut spill).cast(),
            forecast: 0,
        };
        let (next, room) = home.area();
        let home = &mut home;
        write(Cursor { next, room, home })
    }

    /// The vector's length, with all that was written so far.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.home.len(self.room)
    }

    /// Notes the length that the vector will probably reach, so that it can grow in one step.
    #[inline]
    pub(crate) fn forecast(&mut self, len: usize) {
        self.home.forecast = self.home.forecast.max(len.min(LARGEST_FORECAST));
    }

    /// Makes room for `len` bytes, or for as many as can be asked for.
    #[inline(always)]
    pub(crate) fn expect(&mut self, len: usize) {
        let wanted = len.min(SPILL);
        if self.room < wanted {
            // SAFETY: the room is ours, and we take the new area. It has at least `wanted` bytes.
            unsafe {
                (self.next, self.room) = self.home.next_area(self.room, wanted);
                core::hint::assert_unchecked(self.room >= wanted);
            }
        }
    }

    /// Appends the first `len` bytes of `block`.
    #[inline(always)]
    pub(crate) fn put_prefix<const N: usize>(&mut self, block: [u8; N], len: usize) {
        const { assert!(N <= SPILL) };
        self.expect(N);
        let (next, room, len) = (self.next, self.room, len.min(N));
        // SAFETY: there is room for `N` bytes, and the cursor passes only bytes just written.
        unsafe {
            next.cast::<[u8; N]>().write(block);
            (self.next, self.room) = (next.add(len), room - len);
        }
    }

    #[inline]
    pub(crate) fn put_bytes(&mut self, bytes: &[u8]) {
        let (next, room) = (self.next, self.room);
        // SAFETY: the slow path gets our room and gives a new area. The fast path has room for
        // `bytes`, which cannot overlap an area that only this cursor can reach.
        (self.next, self.room) = unsafe {
            if room < bytes.len() {
                self.home.put_long(room, bytes)
            } else {
                super::copy::copy(bytes, next.as_ptr());
                (next.add(bytes.len()), room - bytes.len())
            }
        };
    }

    /// Lends the vector, up to date, with room for `len` more bytes.
    #[inline]
    pub(crate) fn with_vec<T>(&mut self, len: usize, edit: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        // SAFETY: the room is ours, and we take a new area at once.
        unsafe { self.home.commit(self.room) };
        // While `edit` may move the vector or panic, the cursor rests on the empty spill.
        (self.next, self.room, self.home.spilling) = (self.home.spill, SPILL, true);
        self.home.reserve(len);
        let result = edit(self.home.vec);
        self.home.spilling = false;
        (self.next, self.room) = self.home.spare();
        result
    }
}

impl Drop for Cursor<'_> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the room is ours, and we write no more.
        unsafe { self.home.commit(self.room) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_mix_of_writes_equals_plain_appends_and_never_grows_a_vector_with_room() {
        let mut rng = fastrand::Rng::with_seed(1);
        let source: [u8; 600] = core::array::from_fn(|_| rng.u8(..));
        for _ in 0..300 {
            let steps: Vec<_> = (0..rng.u8(..40))
                .map(|_| (rng.u8(..5), rng.usize(..600)))
                .collect();
            let write = |vec: &mut Vec<u8>| {
                let mut expected = vec.clone();
                Cursor::scope(vec, |mut cursor| {
                    for &(step, len) in &steps {
                        let added = match step {
                            0 => (cursor.expect(len), 0),
                            1 => (cursor.forecast(len * 100), 0),
                            2 => (
                                cursor.put_prefix::<9>(*source.first_chunk().unwrap(), len % 10),
                                len % 10,
                            ),
                            3 => (cursor.put_bytes(&source[..len]), len),
                            _ => (cursor.with_vec(1, |vec| vec.push(source[0])), 1),
                        };
                        expected.extend_from_slice(&source[..added.1]);
                        assert_eq!(cursor.len(), expected.len());
                    }
                });
                assert_eq!(*vec, expected);
                vec.len()
            };
            let len = write(&mut vec![7; 3]) - 3;
            let mut exact = Vec::with_capacity(len);
            write(&mut exact);
            assert_eq!(exact.capacity(), len);
        }
    }
}
