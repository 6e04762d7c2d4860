//! Decoding four values at a time, once their starts are known.

use core::arch::x86_64::*;
use core::mem::MaybeUninit;

use super::starts::{self, BATCH};
use super::{
    LANES, Progress, WIDTH, and, bits_left, each_byte, each_lane, load, or, swap_low_bytes,
    top_bits, twice,
};
use crate::wire::number::Number;
use crate::wire::varint::codec::{Codec, Layout};
use crate::wire::varint::run::longest;

/// The bytes that are loaded from the start of each value.
const LOAD: usize = 16;

/// Decodes values from the front of `bytes` into the front of `room`.
#[target_feature(enable = "avx2,popcnt")]
pub(super) unsafe fn decode<C: Codec, N: Number>(
    bytes: &[u8],
    room: &mut [MaybeUninit<N>],
) -> Progress {
    let mut done = Progress::default();
    loop {
        let (bytes, room) = (&bytes[done.bytes..], &mut room[done.values..]);
        let step = match (bytes.first_chunk(), room.first_chunk_mut()) {
            (Some(block), Some(room)) if are_single_bytes::<C>(block) => widen::<C, N>(block, room),
            _ => decode_batch::<C, N>(bytes, room),
        };
        if step.values == 0 {
            return done;
        }
        done.values += step.values;
        done.bytes += step.bytes;
    }
}

#[inline(always)]
unsafe fn are_single_bytes<C: Codec>(block: &[u8; WIDTH]) -> bool {
    let longer = match C::layout() {
        Layout::Leb128 | Layout::Pvl => load(block),
        _ => _mm256_cmpgt_epi8(starts::lengths::<C>(load(block)), each_byte(1)),
    };
    top_bits(longer) == 0
}

/// The compiler vectorizes this loop. Every type holds every value of one byte.
#[inline(always)]
fn widen<C: Codec, N: Number>(block: &[u8; WIDTH], room: &mut [MaybeUninit<N>; WIDTH]) -> Progress {
    for (number, &byte) in room.iter_mut().zip(block) {
        let value = u64::from(byte >> u8::from(C::layout() == Layout::Prefix));
        number.write(C::to_number(value).unwrap_or_default());
    }
    Progress {
        values: WIDTH,
        bytes: WIDTH,
    }
}

#[inline(always)]
unsafe fn decode_batch<C: Codec, N: Number>(bytes: &[u8], room: &mut [MaybeUninit<N>]) -> Progress {
    if room.len() < LANES {
        return Progress::default();
    }
    let batch = &bytes[..bytes.len().saturating_sub(LOAD).min(BATCH)];
    let mut buffer = MaybeUninit::uninit();
    let starts = starts::find::<C>(batch, room.len(), &mut buffer);
    let whole = starts.len().saturating_sub(1).min(room.len());

    let mut values = 0;
    while values + LANES <= whole {
        // SAFETY: `whole` bounds these five starts and the four numbers. No start is past the
        // batch, after which `bytes` has `LOAD` more.
        let group = starts.as_ptr().add(values);
        let at = |lane: usize| bytes.as_ptr().add(usize::from(*group.add(lane))).cast();
        let (even, odd) = (
            _mm256_loadu2_m128i(at(2), at(0)),
            _mm256_loadu2_m128i(at(3), at(1)),
        );
        let lens = _mm256_sub_epi64(widen_four(group.add(1)), widen_four(group));
        let (word, next) = (
            _mm256_unpacklo_epi64(even, odd),
            _mm256_unpackhi_epi64(even, odd),
        );
        let Some(lanes) = parse::<C, N>(word, next, lens) else {
            break;
        };
        store::<N>(lanes, room.as_mut_ptr().add(values).cast());
        values += LANES;
    }
    let bytes = starts.get(values).map_or(0, |&start| start.into());
    Progress { values, bytes }
}

/// # Safety
/// Four bytes can be read at `bytes`.
#[inline(always)]
unsafe fn widen_four(bytes: *const u8) -> __m256i {
    _mm256_cvtepu8_epi64(_mm_cvtsi32_si128(bytes.cast::<i32>().read_unaligned()))
}

