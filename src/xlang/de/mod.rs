//! The reader.
//!
//! It follows the types that the message gives, and consults the plan for what a message leaves
//! out: the names of variants and of tagged fields, and the fields of structs with no definition.

mod declarations;
mod definitions;
mod ext;
mod fields;
mod lists;
mod maps;
mod members;
mod message;
mod polymorphic;
mod references;
mod scalars;
mod shared;
mod shortcuts;
mod structs;
mod value;
mod variants;

use std::collections::HashMap;
use std::io::Read;

pub use message::Message;
use smallvec::SmallVec;
pub use value::ValueReader;

use super::dialect::{Chunk, Dialect, Items};
use super::kind::Kind;
use super::layout::{Layout, LayoutArena, LayoutField, Schema};
use super::plan::Plan;
use super::ty::{ANY, DefId, Ty};
use super::{body, number};
use crate::error::{Error, Result};
use crate::limits::{Budget, Depth, Limits};
use crate::types::Duration;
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

/// What Fory and Fury each read in their own way.
pub trait ReadDialect: Dialect + Clone {
    /// What the reader has learned from the message so far.
    type ReadState: Default;

    /// How a duration's seconds are stored.
    const DURATION_SECONDS: Kind;

    /// Turns on the modes of a peer that describes its structs, and that may track references.
    fn follow_peer(&mut self, tracks_references: bool);

    /// Reads the header and all that precedes the root's body, if they are the usual bytes.
    #[inline]
    fn read_usual_start<'de, I: Source<'de>>(
        _reader: &mut Reader<'_, 'de, I, Self>,
    ) -> Option<TypeInfo> {
        None
    }

    /// Reads what precedes the root's flag, and tells whether a root follows; if not, it is null.
    fn read_header<'de, I: Source<'de>>(reader: &mut Reader<'_, 'de, I, Self>) -> Result<bool>;

    /// Moves from the end of the root to the end of the message.
    #[inline]
    fn read_trailer<'de, I: Source<'de>>(_reader: &mut Reader<'_, 'de, I, Self>) -> Result<()> {
        Ok(())
    }

    /// Reads type info. `expected` is the type that the Rust side has there, as a hint.
    fn read_type<'de, I: Source<'de>>(
        reader: &mut Reader<'_, 'de, I, Self>,
        expected: DefId,
    ) -> Result<TypeInfo>;

    /// If the next bytes are the type info of a struct that the message has defined before, gives
    /// the number of that definition and their length.
    #[inline]
    fn peek_repeated_struct(&self, _bytes: &[u8]) -> Option<(u32, usize)> {
        None
    }

    /// Parses a type definition, which starts at `offset` in the message.
    fn parse_definition(plan: &Plan<Self>, bytes: &[u8], offset: usize) -> Result<Schema>;

    /// Called after four bytes that should have been `def`'s version. Gives the layout of the
    /// fields that follow.
    fn read_other_version<'a, 'de, I: Source<'de>>(
        reader: &mut Reader<'a, 'de, I, Self>,
        def: DefId,
        _found: u32,
    ) -> Result<&'a Layout> {
        Err(reader.wrong_version(def))
    }

    /// Reads what precedes the size of binary data or a packed array, and gives the bytes if they
    /// are not in the message.
    #[inline]
    fn read_out_of_band<'de, I: Source<'de>>(
        _reader: &mut Reader<'_, 'de, I, Self>,
        _kind: Kind,
    ) -> Result<Option<&'de [u8]>> {
        Ok(None)
    }

    /// Undoes [`Dialect::list_header`], and accepts the other forms that peers write.
    fn parse_list_header(header: u8) -> Option<Items>;

    /// Reads a chunk's header and size, but not its types.
    fn read_chunk<'de>(input: &mut impl Source<'de>) -> Result<Chunk>;

    fn read_duration<'de>(input: &mut impl Source<'de>) -> Result<Duration> {
        let seconds = number::read(Self::DURATION_SECONDS, input)?;
        body::with_nanos(seconds, input, Duration::new)
    }
}

/// Which struct, enum or union a value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeRef {
    /// The message does not say, so it is the one that the plan has there.
    Unsaid,
    Registered(DefId),
    /// One of the message's definitions.
    Defined(u32),
}

/// What type info says.
#[derive(Clone, Copy)]
pub struct TypeInfo {
    pub kind: Kind,
    pub type_ref: TypeRef,
}

impl From<Kind> for TypeInfo {
    #[inline]
    fn from(kind: Kind) -> Self {
        let type_ref = TypeRef::Unsaid;
        Self { kind, type_ref }
    }
}

