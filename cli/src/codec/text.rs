//! The JSON of a message's content.

use std::marker::PhantomData;

use polywire::value::Value;

use super::hazelcast::builtin;
use super::orientdb::own_json;
use super::{Codec, Content, gtid};
use crate::dialect::{Choice, Format};
use crate::failure::Result;
use crate::json::{self, tags};

/// How much of its types a value shows when no shape or schema says them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// None.
    Plain,
    /// Those that JSON lacks.
    Tagged,
    /// The widths of numbers too; for OrientDB, the JSON of a `Document`.
    Typed,
}

impl Codec<'_> {
    pub fn to_json(&self, content: Content, style: Style, is_compact: bool) -> Result<String> {
        // Schemas give the types of records, but not those of the built-in types around them.
        let has_schemas = !self.setup.schemas.is_empty() && !matches!(content, Content::Builtin(_));
        let value = match content {
            Content::Builtin(value) if style != Style::Plain && self.setup.shape.is_none() => {
                builtin::with_tags(value, style == Style::Typed)?
            }
            Content::Document(document) if style == Style::Typed => {
                return json::print(&document, is_compact);
            }
            Content::GtidSet(set) => return json::print(&set, is_compact),
            content => content.into_value(),
        };
        if self.setup.is_gtid {
            return json::print(&gtid::to_json(&value)?, is_compact);
        }
        let has_types = self.setup.shape.is_some() || has_schemas;
        if style == Style::Plain || (has_types && style == Style::Tagged) {
            return json::print(&value, is_compact);
        }
        let tagged = tags::Tagged {
            value: &value,
            shows_widths: style == Style::Typed,
        };
        json::print(&tagged, is_compact)
    }

    /// Whether `@rid` and its kin are attributes of a record. In a projection they are fields.
    pub fn takes_orientdb_json(&self) -> bool {
        self.format() == Format::Orientdb
            && self.setup.shape.is_none()
            && !self.dialect.has(Choice::Projection)
    }

    pub fn parse_json(&self, text: &str, is_typed: bool) -> Result<Content> {
        let max_nesting = self.setup.settings.max_nesting();
        Ok(Content::Value(match &self.setup.shape {
            Some(_) if self.setup.is_gtid => match json::parse_any(text, max_nesting)? {
                Value::String(set) => return Ok(Content::GtidSet(set.parse()?)),
                event => gtid::from_json(&event)?,
            },
            Some(shape) => json::parse(text, self.seed(shape), max_nesting)?,
            None if is_typed && self.format() == Format::Orientdb => {
                return json::parse(text, PhantomData, max_nesting).map(Content::Document);
            }
            None if self.takes_orientdb_json() => {
                let (json, schema) = (json::parse_any(text, max_nesting)?, &self.setup.orientdb);
                tags::resolve(own_json::with_tags(json, text, schema, max_nesting)?)?
            }
            None => tags::resolve(json::parse_any(text, max_nesting)?)?,
        }))
    }
}
