//! Single varints, for fields and lengths.
//!
//! One field tends to have one length from message to message. In reading, a branch for each byte
//! then lets the next field start early. The general forms remain for long values and runs.

use crate::error::Result;
use crate::wire::input::Input;
use crate::wire::number::Number;
use crate::wire::output::Output;
use crate::wire::varint::{Codec, Pvl, Varint, unzigzag};

/// Appends `value`. Apart from the long values, this saves no register and tests for no one length.
#[inline(never)]
pub fn put(value: u64, out: &mut Vec<u8>) {
    match Pvl::to_short_word(value) {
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
    let bytes = input.in_hand();
    let found = match bytes.first_chunk::<5>() {
        Some(window) => scan(window),
        None => scan(bytes),
    };
    match found {
        Some((value, len)) => accept::<N>(value, len, input),
        None => take_long::<N>(input),
    }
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
