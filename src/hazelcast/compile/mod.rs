//! Turns a shape into a plan. Every convention for what Compact lacks is decided here.

mod adopt;

use std::any::TypeId;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::encoding::{CONTENT, Encoding, TAG, WRAPPER};
use super::kind::{Dialect, FieldKind};
use super::plan::{Field, Node, Plan, Record, Type, Variant, lay_out};
use super::schema::{Place, Schema};
use super::wrappers::{BOXED, UTF16};
use crate::error::{Error, ErrorKind, Result};
use crate::name::Name;
use crate::shape::{self, Body, Definition, Keys, Shape, hint};
use crate::types::bridge::Marker;

const UNIT: &str = "polywire.Unit";
const TUPLE: &str = "polywire.Tuple";
const VARIANT: &str = "polywire.Variant";

/// What a config says about types, beyond their shapes.
#[derive(Clone, Debug)]
pub(super) struct Declarations {
    /// Each pair is serde's name for a type, and its type name.
    pub renames: Vec<(String, String)>,
    /// The schemas that structs are written by, under their type names.
    pub adopted: BTreeMap<String, Schema>,
    /// The enums that are stored as the structs in their variants.
    pub polymorphic: Vec<(Option<TypeId>, &'static str)>,
}

impl Declarations {
    pub const NONE: Self = Self {
        renames: Vec::new(),
        adopted: BTreeMap::new(),
        polymorphic: Vec::new(),
    };

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.renames.is_empty() && self.adopted.is_empty() && self.polymorphic.is_empty()
    }
}

/// What a plan has to serve for. Reading needs no kinds, since the message has them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Writing,
    Reading,
}

pub(super) fn compile(
    shape: &Shape,
    encoding: Encoding,
    declared: &Declarations,
    purpose: Purpose,
) -> Result<Plan> {
    let mut compiler = Compiler {
        shape,
        encoding,
        declared,
        purpose,
        is_writable: true,
        unseen: None,
        queue: Vec::new(),
        indexes: HashMap::new(),
        enums: HashMap::new(),
        here: None,
    };
    let root = compiler.as_record(shape.root(), Style::default())?;
    // A queue and not recursion, because types may refer to each other at any length.
    let mut records = Vec::new();
    while let Some(&(source, _)) = compiler.queue.get(records.len()) {
        let record = compiler.record(records.len(), source);
        records.push(record.map_err(|error| compiler.with_path(error))?);
    }
    compiler.check_polymorphic(&records)?;
    Ok(Plan {
        root,
        records: records.into(),
        is_writable: compiler.is_writable,
    })
}

/// What the wrappers around a value ask for.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Style {
    boxed: bool,
    utf16: bool,
}

