//! Runs of varints: the portable loops, and their turns with the vector path.

use alloc::vec::Vec;

#[cfg(target_arch = "x86_64")]
use super::avx2::Avx2;
use super::codec::{Codec, WINDOW, append, split};
use crate::error::Result;
use crate::wire::input::Input;
use crate::wire::number::Number;

/// The values that the portable loop takes on each time that the vector path stops.
#[cfg(target_arch = "x86_64")]
const PORTABLE_TURN: usize = 64;

/// The bytes that the longest `N` takes.
#[inline]
pub(super) fn longest<C: Codec, N: Number>() -> usize {
    let top_bit = N::from_bits64(1 << (8 * size_of::<N>() - 1));
    let len = |number| C::to_block(C::from_number(number)).1;
    len(top_bit).max(len(N::from_bits64(u64::MAX)))
}

pub(super) fn encode<C: Codec, N: Number>(numbers: &[N], out: &mut Vec<u8>) {
    out.reserve(numbers.len());
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = Avx2::for_run::<C>(numbers.len()) {
        let mut rest = numbers;
        while !rest.is_empty() {
            // It stops where `out` is nearly full, and the portable loop grows it if it has to.
            rest = &rest[avx2.encode::<C, N>(rest, out)..];
            let turn;
            (turn, rest) = rest.split_at(rest.len().min(PORTABLE_TURN));
            encode_portably::<C, N>(turn, out);
        }
        return;
    }
    encode_portably::<C, N>(numbers, out);
}

pub(super) fn encode_portably<C: Codec, N: Number>(numbers: &[N], out: &mut Vec<u8>) {
    for &number in numbers {
        append::<C>(C::from_number(number), out);
    }
}

pub(super) fn decode_while_valid<C: Codec, N: Number>(
    bytes: &[u8],
    count: usize,
    out: &mut Vec<N>,
) -> usize {
    let count = count.min(bytes.len());
    out.reserve(count);
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = Avx2::for_run::<C>(count) {
        let (end, mut used) = (out.len() + count, 0);
        loop {
            used += avx2.decode::<C, N>(&bytes[used..], end - out.len(), out);
            let turn_end = end.min(out.len() + PORTABLE_TURN);
            used += decode_portably::<C, N>(&bytes[used..], turn_end - out.len(), out);
            if out.len() < turn_end || turn_end == end {
                return used;
            }
        }
    }
    decode_portably::<C, N>(bytes, count, out)
}

pub(super) fn decode_portably<C: Codec, N: Number>(
    bytes: &[u8],
    count: usize,
    out: &mut Vec<N>,
) -> usize {
    let mut rest = bytes;
    for _ in 0..count {
        // Lengths in a run may be mixed, so this does without the branch for a single byte.
        let parsed = match rest.first_chunk::<WINDOW>().map(split) {
            Some((word, next)) => C::parse(word, next),
            None => C::peek(rest),
        };
        let Some((value, len)) = parsed.filter(|&(_, len)| len <= longest::<C, N>()) else {
            break;
        };
        let Some(number) = C::to_number(value) else {
            break;
        };
        out.push(number);
        rest = &rest[len..];
    }
    bytes.len() - rest.len()
}

/// Takes `count` values: those in hand through `decode`, and the ones that it stops at singly.
#[inline]
pub(super) fn read_onto<'de, C: Codec, N: Number>(
    input: &mut impl Input<'de>,
    count: usize,
    out: &mut Vec<N>,
    decode: impl Fn(&[u8], usize, &mut Vec<N>) -> usize,
) -> Result<()> {
    let first = out.len();
    loop {
        if !input.in_hand().is_empty() {
            let used = decode(input.in_hand(), count - (out.len() - first), out);
            input.advance(used);
        }
        let index = out.len() - first;
        if index == count {
            return Ok(());
        }
        // The value is padded, bad, or still in the stream.
        out.push(C::read_number(input).map_err(|error| error.in_element(index))?);
    }
}
