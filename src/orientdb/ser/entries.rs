//! Writes structs and maps.

use std::ops::Range;

use serde::ser::{self, Serialize};

use super::Writer;
use super::key::KeyWriter;
use super::open::{Name, Open};
use crate::error::{Error, Result};
use crate::orientdb::document::Key;
use crate::orientdb::{CLASS_FIELD, Type};

/// What a map's key turned out to be.
enum Pending {
    Class,
    /// The name is in the writer's text buffer.
    Field(Range<usize>, Option<u32>),
}

/// An open document or map, as serde's struct or map.
pub struct Entries<'w, 'a> {
    pub(super) writer: &'w mut Writer<'a>,
    open: Open<'a>,
    key: Option<Pending>,
}

impl<'w, 'a> Entries<'w, 'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(writer: &'w mut Writer<'a>, own: Type, took_level: bool) -> Self {
        let open = Open::new(writer, own, took_level);
        Self {
            writer,
            open,
            key: None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(&mut self) -> Result<()> {
        match self.key {
            Some(_) => Err(out_of_turn()),
            None => self.open.close(self.writer),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        if !self.open.is_plain_document() || name == CLASS_FIELD || name.is_empty() {
            return self.unusual_field(name, value);
        }
        let start = self.open.begin_plain(self.writer, name);
        self.writer.value(value)?;
        self.open.end_plain(self.writer, name, start);
        Ok(())
    }

    #[inline(never)]
    fn unusual_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        if name == CLASS_FIELD && self.open.is_document() {
            return self.open.set_class(self.writer, value);
        }
        self.entry(Name::Given(name), None, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn entry<T: Serialize + ?Sized>(
        &mut self,
        name: Name<'_>,
        id: Option<u32>,
        value: &T,
    ) -> Result<()> {
        let entry = self.open.begin(self.writer, name, id)?;
        self.writer.value(value)?;
        self.open.end(self.writer, name, entry)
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
            Key::Class if self.open.is_document() => Pending::Class,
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
            .map_err(|error| self.writer.fail(error.in_element(self.open.count)))
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self.key.take() {
            Some(Pending::Field(name, id)) => {
                let Range { start, end } = name;
                (self.entry(Name::Buffered { start, end }, id, value))
                    .map_err(|error| self.fail_in(start..end, error))?;
                match self.open.is_document() {
                    true => self.writer.buffers().names.push(name),
                    false => self.writer.buffers().text.truncate(self.open.first_text),
                }
                Ok(())
            }
            Some(Pending::Class) => (self.open.set_class(self.writer, value))
                .map_err(|error| self.writer.fail(error.in_field(CLASS_FIELD))),
            None => Err(self.writer.fail(out_of_turn())),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(mut self) -> Result<()> {
        self.close()
    }
}
