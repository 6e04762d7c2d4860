//! Text as editors and shells save it.

use crate::failure::{Failure, Result};

/// Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark.
///
/// JSON and hex both begin with an ASCII character, so its zero bytes tell the encoding.
pub fn decode(bytes: Vec<u8>) -> Result<String> {
    let mut text = match bytes[..] {
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => utf32(&bytes, u32::from_be_bytes),
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(&bytes, u16::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        _ => String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            not_text(valid, "UTF-8")
        }),
    }?;
    // DOS ends a file with Ctrl-Z, and some programs pad one with zeros.
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok(text)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    const LONE_SURROGATE: u16 = 0xdc00;
    let units = (bytes.chunks(2)).map(|pair| pair.try_into().map_or(LONE_SURROGATE, unit));
    collect(char::decode_utf16(units).map(Result::ok), "UTF-16")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String> {
    let character = |four: &[u8]| char::from_u32(unit(four.try_into().ok()?));
    collect(bytes.chunks(4).map(character), "UTF-32")
}

fn collect(characters: impl Iterator<Item = Option<char>>, encoding: &str) -> Result<String> {
    let mut text = String::new();
    for character in characters {
        text.push(character.ok_or_else(|| not_text(text.as_bytes(), encoding))?);
    }
    Ok(text)
}

fn not_text(valid: &[u8], encoding: &str) -> Failure {
    let line = 1 + valid.iter().filter(|byte| **byte == b'\n').count();
    Failure::new(format!("line {line} is not {encoding} text"))
        .hint("if it is text in a legacy code page, save it as UTF-8")
}
