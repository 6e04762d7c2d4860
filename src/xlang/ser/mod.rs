//! The writer.
//!
//! serde gives fields in declaration order and items before their header is known. Both are
//! written as they come and put in order afterwards, by [`slots`], [`runs`] and [`compose`].

mod arrange;
mod compose;
mod guard;
mod head;
mod lists;
mod maps;
mod marked;
mod message;
mod numbering;
mod numbers;
mod order;
mod runs;
mod slots;
mod structs;
mod value;
mod variants;

pub use arrange::{First, Then, arrange};
pub use guard::Guard;
pub use head::Head;
pub use lists::Elements;
pub use maps::Entries;
pub use message::{Message, Preamble, Root};
pub use numbering::Numbering;
pub use structs::{Fields, TupleStruct};
pub use value::Value;
pub use variants::Case;

use super::dialect::{Dialect, flag};
use super::kind::Kind;
use super::plan::{Def, DefId, Plan, Refusal};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Depth;
use crate::wire::output::Output;

/// The start and type of a collection's item.
#[derive(Clone, Copy)]
struct Note {
    start: usize,
    kind: Kind,
    def: DefId,
}

/// The writer's lists.
#[derive(Default)]
struct Scratch {
    defs: Numbering,
    names: Numbering,
    /// The frames of the open structs. It only grows.
    cells: Vec<usize>,
    stage: runs::Stage,
    slots: slots::Slots,
    notes: Vec<Note>,
    /// The open sequences whose header depends on their items, and structs that are written as maps.
    noted: Vec<(lists::Noted, Kind)>,
    /// The last key of a map that stands for a struct or a union.
    key: String,
    /// The last text that a `Display` impl gave.
    text: String,
    edits: compose::Edits,
}

impl Scratch {
    #[inline]
    fn size(&self) -> usize {
        let texts = self.key.capacity() + self.text.capacity();
        self.edits.size() + self.slots.size() + self.notes.capacity() * size_of::<Note>() + texts
    }

    #[inline]
    fn clear(&mut self) {
        self.defs.clear();
        self.names.clear();
        self.notes.clear();
        self.noted.clear();
        self.slots.clear();
        self.edits.clear();
    }
}

/// The state of one message. Each thread keeps one between messages, for its allocations.
pub struct Writer {
    out: Vec<u8>,
    scratch: Scratch,
    depth: Depth,
    /// Where the message starts in `out`.
    start: usize,
    /// The cells that enclosing values take. Each whose bytes will be rearranged has at least one.
    open: usize,
    /// The enclosing values in which that may change the order of numbered types.
    unordered: usize,
    /// An error was given to a `Serialize` impl, which may have ignored it.
    failed: bool,
}

impl Writer {
    /// Writes what `head` says must precede a value of this type.
    #[inline]
    fn begin<D: Dialect>(
        &mut self,
        plan: &Plan<D>,
        head: Head,
        kind: Kind,
        def: DefId,
    ) -> Result<()> {
        match head.prefix() != 0 {
            true => self.write_prefix(plan, head, kind, def),
            false => Ok(()),
        }
    }

    #[inline(never)]
    fn write_prefix<D: Dialect>(
        &mut self,
        plan: &Plan<D>,
        head: Head,
        kind: Kind,
        def: DefId,
    ) -> Result<()> {
        if head.has(Head::NOTE) {
            let start = self.out.len();
            self.scratch.notes.push(Note { start, kind, def });
        }
        if head.has(Head::FLAG) {
            self.put(match kind {
                Kind::Null => flag::NULL,
                // Nothing will point to it, but these are the bytes of Fory's own Rust crate.
                Kind::Struct if head.has(Head::CASE) => flag::TRACKED,
                _ => head.flag(),
            });
        }
        match head.has(Head::TYPE) && kind != Kind::Null {
            true => self.write_type(plan, kind, def),
            false => Ok(()),
        }
    }

    #[inline(always)]
    fn write_type<D: Dialect>(&mut self, plan: &Plan<D>, kind: Kind, id: DefId) -> Result<()> {
        match plan.def(id) {
            Some(def) if self.repeat_type(plan, def) => Ok(()),
            _ => self.write_new_type(plan, kind, id),
        }
    }

    /// Writes a type if the message has numbered it before.
    #[inline(always)]
    fn repeat_type<D: Dialect>(&mut self, plan: &Plan<D>, def: &Def<D>) -> bool {
        let Some(number) = self.scratch.defs.get(def.ty.def.0) else {
            return false;
        };
        (plan.dialect).write_def(def, (number, false), &mut self.scratch.names, &mut self.out);
        true
    }

    /// Writes a type that has no number so far.
    #[inline(never)]
    fn write_new_type<D: Dialect>(&mut self, plan: &Plan<D>, kind: Kind, id: DefId) -> Result<()> {
        if !matches!(kind, Kind::Struct | Kind::Enum | Kind::Union) {
            plan.dialect.write_kind(kind, &mut self.out);
        } else if plan[id].identity.is_none() {
            return Err(Refusal::unregistered(plan[id].name).to_error());
        } else if let Some(refusal) = &plan[id].refusal {
            // A list of nulls names its type with no value of it, and this one has no definition.
            return Err(refusal.to_error());
        } else if self.must_postpone(plan, id) {
            self.postpone(id);
        } else {
            self.write_def(plan, id);
        }
        Ok(())
    }

    /// Whether the type may yet turn out to have an earlier use, or another number.
    #[inline]
    fn must_postpone<D: Dialect>(&self, plan: &Plan<D>, id: DefId) -> bool {
        self.unordered > 0
            && plan.def(id).is_some_and(|def| def.numbered)
            && self.scratch.defs.get(id.0).is_none()
    }

    #[inline(always)]
    fn write_def<D: Dialect>(&mut self, plan: &Plan<D>, id: DefId) {
        let (def, scratch) = (&plan[id], &mut self.scratch);
        let number = match def.numbered {
            true => scratch.defs.number(id.0),
            false => (0, false),
        };
        (plan.dialect).write_def(def, number, &mut scratch.names, &mut self.out);
    }

    #[inline]
    fn put(&mut self, byte: u8) {
        self.out.put_prefix([byte], 1);
    }

    /// Notes that `error` is on its way to a `Serialize` impl.
    #[cold]
    fn fail(&mut self, error: Error) -> Error {
        self.failed = true;
        error
    }

    #[cold]
    #[inline(never)]
    fn fail_in(&mut self, error: Error, field: &'static str) -> Error {
        self.fail(error.in_field(field))
    }

    #[inline]
    fn check_intact(&self) -> Result<()> {
        match self.failed {
            true => Err(went_on()),
            false => Ok(()),
        }
    }
}

/// A `Serialize` impl broke serde's rules.
#[cold]
#[inline(never)]
fn misuse(what: impl std::fmt::Display) -> Error {
    let message = format!("the `Serialize` impl {what}");
    Error::new(ErrorKind::TypeMismatch, message)
}

#[cold]
fn went_on() -> Error {
    misuse("went on after an error")
}

/// A value with parts, which serde writes through one of its `Serialize*` traits.
pub trait Compound<D: Dialect> {
    /// What serde's `end` does.
    fn finish(&mut self) -> Result<()>;

    fn context(&mut self) -> (&mut Writer, &Plan<D>);
}
