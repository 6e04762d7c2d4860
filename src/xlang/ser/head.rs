//! What precedes a value.

use crate::xlang::dialect::flag;
use crate::xlang::kind::Kind;

/// The kind that a value must have, and what has to precede it.
///
/// From the lowest, its bytes are the kind, the prefix and the place. They are one number
/// because a load would wait for separate stores.
#[derive(Clone, Copy, Debug)]
pub struct Head(u32);

impl Head {
    const KIND: u32 = 0xff;
    const PREFIX: u32 = 0xff << 8;

    /// A flag precedes the value.
    pub(super) const FLAG: u32 = 1 << 8;
    /// Type info precedes the value.
    pub(super) const TYPE: u32 = 1 << 9;
    /// The value's start and type are noted for its collection, which adds what it needs later.
    pub(super) const NOTE: u32 = 1 << 10;

    /// The value is inside a `Some`, so it may not be null.
    pub(super) const SOME: u32 = 1 << 16;
    /// The value is a union's case.
    pub(super) const CASE: u32 = 1 << 17;
    /// The flag numbers the value, for peers that track references.
    const TRACK: u32 = 1 << 18;

    #[inline(always)]
    pub const fn new(kind: Kind, flagged: bool, typed: bool) -> Self {
        Self(kind as u32 | (flagged as u32 * Self::FLAG) | (typed as u32 * Self::TYPE))
    }

    #[inline(always)]
    pub const fn bare(kind: Kind) -> Self {
        Self(kind as u32)
    }

    pub const fn case(kind: Kind) -> Self {
        Self(kind as u32 | Self::FLAG | Self::TYPE | Self::CASE)
    }

    #[inline(always)]
    pub(super) const fn noted(kind: Kind) -> Self {
        Self(kind as u32 | Self::NOTE)
    }

    /// For the content of a `Some`, whose flag is written.
    #[inline(always)]
    pub(super) const fn inside_some(self) -> Self {
        Self(self.0 & !Self::FLAG | Self::SOME)
    }

    pub const fn tracked_if(self, tracked: bool) -> Self {
        Self(self.0 | (tracked as u32 * Self::TRACK))
    }

    #[inline(always)]
    pub(super) const fn with_kind(self, kind: Kind) -> Self {
        Self(self.0 & !Self::KIND | kind as u32)
    }

    #[inline]
    pub(super) fn kind(self) -> Kind {
        const KINDS: [Kind; 256] = {
            let (mut table, mut number) = ([Kind::Any; 256], 0);
            while number < table.len() {
                if let Some(kind) = Kind::from_number(number as u8) {
                    table[number] = kind;
                }
                number += 1;
            }
            table
        };
        KINDS[usize::from(self.0 as u8)]
    }

    /// Those of `FLAG`, `TYPE` and `NOTE` that it has.
    #[inline(always)]
    pub(super) const fn prefix(self) -> u32 {
        self.0 & Self::PREFIX
    }

    /// The flag of a value that is not null.
    #[inline(always)]
    pub(super) const fn flag(self) -> u8 {
        match self.has(Self::TRACK) {
            true => flag::TRACKED,
            false => flag::VALUE,
        }
    }

    #[inline(always)]
    pub(super) const fn has(self, bits: u32) -> bool {
        self.0 & bits != 0
    }

    #[inline(always)]
    pub(super) const fn is(self, kind: Kind) -> bool {
        self.0 & Self::KIND == kind as u32
    }

    /// Whether the value is a `kind` and nothing precedes it.
    #[inline(always)]
    pub(super) const fn is_bare(self, kind: Kind) -> bool {
        self.0 & (Self::KIND | Self::PREFIX) == kind as u32
    }
}
