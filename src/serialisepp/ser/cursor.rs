//! The writer's place in the plan and in the output.

use crate::serialisepp::plan::{Plan, Region};

/// The next cell of the plan, and its position in the output.
///
/// It is one word and is passed by value, so it stays in a register from field to field.
#[derive(Clone, Copy)]
pub(super) struct Cursor(u64);

impl Cursor {
    const POSITION_BITS: u32 = u64::BITS - Plan::MAX_CELLS.ilog2();

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(region: &Region, position: usize) -> Self {
        Self(u64::from(region.start) << Self::POSITION_BITS | position as u64)
    }

    #[inline(always)]
    pub fn position(self) -> usize {
        (self.0 & ((1 << Self::POSITION_BITS) - 1)) as usize
    }

    #[inline(always)]
    pub fn cell(self) -> usize {
        (self.0 >> Self::POSITION_BITS) as usize
    }

    /// Past a cell of `size` bytes.
    #[inline(always)]
    pub fn next(self, size: usize) -> Self {
        Self(
            self.0
                .wrapping_add((1 << Self::POSITION_BITS) + size as u64),
        )
    }
}
