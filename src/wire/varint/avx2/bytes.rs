//! Runs of `u8` as MySQL's varints, where each takes one byte or two. Every blob is such a run.

use alloc::vec::Vec;
use core::arch::x86_64::*;
use core::mem::MaybeUninit;

use super::{Progress, SET_BITS, WIDTH, and, each_byte, load, or, top_bits, twice};
use crate::wire::number::Number;

/// For each set of eight pairs' second bytes, the shuffle that drops the others.
static KEEP_SECOND_BYTES: [[u8; 16]; 256] = {
    let mut table = [[0; 16]; 256];
    let mut seconds = 0;
    while seconds < 256 {
        let (mut from, mut to) = (0, 0);
        while from < 16 {
            if from % 2 == 0 || seconds >> (from / 2) & 1 == 1 {
                table[seconds][to] = from;
                to += 1;
            }
            from += 1;
        }
        seconds += 1;
    }
    table
};

/// [`SET_BITS`] for the low and the high half of 16 bytes. A spare entry lets each be loaded as 16.
static KEEP_BYTES: [[u64; 257]; 2] = {
    let mut table = [[0; 257]; 2];
    let mut kept = 0;
    while kept < 256 {
        table[0][kept] = SET_BITS[kept];
        table[1][kept] = SET_BITS[kept] + u64::from_ne_bytes([8; 8]);
        kept += 1;
    }
    table
};

/// The values that a block is sure to hold.
pub(super) const FEW: usize = WIDTH / 2;

/// Appends some of `values` within the capacity of `out`, and says how many.
#[target_feature(enable = "avx2,popcnt")]
pub(super) unsafe fn encode(values: &[u8], out: &mut Vec<u8>) -> usize {
    let count = values.len().min((out.capacity() - out.len()) / 2);
    let Some(&last) = values[..count].last_chunk() else {
        return 0;
    };
    let (mut to, mut rest) = (out.as_mut_ptr().add(out.len()), &values[..count]);
    // SAFETY: two bytes are spare for each value.
    while let Some((group, after)) = rest.split_first_chunk() {
        (to, rest) = (encode_group(load(group), WIDTH, to), after);
    }
    if let Some((&few, after)) = rest.split_first_chunk() {
        (to, rest) = (encode_group(twice(few), FEW, to), after);
    }
    if !rest.is_empty() {
        // The last group overlaps the one before, and writes the values that they share again.
        let (last, shared) = (twice(last), FEW - rest.len());
        to = encode_group(
            last,
            FEW,
            to.sub(shared + ones_below(top_bits(last), shared)),
        );
    }
    out.set_len(to.offset_from(out.as_ptr()) as usize);
    count
}

/// Stores the encodings of the first `count` values, and gives their end.
///
/// # Safety
/// `count` is a multiple of 8 up to `WIDTH`, and twice as many bytes can be written at `to`.
#[inline(always)]
unsafe fn encode_group(values: __m256i, count: usize, to: *mut u8) -> *mut u8 {
    let short = _mm256_add_epi8(values, values);
    let firsts = _mm256_blendv_epi8(
        short,
        or(_mm256_add_epi8(short, short), each_byte(1)),
        values,
    );
    let seconds = and(_mm256_srli_epi16::<6>(values), each_byte(0b11));
    let [a, c] = halves(_mm256_unpacklo_epi8(firsts, seconds));
    let [b, d] = halves(_mm256_unpackhi_epi8(firsts, seconds));
    let long = top_bits(values);
    for (at, pairs) in (0..count).step_by(8).zip([a, b, c, d]) {
        let shuffle = _mm_loadu_si128(
            KEEP_SECOND_BYTES[usize::from((long >> at) as u8)]
                .as_ptr()
                .cast(),
        );
        let to = to.add(at + ones_below(long, at));
        _mm_storeu_si128(to.cast(), _mm_shuffle_epi8(pairs, shuffle));
    }
    to.add(count + ones_below(long, count))
}