/// The values that start with `word` and `next` and take `lens` bytes, if all are plain `N`s.
#[inline(always)]
unsafe fn parse<C: Codec, N: Number>(
    word: __m256i,
    next: __m256i,
    lens: __m256i,
) -> Option<__m256i> {
    let is_wide = size_of::<N>() == 8;
    let bits = _mm256_slli_epi64::<3>(lens);
    let mut excess = _mm256_cmpgt_epi64(lens, each_lane(longest::<C, N>() as u64));
    let mut after_first = _mm256_srli_epi64::<8>(word);
    if is_wide {
        after_first = or(after_first, _mm256_slli_epi64::<56>(next));
    }

    let values = match C::layout() {
        Layout::Leb128 | Layout::Pvl if is_wide => {
            let next = and(
                next,
                _mm256_srlv_epi64(each_lane(u64::MAX), bits_left(128, bits)),
            );
            excess = or(excess, _mm256_srli_epi64::<9>(next));
            let top = join_pairs(next);
            or(gather(low_bits(word, bits)), _mm256_slli_epi64::<56>(top))
        }
        Layout::Leb128 | Layout::Pvl => gather(low_bits(word, bits)),
        Layout::Prefix => {
            let short = _mm256_srlv_epi64(low_bits(word, bits), lens);
            match is_wide {
                true => {
                    _mm256_blendv_epi8(short, after_first, _mm256_cmpeq_epi64(lens, each_lane(9)))
                }
                false => short,
            }
        }
        _ => {
            let payload_bits = _mm256_sub_epi64(bits, each_lane(8));
            let payload = match C::layout() {
                Layout::BigMarker => swap_low_bytes(after_first, payload_bits),
                _ => low_bits(after_first, payload_bits),
            };
            let is_single = _mm256_cmpeq_epi64(lens, each_lane(1));
            or(payload, and(and(word, each_lane(0xff)), is_single))
        }
    };

    let type_bits = each_lane(8 * size_of::<N>() as u64);
    excess = or(excess, _mm256_srlv_epi64(values, type_bits));
    (_mm256_testz_si256(excess, excess) != 0).then_some(values)
}

#[inline(always)]
unsafe fn low_bits(lanes: __m256i, bits: __m256i) -> __m256i {
    _mm256_andnot_si256(_mm256_sllv_epi64(each_lane(u64::MAX), bits), lanes)
}

/// Joins the low seven bits of each two bytes.
#[inline(always)]
unsafe fn join_pairs(bytes: __m256i) -> __m256i {
    let weights = _mm256_set1_epi16(i16::from_le_bytes([1, 1 << 7]));
    _mm256_maddubs_epi16(weights, and(bytes, each_byte(0x7f)))
}

/// Joins the low seven bits of each lane's bytes.
#[inline(always)]
unsafe fn gather(bytes: __m256i) -> __m256i {
    let halves = _mm256_madd_epi16(join_pairs(bytes), _mm256_set1_epi32(1 << 30 | 1));
    let high = _mm256_slli_epi64::<28>(_mm256_srli_epi64::<32>(halves));
    or(and(halves, each_lane(0x0fff_ffff)), high)
}

/// Stores the numbers that `values` stand for.
///
/// # Safety
/// Four `N`s can be written at `to`.
#[inline(always)]
unsafe fn store<N: Number>(mut values: __m256i, to: *mut u8) {
    if N::KIND.is_signed() {
        let signs = _mm256_sub_epi64(each_lane(0), and(values, each_lane(1)));
        values = _mm256_xor_si256(_mm256_srli_epi64::<1>(values), signs);
    }
    if size_of::<N>() < 8 {
        values = _mm256_permutevar8x32_epi32(values, _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0));
    }
    values = match size_of::<N>() {
        1 => _mm256_shuffle_epi8(
            values,
            twice([0, 4, 8, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]),
        ),
        2 => _mm256_shuffle_epi8(
            values,
            twice([0, 1, 4, 5, 8, 9, 12, 13, 0, 0, 0, 0, 0, 0, 0, 0]),
        ),
        _ => values,
    };
    to.copy_from_nonoverlapping((&raw const values).cast(), LANES * size_of::<N>());
}
