//! Reads a message that describes itself, and keeps the types that serde's model lacks.

use std::fmt;

use polywire::value::Value;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::kinds::{self, ARRAY, JSON, SET, Scalar, UUID};
use crate::span::{self, Span, with_leaves};

/// Reads a value as what it is stored as.
#[derive(Clone, Copy)]
pub struct Stored;

impl<'de> DeserializeSeed<'de> for Stored {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        let mut span = Span::default();
        let value = span.read(Shown, deserializer)?;
        let Some(marker) = span.marker else {
            return Ok(value);
        };
        Ok(match (&*marker, value) {
            (_, Value::Unit) => Value::Unit,
            (span::STRUCT, Value::Map(entries)) => kinds::into_struct(entries),
            (SET, value) => Value::Marked(SET, Box::new(value)),
            (ARRAY, value) => Value::Marked(ARRAY, Box::new(value)),
            (UUID, value) => Value::Marked(UUID, Box::new(value)),
            (JSON, value) => Value::Marked(JSON, Box::new(value)),
            (marker, value) => match Scalar::marked(marker) {
                Some(scalar) => scalar.convert(value).map_err(de::Error::custom)?,
                None => value,
            },
        })
    }
}

/// Reads a value as serde is shown it, and its parts as they are stored.
struct Shown;

impl<'de> DeserializeSeed<'de> for Shown {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! keep {
    ($($method:ident($type:ty) $variant:ident),*) => {$(
        fn $method<E>(self, value: $type) -> Result<Value, E> {
            Ok(Value::$variant(value.into()))
        }
    )*};
}

impl<'de> Visitor<'de> for Shown {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    with_leaves!(keep);

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Unit)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Unit)
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<Value, D::Error> {
        Stored.deserialize(content)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Value, A::Error> {
        let elements = std::iter::from_fn(|| seq.next_element_seed(Stored).transpose());
        elements.collect::<Result<_, _>>().map(Value::Seq)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let entries = std::iter::from_fn(|| map.next_entry_seed(Stored, Stored).transpose());
        entries.collect::<Result<_, _>>().map(Value::Map)
    }
}
