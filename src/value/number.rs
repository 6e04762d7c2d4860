//! Conversions between numbers, which keep the value or fail.

use super::Value;
use crate::shape::Node;
use crate::types::BigInt;

/// An integer of any primitive type.
#[derive(Clone, Copy)]
pub(super) enum Integer {
    Signed(i128),
    Unsigned(u128),
}

impl Integer {
    pub fn of(value: &Value) -> Option<Self> {
        use Integer::{Signed, Unsigned};
        Some(match *value {
            Value::I8(n) => Signed(n.into()),
            Value::I16(n) => Signed(n.into()),
            Value::I32(n) => Signed(n.into()),
            Value::I64(n) => Signed(n.into()),
            Value::I128(n) => Signed(n),
            Value::U8(n) => Unsigned(n.into()),
            Value::U16(n) => Unsigned(n.into()),
            Value::U32(n) => Unsigned(n.into()),
            Value::U64(n) => Unsigned(n.into()),
            Value::U128(n) => Unsigned(n),
            _ => return None,
        })
    }

    /// Also from text, big numbers and whole floats.
    fn like(value: &Value) -> Option<Self> {
        use Integer::{Signed, Unsigned};
        // From here on a float may be a parser's rounding of another integer.
        const FIRST_INEXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        let of_big = |n: &BigInt| n.to_i128().map(Signed).or(n.to_u128().map(Unsigned));
        match value {
            Value::String(text) => text.parse().map(Signed).or(text.parse().map(Unsigned)).ok(),
            Value::BigInt(n) => of_big(n),
            Value::Decimal(n) if n.scale() == 0 => of_big(n.unscaled()),
            Value::Decimal(n) => n.to_i128().map(Signed),
            _ => match float(value) {
                Some(x) => {
                    (x.fract() == 0.0 && x.abs() < FIRST_INEXACT).then_some(Signed(x as i128))
                }
                None => Self::of(value),
            },
        }
    }

    pub fn to<T: TryFrom<i128> + TryFrom<u128>>(self) -> Option<T> {
        match self {
            Self::Signed(n) => n.try_into().ok(),
            Self::Unsigned(n) => n.try_into().ok(),
        }
    }

    pub fn to_big(self) -> BigInt {
        match self {
            Self::Signed(n) => n.into(),
            Self::Unsigned(n) => n.into(),
        }
    }

    fn to_f64(self) -> Option<f64> {
        let (magnitude, float) = match self {
            Self::Signed(n) => (n.unsigned_abs(), n as f64),
            Self::Unsigned(n) => (n, n as f64),
        };
        let digits =
            u128::BITS.saturating_sub(magnitude.leading_zeros() + magnitude.trailing_zeros());
        (digits <= f64::MANTISSA_DIGITS).then_some(float)
    }
}

pub(super) fn float(value: &Value) -> Option<f64> {
    match *value {
        Value::F64(x) => Some(x),
        Value::F32(x) => Some(x.into()),
        Value::F16(x) => Some(x.to_f32().into()),
        Value::Bf16(x) => Some(x.to_f32().into()),
        _ => None,
    }
}

/// The same number as a `node`, if that is a number type and can hold it.
pub(super) fn convert(value: &Value, node: &Node) -> Option<Value> {
    let integer = || Integer::like(value);
    Some(match node {
        Node::I8 => Value::I8(integer()?.to()?),
        Node::I16 => Value::I16(integer()?.to()?),
        Node::I32 => Value::I32(integer()?.to()?),
        Node::I64 => Value::I64(integer()?.to()?),
        Node::I128 => Value::I128(integer()?.to()?),
        Node::U8 => Value::U8(integer()?.to()?),
        Node::U16 => Value::U16(integer()?.to()?),
        Node::U32 => Value::U32(integer()?.to()?),
        Node::U64 => Value::U64(integer()?.to()?),
        Node::U128 => Value::U128(integer()?.to()?),
        Node::F32 => Value::F32(to_f32(value)?),
        Node::F64 => Value::F64(to_f64(value)?),
        _ => return None,
    })
}

const NAN_WITH_BITS: &str = "NaN:";
const PLAIN_NAN_32: u32 = 0x7fc0_0000;
const PLAIN_NAN_64: u64 = 0x7ff8 << 48;

fn to_f64(value: &Value) -> Option<f64> {
    let Value::String(text) = value else {
        return float(value).or_else(|| Integer::of(value)?.to_f64());
    };
    match text.strip_prefix(NAN_WITH_BITS) {
        Some(bits) => u64::from_str_radix(bits, 16)
            .ok()
            .map(f64::from_bits)
            .filter(|x| x.is_nan()),
        None => text
            .parse()
            .ok()
            .filter(|x: &f64| x.is_finite() || is_word(text)),
    }
}

fn to_f32(value: &Value) -> Option<f32> {
    match value {
        Value::F32(x) => Some(*x),
        Value::String(text) => match text.strip_prefix(NAN_WITH_BITS) {
            Some(bits) => u32::from_str_radix(bits, 16)
                .ok()
                .map(f32::from_bits)
                .filter(|x| x.is_nan()),
            None => text
                .parse()
                .ok()
                .filter(|x: &f32| x.is_finite() || is_word(text)),
        },
        _ => {
            let wide = to_f64(value)?;
            if wide.is_nan() || f64::from(wide as f32) == wide {
                return Some(wide as f32);
            }
            // An `f32` that went through text comes back as the `f64` that prints the same.
            let narrow: f32 = wide.to_string().parse().ok()?;
            (narrow.to_string().parse() == Ok(wide)).then_some(narrow)
        }
    }
}

/// Tells "Infinity" from a number that overflows.
fn is_word(text: &str) -> bool {
    !text.contains(|c: char| c.is_ascii_digit())
}

/// How a float that JSON has no number for is spelled.
pub(super) fn non_finite_text(value: &Value) -> Option<String> {
    let (x, bits, is_plain) = match *value {
        Value::F32(x) => (x.into(), x.to_bits().into(), x.to_bits() == PLAIN_NAN_32),
        Value::F64(x) => (x, x.to_bits(), x.to_bits() == PLAIN_NAN_64),
        _ => return None,
    };
    match x {
        f64::INFINITY => Some("Infinity".into()),
        f64::NEG_INFINITY => Some("-Infinity".into()),
        _ if is_plain => Some("NaN".into()),
        _ => x.is_nan().then(|| format!("{NAN_WITH_BITS}{bits:x}")),
    }
}
