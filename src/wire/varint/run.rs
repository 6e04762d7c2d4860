//! Runs of varints: the portable loops, and their turns with the vector path.

use alloc::vec::Vec;

#[cfg(avx2)]
use super::avx2::Avx2;
#[cfg(avx512)]
use super::avx512::Avx512;
use super::codec::{Codec, WINDOW, append, split};
use crate::error::Result;
use crate::wire::input::Input;
use crate::wire::number::Number;

/// The values that the portable loop takes on each time that the vector path stops.
#[cfg(avx2)]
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
    #[cfg(avx2)]
    if let Some(avx2) = Avx2::for_run::<C>(numbers.len()) {
        let mut rest = numbers;
        while !rest.is_empty() {
            #[cfg(avx512)]
            if let Some(avx512) = Avx512::for_run::<C>() {
                rest = &rest[avx512.encode(rest, out)..];
                if rest.is_empty() {
                    return;
                }
            }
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
    #[cfg(avx2)]
    if let Some(avx2) = Avx2::for_run::<C>(count) {
        let (end, mut used) = (out.len() + count, 0);
        loop {
            #[cfg(avx512)]
            if let Some(avx512) = Avx512::for_run::<C>() {
                used += avx512.decode(&bytes[used..], end - out.len(), out);
                if out.len() == end {
                    return used;
                }
            }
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

/// The integration tests reach only the widest path that this CPU has.
#[cfg(all(test, avx2))]
mod tests {
    use super::*;
    use crate::wire::number::as_bytes;
    use crate::wire::varint::Prefix;

    /// A path may stop early, but what it does is what the portable loops do.
    fn agrees<N: Number>(
        encode: impl Fn(&[N], &mut Vec<u8>) -> usize,
        decode: impl Fn(&[u8], usize, &mut Vec<N>) -> usize,
    ) {
        let mut rng = fastrand::Rng::with_seed(5);
        let (mut encoded, mut decoded, mut all) = (0, 0, 0);
        for round in 0..300 {
            let (count, least_shift) = (
                rng.usize(..if round % 10 == 0 { 1500 } else { 150 }),
                rng.u32(7..64),
            );
            let mut number = || match (rng.u64(..), rng.u32(least_shift..64)) {
                (bits, shift) if N::KIND.is_signed() => {
                    N::from_bits64((bits as i64 >> shift) as u64)
                }
                (bits, shift) => N::from_bits64(bits >> shift),
            };
            let numbers: Vec<N> = (0..count).map(|_| number()).collect();
            let mut bytes = Vec::new();
            encode_portably::<Prefix, N>(&numbers, &mut bytes);

            let mut fast =
                Vec::with_capacity([bytes.len() / 2, bytes.len(), 16 * count][round % 3]);
            let (capacity, done, mut slow) =
                (fast.capacity(), encode(&numbers, &mut fast), Vec::new());
            encode_portably::<Prefix, N>(&numbers[..done], &mut slow);
            assert_eq!((&fast, fast.capacity()), (&slow, capacity));

            match round % 4 {
                0 => bytes.truncate(rng.usize(..=bytes.len())),
                1 => bytes.insert(rng.usize(..=bytes.len()), rng.u8(..) | rng.u8(..)),
                2 => bytes.extend((0..100).map(|_| rng.u8(..))),
                _ => {}
            }
            let (mut fast, mut slow) =
                (Vec::with_capacity(count + round % 2 * 70), Vec::<N>::new());
            let used = decode(&bytes, count, &mut fast);
            assert!(fast.len() <= count);
            assert_eq!(
                decode_portably::<Prefix, N>(&bytes, fast.len(), &mut slow),
                used
            );
            assert_eq!(as_bytes(&fast), as_bytes(&slow));
            (encoded, decoded, all) = (encoded + done, decoded + fast.len(), all + count);
        }
        assert!(
            encoded.min(decoded) > all / 3,
            "{encoded} and {decoded} of {all}"
        );
    }

    #[test]
    fn each_vector_path_agrees_with_the_portable_loops_on_mysql_varints() {
        fn check<N: Number>() {
            if let Some(path) = Avx2::for_run::<Prefix>(usize::MAX) {
                agrees::<N>(
                    |numbers, out| path.encode::<Prefix, N>(numbers, out),
                    |bytes, count, out| path.decode::<Prefix, N>(bytes, count, out),
                );
            }
            #[cfg(avx512)]
            if let Some(path) = Avx512::for_run::<Prefix>() {
                agrees::<N>(
                    |numbers, out| path.encode(numbers, out),
                    |bytes, count, out| path.decode(bytes, count, out),
                );
            }
        }
        check::<u8>();
        check::<i8>();
        check::<u16>();
        check::<i16>();
        check::<u32>();
        check::<i32>();
        check::<u64>();
        check::<i64>();
    }
}
