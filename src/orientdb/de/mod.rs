//! Reading.

pub(super) mod cursor;
mod fields;
mod items;
mod key;
mod scalars;
mod skip;
mod value;

use std::ops::Range;

use serde::de::{self, DeserializeSeed, Visitor};

use self::cursor::{Cursor, Entries, Entry, Name};
pub(super) use self::key::Text;
pub(super) use self::skip::take_record;
use self::value::ValueReader;
use super::{Config, Type};
use crate::entry::expect_end;
use crate::error::{Error, Result};
use crate::limits::{Depth, Limits};
use crate::wire::input::Input;
use crate::wire::{SliceInput, span, text};

/// Structs and tuples take no level of `max_depth`. But a missing field ends a recursion here, so
/// a type can nest them without any option or sequence between, and they need a bound of their own.
const STRUCTS_PER_LEVEL: usize = 2;

/// Reads records from a slice, one for each value that is deserialized from it.
pub struct Deserializer<'de, 'c>(pub(super) Reader<'de, 'c>);

pub(super) struct Reader<'de, 'c> {
    pub cursor: Cursor<'c, SliceInput<'de>>,
    pub depth: Depth,
    structs: Depth,
    /// The names in the open documents that are not read as structs, to be checked for repeats.
    names: Vec<Name<'c>>,
    /// How many more elements may be announced to visitors. Each takes a byte of its own.
    hints_left: usize,
    /// The links being read are in a V0 bag.
    fixed_links: bool,
    /// The record's end is not needed, so its own fields can be passed over unseen.
    pub partial: bool,
    /// A `Deserialize` impl may swallow an error and go on, from the middle of a container.
    failed: bool,
}

impl<'de, 'c> Deserializer<'de, 'c> {
    /// A deserializer of the record at the front of `bytes`.
    #[inline]
    pub fn from_slice(bytes: &'de [u8], config: &'c Config) -> Self {
        Self(Reader::new(bytes, config))
    }

    /// Checks that no input is left.
    ///
    /// # Errors
    /// If some is.
    pub fn end(&self) -> Result<()> {
        expect_end(self.offset(), self.0.cursor.input.message().len())
    }

    #[inline]
    pub(super) fn offset(&self) -> usize {
        self.0.offset()
    }

    #[inline]
    fn record<T>(&mut self, read: impl FnOnce(ValueReader<'_, 'de, 'c>) -> Result<T>) -> Result<T> {
        let reader = &mut self.0;
        if reader.offset() != 0 {
            // Pointers count from the start of each record.
            *reader = Reader::new(reader.cursor.input.rest(), reader.cursor.config);
        }
        reader.cursor.take_version()?;
        let value = read(reader.value(Type::Embedded)).map_err(|error| error.at(0))?;
        if reader.cursor.at_root && !reader.partial {
            reader.cursor.skip(Type::Embedded, reader.depth)?;
        }
        reader.check_intact().map(|()| value)
    }
}

impl<'de, 'c> Reader<'de, 'c> {
    #[inline]
    pub fn new(bytes: &'de [u8], config: &'c Config) -> Self {
        let max_depth = config
            .limits
            .max_depth
            .saturating_mul(STRUCTS_PER_LEVEL)
            .saturating_add(16);
        Self {
            cursor: Cursor::new(SliceInput::new(bytes), config),
            depth: config.limits.depth(),
            structs: Limits {
                max_depth,
                ..config.limits
            }
            .depth(),
            names: Vec::new(),
            hints_left: bytes.len(),
            fixed_links: false,
            partial: false,
            failed: false,
        }
    }

    #[inline]
    fn input(&mut self) -> &mut SliceInput<'de> {
        &mut self.cursor.input
    }

    #[inline]
    fn offset(&self) -> usize {
        self.cursor.input.offset()
    }

    #[inline]
    fn value(&mut self, stored: Type) -> ValueReader<'_, 'de, 'c> {
        ValueReader {
            reader: self,
            stored,
        }
    }

    #[inline]
    fn size_hint(&mut self, count: usize) -> Option<usize> {
        self.hints_left = self.hints_left.checked_sub(count)?;
        Some(count)
    }

    /// The levels left for a struct or tuple, or for any other container.
    #[inline]
    fn levels(&mut self, is_struct: bool) -> &mut Depth {
        if is_struct {
            &mut self.structs
        } else {
            &mut self.depth
        }
    }

    #[cold]
    fn fail(&mut self, error: Error) -> Error {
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
    fn stored_text(&self, range: Range<usize>) -> Result<&'de str> {
        text::utf8(&self.cursor.input.message()[range.clone()], range.start)
    }

    #[inline]
    pub fn name(&self, name: Name<'c>) -> Result<Text<'de, 'c>> {
        match name {
            Name::Stored { start, len } => self.stored_text(start..start + len).map(Text::Stored),
            Name::Property(property) => Ok(Text::Configured(&property.name)),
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

macro_rules! whole_record {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            self.record(|record| record.$method($($argument,)* visitor))
        }
    )*};
}

impl<'de> de::Deserializer<'de> for &mut Deserializer<'de, '_> {
    type Error = Error;

    whole_record! {
        deserialize_any()
        deserialize_option()
        deserialize_ignored_any()
        deserialize_unit_struct(name: &'static str)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match name {
            super::names::DOCUMENT | span::NAME => {
                self.record(|record| record.deserialize_newtype_struct(name, visitor))
            }
            _ => visitor.visit_newtype_struct(self),
        }
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        seq tuple tuple_struct map identifier
    }
}
