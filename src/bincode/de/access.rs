//! Hands the members of structs, sequences, maps and enums to visitors.
//!
//! A function that is generic in a user's type is compiled for each such type, and its frame is on
//! the stack at each level of nesting. So these leave all that they can to functions that are not.

use core::marker::PhantomData;
use core::mem::needs_drop;

use serde::de::{self, Deserialize, DeserializeSeed, IntoDeserializer, Visitor};

use super::{Deserializer, Level, Read};
use crate::bincode::dialect::Dialect;
use crate::bincode::fault::{Failure, Integer, ReadFault};
use crate::bincode::source::Source;

pub(super) type Names = &'static [&'static str];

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
    #[inline(always)]
    pub(super) fn visit_fields<V: Visitor<'de>>(
        &mut self,
        len: usize,
        names: Names,
        visitor: V,
    ) -> Read<V::Value, D> {
        if const { Self::is_compiled_twice::<V::Value>() }
            && !self.has_in_hand(size_of::<V::Value>())
        {
            return self.visit_fields_apart(len, names, visitor);
        }
        visitor.visit_seq(FieldAccess::<_, _, false>::new(self, len, names))
    }

    /// Whether a layer reads the struct variants of a `T` in a frame of their own, as bincode does.
    /// In the enum's frame, the largest would take its room at each level, whatever the variant.
    const fn calls_struct_variants<T>() -> bool {
        let is_large = needs_drop::<T>() && size_of::<T>() > 32;
        is_large && !D::GENERATION.is_native() && !cfg!(debug_assertions)
    }

    #[inline(never)]
    fn call_struct_variant<V: Visitor<'de>>(
        &mut self,
        len: usize,
        visitor: V,
    ) -> Read<V::Value, D> {
        self.visit_fields(len, &[], visitor)
    }

    /// Reads an enum, whose `variants` are named in the paths of our own errors.
    #[inline(always)]
    pub(super) fn visit_enum<V: Visitor<'de>, const HAS_ROOM: bool>(
        &mut self,
        variants: Names,
        visitor: V,
    ) -> Read<V::Value, D> {
        if const { D::GENERATION.is_native() } {
            visitor.visit_enum(VariantReader::<_, _, _, HAS_ROOM>(self, (variants, 0)))
        } else {
            visitor.visit_enum(VariantReader::<_, _, _, HAS_ROOM>(self, ()))
        }
    }

    /// Reads an option's tag, and its content if it has any.
    #[inline(always)]
    pub(super) fn visit_option<V: Visitor<'de>>(&mut self, visitor: V) -> Read<V::Value, D> {
        match self.begin_option() {
            Ok(true) if const { D::GENERATION.is_native() } => {
                visitor.visit_some(&mut *Level(self).0)
            }
            Ok(true) => visitor.visit_some(self),
            Ok(false) => visitor.visit_none(),
            Err(error) => Err(error),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn locate(&self, error: D::ReadError, names: Names, index: usize) -> D::ReadError {
        match D::GENERATION.is_native() {
            true => locate(error, names, index, self.source.offset()),
            false => error,
        }
    }
}

/// The members of a struct or tuple. `APART` only tells the two copies of a visitor apart.
pub(super) struct FieldAccess<'a, S, D: Dialect, const APART: bool> {
    deserializer: &'a mut Deserializer<S, D>,
    names: Names,
    len: usize,
    next: usize,
}

