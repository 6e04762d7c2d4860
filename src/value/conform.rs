//! Turns a value from anywhere into exactly what a shape describes.

use std::fmt::Display;

use super::layout::{Slots, is_nullable};
use super::number;
use super::{SOME, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::shape::{Body, Field, Node, Shape, Variant};
use crate::types;
use crate::types::bridge::{Marker, Scalar, capture};
use crate::types::exact::{Exact, FromExact};

/// The options and markers that may be put around one value. A type such as
/// `struct A(Option<Box<A>>)` would take them without end.
const MOST_WRAPPERS: usize = 128;

pub(super) fn conform(value: Value, node: &Node, shape: &Shape) -> Result<Value> {
    Conform(shape).node(value, node, 0)
}

#[derive(Clone, Copy)]
struct Conform<'a>(&'a Shape);

impl Conform<'_> {
    fn node(self, value: Value, node: &Node, wrappers: usize) -> Result<Value> {
        match self.0.resolve(node) {
            Node::Any => Ok(value),
            _ if wrappers > MOST_WRAPPERS => Err(mismatch(&value, "`None` at some depth")),
            Node::Option(inner) => self.option(unmarked(value), inner, wrappers),
            Node::Marked(name, inner) => self.marked(value, name, inner, wrappers),
            Node::Seq(element) => self.seq(bare(value), element),
            Node::Array(element, len) => {
                self.tuple(bare(value), &mut std::iter::repeat_n(&**element, *len))
            }
            Node::Tuple(members) => self.tuple(bare(value), &mut members.iter()),
            Node::Map(key, item) => self.map(bare(value), key, item),
            Node::Named(index) => self.body(value, &self.0.definitions()[*index].body),
            node => leaf(bare(value), node),
        }
    }

    fn option(self, value: Value, inner: &Node, wrappers: usize) -> Result<Value> {
        let (content, wrappers) = match value {
            Value::Unit | Value::Option(None) => return Ok(Value::Option(None)),
            Value::Option(Some(content)) => (*content, 0),
            Value::Map(mut entries)
                if matches!(&entries[..], [(key, _)] if key.is_text(SOME))
                    && is_nullable(self.0, inner) =>
            {
                (entries.remove(0).1, 0)
            }
            value => (value, wrappers + 1),
        };
        self.node(content, inner, wrappers).map(Value::some)
    }

    fn marked(
        self,
        value: Value,
        name: &'static str,
        inner: &Node,
        wrappers: usize,
    ) -> Result<Value> {
        if let Some(convert) = scalar_conversion(name) {
            return convert(bare(value));
        }
        let content = self.node(unmarked(value), inner, wrappers + 1)?;
        Ok(Value::Marked(name, Box::new(content)))
    }

    fn seq(self, value: Value, element: &Node) -> Result<Value> {
        let elements = elements_of(value)?;
        let mut nodes = std::iter::repeat_n(element, elements.len());
        self.each(elements, &mut nodes).map(Value::Seq)
    }

    fn tuple(self, value: Value, nodes: &mut dyn ExactSizeIterator<Item = &Node>) -> Result<Value> {
        let members = elements_of(value)?;
        if members.len() != nodes.len() {
            return Err(wrong_length(members.len(), nodes.len()));
        }
        self.each(members, nodes).map(Value::Tuple)
    }

    fn each(
        self,
        mut values: Vec<Value>,
        nodes: &mut dyn ExactSizeIterator<Item = &Node>,
    ) -> Result<Vec<Value>> {
        for (index, (slot, node)) in values.iter_mut().zip(nodes).enumerate() {
            let value = std::mem::replace(slot, Value::Unit);
            *slot = self.node(value, node, 0).map_err(|e| e.in_element(index))?;
        }
        Ok(values)
    }

    fn map(self, value: Value, key_node: &Node, item_node: &Node) -> Result<Value> {
        let mut entries = Vec::new();
        for (index, (key, item)) in entries_of(value)?.into_iter().enumerate() {
            let key = self
                .node(key, key_node, 0)
                .map_err(|e| e.in_element(index))?;
            entries.push((
                key,
                self.node(item, item_node, 0)
                    .map_err(|e| e.in_element(index))?,
            ));
        }
        Ok(Value::Map(entries))
    }

    fn body(self, value: Value, body: &Body) -> Result<Value> {
        match body {
            Body::Unit => leaf(bare(value), &Node::Unit),
            Body::Newtype(inner) => self.node(value, inner, 0),
            Body::Tuple(members) => self.tuple(bare(value), &mut members.iter()),
            Body::Struct(fields) => self.fields(bare(value), fields),
            Body::Enum(variants) => self.variant(bare(value), variants),
        }
    }

    fn fields(self, value: Value, fields: &[Field]) -> Result<Value> {
        let mut slots = Slots::new(fields);
        for (key, value) in named_entries_of(value, fields)? {
            let index = position(&key, fields.len(), |name| slots.position(name));
            let index = index.ok_or_else(|| unknown(ErrorKind::UnknownField, "field", &key))?;
            let Field { name, node, .. } = &fields[index];
            slots.fill::<Error>(
                index,
                self.node(value, node, 0).map_err(|e| e.in_field(*name))?,
            )?;
        }
        slots.finish(self.0)
    }

    fn variant(self, value: Value, variants: &[Variant]) -> Result<Value> {
        let (tag, content) = match value {
            Value::Variant(name, content) => (Value::String(name.into()), *content),
            Value::Map(mut entries) if entries.len() == 1 => entries.remove(0),
            tag => (tag, Value::Unit),
        };
        let by_name = |name: &str| variants.iter().position(|v| v.answers_to(name));
        let index = position(&tag, variants.len(), by_name);
        let index = index.ok_or_else(|| unknown(ErrorKind::TypeMismatch, "variant", &tag))?;
        let Variant { name, body, .. } = &variants[index];
        let content = self.body(content, body).map_err(|e| e.in_field(*name))?;
        Ok(Value::Variant(name, Box::new(content)))
    }
}

