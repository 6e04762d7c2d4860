//! The first step of decoding: finding where the values start, without a branch for each.

use core::arch::x86_64::*;
use core::mem::MaybeUninit;

use super::{SET_BITS, WIDTH, and, each_byte, load, or, top_bits, twice};
use crate::wire::varint::codec::{Codec, Layout};

/// The most bytes that one search covers, so that every offset fits in a byte.
pub(super) const BATCH: usize = 7 * WIDTH;

/// Room for an offset for each byte of a batch, and for the stores that reach past the last.
pub(super) type Buffer = MaybeUninit<[u8; BATCH + WIDTH]>;

/// The ascending offsets at which values start in the whole vectors of `batch`, or in enough of
/// them to give more than `wanted`. None is above the length of `batch`.
///
/// # Safety
/// `batch` has at most [`BATCH`] bytes.
#[inline(always)]
pub(super) unsafe fn find<'a, C: Codec>(
    batch: &[u8],
    wanted: usize,
    buffer: &'a mut Buffer,
) -> &'a [u8] {
    debug_assert!(batch.len() <= BATCH);
    let mut offsets = Offsets {
        first: buffer.as_mut_ptr().cast(),
        len: 0,
    };
    let is_continued = matches!(C::layout(), Layout::Leb128 | Layout::Pvl);
    if is_continued {
        offsets.push([0u8], 1);
    }
    let mut entry = _mm_set1_epi8(INSIDE as i8);
    let mut base = 0;
    while let Some(block) = batch[base..]
        .first_chunk()
        .filter(|_| offsets.len <= wanted)
    {
        match is_continued {
            true => after_last_bytes(load(block), base, &mut offsets),
            false => entry = along_lengths(lengths::<C>(load(block)), entry, base, &mut offsets),
        }
        base += WIDTH;
    }
    // SAFETY: each push initialized the offsets that it counted.
    core::slice::from_raw_parts(offsets.first, offsets.len)
}

struct Offsets {
    first: *mut u8,
    len: usize,
}

impl Offsets {
    /// Appends the first `count` bytes of `group`.
    ///
    /// # Safety
    /// `group` must fit in the buffer. It does if it has at most 16 bytes and there has been at
    /// most one offset for each byte of a batch, and one more.
    #[inline(always)]
    unsafe fn push<T>(&mut self, group: T, count: u32) {
        debug_assert!(self.len + size_of::<T>() <= size_of::<Buffer>());
        self.first.add(self.len).cast::<T>().write_unaligned(group);
        self.len += count as usize;
    }
}

/// A value starts after each byte that has no continuation bit.
#[inline(always)]
unsafe fn after_last_bytes(block: __m256i, base: usize, offsets: &mut Offsets) {
    const EACH_BYTE: u64 = u64::from_ne_bytes([1; 8]);
    let mut after = EACH_BYTE * (base as u64 + 1);
    for last_bytes in (!top_bits(block)).to_le_bytes() {
        offsets.push(
            SET_BITS[usize::from(last_bytes)] + after,
            last_bytes.count_ones(),
        );
        after += EACH_BYTE * 8;
    }
}

/// The length that a value would have if it started at each byte.
#[inline(always)]
pub(super) unsafe fn lengths<C: Codec>(block: __m256i) -> __m256i {
    if C::layout() != Layout::Prefix {
        // The markers that no 64-bit value has get a length that none has.
        let by_marker = twice([1, 3, 5, 9, 10, 10, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
        return _mm256_shuffle_epi8(by_marker, _mm256_subs_epu8(block, each_byte(250)));
    }
    let by_low_nibble = twice([1, 2, 1, 3, 1, 2, 1, 4, 1, 2, 1, 3, 1, 2, 1, 9]);
    let by_high_nibble = twice([5, 6, 5, 7, 5, 6, 5, 8, 5, 6, 5, 7, 5, 6, 5, 9]);
    let nibble = each_byte(0x0f);
    _mm256_min_epu8(
        _mm256_shuffle_epi8(by_low_nibble, and(block, nibble)),
        _mm256_shuffle_epi8(by_high_nibble, and(_mm256_srli_epi16::<4>(block), nibble)),
    )
}

/// Added to a position within 16 bytes. One past those bytes then has its top bit set, which makes
/// a shuffle give 0, and its low nibble is the position within the next 16.
const INSIDE: u8 = 0x70;

const POSITIONS: [u8; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// Follows the chain of lengths from the position `entry`, and gives the next block's entry.
///
/// Each value's start depends on the one before. So, within each 16 bytes, a table of where one
/// value leads is squared into tables for 2, 4, 8 and 16 values, and byte `k` takes the jumps that
/// add up to `k`.
#[inline(always)]
unsafe fn along_lengths(
    lengths: __m256i,
    entry: __m128i,
    base: usize,
    offsets: &mut Offsets,
) -> __m128i {
    let one = _mm256_add_epi8(lengths, or(twice(POSITIONS), each_byte(INSIDE)));
    let two = jump(one, one, 0);
    let four = jump(two, two, 0);
    let eight = jump(four, four, 0);
    let exits = or(
        and(jump(eight, eight, 0), each_byte(0x0f)),
        each_byte(INSIDE),
    );
    let middle = _mm_shuffle_epi8(_mm256_castsi256_si128(exits), entry);

    let starts = jump(_mm256_set_m128i(middle, entry), one, 1);
    let starts = jump(jump(jump(starts, two, 2), four, 4), eight, 8);
    let inside = !top_bits(starts);
    let bases = [base, base + 16].map(|base| (base as u8).wrapping_sub(INSIDE) as i8);
    let (low, high) = (
        _mm256_castsi256_si128(starts),
        _mm256_extracti128_si256::<1>(starts),
    );
    offsets.push(
        _mm_add_epi8(low, _mm_set1_epi8(bases[0])),
        (inside & 0xffff).count_ones(),
    );
    offsets.push(
        _mm_add_epi8(high, _mm_set1_epi8(bases[1])),
        (inside >> 16).count_ones(),
    );
    _mm_shuffle_epi8(_mm256_extracti128_si256::<1>(exits), middle)
}

/// Moves each position that is still inside by `table`, in the bytes whose index has all of `bits`.
#[inline(always)]
unsafe fn jump(positions: __m256i, table: __m256i, bits: u8) -> __m256i {
    let chosen = _mm256_cmpeq_epi8(and(twice(POSITIONS), each_byte(bits)), each_byte(bits));
    let indexes = or(positions, _mm256_andnot_si256(chosen, each_byte(0x80)));
    _mm256_max_epu8(positions, _mm256_shuffle_epi8(table, indexes))
}
