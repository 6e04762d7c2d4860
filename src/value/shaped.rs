//! Writes a value as the type that a shape describes would write itself.

use serde::ser::{
    Error as _, Serialize, SerializeStruct, SerializeStructVariant, SerializeTupleStruct,
    SerializeTupleVariant, Serializer,
};

use super::conform::conform;
use super::{Value, ser};
use crate::error::Result;
use crate::shape::{Body, Definition, Node, Shape, Variant};

/// A value that fits a shape. It serializes as the shape's Rust type would, in any format.
///
/// Formats that work by shapes take it through their `serialize_with_shape`.
#[derive(Clone, Debug, PartialEq)]
pub struct Shaped {
    value: Value,
    shape: Shape,
}

impl Shaped {
    /// Fits `value`, which may come from JSON or from another format, to `shape`.
    ///
    /// | the shape has | it also takes |
    /// |---|---|
    /// | a number | any number that it holds exactly, or its text; for `f32`, an `f64` that prints the same |
    /// | `bool`, `char`, a type of [`types`](crate::types) | its text |
    /// | a string | a `char`, a unit variant, a type of `types` |
    /// | bytes, a sequence, a tuple | each other |
    /// | an option | `null`, or the bare content |
    /// | a map | a struct, or a sequence of pairs |
    /// | a struct | a map by names or aliases, from which options may be missing; a sequence |
    /// | an enum | a name or index, alone or as the one key of a map |
    ///
    /// # Errors
    /// With the path, if a part has another type, a number would change, or a field is missing,
    /// repeated or unknown.
    pub fn new(value: Value, shape: &Shape) -> Result<Self> {
        let value = conform(value, shape.root(), shape)?;
        let shape = shape.clone();
        Ok(Self { value, shape })
    }

    /// The value as it was fitted, which is as a [`Seed`](super::Seed) would read it.
    pub fn into_value(self) -> Value {
        self.value
    }
}

impl Serialize for Shaped {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return self.value.serialize(serializer);
        }
        let Self { value, shape } = self;
        Part {
            value,
            node: shape.root(),
            shape,
        }
        .serialize(serializer)
    }
}

#[derive(Clone, Copy)]
struct Part<'a> {
    value: &'a Value,
    node: &'a Node,
    shape: &'a Shape,
}

impl Serialize for Part<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (self.node, self.value) {
            (Node::Named(index), _) => self.named(&self.shape.definitions()[*index], serializer),
            (Node::Option(node), Value::Option(Some(value))) => {
                serializer.serialize_some(&self.part(value, node))
            }
            (Node::Marked(name, node), Value::Marked(_, value)) => {
                serializer.serialize_newtype_struct(name, &self.part(value, node))
            }
            (Node::Seq(node), Value::Seq(values)) => {
                serializer.collect_seq(values.iter().map(|value| self.part(value, node)))
            }
            (Node::Array(node, _), Value::Tuple(values)) => ser::tuple(
                values.iter().map(|value| self.part(value, node)),
                serializer,
            ),
            (Node::Tuple(nodes), Value::Tuple(values)) => {
                ser::tuple(self.parts(values, nodes), serializer)
            }
            (Node::Map(key, item), Value::Map(entries)) => serializer.collect_map(
                entries
                    .iter()
                    .map(|(k, v)| (self.part(k, key), self.part(v, item))),
            ),
            _ => self.value.serialize(serializer),
        }
    }
}

impl<'a> Part<'a> {
    fn part(self, value: &'a Value, node: &'a Node) -> Self {
        Self {
            value,
            node,
            ..self
        }
    }

    fn parts(self, values: &'a [Value], nodes: &'a [Node]) -> impl ExactSizeIterator<Item = Self> {
        (values.iter().zip(nodes)).map(move |(value, node)| self.part(value, node))
    }

    fn named<S: Serializer>(
        self,
        definition: &'a Definition,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let name = definition.name;
        match (&definition.body, self.value) {
            (Body::Newtype(node), value) => {
                serializer.serialize_newtype_struct(name, &self.part(value, node))
            }
            (Body::Tuple(nodes), Value::Tuple(values)) => {
                let mut out = serializer.serialize_tuple_struct(name, nodes.len())?;
                (self.parts(values, nodes)).try_for_each(|part| out.serialize_field(&part))?;
                out.end()
            }
            (Body::Struct(fields), Value::Struct(values)) => {
                let mut out = serializer.serialize_struct(name, fields.len())?;
                for (field, (_, value)) in fields.iter().zip(values) {
                    out.serialize_field(field.name, &self.part(value, &field.node))?;
                }
                out.end()
            }
            (Body::Enum(variants), Value::Variant(tag, content)) => {
                let found = (0..)
                    .zip(variants)
                    .find(|(_, variant)| variant.name == *tag);
                let (index, variant) = found.ok_or_else(|| S::Error::custom("unknown variant"))?;
                self.part(content, self.node)
                    .variant(name, index, variant, serializer)
            }
            _ => serializer.serialize_unit_struct(name),
        }
    }

    fn variant<S: Serializer>(
        self,
        name: &'static str,
        index: u32,
        variant: &'a Variant,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let tag = variant.name;
        match (&variant.body, self.value) {
            (Body::Newtype(node), value) => {
                serializer.serialize_newtype_variant(name, index, tag, &self.part(value, node))
            }
            (Body::Tuple(nodes), Value::Tuple(values)) => {
                let mut out = serializer.serialize_tuple_variant(name, index, tag, nodes.len())?;
                (self.parts(values, nodes)).try_for_each(|part| out.serialize_field(&part))?;
                out.end()
            }
            (Body::Struct(fields), Value::Struct(values)) => {
                let mut out =
                    serializer.serialize_struct_variant(name, index, tag, fields.len())?;
                for (field, (_, value)) in fields.iter().zip(values) {
                    out.serialize_field(field.name, &self.part(value, &field.node))?;
                }
                out.end()
            }
            _ => serializer.serialize_unit_variant(name, index, tag),
        }
    }
}
