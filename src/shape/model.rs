//! The parts that a [`Shape`](super::Shape) is made of.

use std::any::TypeId;

use crate::error::Error;

/// How the serde name of every wrapper type of this crate begins.
pub(crate) const MARKER_PREFIX: &str = "$polywire::";

/// The names of what [`Shape::trace_hinted`](super::Shape::trace_hinted) gives.
pub(crate) mod hint {
    /// Marks a plain `rust_decimal::Decimal`.
    pub const DECIMAL: &str = "$polywire::hint::Decimal";
    /// Marks a plain `uuid::Uuid`.
    pub const UUID: &str = "$polywire::hint::Uuid";
    /// Marks an inherited field that takes binary data only as a sequence, if at all.
    pub const NO_BYTES: &str = "$polywire::hint::NoBytes";
    /// Marks an inherited field that takes the text of a date and time only without a zone.
    pub const NO_ZONE: &str = "$polywire::hint::NoZone";
    /// An enum in an inherited field, of which only the names of the variants are known.
    pub const INHERITED_ENUM: &str = "$polywire::hint::Enum";
    /// An inherited field that refuses a null. Only `Shape::trace_open` gives this one.
    pub const NOT_NULL: &str = "$polywire::hint::NotNull";
}

/// The type of one value, in the terms of serde's data model.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Node {
    /// `()`.
    Unit,
    /// `bool`.
    Bool,
    /// `i8`.
    I8,
    /// `i16`.
    I16,
    /// `i32`.
    I32,
    /// `i64` and `isize`.
    I64,
    /// `i128`.
    I128,
    /// `u8`.
    U8,
    /// `u16`.
    U16,
    /// `u32`.
    U32,
    /// `u64` and `usize`.
    U64,
    /// `u128`.
    U128,
    /// `f32`.
    F32,
    /// `f64`.
    F64,
    /// `char`.
    Char,
    /// A string, owned or borrowed.
    String,
    /// serde's byte string. A plain `Vec<u8>` is a [`Seq`](Self::Seq) of [`U8`](Self::U8). A plain
    /// `&[u8]` is this, although it writes itself as a sequence.
    Bytes,
    /// An `Option`.
    Option(Box<Node>),
    /// A sequence. That of a `HashSet`, `BTreeSet` or `IndexSet` is [`Marked`](Self::Marked) as
    /// [`types::Set`](crate::types::Set) is.
    Seq(Box<Node>),
    /// An array of this length, which serde treats as a tuple.
    Array(Box<Node>, usize),
    /// A tuple.
    Tuple(Vec<Node>),
    /// A map: its key and its value.
    Map(Box<Node>, Box<Node>),
    /// A struct or enum, by its index in [`Shape::definitions`](super::Shape::definitions).
    Named(usize),
    /// A wrapper of this crate: its serde name, which starts with `$polywire::`, and its content.
    Marked(&'static str, Box<Node>),
    /// A type that asks the input what it holds, such as `serde_json::Value` or an untagged enum.
    Any,
}

impl Node {
    /// `Option<inner>`.
    pub fn option(inner: Node) -> Self {
        Self::Option(Box::new(inner))
    }

    /// `Vec<element>`.
    pub fn seq(element: Node) -> Self {
        Self::Seq(Box::new(element))
    }

    /// `[element; len]`.
    pub fn array(element: Node, len: usize) -> Self {
        Self::Array(Box::new(element), len)
    }

    /// A map from `key` to `value`.
    pub fn map(key: Node, value: Node) -> Self {
        Self::Map(Box::new(key), Box::new(value))
    }

    /// The wrapper whose serde name is `marker`, around `inner`.
    pub fn marked(marker: &'static str, inner: Node) -> Self {
        Self::Marked(marker, Box::new(inner))
    }
}

