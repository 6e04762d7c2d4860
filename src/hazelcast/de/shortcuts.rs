//! The reader's shortcuts. Each gives what the plain path would, or declines and changes nothing.

use std::any::TypeId;

use byteorder::{BigEndian, ByteOrder, LittleEndian, NativeEndian};
use serde::de::Visitor;

use super::body::Body;
use super::reader::{Reader, ValueReader};
use super::stored::StoredValue;
use crate::error::Result;
use crate::hazelcast::encoding::Encoding;
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Node, Record, Type};
use crate::wire::bulk::{self, ArraySource, Element, NumberSource, NumberVec};
use crate::wire::convert;
use crate::wire::number::{Number, NumberKind, fixed_to_vec, read_fixed};

impl<'de> Body<'de> {
    /// Shortcut: gives the value of a planned field, if it has a sound entry of one or two bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn short_field(&self, node: &Node, encoding: Encoding) -> Option<&'de [u8]> {
        let (entry, offset, is_null) = match self.width {
            1 => {
                let offset = *self.table.get(node.entry)?;
                (node.entry, usize::from(offset), offset == u8::MAX)
            }
            2 => {
                let entry = node.entry.checked_mul(2)?;
                let offset = encoding.get::<u16>(self.table.get(entry..)?)?;
                (entry, usize::from(offset), offset == u16::MAX)
            }
            _ => return None,
        };
        if offset >= self.first && offset < self.data.len() {
            return Some(&self.data[offset..]);
        }
        is_null.then(|| &self.table[entry..entry])
    }

    /// Shortcut: gives a field whose Rust type `T` is the planned primitive. Its kind and size are
    /// then constants, and so is every test of them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn primitive<T>(&self, node: &Node) -> Option<StoredValue<'de>> {
        let ((ty, kind, size), at) = (primitive(typeid::of::<T>())?, node.place.at as usize);
        let bytes = self
            .data
            .get(at..at + size)
            .filter(|_| node.in_place == ty)?;
        let stored = StoredValue::field(bytes, node.place);
        Some(StoredValue { kind, ..stored })
    }
}

impl<'de> Reader<'de, '_> {
    /// Shortcut: gives the body and the whole size of a sound record that has just the schema of
    /// `record`, not embedded, and no table or one of short entries.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn short_record(&self, bytes: &'de [u8], record: &Record) -> Option<(Body<'de>, usize)> {
        let (layout, (id, rest)) = (&record.schema.layout, bytes.split_first_chunk()?);
        if *id != record.stored_id || self.encoding.embeds {
            return None;
        }
        if !layout.has_length {
            let data = rest.get(..layout.fixed)?;
            return Some((Body::new(data, &[], 1, data.len()), layout.head));
        }
        let len = self.encoding.get::<u32>(rest)? as usize;
        if len >= 0xffff || len < layout.fixed || self.encoding.is_draft() {
            return None;
        }
        let (data, rest) = rest[4..].split_at_checked(len)?;
        let width = 1 + usize::from(len >= 0xff);
        let table = rest.get(..width * layout.variable)?;
        Some((
            Body::new(data, table, width, layout.fixed),
            12 + len + table.len(),
        ))
    }
}

/// How the type with this id is stored, if it is a primitive. This folds to a constant.
#[cfg_attr(not(debug_assertions), inline(always))]
fn primitive(id: TypeId) -> Option<(Type, FieldKind, usize)> {
    macro_rules! primitives {
        ($($type:ty: $ty:ident, $kind:ident, $size:literal;)*) => {$(
            if id == TypeId::of::<$type>() {
                return Some((Type::$ty, FieldKind::$kind, $size));
            }
        )*};
    }
    primitives! {
        bool: Bool, Boolean, 1;
        i8: I8, Int8, 1;
        i16: I16, Int16, 2;
        i32: I32, Int32, 4;
        i64: I64, Int64, 8;
        u8: U8, Int16, 2;
        u16: U16, Int32, 4;
        u32: U32, Int64, 8;
        u64: U64, Int64, 8;
        f32: F32, Float32, 4;
        f64: F64, Float64, 8;
    }
    None
}

impl<'de> ValueReader<'_, 'de, '_> {
    /// Shortcut: a `Vec` of numbers that are stored as we would store them is read as one block.
    ///
    /// As a function of its own, its large frame in a debug build is gone before the recursion.
    #[inline]
    pub fn try_numbers<V: Visitor<'de>>(&mut self) -> Option<Result<V::Value>> {
        bulk::read_vec::<V, _>(|element| self.take_vector(element))
    }

    fn take_vector(&mut self, element: Element) -> Option<Result<NumberVec>> {
        element.take(self)
    }

    /// Shortcut: as [`try_numbers`](Self::try_numbers), for a Rust array.
    #[inline]
    pub fn try_number_array<V: Visitor<'de>>(&mut self) -> Option<Result<V::Value>> {
        bulk::read_array::<V, _>(self)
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
        if self.stored.kind != kind || self.stored.is_null() {
            return None;
        }
        let (_, bytes) = (self
            .reader
            .packed_array(self.stored.bytes, stored_size::<N>()))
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

// What is declined here takes the plain path, which names the fault.
impl NumberSource for ValueReader<'_, '_, '_> {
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

impl ArraySource for ValueReader<'_, '_, '_> {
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
