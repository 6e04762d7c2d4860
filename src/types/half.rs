//! Floats of 16 bits.

use std::fmt::{self, Display};
use std::str::FromStr;

use super::{out_of_range, unparsable};
use crate::error::{Error, Result};

/// An IEEE 754 binary16 float. Values are equal if their bits are.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct F16(u16);

/// A bfloat16: the upper half of an `f32`. Values are equal if their bits are.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Bf16(u16);

/// Drops the low `bits` bits, rounding to nearest and ties to even.
#[inline]
fn round_off(value: u32, bits: u32) -> u16 {
    ((value + (1 << (bits - 1)) - 1 + (value >> bits & 1)) >> bits) as u16
}

/// The step between subnormal binary16 values, 2^-24.
const F16_STEP: f32 = 1.0 / 16_777_216.0;
/// The difference between the exponent biases of `f32` and binary16, in place.
const REBIAS: u32 = (127 - 15) << 23;

impl F16 {
    /// The nearest value; an infinity beyond ±65,504.
    #[inline]
    pub fn from_f32(value: f32) -> Self {
        let size = value.abs();
        let bits = if size.is_nan() {
            0x7e00 | (size.to_bits() >> 13 & 0x3ff) as u16
        } else if size < 1024.0 * F16_STEP {
            (size / F16_STEP).round_ties_even() as u16
        } else {
            round_off(size.min(65_536.0).to_bits() - REBIAS, 13)
        };
        Self(u16::from(value.is_sign_negative()) << 15 | bits)
    }

    /// The same number, exactly.
    #[inline]
    pub fn to_f32(self) -> f32 {
        let size = u32::from(self.0 & 0x7fff);
        let bits = match size {
            ..0x400 => (size as f32 * F16_STEP).to_bits(),
            0x400..0x7c00 => (size << 13) + REBIAS,
            _ => size << 13 | f32::INFINITY.to_bits(),
        };
        f32::from_bits(u32::from(self.0 >> 15) << 31 | bits)
    }
}

impl Bf16 {
    /// The nearest value.
    #[inline]
    pub fn from_f32(value: f32) -> Self {
        match value.is_nan() {
            true => Self((value.to_bits() >> 16) as u16 | 0x40),
            false => Self(round_off(value.to_bits(), 16)),
        }
    }

    /// The same number, exactly.
    #[inline]
    pub fn to_f32(self) -> f32 {
        f32::from_bits(u32::from(self.0) << 16)
    }
}

macro_rules! half_floats {
    ($($half:ident)*) => {$(
        impl $half {
            /// The value with these bits.
            pub const fn from_bits(bits: u16) -> Self {
                Self(bits)
            }

            /// The bits.
            pub const fn to_bits(self) -> u16 {
                self.0
            }
        }

        impl From<$half> for f32 {
            fn from(half: $half) -> Self {
                half.to_f32()
            }
        }

        /// Fails rather than round.
        impl TryFrom<f32> for $half {
            type Error = Error;

            fn try_from(value: f32) -> Result<Self> {
                let half = Self::from_f32(value);
                if half.to_f32() == value || value.is_nan() {
                    return Ok(half);
                }
                let name = stringify!($half);
                Err(out_of_range(format_args!(
                    "{value} is not exact in 16 bits; round it with `{name}::from_f32`"
                )))
            }
        }

        impl Display for $half {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.to_f32().fmt(f)
            }
        }

        /// Rounds to the nearest value, as parsing any float does.
        impl FromStr for $half {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                text.parse().map(Self::from_f32).map_err(|_| unparsable(text, "a number"))
            }
        }
    )*};
}
half_floats!(F16 Bf16);
