//! The encodings, each as arithmetic on one word.

use core::marker::PhantomData;

use byteorder::{ByteOrder, LittleEndian};

use super::Varint;
use super::codec::{Block, Codec, Layout};
use crate::wire::number::Number;

/// The top bit of each byte.
const CONTINUES: u64 = 0x8080_8080_8080_8080;

#[inline]
fn block(word: u64, next: u64) -> Block {
    (u128::from(next) << 64 | u128::from(word)).to_le_bytes()
}

/// The groups of seven bits that `value` needs, from 1 to 10.
#[inline]
fn septets(value: u64) -> usize {
    // 9/64 is close enough to 1/7 over this range.
    ((value | 1).ilog2() as usize * 9 + 73) / 64
}

/// Moves each seven of the low 56 bits into a byte of their own.
#[inline]
fn spread(value: u64) -> u64 {
    let halves = value & 0x0fff_ffff | (value & 0x00ff_ffff_f000_0000) << 4;
    let quarters = halves & 0x0000_3fff_0000_3fff | (halves & 0x0fff_c000_0fff_c000) << 2;
    quarters + (quarters & 0x3f80_3f80_3f80_3f80)
}

/// Undoes [`spread`], ignoring the top bit of each byte.
#[inline]
fn gather(word: u64) -> u64 {
    let quarters = word & 0x007f_007f_007f_007f | (word & 0x7f00_7f00_7f00_7f00) >> 1;
    let halves = quarters & 0x0000_3fff_0000_3fff | (quarters & 0x3fff_0000_3fff_0000) >> 2;
    halves & 0x0fff_ffff | (halves >> 32) << 28
}

/// The first eight bytes of a value that takes `len`, with their continuation bits.
#[inline]
fn continued_word(value: u64, len: usize) -> u64 {
    let marks = CONTINUES.checked_shr(8 * 9u32.saturating_sub(len as u32));
    spread(value) | marks.unwrap_or(0)
}

/// The value and length, if a byte of `word` has no continuation bit.
#[inline]
fn parse_continued(word: u64) -> Option<(u64, usize)> {
    let ends = !word & CONTINUES;
    (ends != 0).then(|| {
        let len = ends.trailing_zeros() as usize / 8 + 1;
        (gather(word & (ends ^ (ends - 1))), len)
    })
}

/// Unsigned LEB128, as in Protocol Buffers and OrientDB: seven bits in each byte, lowest first,
/// and the top bit set on all bytes but the last.
#[derive(Clone, Copy, Debug)]
pub enum Leb128 {}

impl Varint for Leb128 {
    const MAX_LEN: usize = 10;
}

impl Codec for Leb128 {
    #[inline]
    fn layout() -> Layout {
        Layout::Leb128
    }

    #[inline]
    fn to_short_word(value: u64) -> Option<([u8; 8], usize)> {
        super::septets::to_word(value)
    }

    #[inline]
    fn to_single_byte(value: u64) -> Option<u8> {
        (value < 0x80).then_some(value as u8)
    }

    #[inline]
    fn from_single_byte(byte: u8) -> Option<u64> {
        (byte < 0x80).then_some(byte.into())
    }

    #[inline]
    fn to_block(value: u64) -> (Block, usize) {
        let len = septets(value);
        // Bit 63 is the tenth byte, and also where the ninth has its continuation bit.
        let next = value >> 56 | 0x100;
        (block(continued_word(value, len), next), len)
    }

    #[inline]
    fn parse(word: u64, next: u16) -> Option<(u64, usize)> {
        parse_continued(word).or_else(|| {
            let [ninth, tenth] = next.to_le_bytes().map(u64::from);
            let has_tenth = ninth >> 7;
            let top = tenth * has_tenth;
            let value = gather(word) | (ninth & 0x7f) << 56 | top << 63;
            (top <= 1).then_some((value, 9 + has_tenth as usize))
        })
    }
}

/// The progressive variable-length integer of Fury and Fory: [`Leb128`], except that a ninth byte
/// holds eight bits and ends the value.
#[derive(Clone, Copy, Debug)]
pub enum Pvl {}

impl Varint for Pvl {
    const MAX_LEN: usize = 9;
}

impl Codec for Pvl {
    #[inline]
    fn layout() -> Layout {
        Layout::Pvl
    }

    #[inline]
    fn to_short_word(value: u64) -> Option<([u8; 8], usize)> {
        super::septets::to_word(value)
    }

    #[inline]
    fn to_single_byte(value: u64) -> Option<u8> {
        Leb128::to_single_byte(value)
    }

    #[inline]
    fn from_single_byte(byte: u8) -> Option<u64> {
        Leb128::from_single_byte(byte)
    }

    #[inline]
    fn to_block(value: u64) -> (Block, usize) {
        let len = septets(value).min(9);
        (block(continued_word(value, len), value >> 56), len)
    }