impl<'a, 'de, S: Source<'de, D::ReadError>, D: Dialect, const APART: bool>
    FieldAccess<'a, S, D, APART>
{
    #[inline(always)]
    pub fn new(deserializer: &'a mut Deserializer<S, D>, len: usize, names: Names) -> Self {
        Self {
            deserializer,
            names,
            len,
            next: 0,
        }
    }

    /// Starts the next member, and gives whether there is one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self) -> bool {
        if self.next == self.len {
            return false;
        }
        self.next += 1;
        true
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish<T>(&self, member: Read<T, D>) -> Read<Option<T>, D> {
        match member {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(self.deserializer.locate(error, self.names, self.next - 1)),
        }
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect, const APART: bool> de::SeqAccess<'de>
    for FieldAccess<'_, S, D, APART>
{
    type Error = D::ReadError;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Read<Option<T::Value>, D> {
        if !self.advance() {
            return Ok(None);
        }
        let member = seed.deserialize(&mut *self.deserializer);
        self.finish(member)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Read<Option<T>, D> {
        if !self.advance() {
            return Ok(None);
        }
        let member = T::deserialize(&mut *self.deserializer);
        self.finish(member)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.len - self.next)
    }
}

/// The members of a sequence or map, whose count comes from the input. It is a level of nesting.
pub(super) struct CollectionAccess<'a, S, D: Dialect> {
    pub deserializer: &'a mut Deserializer<S, D>,
    count: usize,
    pub left: usize,
}

/// Notices members that take no bytes. One serves every collection, since a member that holds a
/// collection has taken the bytes of its count. So it costs a recursion no stack.
#[derive(Debug)]
pub(super) struct EmptyMembers {
    /// The offset at which the latest member began.
    latest_start: usize,
    /// How many members were paid for. If their collection is abandoned, no more than these go free.
    paid_for: usize,
}

impl EmptyMembers {
    pub const UNSEEN: Self = Self {
        latest_start: usize::MAX,
        paid_for: 0,
    };
}

impl<'a, 'de, S: Source<'de, D::ReadError>, D: Dialect> CollectionAccess<'a, S, D> {
    /// Follows [`Deserializer::begin_collection`], and leaves its level when dropped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(deserializer: &'a mut Deserializer<S, D>, count: usize) -> Self {
        deserializer.empty_members.paid_for = 0;
        Self {
            deserializer,
            count,
            left: count,
        }
    }

    /// Starts the next member, of `size` bytes in memory, and gives whether there is one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance(&mut self, size: usize) -> Read<bool, D> {
        if self.left == 0 {
            return Ok(false);
        }
        let offset = self.deserializer.source.offset();
        let empty = &self.deserializer.empty_members;
        if offset == empty.latest_start && self.left > empty.paid_for {
            // The last member took no bytes, so the input does not bound the others either.
            self.deserializer.pay_for_empty(self.left, size)?;
        }
        self.note_started(1, offset);
        Ok(true)
    }

    /// Counts off `members`, of which the latest began at `offset`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note_started(&mut self, members: usize, offset: usize) {
        self.left -= members;
        // The last member clears the state for the collection around it. To do so after the visitor
        // would copy its result, and make each level's frame larger.
        match self.left {
            0 => self.deserializer.empty_members = EmptyMembers::UNSEEN,
            _ => self.deserializer.empty_members.latest_start = offset,
        }
    }

    /// Adds the latest member to the path of its `error`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn locate(&self, error: D::ReadError) -> D::ReadError {
        let index = (self.count - self.left).wrapping_sub(1);
        // Where the input has ended in one member, each later one needs a byte too.
        (self.deserializer.locate(error, &[], index)).lacking(self.left)
    }

    /// Passes on what the visitor made, if it has read every member.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish<T>(&self, visited: Read<T, D>) -> Read<T, D> {
        if self.left > 0 && visited.is_ok() {
            return Err(self.deserializer.fault(ReadFault::Unread(self.left), 0));
        }
        visited
    }
}

