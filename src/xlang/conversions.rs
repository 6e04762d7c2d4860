//! The specification's conversions between a field's text, booleans and numbers.
//!
//! [`Exact`] converts between numbers. The rules here say which number a text or a boolean is, and
//! which text or boolean a number is.

use crate::error::{Error, ErrorKind, Result};
use crate::types::Decimal;
use crate::types::exact::Exact;

/// Longer text is refused before it is parsed.
const LONGEST_NUMBER: usize = 320;

/// The number that a boolean or a text stands for. Any other value is itself.
pub fn to_number(value: Exact<'_>) -> Result<Exact<'_>> {
    match value {
        Exact::Bool(flag) => Ok(Exact::Integer(flag.into())),
        Exact::Text(text) if is_number(text) => {
            let decimal: Decimal = text.parse()?;
            let is_negative_zero = text.starts_with('-') && decimal.to_i128() == Some(0);
            Ok(match is_negative_zero {
                true => Exact::F64(-0.0),
                false => Exact::Decimal(decimal),
            })
        }
        Exact::Text(_) => Err(Error::new(
            ErrorKind::TypeMismatch,
            "expected a number, found a string that does not spell one",
        )),
        other => Ok(other),
    }
}

/// Whether `text` is a number in JSON's grammar, and has no plus sign or padding in its exponent.
fn is_number(text: &str) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_integer = |text: &str| {
        let digits = text.strip_prefix('-').unwrap_or(text);
        is_digits(digits) && (digits == "0" || !digits.starts_with('0'))
    };
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    text.len() <= LONGEST_NUMBER && is_integer(whole) && is_digits(fraction) && is_integer(exponent)
}

/// The boolean that a number or a text stands for. Any other value is itself.
pub fn to_bool(value: Exact<'_>) -> Result<Exact<'_>> {
    let number = match value {
        Exact::Text("0" | "false") => Some(0),
        Exact::Text("1" | "true") => Some(1),
        Exact::Text(_) => None,
        Exact::Integer(_) | Exact::F32(_) | Exact::F64(_) | Exact::Decimal(_) => value.to().ok(),
        other => return Ok(other),
    };
    match number {
        Some(number @ (0u8 | 1)) => Ok(Exact::Bool(number == 1)),
        _ => Err(Error::new(
            ErrorKind::OutOfRange,
            format_args!(
                "expected a bool, found {} other than 0, 1, `false` and `true`",
                value.type_name()
            ),
        )),
    }
}

/// The text of a boolean or a number. A float has all its digits, a point, and no exponent.
pub fn to_text(value: &Exact<'_>) -> Result<String> {
    let float = match *value {
        Exact::F32(float) => float.into(),
        Exact::F64(float) => float,
        _ => return Ok(value.to_string()),
    };
    let digits: Decimal = value.to()?;
    Ok(format!("{float:.*}", digits.scale().max(1) as usize))
}
