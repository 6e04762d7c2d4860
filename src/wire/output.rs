//! Fast appends to the `Vec<u8>` that encoders write into.

use alloc::vec::Vec;

use super::copy;
pub(crate) use super::copy::copy_short;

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

impl Output for Vec<u8> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_prefix<const N: usize>(&mut self, block: [u8; N], len: usize) {
        copy::put_prefix(self, block, len);
    }

    #[inline]
    fn put_bytes(&mut self, bytes: &[u8]) {
        copy::put_bytes(self, bytes);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_put_headed<const N: usize>(&mut self, head: [u8; N], bytes: &[u8]) -> bool {
        bytes.len() <= LONGEST_INLINE && copy::try_put_headed(self, head, bytes)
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
