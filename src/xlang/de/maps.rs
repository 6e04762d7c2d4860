//! Reads maps.

use serde::de::{DeserializeSeed, MapAccess, Visitor};

use super::lists::left_over;
use super::{ReadDialect, Reader, Slot, Source};
use crate::error::{Error, ErrorKind, Result};
use crate::xlang::body::read_len;

pub struct Entries<'r, 'a, 'de, I, D: ReadDialect> {
    reader: &'r mut Reader<'a, 'de, I, D>,
    map: Slot<'a>,
    keys: Slot<'a>,
    values: Slot<'a>,
    taken: usize,
    len: usize,
    left_in_chunk: usize,
    /// Where the entry began whose key was taken, and that key's size in memory.
    pending: Option<(usize, usize)>,
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// Has `read` take all the entries of a map.
    #[inline]
    pub(super) fn with_entries<T>(
        &mut self,
        map: Slot<'a>,
        read: impl FnOnce(&mut Entries<'_, 'a, 'de, I, D>) -> Result<T>,
    ) -> Result<T> {
        self.enter()?;
        let len = read_len(&mut self.input)?;
        let mut entries = Entries {
            reader: self,
            map,
            keys: map,
            values: map,
            taken: 0,
            len,
            left_in_chunk: 0,
            pending: None,
        };
        let value = read(&mut entries);
        let taken = entries.taken;
        self.depth.leave();
        match taken < len && value.is_ok() {
            true => Err(left_over(len, taken)),
            false => value,
        }
    }

    #[inline]
    pub(super) fn visit_map<V: Visitor<'de>>(
        &mut self,
        map: Slot<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        self.with_entries(map, |entries| visitor.visit_map(entries))
    }
}

impl<'de, I: Source<'de>, D: ReadDialect> Entries<'_, '_, 'de, I, D> {
    /// Goes to the next key, and tells whether there is one.
    #[inline]
    fn advance(&mut self, key_size: usize) -> Result<bool> {
        if self.pending.take().is_some() {
            self.reader.skip(self.values)?;
            self.taken += 1;
        }
        if self.taken == self.len {
            return Ok(false);
        }
        self.pending = Some((self.reader.input.offset(), key_size));
        if self.left_in_chunk == 0 {
            self.open_chunk()?;
        }
        self.left_in_chunk -= 1;
        Ok(true)
    }

    fn open_chunk(&mut self) -> Result<()> {
        let (reader, Slot { wire, local, .. }) = (&mut *self.reader, self.map);
        let start = reader.input.offset();
        let chunk = D::read_chunk(&mut reader.input)?;
        let left = self.len - self.taken;
        if !(1..=left).contains(&chunk.len) {
            let message = format!("a chunk has {} entries where {left} are left", chunk.len);
            return Err(Error::invalid_data(start, message));
        }
        self.keys = reader.item_slot(chunk.keys, wire.arg(0), local.arg(0))?;
        self.keys.is_key = true;
        self.values = reader.item_slot(chunk.values, wire.arg(1), local.arg(1))?;
        self.left_in_chunk = chunk.len;
        Ok(())
    }

    #[cold]
    fn locate(&self, error: Error) -> Error {
        self.reader.locate(error).in_element(self.taken)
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

impl<'de, I: Source<'de>, D: ReadDialect> MapAccess<'de> for Entries<'_, '_, 'de, I, D> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self.advance(size_of::<S::Value>()) {
            Ok(true) => seed.deserialize(self.reader.value(self.keys)).map(Some),
            other => other.map(|_| None),
        }
        .map_err(|error| self.locate(error))
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let (start, key_size) = self.pending.take().ok_or_else(value_before_key)?;
        let value = seed.deserialize(self.reader.value(self.values));
        let value = value.map_err(|error| self.locate(error))?;
        self.taken += 1;
        (self
            .reader
            .charge(start, key_size + size_of::<S::Value>(), 0))?;
        Ok(value)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.reader.input.size_hint(self.len - self.taken)
    }
}
