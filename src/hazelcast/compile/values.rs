//! Gives each value of a shape its kind. What Compact has no kind for is wrapped in a record.

use std::collections::HashMap;

use super::{Compiler, Source, Style, holds_only_structs};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::kind::{Dialect, FieldKind};
use crate::hazelcast::plan::{Node, Record, Type, Variant};
use crate::hazelcast::schema::{Place, Schema};
use crate::hazelcast::wrappers::{BOXED, UTF16};
use crate::name::Name;
use crate::shape::{self, Body, hint};
use crate::types::bridge::Marker;

impl<'s> Compiler<'s> {
    /// Looks through newtypes and through wrappers that only choose a style.
    pub(super) fn peel(
        &self,
        mut node: &'s shape::Node,
        mut style: Style,
    ) -> (&'s shape::Node, Style) {
        loop {
            node = self.shape.resolve(node);
            let shape::Node::Marked(name, inner) = node else {
                return (node, style);
            };
            match Marker::from_name(name) {
                Some(Marker::Set) => style.boxed = true,
                Some(Marker::Array | Marker::Bytes) => {}
                Some(_) => return (node, style),
                None => {
                    style.boxed |= *name == BOXED;
                    style.utf16 |= *name == UTF16;
                }
            }
            node = inner;
        }
    }

    /// The root of a message, or the data of a variant.
    pub(super) fn as_record(&mut self, node: &'s shape::Node, style: Style) -> Result<Node> {
        let (node, style) = self.peel(node, style);
        let is_record = match node {
            shape::Node::Unit | shape::Node::Tuple(_) => true,
            shape::Node::Named(index) => !self.is_name(*index),
            _ => false,
        };
        match is_record {
            true => self.field(node, style),
            false => Ok(self.refer(Type::Wrapped, Source::Wrapper(node, style))),
        }
    }

    fn is_name(&self, definition: usize) -> bool {
        matches!(&self.shape.definitions()[definition].body, Body::Enum(variants)
            if variants.iter().all(|variant| variant.body == Body::Unit))
    }

    /// An item of an array, which cannot be an array itself.
    fn item(&mut self, node: &'s shape::Node, style: Style) -> Result<Node> {
        use shape::Node::{Array, Bytes, Map, Option, Seq};
        // Boxing is for the items of this array, and not for those of arrays inside them.
        let (node, own) = self.peel(
            node,
            Style {
                boxed: false,
                ..style
            },
        );
        let content = match node {
            Option(inner) => self.peel(inner, style).0,
            _ => node,
        };
        match content {
            Seq(_) | Array(..) | Bytes | Map(..) if self.is_draft() => Err(Error::unsupported(
                "the draft has no arrays of arrays or maps; put the inner one in a struct",
            )),
            Seq(_) | Array(..) | Bytes | Map(..) | Option(_) => {
                Ok(self.refer(Type::Wrapped, Source::Wrapper(node, own)))
            }
            _ => {
                let boxed = style.boxed || own.boxed;
                self.field(node, Style { boxed, ..own })
            }
        }
    }

