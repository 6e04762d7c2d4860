//! Quicker ways to read what is all in hand and has nothing unusual about it.
//!
//! Each declines with nothing consumed, and leaves every error to the plain path.

use alloc::vec::Vec;

use byteorder::LittleEndian;
use serde::de::Visitor;

use crate::SHORTCUTS;
use crate::error::{Error, Result};
use crate::mysql::header::SHORT_HEADER;
use crate::wire::bulk::{self, ArraySource, Element, NumberSource, NumberVec};
use crate::wire::collect;
use crate::wire::input::{Input, SliceInput};
use crate::wire::number::{self, Number};
use crate::wire::varint::{Codec, Prefix};

/// Shortcut: takes a varint with one load and no branch on its length, which is hard to predict.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn take_number<'de, N: Number>(input: &mut impl Input<'de>) -> Option<N> {
    let (number, len) = Prefix::peek_word(input.in_hand()).filter(|_| SHORTCUTS)?;
    input.advance(len);
    Some(number)
}

/// Shortcut: takes the header of a message that has no non-ignorable field and is too small to
/// hold a short size, and gives the bytes in hand beyond the message. Its size also counts
/// `counted` bytes in front of it.
#[inline]
pub(super) fn take_short_header<'de>(input: &mut impl Input<'de>, counted: usize) -> Option<usize> {
    let (&[size, 0], rest) = input.in_hand().split_first_chunk().filter(|_| SHORTCUTS)? else {
        return None;
    };
    let payload = (Prefix::from_single_byte(size)? as usize).checked_sub(counted + SHORT_HEADER)?;
    let beyond = rest.len().checked_sub(payload)?;
    input.advance(SHORT_HEADER);
    Some(beyond)
}

/// The bytes after the id `wanted`, if that is the first of more than `beyond` bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
fn after_id(bytes: &[u8], wanted: usize, beyond: usize) -> Option<&[u8]> {
    let wanted = Prefix::to_single_byte(wanted as u64)?;
    (SHORTCUTS && bytes.len() > beyond && bytes[0] == wanted).then(|| &bytes[1..])
}

/// Shortcut: takes the id `wanted` by comparing one byte.
#[inline]
pub(super) fn take_id<'de>(input: &mut impl Input<'de>, wanted: usize, beyond: usize) -> bool {
    let is_next = after_id(input.in_hand(), wanted, beyond).is_some();
    if is_next {
        input.advance(1);
    }
    is_next
}

/// Shortcut: tells by one byte that a later field stands where field `wanted` would.
#[inline]
pub(super) fn is_left_out(bytes: &[u8], wanted: usize, beyond: usize) -> bool {
    SHORTCUTS
        && bytes.len() > beyond
        && Prefix::from_single_byte(bytes[0]).is_some_and(|next| next > wanted as u64)
}

/// Shortcut: takes the id `wanted` and the number after it, and gives the number's bits.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn take_number_field<'de, N: Number>(
    input: &mut impl Input<'de>,
    wanted: usize,
    beyond: usize,
) -> Option<u64> {
    let bytes = after_id(input.in_hand(), wanted, beyond)?;
    let (number, len): (N, _) = match N::KIND.is_float() {
        true => (
            number::read_fixed::<LittleEndian, N>(bytes.get(..size_of::<N>())?),
            size_of::<N>(),
        ),
        false => Prefix::peek_word(bytes)?,
    };
    input.advance(1 + len);
    Some(number.to_bits64())
}

/// Shortcut: reads a vector of numbers as one run, if `V` is serde's visitor for one.
///
/// This and the next are functions of their own, so that a debug build keeps the search for the
/// type out of recursive frames.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn read_numbers<'de, V: Visitor<'de>, I: Input<'de>>(
    input: &mut I,
) -> Option<Result<V::Value>> {
    match SHORTCUTS {
        true => bulk::read_vec::<V, _>(|element| take_vector(input, element)),
        false => None,
    }
}

/// Shortcut: reads an array of numbers, such as a UUID, as one run.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn read_array<'de, V: Visitor<'de>, I: Input<'de>>(
    input: &mut I,
) -> Option<Result<V::Value>> {
    match SHORTCUTS {
        true => bulk::read_array::<V, _>(&mut Runs(input)),
        false => None,
    }
}

/// Shortcut: fills a vector of any other type with a loop that copies each element once.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn visit_seq<'de, V: Visitor<'de>>(
    visitor: V,
    elements: impl collect::Elements<'de, Error = Error>,
) -> Result<V::Value> {
    match SHORTCUTS {
        true => collect::visit_seq(visitor, elements),
        false => visitor.visit_seq(elements),
    }
}

#[inline]
fn take_vector<'de>(input: &mut impl Input<'de>, element: Element) -> Option<Result<NumberVec>> {
    let (numbers, len) = decode_vector(input.in_hand(), element)?;
    input.advance(len);
    Some(Ok(numbers))
}

/// The vector at the front of `bytes`, and its length. This is not generic, so the vector code for
/// every type of number is compiled only in this crate.
#[inline(never)]
fn decode_vector(bytes: &[u8], element: Element) -> Option<(NumberVec, usize)> {
    let mut input = SliceInput::new(bytes);
    let numbers = element.take(&mut Runs(&mut input))?.ok()?;
    Some((numbers, input.offset()))
}

struct Runs<'a, I>(&'a mut I);

impl NumberSource for Runs<'_, SliceInput<'_>> {
    fn take_numbers<N: Number>(&mut self) -> Option<Result<Vec<N>>> {
        let (count, len) = Prefix::peek(self.0.in_hand())?;
        let count = usize::try_from(count).ok()?;
        self.0.advance(len);
        Some(match N::KIND.is_float() {
            true => (self.0.take_slice(count.saturating_mul(size_of::<N>())))
                .map(number::fixed_to_vec::<LittleEndian, N>),
            false => Prefix::read_run(self.0, count),
        })
    }
}

impl<'de, I: Input<'de>> ArraySource for Runs<'_, I> {
    #[inline]
    fn fill_numbers<N: Number>(&mut self, numbers: &mut [N]) -> Option<Result<()>> {
        if N::KIND.is_float() {
            return None;
        }
        let used = Prefix::decode_array(self.0.in_hand(), numbers)?;
        self.0.advance(used);
        Some(Ok(()))
    }
}
