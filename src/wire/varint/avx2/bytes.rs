//! Runs of `u8` as MySQL's varints, where each takes one byte or two. Every blob is such a run.

use alloc::vec::Vec;
use core::arch::x86_64::*;
use core::mem::MaybeUninit;

use super::{Progress, SET_BITS, WIDTH, and, each_byte, load, or, top_bits};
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

/// Appends some of `values` within the capacity of `out`, and says how many.
#[target_feature(enable = "avx2,popcnt")]
pub(super) unsafe fn encode(values: &[u8], out: &mut Vec<u8>) -> usize {
    let (base, capacity, mut len) = (out.as_mut_ptr(), out.capacity(), out.len());
    let mut rest = values;
    while let Some((group, after)) = rest.split_first_chunk::<16>() {
        if capacity - len < WIDTH {
            break;
        }
        let group = _mm_loadu_si128(group.as_ptr().cast());
        let words = _mm256_cvtepu8_epi16(group);
        let short = _mm256_add_epi16(words, words);
        let is_long = _mm256_cmpgt_epi16(words, _mm256_set1_epi16(0x7f));
        let pairs = _mm256_add_epi16(short, and(is_long, or(short, _mm256_set1_epi16(1))));
        let halves = [
            _mm256_castsi256_si128(pairs),
            _mm256_extracti128_si256::<1>(pairs),
        ];
        for (pairs, long) in halves
            .into_iter()
            .zip(_mm_movemask_epi8(group).to_le_bytes())
        {
            let shuffle = _mm_loadu_si128(KEEP_SECOND_BYTES[usize::from(long)].as_ptr().cast());
            // SAFETY: `WIDTH` bytes were spare, and each half stores 16 and advances by no more.
            _mm_storeu_si128(base.add(len).cast(), _mm_shuffle_epi8(pairs, shuffle));
            len += 8 + long.count_ones() as usize;
        }
        rest = after;
    }
    out.set_len(len);
    values.len() - rest.len()
}

/// Decodes values from the front of `bytes` into the front of `room`.
///
/// # Safety
/// `N` has one byte.
#[target_feature(enable = "avx2,popcnt")]
pub(super) unsafe fn decode<N: Number>(bytes: &[u8], room: &mut [MaybeUninit<N>]) -> Progress {
    let mut done = Progress::default();
    // Whether the block's first byte belongs to the value before it.
    let mut carried = 0;
    while done.bytes + WIDTH < bytes.len() && done.values + WIDTH <= room.len() {
        // SAFETY: the block and one more byte are in `bytes`.
        let block = bytes.as_ptr().add(done.bytes);
        let (firsts, seconds) = (load(&*block.cast()), load(&*block.add(1).cast()));
        let is_odd = _mm256_slli_epi16::<7>(firsts);
        let odd = top_bits(is_odd);
        let second_bytes = second_bytes(odd & !carried);
        let starts = !(second_bytes as u32 | carried);

        let excess = or(and(firsts, each_byte(0b10)), and(seconds, each_byte(0xfc)));
        if starts & odd & !top_bits(_mm256_cmpeq_epi8(excess, each_byte(0))) != 0 {
            break;
        }
        let short = and(_mm256_srli_epi16::<1>(firsts), each_byte(0x7f));
        let long = or(
            and(_mm256_srli_epi16::<2>(firsts), each_byte(0x3f)),
            and(_mm256_slli_epi16::<6>(seconds), each_byte(0xc0)),
        );
        let values = _mm256_blendv_epi8(short, long, is_odd);
        let (low, high) = (
            _mm256_castsi256_si128(values),
            _mm256_extracti128_si256::<1>(values),
        );
        let quarters = [
            low,
            _mm_srli_si128::<8>(low),
            high,
            _mm_srli_si128::<8>(high),
        ];
        for (values, starts) in quarters.into_iter().zip(starts.to_le_bytes()) {
            let shuffle = _mm_cvtsi64_si128(SET_BITS[usize::from(starts)] as i64);
            // SAFETY: `WIDTH` bytes were free, and each quarter stores 8 and advances by no more.
            let to = room.as_mut_ptr().add(done.values);
            _mm_storel_epi64(to.cast(), _mm_shuffle_epi8(values, shuffle));
            done.values += starts.count_ones() as usize;
        }
        done.bytes += WIDTH;
        carried = (second_bytes >> WIDTH) as u32;
    }
    done.bytes += carried as usize;
    done
}

/// The positions of second bytes, given those of the odd bytes.
///
/// A value starts after every even byte, so in a run of odd bytes first and second bytes take
/// turns. Adding 1 at a run's start carries through it, which marks it and the byte after it.
#[inline(always)]
fn second_bytes(odd: u32) -> u64 {
    const EVEN_POSITIONS: u64 = 0x5555_5555_5555_5555;
    let odd = u64::from(odd);
    let run_starts = odd & !(odd << 1);
    let in_runs_from = |positions: u64| (odd ^ (odd + (run_starts & positions))) & !positions;
    in_runs_from(EVEN_POSITIONS) | in_runs_from(!EVEN_POSITIONS)
}
