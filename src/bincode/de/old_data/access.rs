//! Hands the stored members of structs, collections and enums to today's visitors.

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer as _, Visitor};

use super::stored::{Stored, number_of};
use super::{OldShape, OldValue, Plain, Unresolved};
use crate::bincode::de::Level;
use crate::bincode::de::access::{CollectionAccess, Names};
use crate::bincode::fault::Integer;
use crate::error::{Error, ErrorKind, Result};
use crate::shape::{Node, Variant};
use crate::wire::bulk::ArraySource;
use crate::wire::collect;
use crate::wire::input::Input;
use crate::wire::number::{Number, NumberKind};

/// The members of a stored struct, tuple or array.
pub(super) struct Members<'a, 'de, 's> {
    plain: &'a mut Plain<'de>,
    shape: &'s OldShape<'s>,
    stored: Stored<'s>,
    len: usize,
    next: usize,
}

impl<'a, 'de, 's> Members<'a, 'de, 's> {
    #[inline]
    pub fn new(value: OldValue<'a, 'de, 's>, stored: Stored<'s>) -> Self {
        let len = match stored {
            Stored::Struct(fields, _) => fields.len(),
            Stored::Tuple(nodes) => nodes.len(),
            Stored::Array(_, len) => len,
            _ => 0,
        };
        Self {
            plain: value.plain,
            shape: value.shape,
            stored,
            len,
            next: 0,
        }
    }

    #[inline]
    pub fn visit_in_order<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let value = visitor.visit_seq(&mut self)?;
        self.expect_end().map(|()| value)
    }

    #[inline]
    pub fn visit_by_name<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let value = visitor.visit_map(&mut self)?;
        self.expect_end().map(|()| value)
    }

    #[inline]
    fn expect_end(&self) -> Result<()> {
        #[cold]
        fn too_many(stored: usize, taken: usize) -> Error {
            let message = format!("{stored} members were stored, but the type takes {taken} now");
            Error::new(ErrorKind::TypeMismatch, message)
        }

        match self.next == self.len {
            true => Ok(()),
            false => Err(too_many(self.len, self.next)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_next<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let index = self.next;
        let node = match self.stored {
            Stored::Struct(fields, _) if index < fields.len() => &fields[index].node,
            Stored::Tuple(nodes) if index < nodes.len() => &nodes[index],
            Stored::Array(node, len) if index < len => node,
            _ => return Ok(None),
        };
        self.next += 1;
        match seed.deserialize(self.shape.value(self.plain, node)) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(locate(error, self.plain, self.stored, index)),
        }
    }
}

#[cold]
#[inline(never)]
fn locate(error: Error, plain: &Plain<'_>, stored: Stored<'_>, index: usize) -> Error {
    let error = error.at(plain.source.offset());
    match stored {
        Stored::Struct(fields, _) => error.in_field(fields[index].name),
        _ => error.in_element(index),
    }
}

impl<'de> de::SeqAccess<'de> for &mut Members<'_, 'de, '_> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        self.read_next(seed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: de::Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.read_next(core::marker::PhantomData)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.len - self.next)
    }
}

impl<'de> de::MapAccess<'de> for &mut Members<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let Stored::Struct(fields, _) = self.stored else {
            return Ok(None);
        };
        (fields.get(self.next))
            .map(|field| seed.deserialize(BorrowedStrDeserializer::new(field.name)))
            .transpose()
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        (self.read_next(seed)?).ok_or_else(|| de::Error::custom("a value was read before its key"))
    }
}

/// The members of a stored sequence or map. A map's keys are its `element`s.
pub(super) struct OldCollection<'a, 'de, 's> {
    pub access: CollectionAccess<'a, crate::wire::SliceInput<'de>, crate::bincode::dialect::Native>,
    pub shape: &'s OldShape<'s>,
    pub element: &'s Node,
    pub value: &'s Node,
}

impl<'de> de::SeqAccess<'de> for &mut OldCollection<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let has_next = self.access.advance(size_of::<T::Value>());
        if !has_next.ok_or_else(|| self.access.deserializer.take_failure())? {
            return Ok(None);
        }
        match seed.deserialize(self.shape.value(self.access.deserializer, self.element)) {
            Ok(element) => Ok(Some(element)),
            Err(error) => Err(self.access.locate(error)),
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.access.deserializer.source.size_hint(self.access.left)
    }
}

