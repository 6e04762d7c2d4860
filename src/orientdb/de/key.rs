//! Reads a field's name, a map's key or a class name.

use serde::de::value::StrDeserializer;
use serde::de::{self, Unexpected, Visitor};

use super::value::Tagged;
use crate::error::{Error, Result};
use crate::orientdb::document::Key;
use crate::orientdb::{Type, names};
use crate::types::bridge::with_text;

/// Text that visitors can borrow if it lies in the record.
#[derive(Clone, Copy)]
pub enum Text<'de, 'c> {
    Stored(&'de str),
    Configured(&'c str),
}

impl<'de, 'c> Text<'de, 'c> {
    #[inline]
    pub fn as_str<'a>(self) -> &'a str
    where
        'de: 'a,
        'c: 'a,
    {
        match self {
            Self::Stored(text) => text,
            Self::Configured(text) => text,
        }
    }
}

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

impl<'de> de::Deserializer<'de> for TextReader<'de, '_> {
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
