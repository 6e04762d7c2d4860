//! Arrays, and the pairs of arrays that are maps.

use std::mem::needs_drop;

use byteorder::{BigEndian, ByteOrder, LittleEndian, NativeEndian};
use serde::de::value::BorrowedStrDeserializer;
use serde::de::{Deserialize, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::body::Body;
use super::flat::Item;
use super::found::{Found, Role};
use super::reader::Reader;
use super::value::Value;
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::flat::{BATCH, Flat};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Node, UNKNOWN};
use crate::hazelcast::schema::Place;
use crate::wire::bulk::{self, ArraySource, NumberSource};
use crate::wire::collect;
use crate::wire::convert;
use crate::wire::number::{Number, NumberKind, fixed_to_vec, read_fixed};

/// An open array, and the position in it.
struct Array<'de, 'p> {
    body: Body<'de>,
    item: &'p Node,
    kind: FieldKind,
    /// The size of an item where the array has no offsets.
    size: Option<usize>,
    next: usize,
    count: usize,
    /// The layout of the items, until one of them turns out not to have it.
    flat: Option<&'p Flat>,
}

impl<'de, 'p> Array<'de, 'p> {
    fn open(reader: &mut Reader<'de, 'p>, item: &'p Node, found: Found<'de>) -> Result<Self> {
        let Some(kind) = found.kind.item().filter(|_| !found.is_null()) else {
            return Err(found.mismatch("an array"));
        };
        let (count, body) = reader.array(found.bytes, kind)?;
        Ok(Self {
            body,
            item,
            kind: kind.plain(),
            size: kind.fixed_size(reader.encoding.dialect),
            next: 0,
            count,
            flat: (reader.records.get(item.record))
                .filter(|_| reader.is_traced && kind == FieldKind::Compact && !item.optional)
                .and_then(|record| record.flat.as_deref())
                .filter(|_| !reader.encoding.embeds),
        })
    }

    /// The next `count` items, if they lie in a row, match `flat` and need no expansion.
    fn flat_run(&self, reader: &Reader<'de, 'p>, flat: &Flat, count: usize) -> Option<&'de [u8]> {
        let run = reader.run(&self.body, self.next, count, flat.size)?;
        flat.matches(run).then_some(run)
    }

    /// Reads flat items into the spare capacity of `out`.
    #[inline(never)]
    fn read_flat<T: Deserialize<'de>>(&mut self, reader: &mut Reader<'de, 'p>, out: &mut Vec<T>) {
        while let Some(flat) = self.flat {
            let (before, spare) = (out.len(), out.capacity() - out.len());
            let count = self.left().min(spare).min(BATCH);
            if count == 0 {
                return;
            }
            match self.flat_run(reader, flat, count) {
                Some(run) if reader.encoding.little_endian => {
                    T::read_all::<LittleEndian>(run, flat, out)
                }
                Some(run) => T::read_all::<BigEndian>(run, flat, out),
                None => {}
            }
            let read = out.len() - before;
            reader.charge_run(read * flat.size);
            self.next += read;
            self.flat = self.flat.filter(|_| read == count);
        }
    }

    #[inline]
    fn left(&self) -> usize {
        self.count - self.next
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, reader: &Reader<'de, 'p>) -> Result<Found<'de>> {
        let index = self.next;
        self.next += 1;
        let (bytes, mask) = match self.size {
            None => (reader.entry(&self.body, index)?, u8::MAX),
            Some(0) => (&self.body.data[index / 8..], 1 << (index % 8)),
            Some(size) => (&self.body.data[index * size..], u8::MAX),
        };
        Ok(Found {
            bytes,
            kind: self.kind,
            mask,
            role: Role::Item,
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<S: DeserializeSeed<'de>>(
        &mut self,
        reader: &mut Reader<'de, 'p>,
        seed: S,
    ) -> Result<Option<S::Value>> {
        let index = self.next;
        if index == self.count {
            return Ok(None);
        }
        let found = self.advance(reader).map_err(|e| e.in_element(index))?;
        match reader.value(self.item, found, seed) {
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

#[cold]
pub(super) fn wrong_count(expected: usize, found: usize) -> Error {
    let message = format!("expected {expected} items, found {found}");
    Error::new(ErrorKind::TypeMismatch, message)
}

struct Items<'a, 'de, 'p>(&'a mut Reader<'de, 'p>, &'a mut Array<'de, 'p>);

impl<'de> SeqAccess<'de> for Items<'_, 'de, '_> {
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

impl<'de> collect::Elements<'de> for Items<'_, 'de, '_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_ahead<T: Deserialize<'de>>(&mut self, elements: &mut Vec<T>) {
        if const { !needs_drop::<T>() } && self.1.flat.is_some() {
            self.1.read_flat(self.0, elements);
        }
    }
}

struct Entries<'a, 'de, 'p> {
    reader: &'a mut Reader<'de, 'p>,
    keys: Array<'de, 'p>,
    values: Array<'de, 'p>,
}

impl<'a, 'de, 'p> Entries<'a, 'de, 'p> {
    fn open(map: Value<'a, 'de, 'p>) -> Result<Self> {
        let (values, reader) = (map.map_values(), map.reader);
        let keys = Array::open(reader, map.node.item(0), map.found)?;
        let values = Array::open(reader, map.node.item(1), values)?;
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

impl<'de> MapAccess<'de> for Entries<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.values.next = self.keys.next;
        self.keys.read(self.reader, seed)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        (self.values.read(self.reader, seed)?).ok_or_else(super::value_before_key)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.keys.left())
    }
}

