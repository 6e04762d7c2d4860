//! Hands the members of structs, sequences, maps and enums to visitors.

use core::mem::needs_drop;

use serde::de::{self, DeserializeSeed, IntoDeserializer, Visitor};

use super::{Deserializer, Read};
use crate::bincode::dialect::{Dialect, Generation};
use crate::bincode::fault::{Failure, Integer, ReadFault};
use crate::bincode::source::Source;
use crate::wire::collect;
use crate::wire::number::NumberKind;

type Names = &'static [&'static str];

/// Adds the member at `index` to the path, and the offset that a visitor's own error lacks.
#[cold]
#[inline(never)]
fn locate<E: Failure<ReadFault>>(error: E, names: Names, index: usize, offset: usize) -> E {
    match names.get(index) {
        Some(name) => error.at(offset).in_field(name),
        None => error.at(offset).in_element(index),
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> Deserializer<S, D> {
    /// Reads `len` members in a row.
    ///
    /// A type without a destructor is likely to be numbers, and no longer on the wire than in
    /// memory. Its visitor is compiled twice. The copy behind one check for that many bytes lets
    /// the optimizer drop each member's own check, and is then small enough to inline into a loop.
    /// Both copies do the same, so a wrong guess costs nothing but time.
    #[inline(always)]
    pub(super) fn visit_fields<V: Visitor<'de>>(
        &mut self,
        len: usize,
        names: Names,
        visitor: V,
    ) -> Read<V::Value, D> {
        if const { S::IS_SLICE && !needs_drop::<V::Value>() && size_of::<V::Value>() <= 512 }
            && self.source.in_hand().len() < size_of::<V::Value>()
        {
            // A result that the call returned in place would pin the fast path's to memory too.
            let mut result = None;
            self.visit_fields_near_end(len, names, visitor, &mut result);
            return result.expect("the call has stored its result");
        }
        visitor.visit_seq(Fields::<_, _, false>::new(self, len, names))
    }

    #[cold]
    #[inline(never)]
    fn visit_fields_near_end<V: Visitor<'de>>(
        &mut self,
        len: usize,
        names: Names,
        visitor: V,
        result: &mut Option<Read<V::Value, D>>,
    ) {
        *result = Some(visitor.visit_seq(Fields::<_, _, true>::new(self, len, names)));
    }

    #[inline(always)]
    fn read_member<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
        names: Names,
        index: usize,
    ) -> Read<T::Value, D> {
        match seed.deserialize(&mut *self) {
            Err(error) if D::GENERATION == Generation::Native => {
                Err(locate(error, names, index, self.source.offset()))
            }
            result => result,
        }
    }
}

/// The members of a struct or tuple. `NEAR_END` only tells the two copies of a visitor apart.
struct Fields<'a, S, D, const NEAR_END: bool> {
    deserializer: &'a mut Deserializer<S, D>,
    names: Names,
    len: usize,
    index: usize,
}

impl<'a, S, D, const NEAR_END: bool> Fields<'a, S, D, NEAR_END> {
    #[inline(always)]
    fn new(deserializer: &'a mut Deserializer<S, D>, len: usize, names: Names) -> Self {
        Self {
            deserializer,
            names,
            len,
            index: 0,
        }
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect, const NEAR_END: bool> de::SeqAccess<'de>
    for Fields<'_, S, D, NEAR_END>
{
    type Error = D::ReadError;

    #[inline(always)]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Read<Option<T::Value>, D> {
        let index = self.index;
        if index == self.len {
            return Ok(None);
        }
        self.index += 1;
        self.deserializer
            .read_member(seed, self.names, index)
            .map(Some)
    }

    #[inline(always)]
    fn next_element<T: de::Deserialize<'de>>(&mut self) -> Read<Option<T>, D> {
        self.next_element_seed(core::marker::PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.len - self.index)
    }
}

/// The members of a sequence or map, whose count comes from the input.
pub(super) struct Elements<'a, S, D> {
    deserializer: &'a mut Deserializer<S, D>,
    count: usize,
    left: usize,
    /// The offset at which the latest member began.
    start: usize,
    is_expansion_paid: bool,
}

impl<'a, 'de, S: Source<'de, D::ReadError>, D: Dialect> Elements<'a, S, D> {
    #[inline]
    pub(super) fn visit<T>(
        deserializer: &'a mut Deserializer<S, D>,
        count: usize,
        visit: impl FnOnce(&mut Self) -> Read<T, D>,
    ) -> Read<T, D> {
        let mut elements = Self {
            deserializer,
            count,
            left: count,
            start: usize::MAX,
            is_expansion_paid: false,
        };
        let visited = visit(&mut elements);
        // bincode itself goes on, and takes what was left for the next value.
        if D::GENERATION == Generation::Native && elements.left > 0 && visited.is_ok() {
            return Err(elements
                .deserializer
                .fault(ReadFault::Unread(elements.left), 0));
        }
        visited
    }

