//! A type's schemas, and where each of its values goes in them.

use std::sync::Arc;

use super::encoding::{Encoding, KEYS, VALUES, member_name};
use super::kind::{Dialect, FieldKind};
use super::schema::{Place, Schema};
use crate::error::{Error, Result};
use crate::name::Name;
use crate::types::bridge::Marker;
use crate::wire::number::NumberKind;

/// The records of one type. A plan holds for one dialect and one byte order.
#[derive(Debug)]
pub(super) struct Plan {
    pub root: Node,
    /// The root's record comes first.
    pub records: Box<[Record]>,
    /// It is false if some value has no kind, which only the writer needs.
    pub is_writable: bool,
}

impl Plan {
    /// Each schema once, the root's first.
    pub fn schemas(&self) -> Vec<Schema> {
        let mut seen = std::collections::BTreeSet::new();
        let schemas = self.records.iter().map(|record| &record.schema);
        (schemas.filter(|schema| seen.insert(schema.id())).cloned()).collect()
    }
}

/// What a value is on the Rust side, or what it is [converted](Node::converts) to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)] // A plain tag, where a niche would have to be decoded for each test.
pub(super) enum Type {
    /// There is no plan for the value, so only the message and the visitor say what it is.
    Unknown,
    Bool,
    I8,
    I16,
    I32,
    I64,
    I128,
    /// A `u8` in a byte array, whose bits are kept. Any other `u8` is widened.
    Byte,
    U8,
    U16,
    U32,
    U64,
    U128,
    F32,
    F64,
    Char,
    Str,
    Utf16,
    Scalar(Marker),
    /// An enum with no data, stored as the name of the variant.
    Name,
    Enum,
    /// An enum that is stored as the bare struct in its variant.
    Polymorphic,
    /// Sixteen bytes in a record of two numbers.
    Uuid,
    Unit,
    Struct,
    Tuple,
    Seq,
    Map,
    /// A value that cannot stand here by itself, in a record of one field.
    Wrapped,
}

impl Type {
    /// What serde calls it, if it is a number of up to 64 bits.
    #[inline]
    pub const fn number(self) -> Option<NumberKind> {
        Some(match self {
            Self::Byte | Self::U8 => NumberKind::U8,
            Self::U16 => NumberKind::U16,
            Self::U32 => NumberKind::U32,
            Self::U64 => NumberKind::U64,
            Self::I8 => NumberKind::I8,
            Self::I16 => NumberKind::I16,
            Self::I32 => NumberKind::I32,
            Self::I64 => NumberKind::I64,
            Self::F32 => NumberKind::F32,
            Self::F64 => NumberKind::F64,
            _ => return None,
        })
    }
}

/// How one value is stored.
#[derive(Clone, Debug)]
pub(super) struct Node {
    pub ty: Type,
    pub optional: bool,
    /// Whether an adopted schema chose `ty`, so that the Rust value may have another type.
    pub converts: bool,
    /// Whether the value is read through the buffer that serde keeps for a `flatten` field.
    pub is_inherited: bool,
    /// Shortcut: `ty` for a field in the fixed area, and otherwise `Unknown`. One test shows both.
    pub in_place: Type,
    /// Shortcut: the index of a field's only entry in its record's table, or else past any table.
    pub entry: usize,
    /// For an item, `is_fixed` says that its array has no offsets.
    pub place: Place,
    /// The place of a map's values, and for anything else `place` again.
    pub second: Place,
    /// An index into [`Plan::records`], past their end if the value is no record.
    pub record: usize,
    /// The length of a Rust array.
    pub len: Option<usize>,
    /// The item of a sequence, or the key and the value of a map.
    pub items: Vec<Node>,
    /// The variants of an enum, or the structs that a value of unknown type may be.
    pub variants: Option<Arc<[Variant]>>,
}

pub(super) static UNKNOWN: Node = Node::new(Type::Unknown, FieldKind::Compact);

/// A part of an inherited field.
static INHERITED: Node = {
    let mut node = Node::new(Type::Unknown, FieldKind::Compact);
    node.is_inherited = true;
    node
};

/// A class's name without its package and the classes around it.
pub(super) fn simple_name(type_name: &str) -> &str {
    type_name.rsplit(['.', '$']).next().unwrap_or(type_name)
}

impl Node {
    pub const fn new(ty: Type, kind: FieldKind) -> Self {
        Self {
            ty,
            in_place: Type::Unknown,
            optional: false,
            converts: false,
            is_inherited: false,
            entry: usize::MAX,
            place: Place::of(kind),
            second: Place::of(kind),
            record: usize::MAX,
            len: None,
            items: Vec::new(),
            variants: None,
        }
    }

    /// A value whose type asks the input what it holds, and so may take a null.
    pub fn any() -> Self {
        let node = Self::new(Type::Unknown, FieldKind::Compact);
        Self {
            optional: true,
            ..node
        }
    }

    /// Makes the value a field at `place`, or a map at both places.
    pub fn set_places(&mut self, place: Place, values: Option<Place>) {
        (self.place, self.second) = (place, values.unwrap_or(place));
        if place.is_fixed {
            self.in_place = self.ty;
        } else if values.is_none() {
            self.entry = place.at as usize;
        }
    }

    /// Whether some part of the value has no kind.
    pub fn is_open(&self) -> bool {
        self.ty == Type::Unknown || self.items.iter().any(Self::is_open)
    }

