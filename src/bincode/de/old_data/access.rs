//! Hands the stored members of structs, collections and enums to today's visitors.

use core::marker::PhantomData;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer as _, Visitor};

use super::stored::{Stored, number_of};
use super::{OldDialect, OldValue, Plain};
use crate::bincode::de::Level;
use crate::bincode::de::access::{CollectionAccess, Names};
use crate::bincode::fault::Integer;
use crate::error::{Error, ErrorKind, Result};
use crate::shape::{Body, Field, Node, Variant};
use crate::wire::bulk::ArraySource;
use crate::wire::input::Input;
use crate::wire::number::{Number, NumberKind};
use crate::wire::{SliceInput, collect};

#[cold]
fn too_many(stored: usize, taken: usize) -> Error {
    let message = format!("{stored} members were stored, but the type takes {taken} now");
    Error::new(ErrorKind::TypeMismatch, message)
}

/// The fields of a stored struct.
pub(super) struct OldFields<'a, 'de, 's> {
    plain: &'a mut Plain<'de, 's>,
    unread: &'s [Field],
}

impl<'a, 'de, 's> OldFields<'a, 'de, 's> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn visit_in_order<V: Visitor<'de>>(
        plain: &'a mut Plain<'de, 's>,
        fields: &'s [Field],
        visitor: V,
    ) -> Result<V::Value> {
        let mut access = Self {
            plain,
            unread: fields,
        };
        let mut visited = visitor.visit_seq(&mut access);
        access.check_end(fields.len(), &mut visited);
        visited
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn visit_by_name<V: Visitor<'de>>(
        plain: &'a mut Plain<'de, 's>,
        fields: &'s [Field],
        visitor: V,
    ) -> Result<V::Value> {
        let mut access = Self {
            plain,
            unread: fields,
        };
        let mut visited = visitor.visit_map(&mut access);
        access.check_end(fields.len(), &mut visited);
        visited
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check_end<T>(&self, len: usize, visited: &mut Result<T>) {
        if !self.unread.is_empty() && visited.is_ok() {
            *visited = Err(too_many(len, len - self.unread.len()));
        }
    }
}

#[cold]
#[inline(never)]
fn in_field(error: Error, plain: &Plain<'_, '_>, name: &'static str) -> Error {
    error.at(plain.source.offset()).in_field(name)
}

impl<'de> de::SeqAccess<'de> for &mut OldFields<'_, 'de, '_> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let Some((field, rest)) = self.unread.split_first() else {
            return Ok(None);
        };
        self.unread = rest;
        match seed.deserialize(OldValue::new(self.plain, &field.node)) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(in_field(error, self.plain, field.name)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: de::Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.unread.len())
    }
}

impl<'de> de::MapAccess<'de> for &mut OldFields<'_, 'de, '_> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        match self.unread.first() {
            Some(field) => seed
                .deserialize(BorrowedStrDeserializer::new(field.name))
                .map(Some),
            None => Ok(None),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        let value = de::SeqAccess::next_element_seed(self, seed)?;
        value.ok_or_else(|| de::Error::custom("a value was read before its key"))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value<V: de::Deserialize<'de>>(&mut self) -> Result<V> {
        self.next_value_seed(PhantomData)
    }
}

/// The members of a stored tuple or array.
pub(super) struct OldMembers<'a, 'de, 's> {
    plain: &'a mut Plain<'de, 's>,
    /// The type of each member, or the one type of them all.
    nodes: &'s [Node],
    len: usize,
    next: usize,
}

impl<'a, 'de, 's> OldMembers<'a, 'de, 's> {
    #[inline]
    pub fn visit<V: Visitor<'de>>(
        plain: &'a mut Plain<'de, 's>,
        stored: Stored<'s>,
        visitor: V,
    ) -> Result<V::Value> {
        let (nodes, len) = match stored {
            Stored::Tuple(nodes) => (nodes, nodes.len()),
            Stored::Array(node, len) => (core::slice::from_ref(node), len),
            _ => (&[][..], 0),
        };
        let mut access = Self {
            plain,
            nodes,
            len,
            next: 0,
        };
        let value = visitor.visit_seq(&mut access)?;
        match access.next == len {
            true => Ok(value),
            false => Err(too_many(len, access.next)),
        }
    }
}

impl<'de> de::SeqAccess<'de> for &mut OldMembers<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let index = self.next;
        if index == self.len {
            return Ok(None);
        }
        self.next += 1;
        let node = &self.nodes[index.min(self.nodes.len() - 1)];
        match seed.deserialize(OldValue::new(self.plain, node)) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(error.at(self.plain.source.offset()).in_element(index)),
        }
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.len - self.next)
    }
}

