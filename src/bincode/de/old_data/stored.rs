//! What the shape of old data says about the bytes of one value.

use std::sync::atomic::{AtomicUsize, Ordering};

use serde::Deserialize;

use crate::bincode::de::access::Names;
use crate::shape::{Body, Definition, Field, Node, PlanCache, Shape, Variant};
use crate::types::bridge::Marker;
use crate::wire::number::NumberKind;

/// A shape, prepared for reading.
pub(super) struct OldShape {
    /// The shape's own, in which a variant with several members holds one struct of them instead.
    definitions: Vec<Definition>,
    /// For each definition, the address of the latest list of today's field names that was found
    /// equal to its own. Such lists are constants, so the names are compared only once.
    equal_names: Box<[AtomicUsize]>,
}

impl OldShape {
    pub fn new(shape: &Shape) -> Self {
        let (mut definitions, mut contents) = (shape.definitions().to_vec(), Vec::new());
        for definition in &mut definitions {
            let Body::Enum(variants) = &mut definition.body else {
                continue;
            };
            for variant in variants {
                if let Body::Tuple(_) | Body::Struct(_) = variant.body {
                    let node = Node::Named(shape.definitions().len() + contents.len());
                    let members = std::mem::replace(&mut variant.body, Body::Newtype(node));
                    contents.push(Definition::new(variant.name, members));
                }
            }
        }
        definitions.append(&mut contents);
        Self {
            equal_names: definitions.iter().map(|_| AtomicUsize::new(0)).collect(),
            definitions,
        }
    }

    /// Whether the `old` fields of a `definition` have `today`'s names, in the same order.
    #[inline]
    pub fn has_same_names(&self, definition: usize, old: &[Field], today: Names) -> bool {
        #[cold]
        fn compare(known: &AtomicUsize, old: &[Field], today: Names) -> bool {
            let is_equal = old.iter().map(|field| &field.name).eq(today);
            if is_equal {
                known.store(today.as_ptr().addr(), Ordering::Relaxed);
            }
            is_equal
        }

        let known = &self.equal_names[definition];
        old.len() == today.len()
            && (known.load(Ordering::Relaxed) == today.as_ptr().addr()
                || compare(known, old, today))
    }

    /// Whether a plain read of today's `T` takes the `stored` type as a read by names would.
    #[inline]
    pub fn is_unchanged<'de, T: Deserialize<'de>>(&self, stored: &Node) -> bool {
        /// A type that nests deeper may be recursive, and counts as changed.
        const LEVELS: u8 = 16;
        static TODAY: PlanCache<(&Node, OldShape)> = PlanCache::new();

        match TODAY.of_type::<T>(|shape| Ok((shape.root(), Self::new(shape)))) {
            Ok(Some((root, today))) => self.is_same(stored, today, root, LEVELS),
            _ => false,
        }
    }

    /// Whether our `old` type has the bytes and the names of `today`'s `new` one.
    fn is_same(&self, old: &Node, today: &Self, new: &Node, levels: u8) -> bool {
        fn pairwise<T>(old: &[T], new: &[T], same: impl Fn(&T, &T) -> bool) -> bool {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| same(old, new))
        }

        let same = |old: &Node, new: &Node| levels > 0 && self.is_same(old, today, new, levels - 1);
        let same_variant = |old: &Variant, new: &Variant| match (&old.body, &new.body) {
            _ if old.name != new.name => false,
            (Body::Unit, Body::Unit) => true,
            (Body::Newtype(old), Body::Newtype(new)) => same(old, new),
            _ => false,
        };
        match (Stored::of(old, self), Stored::of(new, today)) {
            (Stored::Unit, Stored::Unit) => true,
            (Stored::Scalar(old), Stored::Scalar(new)) => old == new,
            (Stored::Option(old), Stored::Option(new)) => same(old, new),
            (Stored::Array(old, was), Stored::Array(new, is)) => was == is && same(old, new),
            (Stored::Special(was, old), Stored::Special(is, new)) => was == is && same(old, new),
            (Stored::Tuple(old), Stored::Tuple(new)) => pairwise(old, new, same),
            (Stored::Struct(old, _), Stored::Struct(new, _)) => pairwise(old, new, |old, new| {
                old.name == new.name && same(&old.node, &new.node)
            }),
            // A last variant with no data may be `#[serde(other)]`, which would take a false index.
            (Stored::Enum(old), Stored::Enum(new)) => {
                new.last()
                    .is_none_or(|last| !matches!(last.body, Body::Unit))
                    && pairwise(old, new, same_variant)
            }
            _ => false,
        }
    }
}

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
    /// The fields, and the index of their definition.
    Struct(&'s [Field], usize),
    Enum(&'s [Variant]),
    /// A date, decimal or the like, whose content means nothing as another type.
    Special(&'static str, &'s Node),
}

impl<'s> Stored<'s> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of(mut node: &'s Node, shape: &'s OldShape) -> Self {
        loop {
            node = match node {
                Node::Named(index) => match &shape.definitions[*index].body {
                    Body::Newtype(inner) => inner,
                    Body::Struct(fields) => return Self::Struct(fields, *index),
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
