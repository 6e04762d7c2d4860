//! What is left of a Hazelcast record that was cut short.
//!
//! Its offset table is at its end, so a reader refuses it before the first field. Filled up with
//! the bytes that stand for null, it shows the fields that can still be found.

use std::collections::HashSet;
use std::marker::PhantomData;
use std::ops::Range;

use polywire::ErrorKind;
use polywire::value::Value;

use super::outline::{Content, Outline, Part};
use super::spy::Located;
use crate::codec::{Codec, Source};
use crate::dialect::Format;
use crate::failure::Failure;

const NULL_OFFSET: u8 = 0xff;
const MOST_MISSING: usize = 1 << 20;
/// A record with less data than this has offsets of one byte, which a cut cannot split.
const WIDE_OFFSETS_FROM: usize = 255;
const WIDEST_OFFSET: usize = 4;

pub fn applies(codec: &Codec<'_>, bytes: &[u8], failure: &Failure, parts: &[Part]) -> bool {
    let kind = failure.cause.as_ref().map(polywire::Error::kind);
    codec.format() == Format::Hazelcast
        && !codec.is_builtin(bytes)
        && kind == Some(ErrorKind::UnexpectedEnd)
        && parts.len() == 1
}

pub fn outline(codec: &Codec<'_>, bytes: &[u8]) -> Vec<Part> {
    // Half an offset leads to the wrong place, so a value must also be found with earlier cuts.
    let cuts = if bytes.len() < WIDE_OFFSETS_FROM {
        1
    } else {
        WIDEST_OFFSET
    };
    let earlier: Vec<HashSet<_>> = (1..cuts)
        .map(|cut| filled_up(codec, &bytes[..bytes.len() - cut]))
        .map(|parts| parts.into_iter().filter_map(|part| part.range).collect())
        .collect();
    let mut parts = filled_up(codec, bytes);
    for index in 0..parts.len() {
        let is_found = |range: &Range<usize>| earlier.iter().all(|ranges| ranges.contains(range));
        let is_placed = parts[index]
            .parent
            .is_none_or(|parent| parts[parent].range.is_some());
        let part = &mut parts[index];
        let is_value = !matches!(part.content, Content::Leaf(Value::Unit) | Content::Unread);
        part.range = (part.range.take()).filter(|range| is_placed && is_value && is_found(range));
        part.is_complete &= part.range.is_some() && matches!(part.content, Content::Leaf(_));
    }
    parts
}

fn filled_up(codec: &Codec<'_>, start: &[u8]) -> Vec<Part> {
    let mut bytes = start.to_vec();
    bytes.resize(start.len() + MOST_MISSING, NULL_OFFSET);
    let outline = Outline::new(&bytes);
    let seed = Located(PhantomData::<Value>, outline.root());
    // The outline has all that was read, however the reading ends.
    let _ = codec.read_with(Source::whole(&bytes), seed);
    outline.into_parts()
}
