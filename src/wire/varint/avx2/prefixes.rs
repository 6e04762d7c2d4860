//! Encoding MySQL's varints where each fits in a word, as all but the largest numbers do.

use core::arch::x86_64::*;
use core::mem::MaybeUninit;

use super::encode::load_values;
use super::{LANES, each_lane, or};
use crate::wire::number::Number;

/// The most values that one call takes.
pub(super) const BATCH: usize = 128;

/// The bits of 2⁵² as an `f64`. A smaller integer fits in its mantissa, which is all zeros.
const TWO_TO_THE_52: u64 = (1023 + 52) << 52;

/// Stores the encodings at `to` and gives their length, unless a value has more than 52 bits.
///
/// All are worked out before any is stored, since a word leaves a vector fastest through memory.
///
/// # Safety
/// `numbers` are whole groups of `LANES`, up to `BATCH`, and a word for each can be written at `to`.
#[inline(always)]
pub(super) unsafe fn encode<N: Number>(numbers: &[N], to: *mut u8) -> Option<usize> {
    let mut words = [MaybeUninit::<__m256i>::uninit(); BATCH / LANES];
    let mut furthers = words;
    let mut all_bits = each_lane(0);
    for (index, group) in numbers.chunks_exact(LANES).enumerate() {
        let values = load_values(group.as_ptr());
        all_bits = or(all_bits, values);
        let further = further_bytes(values);
        let marked = or(_mm256_add_epi64(values, values), each_lane(1));
        words[index].write(_mm256_sub_epi64(
            _mm256_sllv_epi64(marked, further),
            each_lane(1),
        ));
        furthers[index].write(further);
    }
    if size_of::<N>() == 8 && _mm256_testz_si256(all_bits, each_lane(u64::MAX << 52)) == 0 {
        return None;
    }
    let mut len = 0;
    for index in 0..numbers.len() / LANES {
        for lane in 0..LANES {
            // SAFETY: the first loop wrote this group. A value below 2⁵² takes at most a word.
            let read = |lanes: &MaybeUninit<__m256i>| lanes.as_ptr().cast::<u64>().add(lane).read();
            to.add(len + lane)
                .cast::<u64>()
                .write_unaligned(read(&words[index]));
            len += read(&furthers[index]) as usize;
        }
        len += LANES;
    }
    Some(len)
}

/// The bytes that each value takes after its first. AVX2 counts no leading zeros, so this takes the
/// highest bit from the exponent of the value as a float.
#[inline(always)]
unsafe fn further_bytes(values: __m256i) -> __m256i {
    let exact = _mm256_sub_pd(
        _mm256_castsi256_pd(or(values, each_lane(TWO_TO_THE_52 | 1))),
        _mm256_castsi256_pd(each_lane(TWO_TO_THE_52)),
    );
    let exponent = _mm256_srli_epi64::<52>(_mm256_castpd_si256(exact));
    let highest_bit = _mm256_sub_epi16(exponent, each_lane(1023));
    _mm256_mulhi_epu16(highest_bit, each_lane((1u64 << 16).div_ceil(7)))
}
