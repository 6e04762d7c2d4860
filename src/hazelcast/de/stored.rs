//! A value that has been located, and not read yet.

use std::fmt::Display;

use crate::error::{Error, ErrorKind};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::schema::Place;

/// What the message has for a value.
#[derive(Clone, Copy)]
pub(super) struct StoredValue<'de> {
    /// Empty for a null.
    pub bytes: &'de [u8],
    /// Never a nullable twin: those read as their primitives.
    pub kind: FieldKind,
    /// The bits of the first byte that make a boolean true.
    pub mask: u8,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Field,
    Item,
    /// The keys of a map, whose values are in the reader's `map_values`.
    Keys,
}

impl<'de> StoredValue<'de> {
    #[inline]
    pub fn field(bytes: &'de [u8], place: Place) -> Self {
        Self {
            bytes,
            kind: place.plain,
            mask: place.mask,
            role: Role::Field,
        }
    }

    #[inline]
    pub fn record(bytes: &'de [u8]) -> Self {
        Self::field(bytes, Place::of(FieldKind::Compact))
    }

    /// A copy made part by part, for a call out of line. Were that to take or give the original, it
    /// would lie in memory on the usual way too, and be loaded in wider parts than it was stored in.
    #[inline]
    pub fn detached(&self) -> Self {
        Self {
            bytes: self.bytes,
            kind: self.kind,
            mask: self.mask,
            role: self.role,
        }
    }

    #[inline]
    pub fn is_null(self) -> bool {
        self.bytes.is_empty()
    }

    #[cold]
    pub fn mismatch(self, expected: &dyn Display) -> Error {
        match self.is_null() {
            true => null(),
            false => {
                let message = format!("expected {expected}, found {}", self.kind);
                Error::new(ErrorKind::TypeMismatch, message)
            }
        }
    }
}

#[cold]
#[inline(never)]
pub(super) fn null() -> Error {
    let message = "found null, which only an `Option` or a field with a default can take";
    Error::new(ErrorKind::TypeMismatch, message)
}

#[cold]
pub(super) fn wrong_count(expected: usize, found: usize) -> Error {
    let message = format!("expected {expected} items, found {found}");
    Error::new(ErrorKind::TypeMismatch, message)
}

#[cold]
pub(super) fn value_before_key() -> Error {
    Error::unsupported("a visitor asked for a value before its key")
}
