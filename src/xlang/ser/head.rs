//! What precedes a value.

use crate::xlang::dialect::flag;
use crate::xlang::kind::Kind;

/// The kind that a value must have, and what has to precede it.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(4))]
pub struct Head {
    pub(super) kind: Kind,
    /// `FLAG`, `TYPE`, `NOTE` and `HELD`.
    pub(super) prefix: u8,
    /// `SOME`, `CASE` and `TRACK`.
    pub(super) place: u8,
    /// With `HELD`, which cell of its struct takes the value.
    pub(super) cell: u8,
}

impl Head {
    /// A flag precedes the value.
    pub(super) const FLAG: u8 = 1;
    /// Type info precedes the value.
    pub(super) const TYPE: u8 = 2;
    /// The value's start and type are noted for its collection, which adds what it needs later.
    pub(super) const NOTE: u8 = 4;
    /// The value is inside a `Some`, so it may not be null.
    pub(super) const SOME: u8 = 8;
    /// The value is a union's case.
    pub(super) const CASE: u8 = 16;
    /// The flag numbers the value, for peers that track references.
    pub(super) const TRACK: u8 = 32;
    /// The value is a primitive that its struct writes later.
    pub(super) const HELD: u8 = 64;

    const fn with(kind: Kind, prefix: u8, place: u8) -> Self {
        Self {
            kind,
            prefix,
            place,
            cell: 0,
        }
    }

    pub const fn new(kind: Kind, flagged: bool, typed: bool) -> Self {
        Self::with(
            kind,
            (flagged as u8 * Self::FLAG) | (typed as u8 * Self::TYPE),
            0,
        )
    }

    pub const fn bare(kind: Kind) -> Self {
        Self::with(kind, 0, 0)
    }

    pub const fn case(kind: Kind) -> Self {
        Self::with(kind, Self::FLAG | Self::TYPE, Self::CASE)
    }

    /// For the content of a `Some`, whose flag is written.
    #[inline(always)]
    pub(super) const fn inside_some(self) -> Self {
        Self {
            prefix: self.prefix & !Self::FLAG,
            place: self.place | Self::SOME,
            ..self
        }
    }

    pub(super) const fn held_in(self, cell: u8) -> Self {
        let prefix = Self::HELD;
        Self {
            prefix,
            cell,
            ..self
        }
    }

    /// For a field that is written at once, whatever the plan says.
    pub(super) const fn unheld(self) -> Self {
        let prefix = self.prefix & !Self::HELD;
        Self { prefix, ..self }
    }

    pub const fn tracked_if(self, tracked: bool) -> Self {
        let place = self.place | (tracked as u8 * Self::TRACK);
        Self { place, ..self }
    }

    /// The flag of a value that is not null.
    #[inline(always)]
    pub(super) const fn flag(self) -> u8 {
        if self.has(Self::TRACK) {
            flag::TRACKED
        } else {
            flag::VALUE
        }
    }

    pub(super) const fn noted(kind: Kind) -> Self {
        Self::with(kind, Self::NOTE, 0)
    }

    #[inline(always)]
    pub(super) const fn has(self, bits: u8) -> bool {
        (self.prefix | self.place) & bits != 0
    }

    /// Whether the value is a `kind` and nothing precedes it. This is one comparison.
    #[inline(always)]
    pub(super) const fn is_bare(self, kind: Kind) -> bool {
        u16::from_le_bytes([self.kind as u8, self.prefix]) == kind as u16
    }

    #[inline(always)]
    pub(super) const fn is_held(self, kind: Kind) -> bool {
        let held = u16::from_le_bytes([kind as u8, Self::HELD]);
        u16::from_le_bytes([self.kind as u8, self.prefix]) == held
    }
}
