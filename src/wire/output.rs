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

    /// Appends `len` zeros, to be overwritten later, and gives their position.
    fn put_zeros(&mut self, len: usize) -> usize;
}

#[allow(unsafe_code)]
impl Output for Vec<u8> {
    #[inline]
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

    #[inline]
    fn put_zeros(&mut self, len: usize) -> usize {
        let start = self.len();
        self.resize(start + len, 0);
        start
    }
}

#[cold]
#[inline(never)]
fn put_exact<const N: usize>(out: &mut Vec<u8>, block: [u8; N], len: usize) {
    out.extend_from_slice(&block[..len]);
}

/// Copies up to 32 bytes as two blocks that overlap in the middle, and more with `memcpy`.
///
/// # Safety
/// `to` must be valid for writing `from.len()` bytes, and must not overlap `from`.
#[inline]
#[allow(unsafe_code)]
pub(super) unsafe fn copy(from: &[u8], to: *mut u8) {
    let (len, from) = (from.len(), from.as_ptr());
    // SAFETY: every block lies within the first `len` bytes of both sides.
    let block = |at: usize, size: usize| unsafe {
        to.add(at).copy_from_nonoverlapping(from.add(at), size);
    };
    let both_ends = |size: usize| {
        block(0, size);
        block(len - size, size);
    };
    match len {
        33.. => block(0, len),
        16.. => both_ends(16),
        8.. => both_ends(8),
        4.. => both_ends(4),
        1.. => {
            both_ends(1);
            block(len / 2, 1);
        }
        0 => {}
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
}
