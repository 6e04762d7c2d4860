//! Puts in wire order the fields of a struct that holds others.
//!
//! They are written as they come, and are then moved in runs: at once if they are few bytes, and
//! otherwise by [`compose`](super::compose).

use super::arrange::{Frame, Reordering};
use super::compose::Region;
use super::{Writer, went_on};
use crate::error::Result;
use crate::wire::output::copy_short;
use crate::xlang::dialect::Dialect;
use crate::xlang::plan::Plan;

/// The most bytes that are moved at once although an enclosing value will move them again.
pub(super) const SMALL: usize = 1024;

/// The room that writing a number needs.
const BLOCK: usize = 16;

/// Where a few bytes are put together. A block that starts within [`SMALL`] fits.
pub(super) struct Stage([u8; SMALL + BLOCK]);

impl Default for Stage {
    fn default() -> Self {
        Self([0; SMALL + BLOCK])
    }
}

impl Stage {
    #[inline(always)]
    pub(super) fn block(&mut self, at: usize) -> &mut [u8; BLOCK] {
        // The remainder changes nothing, and shows the compiler that the block is in bounds.
        (self.0[at % SMALL..].first_chunk_mut()).expect("a block fits")
    }

    #[inline(always)]
    pub(super) fn bytes(&self, len: usize) -> &[u8] {
        &self.0[..len % SMALL]
    }
}

impl Writer {
    /// Called before the first field.
    #[inline(never)]
    pub(super) fn open_frame(&mut self, frame: &Frame) {
        let first = self.open;
        self.open += frame.cells;
        self.unordered += usize::from(frame.moves_types);
        if self.open > self.scratch.cells.len() {
            self.add_cells();
        }
        self.scratch.cells[first] = self.out.len();
    }

    #[cold]
    #[inline(never)]
    fn add_cells(&mut self) {
        self.scratch.cells.resize(self.open, 0);
    }

    /// Notes the end of a run. Its cell is missing only after an error.
    #[inline(always)]
    pub(super) fn cut(&mut self, from_end: usize) {
        if let Some(cell) = (self.scratch.cells).get_mut(self.open.wrapping_sub(from_end)) {
            *cell = self.out.len();
        }
    }

    /// Puts the runs that were just written in wire order.
    #[inline(never)]
    pub(super) fn settle<D: Dialect>(
        &mut self,
        plan: &Plan<D>,
        reordering: &Reordering,
    ) -> Result<()> {
        self.cut(1);
        match self.settle_small(reordering) {
            Some(()) => Ok(()),
            None => self.settle_large(plan, reordering),
        }
    }

    /// Declines, with nothing changed, unless the runs are few bytes and have no patches.
    #[inline(always)]
    fn settle_small(&mut self, Reordering { frame, runs }: &Reordering) -> Option<()> {
        let (out, scratch) = (&mut self.out, &mut self.scratch);
        let first = self.open.wrapping_sub(frame.cells);
        let bounds = scratch.cells.get(first..self.open)?;
        let start = *bounds.first()?;
        let old = out.get(start..).filter(|old| old.len() < SMALL)?;
        if scratch.edits.is_patched_from(start) {
            return None;
        }
        let mut len = 0;
        for &run in runs {
            let bytes = out.get(*bounds.get(run)?..*bounds.get(run + 1)?)?;
            copy_short(bytes, scratch.stage.0.get_mut(len..len + bytes.len())?);
            len += bytes.len();
        }
        if len != old.len() {
            return None;
        }
        out[start..].copy_from_slice(scratch.stage.bytes(len));
        self.open = first;
        self.unordered -= usize::from(frame.moves_types);
        Some(())
    }

    #[inline(never)]
    fn settle_large<D: Dialect>(&mut self, plan: &Plan<D>, reordering: &Reordering) -> Result<()> {
        self.check_intact()?;
        let Reordering { frame, runs } = reordering;
        let first = self.open.wrapping_sub(frame.cells);
        // A panic that was caught may have left the cells of another struct on top.
        let bounds = (self.scratch.cells.get(first..self.open)).filter(|bounds| bounds.is_sorted());
        let Some(&[start, ..]) = bounds else {
            return Err(self.fail(went_on()));
        };
        let unordered = frame.moves_types;
        // A region counts as one cell.
        self.open = first + 1;
        let mut composer = self.compose(plan, Region { start, unordered })?;
        for &run in runs {
            let bounds = &composer.writer.scratch.cells[first + run..];
            composer.keep(bounds[0]..bounds[1]);
        }
        composer.finish();
        Ok(())
    }
}