    /// A value as a field of a record, where every kind is allowed.
    pub(super) fn field(&mut self, node: &'s shape::Node, style: Style) -> Result<Node> {
        use FieldKind as Kind;
        use shape::Node as Shaped;
        if matches!(node, Shaped::Marked(hint::NOT_NULL, _)) {
            return Ok(Node::new(Type::Unknown, Kind::Compact));
        }
        let (node, style) = self.peel(node, style);
        let (ty, mut kind) = match node {
            Shaped::Bool => (Type::Bool, Kind::Boolean),
            Shaped::I8 => (Type::I8, Kind::Int8),
            Shaped::I16 => (Type::I16, Kind::Int16),
            Shaped::I32 => (Type::I32, Kind::Int32),
            Shaped::I64 => (Type::I64, Kind::Int64),
            Shaped::I128 => (Type::I128, self.big_integer()),
            Shaped::U8 => (Type::U8, Kind::Int16),
            Shaped::U16 => (Type::U16, Kind::Int32),
            Shaped::U32 => (Type::U32, Kind::Int64),
            Shaped::U64 => (Type::U64, Kind::Int64),
            Shaped::U128 => (Type::U128, self.big_integer()),
            Shaped::F32 => (Type::F32, Kind::Float32),
            Shaped::F64 => (Type::F64, Kind::Float64),
            Shaped::Char => (Type::Char, Kind::Int16),
            Shaped::String if style.utf16 && self.is_draft() => (Type::Utf16, Kind::Utf16),
            Shaped::String => (Type::Str, Kind::String),
            Shaped::Marked(name, _) => self.scalar(name)?,
            Shaped::Unit => return Ok(self.refer(Type::Unit, Source::Unit)),
            Shaped::Tuple(members) => return Ok(self.refer(Type::Tuple, Source::Tuple(members))),
            Shaped::Named(index) => return self.named(*index),
            Shaped::Option(inner) => return self.option(inner, style),
            Shaped::Bytes => return self.seq(&Shaped::U8, None, Style::default()),
            Shaped::Seq(item) => return self.seq(item, None, style),
            Shaped::Array(item, len) => return self.seq(item, Some(*len), style),
            Shaped::Map(key, value) => return self.map([key, value], style),
            Shaped::Any => return Ok(Node::any()),
        };
        if style.boxed && !self.is_draft() {
            kind = kind.nullable();
        }
        let mut node = Node::new(ty, kind);
        node.place.is_fixed = kind.fixed_size(self.encoding.dialect).is_some();
        Ok(node)
    }

    fn big_integer(&self) -> FieldKind {
        match self.encoding.dialect {
            Dialect::Shipped => FieldKind::Decimal,
            Dialect::Draft => FieldKind::BigInteger,
        }
    }

    fn scalar(&self, name: &str) -> Result<(Type, FieldKind)> {
        let unknown = || Error::unsupported(format_args!("Compact has no kind for `{name}`"));
        let marker = Marker::from_name(name).ok_or_else(unknown)?;
        let kind = match marker {
            Marker::Date => FieldKind::Date,
            Marker::Time => FieldKind::Time,
            Marker::DateTime => FieldKind::Timestamp,
            Marker::OffsetDateTime | Marker::Timestamp => FieldKind::TimestampWithTimezone,
            Marker::Decimal | Marker::Duration => FieldKind::Decimal,
            Marker::BigInt => self.big_integer(),
            Marker::F16 | Marker::Bf16 => FieldKind::Float32,
            _ => return Err(unknown()),
        };
        Ok((Type::Scalar(marker), kind))
    }

    fn option(&mut self, inner: &'s shape::Node, style: Style) -> Result<Node> {
        let (inner, style) = self.peel(inner, style);
        let mut node = match inner {
            shape::Node::Option(_) => self.refer(Type::Wrapped, Source::Wrapper(inner, style)),
            _ => self.field(inner, style)?,
        };
        if node.place.is_fixed && self.is_draft() {
            return Err(Error::unsupported(format_args!(
                "the draft has no nullable {}; drop the `Option`, or put its value in a struct",
                node.place.kind
            )));
        }
        node.place = Place::of(node.place.kind.nullable());
        node.optional = true;
        Ok(node)
    }

    fn seq(&mut self, item: &'s shape::Node, len: Option<usize>, style: Style) -> Result<Node> {
        let mut item = self.item(item, style)?;
        if item.ty == Type::U8 && item.place.is_fixed {
            item = Node::new(Type::Byte, FieldKind::Int8);
            item.place.is_fixed = true;
        }
        let node = Node::new(Type::Seq, array_of(&item));
        let items = vec![item];
        Ok(Node { len, items, ..node })
    }

