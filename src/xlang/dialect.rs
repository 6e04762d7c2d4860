//! What Fory and Fury each do in their own way.

use std::fmt::Debug;

use super::body;
use super::de::{Found, Reader, Source};
use super::kind::Kind;
use super::layout::{Layout, Schema};
use super::plan::{Def, DefId, Plan, Ty};
use super::registry::Registration;
use super::ser::Numbering;
use crate::error::Result;

/// The bytes that may precede a value.
pub mod flag {
    pub const NULL: u8 = 0xfd;
    /// The number of an earlier value follows.
    pub const REFERENCE: u8 = 0xfe;
    pub const VALUE: u8 = 0xff;
    /// A value that takes the next number, so that references can point to it.
    pub const TRACKED: u8 = 0x00;
}

/// Where the type of a collection's items is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typing {
    /// By the field that holds the collection.
    Declared,
    /// Once, after the header.
    Once,
    /// Before each item, after its flag.
    Each,
    /// Nowhere: the items are null and take no bytes.
    Absent,
}

/// How a list's elements, or the keys or the values of one chunk of a map, are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Items {
    /// A flag precedes each item. On writing, that is so only if one of them is null.
    pub flagged: bool,
    pub typing: Typing,
}

/// The header of a run of map entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chunk {
    pub keys: Items,
    pub values: Items,
    pub len: usize,
}

/// A format and its settings.
pub trait Dialect: Clone + Debug + Send + Sync + 'static {
    /// What [`describe`](Self::describe) prepares for writing and recognizing a type.
    type Meta: Default + Send + Sync;
    /// What the reader has learned from the message so far.
    type ReadState: Default;

    /// The most entries in one chunk of a map.
    const LONGEST_CHUNK: usize;
    /// Whether a duration's seconds are a varint, and not eight bytes.
    const VARINT_DURATION: bool;

    /// Adapts a registration to the format, or refuses it.
    fn check(&self, registration: &mut Registration) -> Result<()>;

    /// The kind that stands for `kind` in this format, or why there is none.
    fn lower(&self, kind: Kind) -> Result<Kind, &'static str>;

    /// Whether a field's type tells readers that its items are a `ty`.
    fn declares(&self, ty: &Ty) -> bool;

    /// Sets each type's `order`, `version`, `definition`, `numbered` and `meta`, and each field's
    /// `flagged` and `typed`. It may set a `refusal`.
    fn describe(&self, defs: &mut [Def<Self>]);

    /// Other ways in which a peer may spell a field's name.
    fn spellings(_name: &str) -> Vec<String> {
        Vec::new()
    }

    /// Whether the root and tracked fields are numbered, although nothing will point to them.
    #[inline]
    fn tracks_references(&self) -> bool {
        false
    }

    /// Writes what precedes the root's flag.
    fn write_header(&self, out: &mut Vec<u8>);

    /// Completes the message that starts at `start`. `numbered` holds its numbered types in order.
    #[inline]
    fn write_trailer(
        _plan: &Plan<Self>,
        _numbered: &[u32],
        _start: usize,
        _out: &mut Vec<u8>,
    ) -> Result<()> {
        Ok(())
    }

    /// Writes the type info of a built-in type.
    fn write_kind(&self, kind: Kind, out: &mut Vec<u8>);

    /// Writes the type info of a registered type.
    ///
    /// For a `numbered` type, `number` is its place among those of the message and whether this
    /// is its first use. First uses come in wire order, so `names` may number things too.
    fn write_def(
        &self,
        def: &Def<Self>,
        number: (u32, bool),
        names: &mut Numbering,
        out: &mut Vec<u8>,
    );

    /// Whether [`write_string`](Self::write_string) does what it does by default.
    fn writes_utf8(&self) -> bool {
        true
    }

    #[inline]
    fn write_string(&self, text: &str, out: &mut Vec<u8>) {
        body::write_utf8(text, out);
    }

    fn list_header(items: Items) -> u8;

    /// The chunk for entries like this one, with the most entries that it may have. In `key` and
    /// `value`, `flagged` means null.
    fn chunk_for(key: Items, value: Items) -> Chunk;

    /// Writes a chunk's header and size, but not its types.
    fn write_chunk(chunk: Chunk, out: &mut Vec<u8>);

    /// Reads the header and all that precedes the root's body, if they are the usual bytes.
    #[inline]
    fn read_usual_start<'de, I: Source<'de>>(
        _reader: &mut Reader<'_, 'de, I, Self>,
    ) -> Option<Found> {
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
    ) -> Result<Found>;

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

    /// Undoes [`list_header`](Self::list_header), and accepts the other forms that peers write.
    fn parse_list_header(header: u8) -> Option<Items>;

    /// Reads a chunk's header and size, but not its types.
    fn read_chunk<'de>(input: &mut impl Source<'de>) -> Result<Chunk>;
}
