//! The text of big numbers.

use std::fmt::{self, Display, Formatter, Write};
use std::str::FromStr;

use super::short_text::with_text;
use super::{BigInt, Decimal, out_of_range, unparsable};
use crate::error::{Error, Result};

/// Changing base takes quadratic time, so larger numbers stay in hexadecimal.
const MAX_DECIMAL_BYTES: usize = 4096;
/// A little over what [`MAX_DECIMAL_BYTES`] can need.
const MAX_DECIMAL_DIGITS: usize = 10_000;
const GROUP_DIGITS: usize = 9;
const GROUP: u64 = 1_000_000_000;

fn prints_in_hex(number: &BigInt) -> bool {
    number.magnitude_len() > MAX_DECIMAL_BYTES
}

/// Prints the absolute value.
struct Magnitude<'a>(&'a BigInt);

impl Display for Magnitude<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(small) = self
            .0
            .to_i128()
            .map(i128::unsigned_abs)
            .or(self.0.to_u128())
        {
            return write!(f, "{small}");
        }
        let bytes: Vec<u8> = self.0.magnitude_le().collect();
        if prints_in_hex(self.0) {
            f.write_str("0x")?;
            return bytes
                .iter()
                .rev()
                .try_for_each(|byte| write!(f, "{byte:02x}"));
        }
        let mut groups = Vec::<u32>::new();
        for limb in bytes.chunks(4).rev() {
            let mut carry = limb
                .iter()
                .rev()
                .fold(0, |n, byte| n << 8 | u64::from(*byte));
            for group in &mut groups {
                carry += u64::from(*group) << 32;
                (*group, carry) = ((carry % GROUP) as u32, carry / GROUP);
            }
            while carry != 0 {
                groups.push((carry % GROUP) as u32);
                carry /= GROUP;
            }
        }
        write!(f, "{}", groups.pop().unwrap_or(0))?;
        groups
            .iter()
            .rev()
            .try_for_each(|group| write!(f, "{group:09}"))
    }
}

impl Display for BigInt {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        with_text(&Magnitude(self), |digits| {
            f.pad_integral(!self.is_negative(), "", digits)
        })
    }
}

impl Display for Decimal {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let scale = i64::from(self.scale());
        if prints_in_hex(self.unscaled()) {
            return write!(f, "{}*10^{}", self.unscaled(), -scale);
        }
        if self.unscaled().is_negative() {
            f.write_char('-')?;
        }
        with_text(&Magnitude(self.unscaled()), |digits| {
            let before_point = digits.len() as i64 - scale;
            if scale == 0 {
                f.write_str(digits)
            } else if scale < 0 || before_point < -5 {
                let (first, rest) = digits.split_at(1);
                let point = if rest.is_empty() { "" } else { "." };
                write!(f, "{first}{point}{rest}E{:+}", before_point - 1)
            } else if before_point > 0 {
                let (whole, fraction) = digits.split_at(before_point as usize);
                write!(f, "{whole}.{fraction}")
            } else {
                write!(f, "0.{digits:0>width$}", width = scale as usize)
            }
        })
    }
}

fn split_sign(text: &str) -> (bool, &str) {
    (
        text.starts_with('-'),
        text.strip_prefix(['-', '+']).unwrap_or(text),
    )
}

fn are_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn from_hex(negative: bool, digits: &str) -> Option<BigInt> {
    let byte = |pair: &[u8]| {
        (pair.iter()).try_fold(0, |n, digit| {
            Some(n << 4 | char::from(*digit).to_digit(16)? as u8)
        })
    };
    let magnitude: Vec<u8> = digits
        .as_bytes()
        .rchunks(2)
        .map(byte)
        .collect::<Option<_>>()?;
    (!digits.is_empty()).then(|| BigInt::from_magnitude_le(negative, &magnitude))
}

/// The number whose digits are those of `high` and then `low`, which hold nothing else.
fn from_decimal(negative: bool, high: &str, low: &str) -> Result<BigInt> {
    let digits =
        (high.bytes().chain(low.bytes()).map(|digit| digit - b'0')).skip_while(|d| *d == 0);
    let append = |n: u128, digit| n.checked_mul(10)?.checked_add(u128::from(digit));
    if let Some(small) = digits.clone().try_fold(0, append) {
        return Ok(BigInt::from_magnitude_le(negative, &small.to_le_bytes()));
    }
    let digits: Vec<u8> = digits.take(MAX_DECIMAL_DIGITS + 1).collect();
    if digits.len() > MAX_DECIMAL_DIGITS {
        return Err(out_of_range(
            "a number of over 10,000 digits must be in hexadecimal (0x…)",
        ));
    }
    let mut limbs = Vec::<u32>::new();
    for group in digits.rchunks(GROUP_DIGITS).rev() {
        let mut carry = group.iter().fold(0, |n, digit| n * 10 + u64::from(*digit));
        for limb in &mut limbs {
            carry += u64::from(*limb) * GROUP;
            (*limb, carry) = (carry as u32, carry >> 32);
        }
        limbs.extend((carry != 0).then_some(carry as u32));
    }
    let magnitude: Vec<u8> = limbs.into_iter().flat_map(u32::to_le_bytes).collect();
    Ok(BigInt::from_magnitude_le(negative, &magnitude))
}

impl FromStr for BigInt {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (negative, digits) = split_sign(text);
        if !digits.is_empty() && are_digits(digits) {
            return from_decimal(negative, digits, "");
        }
        (digits
            .strip_prefix("0x")
            .and_then(|digits| from_hex(negative, digits)))
        .ok_or_else(|| unparsable(text, "an integer"))
    }
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = || unparsable(text, "a decimal number");
        let scale = |fraction_len: usize, exponent: &str| {
            let exponent: i64 = exponent.parse().map_err(|_| malformed())?;
            i32::try_from(fraction_len as i128 - i128::from(exponent))
                .map_err(|_| out_of_range("a decimal's scale must fit 32 bits"))
        };
        if let Some((unscaled, exponent)) = text.split_once("*10^") {
            return Ok(Self::new(unscaled.parse::<BigInt>()?, scale(0, exponent)?));
        }
        let (negative, rest) = split_sign(text);
        let (digits, exponent) = rest.split_once(['e', 'E']).unwrap_or((rest, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        if whole.len() + fraction.len() == 0 || !are_digits(whole) || !are_digits(fraction) {
            return Err(malformed());
        }
        let unscaled = from_decimal(negative, whole, fraction)?;
        Ok(Self::new(unscaled, scale(fraction.len(), exponent)?))
    }
}