    fn map(&mut self, [key, value]: [&'s shape::Node; 2], mut style: Style) -> Result<Node> {
        // A Java map holds only objects.
        style.boxed = true;
        let items = vec![self.item(key, style)?, self.item(value, style)?];
        let mut node = Node::new(Type::Map, array_of(&items[0]));
        node.second = Place::of(array_of(&items[1]));
        Ok(Node { items, ..node })
    }

    fn named(&mut self, index: usize) -> Result<Node> {
        let source = Source::Definition(index);
        let variants = match &self.shape.definitions()[index].body {
            Body::Enum(variants) => variants,
            Body::Struct(_) => return Ok(self.refer(Type::Struct, source)),
            Body::Unit => return Ok(self.refer(Type::Unit, source)),
            Body::Tuple(_) | Body::Newtype(_) => return Ok(self.refer(Type::Tuple, source)),
        };
        let mut node = match self.is_name(index) {
            true => Node::new(Type::Name, FieldKind::String),
            false if self.is_polymorphic(index) => Node::new(Type::Polymorphic, FieldKind::Compact),
            false => self.refer(Type::Enum, source),
        };
        if !self.enums.contains_key(&index) {
            let variants = variants.iter().map(|variant| self.variant(variant));
            let variants = variants.collect();
            self.enums.insert(index, variants);
        }
        node.variants = self.enums.get(&index).cloned();
        Ok(node)
    }

    /// A supplied shape has no Rust types, so there the enum's name decides.
    fn is_polymorphic(&self, definition: usize) -> bool {
        let definition = &self.shape.definitions()[definition];
        let is_named = |&(id, name): &(_, &str)| {
            definition
                .type_id
                .map_or(name == definition.name, |own| id == Some(own))
        };
        self.declared.polymorphic.iter().any(is_named) && holds_only_structs(self.shape, definition)
    }

    /// The reader tells the variants of a polymorphic enum by their type names alone.
    pub(super) fn check_polymorphic(&self, records: &[Record]) -> Result<()> {
        for (_, variants) in self
            .enums
            .iter()
            .filter(|&(&index, _)| self.is_polymorphic(index))
        {
            let mut names = HashMap::new();
            for variant in variants.iter() {
                let schema = variant
                    .content
                    .as_ref()
                    .map(|content| &records[content.record].schema);
                let type_name = schema.map_or("", Schema::type_name);
                if let Some(other) = names.insert(type_name, variant.name) {
                    let message = format!(
                        "the variants `{other}` and `{}` both hold a `{type_name}`, so they could \
                         not be told apart; give each its own class",
                        variant.name
                    );
                    return Err(Error::new(ErrorKind::InvalidConfig, message));
                }
            }
        }
        Ok(())
    }

    fn variant(&mut self, variant: &'s shape::Variant) -> Variant {
        let content = match &variant.body {
            Body::Unit | Body::Enum(_) => None,
            Body::Struct(_) => Some(self.refer(Type::Struct, Source::Variant(&variant.body))),
            Body::Tuple(_) => Some(self.refer(Type::Tuple, Source::Variant(&variant.body))),
            Body::Newtype(node) => Some(self.newtype_variant(node)),
        };
        Variant {
            name: variant.name,
            key: Name::new(variant.name),
            aliases: variant.aliases.clone(),
            content,
        }
    }

    /// A struct is its own record. All else is wrapped, other enums too, which ends any cycle.
    fn newtype_variant(&mut self, node: &'s shape::Node) -> Node {
        let (node, style) = self.peel(node, Style::default());
        match node {
            shape::Node::Named(index)
                if matches!(self.shape.definitions()[*index].body, Body::Struct(_)) =>
            {
                self.refer(Type::Struct, Source::Definition(*index))
            }
            _ => self.refer(Type::Wrapped, Source::Wrapper(node, style)),
        }
    }
}

fn array_of(item: &Node) -> FieldKind {
    (item.place.kind.array()).expect("an item that would be an array is wrapped")
}
