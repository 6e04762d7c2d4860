//! A deserializer whose input is a [`Value`], for a format that feeds a transcoder.

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{Deserializer, IntoDeserializer, Visitor};

use super::Value;
use crate::error::{Error, Result};
use crate::types::bridge::visit_text;

/// Describes a value as JSON would: a variant is its name or a map of one entry.
pub(crate) struct Replay(pub Value);

impl IntoDeserializer<'_, Error> for Replay {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Replay {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.0 {
            Value::Option(Some(inner)) => visitor.visit_some(Self(*inner)),
            Value::Marked(_, inner) => Self(*inner).deserialize_any(visitor),
            Value::Seq(parts) | Value::Tuple(parts) => {
                SeqDeserializer::new(parts.into_iter().map(Self)).deserialize_any(visitor)
            }
            Value::Map(entries) => visit_map(
                entries.into_iter().map(|(key, value)| (Self(key), value)),
                visitor,
            ),
            Value::Struct(fields) => visit_map(fields.into_iter(), visitor),
            Value::Variant(name, content) if *content == Value::Unit => visitor.visit_str(name),
            Value::Variant(name, content) => visit_map([(name, *content)].into_iter(), visitor),
            leaf => visit_leaf(leaf, visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

fn visit_map<'de, K: IntoDeserializer<'de, Error>, V: Visitor<'de>>(
    entries: impl Iterator<Item = (K, Value)>,
    visitor: V,
) -> Result<V::Value> {
    MapDeserializer::new(entries.map(|(key, value)| (key, Replay(value)))).deserialize_any(visitor)
}

fn visit_leaf<'de, V: Visitor<'de>>(leaf: Value, visitor: V) -> Result<V::Value> {
    macro_rules! leaves {
        ($($scalar:ident)*) => {
            match leaf {
                Value::Unit => visitor.visit_unit(),
                Value::Bool(value) => visitor.visit_bool(value),
                Value::I8(value) => visitor.visit_i8(value),
                Value::I16(value) => visitor.visit_i16(value),
                Value::I32(value) => visitor.visit_i32(value),
                Value::I64(value) => visitor.visit_i64(value),
                Value::I128(value) => visitor.visit_i128(value),
                Value::U8(value) => visitor.visit_u8(value),
                Value::U16(value) => visitor.visit_u16(value),
                Value::U32(value) => visitor.visit_u32(value),
                Value::U64(value) => visitor.visit_u64(value),
                Value::U128(value) => visitor.visit_u128(value),
                Value::F32(value) => visitor.visit_f32(value),
                Value::F64(value) => visitor.visit_f64(value),
                Value::Char(value) => visitor.visit_char(value),
                Value::String(value) => visitor.visit_string(value),
                Value::Bytes(value) => visitor.visit_byte_buf(value),
                $(Value::$scalar(value) => visit_text(&value, visitor),)*
                _ => visitor.visit_none(),
            }
        };
    }
    with_scalars!(leaves)
}
