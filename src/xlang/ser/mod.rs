//! The writer.
//!
//! serde gives fields in declaration order and items before their header is known. Both are
//! written as they come and put in order afterwards, by [`order`] and [`compose`].

mod compose;
mod guard;
mod lists;
mod maps;
mod message;
mod order;
mod structs;
mod value;
mod variants;

pub use guard::Guard;
pub use lists::Elements;
pub use maps::Entries;
pub use message::{Message, Preamble, Root};
pub use order::{Frame, Then, arrange};
pub use structs::{Fields, TupleStruct};
pub use value::Value;
pub use variants::Case;

use super::dialect::{Dialect, flag};
use super::kind::Kind;
use super::number::Encoding;
use super::plan::{DefId, Plan, Refusal};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Depth;
use crate::wire::output::Output;

/// The kind that a value must have, and what has to precede it.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(4))]
pub struct Head {
    kind: Kind,
    /// `FLAG`, `TYPE`, `NOTE` and `HELD`.
    prefix: u8,
    /// `SOME`, `CASE` and `TRACK`.
    place: u8,
    /// With `HELD`, which cell of its struct takes the value.
    cell: u8,
}

impl Head {
    /// A flag precedes the value.
    const FLAG: u8 = 1;
    /// Type info precedes the value.
    const TYPE: u8 = 2;
    /// The value's start and type are noted for its collection, which adds what it needs later.
    const NOTE: u8 = 4;
    /// The value is inside a `Some`, so it may not be null.
    const SOME: u8 = 8;
    /// The value is a union's case.
    const CASE: u8 = 16;
    /// The flag numbers the value, for peers that track references.
    const TRACK: u8 = 32;
    /// The value is a primitive that its struct writes later.
    const HELD: u8 = 64;

    const fn with(kind: Kind, prefix: u8, place: u8) -> Self {
        Self {
            kind,
            prefix,
            place,
            cell: 0,
        }
    }

    pub const fn new(kind: Kind, flagged: bool, typed: bool) -> Self {
        Self::with(
            kind,
            (flagged as u8 * Self::FLAG) | (typed as u8 * Self::TYPE),
            0,
        )
    }

    pub const fn bare(kind: Kind) -> Self {
        Self::with(kind, 0, 0)
    }

    pub const fn case(kind: Kind) -> Self {
        Self::with(kind, Self::FLAG | Self::TYPE, Self::CASE)
    }

    /// For the content of a `Some`, whose flag is written.
    #[inline(always)]
    const fn inside_some(self) -> Self {
        Self {
            prefix: self.prefix & !Self::FLAG,
            place: self.place | Self::SOME,
            ..self
        }
    }

    const fn held_in(self, cell: u8) -> Self {
        let prefix = Self::HELD;
        Self {
            prefix,
            cell,
            ..self
        }
    }

    /// For a field that is written at once, whatever the plan says.
    const fn unheld(self) -> Self {
        let prefix = self.prefix & !Self::HELD;
        Self { prefix, ..self }
    }

    pub const fn tracked_if(self, tracked: bool) -> Self {
        let place = self.place | (tracked as u8 * Self::TRACK);
        Self { place, ..self }
    }

    /// The flag of a value that is not null.
    #[inline(always)]
    const fn flag(self) -> u8 {
        if self.has(Self::TRACK) {
            flag::TRACKED
        } else {
            flag::VALUE
        }
    }

    const fn noted(kind: Kind) -> Self {
        Self::with(kind, Self::NOTE, 0)
    }

    #[inline(always)]
    const fn has(self, bits: u8) -> bool {
        (self.prefix | self.place) & bits != 0
    }

    /// Whether the value is a `kind` and nothing precedes it. This is one comparison.
    #[inline(always)]
    const fn is_bare(self, kind: Kind) -> bool {
        u16::from_le_bytes([self.kind as u8, self.prefix]) == kind as u16
    }

    #[inline(always)]
    const fn is_held(self, kind: Kind) -> bool {
        let held = u16::from_le_bytes([kind as u8, Self::HELD]);
        u16::from_le_bytes([self.kind as u8, self.prefix]) == held
    }
}

/// Numbers things from 0 in the order of their first use.
#[derive(Default)]
pub struct Numbering {
    /// For each thing, its number plus one.
    numbers: Vec<u32>,
    order: Vec<u32>,
}

impl Numbering {
    /// The number of `thing`, and whether this is its first use.
    #[inline]
    pub fn number(&mut self, thing: u32) -> (u32, bool) {
        let Some(number) = self.numbers.get_mut(thing as usize) else {
            return self.number_new(thing);
        };
        let is_first = *number == 0;
        if is_first {
            self.order.push(thing);
            *number = self.order.len() as u32;
        }
        (*number - 1, is_first)
    }

    #[cold]
    #[inline(never)]
    fn number_new(&mut self, thing: u32) -> (u32, bool) {
        self.numbers.resize(thing as usize + 1, 0);
        self.number(thing)
    }

    #[inline]
    fn number_all(&mut self, things: &[u32]) {
        for &thing in things {
            self.number(thing);
        }
    }

    #[inline]
    fn get(&self, thing: u32) -> Option<u32> {
        self.numbers.get(thing as usize)?.checked_sub(1)
    }

    #[inline]
    fn clear(&mut self) {
        while let Some(thing) = self.order.pop() {
            self.numbers[thing as usize] = 0;
        }
    }
}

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
    /// The [`Frame`]s of the open structs. It only grows.
    cells: Vec<u64>,
    bench: order::Bench,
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
        self.edits.size() + self.notes.capacity() * size_of::<Note>() + texts
    }

    #[inline]
    fn clear(&mut self) {
        self.defs.clear();
        self.names.clear();
        self.notes.clear();
        self.noted.clear();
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
        match head.prefix != 0 {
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
        match (self.scratch.defs.get(id.0), plan.def(id)) {
            (Some(number), Some(def)) => {
                let names = &mut self.scratch.names;
                (plan.dialect).write_def(def, (number, false), names, &mut self.out);
                Ok(())
            }
            _ => self.write_new_type(plan, kind, id),
        }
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

    /// Writes the body of a primitive, or holds it.
    #[inline(always)]
    fn put_primitive(&mut self, head: Head, kind: Kind, stored: u64) {
        match head.has(Head::HELD) {
            true => self.hold(head.cell, stored),
            false => Encoding::of(kind).write(stored, &mut self.out),
        }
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
            true => Err(misuse("went on after an error")),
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

/// A value with parts, which serde writes through one of its `Serialize*` traits.
pub trait Compound<D: Dialect> {
    /// What serde's `end` does.
    fn finish(&mut self) -> Result<()>;

    fn context(&mut self) -> (&mut Writer, &Plan<D>);
}
