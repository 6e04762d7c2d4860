//! Puts the bytes of a finished struct or collection in wire order.
//!
//! A small value is moved at once. For a large one that lies within another such value, the new
//! order becomes one of the [`patches`](super::patches).

use std::ops::Range;

use super::patches::{Part, Patch};
use super::writer::{Plan, Writer};
use crate::error::Result;
use crate::wire::output::Output;
use crate::xlang::body::write_len;
use crate::xlang::kind::Kind;
use crate::xlang::prefix::flag;
use crate::xlang::ty::DefId;

/// The most bytes that are moved at once although an enclosing value will move them again.
const SMALL: usize = 1024;

impl Writer {
    /// Starts a region: bytes that will be rearranged. `unordered` says that the order of numbered
    /// types may change with that.
    #[inline]
    pub(super) fn open_region(&mut self, unordered: bool) {
        self.regions += 1;
        self.unordered += usize::from(unordered);
    }

    #[inline]
    pub(super) fn close_region(&mut self, unordered: bool) {
        self.regions -= 1;
        self.unordered -= usize::from(unordered);
    }

    /// Closes the region that began at `start`. The caller then lists what it is to consist of.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn rewrite<'r>(
        &'r mut self,
        plan: &'r Plan,
        start: usize,
        unordered: bool,
    ) -> Result<Rewrite<'r>> {
        self.check_intact()?;
        self.close_region(unordered);
        let end = self.out.len();
        let is_patched = self.patches.any_from(start) && self.patches.take_from(start);
        let is_small = end - start <= SMALL;
        let is_immediate = self.regions + self.slots.used == 0
            || match is_patched {
                // Types that follow are numbered as they come, so these must be numbered now.
                true if unordered && self.unordered == 0 => true,
                // A shared value needs its content to be one patch.
                true => is_small && !plan.has_shared && self.patches.has_taken_only_types(),
                false => is_small,
            };
        if is_immediate {
            self.held.clear();
            self.held.put_bytes(&self.out[start..]);
            self.out.truncate(start);
        }
        Ok(Rewrite {
            first_part: self.patches.parts.len(),
            writer: self,
            plan,
            old: start..end,
            unlisted: end,
            is_patched,
            is_immediate,
        })
    }
}

/// Builds a region anew from ranges of its old bytes, and from new bytes between them.
pub struct Rewrite<'r> {
    pub writer: &'r mut Writer,
    pub plan: &'r Plan,
    pub old: Range<usize>,
    /// Where the new bytes begin that are not yet listed as a part.
    unlisted: usize,
    first_part: usize,
    is_patched: bool,
    /// The bytes are moved now, and not listed as parts.
    is_immediate: bool,
}

impl Rewrite<'_> {
    /// Adds old bytes, which must be whole values.
    #[inline]
    pub fn keep(&mut self, range: Range<usize>) {
        match self.is_patched {
            true => self.keep_patched(range),
            false => self.add_bytes(range),
        }
    }

    #[inline(never)]
    fn keep_patched(&mut self, mut range: Range<usize>) {
        for index in self.writer.patches.taken_within(&range) {
            let patch = self.writer.patches.taken[index].clone();
            self.add_bytes(range.start..patch.range.start);
            self.add(patch.part);
            range.start = patch.range.end;
        }
        self.add_bytes(range);
    }

    /// Adds type info.
    pub fn add_type(&mut self, kind: Kind, def: DefId) -> Result<()> {
        if !self.is_immediate && self.writer.must_postpone(self.plan, def) {
            self.add(Part::Type(def));
            return Ok(());
        }
        self.writer.write_type(self.plan, kind, def)
    }

    #[inline]
    pub fn finish(mut self) {
        if !self.is_immediate {
            self.list_new_bytes();
            let patches = &mut self.writer.patches;
            patches.pending.push(Patch {
                range: self.old.start..self.writer.out.len(),
                part: Part::Group(self.first_part..patches.parts.len()),
            });
        } else if self.writer.regions == 0 && self.writer.patches.pending.is_empty() {
            self.writer.patches.parts.clear();
        }
    }

    #[inline(always)]
    fn add_bytes(&mut self, range: Range<usize>) {
        if self.is_immediate {
            let Writer { held, out, .. } = self.writer;
            out.put_bytes(&held[range.start - self.old.start..range.end - self.old.start]);
        } else if !range.is_empty() {
            self.add(Part::Bytes(range));
        }
    }

    pub fn add(&mut self, part: Part) {
        match part {
            part if !self.is_immediate => {
                self.list_new_bytes();
                self.writer.patches.parts.push(part);
            }
            Part::Bytes(range) => self.add_bytes(range),
            Part::Type(_) if self.writer.unordered > 0 => self.writer.postpone(part),
            Part::Type(def) => self.writer.write_def(self.plan, def),
            Part::Group(parts) => {
                parts.for_each(|index| self.add(self.writer.patches.parts[index].clone()));
            }
            Part::Tracked => {
                self.writer.put(flag::TRACKED);
                self.writer.shared.numbered += 1;
            }
            Part::Shared { index, typed } => self.add_shared(index, typed),
            Part::Buffer(index) => {
                const OUT_OF_BAND: u8 = 0;
                self.writer.put(OUT_OF_BAND);
                let buffers = &mut self.writer.buffers;
                (buffers.in_wire_order).push(std::mem::take(&mut buffers.waiting[index]));
            }
        }
    }

    fn add_shared(&mut self, index: usize, typed: bool) {
        let shared = &mut self.writer.shared;
        let value = &shared.values[index];
        let (kind, def, body, first) =
            (value.kind, value.def, value.body.clone(), value.first_form);
        if let Some(number) = shared.values[first].number {
            self.writer.put(flag::REFERENCE);
            return write_len(number, &mut self.writer.out);
        }
        shared.values[first].number = Some(shared.numbered);
        self.add(Part::Tracked);
        if typed {
            self.writer.write_checked_type(self.plan, kind, def);
        }
        self.add(body);
    }

    fn list_new_bytes(&mut self) {
        let new = self.unlisted..self.writer.out.len();
        if !new.is_empty() {
            self.unlisted = new.end;
            self.writer.patches.parts.push(Part::Bytes(new));
        }
    }
}
