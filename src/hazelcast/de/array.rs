//! Arrays, and the pairs of arrays that are maps.

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::body::Body;
use super::reader::{Reader, ValueReader};
use super::stored::{Role, StoredValue, value_before_key, wrong_count};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Node, UNKNOWN};
use crate::hazelcast::schema::Place;
use crate::wire::collect;

/// An open array, and the position in it.
struct OpenArray<'de, 'p> {
    body: Body<'de>,
    item: &'p Node,
    kind: FieldKind,
    /// The size of an item where the array has no offsets.
    size: Option<usize>,
    next: usize,
    count: usize,
}

impl<'de, 'p> OpenArray<'de, 'p> {
    fn open(
        reader: &mut Reader<'de, 'p>,
        item: &'p Node,
        stored: StoredValue<'de>,
    ) -> Result<Self> {
        let Some(kind) = stored.kind.item().filter(|_| !stored.is_null()) else {
            return Err(stored.mismatch(&"an array"));
        };
        let (count, body) = reader.array(stored.bytes, kind)?;
        Ok(Self {
            body,
            item,
            kind: kind.plain(),
            size: kind.fixed_size(reader.encoding.dialect),
            next: 0,
            count,
        })
    }

    #[inline]
    fn left(&self) -> usize {
        self.count - self.next
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, reader: &Reader<'de, 'p>) -> Result<StoredValue<'de>> {
        let index = self.next;
        self.next += 1;
        let (bytes, mask) = match self.size {
            None => (reader.entry(&self.body, index)?, u8::MAX),
            Some(0) => (&self.body.data[index / 8..], 1 << (index % 8)),
            Some(size) => (&self.body.data[index * size..], u8::MAX),
        };
        Ok(StoredValue {
            bytes,
            kind: self.kind,
            mask,
            role: Role::Item,
        })
    }

    /// The next item, out of any wrapper. Unoptimized, this keeps the recursion's frames small.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance_to_content(
        &mut self,
        reader: &mut Reader<'de, 'p>,
    ) -> Result<(&'p Node, StoredValue<'de>)> {
        let stored = self.advance(reader)?;
        reader.unwrapped(self.item, stored)
    }

    #[inline(always)]
    fn read<S: DeserializeSeed<'de>>(
        &mut self,
        reader: &mut Reader<'de, 'p>,
        seed: S,
    ) -> Result<Option<S::Value>> {
        let index = self.next;
        if index == self.count {
            return Ok(None);
        }
        let value = match self.advance_to_content(reader) {
            Ok((node, stored)) => reader.field(node, stored, seed),
            Err(error) => Err(error),
        };
        match value {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(error.in_element(index)),
        }
    }

    /// Checks that the visitor took every item.
    #[inline]
    fn finish<T>(&self, value: Result<T>) -> Result<T> {
        match self.left() {
            1.. if value.is_ok() => Err(wrong_count(self.next, self.count)),
            _ => value,
        }
    }
}

struct ArrayItems<'a, 'de, 'p>(&'a mut Reader<'de, 'p>, &'a mut OpenArray<'de, 'p>);

impl<'de> SeqAccess<'de> for ArrayItems<'_, 'de, '_> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.1.read(self.0, seed)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.1.left())
    }
}

impl<'de> collect::Elements<'de> for ArrayItems<'_, 'de, '_> {}

struct MapEntries<'a, 'de, 'p> {
    reader: &'a mut Reader<'de, 'p>,
    keys: OpenArray<'de, 'p>,
    values: OpenArray<'de, 'p>,
}

impl<'a, 'de, 'p> MapEntries<'a, 'de, 'p> {
    fn open(map: ValueReader<'a, 'de, 'p>) -> Result<Self> {
        let (values, reader) = (map.map_values(), map.reader);
        let keys = OpenArray::open(reader, map.node.item(0), map.stored)?;
        let values = OpenArray::open(reader, map.node.item(1), values)?;
        if keys.count != values.count {
            let message = format!("a map has {} keys and {} values", keys.count, values.count);
            return Err(Error::new(ErrorKind::InvalidData, message));
        }
        Ok(Self {
            reader,
            keys,
            values,
        })
    }
}

/// serde's own impl for a reference would add a frame to each level.
impl<'de> MapAccess<'de> for &mut MapEntries<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.values.next = self.keys.next;
        self.keys.read(self.reader, seed)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        (self.values.read(self.reader, seed)?).ok_or_else(value_before_key)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.keys.left())
    }
}

/// A map as its two arrays, for a visitor that may take only text as keys.
struct MapHalves<'a, 'de, 'p> {
    reader: &'a mut Reader<'de, 'p>,
    left: std::array::IntoIter<(&'static str, StoredValue<'de>), 2>,
    current: Option<(&'static str, StoredValue<'de>)>,
}

impl<'de> MapAccess<'de> for MapHalves<'_, 'de, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.current = self.left.next();
        let name = self
            .current
            .map(|(name, _)| BorrowedStrDeserializer::new(name));
        name.map(|name| seed.deserialize(name)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let (name, stored) = self.current.take().ok_or_else(value_before_key)?;
        (self.reader.field(&UNKNOWN, stored, seed)).map_err(|error| error.in_field(name))
    }
}

impl<'de> ValueReader<'_, 'de, '_> {
    /// `len` is the length of a Rust array.
    #[inline]
    pub fn items<V: Visitor<'de>>(&mut self, len: Option<usize>, visitor: V) -> Result<V::Value> {
        let mut array = OpenArray::open(self.reader, self.node.item(0), self.stored)?;
        if let Some(len) = len.filter(|&len| len != array.count) {
            return Err(wrong_count(len, array.count));
        }
        let value = collect::visit_seq(visitor, ArrayItems(self.reader, &mut array));
        array.finish(value)
    }

    fn map_values(&self) -> StoredValue<'de> {
        let (kind, bytes) = self.reader.map_values;
        StoredValue::field(bytes, Place::of(kind))
    }

    pub fn entries<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        // Unoptimized, a `?` would keep three copies of both arrays in each level's frame.
        let mut outcome = MapEntries::open(self);
        let entries = match outcome {
            Ok(ref mut entries) => entries,
            Err(error) => return Err(error),
        };
        entries.reader.depth.enter()?;
        let value = visitor.visit_map(&mut *entries);
        entries.reader.depth.leave();
        entries.keys.finish(value)
    }

    /// A map for a visitor of no known type: its entries if the keys are text, else its arrays.
    pub fn any_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.stored.kind == FieldKind::ArrayOfString {
            return self.entries(visitor);
        }
        let keys = StoredValue::field(self.stored.bytes, Place::of(self.stored.kind));
        visitor.visit_map(MapHalves {
            left: [("keys", keys), ("values", self.map_values())].into_iter(),
            reader: self.reader,
            current: None,
        })
    }
}
