//! Writes structs and maps.

use std::ops::Range;

use serde::ser::{self, Serialize};

use super::container::{Container, Name, repeated};
use super::declared::Origin;
use super::key::KeyWriter;
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::orientdb::document::Key;
use crate::orientdb::names::{CLASS_FIELD, METADATA_FIELD};
use crate::orientdb::property::Type;

/// What a map's key turned out to be.
enum Pending {
    Class,
    Metadata,
    /// The name is in the writer's text buffer.
    Field(Range<usize>, Origin),
}

/// An open document or map, as serde's struct or map.
pub struct Entries<'w, 'a> {
    pub(super) writer: &'w mut Writer<'a>,
    container: Container<'a>,
    key: Option<Pending>,
}

impl<'w, 'a> Entries<'w, 'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(writer: &'w mut Writer<'a>, own: Type, took_level: bool) -> Self {
        let container = Container::new(writer, own, took_level);
        Self {
            writer,
            container,
            key: None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(&mut self) -> Result<()> {
        if self.key.is_some() {
            return Err(out_of_turn());
        }
        if let Some(class) = self.container.class {
            self.writer.check_intact()?;
            self.container.add_mandatory_fields(self.writer, class)?;
        }
        self.container.close(self.writer)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        // Shortcut: a name that is a constant is written by a few stores.
        if crate::SHORTCUTS && self.container.takes_constant(name) {
            let start = self.container.begin_constant(self.writer, name);
            self.writer.value(value)?;
            self.container.end_constant(self.writer, name, start);
            return Ok(());
        }
        self.any_field(name, value)
    }

    #[inline(never)]
    fn any_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        match name {
            CLASS_FIELD if self.container.may_have_class => {
                self.container.set_class(self.writer, value)
            }
            METADATA_FIELD if self.container.is_projection() => {
                self.metadata(&|writer| writer.value(value))
            }
            _ => self.entry(Name::Given(name), Origin::Rust, value),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn entry<T: Serialize + ?Sized>(
        &mut self,
        name: Name<'a>,
        origin: Origin,
        value: &T,
    ) -> Result<()> {
        if self.container.may_be_declared() {
            let entry = self.container.begin_declared(self.writer, name, origin)?;
            self.writer.value(value)?;
            return self.container.end_declared(self.writer, &entry);
        }
        let entry = self.container.begin(self.writer, name);
        self.writer.value(value)?;
        self.container.end(self.writer, &entry)
    }

    /// A projection's metadata is a map that follows the last field, so it is written apart.
    #[inline(never)]
    fn metadata(&mut self, write: &dyn Fn(&mut Writer<'_>) -> Result<()>) -> Result<()> {
        if self.writer.buffers().open.len() > self.container.first_entry {
            return Err(repeated(METADATA_FIELD));
        }
        let mut map = Vec::new();
        let mut apart = Writer::new(&mut map, self.writer.config);
        apart.begin_record()?;
        (apart.wanted, apart.depth) = (Type::EmbeddedMap, self.writer.depth);
        write(&mut apart)?;
        apart.check_intact()?;
        apart.check_written(Type::EmbeddedMap)?;
        self.writer.buffers().open.extend_from_slice(apart.out);
        Ok(())
    }

    #[inline]
    fn key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        if self.key.is_some() {
            return Err(out_of_turn());
        }
        let config = self.writer.config;
        // No class declares a field `@class`, so with a schema that can only be the class.
        let class_in_maps = config.class_in_maps || config.schema.is_adopted;
        let text = &mut self.writer.buffers().text;
        let start = text.len();
        let mut writer = KeyWriter::for_key(text);
        key.serialize(&mut writer)?;
        let is_stored = writer.is_documents_own();
        let key = match (is_stored, &text[start..]) {
            (true, key) => Key::parse(key),
            (false, CLASS_FIELD) if class_in_maps => Key::Class,
            (false, name) => Key::Field {
                name,
                property: None,
            },
        };
        self.key = Some(match key {
            Key::Class if self.container.may_have_class => Pending::Class,
            Key::Class => Pending::Field(start..text.len(), Origin::Rust),
            Key::Field {
                name: METADATA_FIELD,
                ..
            } if self.container.is_projection() => Pending::Metadata,
            Key::Field { name, property } => {
                let origin = if is_stored {
                    Origin::Document(property)
                } else {
                    Origin::Rust
                };
                Pending::Field(text.len() - name.len()..text.len(), origin)
            }
        });
        Ok(())
    }

    #[cold]
    fn fail_in(&mut self, name: Range<usize>, error: Error) -> Error {
        let name = self.writer.buffers().text[name].to_owned();
        self.writer.fail(error.in_field(name))
    }
}

#[cold]
fn out_of_turn() -> Error {
    ser::Error::custom("a map's keys and values must alternate")
}

impl ser::SerializeStruct for Entries<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        self.field(name, value)
            .map_err(|error| self.writer.fail(error.in_field(name)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(mut self) -> Result<()> {
        self.close()
    }
}

impl ser::SerializeMap for Entries<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.key(key)
            .map_err(|error| self.writer.fail(error.in_element(self.container.count)))
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self.key.take() {
            Some(Pending::Field(Range { start, end }, origin)) => {
                (self.entry(Name::Buffered { start, end }, origin, value))
                    .map_err(|error| self.fail_in(start..end, error))?;
                if !self.container.is_document() {
                    self.writer
                        .buffers()
                        .text
                        .truncate(self.container.first_text);
                }
                Ok(())
            }
            Some(Pending::Metadata) => (self.metadata(&|writer| writer.value(value)))
                .map_err(|error| self.writer.fail(error.in_field(METADATA_FIELD))),
            Some(Pending::Class) => (self.container.set_class(self.writer, value))
                .map_err(|error| self.writer.fail(error.in_field(CLASS_FIELD))),
            None => Err(self.writer.fail(out_of_turn())),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(mut self) -> Result<()> {
        self.close()
    }
}
