//! Hexadecimal digits, in groups of whole bytes.

use crate::failure::{Failure, Result};

pub const QUOTES: [char; 7] = [
    '"', '\'', '`', '\u{2018}', '\u{2019}', '\u{201c}', '\u{201d}',
];
const PREFIXES: [&str; 4] = ["0x", "0X", "\\x", "\\X"];
const PUNCTUATION: &str = ",;:-_|[](){}<>\u{feff}\u{200b}";

pub fn digits(bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    (bytes
        .iter()
        .flat_map(|byte| [digit(byte >> 4), digit(byte & 0xf)]))
    .collect()
}

/// The lines of `text` with their numbers, whichever way they end.
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().flat_map(|line| line.split('\r')))
}

/// Takes digits in either case, with or without `0x` or `\x`, between any punctuation.
pub fn parse(text: &str) -> Result<Vec<u8>> {
    // SQL's literal is `X'01ff'`.
    let is_sql = matches!(text.trim_start().as_bytes(), [b'x' | b'X', b'\'', ..]);
    let text = if is_sql {
        &text.trim_start()[1..]
    } else {
        text
    };
    let mut nibbles = Vec::new();
    for (number, line) in numbered_lines(text) {
        parse_line(line, &mut nibbles)
            .map_err(|failure| failure.during(format!("line {number}")))?;
    }
    if nibbles.len() % 2 == 1 {
        let message = format!("{} hexadecimal digits are no whole bytes", nibbles.len());
        return Err(Failure::new(message));
    }
    Ok(nibbles.chunks(2).map(|n| n[0] << 4 | n[1]).collect())
}

/// Text gets wrapped anywhere, so a line may end inside a byte. A group within a line may not, and
/// nor may a number that has a line to itself.
fn parse_line(line: &str, nibbles: &mut Vec<u8>) -> Result<()> {
    let is_separator =
        |c: char| c.is_whitespace() || PUNCTUATION.contains(c) || QUOTES.contains(&c);
    let mut rest = line;
    loop {
        rest = rest.trim_start_matches(is_separator);
        if is_after_sign(&line[..line.len() - rest.len()]) {
            let failure = Failure::new(format!("`-{rest:.8}` may have a sign or a separator"));
            return Err(failure.hint("separate signed bytes with commas, and others with spaces"));
        }
        let prefixed = PREFIXES.iter().find_map(|prefix| rest.strip_prefix(prefix));
        rest = prefixed.unwrap_or(rest);
        let mut len = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
        // The last zero may begin the next prefix.
        if len > 1 && PREFIXES.iter().any(|p| rest[len - 1..].starts_with(p)) {
            len -= 1;
        }
        let (group, after) = rest.split_at(len);
        match after.chars().next() {
            None if group.is_empty() && prefixed.is_none() => return Ok(()),
            None if group.is_empty() => {
                return Err(Failure::new("no digits follow the last prefix"));
            }
            Some(c) if group.is_empty() || c.is_alphabetic() => return Err(not_a_digit(c)),
            _ => {}
        }
        if prefixed.is_some() && len == 1 {
            nibbles.push(0);
        }
        nibbles.extend(group.chars().filter_map(|c| Some(c.to_digit(16)? as u8)));
        // Trimming for every group would take quadratic time on a line that is padded with spaces.
        let may_be_wrapped = || after.trim().is_empty() && line.trim().len() > 3;
        if nibbles.len() % 2 == 1 && !may_be_wrapped() {
            let failure = Failure::new(format!("`{group:.40}` is no whole number of bytes"));
            return Err(failure
                .hint("write two digits for each byte, or give --decimal for decimal numbers"));
        }
        rest = after;
    }
}

/// Whether `before` ends in a minus that does not join two groups of digits.
fn is_after_sign(before: &str) -> bool {
    (before.strip_suffix('-')).is_some_and(|rest| !rest.ends_with(|c: char| c.is_ascii_hexdigit()))
}

fn not_a_digit(c: char) -> Failure {
    let failure = Failure::new(format!("{c:?} is not a hexadecimal digit"));
    match c.is_control() {
        true => failure.hint("if the input is the message itself, leave out --hex"),
        false => failure,
    }
}
