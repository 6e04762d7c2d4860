//! The state of one message, and the flags and type info that precede its values.

use std::fmt::Display;

use super::patches::{Buffers, Part, Patch, Patches, SharedValues};
use super::slots::Slots;
use crate::SHORTCUTS;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Depth, Limits};
use crate::wire::output::Output;
use crate::xlang::dialect::Dialect;
use crate::xlang::kind::Kind;
use crate::xlang::numbering::Numbering;
use crate::xlang::plan::{self, Def, Refusal};
use crate::xlang::prefix::{Prefix, flag};
use crate::xlang::ty::DefId;

/// A plan of either format.
pub type Plan = plan::Plan<dyn Dialect>;

/// The start and type of an item whose collection has no header yet. A long list has one for each
/// item, so it is kept to 16 bytes.
#[derive(Clone, Copy)]
pub struct Note {
    pub start: usize,
    pub kind: Kind,
    pub def: DefId,
    /// It is a use of the shared value that [`SharedValues::by_note`] names.
    pub is_shared: bool,
}

/// Each thread keeps one writer between messages, for its allocations.
pub struct Writer {
    pub(super) out: Vec<u8>,
    pub(super) depth: Depth,
    /// Where the message starts in `out`.
    pub(super) start: usize,
    pub(super) types: Numbering,
    pub(super) names: Numbering,
    pub(super) shared: SharedValues,
    pub(super) buffers: Buffers,

    /// The places in `out` at which the open structs will be cut, the innermost last. A struct that
    /// is written as a map has the index of its first note here.
    pub(super) cuts: Vec<usize>,
    pub(super) slots: Slots,
    pub(super) notes: Vec<Note>,
    pub(super) patches: Patches,
    /// Bytes are held here while they are moved.
    pub(super) held: Vec<u8>,
    /// The last key of a map that stands for a struct or a union.
    pub(super) key: String,
    /// The last text that a `Display` impl gave.
    pub(super) text: String,

    /// The count of enclosing values whose bytes will be rearranged.
    pub(super) regions: usize,
    /// The count of those in which that may change the order of numbered types.
    pub(super) unordered: usize,
    /// An error was given to a `Serialize` impl, which may have ignored it.
    pub(super) failed: bool,
}

impl Writer {
    /// It is large, so a caller that made it would have a large stack frame.
    #[cold]
    #[inline(never)]
    pub(super) fn new() -> Box<Self> {
        Box::new(Self {
            out: Vec::new(),
            depth: Limits::DEFAULT.depth(),
            start: 0,
            types: Numbering::default(),
            names: Numbering::default(),
            cuts: Vec::new(),
            shared: SharedValues::default(),
            buffers: Buffers::default(),
            slots: Slots::new(),
            notes: Vec::new(),
            patches: Patches::default(),
            held: Vec::new(),
            key: String::new(),
            text: String::new(),
            regions: 0,
            unordered: 0,
            failed: false,
        })
    }

    /// Forgets the last message, but for its numbers. The next one starts at the end of `out`.
    #[inline]
    pub(super) fn reset(&mut self, depth: Depth) {
        self.cuts.clear();
        self.notes.clear();
        (self.slots.used, self.slots.is_filled) = (0, false);
        self.patches.clear();
        (self.depth, self.start, self.failed) = (depth, self.out.len(), false);
        (self.regions, self.unordered) = (0, 0);
    }

    /// About the memory that it keeps between messages.
    #[inline]
    pub(super) fn size(&self) -> usize {
        let texts = self.key.capacity() + self.text.capacity();
        let bytes = texts + self.held.capacity();
        bytes + self.patches.size() + self.notes.capacity() * size_of::<Note>()
    }

    #[inline]
    pub(super) fn put(&mut self, byte: u8) {
        self.out.put_prefix([byte], 1);
    }

    /// Holds the place of `part` with one byte.
    pub(super) fn postpone(&mut self, part: Part) {
        let range = self.out.len()..self.out.len() + 1;
        self.put(0);
        self.patches.pending.push(Patch { range, part });
    }

    #[inline]
    pub(super) fn note(&mut self, start: usize, kind: Kind, def: DefId, shared: Option<usize>) {
        if let Some(index) = shared {
            self.shared.by_note.resize(self.notes.len(), 0);
            self.shared.by_note.push(index);
        }
        self.notes.push(Note {
            start,
            kind,
            def,
            is_shared: shared.is_some(),
        });
    }

    #[inline]
    pub(super) fn put_flag(&mut self, plan: &Plan, flag: u8) {
        match flag == flag::TRACKED && plan.has_shared {
            true => self.postpone(Part::Tracked),
            false => self.put(flag),
        }
    }

    /// Writes the message's header, and gives the prefix of its root.
    #[inline(never)]
    pub(super) fn write_header(&mut self, plan: &Plan) -> Result<Prefix> {
        if let Some(refusal) = &plan.refusal {
            return Err(refusal.to_error());
        }
        self.types.restart(&[]);
        self.names.restart(&[]);
        plan.dialect.write_header(&mut self.out);
        if plan.numbers_at_end() {
            self.shared = SharedValues::default();
            self.open_region(true);
        }
        Ok(Prefix::new(true, true).with(Prefix::TRACK, plan.tracks_references))
    }

