//! Reads a field's name, a map's key, a class name, or the tag of a `Value`.

use serde::de::value::{StrDeserializer, U8Deserializer};
use serde::de::{self, DeserializeSeed, Deserializer, Unexpected, Visitor};

use super::reader::Text;
use crate::error::{Error, Result};
use crate::orientdb::document::Key;
use crate::orientdb::names;
use crate::orientdb::property::Type;
use crate::types::bridge::with_text;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A field's name with its property id, or a map's key.
    Name(Option<u32>),
    /// The key that stands for the class.
    ClassKey,
    Class,
}

pub struct TextReader<'de, 'c> {
    pub text: Text<'de, 'c>,
    pub role: Role,
}

macro_rules! parsed {
    ($($method:ident $visit:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let text = self.text.as_str();
            match text.parse() {
                Ok(value) => visitor.$visit(value),
                Err(_) => Err(de::Error::invalid_value(Unexpected::Str(text), &visitor)),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for TextReader<'de, '_> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.text {
            Text::Stored(text) => visitor.visit_borrowed_str(text),
            Text::Configured(text) => visitor.visit_str(text),
        }
    }

    parsed! {
        deserialize_bool visit_bool
        deserialize_i8 visit_i8 deserialize_i16 visit_i16 deserialize_i32 visit_i32
        deserialize_i64 visit_i64 deserialize_i128 visit_i128
        deserialize_u8 visit_u8 deserialize_u16 visit_u16 deserialize_u32 visit_u32
        deserialize_u64 visit_u64 deserialize_u128 visit_u128
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.role == Role::Class && self.text.as_str().is_empty() {
            true => visitor.visit_none(),
            false => visitor.visit_some(self),
        }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if let (names::KEY, Role::Name(property)) = (name, self.role) {
            let key = Key::Field {
                name: self.text.as_str(),
                property,
            };
            if key.as_plain().is_none() {
                return with_text(&key, |key| {
                    visitor.visit_newtype_struct(StrDeserializer::new(key))
                });
            }
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match name {
            names::VALUE => visitor.visit_enum(Tagged(Type::String, self)),
            _ => visitor.visit_enum(StrDeserializer::new(self.text.as_str())),
        }
    }

    /// Keys are text, whatever type they stand for. A class is a value like any other.
    #[inline]
    fn is_human_readable(&self) -> bool {
        self.role != Role::Class
    }

    serde::forward_to_deserialize_any! {
        f32 f64 char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct
        identifier ignored_any
    }
}

/// A value as the variant of `Value` that its type names.
pub struct Tagged<D>(pub Type, pub D);

impl<'de, D: Deserializer<'de, Error = Error>> de::EnumAccess<'de> for Tagged<D> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((
            seed.deserialize(U8Deserializer::<Error>::new(self.0 as u8))?,
            self,
        ))
    }
}

impl<'de, D: Deserializer<'de, Error = Error>> de::VariantAccess<'de> for Tagged<D> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.1)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        Err(de::Error::invalid_type(
            Unexpected::NewtypeVariant,
            &visitor,
        ))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.tuple_variant(0, visitor)
    }
}
