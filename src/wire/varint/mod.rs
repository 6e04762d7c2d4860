//! Variable-length integers, one at a time or in runs.
//!
//! Each encoding is a marker type that implements [`Varint`].
//!
//! ```
//! use polywire::wire::varint::{Leb128, Varint};
//!
//! let mut bytes = Vec::new();
//! Leb128::encode(300, &mut bytes);
//! assert_eq!(bytes, [0xac, 0x02]);
//! assert_eq!(Leb128::decode(&bytes)?, (300, 2));
//!
//! bytes.clear();
//! Leb128::encode_all(&[-1i32, 64, 0], &mut bytes);
//! let mut numbers = Vec::<i32>::new();
//! assert_eq!(Leb128::decode_all(&bytes, 3, &mut numbers)?, 4);
//! assert_eq!(numbers, [-1, 64, 0]);
//! # Ok::<(), polywire::Error>(())
//! ```

#[cfg(avx2)]
mod avx2;
#[cfg(avx512)]
#[clippy::msrv = "1.89"]
mod avx512;
mod codec;
mod encodings;
mod run;
pub(crate) mod septets;

use alloc::vec::Vec;

pub use byteorder::{BigEndian, LittleEndian};
pub(crate) use codec::Codec;
pub use encodings::{Leb128, Marker, Prefix, Pvl, Sli, Tagged};

use super::input::{Input, SliceInput};
use super::number::Number;
use super::output::Output;
use crate::error::Result;

/// Maps 0, -1, 1, -2, … to 0, 1, 2, 3, …, so that small negative numbers stay short.
#[inline]
pub const fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

/// Undoes [`zigzag`].
#[inline]
pub const fn unzigzag(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}

/// A primitive integer of up to 64 bits. The trait is sealed.
pub trait Integer: Number {}

macro_rules! integers {
    ($($integer:ty)*) => {$(impl Integer for $integer {})*};
}
integers!(u8 u16 u32 u64 usize i8 i16 i32 i64);

/// An encoding of 64-bit integers in which small ones take few bytes. The trait is sealed.
///
/// Encoders write the shortest form, and decoders accept padded forms too. Signed values go
/// through [`zigzag`], except in [`Sli`], which has a sign of its own.
pub trait Varint: Codec {
    /// The most bytes that one value takes.
    const MAX_LEN: usize;

    /// The bytes that [`encode`](Self::encode) writes for `value`.
    #[inline]
    fn encoded_len(value: u64) -> usize {
        Self::to_block(value).1
    }

    /// Appends `value`.
    #[inline]
    fn encode(value: u64, out: &mut Vec<u8>) {
        if let Some(byte) = Self::to_single_byte(value) {
            return out.put_prefix([byte], 1);
        }
        match Self::to_short_word(value).filter(|_| crate::SHORTCUTS) {
            Some((word, len)) => out.put_prefix(word, len),
            None => codec::append::<Self>(value, out),
        }
    }

    /// Appends a signed `value`.
    #[inline]
    fn encode_signed(value: i64, out: &mut Vec<u8>) {
        Self::encode(Self::from_signed(value), out);
    }

    /// Reads the value at the front of `bytes`, and gives it with the bytes that it took.
    ///
    /// # Errors
    /// If the value is cut short or does not fit in 64 bits.
    #[inline]
    fn decode(bytes: &[u8]) -> Result<(u64, usize)> {
        Self::peek(bytes).ok_or_else(|| codec::why_not::<Self>(bytes))
    }

    /// Reads the signed value at the front of `bytes`, and gives it with the bytes that it took.
    ///
    /// # Errors
    /// As [`decode`](Self::decode).
    #[inline]
    fn decode_signed(bytes: &[u8]) -> Result<(i64, usize)> {
        Self::decode(bytes).map(|(value, len)| (Self::to_signed(value), len))
    }

    /// Appends each of `values`, with no count in front.
    #[inline]
    fn encode_all<N: Integer>(values: &[N], out: &mut Vec<u8>) {
        Self::write_run(values, out);
    }

    /// Reads `count` values from the front of `bytes` onto `out`, and gives the bytes they took.
    ///
    /// However large `count` is, `out` grows by no more values than there are bytes.
    ///
    /// # Errors
    /// If a value is cut short or does not fit in `N`. The error's path is that value's index,
    /// and `out` keeps the values before it.
    #[inline]
    fn decode_all<N: Integer>(bytes: &[u8], count: usize, out: &mut Vec<N>) -> Result<usize> {
        let mut input = SliceInput::new(bytes);
        run::read_onto::<Self, N>(&mut input, count, out, Self::decode_while_valid)?;
        Ok(input.offset())
    }

    /// [`encode_all`](Self::encode_all) without the vector path, to test that path against.
    #[doc(hidden)]
    fn encode_all_portably<N: Integer>(values: &[N], out: &mut Vec<u8>) {
        run::encode_portably::<Self, N>(values, out);
    }

    /// [`decode_all`](Self::decode_all) without the vector path, to test that path against.
    #[doc(hidden)]
    fn decode_all_portably<N: Integer>(
        bytes: &[u8],
        count: usize,
        out: &mut Vec<N>,
    ) -> Result<usize> {
        let mut input = SliceInput::new(bytes);
        run::read_onto::<Self, N>(&mut input, count, out, run::decode_portably::<Self, N>)?;
        Ok(input.offset())
    }
}