    /// Starts the next member, of `size` bytes in memory, and gives whether there is one.
    #[inline(always)]
    fn begin_next(&mut self, size: usize) -> Read<bool, D> {
        if self.left == 0 {
            return Ok(false);
        }
        let offset = self.deserializer.source.offset();
        if offset == self.start && !self.is_expansion_paid {
            // The last member took no bytes, so the input does not bound the others either.
            self.deserializer
                .pay_for_empty(self.left.saturating_add(1), size)?;
            self.is_expansion_paid = true;
        }
        self.start = offset;
        self.left -= 1;
        Ok(true)
    }

    #[inline(always)]
    fn read<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Read<T::Value, D> {
        let index = (self.count - self.left).wrapping_sub(1);
        self.deserializer.read_member(seed, &[], index)
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> Deserializer<S, D> {
    #[cold]
    #[inline(never)]
    fn pay_for_empty(&mut self, count: usize, size: usize) -> Read<(), D> {
        match self
            .dialect
            .allow_expansion(count.saturating_mul(size.max(1)))
        {
            true => Ok(()),
            false => Err(self.fault(ReadFault::TooManyEmptyElements, 0)),
        }
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> de::SeqAccess<'de> for &mut Elements<'_, S, D> {
    type Error = D::ReadError;

    #[inline(always)]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Read<Option<T::Value>, D> {
        if !self.begin_next(size_of::<T::Value>())? {
            return Ok(None);
        }
        self.read(seed).map(Some)
    }

    #[inline(always)]
    fn next_element<T: de::Deserialize<'de>>(&mut self) -> Read<Option<T>, D> {
        self.next_element_seed(core::marker::PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        match D::GENERATION {
            Generation::Native => self.deserializer.source.size_hint(self.left),
            Generation::V1 | Generation::V2 => Some(self.left),
        }
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> collect::Elements<'de>
    for &mut Elements<'_, S, D>
{
    #[inline]
    fn take_native_arrays(&mut self, kind: NumberKind, size: usize) -> Option<&'de [u8]> {
        let Deserializer { source, dialect } = &mut *self.deserializer;
        let is_native = matches!(kind, NumberKind::U8 | NumberKind::I8)
            || (dialect.is_big_endian() == cfg!(target_endian = "big")
                && (kind.is_float() || !dialect.is_varint()));
        if !is_native || dialect.allowance().is_some() {
            return None;
        }
        source
            .lend(self.left.checked_mul(size)?)
            .inspect(|_| self.left = 0)
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> de::MapAccess<'de> for &mut Elements<'_, S, D> {
    type Error = D::ReadError;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Read<Option<K::Value>, D> {
        de::SeqAccess::next_element_seed(self, seed)
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Read<V::Value, D> {
        self.read(seed)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        de::SeqAccess::size_hint(self)
    }
}

/// An enum's variant index, and then its content.
pub(super) struct Variant<'a, S, D> {
    deserializer: &'a mut Deserializer<S, D>,
    names: Names,
    index: u32,
}

impl<'a, 'de, S: Source<'de, D::ReadError>, D: Dialect> Variant<'a, S, D> {
    #[inline(always)]
    pub(super) fn new(deserializer: &'a mut Deserializer<S, D>, names: Names) -> Self {
        Self {
            deserializer,
            names,
            index: 0,
        }
    }

    #[inline(always)]
    fn content<T>(self, read: impl FnOnce(&mut Deserializer<S, D>) -> Read<T, D>) -> Read<T, D> {
        match self.deserializer.nested(read) {
            Err(error) if D::GENERATION == Generation::Native => {
                let offset = self.deserializer.source.offset();
                Err(locate(error, self.names, self.index as usize, offset))
            }
            result => result,
        }
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> de::EnumAccess<'de> for Variant<'_, S, D> {
    type Error = D::ReadError;
    type Variant = Self;

    #[inline(always)]
    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Read<(V::Value, Self), D> {
        let start = self.deserializer.source.offset();
        let index: u32 = self
            .deserializer
            .take_small(Integer::Unsigned { bits: 32 })?;
        match seed.deserialize(IntoDeserializer::<D::ReadError>::into_deserializer(index)) {
            Ok(variant) => Ok((variant, Self { index, ..self })),
            Err(error) => Err(error.at(start)),
        }
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> de::VariantAccess<'de> for Variant<'_, S, D> {
    type Error = D::ReadError;

    #[inline(always)]
    fn unit_variant(self) -> Read<(), D> {
        Ok(())
    }

    #[inline(always)]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Read<T::Value, D> {
        self.content(|inner| seed.deserialize(inner))
    }

    #[inline(always)]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Read<V::Value, D> {
        self.content(|inner| inner.visit_fields(len, &[], visitor))
    }

    #[inline(always)]
    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Read<V::Value, D> {
        self.content(|inner| inner.visit_fields(fields.len(), fields, visitor))
    }
}