impl<'de> de::MapAccess<'de> for &mut OldCollection<'_, 'de, '_> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        de::SeqAccess::next_element_seed(self, seed)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        let value = seed.deserialize(self.shape.value(self.access.deserializer, self.value));
        value.map_err(|error| self.access.locate(error))
    }

    fn size_hint(&self) -> Option<usize> {
        de::SeqAccess::size_hint(self)
    }
}

/// Shortcut: arrays of numbers whose type has not changed are copied whole, as they always are.
impl<'de> collect::Elements<'de> for &mut OldCollection<'_, 'de, '_> {
    fn take_native_arrays(&mut self, kind: NumberKind, size: usize) -> Option<&'de [u8]> {
        let Node::Array(element, len) = self.element else {
            return None;
        };
        let (old_kind, width) = number_of(element)?;
        let is_unchanged = old_kind == kind && len.checked_mul(width) == Some(size);
        is_unchanged.then(|| (&mut self.access).take_native_arrays(kind, size))?
    }
}

/// A stored array, with its element and length, which declines to be read as any other.
pub(super) struct UnchangedArray<'a, 'de, 's>(pub &'a mut Plain<'de>, pub &'s Node, pub usize);

impl ArraySource for UnchangedArray<'_, '_, '_> {
    #[inline]
    fn fill_numbers<N: Number>(&mut self, numbers: &mut [N]) -> Option<Result<()>> {
        let is_unchanged = number_of(self.1)?.0 == N::KIND && self.2 == numbers.len();
        is_unchanged.then(|| self.0.fill_numbers(numbers))?
    }
}

/// A stored variant, whose index has been read.
pub(super) struct OldVariant<'a, 'de, 's> {
    content: OldValue<'a, 'de, 's>,
    name: &'static str,
    today: Names,
    start: usize,
}

impl<'a, 'de, 's> OldVariant<'a, 'de, 's> {
    #[inline]
    pub fn take(value: OldValue<'a, 'de, 's>, old: &'s [Variant], today: Names) -> Result<Self> {
        let start = value.plain.source.offset();
        let index: u32 = value.plain.take_small(Integer::Unsigned { bits: 32 })?;
        let variant = (old.get(index as usize)).ok_or_else(|| no_variant(index, start))?;
        // A traced shape cannot tell a variant's name from its aliases, so any of them may match.
        let alias = (variant.aliases.iter())
            .find(|alias| today.contains(alias) && !today.contains(&variant.name));
        let unresolved = Unresolved::Variant(&variant.body);
        Ok(Self {
            content: OldValue {
                unresolved,
                ..value
            },
            name: alias.unwrap_or(&variant.name),
            today,
            start,
        })
    }

    /// Reads the content. Unless there is none, that is a level of nesting.
    #[inline]
    fn read<T>(self, read: impl FnOnce(OldValue<'_, 'de, 's>) -> Result<T>) -> Result<T> {
        let OldValue {
            plain,
            shape,
            unresolved,
        } = self.content;
        let unresolved = match unresolved {
            Unresolved::Variant(crate::shape::Body::Newtype(node)) => Unresolved::Node(node),
            other => other,
        };
        let content = plain.enter().and_then(|()| {
            read(OldValue {
                plain: &mut *Level(plain).0,
                shape,
                unresolved,
            })
        });
        content.map_err(|error| error.at(plain.source.offset()).in_field(self.name))
    }
}

#[cold]
fn no_variant(index: u32, offset: usize) -> Error {
    let message = format_args!("the shape's enum has no variant with the index {index}");
    Error::invalid_data(offset, message)
}

impl<'de> de::EnumAccess<'de> for OldVariant<'_, 'de, '_> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self)> {
        match seed.deserialize(BorrowedStrDeserializer::<Error>::new(self.name)) {
            Ok(variant) => Ok((variant, self)),
            Err(error) => Err(error.at(self.start)),
        }
    }
}

impl<'de> de::VariantAccess<'de> for OldVariant<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        match self.content.stored() {
            Stored::Unit => Ok(()),
            // A variant that is gone has become the `#[serde(other)]` one, and loses its content.
            _ if !self.today.contains(&self.name) => self.read(|old| old.skip().map(drop)),
            _ => self.read(|old| de::Deserialize::deserialize(old)),
        }
    }

    #[inline]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.read(|old| seed.deserialize(old))
    }

    #[inline]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.read(|old| old.deserialize_tuple(len, visitor))
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value> {
        self.read(|old| old.deserialize_struct("", fields, visitor))
    }
}
