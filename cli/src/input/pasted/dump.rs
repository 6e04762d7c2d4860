//! Dumps, whose lines have an offset before the bytes and often their characters after.
//!
//! These come from `xxd`, `hexdump -C`, `od -t x1`, packet analyzers and `mysqlbinlog --hexdump`.

use super::{ambiguity, hex};
use crate::failure::{Context, Failure, Result};

/// mysqlbinlog prints an event's header on a line of its own.
const EVENT_HEADER_LEN: usize = 19;

const MISSING_LINE: &str = "a line of the dump may be missing";

/// Tools count offsets in one of these.
const RADIXES: [u32; 3] = [16, 10, 8];

/// One line of a dump.
struct Row<'a> {
    offset: &'a str,
    bytes: Vec<u8>,
    /// Whether it has a colon after its offset or a column of characters, as only a dump does.
    is_marked: bool,
    /// Whether each byte stands apart. Tools differ on the order of the bytes in a group.
    is_bytewise: bool,
}

impl<'a> Row<'a> {
    fn parse(line: &'a str) -> Result<Self> {
        let line = line.trim();
        let prefix = if line.starts_with("0x") { 2 } else { 0 };
        let len = line[prefix..]
            .bytes()
            .take_while(u8::is_ascii_hexdigit)
            .count();
        let (offset, rest) = line[prefix..].split_at(len);
        let after_colon = rest.strip_prefix(':');
        let rest = after_colon.unwrap_or(rest);
        if let Some(c) = line.chars().next().filter(|_| len == 0) {
            return Err(Failure::new(format!("{c:?} is not an offset")).hint(
                "`*` stands for lines that were left out; hexdump and od print them with -v",
            ));
        }
        if rest.starts_with(|c: char| !c.is_whitespace()) {
            return Err(Failure::new("no space follows the offset"));
        }
        let (digits, has_characters) = without_characters(rest);
        let is_bytewise = digits.split_whitespace().all(|group| group.len() <= 2);
        // After groups, two spaces begin the characters. `xxd -e` turns each group around.
        let stray = digits
            .trim()
            .split_once("  ")
            .filter(|_| after_colon.is_some() && !has_characters);
        if let Some((_, characters)) = stray.filter(|_| !is_bytewise) {
            let message = format!(
                "`{:.40}` are not the characters of the bytes before them",
                characters.trim()
            );
            return Err(Failure::new(message).hint("make the dump with xxd and no options"));
        }
        let mut bytes = Vec::new();
        for group in digits.split_whitespace().filter(|group| *group != "-") {
            let not_bytes =
                || Failure::new(format!("`{group:.40}` is no group of hexadecimal bytes"));
            bytes.extend(group_of(group).ok_or_else(not_bytes)?);
        }
        Ok(Self {
            offset,
            bytes,
            is_marked: has_characters || after_colon.is_some(),
            is_bytewise,
        })
    }

    /// Whether `next` starts where this row ends, with offsets in `radix`.
    fn leads_to(&self, next: &Self, radix: u32) -> bool {
        let [start, end] = [self, next].map(|row| u64::from_str_radix(row.offset, radix).ok());
        end.is_some() && start.and_then(|at| at.checked_add(self.bytes.len() as u64)) == end
    }

    fn gap_before(&self) -> Failure {
        Failure::new(format!(
            "the offset {} does not follow from the line before",
            self.offset
        ))
        .hint(MISSING_LINE)
    }
}

fn group_of(digits: &str) -> Option<Vec<u8>> {
    let is_plain = digits
        .bytes()
        .all(|byte| byte.is_ascii_hexdigit() || byte == b'-');
    is_plain.then(|| hex::parse(digits).ok())?
}

/// The digits of a row, and whether characters followed them. With no frame around the characters,
/// they are told by being those of the bytes before them.
fn without_characters(row: &str) -> (&str, bool) {
    /// This bounds the search on a long line, which no dump has.
    const LONGEST_ROW: usize = 2048;

    let mut bytes = Vec::new();
    let mut at = 0;
    for part in row.split("  ").filter(|_| row.len() <= LONGEST_ROW) {
        if !bytes.is_empty() && are_characters_of(&row[at..], &bytes) {
            return (&row[..at], true);
        }
        let groups = part.split_whitespace().filter(|group| *group != "-");
        match groups.map(group_of).collect::<Option<Vec<_>>>() {
            Some(groups) => bytes.extend(groups.concat()),
            None => break,
        }
        at += part.len() + 2;
    }
    let framed = |(start, end)| row.split_once(start).filter(|_| row.ends_with(end));
    match [(" |", '|'), (" >", '<')].into_iter().find_map(framed) {
        Some((digits, _)) => (digits, true),
        None => (row, false),
    }
}

/// Spaces are left out on both sides, since they get trimmed and added.
fn are_characters_of(text: &str, bytes: &[u8]) -> bool {
    let characters = || text.chars().filter(|c| !c.is_whitespace());
    let shown = || bytes.iter().filter(|byte| **byte != b' ');
    let shows = |(c, byte): (char, &u8)| c == char::from(*byte) || c == '.';
    characters().count() == shown().count() && characters().zip(shown()).all(shows)
}

