//! Puts bytes where they belong, and checks each write against the plan.
//!
//! A payload's fixed part is set aside at the end of the output when its link is written, and is
//! then filled in, so one pass gives the depth-first order of the format. Where its size is not
//! known ahead, a [`Draft`] takes over until that payload ends.

use std::mem::{self, ManuallyDrop};

use super::Name;
use super::cursor::Cursor;
use super::draft::Draft;
use super::errors::{mismatch, too_large, too_many_alternatives, went_on};
use crate::error::Result;
use crate::limits::Depth;
use crate::serialisepp::plan::{Cell, Kind, Plan, Region, WORD};
use crate::serialisepp::{Config, Dialect};
use crate::wire::output::Output;

/// Past this size a vector doubles cheaply, and a wrong forecast would waste much.
const LARGEST_FORECAST: usize = 64 << 20;

/// A payload that is being written.
#[derive(Clone, Copy)]
pub(super) struct Opened {
    pub inside: Cursor,
    /// Just past the link to it.
    pub after: Cursor,
}

/// How an offset is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Link {
    Plain,
    /// One is added, because zero means that there is no payload.
    Optional,
}

pub(super) struct Writer<'a> {
    /// Moved here from `home`, so that a store into it cannot be taken for a change of its length.
    pub out: Vec<u8>,
    /// The position in the message's vector that offsets count from.
    base: usize,
    /// Empty if there is no plan.
    cells: &'a [Cell],
    plan: Option<&'a Plan>,
    dialect: Dialect,
    depth: Depth,
    /// Dropped out of line, to keep the end of every other message short.
    draft: ManuallyDrop<Option<Box<Draft>>>,
    /// The length that the output is expected to reach.
    forecast: usize,
    /// Set once a part has failed, in case its caller carries on.
    pub has_failed: bool,
    home: &'a mut Vec<u8>,
    /// The length that `home` is left with.
    kept: usize,
}

impl Drop for Writer<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.is_drafting() {
            self.abandon_draft();
        }
        self.out.truncate(self.kept);
        mem::swap(self.home, &mut self.out);
    }
}

