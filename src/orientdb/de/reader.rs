//! The state of reading one record.

use std::ops::Range;

use serde::de::{self, DeserializeSeed};

use super::cursor::{Cursor, Entries, Entry, Name};
use crate::error::{Error, Result};
use crate::limits::Depth;
use crate::orientdb::config::Config;
use crate::orientdb::names::METADATA_FIELD;
use crate::orientdb::property::Type;
use crate::wire::input::Input;
use crate::wire::{SliceInput, text};

/// Structs and tuples take no level of `max_depth`. But a missing field ends a recursion here, so
/// a type can nest them without any option or sequence between, and they need a bound of their own.
pub const STRUCTS_PER_LEVEL: usize = 2;

/// The state of reading one record.
pub struct Reader<'de, 'c> {
    pub cursor: Cursor<'c, SliceInput<'de>>,
    pub depth: Depth,
    structs: Depth,
    /// The names in the open documents that are not read as structs, to be checked for repeats.
    pub(super) names: Vec<Name<'c>>,
    /// How many more elements may be announced to visitors. Each takes a byte of its own.
    hints_left: usize,
    /// The links being read are in a V0 bag.
    pub(super) fixed_links: bool,
    /// The record's end is not needed, so its own fields can be passed over unseen.
    pub partial: bool,
    pub(super) buffered_instants: BufferedInstants,
    /// A `Deserialize` impl may swallow an error and go on, from the middle of a container.
    pub(super) failed: bool,
}

/// How DATETIME values have gone into serde's buffer, which does not say what type they are for.
#[derive(Clone, Copy, PartialEq)]
pub enum BufferedInstants {
    None,
    /// They went as text that ends with `Z`.
    InUtc,
    /// They go as text with no zone, since the other form was refused.
    Local,
}

/// The serde deserializer of the value that the reader is at.
pub struct ValueReader<'r, 'de, 'c> {
    pub(super) reader: &'r mut Reader<'de, 'c>,
    pub(super) stored: Type,
}

/// Text that visitors can borrow if it lies in the record.
#[derive(Clone, Copy)]
pub enum Text<'de, 'c> {
    Stored(&'de str),
    Configured(&'c str),
}

impl<'de, 'c> Text<'de, 'c> {
    #[inline]
    pub fn as_str<'a>(self) -> &'a str
    where
        'de: 'a,
        'c: 'a,
    {
        match self {
            Self::Stored(text) => text,
            Self::Configured(text) => text,
        }
    }
}

impl<'de, 'c> Reader<'de, 'c> {
    #[inline]
    pub fn new(bytes: &'de [u8], config: &'c Config) -> Self {
        let struct_levels = config.limits.max_depth.saturating_mul(STRUCTS_PER_LEVEL);
        Self {
            cursor: Cursor::new(SliceInput::new(bytes), config),
            depth: config.limits.depth(),
            structs: config.limits.depth_of(struct_levels.saturating_add(16)),
            names: Vec::new(),
            hints_left: bytes.len(),
            fixed_links: false,
            partial: false,
            buffered_instants: BufferedInstants::None,
            failed: false,
        }
    }

    #[inline]
    pub(super) fn input(&mut self) -> &mut SliceInput<'de> {
        &mut self.cursor.input
    }

    #[inline]
    pub(super) fn offset(&self) -> usize {
        self.cursor.input.offset()
    }

    #[inline]
    pub(super) fn value(&mut self, stored: Type) -> ValueReader<'_, 'de, 'c> {
        ValueReader {
            reader: self,
            stored,
        }
    }

    #[inline]
    pub(super) fn size_hint(&mut self, count: usize) -> Option<usize> {
        self.hints_left = self.hints_left.checked_sub(count)?;
        Some(count)
    }

    /// The levels left for a struct or tuple, or for any other container.
    #[inline]
    pub(super) fn levels(&mut self, is_struct: bool) -> &mut Depth {
        if is_struct {
            &mut self.structs
        } else {
            &mut self.depth
        }
    }

    #[cold]
    pub(super) fn fail(&mut self, error: Error) -> Error {
        self.failed = true;
        error
    }

    #[inline]
    pub fn check_intact(&self) -> Result<()> {
        let went_on = "a `Deserialize` impl went on after an error inside a container";
        match self.failed {
            true => Err(<Error as de::Error>::custom(went_on).at(self.offset())),
            false => Ok(()),
        }
    }

    #[inline]
    pub(super) fn stored_text(&self, range: Range<usize>) -> Result<&'de str> {
        text::utf8(&self.cursor.input.message()[range.clone()], range.start)
    }

    #[inline]
    pub fn name(&self, name: Name<'c>) -> Result<Text<'de, 'c>> {
        match name {
            Name::Stored { start, len } => self.stored_text(start..start + len).map(Text::Stored),
            Name::Property(property) => Ok(Text::Configured(&property.name)),
            Name::Metadata => Ok(Text::Configured(METADATA_FIELD)),
        }
    }

    /// The class of an open document.
    pub fn class(&self, document: &Entries) -> Result<Text<'de, 'c>> {
        match document.class.clone() {
            Some(range) => self.stored_text(range).map(Text::Stored),
            None => Ok(Text::Configured(&self.cursor.config.class)),
        }
    }

    /// Gives the value of `entry` to `seed`.
    #[inline(always)]
    pub fn entry_value<S: DeserializeSeed<'de>>(
        &mut self,
        entries: &mut Entries,
        entry: &Entry<'c>,
        may_pass: bool,
        seed: S,
    ) -> Result<S::Value> {
        self.cursor.enter(entries, entry)?;
        let start = self.offset();
        let value = seed
            .deserialize(self.value(entry.stored))
            .map_err(|error| error.at(start))?;
        self.leave_entry(entries, entry, start, may_pass)
            .map(|()| value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave_entry(
        &mut self,
        entries: &mut Entries,
        entry: &Entry<'c>,
        start: usize,
        may_pass: bool,
    ) -> Result<()> {
        // Every value but null has bytes, so this one was ignored if none were taken.
        if self.offset() != start || entry.stored == Type::NULL {
            self.cursor.leave(entries, entry)
        } else if may_pass {
            Ok(())
        } else {
            self.cursor.skip_entered(entries, entry, self.depth)
        }
    }
}
