//! Gives the fields of an adopted class the names that Rust has for them.

use super::cursor::Entries;
use super::reader::Reader;
use crate::name::is_alike;
use crate::orientdb::layout::Version;

impl<'c> Reader<'_, 'c> {
    /// Whether the Rust field `name` stands for the field `stored` of this document.
    fn stands_for(&self, document: &Entries, name: &str, stored: &str) -> bool {
        let Ok(class) = self.class(document) else {
            return false;
        };
        match self.cursor.config.schema.class(class.as_str()) {
            Some(class) => class
                .field_for(name)
                .is_some_and(|field| field.name == stored),
            // A V1 record and a projection do not say which class their fields are from.
            None => document.class.is_none() || self.cursor.version == Version::Projection,
        }
    }

    /// The one of a struct's `fields` that stands for the field `stored`, if it is spelled otherwise.
    pub(super) fn respelled(
        &self,
        document: &Entries,
        stored: &str,
        fields: &[&'static str],
    ) -> Option<&'static str> {
        if fields.contains(&stored) {
            return None;
        }
        let mut alike = fields.iter().filter(|name| is_alike(name, stored));
        alike
            .find(|name| self.stands_for(document, name, stored))
            .copied()
    }

    /// The name that the field `stored` most likely has in a struct whose fields are not known.
    pub(super) fn snake_name(&self, document: &Entries, stored: &str) -> Option<&'c str> {
        let name = self.cursor.config.schema.snake_names.get(stored)?;
        self.stands_for(document, name, stored).then_some(name)
    }
}
