//! Reads a value by asking a format for what the shape's Rust type would ask for.

mod body;
mod collections;

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::Value;
use super::conform::conform;
use super::de::AnyValue;
use super::layout::{BodyNames, is_nullable};
use crate::limits::Limit;
use crate::shape::{Node, Shape};
use crate::types;
use crate::types::bridge::{Chosen, Marker, Wraps};
use collections::{Elements, Entries, Members};

/// Reads a [`Value`] of a given shape from any format, those that do not describe themselves too.
///
/// Formats that work by shapes need the same shape in their `Deserializer::with_shape`.
///
/// A missing option is `None`. A field that the shape lacks is skipped in binary formats, where
/// it comes from another version of the type, and is an error in text, where it is likely a typo.
#[derive(Clone, Copy, Debug)]
pub struct Seed<'a> {
    shape: &'a Shape,
    max_depth: usize,
}

impl<'a> Seed<'a> {
    /// Reads values of `shape`.
    pub fn new(shape: &'a Shape) -> Self {
        Self {
            shape,
            max_depth: 1024,
        }
    }

    /// Sets how deep values may nest, beside the format's own limit. Every level counts here,
    /// structs and tuples too. The default is 1024.
    #[must_use]
    pub const fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = levels;
        self
    }
}

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        let context = Context {
            shape: self.shape,
            names: BodyNames::of(self.shape).map_err(de::Error::custom)?,
            is_text: deserializer.is_human_readable(),
        };
        let level = Level {
            context: &context,
            levels_left: self.max_depth,
        };
        level.part(self.shape.root()).deserialize(deserializer)
    }
}

struct Context<'a> {
    shape: &'a Shape,
    names: &'a [BodyNames],
    is_text: bool,
}

#[derive(Clone, Copy)]
struct Level<'a> {
    context: &'a Context<'a>,
    levels_left: usize,
}

impl<'a> Level<'a> {
    fn part(self, node: &'a Node) -> Part<'a> {
        Part { level: self, node }
    }
}

/// Reads one value.
#[derive(Clone, Copy)]
struct Part<'a> {
    level: Level<'a>,
    node: &'a Node,
}

impl<'de> DeserializeSeed<'de> for Part<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        let Level {
            context,
            levels_left,
        } = self.level;
        let Some(levels_left) = levels_left.checked_sub(1) else {
            return Err(de::Error::custom(Limit::Depth));
        };
        let level = Level {
            context,
            levels_left,
        };
        match self.node {
            // Only a look at the value tells `{"$some": …}` from the content.
            Node::Option(inner) if context.is_text && is_nullable(context.shape, inner) => {
                self.leaf(deserializer)
            }
            Node::Option(inner) => deserializer.deserialize_option(Optional(level.part(inner))),
            Node::Seq(element) => deserializer.deserialize_seq(Elements(level.part(element))),
            Node::Array(element, len) => {
                deserializer.deserialize_tuple(*len, Members::repeating(level, element, *len))
            }
            Node::Tuple(nodes) => {
                deserializer.deserialize_tuple(nodes.len(), Members::of(level, nodes))
            }
            Node::Map(key, value) => Entries { level, key, value }.read(deserializer),
            Node::Named(index) => body::read(level, *index, deserializer),
            Node::Marked(name, inner) => level.part(inner).marked(name, deserializer),
            _ => self.leaf(deserializer),
        }
    }
}

impl Part<'_> {
    /// Reads whatever the format gives for the node, and converts it.
    fn leaf<'de, D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        let Context { shape, is_text, .. } = *self.level.context;
        let found = match self.node {
            Node::I128 => deserializer.deserialize_i128(AnyValue),
            Node::U128 => deserializer.deserialize_u128(AnyValue),
            Node::String => deserializer.deserialize_string(AnyValue),
            _ if is_text => deserializer.deserialize_any(AnyValue),
            Node::Unit => deserializer.deserialize_unit(AnyValue),
            Node::Bool => deserializer.deserialize_bool(AnyValue),
            Node::I8 => deserializer.deserialize_i8(AnyValue),
            Node::I16 => deserializer.deserialize_i16(AnyValue),
            Node::I32 => deserializer.deserialize_i32(AnyValue),
            Node::I64 => deserializer.deserialize_i64(AnyValue),
            Node::U8 => deserializer.deserialize_u8(AnyValue),
            Node::U16 => deserializer.deserialize_u16(AnyValue),
            Node::U32 => deserializer.deserialize_u32(AnyValue),
            Node::U64 => deserializer.deserialize_u64(AnyValue),
            Node::F32 => deserializer.deserialize_f32(AnyValue),
            Node::F64 => deserializer.deserialize_f64(AnyValue),
            Node::Char => deserializer.deserialize_char(AnyValue),
            Node::Bytes => deserializer.deserialize_byte_buf(AnyValue),
            _ => deserializer.deserialize_any(AnyValue),
        };
        let found = match (self.node, found?) {
            // Decimal text is rounded to any float, so here it may be rounded to the narrower one.
            (Node::F32, Value::F64(x)) if is_text => Value::String(format!("{x:?}")),
            (_, found) => found,
        };
        conform(found, self.node, shape).map_err(de::Error::custom)
    }

    fn marked<'de, D: Deserializer<'de>>(
        self,
        name: &'static str,
        deserializer: D,
    ) -> Result<Value, D::Error> {
        match scalar_named(name) {
            Some(scalar) => scalar.read(deserializer),
            None => (deserializer.deserialize_newtype_struct(name, Newtype(self)))
                .map(|content| Value::Marked(name, Box::new(content))),
        }
    }
}

macro_rules! scalars {
    ($($scalar:ident)*) => {
        $(impl Wraps<types::$scalar> for Value {
            fn wrap(scalar: types::$scalar) -> Self {
                Self::$scalar(scalar)
            }
        })*

        fn scalar_named(marker: &str) -> Option<Chosen<Value>> {
            match Marker::from_name(marker)? {
                $(Marker::$scalar => Some(Chosen::new::<types::$scalar>()),)*
                _ => None,
            }
        }
    };
}
with_scalars!(scalars);

struct Optional<'a>(Part<'a>);

impl<'de> Visitor<'de> for Optional<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an option")
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Option(None))
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Option(None))
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<Value, D::Error> {
        self.0.deserialize(content).map(Value::some)
    }
}

struct Newtype<'a>(Part<'a>);

impl<'de> Visitor<'de> for Newtype<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a newtype struct")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, content: D) -> Result<Value, D::Error> {
        self.0.deserialize(content)
    }
}
