//! Where a message keeps its type definitions: after the root, at an offset that precedes it.

use std::ops::Range;

use super::definition;
use super::settings::Fury;
use crate::error::{Error, ErrorKind, Result};
use crate::xlang::body::{read_len, write_len};
use crate::xlang::de::{Reader, Source};
use crate::xlang::plan::Def;

/// The place of that offset in a message.
pub const OFFSET: Range<usize> = 1..5;

/// Appends the definitions of the `numbered` types to the message that starts at `start`.
pub fn write(defs: &[Def], numbered: &[u32], start: usize, out: &mut Vec<u8>) -> Result<()> {
    let too_far = |_| {
        let message = "shared meta cannot start past 4 GiB; split the message";
        Error::new(ErrorKind::OutOfRange, message)
    };
    let offset = u32::try_from(out.len() - start).map_err(too_far)?;
    out[start..][OFFSET].copy_from_slice(&offset.to_le_bytes());
    write_len(numbered.len(), out);
    for &id in numbered {
        out.extend_from_slice(&defs[id as usize].definition);
    }
    Ok(())
}

/// Reads the offset, numbers the definitions there, and comes back. Gives the bytes that they take.
pub fn read<'de, I: Source<'de>>(reader: &mut Reader<'_, 'de, I, Fury>) -> Result<Range<usize>> {
    let offset = u32::from_le_bytes(reader.input.take_array()?) as usize;
    if offset <= OFFSET.end {
        let message = format!("shared meta cannot start at byte {offset}, before the root");
        return Err(Error::invalid_data(OFFSET.start, message));
    }
    reader.input.seek(offset)?;
    for _ in 0..read_len(&mut reader.input)? {
        let start = reader.input.offset();
        definition::pass(&reader.plan.dialect, &mut reader.input)?;
        reader.define(start..reader.input.offset(), None);
    }
    let end = reader.input.offset();
    reader.input.seek(OFFSET.end)?;
    Ok(offset..end)
}

/// Moves from the end of the root past the `definitions`.
pub fn skip<'de>(definitions: Range<usize>, input: &mut impl Source<'de>) -> Result<()> {
    if input.offset() != definitions.start {
        let message = format!(
            "shared meta starts at byte {}, but the root ends",
            definitions.start
        );
        return Err(Error::invalid_data(input.offset(), message));
    }
    input.seek(definitions.end)
}
