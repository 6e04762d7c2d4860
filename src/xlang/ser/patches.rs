//! Changes to the output that are noted now and made later.
//!
//! Moving bytes at every level of nesting would take time in proportion to size times depth. So
//! the new order of a large value is only noted, and the outermost value that is rearranged applies
//! all such notes in one pass. Whatever is numbered in wire order waits for that pass too.

use std::any::Any;
use std::collections::HashMap;
use std::ops::Range;

use crate::xlang::kind::Kind;
use crate::xlang::shared::Reach;
use crate::xlang::ty::{DefId, Ty};

/// A piece of the finished message.
#[derive(Clone)]
pub enum Part {
    /// A range of the output as it is now.
    Bytes(Range<usize>),
    /// The type info of a type that has no number yet.
    Type(DefId),
    /// A range of [`Patches::parts`].
    Group(Range<usize>),
    /// The flag of a value that takes a number, although nothing will point to it.
    Tracked,
    /// A use of one of the [`SharedValues`]. If it is the first, it may need type info.
    Shared { index: usize, typed: bool },
    /// One of the [`Buffers`] that are waiting.
    Buffer(usize),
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
        self.taken.extend(self.pending.drain(first..));
        !self.taken.is_empty()
    }

    /// Whether the taken patches can move with their bytes. The others point into the output.
    pub fn has_taken_only_types(&self) -> bool {
        (self.taken.iter()).all(|patch| matches!(patch.part, Part::Type(_)))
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

/// A value behind a pointer that keeps its identity.
///
/// A collection may be shared by places that declare its items in different ways. It is then
/// written in each of those forms, and the place that comes first on the wire keeps its own.
pub struct SharedValue {
    /// This keeps its address from being given to another value.
    pub _pointer: Option<Box<dyn Any>>,
    /// The types of its items in this form.
    pub args: Vec<Ty>,
    /// The index of its first form, which holds the number, and that of its next.
    pub first_form: usize,
    pub next_form: Option<usize>,
    pub body: Part,
    pub kind: Kind,
    pub def: DefId,
    /// It has none while it is being written.
    pub height: Option<usize>,
    /// It gets one at its first use in wire order.
    pub number: Option<usize>,
}

#[derive(Default)]
pub struct SharedValues {
    pub values: Vec<SharedValue>,
    pub by_address: HashMap<(usize, u8), usize>,
    /// For each of the writer's notes that is shared, the index of its value.
    pub by_note: Vec<usize>,
    pub reach: Reach,
    /// The count of values that have a number.
    pub numbered: usize,
}

/// The binary values that stay out of the message.
#[derive(Default)]
pub struct Buffers {
    /// A shorter value stays in the message.
    pub shortest: usize,
    /// These are in the order in which they were written.
    pub waiting: Vec<Vec<u8>>,
    pub in_wire_order: Vec<Vec<u8>>,
}
