//! Changes to the output that are noted now and made later.
//!
//! Moving bytes at every level of nesting would take time in proportion to size times depth. So
//! the new order of a large value is only noted, and the outermost value that is rearranged applies
//! all such notes in one pass. Whatever is numbered in wire order waits for that pass too.

use std::ops::Range;

use crate::xlang::ty::DefId;

/// A piece of the finished message.
#[derive(Clone)]
pub enum Part {
    /// A range of the output as it is now.
    Bytes(Range<usize>),
    /// The type info of a type that has no number yet.
    Type(DefId),
    /// A range of [`Patches::parts`].
    Group(Range<usize>),
}

/// The bytes in `range` stand for `part`.
#[derive(Clone)]
pub struct Patch {
    pub range: Range<usize>,
    pub part: Part,
}

#[derive(Default)]
pub struct Patches {
    /// They are in the order of the output. None is empty, and none overlaps another.
    pub pending: Vec<Patch>,
    pub parts: Vec<Part>,
    /// The patches within the value that is being rearranged.
    pub taken: Vec<Patch>,
}

impl Patches {
    #[inline]
    pub fn any_from(&self, start: usize) -> bool {
        (self.pending.last()).is_some_and(|patch| patch.range.start >= start)
    }

    /// Moves the patches from `start` on to `taken`, and tells whether there are any.
    pub fn take_from(&mut self, start: usize) -> bool {
        let first = (self.pending).partition_point(|patch| patch.range.start < start);
        self.taken.clear();
        self.taken.extend_from_slice(&self.pending[first..]);
        self.pending.truncate(first);
        !self.taken.is_empty()
    }

    /// The indexes of the taken patches that lie in `range`.
    pub fn taken_within(&self, range: &Range<usize>) -> Range<usize> {
        let index = |at| self.taken.partition_point(|patch| patch.range.start < at);
        index(range.start)..index(range.end)
    }

    pub fn size(&self) -> usize {
        let count = self.pending.capacity() + self.taken.capacity() + self.parts.capacity();
        count * size_of::<Patch>()
    }

    pub fn clear(&mut self) {
        self.pending.clear();
        self.parts.clear();
    }
}
