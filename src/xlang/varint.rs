//! Single varints, for fields and lengths.
//!
//! One field tends to have one length from message to message. In reading, a branch for each byte
//! then lets the next field start early. The general forms remain for long values and runs.

use crate::error::Result;
use crate::wire::input::Input;
use crate::wire::number::Number;
use crate::wire::output::Output;
use crate::wire::varint::{Codec, Pvl, Varint, unzigzag};

/// For each place of a value's highest bit: the marks of the bytes that another follows, and the
/// length.
const SIZES: [(u32, u8); 32] = {
    let (mut table, mut bit) = ([(0, 0); 32], 0);
    while bit < 28 {
        table[bit] = (0x0080_8080 >> (24 - bit / 7 * 8), bit as u8 / 7 + 1);
        bit += 1;
    }
    table
};

/// Moves each seven of 28 bits into a byte of their own.
#[inline(always)]
fn spread(value: u32) -> u32 {
    // Adding a multiple of some bits moves them up.
    let halves = value + (value & 0x0fff_c000) * 3;
    halves + (halves & 0x3f80_3f80)
}

/// The bytes of a value below 2²⁸, and their count.
#[inline(always)]
fn to_half_word(value: u64) -> (u64, usize) {
    let (marks, len) = SIZES[(value as u32 | 1).ilog2() as usize];
    ((spread(value as u32) | marks).into(), usize::from(len % 8))
}

/// The bytes of a value that takes up to eight, and their count.
#[inline(always)]
pub fn to_word(value: u64) -> Option<([u8; 8], usize)> {
    let (word, len) = if value < 1 << 28 {
        to_half_word(value)
    } else {
        let (high, len) = match value >> 28 {
            high @ ..0x80 => (high, 1),
            high @ ..0x1000_0000 => to_half_word(high),
            _ => return None,
        };
        let low = spread(value as u32 & 0x0fff_ffff) | 0x8080_8080;
        (high << 32 | u64::from(low), 4 + len)
    };
    Some((word.to_le_bytes(), len))
}

#[inline(never)]
pub fn put(value: u64, out: &mut Vec<u8>) {
    match to_word(value) {
        Some((word, len)) => out.put_prefix(word, len),
        None => put_long(value, out),
    }
}

#[inline(never)]
fn put_long(value: u64, out: &mut Vec<u8>) {
    Pvl::encode(value, out);
}

/// As [`put`], for values that mostly take one byte.
#[inline(always)]
pub fn put_small(value: u64, out: &mut Vec<u8>) {
    match Pvl::to_single_byte(value) {
        Some(byte) => out.put_prefix([byte], 1),
        None => put(value, out),
    }
}

/// Takes a value that must fit in `N`.
#[inline(always)]
pub fn take<'de, N: Number>(input: &mut impl Input<'de>) -> Result<N> {
    take_bits::<N>(input).map(N::from_bits64)
}

/// As [`take`], for unsigned values that mostly take one byte.
#[inline(always)]
pub fn take_small<'de, N: Number>(input: &mut impl Input<'de>) -> Result<N> {
    match input.in_hand().first() {
        Some(&byte @ ..0x80) => {
            input.advance(1);
            Ok(N::from_bits64(byte.into()))
        }
        _ => take(input),
    }
}

/// Gives a `u64` because such a result comes back in registers.
#[inline(never)]
fn take_bits<'de, N: Number>(input: &mut impl Input<'de>) -> Result<u64> {
    let Some(&bytes) = input.in_hand().first_chunk::<5>() else {
        return take_last::<N>(input);
    };
    let mut value = 1u64;
    for (index, byte) in bytes.into_iter().enumerate() {
        // One less takes away the mark of the byte before.
        value = value.wrapping_add(u64::from(byte).wrapping_sub(1) << (7 * index));
        if byte < 0x80 {
            return accept::<N>(value, index + 1, input);
        }
    }
    take_long::<N>(input)
}

/// Near the end of the input.
#[inline(never)]
fn take_last<'de, N: Number>(input: &mut impl Input<'de>) -> Result<u64> {
    let mut value = 0;
    for (index, &byte) in input.in_hand().iter().take(4).enumerate() {
        value |= u64::from(byte & 0x7f) << (7 * index);
        if byte < 0x80 {
            return accept::<N>(value, index + 1, input);
        }
    }
    take_long::<N>(input)
}

#[inline(always)]
fn accept<'de, N: Number>(value: u64, len: usize, input: &mut impl Input<'de>) -> Result<u64> {
    // A signed number stands for an unsigned one of its own width.
    if size_of::<N>() < size_of::<u64>() && value >> (8 * size_of::<N>()) != 0 {
        return take_long::<N>(input);
    }
    input.advance(len);
    Ok(if N::KIND.is_signed() {
        unzigzag(value) as u64
    } else {
        value
    })
}

#[inline(never)]
fn take_long<'de, N: Number>(input: &mut impl Input<'de>) -> Result<u64> {
    Pvl::read_number(input).map(N::to_bits64)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::SliceInput;

    #[test]
    fn agrees_with_the_general_form_at_every_length() {
        for value in
            (0..64).flat_map(|bit| [1u64 << bit, (1 << bit) - 1, 0x5a5a_5a5a_5a5a_5a5a >> bit])
        {
            let (mut short, mut general) = (Vec::new(), Vec::new());
            put_small(value, &mut short);
            Pvl::encode(value, &mut general);
            assert_eq!(short, general);
            assert_eq!(
                take_small::<u64>(&mut SliceInput::new(&short)).unwrap(),
                value
            );
            short.extend([0xff; 8]);
            assert_eq!(take::<u64>(&mut SliceInput::new(&short)).unwrap(), value);
            let narrow = take::<u32>(&mut SliceInput::new(&short));
            assert_eq!(narrow.ok(), u32::try_from(value).ok());
        }
    }
}