/// A map as its two arrays, for a visitor that may take only text as keys.
struct Halves<'a, 'de, 'p> {
    reader: &'a mut Reader<'de, 'p>,
    left: std::array::IntoIter<(&'static str, Found<'de>), 2>,
    current: Option<(&'static str, Found<'de>)>,
}

impl<'de> MapAccess<'de> for Halves<'_, 'de, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.current = self.left.next();
        let name = self
            .current
            .map(|(name, _)| BorrowedStrDeserializer::new(name));
        name.map(|name| seed.deserialize(name)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let (name, found) = self.current.take().ok_or_else(super::value_before_key)?;
        (self.reader.field(&UNKNOWN, found, seed)).map_err(|error| error.in_field(name))
    }
}

impl<'de> Value<'_, 'de, '_> {
    /// `len` is the length of a Rust array.
    #[inline]
    pub fn items<V: Visitor<'de>>(&mut self, len: Option<usize>, visitor: V) -> Result<V::Value> {
        let mut array = Array::open(self.reader, self.node.item(0), self.found)?;
        if let Some(len) = len.filter(|&len| len != array.count) {
            return Err(wrong_count(len, array.count));
        }
        let value = collect::visit_seq(visitor, Items(self.reader, &mut array));
        array.finish(value)
    }

    // These two are functions of their own, so that in a debug build their large frames are gone
    // before the recursion goes on.
    #[inline]
    pub fn number_seq<V: Visitor<'de>>(&mut self) -> Option<Result<V::Value>> {
        bulk::read_seq::<V, _>(self)
    }

    #[inline]
    pub fn number_array<V: Visitor<'de>>(&mut self) -> Option<Result<V::Value>> {
        bulk::read_array::<V, _>(self)
    }

    fn map_values(&self) -> Found<'de> {
        let (kind, bytes) = self.reader.map_values;
        Found::field(bytes, Place::of(kind))
    }

    pub fn entries<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mut entries = Entries::open(self)?;
        entries.reader.depth.enter()?;
        let value = visitor.visit_map(&mut entries);
        entries.reader.depth.leave();
        entries.keys.finish(value)
    }

    /// A map for a visitor of no known type: its entries if the keys are text, else its arrays.
    pub fn any_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.found.kind == FieldKind::ArrayOfString {
            return self.entries(visitor);
        }
        let keys = Found::field(self.found.bytes, Place::of(self.found.kind));
        visitor.visit_map(Halves {
            left: [("keys", keys), ("values", self.map_values())].into_iter(),
            reader: self.reader,
            current: None,
        })
    }

    /// The items' bytes, if this is the array that numbers of type `N` have, and they all fit.
    #[inline]
    fn packed<N: Number>(&self) -> Option<&'de [u8]> {
        let kind = match N::KIND {
            NumberKind::U8 | NumberKind::I8 => FieldKind::ArrayOfInt8,
            NumberKind::I16 => FieldKind::ArrayOfInt16,
            NumberKind::U16 | NumberKind::I32 => FieldKind::ArrayOfInt32,
            NumberKind::U32 | NumberKind::U64 | NumberKind::I64 => FieldKind::ArrayOfInt64,
            NumberKind::F32 => FieldKind::ArrayOfFloat32,
            NumberKind::F64 => FieldKind::ArrayOfFloat64,
        };
        if self.found.kind != kind || self.found.is_null() {
            return None;
        }
        let (_, bytes) = (self
            .reader
            .packed_array(self.found.bytes, stored_size::<N>()))
        .ok()?;
        let encoding = self.reader.encoding;
        let all_fit = match N::KIND {
            NumberKind::U16 => encoding.reorder(all_bits::<u32>(bytes)) >> 16 == 0,
            NumberKind::U32 => encoding.reorder(all_bits::<u64>(bytes)) >> 32 == 0,
            NumberKind::U64 => encoding.reorder(all_bits::<u64>(bytes)) >> 63 == 0,
            _ => true,
        };
        all_fit.then_some(bytes)
    }
}

