//! What Fory and Fury each do in their own way.

use std::fmt::Debug;

use super::kind::Kind;
use super::numbering::Numbering;
use super::plan::Def;
use super::registry::Registration;
use super::ty::Ty;
use crate::error::Result;
use crate::types::Duration;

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
    /// The items are shared values, so each has a flag too. Only the writer sets this.
    pub tracked: bool,
    pub typing: Typing,
}

impl Items {
    #[inline]
    pub const fn new(flagged: bool, typing: Typing) -> Self {
        Self {
            flagged,
            tracked: false,
            typing,
        }
    }
}

/// The header of a run of map entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chunk {
    pub keys: Items,
    pub values: Items,
    pub len: usize,
}

/// A format and its settings, for planning and writing. The reader has a trait of its own.
pub trait Dialect: Debug + Send + Sync + 'static {
    /// Adapts a registration to the format, or refuses it.
    fn check(&self, registration: &mut Registration) -> Result<()>;

    /// The kind that stands for `kind` in this format, or why there is none.
    fn lower(&self, kind: Kind) -> Result<Kind, &'static str>;

    /// Whether a field's type tells readers that its items are a `ty`.
    fn declares(&self, ty: &Ty) -> bool;

    /// Sets each type's `order`, `version`, `definition` and `numbered`, and each field's
    /// `flagged` and `typed`. It may set a `refusal`, and keep what it prepares for each type.
    fn describe(&mut self, defs: &mut [Def]);

    /// Other ways in which a peer may spell a field's name.
    fn spellings(&self, _name: &str) -> Vec<String> {
        Vec::new()
    }

    /// Whether the root and tracked fields are numbered, even if no value is shared.
    fn tracks_references(&self) -> bool {
        false
    }

    /// Whether a value of this packed `kind` tells if its bytes are in the message.
    fn may_be_out_of_band(&self, _kind: Kind) -> bool {
        false
    }

    /// Writes what precedes the root's flag.
    fn write_header(&self, out: &mut Vec<u8>);

    /// Completes the message that starts at `start`. `numbered` holds its numbered types in order.
    fn write_trailer(
        &self,
        _defs: &[Def],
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
    fn write_def(&self, def: &Def, number: (u32, bool), names: &mut Numbering, out: &mut Vec<u8>);

    /// Whether [`write_string`](Self::write_string) writes UTF-8.
    fn writes_utf8(&self) -> bool {
        true
    }

    fn write_string(&self, text: &str, out: &mut Vec<u8>);

    fn write_duration(&self, duration: Duration, out: &mut Vec<u8>);

    fn list_header(&self, items: Items) -> u8;

    /// The chunk for entries like this one, with the most entries that it may have. In `key` and
    /// `value`, `flagged` means null.
    fn chunk_for(&self, key: Items, value: Items) -> Chunk;

    /// Writes a chunk's header and size, but not its types.
    fn write_chunk(&self, chunk: Chunk, out: &mut Vec<u8>);
}
