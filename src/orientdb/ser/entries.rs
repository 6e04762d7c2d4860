//! Writes structs and maps.

use std::ops::Range;

use serde::ser::{self, Serialize};

use super::container::{Container, Name};
use super::key::KeyWriter;
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::orientdb::document::Key;
use crate::orientdb::names::CLASS_FIELD;
use crate::orientdb::schema::Type;

/// What a map's key turned out to be.
enum Pending {
    Class,
    /// The name is in the writer's text buffer.
    Field(Range<usize>, Option<u32>),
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

    #[inline]
    pub(super) fn close(&mut self) -> Result<()> {
        match self.key {
            Some(_) => Err(out_of_turn()),
            None => self.container.close(self.writer),
        }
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
        if name == CLASS_FIELD && self.container.is_document() {
            return self.container.set_class(self.writer, value);
        }
        self.entry(Name::Given(name), None, value)
    }

    #[inline]
    fn entry<T: Serialize + ?Sized>(
        &mut self,
        name: Name<'_>,
        id: Option<u32>,
        value: &T,
    ) -> Result<()> {
        let entry = self.container.begin(self.writer, name, id)?;
        self.writer.value(value)?;
        self.container.end(self.writer, name, entry)
    }

    #[inline]
    fn key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        if self.key.is_some() {
            return Err(out_of_turn());
        }
        let class_in_maps = self.writer.config.class_in_maps;
        let text = &mut self.writer.buffers().text;
        let start = text.len();
        let mut writer = KeyWriter::for_key(text);
        key.serialize(&mut writer)?;
        let key = match (writer.is_documents_own(), &text[start..]) {
            (true, key) => Key::parse(key),
            (false, CLASS_FIELD) if class_in_maps => Key::Class,
            (false, name) => Key::Field {
                name,
                property: None,
            },
        };
        self.key = Some(match key {
            Key::Class if self.container.is_document() => Pending::Class,
            Key::Class => Pending::Field(start..text.len(), None),
            Key::Field { name, property } => {
                Pending::Field(text.len() - name.len()..text.len(), property)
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

    #[inline]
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
            Some(Pending::Field(name, id)) => {
                let Range { start, end } = name;
                (self.entry(Name::Buffered { start, end }, id, value))
                    .map_err(|error| self.fail_in(start..end, error))?;
                match self.container.is_document() {
                    true => self.writer.buffers().names.push(name),
                    false => self
                        .writer
                        .buffers()
                        .text
                        .truncate(self.container.first_text),
                }
                Ok(())
            }
            Some(Pending::Class) => (self.container.set_class(self.writer, value))
                .map_err(|error| self.writer.fail(error.in_field(CLASS_FIELD))),
            None => Err(self.writer.fail(out_of_turn())),
        }
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.close()
    }
}