/// The error of a format that meets [`Node::Any`] and cannot serve it. The caller adds the path.
#[cold]
pub(crate) fn refuse_any() -> Error {
    super::untraceable(
        "the type asks the input what it holds (`deserialize_any`), as untagged, internally \
         tagged and adjacently tagged enums and `serde_json::Value` do",
    )
}

/// A struct or an enum.
#[derive(Clone, Debug)]
pub struct Definition {
    /// serde's name for the type. It has no module path or generic arguments, so it may repeat.
    pub name: &'static str,
    /// What the type holds.
    pub body: Body,
    /// The Rust type, if the definition was traced. Lifetimes are erased, as by `typeid::of`.
    pub(crate) type_id: Option<TypeId>,
    pub(crate) keys: Keys,
}

/// How the visitor of a struct with named fields can be told which field comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keys {
    /// `visit_map` takes names, and positions through `visit_u64`, as derived visitors do.
    NameOrIndex,
    /// `visit_map` takes names. This is assumed of a definition that was not traced.
    Name,
    /// There is only `visit_seq`.
    None,
    /// The struct has a `flatten` field. It comes and goes as a map, and it may have more fields
    /// than are listed. Only [`Shape::trace_open`](super::Shape::trace_open) gives this.
    Flattened,
}

impl Keys {
    /// Whether the visitor is known to take the fields as a sequence, in declaration order.
    pub fn takes_sequence(self) -> bool {
        matches!(self, Self::NameOrIndex | Self::None)
    }
}

impl Definition {
    /// A definition of no particular Rust type.
    pub fn new(name: &'static str, body: Body) -> Self {
        Self {
            name,
            body,
            type_id: None,
            keys: Keys::Name,
        }
    }
}

/// Compares structure only, so a traced definition equals the same one written out.
impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.body == other.body
    }
}

impl Eq for Definition {}

/// What a struct, an enum or one variant holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Body {
    /// Nothing.
    Unit,
    /// One unnamed value.
    Newtype(Node),
    /// Unnamed values.
    Tuple(Vec<Node>),
    /// Named fields, in declaration order.
    Struct(Vec<Field>),
    /// Variants, in declaration order. A variant's own body is never this.
    Enum(Vec<Variant>),
}

impl Body {
    /// The types of the members, in order. An enum has none of its own.
    pub(crate) fn members(&self) -> impl Iterator<Item = &Node> {
        let (nodes, fields): (&[Node], &[Field]) = match self {
            Self::Unit | Self::Enum(_) => (&[], &[]),
            Self::Newtype(node) => (std::slice::from_ref(node), &[]),
            Self::Tuple(nodes) => (nodes, &[]),
            Self::Struct(fields) => (&[], fields),
        };
        nodes.iter().chain(fields.iter().map(|field| &field.node))
    }
}

/// A named field.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Field {
    /// The name, after `rename` and `rename_all`.
    pub name: &'static str,
    /// The other names that the field is read by.
    pub aliases: Vec<&'static str>,
    /// The field's type.
    pub node: Node,
}

impl Field {
    /// A field with no aliases.
    pub fn new(name: &'static str, node: Node) -> Self {
        let aliases = Vec::new();
        Self {
            name,
            aliases,
            node,
        }
    }

    /// Whether `name` is the field's name or one of its aliases.
    pub fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.aliases.contains(&name)
    }
}

/// One variant of an enum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Variant {
    /// The name, after `rename` and `rename_all`. `Deserialize` does not tell a variant's name
    /// from its aliases, so in a traced variant that has aliases this may be any of them.
    pub name: &'static str,
    /// The other names that the variant is read by.
    pub aliases: Vec<&'static str>,
    /// What the variant holds.
    pub body: Body,
}

impl Variant {
    /// A variant with no aliases.
    pub fn new(name: &'static str, body: Body) -> Self {
        let aliases = Vec::new();
        Self {
            name,
            aliases,
            body,
        }
    }

    /// Whether `name` is the variant's name or one of its aliases.
    pub fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.aliases.contains(&name)
    }
}
