//! Puts bytes where they belong, and checks each write against the plan.
//!
//! A payload's fixed part is set aside at the end of the output when its link is written, and is
//! then filled in, so one pass gives the depth-first order of the format. Where its size is not
//! known ahead, a [`Draft`] takes over until that payload ends.

use std::mem;

use byteorder::LittleEndian;

use super::draft::Draft;
use super::errors::{KindName, mismatch, misuse, too_many_alternatives};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Depth;
use crate::serialisepp::plan::{Alternative, Cell, Kind, Plan, Region, WORD};
use crate::serialisepp::{Config, Dialect};
use crate::wire::bulk::NumberSink;
use crate::wire::number::{self, Number};
use crate::wire::output::Output;

/// What stands in for a region when there is no plan.
static UNKNOWN: Region = Region {
    cells: Vec::new(),
    size: 0,
    is_flat: false,
    signature: None,
};

pub(super) struct Writer<'a> {
    /// Moved here from `home`, so that a store into it cannot be taken for a change of its length.
    pub out: Vec<u8>,
    /// Where the next cell goes.
    pub position: usize,
    /// What the current region still expects.
    pub cells: &'a [Cell],
    /// The position in the message's vector that offsets count from.
    base: usize,
    plan: Option<&'a Plan>,
    dialect: Dialect,
    depth: Depth,
    draft: Option<Box<Draft>>,
    /// Set once a part has failed, in case its caller carries on.
    has_failed: bool,
    home: &'a mut Vec<u8>,
    /// The length that `home` is left with.
    kept: usize,
}

/// Where writing goes on after a payload.
#[derive(Clone, Copy)]
pub(super) struct Resume<'a> {
    position: usize,
    cells: &'a [Cell],
}

/// How an offset is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Link {
    Plain,
    /// One is added, because zero means that there is no payload.
    Optional,
}

impl Drop for Writer<'_> {
    #[inline]
    fn drop(&mut self) {
        if let Some(draft) = self.draft.take() {
            self.out = draft.abandon();
        }
        self.out.truncate(self.kept);
        mem::swap(self.home, &mut self.out);
    }
}

impl<'a> Writer<'a> {
    #[inline]
    pub fn new(home: &'a mut Vec<u8>, config: &Config, plan: Option<&'a Plan>) -> Self {
        let root = plan.map_or(&UNKNOWN, Plan::root);
        let start = home.put_zeros(root.size);
        let mut writer = Self {
            out: mem::take(home),
            position: start,
            cells: &root.cells,
            base: start + config.dialect.base(root.size),
            plan,
            dialect: config.dialect,
            depth: config.limits.depth(),
            draft: None,
            has_failed: false,
            home,
            kept: start,
        };
        if plan.is_none() {
            writer.start_draft();
        }
        writer
    }

    /// Checks that the message is whole, and keeps it.
    #[inline]
    pub fn finish(&mut self) -> Result<()> {
        self.expect_end()?;
        if self.has_failed {
            return Err(misuse("went on after one of its parts had failed"));
        }
        if self.draft.is_some() {
            self.base += self.dialect.base(self.out.len());
            self.close_block()?;
        }
        self.kept = self.out.len();
        Ok(())
    }

    #[cold]
    pub fn fail(&mut self, error: Error) -> Error {
        self.has_failed = true;
        error
    }

    pub fn is_drafting(&self) -> bool {
        self.draft.is_some()
    }

    pub fn has_plan(&self) -> bool {
        self.plan.is_some()
    }

    #[inline(always)]
    pub fn expect_end(&self) -> Result<()> {
        match self.cells.first() {
            None => Ok(()),
            expected => Err(mismatch(expected, "nothing more")),
        }
    }

    /// Takes the next cell, which must be of `kind`.
    #[inline(always)]
    fn take_cell(&mut self, kind: Kind) -> Result<Cell> {
        match self.cells.split_first() {
            Some((&cell, rest))
                if cell.kind == kind || (kind, cell.kind) == (Kind::Array, Kind::Bytes) =>
            {
                self.cells = rest;
                Ok(cell)
            }
            _ if self.plan.is_none() => Ok(Cell { kind, target: 0 }),
            _ => Err(mismatch(self.cells.first(), KindName(kind))),
        }
    }