const fn stored_size<N: Number>() -> usize {
    match N::KIND {
        NumberKind::U16 | NumberKind::U32 => 2 * size_of::<N>(),
        NumberKind::U64 => 8,
        _ => size_of::<N>(),
    }
}

/// The bitwise or of the numbers in `bytes`, taken in the machine's order.
fn all_bits<N: Number + std::ops::BitOr<Output = N>>(bytes: &[u8]) -> N {
    let numbers = bytes.chunks_exact(size_of::<N>());
    (numbers.map(read_fixed::<NativeEndian, N>)).fold(N::default(), |bits, number| bits | number)
}

/// The numbers in `bytes`, which are known to fit.
#[inline]
fn narrowed<B: ByteOrder, N: Number>(bytes: &[u8]) -> impl ExactSizeIterator<Item = N> {
    let stored = bytes.chunks_exact(stored_size::<N>());
    stored.map(|wide| N::from_bits64(B::read_uint(wide, stored_size::<N>())))
}

// What is declined here takes the slow way, which names the fault.
impl NumberSource for Value<'_, '_, '_> {
    #[inline]
    fn take_numbers<N: Number>(&mut self) -> Option<Result<Vec<N>>> {
        fn collect<B: ByteOrder, N: Number>(bytes: &[u8]) -> Vec<N> {
            match stored_size::<N>() == size_of::<N>() {
                true => fixed_to_vec::<B, N>(bytes),
                false => convert::collect(|| narrowed::<B, N>(bytes)),
            }
        }
        let bytes = self.packed::<N>()?;
        let collect = match self.reader.encoding.little_endian {
            true => collect::<LittleEndian, N>,
            false => collect::<BigEndian, N>,
        };
        Some((self.reader.charge(4 + bytes.len(), 1)).map(|()| collect(bytes)))
    }
}

impl ArraySource for Value<'_, '_, '_> {
    #[inline]
    fn fill_numbers<N: Number>(&mut self, numbers: &mut [N]) -> Option<Result<()>> {
        let bytes = self.packed::<N>()?;
        if bytes.len() != numbers.len() * stored_size::<N>() {
            return None;
        }
        let (slots, set) = (numbers.iter_mut(), |(to, from): (&mut N, N)| *to = from);
        match self.reader.encoding.little_endian {
            true => slots.zip(narrowed::<LittleEndian, N>(bytes)).for_each(set),
            false => slots.zip(narrowed::<BigEndian, N>(bytes)).for_each(set),
        }
        Some(self.reader.charge(4 + bytes.len(), 1))
    }
}