/// The members of a stored sequence or map. A map's keys are its `element`s.
pub(super) struct OldCollection<'a, 'de, 's> {
    pub access: CollectionAccess<'a, SliceInput<'de>, OldDialect<'s>>,
    pub element: &'s Node,
    pub value: &'s Node,
}

impl<'de> de::SeqAccess<'de> for &mut OldCollection<'_, 'de, '_> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        if !self.access.advance(size_of::<T::Value>())? {
            return Ok(None);
        }
        match seed.deserialize(OldValue::new(self.access.deserializer, self.element)) {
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
        let value = seed.deserialize(OldValue::new(self.access.deserializer, self.value));
        value.map_err(|error| self.access.locate(error))
    }

    fn size_hint(&self) -> Option<usize> {
        de::SeqAccess::size_hint(self)
    }
}

/// Shortcut: elements whose type has not changed are read as they always are.
impl<'de> collect::Elements<'de> for &mut OldCollection<'_, 'de, '_> {
    const HAS_QUICKER_WAY: bool = true;

    #[inline]
    fn take_all<T: de::Deserialize<'de>>(&mut self) -> Option<Result<Vec<T>>> {
        /// Fewer elements do not repay the comparison of their types.
        const FEWEST: usize = 16;

        // A type with a destructor spends its time allocating, and is not worth compiling twice.
        if const { core::mem::needs_drop::<T>() } {
            return None;
        }
        let old = self.access.deserializer.dialect.extra;
        (self.access.left >= FEWEST && old.is_unchanged::<T>(self.element))
            .then(|| collect::to_vec(&mut self.access))
    }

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
pub(super) struct UnchangedArray<'a, 'de, 's>(pub &'a mut Plain<'de, 's>, pub &'s Node, pub usize);

impl ArraySource for UnchangedArray<'_, '_, '_> {
    #[inline]
    fn fill_numbers<N: Number>(&mut self, numbers: &mut [N]) -> Option<Result<()>> {
        let is_unchanged = number_of(self.1)?.0 == N::KIND && self.2 == numbers.len();
        is_unchanged.then(|| self.0.fill_numbers(numbers))?
    }
}

/// A stored variant, whose index has been read.
pub(super) struct OldVariant<'a, 'de, 's> {
    plain: &'a mut Plain<'de, 's>,
    variant: &'s Variant,
    today: Names,
    start: usize,
}

impl<'a, 'de, 's> OldVariant<'a, 'de, 's> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(plain: &'a mut Plain<'de, 's>, old: &'s [Variant], today: Names) -> Result<Self> {
        let start = plain.source.offset();
        let index: u32 = plain.take_small(Integer::Unsigned { bits: 32 })?;
        let variant = (old.get(index as usize)).ok_or_else(|| no_variant(index, start))?;
        Ok(Self {
            plain,
            variant,
            today,
            start,
        })
    }

    /// A traced shape cannot tell a variant's name from its aliases, so any of them may match.
    #[inline]
    fn name(&self) -> &'static str {
        let Variant { name, aliases, .. } = self.variant;
        let is_known = |name| self.today.contains(name);
        (aliases
            .iter()
            .find(|alias| is_known(alias) && !is_known(name)))
        .unwrap_or(name)
    }

    /// Reads the content, which is a level of nesting.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<T>(self, read: impl FnOnce(OldValue<'_, 'de, 's>) -> Result<T>) -> Result<T> {
        let node = match &self.variant.body {
            Body::Newtype(node) => node,
            _ => &Node::Unit,
        };
        let content = match self.plain.enter() {
            Ok(()) => read(OldValue::new(Level(self.plain).0, node)),
            Err(error) => Err(error),
        };
        content.map_err(|error| in_field(error, self.plain, self.name()))
    }
}

/// The kind is that of a plain read, which takes over for a long list whose type has not changed.
#[cold]
fn no_variant(index: u32, offset: usize) -> Error {
    let message = format!("the shape's enum has no variant with the index {index}");
    Error::new(ErrorKind::OutOfRange, message).at(offset)
}

impl<'de> de::EnumAccess<'de> for OldVariant<'_, 'de, '_> {
    type Error = Error;
    type Variant = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self)> {
        match seed.deserialize(BorrowedStrDeserializer::<Error>::new(self.name())) {
            Ok(variant) => Ok((variant, self)),
            Err(error) => Err(error.at(self.start)),
        }
    }
}

impl<'de> de::VariantAccess<'de> for OldVariant<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        match self.variant.body {
            Body::Unit => Ok(()),
            // A variant that is gone has become the `#[serde(other)]` one, and loses its content.
            _ if !self.today.contains(&self.name()) => self.read(|old| old.skip().map(drop)),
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
