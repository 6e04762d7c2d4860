//! Encoding four values at a time.

use alloc::vec::Vec;
use core::arch::x86_64::*;
use core::mem::transmute;

use super::{LANES, WIDTH, and, each_byte, each_lane, or, prefixes, swap_low_bytes};
use crate::wire::number::Number;
use crate::wire::varint::codec::{Block, Codec, Layout};

/// The bytes that the stores for one value may touch.
const REACH: usize = size_of::<Block>();

/// Appends some of `numbers` within the capacity of `out`, and says how many.
#[target_feature(enable = "avx2,popcnt")]
pub(super) unsafe fn encode<C: Codec, N: Number>(numbers: &[N], out: &mut Vec<u8>) -> usize {
    let (base, capacity, mut len) = (out.as_mut_ptr(), out.capacity(), out.len());
    let mut rest = numbers;
    // One value too large for the short way is a sign of more.
    let mut tries_short_way = C::layout() == Layout::Prefix;
    loop {
        // SAFETY: each value stores at most `REACH` bytes and advances by no more, and `fitting`
        // leaves that much for each. `len` takes in only bytes that were stored.
        let fitting = &rest[..rest.len().min((capacity - len) / REACH)];
        if let Some(bytes) = fitting.first_chunk().and_then(single_bytes::<C, N>) {
            base.add(len).cast::<[u8; WIDTH]>().write(bytes);
            len += WIDTH;
            rest = &rest[WIDTH..];
            continue;
        }
        let batch;
        (batch, rest) = rest.split_at(fitting.len().min(prefixes::BATCH) / LANES * LANES);
        if batch.is_empty() {
            out.set_len(len);
            return numbers.len() - rest.len();
        }
        if tries_short_way {
            if let Some(written) = prefixes::encode(batch, base.add(len)) {
                len += written;
                continue;
            }
            tries_short_way = false;
        }
        for group in batch.chunks_exact(LANES) {
            let (word, next, lens) = blocks::<C, N>(load_values(group.as_ptr()));
            let lens = transmute::<__m256i, [u64; LANES]>(lens);
            let (even, odd) = (
                _mm256_unpacklo_epi64(word, next),
                _mm256_unpackhi_epi64(word, next),
            );
            let [even, odd] = transmute::<[__m256i; 2], [[Block; 2]; 2]>([even, odd]);
            for (block, block_len) in [even[0], odd[0], even[1], odd[1]].into_iter().zip(lens) {
                debug_assert!(block_len <= REACH as u64);
                base.add(len).cast::<Block>().write(block);
                len += block_len as usize;
            }
        }
    }
}

/// The encodings, if all are of one byte. The compiler vectorizes these loops.
#[inline(always)]
fn single_bytes<C: Codec, N: Number>(numbers: &[N; WIDTH]) -> Option<[u8; WIDTH]> {
    let all_bits = numbers
        .iter()
        .fold(0, |bits, &number| bits | C::from_number(number));
    if all_bits >= 0x80 {
        return None;
    }
    let mut bytes = [0; WIDTH];
    for (byte, &number) in bytes.iter_mut().zip(numbers) {
        *byte = (C::from_number(number) as u8) << u8::from(C::layout() == Layout::Prefix);
    }
    Some(bytes)
}

/// The unsigned values that stand for four numbers.
///
/// # Safety
/// Four `N`s can be read at `numbers`.
#[inline(always)]
pub(super) unsafe fn load_values<N: Number>(numbers: *const N) -> __m256i {
    let mut lanes = [0; LANES];
    for (index, lane) in lanes.iter_mut().enumerate() {
        *lane = numbers.add(index).read().to_bits64();
    }
    let lanes = transmute::<[u64; LANES], __m256i>(lanes);
    match N::KIND.is_signed() {
        true => _mm256_xor_si256(
            _mm256_add_epi64(lanes, lanes),
            _mm256_cmpgt_epi64(each_lane(0), lanes),
        ),
        false => lanes,
    }
}

