//! What an encoding has to define, and the crate's own ways to use one.

use alloc::vec::Vec;

use super::{run, unzigzag, zigzag};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::input::Input;
use crate::wire::number::Number;
use crate::wire::output::Output;

/// Room for any one value, in a size that machines store at once.
pub(super) type Block = [u8; 16];

/// The bytes that the longest value of any encoding takes.
pub(super) const WINDOW: usize = 10;

/// The encodings, as the vector path tells them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Leb128,
    Pvl,
    Prefix,
    LittleMarker,
    BigMarker,
    /// It has no vector path, since nearly every value takes four bytes.
    Tagged,
}

/// The side of [`Varint`](super::Varint) that only this crate can name, which also seals it.
pub trait Codec: Sized + 'static {
    /// Which kernels the vector path uses.
    #[doc(hidden)]
    fn layout() -> Layout;

    /// The byte for `value`, if it takes only one.
    #[doc(hidden)]
    #[inline]
    fn to_single_byte(_value: u64) -> Option<u8> {
        None
    }

    /// The value of `byte`, if it is a whole encoding.
    #[doc(hidden)]
    #[inline]
    fn from_single_byte(_byte: u8) -> Option<u64> {
        None
    }

    /// Shortcut: the encoding of a lone `value` and its length, if there is a quicker way to it
    /// than [`to_block`](Self::to_block). It branches on the length, so runs do without it.
    #[doc(hidden)]
    #[inline]
    fn to_short_word(_value: u64) -> Option<([u8; 8], usize)> {
        None
    }

    /// The encoding of `value` at the front of a block, and its length.
    #[doc(hidden)]
    fn to_block(value: u64) -> (Block, usize);

    /// The value and length of the encoding that starts with these ten little-endian bytes, or
    /// `None` if it has more than 64 bits.
    ///
    /// With zeros in place of missing bytes, the length must not exceed the true one.
    #[doc(hidden)]
    fn parse(word: u64, next: u16) -> Option<(u64, usize)>;

    /// The unsigned value that stands for a signed one.
    #[doc(hidden)]
    #[inline]
    fn from_signed(value: i64) -> u64 {
        zigzag(value)
    }

    /// Undoes [`from_signed`](Self::from_signed).
    #[doc(hidden)]
    #[inline]
    fn to_signed(value: u64) -> i64 {
        unzigzag(value)
    }

    /// The unsigned value that stands for `number`.
    #[doc(hidden)]
    #[inline]
    fn from_number<N: Number>(number: N) -> u64 {
        match N::KIND.is_signed() {
            true => Self::from_signed(number.to_bits64() as i64),
            false => number.to_bits64(),
        }
    }

    /// The number that `value` stands for, if an `N` can hold it.
    #[doc(hidden)]
    #[inline]
    fn to_number<N: Number>(value: u64) -> Option<N> {
        let bits = match N::KIND.is_signed() {
            true => Self::to_signed(value) as u64,
            false => value,
        };
        Some(N::from_bits64(bits)).filter(|number| number.to_bits64() == bits)
    }

    /// As [`to_number`](Self::to_number), with an error that has no offset yet.
    #[doc(hidden)]
    #[inline]
    fn to_checked_number<N: Number>(value: u64) -> Result<N> {
        Self::to_number(value).ok_or_else(|| does_not_fit::<Self, N>(value))
    }

    /// The value at the front of `bytes` and its length, or `None` if it is bad or cut short.
    #[doc(hidden)]
    #[inline]
    fn peek(bytes: &[u8]) -> Option<(u64, usize)> {
        if let Some(value) = Self::from_single_byte(*bytes.first()?) {
            return Some((value, 1));
        }
        let (word, next) = match bytes.first_chunk() {
            Some(window) => split(window),
            None => padded(bytes),
        };
        Self::parse(word, next).filter(|&(_, len)| len <= bytes.len())
    }

    /// Takes one value, and from a stream no byte past it.
    #[doc(hidden)]
    #[inline]
    fn read<'de>(input: &mut impl Input<'de>) -> Result<u64> {
        match Self::peek(input.in_hand()) {
            Some((value, len)) => {
                input.advance(len);
                Ok(value)
            }
            None => read_bytewise::<Self>(input),
        }
    }

    /// Takes one value, which must fit in `N`.
    #[doc(hidden)]
    #[inline]
    fn read_number<'de, N: Number>(input: &mut impl Input<'de>) -> Result<N> {
        let start = input.offset();
        Self::to_checked_number(Self::read(input)?).map_err(|error| error.at(start))
    }

    /// Appends each of `numbers`.
    #[doc(hidden)]
    #[inline]
    fn write_run<N: Number>(numbers: &[N], out: &mut Vec<u8>) {
        run::encode::<Self, N>(numbers, out);
    }

    /// Takes `count` values. An error has the index and offset of the value that failed.
    #[doc(hidden)]
    #[inline]
    fn read_run<'de, N: Number>(input: &mut impl Input<'de>, count: usize) -> Result<Vec<N>> {
        let mut numbers = Vec::new();
        run::read_onto::<Self, N>(input, count, &mut numbers, Self::decode_while_valid)?;
        Ok(numbers)
    }

    /// Decodes up to `count` values onto `out`, and gives the bytes that they took. It stops
    /// before a value that is bad, cut short, too large for `N`, or longer than any `N` needs.
    #[doc(hidden)]
    #[inline]
    fn decode_while_valid<N: Number>(bytes: &[u8], count: usize, out: &mut Vec<N>) -> usize {
        run::decode_while_valid::<Self, N>(bytes, count, out)
    }
}

