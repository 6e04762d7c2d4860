//! The spellings of a UUID.

use std::fmt::{self, Display};

use crate::error::Result;
use crate::types::unparsable;

/// Where the text of a UUID has its hyphens.
const HYPHENS: [usize; 4] = [8, 13, 18, 23];
const TEXT_LEN: usize = 36;

/// Prints a UUID as Java does.
pub(in crate::hazelcast) struct Hyphenated(pub u128);

impl Display for Hyphenated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = |shift: u32, count: u32| (self.0 >> shift) & ((1 << (4 * count)) - 1);
        let (a, b, c) = (digits(96, 8), digits(80, 4), digits(64, 4));
        let (d, e) = (digits(48, 4), digits(0, 12));
        write!(f, "{a:08x}-{b:04x}-{c:04x}-{d:04x}-{e:012x}")
    }
}

pub(in crate::hazelcast) fn parse(text: &str) -> Result<u128> {
    let mut characters = text.chars().enumerate();
    let bits = characters.try_fold(0, |bits, (at, character)| match HYPHENS.contains(&at) {
        true => (character == '-').then_some(bits),
        false => Some(bits << 4 | u128::from(character.to_digit(16)?)),
    });
    (bits.filter(|_| text.len() == TEXT_LEN)).ok_or_else(|| unparsable(text, "a UUID"))
}
