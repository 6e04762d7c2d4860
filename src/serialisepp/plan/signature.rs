//! Spells a row of scalars out in two numbers, so that one comparison checks all of it.

use super::{Cell, Kind};
use crate::serialisepp::Dialect;

/// A row must be shorter than the signature, so that its leading zeros show where it starts.
const LONGEST_ROW: usize = (u128::BITS / KIND_BITS) as usize - 1;
const KIND_BITS: u32 = 4;

/// The kinds of a row of scalars, none of which is stored as zero, and their size in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::serialisepp) struct Signature {
    kinds: u128,
    size: u8,
}

impl Signature {
    pub const EMPTY: Self = Self { kinds: 0, size: 0 };

    /// No plan has this signature, or any that continues it.
    pub const FAILED: Self = Self {
        kinds: u128::MAX,
        size: 0,
    };

    pub fn of(cells: &[Cell], dialect: Dialect) -> Option<Self> {
        let kinds = || cells.iter().map(|cell| cell.kind);
        let size: usize = kinds().map(|kind| kind.size(dialect)).sum();
        let fits = cells.len() <= LONGEST_ROW && size <= u8::MAX.into();
        let add = |signature: Self, kind: Kind| signature.then(kind, kind.size(dialect));
        (fits && !kinds().any(Kind::is_link)).then(|| kinds().fold(Self::EMPTY, add))
    }

    /// Adds a scalar.
    #[inline(always)]
    pub const fn then(self, kind: Kind, size: usize) -> Self {
        const { assert!((Kind::Char as u32 + 1) >> KIND_BITS == 0) };
        Self {
            kinds: self.kinds << KIND_BITS | (kind as u128 + 1),
            size: self.size.wrapping_add(size as u8),
        }
    }

    #[inline(always)]
    pub const fn size(self) -> usize {
        self.size as usize
    }
}
