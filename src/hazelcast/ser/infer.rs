//! Takes a shape from a captured value, for a `Serializer` that was given none. It never guesses.

use std::mem::discriminant;

use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::scalar::is_scalar;
use crate::shape::{Body, Definition, Field, MARKER_PREFIX, Node, Shape};
use crate::value::Value;

pub(super) fn shape_of(value: &Value) -> Result<Shape> {
    let mut definitions = Vec::new();
    let root = node_of(&[value], &mut definitions)?;
    Shape::new(root, definitions)
}

#[cold]
fn needs_shape(cause: &str) -> Error {
    let message = format!("{cause}; use `Serializer::with_shape`, or `to_bytes`");
    Error::new(ErrorKind::Untraceable, message)
}

/// The type that `values` have in common. They are all those at one position, such as one field
/// of every item of a list.
fn node_of(values: &[&Value], definitions: &mut Vec<Definition>) -> Result<Node> {
    let Some(&first) = values.first() else {
        let cause = "`None`, a skipped field or an empty collection shows no kind";
        return Err(needs_shape(cause));
    };
    if !values.iter().all(|value| have_one_form(first, value)) {
        return Err(needs_shape("the items differ in type"));
    }
    // This gives the type of the parts at `start`, and at every `step` from there.
    let mut part = |start: usize, step: usize| {
        let parts = values
            .iter()
            .flat_map(|value| parts_of(value).skip(start).step_by(step));
        node_of(&parts.collect::<Vec<_>>(), definitions)
    };
    macro_rules! or_leaf {
        ($($leaf:ident)*) => {
            match first {
                $(Value::$leaf { .. } => Node::$leaf,)*
                _ => return Err(needs_shape("a variant does not show whether its enum has data")),
            }
        };
    }
    Ok(match first {
        Value::Option(_) => Node::option(part(0, 1)?),
        Value::Seq(_) => Node::seq(part(0, 1)?),
        Value::Map(_) => Node::map(part(0, 2)?, part(1, 2)?),
        Value::Marked(name, _) if is_scalar(name) => Node::marked(name, Node::Unit),
        Value::Marked(name, _) if name.starts_with(MARKER_PREFIX) => {
            Node::marked(name, part(0, 1)?)
        }
        Value::Marked(name, _) => {
            let contents: Vec<_> = values.iter().flat_map(|value| parts_of(value)).collect();
            let definition = Definition::new(name, body_of(&contents, definitions)?);
            let known = definitions.iter().position(|known| *known == definition);
            Node::Named(known.unwrap_or_else(|| {
                definitions.push(definition);
                definitions.len() - 1
            }))
        }
        Value::Tuple(_) => match body_of(values, definitions)? {
            Body::Tuple(nodes) if nodes.windows(2).any(|pair| pair[0] != pair[1]) => {
                Node::Tuple(nodes)
            }
            _ => {
                return Err(needs_shape(
                    "serde shows a tuple of one type as it shows an array",
                ));
            }
        },
        _ => or_leaf!(Unit Bool Char String Bytes I8 I16 I32 I64 I128 U8 U16 U32 U64 U128 F32 F64),
    })
}

/// What the structs or tuples in `values` hold. There is at least one.
fn body_of(values: &[&Value], definitions: &mut Vec<Definition>) -> Result<Body> {
    if !values.iter().all(|value| have_one_form(values[0], value)) {
        return Err(needs_shape("the items differ in type"));
    }
    let mut member = |index: usize| {
        let members = values.iter().filter_map(|value| parts_of(value).nth(index));
        node_of(&members.collect::<Vec<_>>(), definitions)
    };
    Ok(match values[0] {
        Value::Struct(fields) => {
            let fields = fields.iter().enumerate().map(|(index, &(name, _))| {
                Ok(Field::new(
                    name,
                    member(index).map_err(|error| error.in_field(name))?,
                ))
            });
            Body::Struct(fields.collect::<Result<_>>()?)
        }
        Value::Tuple(members) => {
            Body::Tuple((0..members.len()).map(member).collect::<Result<_>>()?)
        }
        _ => Body::Unit,
    })
}

/// Whether two values have one type, their parts aside.
fn have_one_form(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Marked(one, _), Value::Marked(other, _)) => one == other,
        (Value::Tuple(one), Value::Tuple(other)) => one.len() == other.len(),
        (Value::Struct(one), Value::Struct(other)) => {
            (one.iter().map(|field| field.0)).eq(other.iter().map(|field| field.0))
        }
        _ => discriminant(one) == discriminant(other),
    }
}

/// A map's keys and values take turns.
fn parts_of(value: &Value) -> Box<dyn Iterator<Item = &Value> + '_> {
    match value {
        Value::Option(Some(inner)) | Value::Marked(_, inner) => Box::new([&**inner].into_iter()),
        Value::Seq(parts) | Value::Tuple(parts) => Box::new(parts.iter()),
        Value::Map(entries) => Box::new(entries.iter().flat_map(|(key, value)| [key, value])),
        Value::Struct(fields) => Box::new(fields.iter().map(|(_, value)| value)),
        _ => Box::new(std::iter::empty()),
    }
}