impl<S, D: Dialect> Drop for CollectionAccess<'_, S, D> {
    #[inline]
    fn drop(&mut self) {
        self.deserializer.dialect.leave();
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> Deserializer<S, D> {
    #[cold]
    #[inline(never)]
    fn pay_for_empty(&mut self, left: usize, size: usize) -> Read<(), D> {
        let bytes = left.saturating_add(1).saturating_mul(size.max(1));
        (self.dialect.pay_for_expansion(bytes)).map_err(|error| error.at(self.source.offset()))?;
        self.empty_members.paid_for = left;
        Ok(())
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> de::SeqAccess<'de>
    for &mut CollectionAccess<'_, S, D>
{
    type Error = D::ReadError;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Read<Option<T::Value>, D> {
        match self.advance(size_of::<T::Value>()) {
            Ok(true) => match seed.deserialize(&mut *self.deserializer) {
                Ok(value) => Ok(Some(value)),
                Err(error) => Err(self.locate(error)),
            },
            Ok(false) => Ok(None),
            Err(error) => Err(error),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Read<Option<T>, D> {
        self.next_element_seed(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        match D::GENERATION.is_native() {
            true => self.deserializer.source.size_hint(self.left),
            false => Some(self.left),
        }
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> de::MapAccess<'de>
    for &mut CollectionAccess<'_, S, D>
{
    type Error = D::ReadError;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Read<Option<K::Value>, D> {
        de::SeqAccess::next_element_seed(self, seed)
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Read<V::Value, D> {
        (seed.deserialize(&mut *self.deserializer)).map_err(|error| self.locate(error))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        de::SeqAccess::size_hint(self)
    }
}

/// What a [`VariantReader`] keeps for the path of an error. Where errors have no path it is `()`,
/// since a derived visitor holds many copies of its reader on the stack.
pub(super) trait VariantPath: Copy {
    #[inline]
    fn with_index(self, _index: u32) -> Self {
        self
    }

    #[inline]
    fn locate<E: Failure<ReadFault>>(self, error: E, _offset: usize) -> E {
        error
    }
}

impl VariantPath for () {}

/// The names of an enum's variants, and the index of the one being read.
impl VariantPath for (Names, u32) {
    #[inline]
    fn with_index(self, index: u32) -> Self {
        (self.0, index)
    }

    #[inline]
    fn locate<E: Failure<ReadFault>>(self, error: E, offset: usize) -> E {
        locate(error, self.0, self.1 as usize, offset)
    }
}

/// An enum's variant index, and then its content.
///
/// `HAS_ROOM` marks the copy of a visitor that runs behind the checks of [`Deserializer::visit_small_enum`].
pub(super) struct VariantReader<'a, S, D: Dialect, P, const HAS_ROOM: bool>(
    pub &'a mut Deserializer<S, D>,
    pub P,
);

impl<'de, S: Source<'de, D::ReadError>, D: Dialect, P: VariantPath, const HAS_ROOM: bool>
    de::EnumAccess<'de> for VariantReader<'_, S, D, P, HAS_ROOM>
{
    type Error = D::ReadError;
    type Variant = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Read<(V::Value, Self), D> {
        let Self(deserializer, path) = self;
        let start = deserializer.source.offset();
        let index: u32 = deserializer.take_small(Integer::Unsigned { bits: 32 })?;
        match seed.deserialize(IntoDeserializer::<D::ReadError>::into_deserializer(index)) {
            Ok(variant) => Ok((variant, Self(deserializer, path.with_index(index)))),
            Err(error) => Err(error.at(start)),
        }
    }
}

impl<S, D: Dialect> Deserializer<S, D> {
    /// Goes one level deeper, in a dialect that counts no levels.
    ///
    /// The slow path hands `self` back, so that an enum's frame need not save it across that call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter_uncounted(&mut self) -> Option<&mut Self> {
        #[cold]
        #[inline(never)]
        fn slowly<S, D: Dialect>(this: &mut Deserializer<S, D>) -> Option<&mut Deserializer<S, D>> {
            this.dialect.enter().then_some(this)
        }

        match self.dialect.has_spare_level() {
            true => Some(self),
            false => slowly(self),
        }
    }
}

#[cold]
#[inline(never)]
fn too_deep<D: Dialect>() -> D::ReadError {
    Failure::from_fault(ReadFault::TooDeep)
}

/// Evaluates `$read` with `$inner` as the deserializer of a variant's content, one level deeper.
///
/// A function with a closure would put two more frames on the stack of a debug build.
macro_rules! read_content {
    ($variant:ident, $inner:ident => $read:expr) => {{
        let Self($inner, path) = $variant;
        if const { D::GENERATION.is_native() } {
            ($inner.enter()).map_err(|error| path.locate(error, 0))?;
            let level = Level($inner);
            let $inner = &mut *level.0;
            $read.map_err(|error| path.locate(error, level.0.source.offset()))
        } else if const { HAS_ROOM } {
            $read
        } else if const { cfg!(debug_assertions) } {
            // Unoptimized, the reference that is handed back would take a place in the frame.
            match $inner.dialect.enter() {
                true => $read,
                false => Err(too_deep::<D>()),
            }
        } else if let Some($inner) = $inner.enter_uncounted() {
            $read
        } else {
            Err(too_deep::<D>())
        }
    }};
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect, P: VariantPath, const HAS_ROOM: bool>
    de::VariantAccess<'de> for VariantReader<'_, S, D, P, HAS_ROOM>
{
    type Error = D::ReadError;

    #[inline]
    fn unit_variant(self) -> Read<(), D> {
        Ok(())
    }

    #[inline]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Read<T::Value, D> {
        read_content!(self, inner => seed.deserialize(inner))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn newtype_variant<T: Deserialize<'de>>(self) -> Read<T, D> {
        read_content!(self, inner => T::deserialize(inner))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Read<V::Value, D> {
        if const { !HAS_ROOM && Deserializer::<S, D>::is_compiled_twice::<V::Value>() } {
            return read_content!(self, inner => inner.visit_fields_apart(len, &[], visitor));
        }
        read_content!(self, inner => inner.visit_fields(len, &[], visitor))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Read<V::Value, D> {
        if const { !HAS_ROOM && Deserializer::<S, D>::is_compiled_twice::<V::Value>() } {
            return read_content!(self, inner => inner.visit_fields_apart(fields.len(), fields, visitor));
        }
        if const { Deserializer::<S, D>::calls_struct_variants::<V::Value>() } {
            return read_content!(self, inner => inner.call_struct_variant(fields.len(), visitor));
        }
        read_content!(self, inner => inner.visit_fields(fields.len(), fields, visitor))
    }
}