/// The field or variant that `key` selects: by name, or else by index.
fn position(key: &Value, len: usize, by_name: impl FnOnce(&str) -> Option<usize>) -> Option<usize> {
    match key {
        Value::String(name) => by_name(name),
        _ => usize::try_from(number::integer::<u64>(key)?)
            .ok()
            .filter(|&index| index < len),
    }
}

fn unmarked(mut value: Value) -> Value {
    while let Value::Marked(_, inner) = value {
        value = *inner;
    }
    value
}

/// Without the markers and `Some`s that another format put around it.
fn bare(mut value: Value) -> Value {
    while let Value::Marked(_, inner) | Value::Option(Some(inner)) = value {
        value = *inner;
    }
    value
}

fn elements_of(value: Value) -> Result<Vec<Value>> {
    match value {
        Value::Seq(elements) | Value::Tuple(elements) => Ok(elements),
        Value::Bytes(bytes) => Ok(bytes.into_iter().map(Value::U8).collect()),
        other => Err(mismatch(&other, "a sequence")),
    }
}

fn entries_of(value: Value) -> Result<Vec<(Value, Value)>> {
    let pair = |(index, value)| {
        let members = elements_of(value).and_then(|members| {
            <[Value; 2]>::try_from(members).map_err(|members| wrong_length(members.len(), 2))
        });
        members.map(Into::into).map_err(|e| e.in_element(index))
    };
    match value {
        Value::Map(entries) => Ok(entries),
        Value::Struct(fields) => Ok(fields
            .into_iter()
            .map(|(name, value)| (Value::String(name.into()), value))
            .collect()),
        Value::Seq(pairs) => pairs.into_iter().enumerate().map(pair).collect(),
        other => Err(mismatch(&other, "a map")),
    }
}

fn named_entries_of(value: Value, fields: &[Field]) -> Result<Vec<(Value, Value)>> {
    match value {
        Value::Seq(members) | Value::Tuple(members) if members.len() == fields.len() => {
            Ok((0..).map(Value::U64).zip(members).collect())
        }
        Value::Map(_) | Value::Struct(_) => entries_of(value),
        other => Err(mismatch(&other, "a struct")),
    }
}

fn leaf(value: Value, node: &Node) -> Result<Value> {
    let converted = match (node, value) {
        (Node::Unit, Value::Unit | Value::Option(None)) => Value::Unit,
        (Node::Bool, value @ Value::Bool(_))
        | (Node::Char, value @ Value::Char(_))
        | (Node::String, value @ Value::String(_))
        | (Node::Bytes, value @ Value::Bytes(_)) => value,
        (Node::Bytes, Value::Seq(elements) | Value::Tuple(elements)) => {
            let byte = |(index, value)| {
                let byte = number::integer::<u8>(value);
                byte.ok_or_else(|| mismatch(value, "a byte").in_element(index))
            };
            Value::Bytes(
                elements
                    .iter()
                    .enumerate()
                    .map(byte)
                    .collect::<Result<_>>()?,
            )
        }
        (_, value) => return convert(&value, node).ok_or_else(|| not_a(node, &value)),
    };
    Ok(converted)
}