    /// Whether the value is a field with a place in its record's fixed area.
    #[inline]
    pub fn is_in_fixed_area(&self) -> bool {
        self.in_place != Type::Unknown
    }

    /// Whether the value may lie in a wrapper.
    #[inline]
    pub fn may_be_wrapped(&self) -> bool {
        matches!(self.ty, Type::Wrapped | Type::Unknown)
    }

    #[inline]
    pub fn item(&self, index: usize) -> &Node {
        self.items.get(index).unwrap_or_else(|| self.unknown_part())
    }

    /// The node for a part of the value that the plan does not know.
    #[inline]
    pub fn unknown_part(&self) -> &'static Node {
        if self.is_inherited {
            &INHERITED
        } else {
            &UNKNOWN
        }
    }

    #[inline]
    pub fn variants(&self) -> &[Variant] {
        self.variants.as_deref().unwrap_or_default()
    }

    /// The variant that answers to `name`.
    pub fn variant(&self, name: &str) -> Option<&Variant> {
        let mut variants = self.variants().iter();
        variants.find(|variant| variant.name == name || variant.aliases.contains(&name))
    }
}

#[derive(Debug)]
pub(super) struct Variant {
    pub name: &'static str,
    /// Shortcut: the name in a form that is quick to compare.
    pub key: Name,
    pub aliases: Vec<&'static str>,
    /// The record that holds the variant's data, unless it has none.
    pub content: Option<Node>,
}

#[derive(Debug)]
pub(super) struct Record {
    pub schema: Schema,
    /// In declaration order. A map is one field here, and two in the schema.
    pub fields: Box<[Field]>,
    /// The struct's fields that an adopted schema lacks, which another version of it may have.
    pub unpaired: Box<[Field]>,
    /// Whether a struct's visitor is known to take its fields as a sequence.
    pub reads_in_order: bool,
    /// Whether the schema is the cluster's, and not the one that the Rust type would have.
    pub is_adopted: bool,
    /// Shortcut: with less data than this, the offset table is one word of 1-byte entries at most.
    pub short: usize,
    /// Shortcut: the schema id as a record begins with it.
    pub stored_id: [u8; 8],
}

impl Record {
    /// The record of `schema`, in which `fields` have their places already.
    pub fn new(
        encoding: Encoding,
        schema: Schema,
        mut fields: Vec<Field>,
        reads_in_order: bool,
    ) -> Self {
        for field in &mut fields {
            let number = field.node.in_place.number();
            let tag = match number {
                Some(kind) => number_tag(kind, encoding.little_endian),
                None if field.node.ty == Type::Str => TEXT_TAG,
                None => 0,
            };
            field.key = Name::with_tag(field.name, tag);
        }
        let can_be_short = schema.layout.variable <= size_of::<u64>() && !encoding.is_draft();
        Self {
            is_adopted: false,
            unpaired: Box::default(),
            short: if can_be_short { 0xff } else { 0 },
            stored_id: encoding.reorder(schema.id()).to_ne_bytes(),
            schema,
            fields: fields.into(),
            reads_in_order,
        }
    }
}

/// The tag in the [`Field::key`] of a string.
pub(super) const TEXT_TAG: u32 = 1;

/// The tag in the [`Field::key`] of a number in the fixed area.
#[inline]
pub(super) const fn number_tag(kind: NumberKind, little_endian: bool) -> u32 {
    2 * (kind as u32 + 1) + little_endian as u32
}

/// Makes the schema, and gives each field its place in it.
pub(super) fn lay_out(dialect: Dialect, type_name: &str, fields: &mut [Field]) -> Result<Schema> {
    let stored_as = |field: &Field| {
        let name = (field.position).map_or_else(|| field.name.to_owned(), member_name);
        match field.node.ty {
            Type::Map => (name.clone() + KEYS, Some(name + VALUES)),
            _ => (name, None),
        }
    };
    let kinds = fields.iter().flat_map(|field| {
        let (first, second) = stored_as(field);
        let second = second.map(|name| (name, field.node.second.kind));
        [(first, field.node.place.kind)].into_iter().chain(second)
    });
    let schema = Schema::in_dialect(dialect, type_name, kinds)?;
    for field in fields {
        let (first, second) = stored_as(field);
        let place = |name: &str| {
            schema
                .place_of(name, "")
                .expect("the schema has each field")
        };
        (field.node).set_places(place(&first), second.as_deref().map(place));
    }
    Ok(schema)
}

#[derive(Debug)]
pub(super) struct Field {
    /// Empty for a member of a tuple.
    pub name: &'static str,
    /// Shortcut: the name in a form that is quick to compare, with a tag for its type.
    pub key: Name,
    pub aliases: Vec<&'static str>,
    /// The position of a member of a tuple.
    pub position: Option<usize>,
    pub node: Node,
}

impl Field {
    pub fn new(name: &'static str, node: Node) -> Self {
        Self {
            name,
            key: Name::NONE,
            aliases: Vec::new(),
            position: None,
            node,
        }
    }

    pub fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.aliases.contains(&name)
    }

    /// Adds this field to the path of `error`.
    #[cold]
    pub fn blame(&self, error: Error) -> Error {
        match self.position {
            Some(position) => error.in_element(position),
            None => error.in_field(self.name),
        }
    }
}
