//! Conversions to integers, floats and decimals.

use std::fmt::Display;
use std::str::FromStr;

use super::{Exact, FromExact, Refusal, Zone};
use crate::types::short_text::with_text;
use crate::types::{Bf16, BigInt, Decimal, F16};

/// From here on, a parsed float may be the rounding of another integer.
const FIRST_ROUNDED_INTEGER: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// No `f64` has more digits after its point.
const LONGEST_FRACTION: usize = 1074;

/// A short message must not ask for a huge integer by a decimal's exponent.
const MOST_ADDED_ZEROS: u64 = 400;

/// A decimal as its significant digits and a power of ten, which equal values have in common.
#[derive(PartialEq)]
pub(super) struct Significant {
    is_negative: bool,
    digits: String,
    pub exponent: i64,
}

impl Significant {
    /// There is none for a number that is too long to print in base ten.
    pub fn of(decimal: &Decimal) -> Option<Self> {
        let text = decimal.unscaled().to_string();
        let all = text.trim_start_matches('-');
        let digits = all.trim_end_matches('0');
        let zeros = (all.len() - digits.len()) as i64;
        (!all.starts_with("0x")).then(|| Self {
            is_negative: decimal.unscaled().is_negative(),
            digits: digits.into(),
            exponent: if digits.is_empty() {
                0
            } else {
                zeros - i64::from(decimal.scale())
            },
        })
    }

    pub fn to_integer(&self) -> Option<BigInt> {
        let zeros = u64::try_from(self.exponent)
            .ok()
            .filter(|&zeros| zeros <= MOST_ADDED_ZEROS)?;
        let sign = if self.is_negative { "-" } else { "" };
        format!("{sign}0{}{}", self.digits, "0".repeat(zeros as usize))
            .parse()
            .ok()
    }
}

fn decimal_in(text: &str) -> Result<Decimal, Refusal> {
    text.parse().map_err(|_| Refusal::OtherKind)
}

/// All the digits of a float, of which `Display` prints only enough to tell it from the next.
fn decimal_of(float: f64) -> Option<Decimal> {
    // Each binary place after the point takes one decimal place.
    let doubled = std::iter::successors(Some(float), |float| Some(float * 2.0));
    let places = doubled
        .take(LONGEST_FRACTION + 1)
        .position(|float| float.fract() == 0.0)?;
    with_text(&format_args!("{float:.places$}"), str::parse).ok()
}

impl FromExact for Decimal {
    const NAME: &'static str = "a decimal";

    fn from_exact(value: &Exact<'_>, _: Zone) -> Result<Self, Refusal> {
        let decimal = match *value {
            Exact::Decimal(ref decimal) => Some(decimal.clone()),
            Exact::Integer(integer) => Some(Self::new(integer, 0)),
            Exact::F32(float) => decimal_of(float.into()),
            Exact::F64(float) => decimal_of(float),
            // The digits that the parser was given may have been more than a float holds.
            Exact::Parsed(_) => return Err(Refusal::OtherKind),
            Exact::Text(text) => return text.parse().map_err(Refusal::Unparsable),
            _ => return Err(Refusal::OtherKind),
        };
        decimal.ok_or(Refusal::Inexact)
    }
}

impl FromExact for BigInt {
    const NAME: &'static str = "an integer";

    fn from_exact(value: &Exact<'_>, zone: Zone) -> Result<Self, Refusal> {
        let decimal = match *value {
            Exact::Parsed(float) if float.abs() < FIRST_ROUNDED_INTEGER => {
                return Self::from_exact(&Exact::F64(float), zone);
            }
            Exact::Parsed(_) => return Err(Refusal::Inexact),
            Exact::Text(text) => match text.parse() {
                Ok(integer) => return Ok(integer),
                Err(error) => text.parse().map_err(|_| Refusal::Unparsable(error))?,
            },
            _ => Decimal::from_exact(value, zone)?,
        };
        let whole = match (decimal.scale(), decimal.to_i128()) {
            (0, _) => Some(decimal.into_parts().0),
            (_, Some(whole)) => Some(whole.into()),
            _ => Significant::of(&decimal).and_then(|digits| digits.to_integer()),
        };
        whole.ok_or(Refusal::Inexact)
    }
}

