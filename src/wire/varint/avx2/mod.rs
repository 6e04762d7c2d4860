//! The vector path for runs of varints.
//!
//! Its functions do as much of a run as they can and say how far they got. They stop before
//! anything unusual, so the portable loops alone decide what is an error.
//!
//! Every `unsafe fn` below this module needs the CPU features that [`Avx2`] stands for. Those that
//! need more say so. None uses `pext` or `pdep`, which are slow on some CPUs that have AVX2.

// Before Rust 1.87 every intrinsic is unsafe and since then most are not, so no placing of blocks
// around them is free of warnings on both.
#![allow(unsafe_code, unsafe_op_in_unsafe_fn)]

mod bytes;
mod decode;
mod encode;
mod prefixes;
mod starts;

use alloc::vec::Vec;
use core::arch::x86_64::*;

use super::codec::{Codec, Layout};
use crate::wire::number::{Number, NumberKind};

/// The bytes in a vector.
const WIDTH: usize = 32;

/// The values that a vector holds at 64 bits each.
const LANES: usize = 4;

/// A shorter run is faster in the portable loop.
const SHORTEST_RUN: usize = 12;

/// Proof that the CPU has AVX2 and POPCNT.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    /// The vector path, if there is one for `C` on this CPU and `count` values are worth it.
    #[inline]
    pub fn for_run<C: Codec>(count: usize) -> Option<Self> {
        (C::layout() != Layout::Tagged && count >= SHORTEST_RUN && is_available())
            .then_some(Self(()))
    }

    /// Appends some of `numbers` within the capacity of `out`, and says how many.
    #[inline]
    pub fn encode<C: Codec, N: Number>(self, numbers: &[N], out: &mut Vec<u8>) -> usize {
        // SAFETY: `self` proves the CPU features.
        unsafe {
            match (C::layout(), N::KIND) {
                (Layout::Prefix, NumberKind::U8) => {
                    bytes::encode(crate::wire::number::as_bytes(numbers), out)
                }
                _ => encode::encode::<C, N>(numbers, out),
            }
        }
    }

    /// Decodes up to `count` values within the capacity of `out`, and gives the bytes they took.
    #[inline]
    pub fn decode<C: Codec, N: Number>(
        self,
        bytes: &[u8],
        count: usize,
        out: &mut Vec<N>,
    ) -> usize {
        let len = out.len();
        let room = out.spare_capacity_mut();
        let count = count.min(room.len());
        let room = &mut room[..count];
        // SAFETY: `self` proves the CPU features, and both functions initialize as many values at
        // the front of `room` as they say.
        unsafe {
            let Progress { values, bytes } = match (C::layout(), N::KIND) {
                (Layout::Prefix, NumberKind::U8) => bytes::decode(bytes, room),
                _ => decode::decode::<C, N>(bytes, room),
            };
            debug_assert!(values <= count);
            out.set_len(len + values);
            bytes
        }
    }

    /// Fills `numbers`, if they are `u8`s, from MySQL's varints, and gives the bytes they took.
    #[inline]
    pub fn decode_byte_array<N: Number>(self, bytes: &[u8], numbers: &mut [N]) -> Option<usize> {
        if N::KIND != NumberKind::U8 {
            return None;
        }
        let mut used = 0;
        for numbers in numbers.chunks_mut(bytes::FEW) {
            // SAFETY: `self` proves the CPU features.
            let (values, len) = unsafe { bytes::decode_few(&bytes[used..], numbers.len()) }?;
            for (number, value) in numbers.iter_mut().zip(values) {
                *number = N::from_bits64(value.into());
            }
            used += len;
        }
        Some(used)
    }
}

/// Without `std` there is no detection at run time, so the build's target features decide.
#[inline]
fn is_available() -> bool {
    #[cfg(feature = "std")]
    return std::is_x86_feature_detected!("avx2") && std::is_x86_feature_detected!("popcnt");
    #[cfg(not(feature = "std"))]
    return cfg!(all(target_feature = "avx2", target_feature = "popcnt"));
}

/// How far decoding has come.
#[derive(Clone, Copy, Default)]
struct Progress {
    values: usize,
    bytes: usize,
}

/// For each byte, the positions of its set bits, as the bytes of a little-endian word.
static SET_BITS: [u64; 256] = {
    let mut table = [0; 256];
    let mut byte = 1usize;
    while byte < 256 {
        table[byte] = table[byte & (byte - 1)] << 8 | byte.trailing_zeros() as u64;
        byte += 1;
    }
    table
};

#[inline(always)]
unsafe fn load(bytes: &[u8; WIDTH]) -> __m256i {
    _mm256_loadu_si256(bytes.as_ptr().cast())
}

/// The same 16 bytes in both halves.
#[inline(always)]
unsafe fn twice(bytes: [u8; 16]) -> __m256i {
    _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.as_ptr().cast()))
}

#[inline(always)]
unsafe fn each_byte(byte: u8) -> __m256i {
    _mm256_set1_epi8(byte as i8)
}

#[inline(always)]
unsafe fn each_lane(word: u64) -> __m256i {
    _mm256_set1_epi64x(word as i64)
}

#[inline(always)]
unsafe fn and(a: __m256i, b: __m256i) -> __m256i {
    _mm256_and_si256(a, b)
}

#[inline(always)]
unsafe fn or(a: __m256i, b: __m256i) -> __m256i {
    _mm256_or_si256(a, b)
}

/// The top bit of each byte.
#[inline(always)]
unsafe fn top_bits(bytes: __m256i) -> u32 {
    _mm256_movemask_epi8(bytes) as u32
}

/// In each lane, `total` less `bits`. A shift by a result below 0 or above 63 gives 0.
#[inline(always)]
unsafe fn bits_left(total: u64, bits: __m256i) -> __m256i {
    _mm256_sub_epi64(each_lane(total), bits)
}

/// In each lane, turns the low `bits` into big-endian order or back, and clears the others.
#[inline(always)]
unsafe fn swap_low_bytes(lanes: __m256i, bits: __m256i) -> __m256i {
    let reversed = twice([7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8]);
    _mm256_srlv_epi64(_mm256_shuffle_epi8(lanes, reversed), bits_left(64, bits))
}
