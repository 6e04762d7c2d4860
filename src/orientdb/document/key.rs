//! The keys of a document's serde form.

use std::fmt::{self, Display};

use serde::{Serialize, Serializer};

use crate::orientdb::names::{self, CLASS_FIELD};

/// Everything that a document has besides its values, as text that any format can use for a key.
#[derive(Clone, Copy)]
pub enum Key<'a> {
    Class,
    Field {
        name: &'a str,
        property: Option<u32>,
    },
}

impl<'a> Key<'a> {
    /// A field's name is always the end of `text`.
    #[inline]
    pub fn parse(text: &'a str) -> Self {
        let named = |name| Self::Field {
            name,
            property: None,
        };
        match text.strip_prefix('@') {
            None => named(text),
            Some(_) if text == CLASS_FIELD => Self::Class,
            Some(name) if name.starts_with('@') => named(name),
            Some(rest) => (rest.split_once(':'))
                .and_then(|(id, name)| {
                    Some(Self::Field {
                        name,
                        property: Some(id.parse().ok()?),
                    })
                })
                .unwrap_or(named(text)),
        }
    }

    /// The text, if it needs no formatting.
    #[inline]
    pub fn as_plain(self) -> Option<&'a str> {
        match self {
            Self::Class => Some(CLASS_FIELD),
            Self::Field { name, property } => {
                (property.is_none() && !name.starts_with('@')).then_some(name)
            }
        }
    }
}

impl Display for Key<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Class => f.write_str(CLASS_FIELD),
            Self::Field {
                name,
                property: Some(id),
            } => write!(f, "@{id}:{name}"),
            Self::Field { name, .. } if name.starts_with('@') => write!(f, "@{name}"),
            Self::Field { name, .. } => f.write_str(name),
        }
    }
}

impl Serialize for Key<'_> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.as_plain() {
            Some(text) => serializer.serialize_newtype_struct(names::KEY, text),
            None => serializer.serialize_newtype_struct(names::KEY, &format_args!("{self}")),
        }
    }
}
