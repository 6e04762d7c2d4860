//! Lays the parts of a message out in the order of its bytes.

use std::ops::Range;

use polywire::value::Value;

use super::outline::{Content, Part, Step};
use crate::escape;
use crate::kinds::{self, Scalar};
use crate::span;

/// The most characters of a value or a name that are shown. Its bytes are all there.
const LONGEST_TEXT: usize = 120;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Text,
    Number,
    Other,
    /// What comes before the parts of a value, or leads to it: a count, a tag, an offset.
    Head,
    /// The start of the value that could not be read.
    Failed,
    /// Bytes of no value: headers, tables, type definitions.
    Framing,
    Unread,
}

pub struct Row {
    pub range: Range<usize>,
    /// The index of the part that it shows.
    pub part: Option<usize>,
    pub role: Role,
    pub text: String,
}

/// Rows that cover all of `len` bytes, of which those from `read` on were not reached.
pub fn lay_out(parts: &[Part], len: usize, read: usize) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut last_start = 0;
    for (index, part) in parts.iter().enumerate() {
        rows_of(index, part, last_start, &mut rows);
        last_start = rows.last().map_or(0, |row| row.range.start);
    }
    rows.retain(|row| row.range.start <= len && (row.range.end <= len || row.role == Role::Head));
    rows.sort_by_key(|row| row.range.start);
    bound_heads(&mut rows, parts, len, read);
    fill_gaps(rows, len, read)
}

fn rows_of(index: usize, part: &Part, last_start: usize, rows: &mut Vec<Row>) {
    let mut add = |range: Range<usize>, role, text: String| {
        let part = Some(index);
        rows.push(Row {
            range,
            part,
            role,
            text,
        });
    };
    let (range, lent) = (part.range.clone(), part.lent.clone());
    match (&part.content, range) {
        (Content::Leaf(value), range) if part.is_complete => {
            let (role, mut text) = leaf(value, part.marker.as_deref());
            if part.is_key {
                text.insert_str(0, "key ");
            }
            let role = if part.is_key { Role::Head } else { role };
            match (range, lent) {
                (Some(range), Some(lent)) if lent.start < range.start || lent.end > range.end => {
                    add(range, Role::Head, format!("at {}", lent.start));
                    add(lent, role, text);
                }
                (Some(range), _) | (None, Some(range)) if !(part.is_key && range.is_empty()) => {
                    add(range, role, text);
                }
                _ if part.is_key => {}
                _ => add(last_start..last_start, role, text),
            }
        }
        (Content::Leaf(_) | Content::Unread, Some(range)) => {
            add(range, Role::Failed, String::new())
        }
        (_, Some(range)) => add(range, Role::Head, head(part)),
        (_, None) => {}
    }
}

fn head(part: &Part) -> String {
    let (one, many) = match &part.content {
        Content::Some => return "some".into(),
        Content::Variant(name) => return escape::line(&shortened(name)).into(),
        Content::Map if part.marker.as_deref() != Some(span::STRUCT) => ("entry", "entries"),
        Content::List => ("element", "elements"),
        _ => ("field", "fields"),
    };
    match part.len {
        _ if !part.is_complete => many.into(),
        1 => format!("1 {one}"),
        len => format!("{len} {many}"),
    }
}

fn leaf(value: &Value, marker: Option<&str>) -> (Role, String) {
    let scalar = marker.and_then(Scalar::marked);
    if let Some(typed) = scalar.and_then(|scalar| scalar.convert(value.clone()).ok()) {
        return (Role::Number, shown(&typed).replace('"', ""));
    }
    let role = match value {
        Value::String(_) | Value::Char(_) => Role::Text,
        _ if kinds::is_number(value) => Role::Number,
        _ => Role::Other,
    };
    (role, shown(value))
}

/// A leaf on one line that is safe to print.
pub fn shown(value: &Value) -> String {
    let text = match value {
        Value::Bytes(bytes) if bytes.len() == 1 => "1 byte".into(),
        Value::Bytes(bytes) => format!("{} bytes", bytes.len()),
        Value::F32(float) => format!("{float:?}"),
        Value::F64(float) => format!("{float:?}"),
        _ => serde_json::to_string(value).unwrap_or_default(),
    };
    escape::line(&shortened(&text)).into()
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}

/// A head ends where the next row begins. One with no bytes stays only if it says something.
fn bound_heads(rows: &mut Vec<Row>, parts: &[Part], len: usize, read: usize) {
    let mut next_start = len;
    for row in rows.iter_mut().rev() {
        let index = row.part.expect("gaps are not filled yet");
        let part = &parts[index];
        let has_inner = parts
            .get(index + 1)
            .is_some_and(|next| next.parent == Some(index));
        let Range { start, end } = row.range;
        let end = match row.role {
            Role::Failed => (read + 1).max(start),
            Role::Head if !part.is_complete => read.max(start),
            // A format that finds values by offsets tells only where they start.
            Role::Head if start == end && (has_inner || part.lent.is_some()) => len,
            Role::Head => end,
            _ => {
                next_start = start;
                continue;
            }
        };
        row.range.end = end.min(next_start);
        next_start = start;
    }
    rows.retain(|row| {
        let part = &parts[row.part.expect("gaps are not filled yet")];
        let says_something = match part.content {
            Content::Variant(_) => true,
            Content::List | Content::Map | Content::Struct => part.is_complete && part.len == 0,
            _ => false,
        };
        row.role != Role::Head || !row.range.is_empty() || says_something
    });
}

fn fill_gaps(rows: Vec<Row>, len: usize, read: usize) -> Vec<Row> {
    let mut filled = Vec::with_capacity(rows.len());
    let fill = |filled: &mut Vec<Row>, gap: Range<usize>| {
        let middle = read.clamp(gap.start, gap.end.max(gap.start));
        for (range, role) in [
            (gap.start..middle, Role::Framing),
            (middle..gap.end, Role::Unread),
        ] {
            if !range.is_empty() {
                let (part, text) = (None, String::new());
                filled.push(Row {
                    range,
                    part,
                    role,
                    text,
                });
            }
        }
    };
    let mut covered = 0;
    for row in rows {
        fill(&mut filled, covered..row.range.start);
        covered = covered.max(row.range.end);
        filled.push(row);
    }
    fill(&mut filled, covered..len);
    filled
}

/// The way from the root to a part, as errors spell it.
pub fn path(parts: &[Part], index: usize) -> String {
    let mut steps: Vec<_> = std::iter::successors(Some(index), |at| parts[*at].parent).collect();
    steps.reverse();
    let mut path = String::new();
    for step in steps.into_iter().map(|at| &parts[at].step) {
        match step {
            Step::Same => {}
            Step::Field(name) if path.is_empty() => path += &escape::line(&shortened(name)),
            Step::Field(name) => path += &format!(".{}", escape::line(&shortened(name))),
            Step::Index(index) => path += &format!("[{index}]"),
            Step::Key(key) => path += &format!("[{key}]"),
        }
    }
    if path.is_empty() {
        "(root)".into()
    } else {
        path
    }
}
