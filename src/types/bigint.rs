//! Integers of any size, kept as the bytes that formats store.

use std::cmp::Ordering;

use super::out_of_range;
use crate::error::{Error, Result};

/// As many bytes as fit beside the tag in the room that a boxed slice needs.
const INLINE: usize = 22;

/// An integer of any size. It carries a value and does no arithmetic.
///
/// Values of up to 22 bytes, which include every `i128` and `u128`, need no allocation.
/// Conversion to and from decimal digits takes quadratic time, so values over 4,096 bytes print in
/// hexadecimal (`0x…`), and parsing takes up to 10,000 decimal digits or any number in hexadecimal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct BigInt(Repr);

/// The shortest big-endian two's complement, so that equal values have equal representations.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    /// The bytes are right-aligned and sign-extended.
    Inline {
        start: u8,
        bytes: [u8; INLINE],
    },
    Heap(Box<[u8]>),
}

/// The byte that extends `bytes` to the left.
#[inline]
fn sign_byte(bytes: &[u8]) -> u8 {
    bytes.first().map_or(0, |first| (*first as i8 >> 7) as u8)
}

/// The bytes of minus the number whose little-endian bytes these are, if `negate` is set.
fn negated_if(negate: bool, bytes: impl Iterator<Item = u8>) -> impl Iterator<Item = u8> {
    let mut carry = true;
    bytes.map(move |byte| {
        let negated = (!byte).wrapping_add(carry.into());
        carry &= byte == 0;
        if negate { negated } else { byte }
    })
}

impl BigInt {
    /// Reads big-endian two's complement, as Java's `BigInteger.toByteArray` writes it.
    /// Padding is allowed, and no bytes mean zero.
    #[inline]
    pub fn from_signed_bytes_be(mut bytes: &[u8]) -> Self {
        let sign = sign_byte(bytes);
        while bytes.len() > 1 && bytes[0] == sign && sign_byte(&bytes[1..]) == sign {
            bytes = &bytes[1..];
        }
        let Some(start) = INLINE.checked_sub(bytes.len()) else {
            return Self(Repr::Heap(bytes.into()));
        };
        let mut inline = [sign; INLINE];
        inline[start..].copy_from_slice(bytes);
        Self(Repr::Inline {
            start: start.min(INLINE - 1) as u8,
            bytes: inline,
        })
    }

    /// The shortest big-endian two's complement. Zero is one byte.
    #[inline]
    pub fn as_signed_bytes_be(&self) -> &[u8] {
        match &self.0 {
            Repr::Inline { start, bytes } => &bytes[usize::from(*start)..],
            Repr::Heap(bytes) => bytes,
        }
    }

    /// Reads a sign and a little-endian magnitude.
    pub fn from_magnitude_le(negative: bool, magnitude: &[u8]) -> Self {
        let convert = |buffer: &mut [u8]| {
            let bytes = negated_if(negative, magnitude.iter().copied().chain([0]));
            buffer
                .iter_mut()
                .rev()
                .zip(bytes)
                .for_each(|(to, byte)| *to = byte);
            Self::from_signed_bytes_be(buffer)
        };
        match [0; INLINE + 1].get_mut(..=magnitude.len()) {
            Some(buffer) => convert(buffer),
            None => convert(&mut vec![0; magnitude.len() + 1]),
        }
    }

    /// The shortest little-endian bytes of the absolute value. Zero has none.
    pub fn magnitude_le(&self) -> impl Iterator<Item = u8> {
        let bytes = self.as_signed_bytes_be().iter().rev().copied();
        negated_if(self.is_negative(), bytes).take(self.magnitude_len())
    }

    /// How many bytes [`magnitude_le`](Self::magnitude_le) yields.
    pub fn magnitude_len(&self) -> usize {
        let bytes = self.as_signed_bytes_be();
        let first_is_only_sign = match bytes {
            [0, ..] => true,
            [0xff, rest @ ..] => rest.iter().any(|byte| *byte != 0),
            _ => false,
        };
        bytes.len() - usize::from(first_is_only_sign)
    }

    /// Whether it is less than zero.
    #[inline]
    pub fn is_negative(&self) -> bool {
        sign_byte(self.as_signed_bytes_be()) != 0
    }

    /// The low 128 bits, if the value takes at most `max_len` bytes.
    #[inline]
    fn low_bits(&self, max_len: usize) -> Option<[u8; 16]> {
        match &self.0 {
            Repr::Inline { start, bytes } if INLINE - usize::from(*start) <= max_len => {
                bytes.last_chunk().copied()
            }
            _ => None,
        }
    }

    /// The value, if it fits.
    #[inline]
    pub fn to_i128(&self) -> Option<i128> {
        self.low_bits(16).map(i128::from_be_bytes)
    }

    /// The value, if it fits.
    #[inline]
    pub fn to_u128(&self) -> Option<u128> {
        let bits = self.low_bits(16 + usize::from(self.as_signed_bytes_be()[0] == 0))?;
        (!self.is_negative()).then_some(u128::from_be_bytes(bits))
    }

    /// `low` extended with `sign`, where `significant` has the bits that differ from the sign.
    #[inline]
    fn from_bits(sign: u8, low: [u8; 16], significant: u128) -> Self {
        let mut bytes = [sign; INLINE];
        bytes[INLINE - 16..].copy_from_slice(&low);
        let len = (128 - significant.leading_zeros()) / 8 + 1;
        Self(Repr::Inline {
            start: INLINE as u8 - len as u8,
            bytes,
        })
    }
}

impl Default for BigInt {
    #[inline]
    fn default() -> Self {
        0.into()
    }
}

impl Ord for BigInt {
    fn cmp(&self, other: &Self) -> Ordering {
        let signed_len =
            |n: &Self| n.as_signed_bytes_be().len() as isize * if n.is_negative() { -1 } else { 1 };
        (signed_len(self).cmp(&signed_len(other)))
            .then_with(|| self.as_signed_bytes_be().cmp(other.as_signed_bytes_be()))
    }
}

impl PartialOrd for BigInt {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<u128> for BigInt {
    #[inline]
    fn from(value: u128) -> Self {
        Self::from_bits(0, value.to_be_bytes(), value)
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for BigInt {
            #[inline]
            fn from(value: $integer) -> Self {
                let value = i128::from(value);
                let sign = value >> 127;
                Self::from_bits(sign as u8, value.to_be_bytes(), (value ^ sign) as u128)
            }
        }
    )*};
}
from_integers!(i8 i16 i32 i64 i128 u8 u16 u32 u64);

macro_rules! to_integers {
    ($($integer:ty: $widest:ident)*) => {$(
        impl TryFrom<&BigInt> for $integer {
            type Error = Error;

            #[inline]
            fn try_from(value: &BigInt) -> Result<Self> {
                (value.$widest().and_then(|wide| wide.try_into().ok()))
                    .ok_or_else(|| out_of_range(concat!("the number does not fit ", stringify!($integer))))
            }
        }
    )*};
}
to_integers!(i32: to_i128 i64: to_i128 i128: to_i128 u32: to_u128 u64: to_u128 u128: to_u128);
