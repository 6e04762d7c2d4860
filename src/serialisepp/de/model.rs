//! Maps serde's data model onto a [`Reader`].

use serde::de::{self, DeserializeSeed, IntoDeserializer, Visitor};

use super::access::{Elements, Lent, Variant};
use super::{Names, Reader};
use crate::error::{Error, Result};
use crate::serialisepp::EMPTY_VARIANT;
use crate::serialisepp::plan::WORD;
use crate::wire::{bulk, collect, span, text};

macro_rules! deserialize_numbers {
    ($($method:ident => $visit:ident($type:ty),)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(<$type>::from_le_bytes(self.take()?))
        }
    )*};
}

impl<'de> Reader<'de, '_> {
    #[inline(always)]
    fn text(&mut self) -> Result<&'de str> {
        let (bytes, start) = self.packed(1)?;
        text::utf8(bytes, start)
    }

    /// Reads the payload at `offset`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn payload<T>(
        &mut self,
        offset: usize,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let visit = self.enter(offset)?;
        let value = read(self)?;
        self.leave(visit, size_of::<T>())?;
        Ok(value)
    }
}

/// A value's span is its fixed part.
impl<'de> span::Located<'de> for &mut Reader<'de, '_> {
    type Error = Error;

    fn start(&self) -> usize {
        self.position()
    }

    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(&mut **self)
    }
}

impl<'de> de::Deserializer<'de> for &mut Reader<'de, '_> {
    type Error = Error;

    deserialize_numbers! {
        deserialize_u8 => visit_u8(u8),
        deserialize_u16 => visit_u16(u16),
        deserialize_u32 => visit_u32(u32),
        deserialize_u64 => visit_u64(u64),
        deserialize_u128 => visit_u128(u128),
        deserialize_i8 => visit_i8(i8),
        deserialize_i16 => visit_i16(i16),
        deserialize_i32 => visit_i32(i32),
        deserialize_i64 => visit_i64(i64),
        deserialize_i128 => visit_i128(i128),
        deserialize_f32 => visit_f32(f32),
        deserialize_f64 => visit_f64(f64),
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_bool(self.take()? != [0])
    }

    #[inline]
    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match char::from_u32(u32::from_le_bytes(self.take()?)) {
            Some(value) => visitor.visit_char(value),
            None => Err(Error::invalid_data(
                self.position() - WORD,
                "not a Unicode scalar value",
            )),
        }
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_str(self.text()?)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_string(text::to_owned(self.text()?))
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_bytes(self.packed(1)?.0)
    }

    #[inline]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.word()?.checked_sub(1) {
            Some(offset) => self.payload(offset, |content| visitor.visit_some(content)),
            None => visitor.visit_none(),
        }
    }

    #[inline]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == span::NAME {
            return span::visit(self, visitor);
        }
        if name == EMPTY_VARIANT {
            self.variant_index()?;
            self.word()?;
            return visitor.visit_newtype_struct(().into_deserializer());
        }
        visitor.visit_newtype_struct(self)
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if let Some(numbers) = bulk::read_seq::<V, _>(self) {
            return numbers;
        }
        let mut elements = Elements::open(self)?;
        let value = collect::visit_seq(visitor, Lent(&mut elements))?;
        elements.close().map(|()| value)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mut entries = Elements::open(self)?;
        let value = visitor.visit_map(Lent(&mut entries))?;
        entries.close().map(|()| value)
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        match bulk::read_array::<V, _>(self) {
            Some(numbers) => numbers,
            None => self.visit_members(len, &[], visitor),
        }
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.visit_members(len, &[], visitor)
    }

    #[inline(always)]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value> {
        self.visit_members(fields.len(), fields, visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(Variant::new(self, variants))
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        let message = "Serialise++ does not say what its bytes hold (`deserialize_any`), which \
                       `flatten`, untagged and tagged enums need; only the root of a \
                       `Deserializer::with_shape` can tell";
        Err(Error::unsupported(message).at(self.position()))
    }

    serde::forward_to_deserialize_any!(identifier ignored_any);

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}
