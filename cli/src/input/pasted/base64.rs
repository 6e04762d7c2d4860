//! Base64, in which OrientDB's logs and much JSON carry bytes.

use ::base64::alphabet::{STANDARD, URL_SAFE};
use ::base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use ::base64::{DecodeError, Engine};

use super::hex::QUOTES;
use crate::failure::{Failure, Result};

const CONFIG: GeneralPurposeConfig =
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);

pub fn text(bytes: &[u8]) -> String {
    GeneralPurpose::new(&STANDARD, CONFIG).encode(bytes)
}

/// Takes either alphabet, with or without padding, in quotes or not, and wrapped anywhere.
pub fn parse(text: &str) -> Result<Vec<u8>> {
    let text = text.trim();
    // Python prints what it has encoded as a bytes literal.
    let text = text.strip_prefix("b'").unwrap_or(text);
    let symbols: String = text.trim_matches(QUOTES).split_whitespace().collect();
    let alphabet = if symbols.contains(['-', '_']) {
        URL_SAFE
    } else {
        STANDARD
    };
    (GeneralPurpose::new(&alphabet, CONFIG).decode(&symbols)).map_err(|error| match error {
        DecodeError::InvalidByte(_, b'=') => Failure::new("the base64 goes on after its padding")
            .hint("if each line is a message, add --all"),
        DecodeError::InvalidByte(at, _) => {
            let symbol = symbols
                .char_indices()
                .take_while(|(start, _)| *start <= at)
                .last();
            let symbol = symbol.unwrap_or_default().1;
            Failure::new(format!("{symbol:?} is not a base64 character"))
        }
        _ => Failure::new("the base64 ends inside a byte, so it is cut short or damaged"),
    })
}

/// Whether `text` is base64, and has a character that hexadecimal could not have.
pub fn is_likely(text: &str) -> bool {
    let is_foreign =
        |c: char| c.is_ascii_alphabetic() && !c.is_ascii_hexdigit() && !"xX".contains(c);
    text.contains(|c| is_foreign(c) || "+/=".contains(c))
        && !text.trim().contains(' ')
        && parse(text).is_ok_and(|bytes| bytes.len() >= 3)
}
