//! Bytes as people paste them.
//!
//! Each form is told by its own marks. Text that two forms would read differently is refused.

mod ambiguity;
pub mod base64;
mod dump;
mod escapes;
pub mod hex;
mod list;

use crate::failure::Result;

/// How text stands for bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// Hexadecimal digits, or any form that shows by its own marks what it is.
    Hex,
    Decimal,
    Base64,
}

impl Notation {
    pub fn flag(self) -> &'static str {
        match self {
            Self::Hex => "--hex",
            Self::Decimal => "--decimal",
            Self::Base64 => "--base64",
        }
    }

    pub fn parse(self, text: &str) -> Result<Vec<u8>> {
        let parsed = match self {
            Self::Hex => parse_marked(text),
            Self::Decimal => list::parse_decimal(text),
            Self::Base64 => return base64::parse(text),
        };
        parsed.map_err(|failure| match base64::is_likely(text) {
            true => failure.hint(format!(
                "if it is base64, give --base64 in place of {}",
                self.flag()
            )),
            false => failure,
        })
    }

    /// Whether `line` begins a dump, whose lines are no messages of their own.
    pub fn begins_dump(self, line: &str) -> bool {
        self == Self::Hex && dump::may_begin(line)
    }
}

fn parse_marked(text: &str) -> Result<Vec<u8>> {
    (dump::parse(text).or_else(|| escapes::parse(text)))
        .or_else(|| list::parse(text))
        .unwrap_or_else(|| hex::parse(text))
}
