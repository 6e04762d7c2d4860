//! Single varints, for fields and lengths.
//!
//! One field tends to have one length from message to message. A branch for each byte then costs
//! little, and lets the next field start early. The general forms remain for long values and runs.

use crate::error::Result;
use crate::wire::input::Input;
use crate::wire::number::Number;
use crate::wire::output::Output;
use crate::wire::varint::{Codec, Pvl, Varint, unzigzag};

/// Moves each seven of the low 28 bits into a byte of their own.
#[inline(always)]
fn spread(value: u64) -> u64 {
    // Adding a multiple of some bits moves them up.
    let halves = value as u32 + (value as u32 & 0x0fff_c000) * 3;
    (halves + (halves & 0x3f80_3f80)).into()
}

/// Gives `take` the bytes of `value` and their count, if it has no more than eight.
#[inline(always)]
pub fn with_word(value: u64, take: impl FnOnce(u64, usize)) -> bool {
    if value < 1 << 14 {
        match value < 1 << 7 {
            true => take(value, 1),
            false => take(value + (value & 0x3f80) + 0x80, 2),
        }
    } else if value < 1 << 28 {
        match value < 1 << 21 {
            true => take(spread(value) | 0x8080, 3),
            false => take(spread(value) | 0x80_8080, 4),
        }
    } else {
        let Some((word, len)) = Pvl::to_short_word(value) else {
            return false;
        };
        take(u64::from_le_bytes(word), len);
    }
    true
}

/// Appends `value`, unless it takes nine bytes.
#[inline(always)]
pub fn try_put(value: u64, out: &mut Vec<u8>) -> bool {
    with_word(value, |word, len| out.put_prefix(word.to_le_bytes(), len))
}

/// Appends `value`. Apart from the long values, this saves no register.
#[inline(never)]
pub fn put(value: u64, out: &mut Vec<u8>) {
    put_inline(value, out);
}

/// As [`put`], for a loop.
#[inline(always)]
pub fn put_inline(value: u64, out: &mut Vec<u8>) {
    if !try_put(value, out) {
        put_long(value, out);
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
    match input.in_hand().first_chunk::<5>() {
        Some(window) => accept::<N>(scan(window), input),
        None => take_near_end::<N>(input),
    }
}

/// Apart from the usual case, which then needs no check of what is left.
#[inline(never)]
fn take_near_end<'de, N: Number>(input: &mut impl Input<'de>) -> Result<u64> {
    let bytes = input.in_hand();
    accept::<N>(scan(&bytes[..bytes.len().min(4)]), input)
}

/// The value that ends within these few `bytes`, and its length.
#[inline(always)]
fn scan(bytes: &[u8]) -> Option<(u64, usize)> {
    let mut value = 1u64;
    for (index, &byte) in bytes.iter().enumerate() {
        // One less takes away the mark of the byte before.
        value = value.wrapping_add(u64::from(byte).wrapping_sub(1) << (7 * index));
        if byte < 0x80 {
            return Some((value, index + 1));
        }
    }
    None
}

#[inline(always)]
fn accept<'de, N: Number>(found: Option<(u64, usize)>, input: &mut impl Input<'de>) -> Result<u64> {
    // A signed number stands for an unsigned one of its own width.
    let fits =
        |value: u64| size_of::<N>() == size_of::<u64>() || value >> (8 * size_of::<N>()) == 0;
    let Some((value, len)) = found.filter(|&(value, _)| fits(value)) else {
        return take_long::<N>(input);
    };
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