impl<'a> Writer<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(home: &'a mut Vec<u8>, config: &Config, plan: Option<&'a Plan>) -> Self {
        Self {
            base: home.len(),
            kept: home.len(),
            out: mem::take(home),
            cells: plan.map_or(&[], Plan::all_cells),
            plan,
            dialect: config.dialect,
            depth: config.limits.depth(),
            draft: ManuallyDrop::new(None),
            forecast: 0,
            has_failed: false,
            home,
        }
    }

    /// Begins the message.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn start(&mut self) -> Cursor {
        let Some(root) = self.plan.map(Plan::root) else {
            return Cursor::new(&Region::UNKNOWN, self.start_draft());
        };
        self.base += self.dialect.base(root.size);
        Cursor::new(root, self.set_aside(root.size))
    }

    /// Checks that the message is whole, and keeps it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish(&mut self, at: Cursor) -> Result<()> {
        self.expect_end(at)?;
        if self.has_failed {
            return Err(went_on());
        }
        if self.is_drafting() {
            self.base += self.dialect.base(self.out.len());
            self.close_block()?;
        }
        self.kept = self.out.len();
        Ok(())
    }

    #[inline(always)]
    pub fn is_drafting(&self) -> bool {
        self.draft.is_some()
    }

    #[inline(always)]
    pub fn has_plan(&self) -> bool {
        self.plan.is_some()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect_end(&self, at: Cursor) -> Result<()> {
        match self.cells.get(at.cell()) {
            Some(cell) if cell.kind != Kind::End => Err(mismatch(cell.kind, Kind::End)),
            _ => Ok(()),
        }
    }

    /// Checks that a tuple or struct may end here, so that one with too few members is the one blamed.
    #[inline(always)]
    pub fn expect_edge(&self, at: Cursor) -> Result<()> {
        match self.cells.get(at.cell()) {
            Some(cell) if !cell.is_edge => Err(mismatch(cell.kind, Kind::End)),
            _ => Ok(()),
        }
    }

    /// The target of the cell at the cursor, which must be of `kind`.
    #[inline(always)]
    fn expect(&self, at: Cursor, kind: Kind) -> Result<u32> {
        match self.cells.get(at.cell()) {
            Some(cell) if cell.kind.takes(kind) => Ok(cell.target),
            Some(cell) => Err(mismatch(cell.kind, kind)),
            None => Ok(0),
        }
    }

    #[inline(always)]
    fn is_at(&self, at: Cursor, kind: Kind) -> bool {
        self.cells
            .get(at.cell())
            .is_some_and(|cell| cell.kind == kind)
    }

    #[inline(always)]
    fn region(&self, index: u32) -> &'a Region {
        self.plan
            .map_or(&Region::UNKNOWN, |plan| plan.region(index))
    }

    /// The room that was set aside at `position`. A draft's blocks have none.
    #[inline(always)]
    fn room<const N: usize>(&mut self, position: usize) -> Option<&mut [u8; N]> {
        self.out.get_mut(position..position + N)?.try_into().ok()
    }

    #[inline(always)]
    fn store<const N: usize>(&mut self, position: usize, bytes: [u8; N]) {
        match self.room(position) {
            Some(room) => *room = bytes,
            None => self.append(bytes),
        }
    }

    #[cold]
    #[inline(never)]
    fn append<const N: usize>(&mut self, bytes: [u8; N]) {
        self.out.extend_from_slice(&bytes);
    }

    /// Notes that the output will probably grow by `more` bytes, so that it can in one step.
    pub fn forecast(&mut self, more: usize) {
        if !self.is_drafting() {
            self.forecast = self
                .forecast
                .max(self.out.len() + more.min(LARGEST_FORECAST));
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reserve(&mut self, size: usize) {
        if self.out.capacity() - self.out.len() < size {
            self.grow(size);
        }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, size: usize) {
        let expected = if self.is_drafting() {
            0
        } else {
            self.forecast.saturating_sub(self.out.len())
        };
        self.out.reserve(size.max(expected));
    }

    /// Appends `size` bytes that will all be overwritten, and gives their position.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set_aside(&mut self, size: usize) -> usize {
        const SMALL: usize = 48;
        let start = self.out.len();
        if size <= SMALL && self.out.capacity() - start >= SMALL {
            self.out.put_prefix([0; SMALL], size);
        } else {
            self.set_aside_much(size);
        }
        start
    }

    #[inline(never)]
    fn set_aside_much(&mut self, size: usize) {
        self.reserve(size);
        self.out.put_zeros(size);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn scalar<const N: usize>(
        &mut self,
        at: Cursor,
        kind: Kind,
        bytes: [u8; N],
    ) -> Result<Cursor> {
        match (self.is_at(at, kind), self.room(at.position())) {
            (true, Some(room)) => *room = bytes,
            _ => self.any_scalar(at, kind, bytes)?,
        }
        Ok(at.next(N))
    }

    #[cold]
    #[inline(never)]
    fn any_scalar<const N: usize>(&mut self, at: Cursor, kind: Kind, bytes: [u8; N]) -> Result<()> {
        self.expect(at, kind)?;
        self.store(at.position(), bytes);
        Ok(())
    }

    /// Stores an offset to the end of the output, where the payload is about to go.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn link(&mut self, position: usize, link: Link) -> Result<()> {
        match (
            offset(self.out.len().wrapping_sub(self.base), link),
            self.room(position),
        ) {
            (Some(offset), Some(room)) => *room = offset,
            _ => self.link_block(position, link)?,
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn link_block(&mut self, position: usize, link: Link) -> Result<()> {
        self.draft
            .as_mut()
            .ok_or_else(too_large)?
            .link(position, link);
        self.append([0; WORD]);
        Ok(())
    }

    /// Stores the offset that the dialect's writer gives to a payload that is not there.
    fn link_nothing(&mut self, position: usize) -> Result<()> {
        match self.dialect {
            Dialect::Documented => self.link(position, Link::Plain)?,
            Dialect::Latest => self.store(position, [0; WORD]),
        }
        Ok(())
    }

    /// Enters the payload that was just linked to, and gives its position.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(&mut self, size: usize) -> Result<usize> {
        self.depth.enter()?;
        Ok(match &mut *self.draft {
            None => self.set_aside(size),
            Some(draft) => draft.enter_latest(&mut self.out),
        })
    }

    /// Ends a payload, of which all has been written.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leave(&mut self) -> Result<()> {
        self.depth.leave();
        if self.is_drafting() {
            self.close_block()
        } else {
            Ok(())
        }
    }

    /// Drafts what begins at the end of the output, and gives the position to write at.
    #[cold]
    fn start_draft(&mut self) -> usize {
        *self.draft = Some(Draft::new(mem::take(&mut self.out)));
        0
    }

    #[cold]
    #[inline(never)]
    fn abandon_draft(&mut self) {
        if let Some(draft) = self.draft.take() {
            self.out = draft.into_message();
        }
    }

    #[cold]
    #[inline(never)]
    fn close_block(&mut self) -> Result<()> {
        match self.draft.take_if(|draft| draft.leave(&mut self.out)) {
            Some(draft) => draft.lay_out(&mut self.out, self.base),
            None => Ok(()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open_some(&mut self, at: Cursor) -> Result<Opened> {
        let region = self.region(self.expect(at, Kind::Optional)?);
        self.link(at.position(), Link::Optional)?;
        let inside = Cursor::new(region, self.enter(region.size)?);
        Ok(Opened {
            inside,
            after: at.next(WORD),
        })
    }

    /// Writes a variant's index and offset. Gives the region of its content, and the next cursor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant(&mut self, at: Cursor, index: u32, name: Name) -> Result<(&'a Region, Cursor)> {
        let target = self.expect(at, Kind::Variant)?;
        let (index, region) = match self.plan {
            Some(plan) => plan.alternative(target, index as usize, name)?,
            None => (index as usize, &Region::UNKNOWN),
        };
        let position = at.position();
        match self.dialect {
            Dialect::Documented if index < u8::MAX.into() => self.store(position, [index as u8]),
            Dialect::Latest if index < u16::MAX.into() => {
                self.store(position, (index as u16).to_le_bytes())
            }
            _ => return Err(too_many_alternatives(name)),
        }
        let index_size = self.dialect.index_size();
        self.link(position + index_size, Link::Plain)?;
        Ok((region, at.next(index_size + WORD)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open_variant(&mut self, at: Cursor, index: u32, name: Name) -> Result<Opened> {
        let (region, after) = self.variant(at, index, name)?;
        let inside = Cursor::new(region, self.enter(region.size)?);
        Ok(Opened { inside, after })
    }

    #[inline]
    pub fn unit_variant(&mut self, at: Cursor, index: u32, name: Name) -> Result<Cursor> {
        let (region, after) = self.variant(at, index, name)?;
        self.expect_end(Cursor::new(region, 0))
            .map_err(|error| error.in_field(name))?;
        Ok(after)
    }

    pub fn empty_variant(&mut self, at: Cursor) -> Result<Cursor> {
        self.expect(at, Kind::EmptyVariant)?;
        let index_size = self.dialect.index_size();
        (0..index_size).for_each(|byte| self.store(at.position() + byte, [0]));
        self.link_nothing(at.position() + index_size)?;
        Ok(at.next(index_size + WORD))
    }

    /// Writes a string or a byte string.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn byte_array(&mut self, at: Cursor, kind: Kind, bytes: &[u8]) -> Result<Cursor> {
        let count = bytes.len() as u64;
        let offset = match (count, self.dialect) {
            (0, Dialect::Latest) => 0,
            _ => self.out.len().wrapping_sub(self.base) as u64,
        };
        let fits = (count | offset) <= u32::MAX.into()
            && bytes.len() <= self.out.capacity() - self.out.len();
        match (fits && self.is_at(at, kind), self.room(at.position())) {
            (true, Some(room)) => {
                *room = (count | offset << 32).to_le_bytes();
                self.out.put_bytes(bytes);
            }
            _ => self.any_byte_array(at, kind, bytes)?,
        }
        Ok(at.next(2 * WORD))
    }

    #[cold]
    #[inline(never)]
    fn any_byte_array(&mut self, at: Cursor, kind: Kind, bytes: &[u8]) -> Result<()> {
        self.expect(at, kind)?;
        self.store(at.position(), word(bytes.len()).ok_or_else(too_large)?);
        if bytes.is_empty() {
            return self.link_nothing(at.position() + WORD);
        }
        self.link(at.position() + WORD, Link::Plain)?;
        match &mut *self.draft {
            Some(draft) => draft.fill_latest(bytes),
            None => {
                self.reserve(bytes.len());
                self.out.extend_from_slice(bytes);
            }
        }
        Ok(())
    }

    /// The region of one element of the array at the cursor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn element_region(&self, at: Cursor) -> Result<&'a Region> {
        Ok(self.region(self.expect(at, Kind::Array)?))
    }

    /// Whether `region` is one scalar of `kind`.
    #[inline(always)]
    pub fn is_only(&self, region: &Region, kind: Kind) -> bool {
        region.len == 1 && self.is_at(Cursor::new(region, 0), kind)
    }

    /// Moves to the elements of the array at the cursor. A `count` sets their room aside.
    #[inline]
    pub fn open_array(
        &mut self,
        at: Cursor,
        region: &Region,
        count: Option<usize>,
    ) -> Result<Cursor> {
        let size = region.size.saturating_mul(count.unwrap_or(0));
        word(size).ok_or_else(too_large)?;
        self.store(at.position(), [0; WORD]);
        self.link(at.position() + WORD, Link::Plain)?;
        let mut position = self.enter(size)?;
        // Elements with no links can simply be appended, since nothing comes between them.
        if count.is_none() && !region.is_flat && !self.is_drafting() {
            position = self.start_draft();
        }
        Ok(Cursor::new(region, position))
    }

    /// Ends the array whose link is at the cursor, and writes its count, now that it is certain.
    #[inline]
    pub fn close_array(&mut self, at: Cursor, count: usize) -> Result<Cursor> {
        self.leave()?;
        let has_offset = count > 0 || self.dialect == Dialect::Documented;
        let link = self
            .room::<{ 2 * WORD }>(at.position())
            .ok_or_else(went_on)?;
        link[..WORD].copy_from_slice(&word(count).ok_or_else(too_large)?);
        if !has_offset {
            link.fill(0);
            if let Some(draft) = &mut *self.draft {
                draft.unlink_latest();
            }
        }
        Ok(at.next(2 * WORD))
    }
}

#[inline(always)]
pub(super) fn offset(distance: usize, link: Link) -> Option<[u8; WORD]> {
    word(distance.wrapping_add(usize::from(link == Link::Optional)))
}

#[inline(always)]
fn word(number: usize) -> Option<[u8; WORD]> {
    u32::try_from(number).ok().map(u32::to_le_bytes)
}
