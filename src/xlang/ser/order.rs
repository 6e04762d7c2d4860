//! Puts a struct's fields in wire order.
//!
//! The wire starts with the primitives. Each is held in a cell, as a number, until the last field
//! that has to move is written, so they cost the same in any order. The other fields are written as
//! they come, and are then moved in runs of those that are neighbours in both orders.

use std::ops::Range;

use super::arrange::{Frame, Reordering, Then};
use super::compose::Region;
use super::{Writer, went_on};
use crate::error::Result;
use crate::wire::output::Output;
use crate::xlang::dialect::Dialect;
use crate::xlang::kind::Kind;
use crate::xlang::number::Encoding;
use crate::xlang::plan::{Field, Plan};
use crate::xlang::varint;

/// The most bytes that are moved at once although an enclosing value will move them again.
pub(super) const SMALL: usize = 1024;

/// Short runs are copied as one block of this size, which is faster than their own length.
pub(super) const BLOCK: usize = 32;

/// The most cells of a struct that takes the short way. As many follow the first of any struct.
pub(super) const WINDOW: usize = 256;

/// Where a small struct is put together. A block that starts within [`SMALL`] fits.
pub(super) struct Stage([u8; SMALL + BLOCK]);

impl Default for Stage {
    fn default() -> Self {
        Self([0; SMALL + BLOCK])
    }
}

impl Stage {
    #[inline(always)]
    fn block<const N: usize>(&mut self, at: usize) -> &mut [u8; N] {
        // The remainder changes nothing, and shows the compiler that the block is in bounds.
        (self.0[at % SMALL..].first_chunk_mut()).expect("a block fits")
    }

    /// Adds a primitive after `len` bytes, and gives the new length.
    #[inline(always)]
    pub(super) fn add(&mut self, len: usize, encoding: Encoding, stored: u64) -> usize {
        len + encoding.fill(stored, self.block(len))
    }

    /// Adds a run of `out`, which has a block to spare, and gives the new length.
    #[inline(always)]
    fn add_run(&mut self, len: usize, out: &[u8], Range { mut start, end }: Range<usize>) -> usize {
        let shift = len.wrapping_sub(start);
        // A vector holds less than half of all addresses, so the sum does not overflow.
        start &= usize::MAX >> 1;
        while let Some(block) = out.get(start..start + BLOCK) {
            (self.block::<BLOCK>(start.wrapping_add(shift))).copy_from_slice(block);
            start += BLOCK;
            if start >= end {
                break;
            }
        }
        end.wrapping_add(shift)
    }

    #[inline(always)]
    pub(super) fn bytes(&self, len: usize) -> &[u8] {
        &self.0[..len % SMALL]
    }
}

