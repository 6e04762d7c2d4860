//! A wider vector path for runs of MySQL's varints, whose starts are the hardest to find.
//!
//! As in [`avx2`](super::avx2), its functions do what they can of a run and stop before anything
//! unusual, such as a value of nine bytes. All access to memory is in this file, through masks that
//! end where the slice does.

#![allow(unsafe_code)]

mod bytes;
mod words;

use alloc::vec::Vec;
use core::arch::x86_64::*;
use std::is_x86_feature_detected as has;

use super::codec::{Codec, Layout};
use crate::wire::number::{Number, NumberKind, as_bytes};

/// The bytes in a vector.
const WIDTH: usize = 64;

/// Compiles functions for the CPUs that [`Avx512`] stands for.
macro_rules! with_features {
    ($($function:item)*) => {$(
        #[inline]
        #[target_feature(enable = "avx512f,avx512bw,avx512cd,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
        $function
    )*};
}
use with_features;

/// Proof that the CPU has those features.
#[derive(Clone, Copy)]
pub(super) struct Avx512(());

impl Avx512 {
    #[inline]
    pub fn for_run<C: Codec>() -> Option<Self> {
        let is_available = || {
            (has!("avx512vbmi2") && has!("avx512vbmi") && has!("avx512cd") && has!("avx512bw"))
                && (has!("avx512f") && has!("bmi2") && has!("popcnt"))
        };
        (C::layout() == Layout::Prefix && is_available()).then_some(Self(()))
    }

    /// Appends some of `numbers` within the capacity of `out`, and says how many.
    #[inline]
    pub fn encode<N: Number>(self, numbers: &[N], out: &mut Vec<u8>) -> usize {
        // SAFETY: `self` proves the CPU features.
        unsafe {
            match N::KIND {
                NumberKind::U8 => bytes::encode(as_bytes(numbers), out),
                _ => words::encode(numbers, out),
            }
        }
    }

    /// Decodes up to `count` values within the capacity of `out`, and gives the bytes they took.
    #[inline]
    pub fn decode<N: Number>(self, bytes: &[u8], count: usize, out: &mut Vec<N>) -> usize {
        // SAFETY: `self` proves the CPU features.
        unsafe {
            match N::KIND {
                NumberKind::U8 => bytes::decode(bytes, count, out),
                _ => words::decode(bytes, count, out),
            }
        }
    }
}

/// The spare capacity of a vector, which takes in what was appended when this is dropped.
///
/// Invariant: `len <= limit <= vec.capacity()`, and the first `len` numbers are initialized.
struct Appender<'a, N: Number> {
    first: *mut N,
    len: usize,
    limit: usize,
    vec: &'a mut Vec<N>,
}

impl<'a, N: Number> Appender<'a, N> {
    /// It takes no more than `most` numbers.
    #[inline(always)]
    fn new(vec: &'a mut Vec<N>, most: usize) -> Self {
        let (len, limit) = (
            vec.len(),
            vec.len().saturating_add(most).min(vec.capacity()),
        );
        Self {
            first: vec.as_mut_ptr(),
            len,
            limit,
            vec,
        }
    }

    #[inline(always)]
    fn room(&self) -> usize {
        self.limit - self.len
    }

    with_features! {
        /// Appends the first `count` numbers of `vector`, unless there is no room for them.
        fn append(&mut self, vector: __m512i, count: usize) -> bool {
            let (whole, room) = (WIDTH / size_of::<N>(), self.room());
            let count = count.min(whole);
            // SAFETY: there is room for the whole vector, or else the mask lets only `count` numbers
            // be stored and there is room for those. Any bits make a `Number`.
            unsafe {
                let to = self.first.add(self.len);
                if room >= whole {
                    _mm512_storeu_si512(to.cast(), vector);
                } else if room >= count {
                    _mm512_mask_storeu_epi8(to.cast(), first_bits(count * size_of::<N>()), vector);
                } else {
                    return false;
                }
            }
            self.len += count;
            true
        }
    }
}

impl<N: Number> Drop for Appender<'_, N> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: by the invariant.
        unsafe { self.vec.set_len(self.len) }
    }
}

with_features! {
    /// The first bytes, followed by zeros if there are too few.
    fn load(bytes: &[u8]) -> __m512i {
        let from = bytes.as_ptr();
        // SAFETY: either all that is loaded lies in `bytes`, or the mask leaves out what does not.
        unsafe {
            match bytes.len() {
                WIDTH.. => _mm512_loadu_si512(from.cast()),
                len => _mm512_maskz_loadu_epi8(first_bits(len), from.cast()),
            }
        }
    }

    fn store(vector: __m512i, to: &mut [u8; WIDTH]) {
        // SAFETY: the array is as large as the vector.
        unsafe { _mm512_storeu_si512(to.as_mut_ptr().cast(), vector) }
    }

    /// Appends the bytes that are `kept`, unless there is no room for them.
    fn append_kept(bytes: __m512i, kept: u64, out: &mut Appender<'_, u8>) -> bool {
        // Some CPUs make the form that fills with zeros wait for its destination.
        out.append(_mm512_mask_compress_epi8(bytes, kept, bytes), kept.count_ones() as usize)
    }

    /// A mask of `count` bits, up to 64.
    fn first_bits(count: usize) -> u64 {
        _bzhi_u64(u64::MAX, count as u32)
    }

    fn each_byte(byte: u8) -> __m512i {
        _mm512_set1_epi8(byte as i8)
    }
}