/// What a value is to its holder, which decides the conversions that it allows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// A struct's field may turn from text, a boolean or a number into one of the others.
    Field,
    /// A map's key may be asked for as text, whatever it is.
    Key,
    Other,
}

/// What is known of a value before its first byte is read.
#[derive(Clone, Copy)]
#[repr(C)]
struct ValueInfo<'a> {
    /// [`Kind::Any`] if type info precedes the value.
    kind: Kind,
    flagged: bool,
    role: Role,
    type_ref: TypeRef,
    /// Gives the types of its items where the message calls them declared.
    wire: &'a Ty,
    /// The type on the Rust side.
    local: &'a Ty,
}

impl<'a> ValueInfo<'a> {
    #[inline]
    fn new(kind: Kind, flagged: bool, wire: &'a Ty, local: &'a Ty) -> Self {
        Self {
            kind,
            flagged,
            role: Role::Other,
            type_ref: TypeRef::Unsaid,
            wire,
            local,
        }
    }

    /// A value that comes with a flag and type info.
    #[inline]
    fn tagged(local: &'a Ty) -> Self {
        Self::new(Kind::Any, true, &ANY, local)
    }

    #[inline]
    fn of(field: &'a LayoutField) -> Self {
        Self {
            role: Role::Field,
            ..Self::new(field.kind, field.flagged, &field.wire, &field.local)
        }
    }

    #[inline]
    fn set_type(&mut self, found: TypeInfo) {
        (self.kind, self.type_ref) = (found.kind, found.type_ref);
        // A union's case may call its items declared, and only the plan knows them.
        if self.wire.args.is_empty() {
            self.wire = self.local;
        }
    }
}

/// The state of one message.
pub struct Reader<'a, 'de, I, D: ReadDialect> {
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
    /// The pointers that references may ask for again.
    shared: Option<Box<shared::SharedValues>>,
    /// Where to go on after each reference that is being followed.
    returns: SmallVec<[references::Position; 2]>,
    /// The enclosing values whose bytes were read before, and so define nothing anew.
    revisits: usize,
    buffers: &'a [&'de [u8]],
    next_buffer: usize,
    /// The message, while `input` is an out-of-band buffer.
    parked: Option<I>,
    /// What fields of any type hold, if the message is read for its declarations.
    contents: Option<Box<declarations::Contents>>,
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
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
            shared: None,
            returns: SmallVec::new(),
            revisits: 0,
            buffers,
            next_buffer: 0,
            parked: None,
            contents: None,
        }
    }

    /// Reads one message, whose root `read` takes, and gives the bytes that it took.
    #[inline]
    pub fn message<T>(
        &mut self,
        read: impl FnOnce(ValueReader<'_, 'a, 'de, I, D>) -> Result<T>,
    ) -> Result<(T, usize)> {
        let info = self.begin_message()?;
        match read(self.value(info)) {
            Ok(value) => Ok((value, self.end_message()?)),
            Err(error) => Err(self.locate(error)),
        }
    }

    /// Reads the header, and gives what it tells of the root.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_message(&mut self) -> Result<ValueInfo<'a>> {
        let mut info = ValueInfo::tagged(&self.plan.root);
        // Shortcut: most messages start with the very bytes that we would write.
        if let Some(found) = crate::SHORTCUTS
            .then(|| D::read_usual_start(self))
            .flatten()
        {
            info.flagged = false;
            info.set_type(found);
        } else if !D::read_header(self)? {
            (info.kind, info.flagged) = (Kind::Null, false);
        }
        Ok(info)
    }

    /// Reads what follows the root, and gives the length of the message.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_message(&mut self) -> Result<usize> {
        if self.abandoned {
            return Err(self.locate(maps::misuse("left fields of a struct unread")));
        }
        D::read_trailer(self)?;
        Ok(self.input.offset())
    }

    #[inline]
    fn value(&mut self, info: ValueInfo<'a>) -> ValueReader<'_, 'a, 'de, I, D> {
        ValueReader { reader: self, info }
    }

    /// Gives an error of a visitor's the place where reading stopped.
    #[cold]
    #[inline(never)]
    pub fn locate(&self, error: Error) -> Error {
        error.at(self.parked.as_ref().unwrap_or(&self.input).offset())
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
        if self.contents.is_some() {
            // Declarations are in the message, so any buffer will do.
            return Some(&[]);
        }
        let buffer = self.buffers.get(self.next_buffer)?;
        self.next_buffer += 1;
        Some(buffer)
    }
}