impl Writer {
    /// Called before a struct's first field.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open_frame(&mut self, frame: &Frame) {
        if frame.cells > 0 {
            let first = self.open;
            self.open += frame.cells;
            self.unordered += usize::from(frame.moves_types);
            if self.open + WINDOW > self.scratch.cells.len() {
                self.add_cells();
            }
            if let Some(start) = self.scratch.cells.get_mut(first) {
                *start = self.out.len() as u64;
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn add_cells(&mut self) {
        self.scratch.cells.resize(self.open + WINDOW, 0);
    }

    /// Sets a cell of the innermost open struct. There is none only after an error.
    #[inline(always)]
    fn set_cell(&mut self, from_end: usize, value: u64) {
        if let Some(cell) = (self.scratch.cells).get_mut(self.open.wrapping_sub(from_end)) {
            *cell = value;
        }
    }

    /// Keeps a primitive until its struct is settled.
    #[inline(always)]
    pub(super) fn hold(&mut self, cell: u8, stored: u64) {
        self.set_cell(cell.into(), stored);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn after<D: Dialect>(&mut self, plan: &Plan<D>, field: &Field) -> Result<()> {
        match field.then {
            Then::Nothing => Ok(()),
            _ => self.follow_up(plan, &field.then),
        }
    }

    /// It is not rare, but out of the way it saves each other field a jump.
    #[cold]
    #[inline(never)]
    pub(super) fn follow_up<D: Dialect>(&mut self, plan: &Plan<D>, then: &Then) -> Result<()> {
        match then {
            Then::Settle(reordering) => return self.settle(plan, reordering),
            &Then::Cut(cell) => self.cut(cell),
            Then::Flush(reordering) => self.flush(reordering),
            &Then::Recode(kind) => return self.recode::<D>(kind),
            Then::Nothing => {}
        }
        Ok(())
    }

    /// Notes the end of a run.
    #[inline(always)]
    pub(super) fn cut(&mut self, cell: usize) {
        self.set_cell(cell, self.out.len() as u64);
    }

    #[inline(never)]
    fn recode<D: Dialect>(&mut self, kind: Kind) -> Result<()> {
        (self.recode_elapsed::<D>(kind)).map_err(|error| self.fail(error))
    }

    /// Writes the primitives of a struct that has no runs.
    #[inline(never)]
    fn flush(&mut self, reordering: &Reordering) {
        self.open = self.open.wrapping_sub(reordering.frame.cells);
        let cells = self.scratch.cells.get(self.open..);
        if let Some(cells) = cells.and_then(<[_]>::first_chunk::<WINDOW>) {
            write_held(reordering, |cell| cells[cell % WINDOW], &mut self.out);
        }
    }

    /// Puts the fields that were just written in wire order.
    #[inline(never)]
    fn settle<D: Dialect>(&mut self, plan: &Plan<D>, reordering: &Reordering) -> Result<()> {
        match self.settle_small(reordering) {
            Some(()) => Ok(()),
            None => self.settle_large(plan, reordering),
        }
    }

    /// Declines, with nothing changed, unless the fields are few bytes and have no patches.
    #[inline(always)]
    fn settle_small(&mut self, reordering: &Reordering) -> Option<()> {
        let (out, scratch, frame) = (&mut self.out, &mut self.scratch, &reordering.frame);
        let first = self.open.wrapping_sub(frame.cells);
        let cells: &mut [u64; WINDOW] = scratch.cells.get_mut(first..)?.first_chunk_mut()?;
        let (start, end) = (cells[0] as usize, out.len());
        if end.wrapping_sub(start) >= frame.small_below
            || out.capacity() - end < BLOCK
            || scratch.edits.is_patched_from(start)
        {
            return None;
        }
        self.open = first;
        self.unordered -= usize::from(frame.moves_types);
        cells[reordering.runs.len() % WINDOW] = end as u64;
        // A block may reach past the last run.
        out.put_prefix([0; BLOCK], BLOCK);

        let (stage, mut len) = (&mut scratch.stage, 0);
        for &(cell, encoding) in &reordering.mixed {
            len = stage.add(len, encoding, cells[cell % WINDOW]);
        }
        for cell in reordering.varints.clone() {
            len = stage.add(len, Encoding::Varint, cells[cell % WINDOW]);
        }
        for &run in &reordering.runs {
            let (from, to) = (cells[run % WINDOW], cells[(run + 1) % WINDOW]);
            len = stage.add_run(len, out, from as usize..to as usize);
        }
        out.truncate(start);
        out.put_short(stage.bytes(len));
        Some(())
    }

    #[inline(never)]
    fn settle_large<D: Dialect>(&mut self, plan: &Plan<D>, reordering: &Reordering) -> Result<()> {
        self.check_intact()?;
        let Reordering { frame, runs, .. } = reordering;
        let first = self.open - frame.cells;
        let bounds = &mut self.scratch.cells[first..][..=runs.len()];
        bounds[runs.len()] = self.out.len() as u64;
        // A panic that was caught may have left the cells of another struct on top.
        if !bounds.is_sorted() {
            return Err(self.fail(went_on()));
        }
        let region = Region {
            start: self.scratch.cells[first] as usize,
            unordered: frame.moves_types,
        };
        // A region counts as one cell.
        self.open = first + 1;
        let mut composer = self.compose(plan, region)?;
        let Writer { out, scratch, .. } = &mut *composer.writer;
        write_held(reordering, |cell| scratch.cells[first + cell], out);
        for &run in runs {
            let bounds = &composer.writer.scratch.cells[first + run..];
            composer.keep(bounds[0] as usize..bounds[1] as usize);
        }
        composer.finish();
        Ok(())
    }
}

#[inline(always)]
fn write_held(reordering: &Reordering, stored: impl Fn(usize) -> u64, out: &mut Vec<u8>) {
    for &(cell, encoding) in &reordering.mixed {
        encoding.write(stored(cell), out);
    }
    for cell in reordering.varints.clone() {
        varint::put_inline(stored(cell), out);
    }
}