/// Decodes values from the front of `bytes` into the front of `room`.
///
/// # Safety
/// `N` has one byte.
#[target_feature(enable = "avx2,popcnt")]
pub(super) unsafe fn decode<N: Number>(bytes: &[u8], room: &mut [MaybeUninit<N>]) -> Progress {
    let mut done = Progress::default();
    // 1 if the block's first byte belongs to the value before it.
    let mut carried = 0;
    let (block_limit, place_limit) = (
        bytes.len().saturating_sub(WIDTH),
        room.len().saturating_sub(WIDTH),
    );
    while done.bytes < block_limit && done.values < place_limit {
        // SAFETY: the block and one more byte are in `bytes`, and `WIDTH` bytes of `room` are free.
        let block = Block::parse(&*bytes.as_ptr().add(done.bytes).cast(), carried);
        if block.unusual != 0 {
            break;
        }
        done.values += block.store(room.as_mut_ptr().add(done.values).cast());
        done.bytes += WIDTH;
        carried = block.long >> (WIDTH - 1);
    }
    done.bytes += carried as usize;
    for room in room[done.values..].chunks_mut(FEW) {
        let Some((values, len)) = decode_few(&bytes[done.bytes..], room.len()) else {
            break;
        };
        done.values += room.len();
        done.bytes += len;
        for (number, value) in room.iter_mut().zip(values) {
            number.write(N::from_bits64(value.into()));
        }
    }
    done
}

/// The first `count` values, up to [`FEW`], and the bytes that they take. Other data may follow.
#[target_feature(enable = "avx2,popcnt")]
pub(super) unsafe fn decode_few(bytes: &[u8], count: usize) -> Option<([u8; FEW], usize)> {
    let block = Block::parse(bytes.first_chunk()?, 0);
    let mut values = [0; WIDTH];
    // SAFETY: the array has `WIDTH` bytes.
    block.store(values.as_mut_ptr());
    let len = count + ones_below(top_bits(load(&values)), count);
    (block.unusual.trailing_zeros() as usize >= len).then_some((*values.first_chunk()?, len))
}

/// The values that start in `WIDTH` bytes. The masks have a bit for each byte.
///
/// The first of two bytes ends in `01`, and the second is 2 or 3. No other byte ends so, unless a
/// value is padded or too large, so the starts need no search.
struct Block {
    /// The value that would start at each byte.
    values: __m256i,
    starts: u32,
    long: u32,
    /// The starts of values that are padded or too large, after which the rest means nothing.
    unusual: u32,
}

impl Block {
    #[inline(always)]
    unsafe fn parse(bytes: &[u8; WIDTH + 1], carried: u32) -> Self {
        let ([firsts @ .., _], [_, seconds @ ..]) = (bytes, bytes);
        let (firsts, seconds) = (load(firsts), load(seconds));
        let ending = and(firsts, each_byte(0b11));
        let is_long = _mm256_cmpeq_epi8(ending, each_byte(0b01));
        let is_second = _mm256_cmpeq_epi8(and(seconds, each_byte(!1)), each_byte(2));
        let is_odd = _mm256_slli_epi16::<7>(firsts);
        let is_unusual = _mm256_andnot_si256(and(is_long, is_second), is_odd);

        // Averaging with 0 halves a byte and rounds up, which the second byte's share takes back.
        let short_values = _mm256_avg_epu8(firsts, each_byte(0));
        let shares = twice([0, 0, 0x7f, 0xbf, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
        let long_values = _mm256_add_epi8(
            _mm256_avg_epu8(short_values, each_byte(0)),
            _mm256_shuffle_epi8(shares, seconds),
        );
        let long = top_bits(is_long);
        let starts = !((long << 1) + carried);
        Self {
            values: _mm256_blendv_epi8(short_values, long_values, is_long),
            starts,
            long,
            unusual: top_bits(is_unusual) & starts,
        }
    }

    /// Stores the values, and says how many.
    ///
    /// # Safety
    /// `WIDTH` bytes can be written at `to`.
    #[inline(always)]
    unsafe fn store(&self, to: *mut u8) -> usize {
        let halves = halves(self.values);
        for (index, starts) in self.starts.to_le_bytes().into_iter().enumerate() {
            let shuffle =
                _mm_loadu_si128(KEEP_BYTES[index % 2][usize::from(starts)..].as_ptr().cast());
            // SAFETY: each quarter stores 8 bytes, and no later than where it was.
            let to = to.add(ones_below(self.starts, 8 * index));
            _mm_storel_epi64(to.cast(), _mm_shuffle_epi8(halves[index / 2], shuffle));
        }
        ones_below(self.starts, WIDTH)
    }
}

/// The set bits among the lowest `count`.
#[inline(always)]
fn ones_below(mask: u32, count: usize) -> usize {
    (u64::from(mask) & !(u64::MAX << count)).count_ones() as usize
}

#[inline(always)]
unsafe fn halves(bytes: __m256i) -> [__m128i; 2] {
    [
        _mm256_castsi256_si128(bytes),
        _mm256_extracti128_si256::<1>(bytes),
    ]
}