#[inline(never)]
fn to_integer<T: TryFrom<i128> + TryFrom<u128>>(value: &Exact<'_>) -> Result<T, Refusal> {
    let big = match *value {
        Exact::Text(text) => BigInt::from_exact(&decimal_in(text)?.into(), Zone::Unknown)?,
        _ => BigInt::from_exact(value, Zone::Unknown)?,
    };
    let narrowed = match big.to_i128() {
        Some(signed) => T::try_from(signed).ok(),
        None => big
            .to_u128()
            .and_then(|unsigned| T::try_from(unsigned).ok()),
    };
    narrowed.ok_or(Refusal::Inexact)
}

macro_rules! integers {
    ($($integer:ident)*) => {$(
        impl FromExact for $integer {
            const NAME: &'static str = stringify!($integer);

            #[inline]
            fn from_exact(value: &Exact<'_>, _: Zone) -> Result<Self, Refusal> {
                match *value {
                    Exact::Integer(integer) => Self::try_from(integer).ok().ok_or(Refusal::Inexact),
                    _ => to_integer(value),
                }
            }
        }
    )*};
}
integers!(i8 i16 i32 i64 i128 u8 u16 u32 u64 u128);

fn float_of(decimal: &Decimal) -> Option<f64> {
    let digits = Significant::of(decimal)?;
    let nearest: f64 = with_text(decimal, str::parse).ok()?;
    (Significant::of(&decimal_of(nearest)?)? == digits).then_some(nearest)
}

impl FromExact for f64 {
    const NAME: &'static str = "f64";

    fn from_exact(value: &Exact<'_>, _: Zone) -> Result<Self, Refusal> {
        let float = match *value {
            Exact::F64(float) | Exact::Parsed(float) => Some(float),
            Exact::F32(float) => Some(float.into()),
            Exact::Integer(integer) => {
                let magnitude = integer.unsigned_abs();
                let zeros = magnitude.leading_zeros() + magnitude.trailing_zeros();
                (zeros + Self::MANTISSA_DIGITS >= u128::BITS).then_some(integer as Self)
            }
            Exact::Decimal(ref decimal) => float_of(decimal),
            Exact::Text(text) => float_of(&decimal_in(text)?),
            _ => return Err(Refusal::OtherKind),
        };
        float.ok_or(Refusal::Inexact)
    }
}

/// The float of fewer bits that is `value`. `nearest` rounds to that type, and `widen` is exact.
fn narrowed<T: Copy + Display + FromStr>(
    value: &Exact<'_>,
    nearest: fn(f32) -> T,
    widen: fn(T) -> f32,
) -> Result<T, Refusal> {
    let wide = match *value {
        // Widening would change the payload of a signalling NaN.
        Exact::F32(float) if float.is_nan() => return Ok(nearest(float)),
        _ => f64::from_exact(value, Zone::Unknown)?,
    };
    let narrow = nearest(wide as f32);
    if wide.is_nan() || f64::from(widen(narrow)) == wide {
        return Ok(narrow);
    }
    let prints_alike = |narrow: &T| with_text(narrow, str::parse) == Ok(wide);
    match value {
        Exact::Parsed(_) => with_text(&wide, str::parse).ok().filter(prints_alike),
        _ => None,
    }
    .ok_or(Refusal::Inexact)
}

macro_rules! narrow_floats {
    ($($float:ident $name:literal: $nearest:expr, $widen:expr;)*) => {$(
        impl FromExact for $float {
            const NAME: &'static str = $name;

            fn from_exact(value: &Exact<'_>, _: Zone) -> Result<Self, Refusal> {
                narrowed(value, $nearest, $widen)
            }
        }
    )*};
}

narrow_floats! {
    f32 "f32": |float| float, |float| float;
    F16 "f16": F16::from_f32, F16::to_f32;
    Bf16 "bf16": Bf16::from_f32, Bf16::to_f32;
}
