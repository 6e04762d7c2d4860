//! The reader.
//!
//! It follows the types that the message gives, and consults the plan for what a message leaves
//! out: the names of variants and of tagged fields, and the fields of structs with no definition.

mod definitions;
mod lists;
mod maps;
mod message;
mod references;
mod scalars;
mod structs;
mod value;
mod variants;

use std::any::TypeId;
use std::collections::HashMap;
use std::io::Read;

pub use message::Message;
use smallvec::SmallVec;
pub use value::Value;

use super::dialect::Dialect;
use super::kind::Kind;
use super::layout::{Layout, LayoutArena};
use super::plan::{ANY, DefId, Plan, Ty};
use crate::error::{Error, Result};
use crate::limits::{Budget, Depth, Limits};
use crate::wire::SliceInput;
use crate::wire::input::Seek;
use crate::wire::reader::RecordingInput;

/// The input of a message.
#[allow(private_bounds)]
pub trait Source<'de>: Seek<'de> {
    /// An input of the same type over `bytes`, if there can be one.
    fn over(bytes: &'de [u8]) -> Option<Self>
    where
        Self: Sized;
}

impl<'de> Source<'de> for SliceInput<'de> {
    fn over(bytes: &'de [u8]) -> Option<Self> {
        Some(Self::new(bytes))
    }
}

impl<'de, R: Read> Source<'de> for RecordingInput<R> {
    fn over(_: &'de [u8]) -> Option<Self> {
        None
    }
}

/// Which struct, enum or union a value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Which {
    /// The message does not say, so it is the one that the plan has there.
    Unsaid,
    Registered(DefId),
    /// One of the message's definitions.
    Defined(u32),
}

/// What type info says.
#[derive(Clone, Copy)]
pub struct Found {
    pub kind: Kind,
    pub which: Which,
}

impl From<Kind> for Found {
    #[inline]
    fn from(kind: Kind) -> Self {
        let which = Which::Unsaid;
        Self { kind, which }
    }
}

/// What is known of a value before its first byte is read.
#[derive(Clone, Copy)]
#[repr(C)]
struct Slot<'a> {
    /// [`Kind::Any`] if type info precedes the value.
    kind: Kind,
    flagged: bool,
    /// It is a map's key, which may be asked for as text whatever it is.
    is_key: bool,
    which: Which,
    /// Gives the types of its items where the message calls them declared.
    wire: &'a Ty,
    /// The type on the Rust side.
    local: &'a Ty,
}

impl<'a> Slot<'a> {
    #[inline(always)]
    fn new(kind: Kind, flagged: bool, wire: &'a Ty, local: &'a Ty) -> Self {
        Self {
            kind,
            flagged,
            is_key: false,
            which: Which::Unsaid,
            wire,
            local,
        }
    }

    /// A value that comes with a flag and type info.
    #[inline]
    fn tagged(local: &'a Ty) -> Self {
        Self::new(Kind::Any, true, &ANY, local)
    }

    /// Whether the value is a `kind` and nothing precedes it. The two fields are neighbours, here
    /// and in a layout, so this is one comparison.
    #[inline(always)]
    fn is_bare(&self, kind: Kind) -> bool {
        u16::from_le_bytes([self.kind as u8, self.flagged.into()]) == kind as u16
    }

    #[inline]
    fn set_type(&mut self, found: Found) {
        (self.kind, self.which) = (found.kind, found.which);
        // A union's case may call its items declared, and only the plan knows them.
        if self.wire.args.is_empty() {
            self.wire = self.local;
        }
    }
}

