//! Fast appends to the `Vec<u8>` that encoders write into.

use alloc::vec::Vec;

/// Appends that beat `extend_from_slice` when the length is short and not a constant.
///
/// None of them allocates while the vector has room for the bytes that it really adds.
pub(crate) trait Output {
    /// Appends the first `len` bytes of `block`, with one fixed-size store if there is room.
    fn put_prefix<const N: usize>(&mut self, block: [u8; N], len: usize);

    /// Appends `bytes`, without a call to `memcpy` if they are few.
    fn put_bytes(&mut self, bytes: &[u8]);

    /// Appends `head` and then `bytes` with no call, if they are few and there is room for both.
    fn try_put_headed<const N: usize>(&mut self, head: [u8; N], bytes: &[u8]) -> bool;

    /// Appends `head` and then `bytes`.
    fn put_headed<const N: usize>(&mut self, head: [u8; N], bytes: &[u8]);

    /// As [`put_bytes`](Self::put_bytes), in more code that needs no call for a few lines of text.
    #[inline(always)]
    fn put_short(&mut self, bytes: &[u8]) {
        self.put_headed([], bytes);
    }

    /// Appends `len` zeros, to be overwritten later, and gives their position.
    fn put_zeros(&mut self, len: usize) -> usize;
}

#[allow(unsafe_code)]
impl Output for Vec<u8> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_prefix<const N: usize>(&mut self, block: [u8; N], len: usize) {
        let (start, len) = (self.len(), len.min(N));
        if self.capacity() - start < N {
            return put_exact(self, block, len);
        }
        // SAFETY: `N` bytes are spare, and the length takes in only bytes that were just written.
        unsafe {
            self.as_mut_ptr().add(start).cast::<[u8; N]>().write(block);
            self.set_len(start + len);
        }
    }

    #[inline]
    fn put_bytes(&mut self, bytes: &[u8]) {
        self.reserve(bytes.len());
        let start = self.len();
        // SAFETY: `bytes.len()` bytes are spare, and `&mut self` cannot overlap `bytes`.
        unsafe {
            copy(bytes, self.as_mut_ptr().add(start));
            self.set_len(start + bytes.len());
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_put_headed<const N: usize>(&mut self, head: [u8; N], bytes: &[u8]) -> bool {
        let start = self.len();
        if bytes.len() > LONGEST_INLINE || self.capacity() - start < N + bytes.len() {
            return false;
        }
        // SAFETY: there is room for both, `&mut self` cannot overlap `bytes`, and the length takes
        // in only bytes that were just written.
        unsafe {
            let to = self.as_mut_ptr().add(start);
            to.cast::<[u8; N]>().write(head);
            copy_lines(bytes, to.add(N));
            self.set_len(start + N + bytes.len());
        }
        true
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_headed<const N: usize>(&mut self, head: [u8; N], bytes: &[u8]) {
        if !self.try_put_headed(head, bytes) {
            put_both(self, head, bytes);
        }
    }

    #[inline]
    fn put_zeros(&mut self, len: usize) -> usize {
        let start = self.len();
        self.resize(start + len, 0);
        start
    }
}

/// The most bytes that are copied with no call.
pub(crate) const LONGEST_INLINE: usize = 128;

#[cold]
#[inline(never)]
fn put_both<const N: usize>(out: &mut Vec<u8>, head: [u8; N], bytes: &[u8]) {
    out.put_prefix(head, N);
    out.put_bytes(bytes);
}

#[cold]
#[inline(never)]
fn put_exact<const N: usize>(out: &mut Vec<u8>, block: [u8; N], len: usize) {
    out.extend_from_slice(&block[..len]);
}

/// Copies `from` to the front of `to`, with no call if that takes no more than [`LONGEST_INLINE`].
///
/// # Panics
/// If `to` is the shorter.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn copy_short(from: &[u8], to: &mut [u8]) {
    let to = &mut to[..from.len()];
    // SAFETY: `to` is as long as `from`, and being borrowed mutably it does not overlap it.
    unsafe { copy_lines(from, to.as_mut_ptr()) }
}

/// As [`copy`], with blocks for up to [`LONGEST_INLINE`] bytes.
///
/// # Safety
/// As [`copy`].
#[inline(always)]
#[allow(unsafe_code)]
unsafe fn copy_lines(from: &[u8], to: *mut u8) {
    // SAFETY: passed on from the caller, and no block is longer than `from`.
    unsafe {
        match from.len() {
            65..=LONGEST_INLINE => copy_both_ends(from, to, 64),
            33..=64 => copy_both_ends(from, to, 32),
            _ => copy(from, to),
        }
    }
}

/// Copies up to 32 bytes as two blocks that overlap in the middle, and more with `memcpy`.
///
/// # Safety
/// `to` must be valid for writing `from.len()` bytes, and must not overlap `from`.
#[inline]
#[allow(unsafe_code)]
pub(super) unsafe fn copy(from: &[u8], to: *mut u8) {
    let len = from.len();
    // SAFETY: passed on from the caller, and no block is longer than `from`.
    unsafe {
        match len {
            33.. => to.copy_from_nonoverlapping(from.as_ptr(), len),
            16.. => copy_both_ends(from, to, 16),
            8.. => copy_both_ends(from, to, 8),
            4.. => copy_both_ends(from, to, 4),
            1.. => {
                copy_both_ends(from, to, 1);
                to.add(len / 2).write(from.as_ptr().add(len / 2).read());
            }
            0 => {}
        }
    }
}

/// Copies the first `size` bytes and the last.
///
/// # Safety
/// As [`copy`], and `from` has at least `size` bytes.
#[inline(always)]
#[allow(unsafe_code)]
unsafe fn copy_both_ends(from: &[u8], to: *mut u8, size: usize) {
    let (last, from) = (from.len() - size, from.as_ptr());
    // SAFETY: both blocks lie within the first `from.len()` bytes of both sides.
    unsafe {
        to.copy_from_nonoverlapping(from, size);
        to.add(last).copy_from_nonoverlapping(from.add(last), size);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn appends_every_length_into_exactly_enough_room() {
        let block: [u8; 40] = core::array::from_fn(|i| i as u8 + 1);
        for (len, room) in (0..=40).flat_map(|len| [(len, 2 * len), (len, 100)]) {
            let mut out = Vec::with_capacity(room);
            out.put_bytes(&block[..len]);
            out.put_prefix(block, len);
            assert_eq!(out, block[..len].repeat(2));
            assert_eq!(out.capacity(), room);
        }
    }

    #[test]
    fn copies_every_length_and_no_more_into_any_room() {
        let bytes: [u8; 140] = core::array::from_fn(|i| i as u8 + 1);
        for len in 0..=140 {
            for room in [0, 300].map(|room| room.max(2 + len)) {
                let mut out = Vec::with_capacity(room);
                out.put_headed([0xf1, 0xf2], &bytes[..len]);
                assert_eq!(out, [&[0xf1, 0xf2], &bytes[..len]].concat());
                assert_eq!(out.capacity(), room);
            }
            let mut copy = vec![0; len + 1];
            copy_short(&bytes[..len], &mut copy);
            assert_eq!(copy, [&bytes[..len], &[0]].concat());
        }
    }
}