    /// Writes what must precede a value of this type.
    #[inline]
    pub(super) fn write_prefix(
        &mut self,
        plan: &Plan,
        prefix: Prefix,
        kind: Kind,
        def: DefId,
    ) -> Result<()> {
        if prefix.has(Prefix::NOTE) {
            self.note(self.out.len(), kind, def, None);
        }
        if prefix.has(Prefix::FLAG) {
            self.put_flag(
                plan,
                match kind {
                    Kind::Null => flag::NULL,
                    // Nothing will point to it, but these are the bytes of Fory's own Rust crate.
                    Kind::Struct if prefix.has(Prefix::IN_CASE) => flag::TRACKED,
                    _ => prefix.flag(),
                },
            );
        }
        match prefix.has(Prefix::TYPE) && kind != Kind::Null {
            true => self.write_type(plan, kind, def),
            false => Ok(()),
        }
    }

    /// Writes type info, or holds its place if its number is not yet known.
    #[inline(never)]
    pub(super) fn write_type(&mut self, plan: &Plan, kind: Kind, id: DefId) -> Result<()> {
        match plan.def(id).is_some_and(|def| self.repeat_type(def)) {
            true => Ok(()),
            false => self.write_any_type(plan, kind, id),
        }
    }

    /// Shortcut: the type info of one of the message's first types is two bytes after its first use.
    #[inline(always)]
    pub(super) fn repeat_type(&mut self, def: &Def) -> bool {
        let (Some(first), Some(number @ ..0x40)) = (def.repeated_as, self.types.get(def.ty.def.0))
        else {
            return false;
        };
        let has_room = SHORTCUTS && self.out.capacity() - self.out.len() >= 2;
        if has_room {
            self.out.put_prefix([first, 2 * number as u8 + 1], 2);
        }
        has_room
    }

    #[inline(never)]
    fn write_any_type(&mut self, plan: &Plan, kind: Kind, id: DefId) -> Result<()> {
        if let Some(number) = self.types.get(id.0) {
            (plan.dialect).write_def(&plan[id], (number, false), &mut self.names, &mut self.out);
            return Ok(());
        }
        Self::check_type(plan, kind, id)?;
        match self.must_postpone(plan, id) {
            true => self.postpone(Part::Type(id)),
            false => self.write_checked_type(plan, kind, id),
        }
        Ok(())
    }

    /// Fails unless the type has type info.
    pub(super) fn check_type(plan: &Plan, kind: Kind, id: DefId) -> Result<()> {
        match plan.def(id).filter(|_| is_registered_kind(kind)) {
            Some(def) if def.identity.is_none() => Err(Refusal::unregistered(def.name).to_error()),
            // A list of nulls names its type with no value of it, and this one has no definition.
            Some(Def {
                refusal: Some(refusal),
                ..
            }) => Err(refusal.to_error()),
            _ => Ok(()),
        }
    }

    pub(super) fn write_checked_type(&mut self, plan: &Plan, kind: Kind, id: DefId) {
        match is_registered_kind(kind) {
            true => self.write_def(plan, id),
            false => plan.dialect.write_kind(kind, &mut self.out),
        }
    }

    /// Whether the type may yet turn out to have an earlier use, or another number.
    #[inline]
    pub(super) fn must_postpone(&self, plan: &Plan, id: DefId) -> bool {
        self.unordered > 0
            && plan.def(id).is_some_and(|def| def.numbered)
            && self.types.get(id.0).is_none()
    }

    /// Writes the type info of a registered type, and numbers the type if this is its first use.
    #[inline]
    pub(super) fn write_def(&mut self, plan: &Plan, id: DefId) {
        let number = match plan[id].numbered {
            true => self.types.number(id.0),
            false => (0, false),
        };
        (plan.dialect).write_def(&plan[id], number, &mut self.names, &mut self.out);
    }

    /// Notes that `error` is on its way to a `Serialize` impl.
    #[cold]
    pub(super) fn fail(&mut self, error: Error) -> Error {
        self.failed = true;
        error
    }

    #[cold]
    #[inline(never)]
    pub(super) fn fail_in_field(&mut self, error: Error, name: &'static str) -> Error {
        self.fail(error.in_field(name))
    }

    #[cold]
    #[inline(never)]
    pub(super) fn fail_in_element(&mut self, error: Error, index: usize) -> Error {
        self.fail(error.in_element(index))
    }

    #[inline]
    pub(super) fn check_intact(&self) -> Result<()> {
        match self.failed {
            true => Err(misuse("went on after an error")),
            false => Ok(()),
        }
    }
}

/// A `Serialize` impl may catch the panic of one of its parts and go on, which this turns into an
/// error.
pub struct FailOnDrop<'w>(pub &'w mut Writer);

impl Drop for FailOnDrop<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.failed = true;
    }
}

fn is_registered_kind(kind: Kind) -> bool {
    matches!(kind, Kind::Struct | Kind::Enum | Kind::Union | Kind::Ext)
}

/// The error for a `Serialize` impl that broke serde's rules.
#[cold]
#[inline(never)]
pub fn misuse(what: impl Display) -> Error {
    let message = format!("the `Serialize` impl {what}");
    Error::new(ErrorKind::TypeMismatch, message)
}

/// A value with parts, which serde writes through one of its `Serialize*` traits.
pub trait Compound {
    /// Does what serde's `end` does.
    fn finish(&mut self) -> Result<()>;

    fn context(&mut self) -> (&mut Writer, &Plan);
}
