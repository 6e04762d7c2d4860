//! The numbers among values, and the text of the floats that JSON lacks.

use std::str::FromStr;

use super::Value;
use crate::shape::Node;
use crate::types::exact::{Exact, FromExact};

/// The number or text in `value`. An `f64` may have come from a parser.
pub(super) fn exact(value: &Value) -> Option<Exact<'_>> {
    Some(match *value {
        Value::I8(n) => n.into(),
        Value::I16(n) => n.into(),
        Value::I32(n) => n.into(),
        Value::I64(n) => n.into(),
        Value::I128(n) => n.into(),
        Value::U8(n) => n.into(),
        Value::U16(n) => n.into(),
        Value::U32(n) => n.into(),
        Value::U64(n) => n.into(),
        Value::U128(n) => n.into(),
        Value::F16(x) => x.into(),
        Value::Bf16(x) => x.into(),
        Value::F32(x) => x.into(),
        Value::F64(x) => Exact::Parsed(x),
        Value::BigInt(ref n) => n.clone().into(),
        Value::Decimal(ref n) => n.clone().into(),
        Value::String(ref text) => Exact::Text(text),
        _ => return None,
    })
}

/// The integer in `value`, if it is one and a `T` holds it.
pub(super) fn integer<T: FromExact>(value: &Value) -> Option<T> {
    exact(value)
        .filter(|exact| matches!(exact, Exact::Integer(_)))?
        .to()
        .ok()
}

/// The same number as a `node`, if that is a number type and can hold it.
pub(super) fn convert(value: &Value, node: &Node) -> Option<Value> {
    let number = exact(value)?;
    let converted = match (node, &number) {
        (Node::F32, Exact::Text(text)) => {
            return parse_float(text, |bits| Some(f32::from_bits(bits.try_into().ok()?)))
                .map(Value::F32);
        }
        (Node::F64, Exact::Text(text)) => {
            return parse_float(text, |bits| Some(f64::from_bits(bits))).map(Value::F64);
        }
        (Node::I8, _) => number.to().map(Value::I8),
        (Node::I16, _) => number.to().map(Value::I16),
        (Node::I32, _) => number.to().map(Value::I32),
        (Node::I64, _) => number.to().map(Value::I64),
        (Node::I128, _) => number.to().map(Value::I128),
        (Node::U8, _) => number.to().map(Value::U8),
        (Node::U16, _) => number.to().map(Value::U16),
        (Node::U32, _) => number.to().map(Value::U32),
        (Node::U64, _) => number.to().map(Value::U64),
        (Node::U128, _) => number.to().map(Value::U128),
        (Node::F32, _) => number.to().map(Value::F32),
        (Node::F64, _) => number.to().map(Value::F64),
        _ => return None,
    };
    converted.ok()
}

const NAN_WITH_BITS: &str = "NaN:";
const PLAIN_NAN_32: u32 = 0x7fc0_0000;
const PLAIN_NAN_64: u64 = 0x7ff8 << 48;

/// Reads text as a float's own parser does, or as [`non_finite_text`] spells it.
fn parse_float<F: FromStr + Into<f64> + Copy>(
    text: &str,
    from_bits: fn(u64) -> Option<F>,
) -> Option<F> {
    match text.strip_prefix(NAN_WITH_BITS) {
        Some(bits) => from_bits(u64::from_str_radix(bits, 16).ok()?).filter(|&x| x.into().is_nan()),
        None => text
            .parse()
            .ok()
            .filter(|&x: &F| x.into().is_finite() || is_word(text)),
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
