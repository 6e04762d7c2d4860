//! Runs of `u8`, where each takes one byte or two.

use alloc::vec::Vec;
use core::arch::x86_64::*;

use super::{Appender, WIDTH, append_kept, each_byte, first_bits, load, with_features};
use crate::wire::number::Number;

/// The values whose encodings are sure to fit in a vector.
const GROUP: usize = WIDTH / 2;

with_features! {
    pub(super) fn encode(values: &[u8], out: &mut Vec<u8>) -> usize {
        let (mut out, mut rest) = (Appender::new(out, usize::MAX), values);
        while rest.len() >= WIDTH && encode_group(load(rest), u64::MAX, &mut out) {
            rest = &rest[GROUP..];
        }
        while let count @ 1.. = rest.len().min(GROUP) {
            if !encode_group(load(rest), first_bits(2 * count), &mut out) {
                break;
            }
            rest = &rest[count..];
        }
        values.len() - rest.len()
    }

    /// `wanted` has two bits for each value to take.
    fn encode_group(values: __m512i, wanted: u64, out: &mut Appender<'_, u8>) -> bool {
        let (wide, one) = (_mm512_cvtepu8_epi16(_mm512_castsi512_si256(values)), _mm512_set1_epi16(1));
        let is_long = _mm512_cmpgt_epu16_mask(wide, _mm512_set1_epi16(0x7f));
        let short = _mm512_add_epi16(wide, wide);
        let marked = _mm512_or_si512(short, one);
        let pairs = _mm512_mask_add_epi16(short, is_long, short, marked);
        // Doubling carries into the second byte just if the value is long.
        append_kept(pairs, _mm512_mask_test_epi8_mask(wanted, marked, marked), out)
    }

    /// `N` has one byte.
    ///
    /// The first of two bytes ends in `01`, and the second is 2 or 3. No other byte ends so, unless a
    /// value is padded or too large, so the starts need no search.
    pub(super) fn decode<N: Number>(bytes: &[u8], count: usize, out: &mut Vec<N>) -> usize {
        let mut out = Appender::new(out, count);
        // 1 if the block's first byte belongs to the value before it.
        let (mut base, mut carried) = (0, 0);
        while let Some(block @ [_, after_first @ ..]) = bytes.get(base..) {
            let (firsts, seconds) = (load(block), load(after_first));
            let ending = _mm512_and_si512(firsts, each_byte(0b11));
            let is_long = _mm512_cmpeq_epi8_mask(ending, each_byte(0b01));
            let top = _mm512_and_si512(seconds, each_byte(!1));
            let is_pair = _mm512_mask_cmpeq_epi8_mask(is_long, top, each_byte(2));
            let is_odd = _mm512_test_epi8_mask(firsts, each_byte(1));

            // Averaging with 0 halves a byte and rounds up, which the second byte's share takes back.
            let short = _mm512_avg_epu8(firsts, each_byte(0));
            let shares = _mm512_set1_epi32(i32::from_le_bytes([0, 0, 0x7f, 0xbf]));
            let share = _mm512_shuffle_epi8(shares, seconds);
            let quarter = _mm512_avg_epu8(short, each_byte(0));
            let values = _mm512_mask_add_epi8(short, is_long, quarter, share);

            let starts = !(is_long << 1 | carried);
            let values = _mm512_mask_compress_epi8(values, starts, values);
            let stops = starts & is_odd & !is_pair | !first_bits(block.len().min(WIDTH));
            if stops == 0 && out.append(values, starts.count_ones() as usize) {
                (base, carried) = (base + WIDTH, is_long >> (WIDTH - 1));
                continue;
            }
            let usual = starts & first_bits(stops.trailing_zeros() as usize);
            let taken = (usual.count_ones() as usize).min(out.room());
            out.append(values, taken);
            let long = _mm512_movepi8_mask(values) & first_bits(taken);
            return base + carried as usize + taken + long.count_ones() as usize;
        }
        base + carried as usize
    }
}
