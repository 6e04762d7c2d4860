//! Runs of varints.

use alloc::vec::Vec;

use super::codec::Codec;
use crate::error::Result;
use crate::wire::input::Input;
use crate::wire::number::Number;
use crate::wire::output::Output;

/// The bytes that the longest `N` takes.
#[inline]
fn longest<C: Codec, N: Number>() -> usize {
    let top_bit = N::from_bits64(1 << (8 * size_of::<N>() - 1));
    let extremes = [top_bit, N::from_bits64(u64::MAX)];
    let [a, b] = extremes.map(|number| C::to_block(C::from_number(number)).1);
    a.max(b)
}

pub(super) fn encode<C: Codec, N: Number>(numbers: &[N], out: &mut Vec<u8>) {
    out.reserve(numbers.len());
    for &number in numbers {
        let (block, len) = C::to_block(C::from_number(number));
        out.put_prefix(block, len);
    }
}

pub(super) fn decode_while_valid<C: Codec, N: Number>(
    bytes: &[u8],
    count: usize,
    out: &mut Vec<N>,
) -> usize {
    out.reserve(count.min(bytes.len()));
    let mut used = 0;
    for _ in 0..count {
        let value = C::peek(&bytes[used..]).filter(|&(_, len)| len <= longest::<C, N>());
        let Some((Some(number), len)) = value.map(|(value, len)| (C::to_number(value), len)) else {
            break;
        };
        out.push(number);
        used += len;
    }
    used
}

pub(super) fn read_onto<'de, C: Codec, N: Number>(
    input: &mut impl Input<'de>,
    count: usize,
    out: &mut Vec<N>,
) -> Result<()> {
    let first = out.len();
    loop {
        if !input.in_hand().is_empty() {
            let used = C::decode_while_valid(input.in_hand(), count - (out.len() - first), out);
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
