//! Reads lists, sets and embedded bags.

use serde::de::{self, DeserializeSeed, SeqAccess, Visitor};

use super::reader::Reader;
use crate::error::{Error, ErrorKind, Result};
use crate::orientdb::bag::codec::{BagHeader, has_fixed_links};
use crate::orientdb::layout::RecordInput;
use crate::orientdb::link::Link;
use crate::orientdb::property::Type;

pub(super) struct Items<'r, 'de, 'c> {
    reader: &'r mut Reader<'de, 'c>,
    container: Type,
    count: usize,
    taken: usize,
    is_tuple: bool,
    may_hint: bool,
}

impl<'r, 'de, 'c> Items<'r, 'de, 'c> {
    #[inline]
    pub fn visit<V: Visitor<'de>>(
        reader: &'r mut Reader<'de, 'c>,
        container: Type,
        is_tuple: bool,
        visitor: V,
    ) -> Result<V::Value> {
        let count = Self::open(reader, container, is_tuple).map_err(|error| reader.fail(error))?;
        let may_hint = reader.size_hint(count).is_some();
        let mut items = Self {
            reader,
            container,
            count,
            taken: 0,
            is_tuple,
            may_hint,
        };
        let value = visitor.visit_seq(&mut items);
        items.close(value)
    }

    #[inline]
    fn open(reader: &mut Reader<'de, 'c>, container: Type, is_tuple: bool) -> Result<usize> {
        reader.levels(is_tuple).enter()?;
        match container {
            Type::LinkList | Type::LinkSet => reader.input().len(),
            Type::LinkBag => Self::open_bag(reader),
            _ => reader.cursor.open_list(),
        }
    }

    fn open_bag(reader: &mut Reader<'de, 'c>) -> Result<usize> {
        let version = reader.cursor.version;
        reader.fixed_links = has_fixed_links(version);
        BagHeader::take(reader.input(), version)?
            .links
            .ok_or_else(|| {
                let message =
                    "the bag's links are in a tree outside the record; read it as a `LinkBag`";
                Error::new(ErrorKind::TypeMismatch, message)
            })
    }

    #[inline]
    fn close<T>(&mut self, value: Result<T>) -> Result<T> {
        self.reader.fixed_links = false;
        self.reader.levels(self.is_tuple).leave();
        match value {
            Ok(value) if self.taken == self.count => Ok(value),
            Ok(_) => Err(self.reader.fail(too_many(self.count, self.taken))),
            Err(error) => Err(self.reader.fail(error)),
        }
    }

    #[inline]
    fn item<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let stored = self.next_type()?;
        let reader = &mut *self.reader;
        let start = reader.offset();
        let value = seed
            .deserialize(reader.value(stored))
            .map_err(|error| error.at(start))?;
        // Every value but null has bytes, so this one was ignored if none were taken.
        if reader.offset() == start {
            self.skip(stored)?;
        }
        Ok(value)
    }

    #[inline]
    fn next_type(&mut self) -> Result<Type> {
        match self.container {
            Type::EmbeddedList | Type::EmbeddedSet => self.reader.cursor.inline_type(),
            Type::LinkBag => Ok(Type::Link),
            _ => self.reader.cursor.link_or_null(),
        }
    }

    #[cold]
    fn fail_in_item(&mut self, error: Error) -> Error {
        let error = error.in_element(self.taken - 1);
        self.reader.fail(error.lacking(self.count - self.taken))
    }

    fn skip(&mut self, stored: Type) -> Result<()> {
        match stored {
            Type::Link => self.reader.link().map(drop),
            _ => self.reader.cursor.skip(stored, self.reader.depth),
        }
    }
}

#[cold]
fn too_many(count: usize, taken: usize) -> Error {
    de::Error::invalid_length(count, &format!("{taken} items").as_str())
}

impl Reader<'_, '_> {
    #[inline]
    pub(super) fn link(&mut self) -> Result<Link> {
        Link::take(&mut self.cursor.input, self.fixed_links)
    }
}

impl<'de> SeqAccess<'de> for Items<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.taken == self.count {
            return Ok(None);
        }
        self.taken += 1;
        (self.item(seed).map(Some)).map_err(|error| self.fail_in_item(error))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.may_hint.then_some(self.count - self.taken)
    }
}
