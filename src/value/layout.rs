//! What reading and converting both need to know of a shape: names, missing fields and nulls.

use serde::de;

use super::Value;
use crate::error::Result;
use crate::shape::{Body, Field, Node, Shape, intern};

pub(super) type Names = &'static [&'static str];

/// The names in one body, and in the bodies of its variants.
pub(super) struct BodyNames {
    pub own: Names,
    pub variants: Vec<BodyNames>,
}

impl BodyNames {
    /// One for each definition. They are worked out once and kept with the shape.
    pub fn of(shape: &Shape) -> Result<&[Self]> {
        let all = |shape: &Shape| {
            Ok(shape
                .definitions()
                .iter()
                .map(|d| Self::new(&d.body))
                .collect())
        };
        shape.plan::<Vec<Self>>(all).map(Vec::as_slice)
    }

    fn new(body: &Body) -> Self {
        let (own, variants): (Vec<_>, _) = match body {
            Body::Struct(fields) => (fields.iter().map(|field| field.name).collect(), Vec::new()),
            Body::Enum(variants) => variants
                .iter()
                .map(|v| (v.name, Self::new(&v.body)))
                .unzip(),
            _ => Default::default(),
        };
        let own = intern::names(&own);
        Self { own, variants }
    }
}

/// A struct whose fields arrive in any order.
pub(super) struct Slots<'a> {
    fields: &'a [Field],
    values: Vec<Option<Value>>,
    last: Option<usize>,
}

impl<'a> Slots<'a> {
    pub fn new(fields: &'a [Field]) -> Self {
        Self {
            fields,
            values: vec![None; fields.len()],
            last: None,
        }
    }

    /// Looks first where the field is if they come in order.
    pub fn position(&self, name: &str) -> Option<usize> {
        let next = self.last.map_or(0, |last| last + 1);
        (next..self.fields.len())
            .chain(0..next)
            .find(|&index| self.fields[index].answers_to(name))
    }

    pub fn fill<E: de::Error>(&mut self, index: usize, value: Value) -> Result<(), E> {
        self.last = Some(index);
        match self.values[index].replace(value) {
            Some(_) => Err(E::duplicate_field(self.fields[index].name)),
            None => Ok(()),
        }
    }

    /// As in a derived impl, an option may be missing.
    pub fn finish<E: de::Error>(self, shape: &Shape) -> Result<Value, E> {
        let fields = self.fields.iter().zip(self.values).map(|(field, value)| {
            let value = value.or_else(|| absent(shape, &field.node));
            Ok((
                field.name,
                value.ok_or_else(|| E::missing_field(field.name))?,
            ))
        });
        fields.collect::<Result<_, _>>().map(Value::Struct)
    }
}

fn absent(shape: &Shape, node: &Node) -> Option<Value> {
    match shape.resolve(node) {
        Node::Option(_) => Some(Value::Option(None)),
        Node::Marked(name, inner) => Some(Value::Marked(name, Box::new(absent(shape, inner)?))),
        _ => None,
    }
}

/// Whether a value of this type can be written as `null`.
pub(super) fn is_nullable(shape: &Shape, node: &Node) -> bool {
    match shape.resolve(node) {
        Node::Option(_) | Node::Any => true,
        Node::Marked(_, inner) => is_nullable(shape, inner),
        other => is_unit(shape, other),
    }
}

pub(super) fn is_unit(shape: &Shape, node: &Node) -> bool {
    match shape.resolve(node) {
        Node::Named(index) => shape.definitions()[*index].body == Body::Unit,
        other => *other == Node::Unit,
    }
}