    #[inline]
    fn parse(word: u64, next: u16) -> Option<(u64, usize)> {
        parse_continued(word).or_else(|| Some((gather(word) | u64::from(next) << 56, 9)))
    }
}

/// MySQL's varint: the first byte ends in as many one bits as there are further bytes, and the
/// value follows in little-endian order.
#[derive(Clone, Copy, Debug)]
pub enum Prefix {}

impl Varint for Prefix {
    const MAX_LEN: usize = 9;

    #[inline]
    fn encoded_len(value: u64) -> usize {
        septets(value).min(9)
    }
}

impl Prefix {
    /// The encoding of a value below 2⁵⁶, as a little-endian word, and its length.
    #[inline(always)]
    pub(crate) fn to_word(value: u64) -> (u64, usize) {
        // Tables, since baseline x86-64 takes several instructions to shift by a variable.
        const BY_HIGHEST_BIT: ([u64; 64], [u8; 64]) = {
            let (mut factors, mut lens, mut bit) = ([0; 64], [0; 64], 0);
            while bit < 64 {
                (factors[bit], lens[bit]) = (1 << (bit / 7), (bit / 7 + 1) as u8);
                bit += 1;
            }
            (factors, lens)
        };
        let (factors, lens) = &BY_HIGHEST_BIT;
        let bit = (value | 1).ilog2() as usize;
        ((value << 1 | 1) * factors[bit] - 1, lens[bit].into())
    }

    /// The word of a small value whose length is known. The value 0 may have a length of 0.
    #[inline]
    pub(crate) fn to_word_of_len(value: u64, len: usize) -> u64 {
        (((value << 1 | 1) << len) - 1) >> 1
    }

    /// Undoes [`to_word`](Self::to_word), unless the encoding is longer than the word.
    #[inline(always)]
    pub(crate) fn from_word(word: u64) -> Option<(u64, usize)> {
        let further = word.trailing_ones();
        let unused = 56u32.checked_sub(8 * further)?;
        Some((
            word << unused >> (unused + further + 1),
            further as usize + 1,
        ))
    }

    /// The `N` at the front of `bytes` and its length, if one load gets it. There is no branch on
    /// the length, which for numbers is hard to predict.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn peek_word<N: Number>(bytes: &[u8]) -> Option<(N, usize)> {
        const MASKS: [u64; 8] = {
            let (mut masks, mut further) = ([0; 8], 0);
            while further < 8 {
                masks[further] = (1 << (7 * (further + 1))) - 1;
                further += 1;
            }
            masks
        };
        let word = u64::from_le_bytes(*bytes.first_chunk()?);
        let further = word.trailing_ones() as usize;
        let value = MASKS.get(further)? & word >> 1 >> further;
        if value >> 1 >> (8 * size_of::<N>() - 1) != 0 {
            return None;
        }
        let bits = if N::KIND.is_signed() {
            Self::to_signed(value) as u64
        } else {
            value
        };
        Some((N::from_bits64(bits), further + 1))
    }

    /// The encoding of a `u8` and its length, with no branch: the bytes of a UUID or a hash take
    /// one or two at random.
    #[inline]
    pub(crate) fn byte_to_pair(byte: u8) -> (u16, usize) {
        let long = byte >> 7;
        let pair = u16::from(byte) << 1 << long | u16::from(long);
        (pair, 1 + usize::from(long))
    }

    /// Fills a short array from the front of `bytes` and gives the bytes used, if all goes well.
    #[inline]
    pub(crate) fn decode_array<N: Number>(bytes: &[u8], numbers: &mut [N]) -> Option<usize> {
        #[cfg(avx2)]
        if let Some(avx2) = super::avx2::Avx2::for_run::<Self>(numbers.len()) {
            if let Some(used) = avx2.decode_byte_array(bytes, numbers) {
                return Some(used);
            }
        }
        numbers.iter_mut().try_fold(0, |used, number| {
            let rest = &bytes[used..];
            let any =
                || Self::peek(rest).and_then(|(value, len)| Some((Self::to_number(value)?, len)));
            let len;
            (*number, len) = Self::peek_word(rest).or_else(any)?;
            Some(used + len)
        })
    }
}

impl Codec for Prefix {
    #[inline]
    fn layout() -> Layout {
        Layout::Prefix
    }

    #[inline]
    fn to_single_byte(value: u64) -> Option<u8> {
        (value < 0x80).then_some((value as u8) << 1)
    }

    #[inline]
    fn from_single_byte(byte: u8) -> Option<u64> {
        (byte & 1 == 0).then_some(u64::from(byte >> 1))
    }

    #[inline]
    fn to_block(value: u64) -> (Block, usize) {
        if value >> 56 != 0 {
            return (block(value << 8 | 0xff, value >> 56), 9);
        }
        let (word, len) = Self::to_word(value);
        (block(word, 0), len)
    }