    #[inline(always)]
    fn region(&self, index: u32) -> &'a Region {
        self.plan.map_or(&UNKNOWN, |plan| plan.region(index))
    }

    #[inline(always)]
    fn store<const N: usize>(&mut self, bytes: [u8; N]) {
        let position = self.position;
        match self.out.get_mut(position..position.wrapping_add(N)) {
            Some(room) => room.copy_from_slice(&bytes),
            None => self.grow(bytes),
        }
        self.position = position + N;
    }

    /// For payloads of unknown size, which have no room set aside.
    #[cold]
    #[inline(never)]
    fn grow<const N: usize>(&mut self, bytes: [u8; N]) {
        self.out.extend_from_slice(&bytes);
    }

    #[inline(always)]
    pub fn scalar<const N: usize>(&mut self, kind: Kind, bytes: [u8; N]) -> Result<()> {
        self.take_cell(kind)?;
        self.store(bytes);
        Ok(())
    }

    /// Stores an offset to the end of the output, where the payload is about to go.
    #[inline(always)]
    fn link(&mut self, link: Link) -> Result<()> {
        if self.is_drafting() {
            self.link_block(link);
            return Ok(());
        }
        self.store(offset(self.out.len() - self.base, link)?);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn link_block(&mut self, link: Link) {
        if let Some(draft) = &mut self.draft {
            draft.link(self.position, link);
        }
        self.store([0; WORD]);
    }

    /// Links to a payload that has no links of its own, and writes it.
    #[inline(always)]
    fn link_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.link(Link::Plain)?;
        match &mut self.draft {
            None => self.out.put_bytes(bytes),
            Some(draft) => draft.fill_latest(bytes),
        }
        Ok(())
    }

    /// Links to a payload of `size` bytes and moves there.
    #[inline(always)]
    fn open(&mut self, link: Link, size: usize, cells: &'a [Cell]) -> Result<Resume<'a>> {
        self.depth.enter()?;
        self.link(link)?;
        let resume = Resume {
            position: self.position,
            cells: mem::replace(&mut self.cells, cells),
        };
        self.position = match &mut self.draft {
            None => set_aside(&mut self.out, size),
            Some(draft) => draft.enter_latest(&mut self.out),
        };
        Ok(resume)
    }

    #[inline(always)]
    pub fn close(&mut self, resume: Resume<'a>) -> Result<()> {
        self.expect_end()?;
        if self.is_drafting() {
            self.close_block()?;
        }
        self.depth.leave();
        (self.position, self.cells) = (resume.position, resume.cells);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn close_block(&mut self) -> Result<()> {
        match self.draft.take_if(|draft| draft.leave(&mut self.out)) {
            Some(draft) => draft.lay_out(&mut self.out, self.base),
            None => Ok(()),
        }
    }

    #[inline(always)]
    pub fn none(&mut self) -> Result<()> {
        self.scalar(Kind::Optional, [0; WORD])
    }

    #[inline(always)]
    pub fn open_some(&mut self) -> Result<Resume<'a>> {
        let cell = self.take_cell(Kind::Optional)?;
        let region = self.region(cell.target);
        self.open(Link::Optional, region.size, &region.cells)
    }

    /// Writes a variant's index, and gives the region of its content.
    #[inline(always)]
    fn variant_index(&mut self, index: u32, name: &'static str) -> Result<&'a Region> {
        let cell = self.take_cell(Kind::Variant)?;
        let (index, region) = match self.plan {
            Some(plan) => {
                let alternatives = plan.alternatives(cell);
                let index = match alternatives.get(index as usize) {
                    Some(found) if std::ptr::eq(found.name, name) => index as usize,
                    _ => position_of(alternatives, index as usize, name)?,
                };
                (index, plan.region(alternatives[index].region))
            }
            None => (index as usize, &UNKNOWN),
        };
        match self.dialect {
            Dialect::Documented if index < u8::MAX.into() => self.store([index as u8]),
            Dialect::Latest if index < u16::MAX.into() => self.store((index as u16).to_le_bytes()),
            _ => return Err(too_many_alternatives(name)),
        }
        Ok(region)
    }

    #[inline]
    pub fn open_variant(&mut self, index: u32, name: &'static str) -> Result<Resume<'a>> {
        let region = self.variant_index(index, name)?;
        self.open(Link::Plain, region.size, &region.cells)
    }

    #[inline]
    pub fn unit_variant(&mut self, index: u32, name: &'static str) -> Result<()> {
        match self.variant_index(index, name)?.cells.first() {
            None => self.link(Link::Plain),
            expected => Err(mismatch(expected, "nothing").in_field(name)),
        }
    }

    pub fn empty_variant(&mut self) -> Result<()> {
        self.take_cell(Kind::EmptyVariant)?;
        match self.dialect {
            Dialect::Documented => self.store([0]),
            Dialect::Latest => self.store([0; 2]),
        }
        self.link_nothing()
    }

    /// Stores the offset that the dialect's writer gives to a payload that is not there.
    #[inline(always)]
    fn link_nothing(&mut self) -> Result<()> {
        match self.dialect {
            Dialect::Documented => self.link(Link::Plain),
            Dialect::Latest => {
                self.store([0; WORD]);
                Ok(())
            }
        }
    }

    #[inline]
    pub fn byte_array(&mut self, kind: Kind, bytes: &[u8]) -> Result<()> {
        self.take_cell(kind)?;
        self.store(word(bytes.len())?);
        match bytes.len() {
            0 => self.link_nothing(),
            _ => self.link_bytes(bytes),
        }
    }

    /// The region of one element of the array that comes next, if one does.
    #[inline(always)]
    pub fn next_element_region(&self) -> Option<&'a Region> {
        let cell = self.cells.first()?;
        matches!(cell.kind, Kind::Array | Kind::Bytes).then(|| self.region(cell.target))
    }

    /// Moves to the elements of an array, and gives their region. A `count` sets their room aside.
    #[inline]
    pub fn open_array(&mut self, count: Option<usize>) -> Result<(Resume<'a>, &'a Region)> {
        let cell = self.take_cell(Kind::Array)?;
        let region = self.region(cell.target);
        let size = region.size.saturating_mul(count.unwrap_or(0));
        word(size)?;
        self.store([0; WORD]);
        let resume = self.open(Link::Plain, size, &[])?;
        // Elements with no links can simply be appended, since nothing comes between them.
        if count.is_none() && !region.is_flat && !self.is_drafting() {
            self.start_draft();
        }
        Ok((resume, region))
    }

    /// Drafts the payload that begins at the end of the output.
    #[cold]
    fn start_draft(&mut self) {
        self.draft = Some(Draft::new(mem::take(&mut self.out)));
        self.position = 0;
    }

    /// Writes the count too, now that it is certain.
    #[inline]
    pub fn close_array(&mut self, resume: Resume<'a>, count: usize) -> Result<()> {
        self.close(resume)?;
        let start = resume.position - 2 * WORD;
        let Some(slot) = self.out.get_mut(start..resume.position) else {
            return Err(misuse("went on after one of its parts had failed"));
        };
        slot[..WORD].copy_from_slice(&word(count)?);
        if count == 0 && self.dialect == Dialect::Latest {
            slot[WORD..].fill(0);
            if let Some(draft) = &mut self.draft {
                draft.unlink_latest();
            }
        }
        Ok(())
    }
}

impl NumberSink for Writer<'_> {
    #[inline]
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<()>> {
        let [element] = self.next_element_region()?.cells[..] else {
            return None;
        };
        if element.kind != Kind::of_number(N::KIND) || self.is_drafting() {
            return None;
        }
        let written = self.open_array(None).and_then(|(resume, _)| {
            number::put_fixed::<LittleEndian, N>(numbers, &mut self.out);
            self.close_array(resume, numbers.len())
        });
        Some(written)
    }
}

