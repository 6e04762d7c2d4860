//! Writes structs and maps.

use std::mem::take;
use std::ops::Range;

use serde::ser::{self, Serialize};

use super::Writer;
use super::key::KeyWriter;
use super::open::{Entry, Open};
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
        let entry = self.open.begin(self.writer, name, None)?;
        self.writer.value(value)?;
        self.open.end(self.writer, name, entry)
    }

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

    /// Lends out a name that lies in the writer's own buffers.
    #[inline]
    fn with_name<R>(
        &mut self,
        name: &Range<usize>,
        step: impl FnOnce(&mut Open<'a>, &mut Writer<'a>, &str) -> R,
    ) -> R {
        let text = take(&mut self.writer.buffers().text);
        let result = step(&mut self.open, self.writer, &text[name.clone()]);
        self.writer.buffers().text = text;
        result
    }

    #[inline]
    fn begin_value(&mut self, name: &Range<usize>, id: Option<u32>) -> Result<Entry<'a>> {
        self.with_name(name, |open, writer, name| open.begin(writer, name, id))
    }

    #[inline]
    fn end_value(&mut self, name: Range<usize>, entry: Result<Entry<'a>>) -> Result<()> {
        self.with_name(&name, |open, writer, name| {
            (entry.and_then(|entry| open.end(writer, name, entry)))
                .map_err(|error| writer.fail(error.in_field(name.to_owned())))
        })?;
        match self.open.is_document() {
            true => self.writer.buffers().names.push(name),
            false => self.writer.buffers().text.truncate(self.open.first_text),
        }
        Ok(())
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

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.key(key)
            .map_err(|error| self.writer.fail(error.in_element(self.open.count)))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self.key.take() {
            Some(Pending::Field(name, id)) => {
                let entry = self.begin_value(&name, id);
                let entry = entry.and_then(|entry| self.writer.value(value).map(|()| entry));
                self.end_value(name, entry)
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