/// The first eight bytes of each encoding, the bytes after them, and its length.
#[inline(always)]
unsafe fn blocks<C: Codec, N: Number>(values: __m256i) -> (__m256i, __m256i, __m256i) {
    if matches!(C::layout(), Layout::LittleMarker | Layout::BigMarker) {
        return marker_blocks::<C, N>(values);
    }
    let top = match size_of::<N>() {
        8 => _mm256_srli_epi64::<56>(values),
        _ => each_lane(0),
    };
    let septets = spread(values);
    // A 1 in each byte that a later septet follows.
    let mut later = or(
        _mm256_srli_epi64::<8>(septets),
        _mm256_slli_epi64::<56>(top),
    );
    later = or(later, _mm256_srli_epi64::<8>(later));
    later = or(later, _mm256_srli_epi64::<16>(later));
    if size_of::<N>() == 8 {
        later = or(later, _mm256_srli_epi64::<32>(later));
    }
    let continued = _mm256_min_epu8(later, each_byte(1));
    let further = _mm256_sad_epu8(continued, each_lane(0));
    let lens = _mm256_add_epi64(further, each_lane(1));

    let word = match C::layout() {
        Layout::Prefix => {
            let ones = _mm256_sub_epi64(_mm256_sllv_epi64(each_lane(1), further), each_lane(1));
            or(
                _mm256_sllv_epi64(values, _mm256_min_epu8(lens, each_lane(8))),
                ones,
            )
        }
        _ => or(septets, _mm256_slli_epi64::<7>(continued)),
    };
    match C::layout() {
        // Bit 63 is the tenth byte, and also where the ninth has its continuation bit.
        Layout::Leb128 => {
            let lens = _mm256_add_epi64(lens, _mm256_srli_epi64::<7>(top));
            (word, or(top, each_lane(0x100)), lens)
        }
        _ => (word, top, lens),
    }
}

/// Moves each seven of a lane's low 56 bits into a byte of their own.
#[inline(always)]
unsafe fn spread(values: __m256i) -> __m256i {
    let halves = _mm256_blend_epi32::<0b1010_1010>(values, _mm256_slli_epi64::<4>(values));
    let quarters = _mm256_blend_epi16::<0b1010_1010>(halves, _mm256_slli_epi32::<2>(halves));
    let quarters = and(quarters, _mm256_set1_epi16(0x3fff));
    _mm256_add_epi16(quarters, and(quarters, _mm256_set1_epi16(0x3f80)))
}

#[inline(always)]
unsafe fn marker_blocks<C: Codec, N: Number>(values: __m256i) -> (__m256i, __m256i, __m256i) {
    // Each is -1 where true.
    let over_32_bits = match size_of::<N>() {
        8 => _mm256_cmpgt_epi64(_mm256_srli_epi64::<32>(values), each_lane(0)),
        _ => each_lane(0),
    };
    let over_16_bits = or(over_32_bits, _mm256_cmpgt_epi64(values, each_lane(0xffff)));
    let is_marked = or(over_32_bits, _mm256_cmpgt_epi64(values, each_lane(250)));

    let doublings = _mm256_sub_epi64(_mm256_sub_epi64(each_lane(0), over_16_bits), over_32_bits);
    let widths = _mm256_sllv_epi64(and(is_marked, each_lane(2)), doublings);
    let payload = match C::layout() {
        Layout::BigMarker => swap_low_bytes(values, _mm256_slli_epi64::<3>(widths)),
        _ => values,
    };
    let marked = or(
        _mm256_slli_epi64::<8>(payload),
        _mm256_add_epi64(doublings, each_lane(251)),
    );
    (
        _mm256_blendv_epi8(values, marked, is_marked),
        _mm256_srli_epi64::<56>(payload),
        _mm256_add_epi64(widths, each_lane(1)),
    )
}
