//! Where the numbers and strings of a struct go, in a form that takes the writer one test for each.

use super::name::{Key, mix};
use super::plan::{Field, Type};
use crate::wire::number::NumberKind;

/// Fields that are declared later than this have no lane.
const COUNT: usize = 32;

/// The way of a number into the fixed area, or of a string's offset into the table.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lane {
    /// The [`Lane::key`] of the field, so that one comparison checks its name, type and byte order.
    pub key: u64,
    pub at: u32,
}

impl Lane {
    const CLOSED: Self = Self { key: 0, at: 0 };

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn key(name: Key, kind: NumberKind, little_endian: bool) -> u64 {
        mix(name.0, 2 * kind as u64 + little_endian as u64)
    }

    /// As [`key`](Self::key), for a string.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn text_key(name: Key) -> u64 {
        mix(name.0, u64::MAX)
    }
}

/// One for each field, in declaration order.
pub(super) type Lanes = [Lane; COUNT];

/// For a record whose fields come out of order.
pub(super) static CLOSED: Lanes = [Lane::CLOSED; COUNT];

pub(super) fn of(fields: &[Field], little_endian: bool) -> Lanes {
    let lane = |index: usize| {
        let field = fields.get(index)?;
        let key = match field.node.ty {
            Type::Str => Lane::text_key(field.key),
            _ => Lane::key(field.key, field.node.in_place.number()?, little_endian),
        };
        let at = field.node.place.at;
        Some(Lane { key, at })
    };
    std::array::from_fn(|index| lane(index).unwrap_or(Lane::CLOSED))
}
