//! Bytes as a string with escapes, such as Python's `b'\x03tea\x04'`.

use super::{ambiguity, hex};
use crate::failure::{Failure, Result};

/// Takes a bytes literal, or other text that has a backslash. Anything else gives `None`.
pub fn parse(text: &str) -> Option<Result<Vec<u8>>> {
    let text = text.trim();
    // Python prints a `bytearray` so, and puts a long value in brackets, one literal a line.
    let inner = text.strip_prefix("bytearray").unwrap_or(text);
    let inner = (inner
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')')))
    .unwrap_or(text);
    match inner.trim().as_bytes() {
        [b'b' | b'B', b'\'' | b'"', ..] => Some(bytes_literal(inner.trim())),
        _ => text.contains('\\').then(|| unmarked(text)),
    }
}

fn bytes_literal(text: &str) -> Result<Vec<u8>> {
    let bytes = literals(text)?;
    // What `hexlify` gives is a literal of digits, and a literal in a log may be escaped twice.
    let content = std::str::from_utf8(&bytes).unwrap_or_default();
    let inner = match content.contains("\\x") {
        true => unescape(content).ok().map(|inner| ("escaped twice", inner)),
        false if content.bytes().all(|byte| byte.is_ascii_hexdigit()) && !text.contains('\\') => {
            hex::parse(content)
                .ok()
                .map(|inner| ("hexadecimal digits", inner))
        }
        false => None,
    };
    match inner.filter(|(_, inner)| !inner.is_empty()) {
        Some((name, inner)) => Err(
            ambiguity::refuse(("a bytes literal", &bytes), (name, &inner))
                .hint("paste plain digits, as Python's `.hex()` gives them"),
        ),
        None => Ok(bytes),
    }
}

/// With no `b` in front, what stands between two escapes may be bytes, digits or a separator.
fn unmarked(text: &str) -> Result<Vec<u8>> {
    let is_quoted = text.starts_with(['\'', '"']);
    let as_string = if is_quoted {
        literals(text)
    } else {
        unescape(text)
    };
    // These are the texts after each escape but the last, if all escapes are of two digits.
    let mut gaps: Vec<_> = text
        .split("\\x")
        .skip(1)
        .map(|part| part.get(2..))
        .collect();
    let last = gaps.pop().flatten();
    let is_separator = |gap: &str| !gap.contains(|c: char| c.is_ascii_alphanumeric());
    let is_separated = gaps
        .iter()
        .all(|gap| *gap == gaps[0] && gap.is_some_and(is_separator));
    // PostgreSQL prints one `\x` and then all the digits.
    let is_digits = !is_quoted
        && text.starts_with("\\x")
        && (gaps.is_empty() || is_separated && last == Some(""));
    let is_list = text.starts_with(['[', '{']) && text.ends_with([']', '}']) && is_separated;
    match (as_string, hex::parse(text)) {
        (_, digits) if is_digits || is_list => digits,
        (Ok(string), Ok(digits)) if string != digits => Err(ambiguity::refuse(
            ("a string with escapes", &string),
            ("hexadecimal digits", &digits),
        )
        .hint("write a string as b'...', and digits without \\x")),
        (Ok(string), Ok(_)) => Ok(string),
        (Ok(string), Err(_)) if is_quoted => Ok(string),
        (Err(failure), Err(_)) if is_quoted => Err(failure),
        (Ok(_), Err(failure)) => {
            Err(failure.hint("if it is a string with escapes, write it as b'...'"))
        }
        (Err(_), digits)
            if gaps
                .iter()
                .chain([&last])
                .flatten()
                .all(|gap| is_separator(gap)) =>
        {
            digits
        }
        (Err(failure), _) => Err(failure),
    }
}

/// Joins quoted literals that follow one another, as Python and C do.
fn literals(mut text: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while !text.is_empty() {
        let quoted = text.strip_prefix(['b', 'B']).unwrap_or(text);
        let Some(quote) = quoted.chars().next().filter(|c| ['\'', '"'].contains(c)) else {
            return Err(Failure::new(format!(
                "`{text:.20}` follows the closing quote"
            )));
        };
        let mut is_escaped = false;
        let end = quoted[1..].find(|c| {
            let ends = c == quote && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            ends
        });
        let end = end
            .ok_or_else(|| Failure::new("the literal has no closing quote, so it is cut short"))?;
        bytes.extend(unescape(&quoted[1..][..end])?);
        text = quoted[end + 2..].trim_start();
    }
    Ok(bytes)
}

fn unescape(text: &str) -> Result<Vec<u8>> {
    // A program prints a line break as an escape, so a real one comes from wrapping.
    let joined = text.replace("\\\r\n", "").replace("\\\n", "");
    let is_wrapped = joined.contains(['\r', '\n']);
    let joined = joined.replace(['\r', '\n'], "");
    let (mut rest, mut bytes) = (&*joined, Vec::new());
    while let Some(c) = rest.chars().next() {
        let (byte, len) = match c {
            '\\' => escape(rest)
                .ok_or_else(|| Failure::new(format!("`{rest:.4}` is not the escape of a byte")))?,
            _ if is_wrapped => {
                let failure =
                    Failure::new("the literal is wrapped, which may have lost or added spaces");
                return Err(failure.hint("paste it on one line"));
            }
            ' '..='~' => (c as u8, 1),
            _ => {
                return Err(Failure::new(format!(
                    "{c:?} cannot stand for itself in a bytes literal"
                )));
            }
        };
        bytes.push(byte);
        rest = &rest[len..];
    }
    Ok(bytes)
}

/// The byte for the escape at the start of `text`, and the escape's length.
fn escape(text: &str) -> Option<(u8, usize)> {
    let byte = match *text.as_bytes().get(1)? {
        b'x' => {
            let digits = text.get(2..4).filter(|digits| !digits.starts_with('+'))?;
            return Some((u8::from_str_radix(digits, 16).ok()?, 4));
        }
        b'0'..=b'7' => {
            let len = text[1..]
                .chars()
                .take(3)
                .take_while(|c| c.is_digit(8))
                .count();
            return Some((u8::from_str_radix(&text[1..][..len], 8).ok()?, 1 + len));
        }
        b'a' => 7,
        b'b' => 8,
        b't' => 9,
        b'n' => 10,
        b'v' => 11,
        b'f' => 12,
        b'r' => 13,
        itself @ (b'\\' | b'\'' | b'"') => itself,
        _ => return None,
    };
    Some((byte, 2))
}