/// The state of one message.
pub struct Reader<'a, 'de, I, D: Dialect> {
    pub input: I,
    pub plan: &'a Plan<D>,
    pub state: D::ReadState,
    /// Fields may be given by position. An adapter around the public deserializer
    /// may want their names.
    gives_positions: bool,
    /// A visitor left some of a struct's fields unread.
    abandoned: bool,
    depth: Depth,
    budget: Budget,
    definitions: SmallVec<[definitions::Definition<'a>; 16]>,
    /// The layouts that had no room in the plan's cache, by the offset of their source.
    spilled: Option<HashMap<(usize, DefId), &'a Layout>>,
    arena: &'a LayoutArena,
    tracked: SmallVec<[references::Tracked<'a>; 4]>,
    /// Where to go on after each reference that is being followed.
    returns: SmallVec<[references::Position; 2]>,
    /// The enclosing values whose bytes were read before, and so define nothing anew.
    revisits: usize,
    buffers: &'a [&'de [u8]],
    next_buffer: usize,
    /// The message, while `input` is an out-of-band buffer.
    parked: Option<I>,
}

impl<'a, 'de, I: Source<'de>, D: Dialect> Reader<'a, 'de, I, D> {
    #[inline]
    pub(crate) fn new(
        input: I,
        plan: &'a Plan<D>,
        limits: &Limits,
        buffers: &'a [&'de [u8]],
        arena: &'a LayoutArena,
    ) -> Self {
        Self {
            budget: limits.budget().plus(input.in_hand().len()),
            input,
            plan,
            state: D::ReadState::default(),
            gives_positions: true,
            abandoned: false,
            depth: limits.depth(),
            definitions: SmallVec::new(),
            spilled: None,
            arena,
            tracked: SmallVec::new(),
            returns: SmallVec::new(),
            revisits: 0,
            buffers,
            next_buffer: 0,
            parked: None,
        }
    }

    /// Reads one message, whose root `read` takes, and gives the bytes that it took.
    #[inline]
    pub fn message<T>(
        &mut self,
        read: impl FnOnce(Value<'_, 'a, 'de, I, D>) -> Result<T>,
    ) -> Result<(T, usize)> {
        let mut slot = Slot::tagged(&self.plan.root);
        if let Some(found) = D::read_usual_start(self) {
            slot.flagged = false;
            slot.set_type(found);
        } else if !D::read_header(self)? {
            (slot.kind, slot.flagged) = (Kind::Null, false);
        }
        let value = read(self.value(slot)).map_err(|error| self.locate(error))?;
        if self.abandoned {
            return Err(self.locate(maps::misuse("left fields of a struct unread")));
        }
        D::read_trailer(self)?;
        Ok((value, self.input.offset()))
    }

    #[inline(always)]
    fn value(&mut self, slot: Slot<'a>) -> Value<'_, 'a, 'de, I, D> {
        Value { reader: self, slot }
    }

    /// Gives an error of a visitor's the place where reading stopped.
    #[cold]
    #[inline(never)]
    pub fn locate(&self, error: Error) -> Error {
        error.at(self.parked.as_ref().unwrap_or(&self.input).offset())
    }

    /// Whether a visitor of `T` takes members by position. Only the type that the plan was traced
    /// from is known to number them as the plan does.
    #[inline(always)]
    fn takes_positions<T>(&self, indexed_type: Option<TypeId>) -> bool {
        self.gives_positions && indexed_type == Some(typeid::of::<T>())
    }

    /// Whether the bytes being read were read before.
    #[inline]
    pub fn is_revisiting(&self) -> bool {
        self.revisits > 0
    }

    /// Pays for `bytes` of output that no input stands for.
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.budget.spend(bytes).map_err(|error| self.locate(error))
    }

    #[inline]
    fn enter(&mut self) -> Result<()> {
        self.depth.enter().map_err(|error| self.locate(error))
    }

    /// Lends `len` bytes that were read before, from `start` on.
    #[inline]
    pub fn with_earlier<T>(
        &mut self,
        start: usize,
        len: usize,
        read: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        let resume = self.input.offset();
        self.input.seek(start)?;
        let result = read(self.input.take_bytes(len)?.as_slice());
        self.input.seek(resume)?;
        Ok(result)
    }

    /// Takes the next of the buffers that the caller supplied.
    pub fn next_buffer(&mut self) -> Option<&'de [u8]> {
        let buffer = self.buffers.get(self.next_buffer)?;
        self.next_buffer += 1;
        Some(buffer)
    }
}