/// Appends `size` bytes that will all be overwritten, and gives their position.
#[inline(always)]
fn set_aside(out: &mut Vec<u8>, size: usize) -> usize {
    const SMALL: usize = 32;
    let start = out.len();
    if size <= SMALL {
        out.put_prefix([0; SMALL], size);
    } else {
        out.put_zeros(size);
    }
    start
}

/// serde counts variants that are skipped, and the shape does not.
#[inline(never)]
fn position_of(alternatives: &[Alternative], hint: usize, name: &'static str) -> Result<usize> {
    let is_it = |found: &Alternative| found.name == name || found.aliases.contains(&name);
    match alternatives.get(hint) {
        Some(found) if is_it(found) => Ok(hint),
        _ => alternatives.iter().position(is_it).ok_or_else(|| {
            let message =
                format_args!("the shape has no variant `{name}`, so it could not be read back");
            Error::new(ErrorKind::TypeMismatch, message)
        }),
    }
}

#[inline(always)]
pub(super) fn offset(distance: usize, link: Link) -> Result<[u8; WORD]> {
    word(distance + usize::from(link == Link::Optional))
}

#[inline(always)]
fn word(number: usize) -> Result<[u8; WORD]> {
    #[cold]
    #[inline(never)]
    fn too_large() -> Error {
        Error::new(
            ErrorKind::OutOfRange,
            "a count or offset does not fit in 32 bits; split the message",
        )
    }

    u32::try_from(number)
        .map(u32::to_le_bytes)
        .map_err(|_| too_large())
}
