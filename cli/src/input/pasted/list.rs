//! Lists with one number for each byte, as programming languages print arrays.

use super::ambiguity;
use super::hex::{self, QUOTES};
use crate::failure::{Failure, Result};

const BRACKETS: [char; 8] = ['[', ']', '{', '}', '(', ')', '<', '>'];

/// One number of a list.
#[derive(Clone, Copy)]
struct Item<'a> {
    text: &'a str,
    is_negative: bool,
    has_prefix: bool,
    digits: &'a str,
}

impl<'a> Item<'a> {
    /// The sign may stand on either side of `0x`.
    fn new(text: &'a str) -> Self {
        let unsigned = text.strip_prefix('-');
        let rest = unsigned.unwrap_or(text);
        let bare = rest.strip_prefix("0x").or_else(|| rest.strip_prefix("0X"));
        let late = bare
            .filter(|_| unsigned.is_none())
            .and_then(|bare| bare.strip_prefix('-'));
        Self {
            text,
            is_negative: unsigned.or(late).is_some(),
            has_prefix: bare.is_some(),
            digits: late.or(bare).unwrap_or(rest),
        }
    }

    fn has_digits(self, radix: u32) -> bool {
        !self.digits.is_empty() && self.digits.chars().all(|c| c.is_digit(radix))
    }

    /// Whether a program could have printed it as a decimal number, which has no leading zeros.
    fn may_be_decimal(self) -> bool {
        let is_padded = self.digits.len() > 1 && self.digits.starts_with('0');
        self.has_digits(10) && !self.has_prefix && !is_padded
    }

    /// The byte, with `radix` for a number that has no `0x`.
    fn byte(self, radix: u32) -> Result<u8> {
        let radix = if self.has_prefix { 16 } else { radix };
        let size = u8::from_str_radix(self.digits, radix).ok();
        match size.filter(|_| self.has_digits(radix)) {
            Some(size) if !self.is_negative => Ok(size),
            Some(size @ ..=128) => Ok(size.wrapping_neg()),
            _ => Err(Failure::new(format!(
                "`{:.40}` is not a byte, signed or unsigned",
                self.text
            ))),
        }
    }

    /// Java prints a negative byte in hexadecimal with the 32 bits of an `int`.
    fn without_sign_extension(self) -> Option<Self> {
        let (high, digits) = self.digits.split_at_checked(6)?;
        let is_extended = high.eq_ignore_ascii_case("ffffff") && digits.len() == 2 && digits >= "8";
        is_extended.then_some(Self { digits, ..self })
    }
}

fn items(text: &str) -> impl Iterator<Item = Item<'_>> {
    let separates = |c: char| {
        c.is_whitespace()
            || ",;\u{200b}".contains(c)
            || BRACKETS.contains(&c)
            || QUOTES.contains(&c)
    };
    text.split(separates)
        .filter(|item| !item.is_empty())
        .map(Item::new)
}

fn bytes(text: &str, radix: u32) -> Result<Vec<u8>> {
    if text.contains(',') {
        text.split(',').try_for_each(check_unbroken)?;
    }
    items(text).map(|item| item.byte(radix)).collect()
}

/// Checks that what stands between two commas is not one number that a line break has split.
fn check_unbroken(between: &str) -> Result<()> {
    let mut pieces = items(between);
    match (pieces.next(), pieces.next()) {
        (Some(start), Some(end))
            if between.trim().contains(['\r', '\n'])
                && start.digits.len() + end.text.len() <= 3 =>
        {
            let message = format!(
                "`{}` and `{}` may be one number or two",
                start.text, end.text
            );
            Err(Failure::new(message).hint("join the lines, or put a comma between them"))
        }
        _ => Ok(()),
    }
}

/// Takes a list whose numbers are known to be decimal.
pub fn parse_decimal(text: &str) -> Result<Vec<u8>> {
    bytes(text, 10)
}

/// Takes a list that shows what its numbers are. Plain groups of digits give `None`.
pub fn parse(text: &str) -> Option<Result<Vec<u8>>> {
    if !items(text).all(|item| item.has_digits(16)) {
        return None;
    }
    let has_sign = items(text).any(|item| item.is_negative);
    let has_brackets = text
        .trim_start()
        .trim_start_matches(QUOTES)
        .starts_with(BRACKETS);
    let is_list = has_sign || has_brackets || text.contains([',', ';']);
    let is_short = |item: Item<'_>| item.digits.len() <= 2;

    if items(text).any(|item| item.without_sign_extension().is_some()) && items(text).any(is_short)
    {
        return sign_extended(text).map(Err);
    }
    let is_one_group =
        items(text).nth(1).is_none() && !items(text).all(|item| item.digits.len() <= 3);
    if !is_list || is_one_group && !has_sign {
        return None;
    }
    // Source code may mix the two kinds of number, and a bare one is then decimal.
    let is_decimal = |item: Item<'_>| item.may_be_decimal() || item.has_prefix;
    if items(text).any(Item::may_be_decimal) && items(text).all(is_decimal) {
        let is_signed_decimal = items(text).any(|item| item.is_negative && !item.has_prefix);
        return Some(match (bytes(text, 10), bytes(text, 16)) {
            (Ok(decimal), Ok(hex)) if decimal != hex && !is_signed_decimal => Err(
                ambiguity::refuse(("decimal", &decimal), ("hexadecimal", &hex))
                    .hint("for decimal, give --decimal in place of --hex")
                    .hint("for hexadecimal, put 0x before each byte, or only spaces between them"),
            ),
            (decimal, _) => decimal,
        });
    }
    let has_commas = text.contains(',');
    (has_sign || has_commas && items(text).all(is_short)).then(|| bytes(text, 16))
}

/// The refusal for a group such as `ffffffc9` among single bytes, which may be one byte or four.
fn sign_extended(text: &str) -> Option<Failure> {
    let narrowed = items(text).map(|item| item.without_sign_extension().unwrap_or(item));
    let narrow = narrowed.map(|item| item.byte(16).ok().filter(|_| item.digits.len() <= 2));
    let (narrow, wide) = (narrow.collect::<Option<Vec<_>>>()?, hex::parse(text).ok()?);
    let failure = ambiguity::refuse(("sign-extended bytes", &narrow), ("groups of bytes", &wide));
    Some(failure.hint("write each byte as two digits of its own"))
}
