//! The events of a MySQL binlog, each of which has a header and perhaps a checksum around its body.

use std::ops::Range;

use polywire::mysql::{self, TaggedGtidEvent};

use crate::failure::{Failure, Result};
use crate::input::Window;

pub const MAGIC: &[u8] = b"\xfebin";
pub const ENCRYPTED_MAGIC: &[u8] = b"\xfdbin";
pub const PREVIOUS_GTIDS: u8 = 35;
const FORMAT_DESCRIPTION: u8 = 15;
const HEADER_LEN: usize = 19;
const CHECKSUM_LEN: usize = 4;

/// The type code and the whole length of the event at the start of `bytes`.
fn header(bytes: &[u8]) -> Option<(u8, usize)> {
    let header = bytes.first_chunk::<HEADER_LEN>()?;
    let len = u32::from_le_bytes(*header[9..].first_chunk()?);
    Some((header[4], len as usize))
}

/// The type code and the bytes of the event at the start of `bytes`, if it is all there.
fn first_event(bytes: &[u8]) -> Option<(u8, &[u8])> {
    let (kind, len) = header(bytes).filter(|(_, len)| *len >= HEADER_LEN)?;
    Some((kind, bytes.get(..len)?))
}

fn ends_in_checksum(event: &[u8]) -> bool {
    (event.split_last_chunk()).is_some_and(|(covered, checksum)| {
        covered.len() >= HEADER_LEN && crc32fast::hash(covered).to_le_bytes() == *checksum
    })
}

/// Whether `bytes` begin as a binlog file does, or with what can only be a whole event.
pub fn begins(bytes: &[u8]) -> bool {
    const VERSION: &[u8] = &[4, 0];
    bytes.starts_with(MAGIC)
        || first_event(bytes).is_some_and(|(kind, event)| match (kind, &event[HEADER_LEN..]) {
            _ if ends_in_checksum(event) => true,
            (FORMAT_DESCRIPTION, body) => body.starts_with(VERSION),
            (TaggedGtidEvent::EVENT_TYPE, body) => {
                mysql::from_bytes::<TaggedGtidEvent>(body).is_ok()
            }
            _ => false,
        })
}

/// The type code and the body's offset of the first event in `bytes` that the command can read.
pub fn first_readable_body(bytes: &[u8]) -> Option<(u8, usize)> {
    let mut at = 0;
    loop {
        match first_event(&bytes[at..])? {
            (kind @ PREVIOUS_GTIDS, _) if at == 0 => return Some((kind, HEADER_LEN)),
            (kind @ TaggedGtidEvent::EVENT_TYPE, _) => return Some((kind, at + HEADER_LEN)),
            (_, event) => at += event.len(),
        }
    }
}

/// Walks the events in a window, and checks their checksums.
#[derive(Default)]
pub struct Events {
    /// What the latest format description said. Before the first, each event is tried.
    has_checksums: Option<bool>,
}

/// The event at the start of a window.
pub struct Event {
    pub kind: u8,
    pub body: Range<usize>,
    pub len: usize,
}

impl Events {
    /// Brings the next event into view, and leaves it to the caller to consume.
    pub fn next(&mut self, window: &mut Window) -> Result<Option<Event>> {
        let cut_short = || Failure::new("it is cut short");
        let start = window.fill(HEADER_LEN)?;
        if start.is_empty() {
            return Ok(None);
        }
        let (kind, len) = header(start).ok_or_else(cut_short)?;
        if len < HEADER_LEN {
            return Err(Failure::new(format!(
                "its length of {len} does not cover its header"
            )));
        }
        window.check_size(len)?;
        let event = window.fill(len)?.get(..len).ok_or_else(cut_short)?;
        let has_checksum = match (kind, self.has_checksums) {
            // This event always ends in the code of the algorithm and the room for a checksum.
            (FORMAT_DESCRIPTION, _) => {
                self.has_checksums = Some(event[len - CHECKSUM_LEN - 1] != 0);
                false
            }
            (_, Some(true)) if !ends_in_checksum(event) => {
                return Err(Failure::new("its checksum is wrong"));
            }
            (_, Some(has_checksums)) => has_checksums,
            (_, None) => ends_in_checksum(event),
        };
        let body = HEADER_LEN..len - if has_checksum { CHECKSUM_LEN } else { 0 };
        Ok(Some(Event { kind, body, len }))
    }
}
