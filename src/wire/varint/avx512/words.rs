//! Runs of any integer, eight at a time, while none takes more than a word.

use alloc::vec::Vec;
use core::arch::x86_64::*;

use super::{Appender, WIDTH, append_kept, each_byte, first_bits, load, store, with_features};
use crate::wire::number::{Number, as_bytes};
use crate::wire::varint::Prefix;
use crate::wire::varint::run::longest;

const LANES: usize = 8;

/// The most bytes that are searched for values at once.
const BATCH: usize = 16 * WIDTH;

const EACH_BYTE: u64 = u64::from_ne_bytes([1; 8]);

/// A table whose entry at `$index` is `$entry`.
macro_rules! table {
    ($len:expr, |$index:ident| $entry:expr) => {
        &const {
            let (mut table, mut $index) = ([0u8; $len], 0usize);
            while $index < $len {
                table[$index] = $entry as u8;
                $index += 1;
            }
            table
        }
    };
}

with_features! {
    pub(super) fn encode<N: Number>(numbers: &[N], out: &mut Vec<u8>) -> usize {
        let (mut out, mut rest) = (Appender::new(out, usize::MAX), numbers);
        while size_of_val(rest) >= WIDTH && encode_group(rest, u64::MAX, &mut out) {
            rest = &rest[LANES..];
        }
        while let count @ 1.. = rest.len().min(LANES) {
            if !encode_group(rest, first_bits(8 * count), &mut out) {
                break;
            }
            rest = &rest[count..];
        }
        numbers.len() - rest.len()
    }

    /// `wanted` has eight bits for each number to take.
    fn encode_group<N: Number>(numbers: &[N], wanted: u64, out: &mut Appender<'_, u8>) -> bool {
        let (values, one) = (to_values::<N>(load(as_bytes(numbers))), _mm512_set1_epi64(1));
        if size_of::<N>() == 8 && _mm512_test_epi64_mask(values, _mm512_set1_epi64(-1 << 56)) != 0 {
            return false;
        }
        let marked = _mm512_or_si512(_mm512_add_epi64(values, values), one);
        let zeros = _mm512_lzcnt_epi64(marked);
        let further_by_zeros = load(table!(WIDTH, |zeros| 62usize.saturating_sub(zeros) / 7));
        let further = _mm512_maskz_permutexvar_epi8(EACH_BYTE, zeros, further_by_zeros);
        let words = _mm512_sub_epi64(_mm512_sllv_epi64(marked, further), one);
        let zeros = _mm512_shuffle_epi8(zeros, load(table!(WIDTH, |at| at / 8 * 8)));
        let most_zeros = load(table!(WIDTH, |at| if at % 8 == 0 { 63 } else { 62 - at % 8 * 7 }));
        append_kept(words, _mm512_mask_cmple_epu8_mask(wanted, zeros, most_zeros), out)
    }

    /// Finds the lengths of a batch of values first, so that no branch waits for that search.
    pub(super) fn decode<N: Number>(bytes: &[u8], count: usize, out: &mut Vec<N>) -> usize {
        let (mut out, mut rest) = (Appender::new(out, count), bytes);
        let mut lens = [0; BATCH + WIDTH];
        loop {
            let found = find_lengths(&rest[..rest.len().min(BATCH)], out.room(), &mut lens);
            let (groups, _) = lens[..found.min(out.room())].as_chunks::<LANES>();
            for &group in groups {
                if !decode_group(u64::from_le_bytes(group), LANES, &mut rest, &mut out) {
                    return bytes.len() - rest.len();
                }
            }
            let (done, left) = (groups.len() * LANES, out.room());
            if done + left <= found || done == 0 {
                let count = left.min(found - done);
                let last = lens[done..].first_chunk().map_or(0, |&group| u64::from_le_bytes(group));
                decode_group(last & first_bits(8 * count), count, &mut rest, &mut out);
                return bytes.len() - rest.len();
            }
        }
    }

    /// Takes `count` values, whose lengths are the bytes of `lens`, if all are plain `N`s.
    fn decode_group<N: Number>(lens: u64, count: usize, bytes: &mut &[u8], out: &mut Appender<'_, N>) -> bool {
        let longest = longest::<Prefix, N>().min(8) as u64;
        let is_too_long = (lens + EACH_BYTE * (0x7f - longest)) & EACH_BYTE << 7 != 0;
        let total = lens.wrapping_mul(EACH_BYTE) >> 56;
        let Some(rest) = bytes.get(total as usize..).filter(|_| !is_too_long) else {
            return false;
        };
        let lens = _mm512_shuffle_epi8(_mm512_set1_epi64(lens as i64), load(table!(WIDTH, |at| at / 8)));
        let own = _mm512_cmplt_epu8_mask(load(table!(WIDTH, |at| at % 8)), lens);
        let words = _mm512_maskz_expand_epi8(own, load(bytes));
        let values = _mm512_srlv_epi64(words, _mm512_srli_epi64::<56>(lens));
        let too_large = _mm512_set1_epi64(-2 << (8 * size_of::<N>() - 1));
        let is_taken = _mm512_test_epi64_mask(values, too_large) == 0 && out.append(to_numbers::<N>(values), count);
        if is_taken {
            *bytes = rest;
        }
        is_taken
    }

    /// Lists the lengths of the values that start in `batch`, or of enough of them, and says how many.
    /// Only where the first value of a block starts depends on the block before.
    fn find_lengths(batch: &[u8], wanted: usize, list: &mut [u8; BATCH + WIDTH]) -> usize {
        let (mut found, mut entry) = (0, each_byte(0));
        for block in batch.chunks(WIDTH) {
            let Some(to) = list[found..].first_chunk_mut().filter(|_| found < wanted) else {
                break;
            };
            let lens = lengths(load(block));
            let (starts, exit) = follow(lens, entry);
            store(_mm512_permutexvar_epi8(starts, lens), to);
            found += _mm512_cmplt_epu8_mask(starts, each_byte(block.len() as u8)).count_ones() as usize;
            entry = _mm512_sub_epi8(exit, each_byte(WIDTH as u8));
        }
        found
    }

    /// The length that a value would have if it started at each byte.
    fn lengths(block: __m512i) -> __m512i {
        let by_low_bits = table!(2 * WIDTH, |bits| bits.trailing_ones() + 1);
        let lens = _mm512_permutex2var_epi8(load(by_low_bits), block, load(&by_low_bits[WIDTH..]));
        _mm512_mask_mov_epi8(lens, _mm512_cmpeq_epi8_mask(block, each_byte(0xff)), each_byte(9))
    }

    /// Follows the chain of lengths from `entry`. Gives each value's start in turn, and the first
    /// one past the block.
    ///
    /// A table of where one value leads is squared into tables for 2, 4 and so on, and byte `k` takes
    /// the jumps that add up to `k`. A position past the block leads to itself.
    fn follow(lens: __m512i, entry: __m512i) -> (__m512i, __m512i) {
        const INDEXES_WITH_BIT: [u64; 6] = [
            0xaaaa_aaaa_aaaa_aaaa,
            0xcccc_cccc_cccc_cccc,
            0xf0f0_f0f0_f0f0_f0f0,
            0xff00_ff00_ff00_ff00,
            0xffff_0000_ffff_0000,
            0xffff_ffff_0000_0000,
        ];
        let positions = table!(2 * WIDTH, |at| at);
        let (past, mut jumps) = (load(&positions[WIDTH..]), _mm512_add_epi8(lens, load(positions)));
        let mut starts = entry;
        for chosen in INDEXES_WITH_BIT {
            starts = _mm512_mask2_permutex2var_epi8(jumps, starts, chosen, past);
            jumps = _mm512_permutex2var_epi8(jumps, jumps, past);
        }
        (starts, _mm512_permutexvar_epi8(entry, jumps))
    }

    /// The unsigned values that stand for the first eight `N`s.
    fn to_values<N: Number>(numbers: __m512i) -> __m512i {
        let (half, quarter) = (_mm512_castsi512_si256(numbers), _mm512_castsi512_si128(numbers));
        let wide = match (size_of::<N>(), N::KIND.is_signed()) {
            (1, false) => _mm512_cvtepu8_epi64(quarter),
            (1, true) => _mm512_cvtepi8_epi64(quarter),
            (2, false) => _mm512_cvtepu16_epi64(quarter),
            (2, true) => _mm512_cvtepi16_epi64(quarter),
            (4, false) => _mm512_cvtepu32_epi64(half),
            (4, true) => _mm512_cvtepi32_epi64(half),
            _ => numbers,
        };
        match N::KIND.is_signed() {
            true => _mm512_xor_si512(_mm512_add_epi64(wide, wide), _mm512_srai_epi64::<63>(wide)),
            false => wide,
        }
    }

    /// Undoes [`to_values`].
    fn to_numbers<N: Number>(mut values: __m512i) -> __m512i {
        if N::KIND.is_signed() {
            let signs = _mm512_srai_epi64::<63>(_mm512_slli_epi64::<63>(values));
            values = _mm512_xor_si512(_mm512_srli_epi64::<1>(values), signs);
        }
        match size_of::<N>() {
            1 => _mm512_zextsi128_si512(_mm512_cvtepi64_epi8(values)),
            2 => _mm512_zextsi128_si512(_mm512_cvtepi64_epi16(values)),
            4 => _mm512_zextsi256_si512(_mm512_cvtepi64_epi32(values)),
            _ => values,
        }
    }
}
