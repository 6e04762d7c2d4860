//! Tells a struct with a `flatten` field from a real map, for formats that store no names.
//!
//! serde writes such a struct as a map of unknown length, through the calls that a real map makes.
//! Only the place of the calls differs. All calls of derived code have one source position, that
//! of the derive, while a written impl opens and ends its map at two.

use core::any::TypeId;
use core::panic::Location;

use crate::error::Error;

/// Watches the calls that write one map of unknown length.
///
/// The format's `serialize_map`, `serialize_entry` and `end` must be `#[track_caller]`, and call
/// these methods directly.
#[derive(Clone, Copy)]
pub(crate) struct FlattenDetector {
    opened_at: &'static Location<'static>,
    has_field: bool,
}

impl FlattenDetector {
    /// For `serialize_map(None)`.
    #[inline]
    #[track_caller]
    pub fn open() -> Self {
        Self {
            opened_at: Location::caller(),
            has_field: false,
        }
    }

    /// For `serialize_entry` with a key of type `K`.
    ///
    /// A macro's impl for a real map also has one position. The struct differs from it by keys
    /// that are string literals, or by entries that serde's own code passes on.
    #[inline]
    #[track_caller]
    pub fn note_entry<K: ?Sized>(&mut self) {
        self.has_field = self.has_field
            || typeid::of::<K>() == TypeId::of::<str>()
            || Location::caller() != self.opened_at;
    }

    /// For `end`: whether the map was a struct, which [`refusal`] then words.
    #[inline]
    #[track_caller]
    pub fn is_struct(&self) -> bool {
        self.has_field && Location::caller() == self.opened_at
    }
}

/// The error for a struct with `flatten`.
#[cold]
pub(crate) fn refusal() -> Error {
    Error::unsupported(
        "a struct with a `flatten` field could not be read back, since this format stores no \
         names; nest the struct instead (a real map passes if it gives its length)",
    )
}
