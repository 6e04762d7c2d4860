//! Access to a container's elements and to an enum's variant.

use core::marker::PhantomData;

use serde::de::value::U32Deserializer;
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer as _, Visitor};

use super::{Deserializer, Names};
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::place::Place;
use crate::wire::collect;
use crate::wire::input::Input;

/// The elements of a sequence, tuple or map. `COUNTED` says that the input gave their number.
///
/// Visitors get it by value: serde's impl for `&mut` is a layer that the compiler does not inline.
pub(super) struct Elements<'a, I, const COUNTED: bool> {
    de: &'a mut Deserializer<I>,
    count: usize,
    taken: &'a mut usize,
    /// Where the latest element or entry began.
    start: usize,
}

impl<'de, I: Input<'de>, const COUNTED: bool> Elements<'_, I, COUNTED> {
    /// Lets `visit` read `count` elements, and checks that it did.
    #[inline]
    pub fn visit<T>(
        de: &mut Deserializer<I>,
        count: usize,
        visit: impl FnOnce(Elements<'_, I, COUNTED>) -> Result<T>,
    ) -> Result<T> {
        let mut taken = 0;
        let result = visit(Elements {
            de,
            count,
            taken: &mut taken,
            start: 0,
        });
        if taken < count && result.is_ok() {
            return Err(left_unread(taken, count));
        }
        result
    }

    #[inline]
    fn left(&self) -> usize {
        self.count - *self.taken
    }

    #[inline]
    fn begin(&mut self) -> bool {
        if self.left() == 0 {
            return false;
        }
        *self.taken += 1;
        self.start = self.de.input.offset();
        true
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let (start, taken) = (self.de.input.offset(), *self.taken);
        (seed.deserialize(self.de.at(Place::ELEMENT)))
            .map_err(|error| error.at(start).in_element(taken.saturating_sub(1)))
    }

    /// Charges for the latest element, a `T`, if no input paid for it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn charge<T>(&mut self) -> Result<()> {
        if COUNTED && self.de.input.offset() == self.start {
            let left = self.left();
            return (self.de.budget).spend_empty_element(size_of::<T>(), left);
        }
        Ok(())
    }

    #[inline]
    fn remaining(&self) -> Option<usize> {
        match COUNTED {
            true => self.de.input.size_hint(self.left()),
            false => Some(self.left()),
        }
    }
}

impl<'de, I: Input<'de>> collect::Elements<'de> for Elements<'_, I, true> {}

#[cold]
fn left_unread(taken: usize, count: usize) -> Error {
    let message = alloc::format!("the type took only {taken} of {count} elements");
    Error::new(ErrorKind::TypeMismatch, message)
}

impl<'de, I: Input<'de>, const COUNTED: bool> de::SeqAccess<'de> for Elements<'_, I, COUNTED> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if !self.begin() {
            return Ok(None);
        }
        let element = self.read(seed)?;
        self.charge::<S::Value>()?;
        Ok(Some(element))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.remaining()
    }
}

impl<'de, I: Input<'de>> de::MapAccess<'de> for Elements<'_, I, true> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.begin().then(|| self.read(seed)).transpose()
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let value = self.read(seed)?;
        self.charge::<S::Value>()?;
        Ok(value)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.remaining()
    }
}

/// An enum whose variant index has been read.
pub(super) struct Variant<'a, I> {
    de: &'a mut Deserializer<I>,
    index: u32,
    names: Names,
}

impl<'a, 'de, I: Input<'de>> Variant<'a, I> {
    #[inline]
    pub fn new(de: &'a mut Deserializer<I>, index: u32, names: Names) -> Self {
        Self { de, index, names }
    }

    #[inline]
    fn data<T>(self, read: impl FnOnce(&mut Deserializer<I>) -> Result<T>) -> Result<T> {
        let Self { de, index, names } = self;
        let start = de.input.offset();
        (de.nested(read)).map_err(|error| super::leaving(error, start, names, index as usize))
    }
}

impl<'de, I: Input<'de>> de::EnumAccess<'de> for Variant<'_, I> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((
            seed.deserialize(U32Deserializer::<Error>::new(self.index))?,
            self,
        ))
    }
}

impl<'de, I: Input<'de>> de::VariantAccess<'de> for Variant<'_, I> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.data(|de| seed.deserialize(de.at(Place::ELEMENT)))
    }

    #[inline]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.data(|de| de.at(Place::ELEMENT).deserialize_tuple(len, visitor))
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value> {
        self.data(|de| de.read_message(Place::ELEMENT, fields, visitor))
    }
}
