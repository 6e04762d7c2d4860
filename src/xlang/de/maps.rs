//! Reads maps.

use std::borrow::Cow;

use serde::de::{DeserializeSeed, MapAccess, Visitor};

use super::lists::left_over;
use super::{ReadDialect, Reader, Role, Source, ValueInfo};
use crate::error::{Error, ErrorKind, Result};
use crate::xlang::body::read_len;

/// How far a map has been read.
pub(super) struct EntryCursor<'a> {
    map: ValueInfo<'a>,
    keys: ValueInfo<'a>,
    values: ValueInfo<'a>,
    /// The entries whose keys were taken.
    taken: usize,
    len: usize,
    left_in_chunk: usize,
    /// The value of the last key has not been taken.
    is_pending: bool,
    /// The one key of a map that is not in the message.
    only_key: Option<&'static str>,
}

impl<'a> EntryCursor<'a> {
    #[inline]
    fn new(map: ValueInfo<'a>, len: usize) -> Self {
        Self {
            map,
            keys: map,
            values: map,
            taken: 0,
            len,
            left_in_chunk: 0,
            is_pending: false,
            only_key: None,
        }
    }

    /// A map from `key` to the next value, as a struct variant with one field is.
    pub(super) fn of_one(key: &'static str, value: ValueInfo<'a>) -> Self {
        Self {
            only_key: Some(key),
            ..Self::new(value, 1)
        }
    }

    pub(super) fn left(&self) -> usize {
        self.len - self.taken
    }

    #[inline]
    pub(super) fn take_value(&mut self) -> Result<&ValueInfo<'a>> {
        match std::mem::take(&mut self.is_pending) {
            true => Ok(&self.values),
            false => Err(value_before_key()),
        }
    }

    /// Adds the last entry to the path of `error`.
    #[cold]
    pub(super) fn add_path(&self, error: Error) -> Error {
        match self.only_key {
            Some(key) => error.in_field(key),
            None => error.in_element(self.taken.saturating_sub(1)),
        }
    }

    /// Fails if the visitor has left entries unread.
    #[inline]
    pub(super) fn check_end(&self) -> Result<()> {
        match self.taken - usize::from(self.is_pending) {
            read if read < self.len => Err(left_over(self.len, read)),
            _ => Ok(()),
        }
    }
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// Reads the size of an opened map.
    #[inline]
    pub(super) fn open_map(&mut self, map: ValueInfo<'a>) -> Result<EntryCursor<'a>> {
        self.enter()?;
        Ok(EntryCursor::new(map, read_len(&mut self.input)?))
    }

    #[inline]
    pub(super) fn close_map(&mut self, cursor: &EntryCursor<'a>, is_read: bool) -> Result<()> {
        self.depth.leave();
        if is_read { cursor.check_end() } else { Ok(()) }
    }

    #[inline]
    pub(super) fn visit_map<V: Visitor<'de>>(
        &mut self,
        map: ValueInfo<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        let mut entries = EntryAccess {
            cursor: self.open_map(map)?,
            reader: self,
            start: 0,
            key_size: 0,
        };
        let value = visitor.visit_map(&mut entries);
        (entries.reader.close_map(&entries.cursor, value.is_ok())).and(value)
    }

    /// Goes to the next key, and tells whether there is one.
    #[inline]
    fn next_entry(&mut self, cursor: &mut EntryCursor<'a>) -> Result<bool> {
        if std::mem::take(&mut cursor.is_pending) {
            self.skip(cursor.values)?;
        }
        if cursor.taken == cursor.len {
            return Ok(false);
        }
        cursor.taken += 1;
        cursor.is_pending = true;
        match cursor.left_in_chunk {
            0 => self.open_chunk(cursor)?,
            _ => cursor.left_in_chunk -= 1,
        }
        Ok(true)
    }

    /// Reads the header of the chunk that starts with the entry just taken.
    fn open_chunk(&mut self, cursor: &mut EntryCursor<'a>) -> Result<()> {
        if cursor.only_key.is_some() {
            return Ok(());
        }
        let (start, ValueInfo { wire, local, .. }) = (self.input.offset(), cursor.map);
        let (chunk, left) = (D::read_chunk(&mut self.input)?, cursor.left() + 1);
        if !(1..=left).contains(&chunk.len) {
            let message = format!("a chunk has {} entries where {left} are left", chunk.len);
            return Err(Error::invalid_data(start, message));
        }
        cursor.keys = self.item_info(chunk.keys, wire.arg(0), local.arg(0))?;
        if cursor.keys.role == Role::Other {
            cursor.keys.role = Role::Key;
        }
        cursor.values = self.item_info(chunk.values, wire.arg(1), local.arg(1))?;
        cursor.left_in_chunk = chunk.len - 1;
        Ok(())
    }

    /// Takes the next key of a map that stands for a struct or a variant.
    #[inline(never)]
    pub(super) fn next_name(
        &mut self,
        cursor: &mut EntryCursor<'a>,
    ) -> Result<Option<Cow<'de, str>>> {
        let start = self.input.offset();
        let name = match (self.next_entry(cursor), cursor.only_key) {
            (Ok(true), Some(key)) => Ok(Some(key.into())),
            (Ok(true), None) => (self.text(cursor.keys))
                .and_then(|name| (self.charge(start, size_of_val(&name), 0)).map(|()| Some(name))),
            (other, _) => other.map(|_| None),
        };
        name.map_err(|error| cursor.add_path(self.locate(error)))
    }
}

/// A `Deserialize` impl broke serde's rules.
#[cold]
pub(super) fn misuse(what: &str) -> Error {
    Error::new(
        ErrorKind::TypeMismatch,
        format!("the `Deserialize` impl {what}"),
    )
}

#[cold]
#[inline(never)]
pub(super) fn value_before_key() -> Error {
    misuse("asked for a value without its key")
}

struct EntryAccess<'r, 'a, 'de, I, D: ReadDialect> {
    reader: &'r mut Reader<'a, 'de, I, D>,
    cursor: EntryCursor<'a>,
    /// Where the last entry began, and the size of its key in memory.
    start: usize,
    key_size: usize,
}

impl<'de, I: Source<'de>, D: ReadDialect> EntryAccess<'_, '_, 'de, I, D> {
    #[cold]
    fn locate(&self, error: Error) -> Error {
        (self.cursor).add_path(self.reader.locate(error).lacking(self.cursor.left()))
    }
}

impl<'de, I: Source<'de>, D: ReadDialect> MapAccess<'de> for EntryAccess<'_, '_, 'de, I, D> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        (self.start, self.key_size) = (self.reader.input.offset(), size_of::<S::Value>());
        match self.reader.next_entry(&mut self.cursor) {
            Ok(true) => (seed.deserialize(self.reader.value(self.cursor.keys))).map(Some),
            other => other.map(|_| None),
        }
        .map_err(|error| self.locate(error))
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let info = *self.cursor.take_value()?;
        let value = (seed.deserialize(self.reader.value(info))).map_err(|e| self.locate(e))?;
        (self.reader).charge(self.start, self.key_size + size_of::<S::Value>(), 0)?;
        Ok(value)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.reader.input.size_hint(self.cursor.left())
    }
}