/// Appends `value` a word at a time. A whole block would go through the stack, and stall there.
#[inline(always)]
pub(super) fn append<C: Codec>(value: u64, out: &mut Vec<u8>) {
    let (block, len) = C::to_block(value);
    let block = u128::from_le_bytes(block);
    out.put_prefix((block as u64).to_le_bytes(), len);
    if len > 8 {
        out.put_prefix(((block >> 64) as u16).to_le_bytes(), len - 8);
    }
}

#[inline]
pub(super) fn split(window: &[u8; WINDOW]) -> (u64, u16) {
    let [word @ .., ninth, tenth] = *window;
    (u64::from_le_bytes(word), u16::from_le_bytes([ninth, tenth]))
}

/// Fewer bytes than a window, followed by zeros. Small messages are mostly tail, so this uses
/// loads that overlap, and no copy.
#[inline]
fn padded(bytes: &[u8]) -> (u64, u16) {
    let len = bytes.len();
    if let Some(word) = bytes.first_chunk() {
        let ninth = bytes.get(8).copied().unwrap_or(0);
        return (u64::from_le_bytes(*word), ninth.into());
    }
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [first, last] = [first, last].map(|half| u64::from(u32::from_le_bytes(half)));
        return (first | last << (8 * (len - 4)), 0);
    }
    let byte = |at: usize| bytes.get(at).map_or(0, |&byte| u64::from(byte) << (8 * at));
    (byte(0) | byte(1) | byte(2), 0)
}

#[inline(never)]
fn read_bytewise<'de, C: Codec>(input: &mut impl Input<'de>) -> Result<u64> {
    let start = input.offset();
    let mut window = [0; WINDOW];
    let (mut taken, mut needed) = (0, 1);
    loop {
        for byte in &mut window[taken..needed] {
            *byte = input.take_byte()?;
        }
        let (word, next) = split(&window);
        let (value, len) = C::parse(word, next).ok_or_else(|| overflow(start))?;
        if len <= needed {
            return Ok(value);
        }
        (taken, needed) = (needed, len);
    }
}

/// The reason why [`Codec::peek`] found no value.
#[cold]
pub(super) fn why_not<C: Codec>(bytes: &[u8]) -> Error {
    let (word, next) = bytes.first_chunk().map_or_else(|| padded(bytes), split);
    match C::parse(word, next) {
        Some(_) => Error::unexpected_end(bytes.len()),
        None => overflow(0),
    }
}

#[cold]
fn overflow(offset: usize) -> Error {
    Error::invalid_data(offset, "the varint does not fit in 64 bits")
}

#[cold]
#[inline(never)]
fn does_not_fit<C: Codec, N: Number>(value: u64) -> Error {
    let value = match N::KIND.is_signed() {
        true => i128::from(C::to_signed(value)),
        false => i128::from(value),
    };
    let name = core::any::type_name::<N>();
    let message = alloc::format!("{value} does not fit in {name}");
    Error::new(ErrorKind::OutOfRange, message)
}
