//! Shortcut: finds a field of a struct with `flatten` with no search.
//!
//! serde gives such a struct as a map, in an order that its shape does not tell. The ends of a
//! name choose one entry of a table, and the name is then compared with that entry's exactly.

use crate::xlang::plan::{Def, Field, FieldIndex, IndexedField};

/// The index of `def`, if it has `flatten` and a slot for each field.
pub fn index(def: &Def, tag_of: impl Fn(&Field) -> u32) -> Option<Box<FieldIndex>> {
    let fields = Some(&def.slotted_fields).filter(|_| def.may_be_indexed())?;
    // A field that loses its entry to another is still found by the plain path.
    let taken_with = |&multiplier: &u64| {
        let places = fields
            .iter()
            .map(|field| place(ends_of(field.name), multiplier));
        places
            .fold(0u128, |taken, place| taken | 1 << place)
            .count_ones()
    };
    let multipliers = (0..256u64).map(|at| (2 * at + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let mut index = Box::new(FieldIndex {
        multiplier: multipliers.max_by_key(taken_with)?,
        entries: [IndexedField::default(); 128],
        all_bits: u64::MAX >> (u64::BITS as usize - fields.len()),
        moves_types: fields.iter().filter(|field| field.holds_types()).count() > 1,
    });
    for (position, field) in fields.iter().enumerate() {
        let ends = ends_of(field.name);
        index.entries[place(ends, index.multiplier)] = IndexedField {
            name: field.name,
            ends,
            position: position as u8,
            bit: 1 << position,
            tag: tag_of(field),
            slot: field.slot,
        };
    }
    Some(index)
}

/// The entry that has `name`. For the empty name it may be a vacant one.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn find_indexed<'i>(index: &'i FieldIndex, name: &str) -> Option<&'i IndexedField> {
    let ends = ends_of(name);
    let entry = &index.entries[place(ends, index.multiplier)];
    // A loop for the middle of a long name, since a call would make every name pay for it.
    let has_middle =
        || (8..name.len() - 8).all(|at| entry.name.as_bytes()[at] == name.as_bytes()[at]);
    let is_same = entry.name.len() == name.len()
        && entry.ends[0] == ends[0]
        && entry.ends[1] == ends[1]
        && (name.len() <= 16 || has_middle());
    is_same.then_some(entry)
}

/// One of 128 places.
#[inline(always)]
fn place([first, last]: [u64; 2], multiplier: u64) -> usize {
    (first.wrapping_add(last << 1).wrapping_mul(multiplier) >> 57) as usize
}

/// The first bytes of `name` and its last, which together are all of it if it has up to 16.
#[inline(always)]
fn ends_of(name: &str) -> [u64; 2] {
    let bytes = name.as_bytes();
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        [first, last].map(u64::from_le_bytes)
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        [first, last].map(|half| u32::from_le_bytes(half).into())
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        [first, last].map(|pair| u16::from_le_bytes(pair).into())
    } else {
        [bytes.first().map_or(0, |&only| only.into()), 0]
    }
}
