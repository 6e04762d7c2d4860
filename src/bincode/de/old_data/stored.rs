//! What the shape of old data says about the bytes of one value.

use crate::shape::{Body, Definition, Field, Node, Variant};
use crate::types::bridge::Marker;
use crate::wire::number::NumberKind;

/// A stored type. Newtypes and wrappers that change no meaning are looked through.
#[derive(Clone, Copy)]
pub(super) enum Stored<'s> {
    Unit,
    /// A number, `bool`, `char` or string.
    Scalar(&'s Node),
    Bytes,
    Option(&'s Node),
    Seq(&'s Node),
    Array(&'s Node, usize),
    Tuple(&'s [Node]),
    Map(&'s Node, &'s Node),
    /// The fields, and the index of the definition unless they are a variant's.
    Struct(&'s [Field], Option<usize>),
    Enum(&'s [Variant]),
    /// A date, decimal or the like, whose content means nothing as another type.
    Special(&'static str, &'s Node),
}

impl<'s> Stored<'s> {
    #[inline]
    pub fn of(mut node: &'s Node, definitions: &'s [Definition]) -> Self {
        loop {
            node = match node {
                Node::Named(index) => match &definitions[*index].body {
                    Body::Newtype(inner) => inner,
                    Body::Struct(fields) => return Self::Struct(fields, Some(*index)),
                    Body::Enum(variants) => return Self::Enum(variants),
                    Body::Tuple(nodes) => return Self::Tuple(nodes),
                    Body::Unit => return Self::Unit,
                },
                Node::Marked(name, inner) if is_special(name) => return Self::Special(name, inner),
                Node::Marked(_, inner) => inner,
                Node::Unit => return Self::Unit,
                Node::Bytes => return Self::Bytes,
                Node::Option(inner) => return Self::Option(inner),
                Node::Seq(element) => return Self::Seq(element),
                Node::Array(element, len) => return Self::Array(element, *len),
                Node::Tuple(nodes) => return Self::Tuple(nodes),
                Node::Map(key, value) => return Self::Map(key, value),
                scalar => return Self::Scalar(scalar),
            };
        }
    }

    /// The content of a variant.
    #[inline]
    pub fn of_variant(body: &'s Body, definitions: &'s [Definition]) -> Self {
        match body {
            Body::Unit => Self::Unit,
            Body::Newtype(node) => Self::of(node, definitions),
            Body::Tuple(nodes) => Self::Tuple(nodes),
            Body::Struct(fields) => Self::Struct(fields, None),
            Body::Enum(variants) => Self::Enum(variants),
        }
    }

    /// What errors call the type.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Unit => "unit",
            Self::Scalar(Node::Bool) => "a bool",
            Self::Scalar(Node::Char) => "a char",
            Self::Scalar(Node::String) => "a string",
            Self::Scalar(Node::Any) => "a value that describes itself",
            Self::Scalar(_) => "a number",
            Self::Bytes => "bytes",
            Self::Option(_) => "an option",
            Self::Seq(_) => "a sequence",
            Self::Array(..) => "an array",
            Self::Tuple(_) => "a tuple",
            Self::Map(..) => "a map",
            Self::Struct(..) => "a struct",
            Self::Enum(_) => "an enum",
            Self::Special(name, _) => name.trim_start_matches(crate::shape::MARKER_PREFIX),
        }
    }
}

/// Whether a newtype struct of this `name` is a [`Stored::Special`].
#[inline]
pub(super) fn is_special(name: &str) -> bool {
    Marker::from_name(name)
        .is_some_and(|marker| !matches!(marker, Marker::Set | Marker::Array | Marker::Bytes))
}

/// The kind and the fixed width of `node`, if it is a number of up to 64 bits.
#[inline]
pub(super) fn number_of(node: &Node) -> Option<(NumberKind, usize)> {
    Some(match node {
        Node::U8 => (NumberKind::U8, 1),
        Node::U16 => (NumberKind::U16, 2),
        Node::U32 => (NumberKind::U32, 4),
        Node::U64 => (NumberKind::U64, 8),
        Node::I8 => (NumberKind::I8, 1),
        Node::I16 => (NumberKind::I16, 2),
        Node::I32 => (NumberKind::I32, 4),
        Node::I64 => (NumberKind::I64, 8),
        Node::F32 => (NumberKind::F32, 4),
        Node::F64 => (NumberKind::F64, 8),
        _ => return None,
    })
}
