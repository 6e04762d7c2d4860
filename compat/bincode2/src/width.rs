//! Tells at compile time which types always take the same number of bytes.
//!
//! Such a value is written to, or read from, a piece of memory that was checked once for all of
//! its fields, and a vector of them needs one check in all.

use crate::config::Config;

/// Larger values take the plain path, which makes fewer copies of them on the stack.
const LARGEST: usize = 1024;

/// The bytes that every value of a type takes.
#[derive(Clone, Copy)]
pub struct Width {
    bytes: usize,
    has_integers: bool,
}

impl Width {
    /// The width of a type whose values differ in length, or can be invalid.
    pub const VARIES: Self = Self::of(usize::MAX);

    /// A width that is the same under all settings.
    pub const fn of(bytes: usize) -> Self {
        Self {
            bytes,
            has_integers: false,
        }
    }

    /// A width that holds only while integers are not varints.
    pub const fn of_integer(bytes: usize) -> Self {
        Self {
            bytes,
            has_integers: true,
        }
    }

    /// The width of this type followed by another.
    pub const fn and(self, next: Self) -> Self {
        Self {
            bytes: self.bytes.saturating_add(next.bytes),
            has_integers: self.has_integers || next.has_integers,
        }
    }

    /// The width of an array of this type.
    pub const fn times(self, count: usize) -> Self {
        Self {
            bytes: self.bytes.saturating_mul(count),
            ..self
        }
    }

    pub(crate) const fn bytes(self) -> usize {
        self.bytes
    }

    /// Whether values are written as one piece under the settings `C`.
    pub(crate) const fn writes_whole<C: Config>(self) -> bool {
        0 < self.bytes && self.bytes <= LARGEST && !(self.has_integers && C::IS_VARINT)
    }

    /// Whether values are read as one piece. A limit is charged field by field, so it forbids that.
    pub(crate) const fn reads_whole<C: Config>(self) -> bool {
        self.writes_whole::<C>() && C::LIMIT.is_none()
    }
}
