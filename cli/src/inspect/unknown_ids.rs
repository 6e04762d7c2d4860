//! Goes on past OrientDB fields that are stored by the id of an unknown property.
//!
//! Such a field has no name and no type, but the header says where its value lies. The reader is
//! given a stand-in for each property, of a type that it passes over, and the value is then shown
//! as the bytes up to the next one. Only a property that is declared ANY has a type byte in the
//! header, so both kinds are tried until the record adds up.

use std::collections::HashMap;

use polywire::ErrorKind;
use polywire::orientdb::{Property, Type};
use polywire::value::Value;

use super::outline::{Content, Part, Step};
use crate::codec::{Codec, Source};
use crate::failure::Result;

pub const NOTE: &str = "fields that are stored by id are shown as bytes; --properties FILE gives their names and types";

/// The record is read once for each id and each wrong guess, within these bounds.
const MOST_READINGS: usize = 2_000;
const MOST_BYTES_READ: usize = 32 << 20;

const V0_POINTER_LEN: usize = 4;

/// The parts that were read, and the length of the record or the reason that there is none.
type Reading = (Vec<Part>, Result<usize>);

/// Reads the record by `outline` with stand-ins, if `failed` for want of a property.
pub fn read_past(
    codec: &Codec<'_>,
    source: Source<'_>,
    failed: &Result<usize>,
    outline: fn(&Codec<'_>, Source<'_>) -> Reading,
) -> Option<Reading> {
    let first = unknown_id(failed).filter(|_| codec.setup.shape.is_none())?;
    let is_v0 = source.bytes[0] == 0;
    // V0 does not say where its last value ends, so the reader may stop short of that.
    let lenient = Source {
        allows_trailing: source.allows_trailing || is_v0,
        ..source
    };
    let (mut guesses, mut cut_short) = (Vec::new(), None);
    add_guesses(&mut guesses, &[], first);
    for _ in 0..(MOST_BYTES_READ / source.bytes.len()).clamp(2, MOST_READINGS) {
        let Some(guess) = guesses.pop() else { break };
        let mut setup = codec.setup.clone();
        setup.orientdb.add(guess.clone());
        let (mut parts, read) = outline(&Codec::new(&codec.dialect, &setup).ok()?, lenient);
        if let Some(id) = unknown_id(&read) {
            add_guesses(&mut guesses, &guess, id);
            continue;
        }
        let record = Record {
            source,
            is_v0,
            stand_ins: &guess,
        };
        match read {
            Ok(len) => {
                if let Some(end) = record.show_values(&mut parts, Some(len)) {
                    return Some((parts, Ok(end)));
                }
            }
            Err(failure)
                if failure.kind() == Some(ErrorKind::UnexpectedEnd) && cut_short.is_none() =>
            {
                cut_short = record
                    .show_values(&mut parts, None)
                    .map(|_| (parts, Err(failure)));
            }
            Err(_) => {}
        }
    }
    cut_short
}

fn unknown_id(read: &Result<usize>) -> Option<u32> {
    match read.as_ref().err()?.kind()? {
        ErrorKind::UnknownProperty(id) => Some(id),
        _ => None,
    }
}

/// Adds both stand-ins for `id` to those so far. The usual kind is last, and so is tried first.
fn add_guesses(guesses: &mut Vec<Vec<Property>>, so_far: &[Property], id: u32) {
    for declared in [Type::Any, Type::Transient] {
        guesses.push(
            [
                so_far,
                &[Property::new(id, format!("(property {id})"), declared)],
            ]
            .concat(),
        );
    }
}

struct Record<'a> {
    source: Source<'a>,
    is_v0: bool,
    stand_ins: &'a [Property],
}

impl Record<'_> {
    fn is_passed_over(&self, part: &Part) -> bool {
        let Step::Field(name) = &part.step else {
            return false;
        };
        let mut stand_ins = self.stand_ins.iter();
        !part.is_key
            && stand_ins.any(|found| found.declared == Type::Transient && found.name == *name)
    }

    /// Where a value starts, unless it is a null in V0, which has no place.
    fn start_of(&self, part: &Part) -> Option<usize> {
        let start = part.range.as_ref()?.start;
        if !self.is_v0 || !matches!(part.content, Content::Leaf(Value::Unit)) {
            return Some(start);
        }
        // The reader has not followed the pointer, and stands behind it.
        let pointer = self.source.bytes[..start].last_chunk::<V0_POINTER_LEN>()?;
        Some(u32::from_be_bytes(*pointer) as usize)
            .filter(|&pointer| pointer != 0 && self.is_passed_over(part))
    }

    /// Gives each value that was passed over its bytes, and gives the record's length. That fails
    /// if nothing bounds a value, or the guess makes no sense. `len` is what a whole reading took.
    fn show_values(&self, parts: &mut [Part], len: Option<usize>) -> Option<usize> {
        let bytes = self.source.bytes;
        // Each value ends where the next one of its document starts, or else with that document.
        let (mut next_starts, mut following) = (vec![None; parts.len()], HashMap::new());
        for (index, part) in parts
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, part)| !part.is_key)
        {
            if let Some(start) = self.start_of(part) {
                next_starts[index] = following.insert(part.parent, start);
            }
        }
        let (mut ends, mut record_end) = (vec![None; parts.len()], len.unwrap_or(0));
        for index in 0..parts.len() {
            let part = &parts[index];
            ends[index] = match (self.is_v0, part.parent, &part.step) {
                (false, ..) if !self.is_passed_over(part) => {
                    (part.range.as_ref().map(|range| range.end)).filter(|_| part.is_complete)
                }
                (true, None, _) => len
                    .filter(|_| !self.source.allows_trailing)
                    .map(|_| bytes.len()),
                // The items of a V0 list have no pointers, so nothing says where one ends.
                (true, _, Step::Index(_)) => None,
                (_, parent, _) => next_starts[index].or(ends[parent?]),
            };
            let Some(start) = self.start_of(part).filter(|_| self.is_passed_over(part)) else {
                continue;
            };
            let Some(end) = ends[index].filter(|&end| end <= bytes.len() || len.is_some()) else {
                // A record that is cut short has no end for its last value, which stays unread.
                len.is_none().then_some(())?;
                (parts[index].range, parts[index].content) = (None, Content::Unread);
                continue;
            };
            let value = bytes
                .get(start..end)
                .filter(|_| start >= part.range.as_ref().map_or(0, |range| range.start))?;
            if !value.is_empty() {
                parts[index].content = Content::Leaf(Value::Bytes(value.into()));
                parts[index].range = Some(start..end);
            }
            record_end = record_end.max(end);
        }
        (len.is_none() || record_end == bytes.len() || self.source.allows_trailing)
            .then_some(record_end)
    }
}