    #[inline]
    fn parse(word: u64, next: u16) -> Option<(u64, usize)> {
        Self::from_word(word).or_else(|| Some((after_first_byte(word, next), 9)))
    }
}

/// The eight bytes that follow the first.
#[inline]
fn after_first_byte(word: u64, next: u16) -> u64 {
    word >> 8 | u64::from(next) << 56
}

/// Four bytes with a clear low bit if the value is `small`, and else a byte of 1 and all eight.
#[inline]
fn tagged_block(value: u64, small: bool) -> (Block, usize) {
    match small {
        true => (block(value << 1, 0), 4),
        false => (block(value << 8 | 1, value >> 56), 9),
    }
}

#[inline]
fn parse_tagged(word: u64, next: u16, small: u64) -> (u64, usize) {
    match word & 1 {
        0 => (small, 4),
        _ => (after_first_byte(word, next), 9),
    }
}

/// Fury's "small long as int", which Fory calls a tagged `int64`: four bytes from -2³⁰ to
/// 2³⁰ - 1, and nine otherwise. The unsigned methods take and give two's complement bits.
#[derive(Clone, Copy, Debug)]
pub enum Sli {}

impl Varint for Sli {
    const MAX_LEN: usize = 9;
}

impl Codec for Sli {
    #[inline]
    fn layout() -> Layout {
        Layout::Tagged
    }

    #[inline]
    fn to_block(value: u64) -> (Block, usize) {
        tagged_block(value, (-(1 << 30)..1 << 30).contains(&(value as i64)))
    }

    #[inline]
    fn parse(word: u64, next: u16) -> Option<(u64, usize)> {
        Some(parse_tagged(word, next, (word as i32 >> 1) as u64))
    }

    #[inline]
    fn from_signed(value: i64) -> u64 {
        value as u64
    }

    #[inline]
    fn to_signed(value: u64) -> i64 {
        value as i64
    }
}

/// Fory's tagged `uint64`, the unsigned form of [`Sli`]: four bytes below 2³¹, and nine otherwise.
#[derive(Clone, Copy, Debug)]
pub enum Tagged {}

impl Varint for Tagged {
    const MAX_LEN: usize = 9;
}

impl Codec for Tagged {
    #[inline]
    fn layout() -> Layout {
        Layout::Tagged
    }

    #[inline]
    fn to_block(value: u64) -> (Block, usize) {
        tagged_block(value, value < 1 << 31)
    }

    #[inline]
    fn parse(word: u64, next: u16) -> Option<(u64, usize)> {
        Some(parse_tagged(word, next, u64::from(word as u32 >> 1)))
    }
}

/// bincode's varint: one byte up to 250, or a marker of 251, 252 or 253 and then two, four or
/// eight bytes in order `B`.
#[derive(Clone, Copy, Debug)]
pub struct Marker<B = LittleEndian>(PhantomData<B>);

/// The marker of a two-byte value. Each later one doubles the width.
const FIRST_MARKER: u8 = 251;

#[inline]
fn is_little_endian<B: ByteOrder>() -> bool {
    B::read_u16(&[1, 0]) == 1
}

/// Turns the low `width` bytes from little-endian order to `B` or back, and clears the others.
#[inline]
fn reorder<B: ByteOrder>(value: u64, width: usize) -> u64 {
    let unused = 64 - 8 * width;
    match is_little_endian::<B>() {
        true => value & u64::MAX >> unused,
        false => value.swap_bytes() >> unused,
    }
}

impl<B: ByteOrder + 'static> Varint for Marker<B> {
    const MAX_LEN: usize = 9;
}

impl<B: ByteOrder + 'static> Codec for Marker<B> {
    #[inline]
    fn layout() -> Layout {
        match is_little_endian::<B>() {
            true => Layout::LittleMarker,
            false => Layout::BigMarker,
        }
    }

    #[inline]
    fn to_single_byte(value: u64) -> Option<u8> {
        (value < FIRST_MARKER.into()).then_some(value as u8)
    }

    #[inline]
    fn from_single_byte(byte: u8) -> Option<u64> {
        (byte < FIRST_MARKER).then_some(byte.into())
    }

    #[inline]
    fn to_block(value: u64) -> (Block, usize) {
        if Self::to_single_byte(value).is_some() {
            return (block(value, 0), 1);
        }
        let doublings = u8::from(value >> 16 != 0) + u8::from(value >> 32 != 0);
        let width = 2 << doublings;
        let payload = reorder::<B>(value, width);
        let word = payload << 8 | u64::from(FIRST_MARKER + doublings);
        (block(word, payload >> 56), 1 + width)
    }

    #[inline]
    fn parse(word: u64, next: u16) -> Option<(u64, usize)> {
        let Some(doublings) = (word as u8).checked_sub(FIRST_MARKER) else {
            return Some((word & 0xff, 1));
        };
        let width = 2 << doublings;
        (width <= 8).then(|| (reorder::<B>(after_first_byte(word, next), width), 1 + width))
    }
}
