//! OrientDB's types, and the properties that a schema declares.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::types::exact::Zone;

macro_rules! types {
    ($($type:ident $name:literal,)*) => {
        /// One of OrientDB's types. It prints, and serializes, as the name that OrientDB gives it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[serde(rename_all = "UPPERCASE")]
        #[non_exhaustive]
        #[repr(u8)]
        pub enum Type {
            $(#[doc = concat!("`", $name, "`.")] $type,)*
        }

        impl Type {
            const BY_ID: [Self; 24] = [$(Self::$type),*];
            pub(super) const NAMES: [&'static str; 24] = [$($name),*];
        }
    };
}

// In the order of their ids.
types! {
    Boolean "BOOLEAN",
    Integer "INTEGER",
    Short "SHORT",
    Long "LONG",
    Float "FLOAT",
    Double "DOUBLE",
    DateTime "DATETIME",
    String "STRING",
    Binary "BINARY",
    Embedded "EMBEDDED",
    EmbeddedList "EMBEDDEDLIST",
    EmbeddedSet "EMBEDDEDSET",
    EmbeddedMap "EMBEDDEDMAP",
    Link "LINK",
    LinkList "LINKLIST",
    LinkSet "LINKSET",
    LinkMap "LINKMAP",
    Byte "BYTE",
    Transient "TRANSIENT",
    Date "DATE",
    Custom "CUSTOM",
    Decimal "DECIMAL",
    LinkBag "LINKBAG",
    Any "ANY",
}

impl Type {
    /// What a null has for a type. Lists mark one this way too.
    pub(super) const NULL: Self = Self::Any;

    #[inline]
    pub(super) fn from_id(id: u8) -> Option<Self> {
        Self::BY_ID.get(usize::from(id)).copied()
    }

    /// A DATETIME is an instant, whose local time is taken in UTC. A DATE is a day in the
    /// database's own zone, and so stands for no instant.
    #[inline]
    pub(super) fn zone(self) -> Zone {
        match self {
            Self::DateTime => Zone::Utc,
            _ => Zone::Unknown,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize])
    }
}

/// An entry of a database's global properties table.
///
/// It deserializes from the items of the schema record's `globalProperties` field.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Property {
    /// The number that records store in place of the name.
    pub id: u32,
    /// The field's name.
    pub name: String,
    /// The declared type. Records store a value's own type only if this is [`Type::Any`].
    #[serde(rename = "type")]
    pub declared: Type,
}

impl Property {
    /// The property with this id, name and declared type.
    pub fn new(id: u32, name: impl Into<String>, declared: Type) -> Self {
        Self {
            id,
            name: name.into(),
            declared,
        }
    }
}
