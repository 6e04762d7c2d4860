//! A type's schemas, and where each of its values goes in them.

use std::sync::Arc;

use super::kind::FieldKind;
use super::schema::{Place, Schema};
use crate::error::Error;
use crate::types::bridge::Marker;

#[derive(Debug)]
pub(super) struct Plan {
    pub root: Node,
    /// The root's record comes first.
    pub records: Box<[Record]>,
}

impl Plan {
    /// Each schema once, the root's first.
    pub fn schemas(&self) -> Vec<Schema> {
        let mut seen = std::collections::BTreeSet::new();
        let schemas = self.records.iter().map(|record| &record.schema);
        (schemas.filter(|schema| seen.insert(schema.id())).cloned()).collect()
    }
}

/// What a value is on the Rust side.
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
    Unit,
    Struct,
    Tuple,
    Seq,
    Map,
    /// A value that cannot stand here by itself, in a record of one field.
    Wrapped,
}

/// How one value is stored.
#[derive(Clone, Debug)]
pub(super) struct Node {
    pub ty: Type,
    /// `ty` for a field in the fixed area, and otherwise `Unknown`, so that one test shows both.
    pub in_place: Type,
    pub optional: bool,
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
    pub variants: Option<Arc<[Variant]>>,
}

pub(super) static UNKNOWN: Node = Node::new(Type::Unknown, FieldKind::Compact);

impl Node {
    pub const fn new(ty: Type, kind: FieldKind) -> Self {
        Self {
            ty,
            in_place: Type::Unknown,
            optional: false,
            place: Place::of(kind),
            second: Place::of(kind),
            record: usize::MAX,
            len: None,
            items: Vec::new(),
            variants: None,
        }
    }

    /// Whether the value may lie in a wrapper.
    #[inline]
    pub fn may_be_wrapped(&self) -> bool {
        matches!(self.ty, Type::Wrapped | Type::Unknown)
    }

    #[inline]
    pub fn item(&self, index: usize) -> &Node {
        self.items.get(index).unwrap_or(&UNKNOWN)
    }

    /// The variant that answers to `name`. It is usually the one at `likely`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn variant(&self, likely: usize, name: &str) -> Option<&Variant> {
        let variants = self.variants.as_deref()?;
        (variants.get(likely).filter(|variant| variant.name == name))
            .or_else(|| find_variant(variants, name))
    }
}

fn find_variant<'a>(variants: &'a [Variant], name: &str) -> Option<&'a Variant> {
    (variants.iter()).find(|variant| variant.name == name || variant.aliases.contains(&name))
}

#[derive(Debug)]
pub(super) struct Variant {
    pub name: &'static str,
    pub aliases: Vec<&'static str>,
    /// The record that holds the variant's data, unless it has none.
    pub content: Option<Node>,
}

#[derive(Debug)]
pub(super) struct Record {
    pub schema: Schema,
    /// In declaration order. A map is one field here, and two in the schema.
    pub fields: Box<[Field]>,
    /// Whether a struct's visitor is known to take its fields as a sequence.
    pub reads_in_order: bool,
}

#[derive(Debug)]
pub(super) struct Field {
    /// Empty for a member of a tuple.
    pub name: &'static str,
    pub aliases: Vec<&'static str>,
    /// The position of a member of a tuple.
    pub position: Option<usize>,
    pub node: Node,
}

impl Field {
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