/// Whether a text with this first line may be a dump.
pub fn may_begin(line: &str) -> bool {
    let is_row = |row: Row<'_>| {
        row.offset.len() >= 4
            && (row.is_marked || row.is_bytewise && is_zero(row.offset) && row.bytes.len() == 16)
    };
    line.trim_start().starts_with(['#', '/']) || Row::parse(line).is_ok_and(is_row)
}

fn is_zero(offset: &str) -> bool {
    offset.bytes().all(|digit| digit == b'0')
}

/// Takes a dump. Text with no sign of being one gives `None`.
pub fn parse(text: &str) -> Option<Result<Vec<u8>>> {
    let lines = || hex::numbered_lines(text).filter(|(_, line)| !line.trim().is_empty());
    if lines().any(|(_, line)| binlog_row(line).is_some()) {
        return Some(binlog_events(text));
    }
    let (_, line) = lines().next()?;
    let (offset, rest) = line.trim().split_once(char::is_whitespace)?;
    // A literal such as `b'port: 80'` may begin like a row, but no offset has a quote.
    if !(4..=19).contains(&offset.len()) || offset.contains(['\'', '"']) {
        return None;
    }
    let first = match Row::parse(line) {
        Ok(first) => first,
        Err(_) if offset.ends_with(':') && offset.matches(':').count() == 1 => {
            return Some(rows(lines()));
        }
        Err(_) => return None,
    };
    let second = lines().nth(1).and_then(|(_, line)| Row::parse(line).ok());
    let goes_on = second.is_some_and(|second| {
        second.offset.len() == first.offset.len()
            && RADIXES.iter().any(|radix| first.leads_to(&second, *radix))
    });
    // Alone, a short group before a colon may as well be bytes.
    let is_doubtful = offset.ends_with(':')
        && offset.len() < 9
        && !is_zero(first.offset)
        && !offset.starts_with("0x")
        && !goes_on
        && !rest.trim().contains("  ");
    if first.is_marked && !is_doubtful || goes_on && first.is_bytewise {
        return Some(rows(lines()));
    }
    let stands_apart =
        is_zero(first.offset) && first.is_bytewise && rest.starts_with(char::is_whitespace);
    if !(goes_on || stands_apart || is_doubtful) {
        return None;
    }
    let digits = hex::parse(text).ok()?;
    let dump = match rows(lines()) {
        Ok(dump) => dump,
        broken => return Some(broken),
    };
    let failure = ambiguity::refuse(("a dump with offsets", &dump), ("digits alone", &digits));
    Some(Err(failure.hint(
        "paste the output of xxd, or the digits with no offsets and no spaces",
    )))
}

fn rows<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<Vec<u8>> {
    let (mut bytes, mut previous) = (Vec::new(), None::<Row<'_>>);
    let mut radixes = RADIXES.to_vec();
    for (number, line) in lines {
        let row = Row::parse(line).context(format_args!("line {number}"))?;
        radixes.retain(|radix| {
            previous
                .iter()
                .all(|previous| previous.leads_to(&row, *radix))
        });
        if radixes.is_empty() {
            return Err(row.gap_before().during(format_args!("line {number}")));
        }
        bytes.extend(&row.bytes);
        previous = Some(row);
    }
    Ok(bytes)
}

/// mysqlbinlog prints its rows as comments, among other comments and SQL.
fn binlog_row(line: &str) -> Option<Row<'_>> {
    let row = line
        .trim_start()
        .strip_prefix('#')?
        .strip_prefix(char::is_whitespace)?;
    let is_whole = |row: &Row<'_>| row.is_marked || row.bytes.len() == EVENT_HEADER_LEN;
    Row::parse(row)
        .ok()
        .filter(|row| row.is_bytewise && is_whole(row))
}

/// Joins the events of a dump. Whole events may have been left out between them.
fn binlog_events(text: &str) -> Result<Vec<u8>> {
    let (mut bytes, mut previous) = (Vec::new(), None::<Row<'_>>);
    let mut event_end = 0;
    let check_whole = |len: usize, event_end: usize| match len < event_end {
        true => Err(Failure::new("an event is shorter than its header says").hint(MISSING_LINE)),
        false => Ok(()),
    };
    for (number, line) in hex::numbered_lines(text) {
        let Some(row) = binlog_row(line) else {
            continue;
        };
        if let Ok(header) = <[u8; EVENT_HEADER_LEN]>::try_from(&row.bytes[..]) {
            check_whole(bytes.len(), event_end).context(format_args!("before line {number}"))?;
            let len = u32::from_le_bytes([header[9], header[10], header[11], header[12]]);
            event_end = bytes.len().saturating_add(len as usize);
        } else if previous.is_some_and(|previous| !previous.leads_to(&row, 16)) {
            return Err(row.gap_before().during(format_args!("line {number}")));
        }
        bytes.extend(&row.bytes);
        previous = Some(row);
    }
    check_whole(bytes.len(), event_end)?;
    Ok(bytes)
}
