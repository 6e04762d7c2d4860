//! Runs of numbers that change on their way: to another byte order, or to another width.
//!
//! Baseline x86-64 has no byte shuffle, so these loops are compiled a second time for AVX2 and
//! chosen at run time, which the optimizer cannot do for a safe `extend`.

#![allow(unsafe_code)]

use alloc::vec::Vec;

use super::number::Number;

/// Collects the numbers that `start` gives.
///
/// The iterator is made beside the loop, so that what it holds, such as the size of its chunks, is
/// a constant there. Only then can the loop use vectors.
#[inline]
pub(crate) fn collect<N: Number, I>(start: impl Fn() -> I) -> Vec<N>
where
    I: ExactSizeIterator<Item = N>,
{
    let mut out = Vec::with_capacity(start().len());
    // SAFETY: the vector has room for its capacity, and `fill` counts what it has written.
    unsafe {
        let written = fill(out.as_mut_ptr(), out.capacity(), start);
        out.set_len(written);
    }
    out
}

/// Appends the numbers' bytes as they lie in memory.
#[inline]
pub(crate) fn append<N: Number>(numbers: impl ExactSizeIterator<Item = N>, out: &mut Vec<u8>) {
    let (count, start) = (numbers.len(), out.len());
    out.reserve(count.saturating_mul(size_of::<N>()));
    // SAFETY: there is room for `count` numbers, and `fill` counts what it has written. A `Number`
    // has no padding, so all of those bytes are initialized.
    unsafe {
        let written = fill(out.as_mut_ptr().add(start).cast(), count, || numbers);
        out.set_len(start + written * size_of::<N>());
    }
}

/// Writes up to `room` numbers from `to` on, and gives how many.
///
/// # Safety
/// `to` is valid for writing `room` numbers. It need not be aligned.
#[inline]
unsafe fn fill<N: Number, I: Iterator<Item = N>>(
    to: *mut N,
    room: usize,
    start: impl FnOnce() -> I,
) -> usize {
    #[inline(always)]
    unsafe fn plain<N>(to: *mut N, room: usize, numbers: impl Iterator<Item = N>) -> usize {
        let mut written = 0;
        for (index, number) in (0..room).zip(numbers) {
            // SAFETY: `index` is less than `room`.
            unsafe { to.add(index).write_unaligned(number) };
            written = index + 1;
        }
        written
    }

    #[cfg(all(target_arch = "x86_64", feature = "std"))]
    if room >= 16 && std::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        unsafe fn wide<N, I: Iterator<Item = N>>(
            to: *mut N,
            room: usize,
            start: impl FnOnce() -> I,
        ) -> usize {
            // SAFETY: passed on from the caller.
            unsafe { plain(to, room, start()) }
        }
        // SAFETY: the CPU has AVX2, and the rest is passed on from the caller.
        return unsafe { wide(to, room, start) };
    }
    // SAFETY: passed on from the caller.
    unsafe { plain(to, room, start()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_length_equals_a_plain_loop_at_an_odd_address() {
        for len in 0..100u32 {
            let numbers = || (0..len).map(|n| n.wrapping_mul(0x0102_0305).swap_bytes());
            assert_eq!(collect(numbers), numbers().collect::<Vec<_>>());
            let mut bytes = vec![9];
            append(numbers(), &mut bytes);
            assert!(
                bytes[1..]
                    .iter()
                    .copied()
                    .eq(numbers().flat_map(u32::to_ne_bytes))
            );
        }
    }
}
