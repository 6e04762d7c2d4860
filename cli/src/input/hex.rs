//! Hexadecimal as people paste it.

use crate::failure::{Failure, Result};

const PREFIXES: [&str; 4] = ["0x", "0X", "\\x", "\\X"];
const PUNCTUATION: &str = ",;:-_|\"'`[](){}<>\u{feff}\u{200b}\u{2018}\u{2019}\u{201c}\u{201d}";

pub fn digits(bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    (bytes
        .iter()
        .flat_map(|byte| [digit(byte >> 4), digit(byte & 0xf)]))
    .collect()
}

/// Takes digits in either case, in groups of whole bytes, with or without `0x` or `\x`; and the
/// output of `xxd` and `hexdump -C`.
pub fn parse(text: &str) -> Result<Vec<u8>> {
    let text = without_literal_prefix(text);
    if is_decimal_list(text) {
        return Err(Failure::new("this list may be decimal")
            .hint("if it is hexadecimal, leave out the brackets or put 0x before each byte"));
    }
    let dump = Dump::of(text);
    let mut nibbles = Vec::new();
    for (index, line) in text.lines().flat_map(|line| line.split('\r')).enumerate() {
        let digits = dump.map_or(line, |dump| dump.digits(line));
        parse_line(digits, &mut nibbles)
            .map_err(|failure| failure.during(format!("line {}", index + 1)))?;
    }
    if nibbles.len() % 2 == 1 {
        let message = format!("{} hexadecimal digits are no whole bytes", nibbles.len());
        return Err(Failure::new(message));
    }
    Ok(nibbles.chunks(2).map(|n| n[0] << 4 | n[1]).collect())
}

/// A line may end inside a byte, since text gets wrapped anywhere. A group within one may not.
fn parse_line(mut rest: &str, nibbles: &mut Vec<u8>) -> Result<()> {
    let is_separator = |c: char| c.is_whitespace() || PUNCTUATION.contains(c);
    loop {
        rest = rest.trim_start_matches(is_separator);
        let prefixed = PREFIXES.iter().find_map(|prefix| rest.strip_prefix(prefix));
        rest = prefixed.unwrap_or(rest);
        let mut len = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
        // The last zero may begin the next prefix.
        if len > 1 && PREFIXES.iter().any(|p| rest[len - 1..].starts_with(p)) {
            len -= 1;
        }
        let (group, after) = rest.split_at(len);
        match after.chars().next() {
            None if group.is_empty() => return Ok(()),
            Some(c) if group.is_empty() || c.is_alphabetic() => return Err(not_a_digit(c)),
            _ => {}
        }
        if prefixed.is_some() && len == 1 {
            nibbles.push(0);
        }
        nibbles.extend(group.chars().filter_map(|c| Some(c.to_digit(16)? as u8)));
        if nibbles.len() % 2 == 1 && !after.trim_start_matches(is_separator).is_empty() {
            let failure = Failure::new(format!("`{group:.40}` is no whole number of bytes"));
            return Err(failure.hint("write two digits for each byte"));
        }
        rest = after;
    }
}

fn not_a_digit(c: char) -> Failure {
    let failure = Failure::new(format!("{c:?} is not a hexadecimal digit"));
    match c.is_control() {
        true => failure.hint("if the input is the message itself, leave out --hex"),
        false => failure,
    }
}

/// Drops the letter of SQL's `X'01ff'`, and of Python's and Rust's `b'\x01\xff'`.
fn without_literal_prefix(text: &str) -> &str {
    match text.trim_start().as_bytes() {
        [b'x' | b'X', b'\'', ..] | [b'b', b'\'' | b'"', b'\\', ..] => &text.trim_start()[1..],
        _ => text,
    }
}

/// Most languages print a byte array so, and its numbers would pass for hexadecimal.
fn is_decimal_list(text: &str) -> bool {
    let Some(items) = text.trim().strip_prefix(['[', '{']) else {
        return false;
    };
    let is_decimal = |item: &str| item.parse().is_ok_and(|n: i16| n.to_string() == item);
    (items.split(|c: char| c.is_whitespace() || ",]}".contains(c)))
        .filter(|item| !item.is_empty())
        .map(is_decimal)
        .reduce(|all, this| all && this)
        .unwrap_or(false)
}

/// A dump whose lines have an offset before the bytes, and their characters after.
#[derive(Clone, Copy)]
enum Dump {
    Xxd,
    Canonical,
}

impl Dump {
    const OFFSET_LEN: usize = 8;

    fn of(text: &str) -> Option<Self> {
        let (offset, rest) =
            (text.trim_start().lines().next()?).split_at_checked(Self::OFFSET_LEN)?;
        match rest.as_bytes() {
            _ if !offset.bytes().all(|byte| byte.is_ascii_hexdigit()) => None,
            [b':', b' ', ..] => Some(Self::Xxd),
            [b' ', b' ', ..] if rest.trim_end().ends_with('|') => Some(Self::Canonical),
            _ => None,
        }
    }

    /// A line with no offset stays whole, so the `*` that stands for repeated lines is refused.
    fn digits(self, line: &str) -> &str {
        let rest = line.trim_start().get(Self::OFFSET_LEN..).unwrap_or(line);
        let end = match self {
            Self::Xxd => rest.find("  "),
            Self::Canonical => rest.find('|'),
        };
        &rest[..end.unwrap_or(rest.len())]
    }
}
