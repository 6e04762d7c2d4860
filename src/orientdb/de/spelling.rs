//! Gives the fields of an adopted class the names that Rust has for them.

use std::cell::OnceCell;

use super::cursor::Entries;
use super::reader::Reader;
use crate::name::is_alike;
use crate::orientdb::class::Class;
use crate::orientdb::layout::Version;

/// Finds the names for the fields of one document.
#[derive(Default)]
pub(super) struct Spelling<'c> {
    /// The class is looked up once, since its name may be as long as the record.
    class: OnceCell<Option<&'c Class>>,
}

impl<'c> Spelling<'c> {
    /// Whether the Rust field `name` stands for the field `stored` of this document.
    fn stands_for(
        &self,
        reader: &Reader<'_, 'c>,
        document: &Entries,
        name: &str,
        stored: &str,
    ) -> bool {
        let schema = &reader.cursor.config.schema;
        let look_up = || schema.class(reader.class(document).ok()?.as_str());
        match self.class.get_or_init(look_up) {
            Some(class) => class
                .field_for(name)
                .is_some_and(|field| field.name == stored),
            // A V1 record and a projection do not say which class their fields are from.
            None => document.class.is_none() || reader.cursor.version == Version::Projection,
        }
    }

    /// The one of a struct's `fields` that stands for the field `stored`, if it is spelled otherwise.
    pub fn respelled(
        &self,
        reader: &Reader<'_, 'c>,
        document: &Entries,
        stored: &str,
        fields: &[&'static str],
    ) -> Option<&'static str> {
        if fields.contains(&stored) {
            return None;
        }
        let mut alike = fields.iter().filter(|name| is_alike(name, stored));
        alike
            .find(|name| self.stands_for(reader, document, name, stored))
            .copied()
    }

    /// The name that the field `stored` most likely has in a struct whose fields are not known.
    pub fn snake_name(
        &self,
        reader: &Reader<'_, 'c>,
        document: &Entries,
        stored: &str,
    ) -> Option<&'c str> {
        let name = reader.cursor.config.schema.snake_names.get(stored)?;
        (self.stands_for(reader, document, name, stored)).then_some(name)
    }
}