fn convert(value: &Value, node: &Node) -> Option<Value> {
    match (node, value) {
        (Node::Bool, Value::String(text)) => text.parse().ok().map(Value::Bool),
        (Node::Char, Value::String(text)) => text.parse().ok().map(Value::Char),
        (Node::String, Value::Char(c)) => Some(Value::String(c.to_string())),
        (Node::String, Value::Variant(name, content)) if **content == Value::Unit => {
            Some(Value::String((*name).into()))
        }
        (Node::String, _) => scalar_text(value).map(Value::String),
        _ => number::convert(value, node),
    }
}

macro_rules! scalars {
    ($($scalar:ident)*) => {
        fn scalar_conversion(marker: &str) -> Option<fn(Value) -> Result<Value>> {
            match Marker::from_name(marker)? {
                $(Marker::$scalar => Some(|value| match value {
                    Value::$scalar(_) => Ok(value),
                    _ => scalar::<types::$scalar>(&value).map(Value::$scalar),
                }),)*
                _ => None,
            }
        }

        fn scalar_text(value: &Value) -> Option<String> {
            match value {
                $(Value::$scalar(scalar) => Some(scalar.to_string()),)*
                _ => None,
            }
        }
    };
}
with_scalars!(scalars);

fn scalar<T: Scalar + FromExact>(value: &Value) -> Result<T> {
    if matches!(value, Value::String(_) | Value::Seq(_) | Value::Tuple(_)) {
        return capture(value);
    }
    let refusal = || mismatch(value, format_args!("a {:?} or its text", T::MARKER));
    let is_half = matches!(T::MARKER, Marker::F16 | Marker::Bf16);
    match (scalar_text(value), number::exact(value)) {
        (Some(text), _) if !is_half => text.parse(),
        (_, Some(number)) => number.to().map_err(|_| refusal()),
        _ => Err(refusal()),
    }
}

#[cold]
fn not_a(node: &Node, value: &Value) -> Error {
    let expected = format!("{node:?}").to_lowercase();
    let is_number = number::exact(value).is_some_and(|exact| !matches!(exact, Exact::Text(_)));
    if is_number && number::convert(&Value::U8(0), node).is_some() {
        let message = format!("{} does not fit `{expected}` exactly", describe(value));
        return Error::new(ErrorKind::OutOfRange, message);
    }
    mismatch(value, expected)
}

#[cold]
fn mismatch(found: &Value, expected: impl Display) -> Error {
    let message = format!("expected {expected}, found {}", describe(found));
    Error::new(ErrorKind::TypeMismatch, message)
}

#[cold]
fn wrong_length(found: usize, expected: usize) -> Error {
    let message = format!("expected {expected} members, found {found}");
    Error::new(ErrorKind::TypeMismatch, message)
}

#[cold]
fn unknown(kind: ErrorKind, what: &str, key: &Value) -> Error {
    Error::new(
        kind,
        format_args!("the shape has no {what} for {}", describe(key)),
    )
}

/// Short, whatever the value's size.
fn describe(value: &Value) -> String {
    match (value, number::exact(value)) {
        (_, Some(Exact::Integer(integer))) => integer.to_string(),
        (Value::U128(integer), _) => integer.to_string(),
        (Value::F32(x), _) => format!("{x:?}"),
        (Value::F64(x), _) => format!("{x:?}"),
        (Value::Unit | Value::Option(None), _) => "null".into(),
        (Value::String(text), _) => format!("\"{text:.48}\""),
        (Value::Bytes(_), _) => "bytes".into(),
        (Value::Seq(_) | Value::Tuple(_), _) => "a sequence".into(),
        (Value::Map(_) | Value::Struct(_), _) => "a map".into(),
        (Value::Variant(name, _), _) => format!("the variant `{name}`"),
        (Value::BigInt(_) | Value::Decimal(_), _) => "a big number".into(),
        (Value::Option(Some(inner)) | Value::Marked(_, inner), _) => describe(inner),
        _ => format!("{value:?}"),
    }
}