/// What a record stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source<'s> {
    Unit,
    Definition(usize),
    Tuple(&'s [shape::Node]),
    Variant(&'s Body),
    Wrapper(&'s shape::Node, Style),
    /// A struct inside a value of unknown type, by the type name of its adopted schema.
    Unseen(&'s str),
}

/// The index of a record, and the field of it, if that is a step of an error's path.
type Origin = Option<(usize, Option<&'static str>)>;

struct Compiler<'s> {
    shape: &'s Shape,
    encoding: Encoding,
    declared: &'s Declarations,
    purpose: Purpose,
    is_writable: bool,
    /// Each record, and where it was first met.
    queue: Vec<(Source<'s>, Origin)>,
    indexes: HashMap<Source<'s>, usize>,
    enums: HashMap<usize, Arc<[Variant]>>,
    /// The structs that a value of unknown type may be, once there is such a value.
    unseen: Option<Arc<[Variant]>>,
    here: Origin,
}

impl<'s> Compiler<'s> {
    fn with_path(&self, mut error: Error) -> Error {
        let mut origin = self.here;
        while let Some((record, field)) = origin {
            if let Some(name) = field {
                error = error.in_field(name);
            }
            origin = self.queue[record].1;
        }
        error
    }

    /// Notes that the type cannot be written, because no kind is known for `what`.
    fn refuse(&mut self, what: &str) -> Result<()> {
        self.is_writable = false;
        let message = format!(
            "cannot trace the shape: {what}; or supply a `Shape` to `serialize_with_shape` and \
             `deserialize_with_shape`"
        );
        match self.purpose {
            Purpose::Writing => Err(Error::new(ErrorKind::Untraceable, message)),
            Purpose::Reading => Ok(()),
        }
    }

    fn is_draft(&self) -> bool {
        self.encoding.is_draft()
    }

    /// A value that is the record for `source`.
    fn refer(&mut self, ty: Type, source: Source<'s>) -> Node {
        let record = *self.indexes.entry(source).or_insert_with(|| {
            self.queue.push((source, self.here));
            self.queue.len() - 1
        });
        let node = Node::new(ty, FieldKind::Compact);
        Node { record, ..node }
    }

    /// Looks through newtypes and through wrappers that only choose a style.
    fn peel(&self, mut node: &'s shape::Node, mut style: Style) -> (&'s shape::Node, Style) {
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
    fn as_record(&mut self, node: &'s shape::Node, style: Style) -> Result<Node> {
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
    fn field(&mut self, node: &'s shape::Node, style: Style) -> Result<Node> {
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
    fn check_polymorphic(&self, records: &[Record]) -> Result<()> {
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

    fn record(&mut self, index: usize, source: Source<'s>) -> Result<Record> {
        self.here = Some((index, None));
        let (type_name, fields) = match source {
            Source::Unit => (UNIT, Vec::new()),
            Source::Tuple(members) => (TUPLE, self.members(members)?),
            Source::Variant(body) => (VARIANT, self.body(index, body)?),
            Source::Wrapper(node, style) => {
                (WRAPPER, vec![Field::new(CONTENT, self.field(node, style)?)])
            }
            Source::Definition(definition) => {
                return self.defined_record(index, &self.shape.definitions()[definition]);
            }
            Source::Unseen(name) => return Ok(self.unseen_record(&self.declared.adopted[name])),
        };
        self.own_record(index, type_name, fields, true)
    }

    fn type_name(&self, definition: &Definition) -> &'s str {
        let renamed = (self.declared.renames.iter()).rfind(|(name, _)| name == definition.name);
        renamed.map_or(definition.name, |(_, type_name)| type_name)
    }

    fn defined_record(&mut self, index: usize, definition: &'s Definition) -> Result<Record> {
        let type_name = self.type_name(definition);
        if type_name == WRAPPER {
            let message = format!("the type name `{WRAPPER}` is taken; rename it");
            return Err(Error::unsupported(message));
        }
        let (mut fields, keys) = (self.body(index, &definition.body)?, definition.keys);
        self.here = Some((index, None));
        let is_struct = matches!(definition.body, Body::Struct(_) | Body::Unit);
        if let Some(schema) = self
            .adopted(type_name, definition, &fields)
            .filter(|_| is_struct)
        {
            for field in fields.iter_mut().filter(|_| keys == Keys::Flattened) {
                field.node.is_inherited = field.node.ty == Type::Unknown;
            }
            return Ok(self.adopted_record(schema, fields, keys));
        }
        if keys == Keys::Flattened {
            self.refuse(&format!(
                "a struct with a `flatten` field does not list its fields; `adopt` the schema of \
                 its class, and name the class with `Config::rename(\"{}\", …)` if it is not found",
                definition.name
            ))?;
        }
        self.own_record(index, type_name, fields, keys.takes_sequence())
    }

    /// The record with the schema that the Rust type gives by itself.
    fn own_record(
        &mut self,
        index: usize,
        type_name: &str,
        mut fields: Vec<Field>,
        reads_in_order: bool,
    ) -> Result<Record> {
        for field in fields.iter().filter(|field| field.node.is_open()) {
            let is_step = type_name != WRAPPER && field.position.is_none();
            self.here = Some((index, is_step.then_some(field.name)));
            let refusal = self.refuse(
                "the type asks the input what it holds (`deserialize_any`), as rust_decimal's \
                 `Decimal`, untagged or tagged enums and `serde_json::Value` do; `adopt` the schema \
                 of the class, or give a decimal `#[serde(with = \"polywire::types::rust_decimal\")]`",
            );
            refusal.map_err(|error| field.position.into_iter().fold(error, Error::in_element))?;
        }
        self.here = Some((index, None));
        let schema = lay_out(self.encoding.dialect, type_name, &mut fields)?;
        Ok(Record::new(self.encoding, schema, fields, reads_in_order))
    }

    fn body(&mut self, record: usize, body: &'s Body) -> Result<Vec<Field>> {
        match body {
            Body::Unit => Ok(Vec::new()),
            Body::Newtype(node) => self.members(std::slice::from_ref(node)),
            Body::Tuple(members) => self.members(members),
            Body::Enum(_) => Ok(vec![
                Field::new(TAG, Node::new(Type::Str, FieldKind::String)),
                Field::new(CONTENT, Node::new(Type::Struct, FieldKind::Compact)),
            ]),
            Body::Struct(fields) => (fields.iter())
                .map(|field| {
                    self.here = Some((record, Some(field.name)));
                    let node = self.field(&field.node, Style::default())?;
                    Ok(Field {
                        aliases: field.aliases.clone(),
                        ..Field::new(field.name, node)
                    })
                })
                .collect(),
        }
    }

    fn members(&mut self, members: &'s [shape::Node]) -> Result<Vec<Field>> {
        let member = |(position, member)| {
            let node = self.field(member, Style::default());
            Ok(Field {
                position: Some(position),
                ..Field::new("", node.map_err(|error| error.in_element(position))?)
            })
        };
        members.iter().enumerate().map(member).collect()
    }
}

/// Whether `definition` is an enum whose variants each wrap one struct.
pub(super) fn holds_only_structs(shape: &Shape, definition: &Definition) -> bool {
    let is_struct = |node| {
        matches!(shape.resolve(node), shape::Node::Named(index)
            if matches!(shape.definitions()[*index].body, Body::Struct(_)))
    };
    matches!(&definition.body, Body::Enum(variants) if !variants.is_empty()
        && variants.iter().all(|variant| matches!(&variant.body, Body::Newtype(node) if is_struct(node))))
}

fn array_of(item: &Node) -> FieldKind {
    (item.place.kind.array()).expect("an item that would be an array is wrapped")
}
