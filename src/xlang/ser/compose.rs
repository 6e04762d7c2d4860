//! Puts the bytes of a finished struct or collection in wire order.
//!
//! Moving them at every level would take time in proportion to size times depth. So only a small
//! value is moved at once. For a large one, the order of its parts is noted as a [`Patch`], and
//! the outermost value that needs rearranging applies all patches in one pass. Type info that
//! depends on wire order waits for that pass in the same way.

use std::ops::Range;

use super::Writer;
use super::runs::SMALL;
use crate::error::Result;
use crate::wire::output::Output;
use crate::xlang::dialect::Dialect;
use crate::xlang::kind::Kind;
use crate::xlang::plan::{DefId, Plan};

/// Short runs are copied as one block of this size, which is faster than their own length.
const BLOCK: usize = 32;

#[derive(Clone)]
enum Part {
    Bytes(Range<usize>),
    Def(DefId),
    /// A range of [`Edits::parts`].
    Group(Range<usize>),
}

/// The bytes in `range` stand for `part`.
#[derive(Clone)]
struct Patch {
    range: Range<usize>,
    part: Part,
}

#[derive(Default)]
pub struct Edits {
    /// In the order of the output. None is empty, and none overlaps another.
    patches: Vec<Patch>,
    parts: Vec<Part>,
    /// The patches within the value that is being composed.
    inner: Vec<Patch>,
    /// The bytes of that value, if it is moved at once.
    copy: Vec<u8>,
}

impl Edits {
    #[inline]
    pub fn is_patched_from(&self, start: usize) -> bool {
        (self.patches.last()).is_some_and(|patch| patch.range.start >= start)
    }

    #[inline]
    pub fn size(&self) -> usize {
        let patches = self.patches.capacity() + self.inner.capacity() + self.parts.capacity();
        patches * size_of::<Patch>() + self.copy.capacity()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.patches.clear();
        self.parts.clear();
    }
}

/// The output from `start` on, which will be rearranged.
#[derive(Clone, Copy)]
pub struct Region {
    pub start: usize,
    pub unordered: bool,
}

impl Writer {
    /// `unordered` says that the order of numbered types may change.
    #[inline]
    pub(super) fn open_region(&mut self, unordered: bool) -> Region {
        self.open += 1;
        self.unordered += usize::from(unordered);
        let start = self.out.len();
        Region { start, unordered }
    }

    /// Holds the place of a type's info with one byte.
    pub(super) fn postpone(&mut self, def: DefId) {
        let (at, part) = (self.out.len(), Part::Def(def));
        self.put(0);
        let range = at..at + 1;
        self.scratch.edits.patches.push(Patch { range, part });
    }

    /// Closes `region`. The caller then lists what it is to consist of.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn compose<'c, D: Dialect>(
        &'c mut self,
        plan: &'c Plan<D>,
        Region { start, unordered }: Region,
    ) -> Result<Composer<'c, D>> {
        self.check_intact()?;
        self.open -= 1;
        self.unordered -= usize::from(unordered);
        let (edits, end) = (&mut self.scratch.edits, self.out.len());
        let is_patched = edits.is_patched_from(start);
        if is_patched {
            let first = (edits.patches).partition_point(|patch| patch.range.start < start);
            edits.inner.clear();
            edits.inner.extend_from_slice(&edits.patches[first..]);
            edits.patches.truncate(first);
        }
        let is_direct = self.open == 0
            || match is_patched {
                // Types that follow are numbered as they come, so these must be numbered now.
                true => unordered && self.unordered == 0,
                false => end - start <= SMALL,
            };
        if is_direct {
            edits.copy.clear();
            edits.copy.reserve(end - start + BLOCK);
            edits.copy.put_bytes(&self.out[start..]);
            edits.copy.put_prefix([0; BLOCK], BLOCK);
            self.out.truncate(start);
        }
        Ok(Composer {
            first_part: edits.parts.len(),
            writer: self,
            plan,
            start,
            end,
            added: end,
            is_patched,
            is_direct,
        })
    }
}

/// Appends the first `len` bytes of `from`.
#[inline(always)]
fn put_run(from: &[u8], len: usize, out: &mut Vec<u8>) {
    match from.first_chunk::<BLOCK>() {
        Some(block) if len <= BLOCK => out.put_prefix(*block, len),
        _ => out.extend_from_slice(&from[..len]),
    }
}

/// Builds a region anew from ranges of its old bytes, and from new bytes between them.
pub struct Composer<'c, D: Dialect> {
    pub writer: &'c mut Writer,
    plan: &'c Plan<D>,
    start: usize,
    /// Where the old bytes end.
    pub end: usize,
    /// Where the new bytes begin that are not yet listed as a part.
    added: usize,
    first_part: usize,
    is_patched: bool,
    /// The bytes are moved now, and not listed as parts.
    is_direct: bool,
}

impl<D: Dialect> Composer<'_, D> {
    /// Adds old bytes, which must be whole values.
    #[inline]
    pub fn keep(&mut self, range: Range<usize>) {
        match self.is_direct && !self.is_patched {
            true => self.copy(range),
            false => self.keep_with_patches(range),
        }
    }

    /// Adds type info.
    pub fn add_type(&mut self, kind: Kind, def: DefId) -> Result<()> {
        if !self.is_direct && self.writer.must_postpone(self.plan, def) {
            self.add(Part::Def(def));
            return Ok(());
        }
        self.writer.write_type(self.plan, kind, def)
    }

    #[inline]
    pub fn finish(mut self) {
        if !self.is_direct {
            self.list_added();
            let edits = &mut self.writer.scratch.edits;
            edits.patches.push(Patch {
                range: self.start..self.writer.out.len(),
                part: Part::Group(self.first_part..edits.parts.len()),
            });
        } else if self.writer.open == 0 && self.writer.scratch.edits.patches.is_empty() {
            self.writer.scratch.edits.parts.clear();
        }
    }

    #[inline]
    fn copy(&mut self, range: Range<usize>) {
        let from = &self.writer.scratch.edits.copy[range.start - self.start..];
        put_run(from, range.end - range.start, &mut self.writer.out);
    }

    fn keep_with_patches(&mut self, Range { mut start, end }: Range<usize>) {
        if self.is_patched {
            let inner = &self.writer.scratch.edits.inner;
            let first = inner.partition_point(|patch| patch.range.start < start);
            let within = inner[first..].iter().take_while(|p| p.range.start < end);
            for index in first..first + within.count() {
                let patch = &self.writer.scratch.edits.inner[index];
                let (range, part) = (patch.range.clone(), patch.part.clone());
                self.add_bytes(start..range.start);
                self.add(part);
                start = range.end;
            }
        }
        self.add_bytes(start..end);
    }

    #[inline(always)]
    fn add_bytes(&mut self, range: Range<usize>) {
        match self.is_direct {
            true => self.copy(range),
            false => self.add(Part::Bytes(range)),
        }
    }

    fn add(&mut self, part: Part) {
        match part {
            Part::Bytes(range) if range.is_empty() => {}
            part if !self.is_direct => {
                self.list_added();
                self.writer.scratch.edits.parts.push(part);
            }
            Part::Bytes(range) => self.copy(range),
            Part::Def(def) => self.writer.write_def(self.plan, def),
            Part::Group(parts) => {
                parts.for_each(|index| self.add(self.writer.scratch.edits.parts[index].clone()));
            }
        }
    }

    fn list_added(&mut self) {
        let added = self.added..self.writer.out.len();
        if !added.is_empty() {
            self.added = added.end;
            self.writer.scratch.edits.parts.push(Part::Bytes(added));
        }
    }
}
