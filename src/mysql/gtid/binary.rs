//! The binary form of a set of GTIDs. serde carries a set as its text, so both ends here are text.
//!
//! All numbers are 8 bytes, little-endian. The first holds the layout's code in its highest byte.
//! Without tags, the rest of it counts the entries. With tags, the code is also its lowest byte,
//! and the count lies between the two. An entry is a UUID, a tag if the layout has them, a count of
//! intervals, and for each interval its first number and the one after its last.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::id::{LONGEST_TAG, Source};
use super::set::GtidSet;
use crate::error::{Error, Result};
use crate::wire::input::{Input, claimed};
use crate::wire::text;
use crate::wire::varint::{Codec, Prefix, Varint};

const UNTAGGED: u8 = 0;
const TAGGED: u8 = 1;

/// The bytes of the set with this text. A set without tags gets the layout that every server reads.
pub(in crate::mysql) fn encode(text: &str) -> Result<Vec<u8>> {
    let sources = text.parse::<GtidSet>()?.sources;
    let has_tags = sources.keys().any(|source| !source.tag.is_empty());
    let count = sources.len() as u64;
    let head = match has_tags {
        true => u64::from(TAGGED) << 56 | count << 8 | u64::from(TAGGED),
        false => count,
    };
    let mut out = Vec::from(head.to_le_bytes());
    for (source, intervals) in &sources {
        out.extend(source.uuid);
        if has_tags {
            Prefix::encode(source.tag.len() as u64, &mut out);
            out.extend(source.tag.bytes());
        }
        out.extend((intervals.iter().len() as u64).to_le_bytes());
        let ends = intervals.iter().flat_map(|range| [range.start, range.end]);
        out.extend(ends.flat_map(i64::to_le_bytes));
    }
    Ok(out)
}

/// Takes a set, and gives its text.
#[cold]
pub(in crate::mysql) fn decode<'de>(input: &mut impl Input<'de>) -> Result<String> {
    let start = input.offset();
    let head: [u8; 8] = input.take_array()?;
    let (has_tags, count) = match head {
        [.., UNTAGGED] => (false, u64::from_le_bytes(head)),
        [TAGGED, .., TAGGED] => (true, u64::from_le_bytes(head) << 8 >> 16),
        [.., TAGGED] => {
            return Err(Error::invalid_data(
                start,
                "the GTID set's two layout codes differ",
            ));
        }
        [.., code] => {
            let message = alloc::format!("the GTID set's layout is {code}, not 0 or 1");
            return Err(Error::invalid_data(start + 7, message));
        }
    };
    let mut set = GtidSet::new();
    for left in (0..count).rev() {
        take_entry(input, has_tags, &mut set).map_err(|error| lacking(error, left))?;
    }
    Ok(set.to_string())
}

fn take_entry<'de>(input: &mut impl Input<'de>, has_tags: bool, set: &mut GtidSet) -> Result<()> {
    let source = take_source(input, has_tags)?;
    let mut previous_end = 0;
    for left in (0..u64::from_le_bytes(input.take_array()?)).rev() {
        let at = input.offset();
        let both = u128::from_le_bytes(input.take_array().map_err(|error| lacking(error, left))?);
        let (first, end) = (both as i64, (both >> 64) as i64);
        if first <= previous_end || end <= first {
            let message = alloc::format!(
                "the interval from {first} to before {end} is empty, or starts at or before \
                 {previous_end}"
            );
            return Err(Error::invalid_data(at, message));
        }
        set.add(source.clone(), first..end);
        previous_end = end;
    }
    Ok(())
}

/// Notes that `count` more entries or intervals were claimed, each of at least 16 bytes.
fn lacking(error: Error, count: u64) -> Error {
    error.lacking(claimed(count.saturating_mul(16)))
}

fn take_source<'de>(input: &mut impl Input<'de>, has_tags: bool) -> Result<Source> {
    let uuid = input.take_array()?;
    let at = input.offset();
    let len = if has_tags {
        claimed(Prefix::read(input)?)
    } else {
        0
    };
    if len > LONGEST_TAG {
        let message = alloc::format!("a tag of {len} bytes is over its bound of {LONGEST_TAG}");
        return Err(Error::invalid_data(at, message));
    }
    let start = input.offset();
    let tag = text::utf8(input.take_bytes(len)?.as_slice(), start)?;
    Source::new(uuid, tag).map_err(|error| error.at(start))
}
