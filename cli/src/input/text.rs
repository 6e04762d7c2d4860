//! Text as editors and shells save it.

use super::window::Window;
use crate::failure::{Failure, Result};

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    Utf32(fn([u8; 4]) -> u32),
}

impl Encoding {
    /// JSON and pasted bytes begin with an ASCII character, so where there is no byte-order mark,
    /// that character's zero bytes tell the encoding.
    fn of(start: &[u8]) -> Self {
        match start {
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => Self::Utf32(u32::from_be_bytes),
            [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => Self::Utf32(u32::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Self::Utf16(u16::from_be_bytes),
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Self::Utf16(u16::from_le_bytes),
            _ => Self::Utf8,
        }
    }

    fn unit_len(self) -> usize {
        match self {
            Self::Utf8 => 1,
            Self::Utf16(_) => 2,
            Self::Utf32(_) => 4,
        }
    }

    /// The value of one code unit, unless it is cut short.
    fn unit(self, bytes: &[u8]) -> Option<u32> {
        Some(match self {
            Self::Utf8 => (*bytes.first()?).into(),
            Self::Utf16(unit) => unit(*bytes.first_chunk()?).into(),
            Self::Utf32(unit) => unit(*bytes.first_chunk()?),
        })
    }

    /// Decodes `bytes`, which begin on line `first_line`.
    fn decode(self, bytes: Vec<u8>, first_line: u64) -> Result<String> {
        const LONE_SURROGATE: u16 = 0xdc00;
        let units = bytes.chunks(self.unit_len()).map(|unit| self.unit(unit));
        let decoded = match self {
            Self::Utf8 => String::from_utf8(bytes)
                .map_err(|error| error.as_bytes()[..error.utf8_error().valid_up_to()].to_vec()),
            Self::Utf16(_) => {
                let units = units.map(|unit| unit.map_or(LONE_SURROGATE, |unit| unit as u16));
                collect(char::decode_utf16(units).map(Result::ok))
            }
            Self::Utf32(_) => collect(units.map(|unit| char::from_u32(unit?))),
        };
        let mut text = decoded.map_err(|valid| {
            let line = first_line + valid.iter().filter(|byte| **byte == b'\n').count() as u64;
            Failure::new(format!(
                "line {line} is not UTF-{} text",
                8 * self.unit_len()
            ))
            .hint("if it is text in a legacy code page, save it as UTF-8")
        })?;
        // DOS ends a file with Ctrl-Z, and some programs pad one with zeros.
        text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        Ok(text)
    }
}

/// The text, or the UTF-8 of what came before the first invalid character.
fn collect(characters: impl Iterator<Item = Option<char>>) -> Result<String, Vec<u8>> {
    let mut text = String::new();
    for character in characters {
        match character {
            Some(character) => text.push(character),
            None => return Err(text.into_bytes()),
        }
    }
    Ok(text)
}

/// Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark.
pub fn decode(bytes: Vec<u8>) -> Result<String> {
    Encoding::of(&bytes).decode(bytes, 1)
}

/// The lines of a text in any of those encodings, read one at a time.
pub struct Lines {
    window: Window,
    encoding: Encoding,
    /// The number of the latest line.
    pub number: u64,
    /// Whether the latest line ended in a carriage return, to which a line feed may belong.
    is_after_return: bool,
}

impl Lines {
    pub fn new(mut window: Window) -> Result<Self> {
        let encoding = Encoding::of(window.fill(4)?);
        Ok(Self {
            window,
            encoding,
            number: 0,
            is_after_return: false,
        })
    }

    /// The next line that is not blank.
    pub fn next(&mut self) -> Result<Option<String>> {
        while let Some(line) = self.next_of_any_kind()? {
            if !line.trim().is_empty() {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// Checks that `len` bytes, gathered from several lines, are within the limit for a message.
    pub fn check_size(&self, len: usize) -> Result<()> {
        self.window.check_size(len)
    }

    fn next_of_any_kind(&mut self) -> Result<Option<String>> {
        const FEED: u32 = b'\n' as u32;
        const RETURN: u32 = b'\r' as u32;
        let step = self.encoding.unit_len();
        if self.is_after_return && self.encoding.unit(self.window.fill(step)?) == Some(FEED) {
            self.window.consume(step);
        }
        let mut len = 0;
        let end = loop {
            match self.encoding.unit(&self.window.fill(len + step)?[len..]) {
                end @ (Some(FEED | RETURN) | None) => break end,
                Some(_) => len += step,
            }
        };
        let len = if end.is_some() {
            len
        } else {
            self.window.bytes().len()
        };
        if end.is_none() && len == 0 {
            return Ok(None);
        }
        self.check_size(len)?;
        let line = self.window.bytes()[..len].to_vec();
        self.window.consume(len + end.map_or(0, |_| step));
        self.is_after_return = end == Some(RETURN);
        self.number += 1;
        self.encoding.decode(line, self.number).map(Some)
    }
}
