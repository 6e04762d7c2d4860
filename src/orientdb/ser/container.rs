//! Lays out the entries of a document or map.

use std::mem::take;
use std::ops::Range;

use serde::Serialize;

use super::buffers::{Buffers, Pointer};
use super::key::KeyWriter;
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::orientdb::layout::{INLINE_NULL, Layout, Version, put_len, put_sized, put_varint};
use crate::orientdb::names::CLASS_FIELD;
use crate::orientdb::schema::{ClassProperties, Property, Schema, Type};
use crate::wire::output::Output;

/// An open document or map.
pub(super) struct Container<'a> {
    stored: Type,
    pub layout: Layout,
    pub is_root: bool,
    took_level: bool,
    pub gap: usize,
    pub count: usize,
    /// The [`Writer::position`] of the first value.
    values: usize,
    /// Where its own entries start in [`Buffers::open`], and so on.
    first_entry: usize,
    pub first_text: usize,
    first_name: usize,
    /// The name of its class, in [`Buffers::text`].
    pub class: Range<usize>,
    pub properties: Option<&'a ClassProperties>,
}

/// An entry's name.
#[derive(Clone, Copy)]
pub(super) enum Name<'n> {
    Given(&'n str),
    /// The name lies in [`Buffers::text`].
    Buffered {
        start: usize,
        end: usize,
    },
}

impl<'n> Name<'n> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get(self, text: &'n str) -> &'n str {
        match self {
            Self::Given(name) => name,
            Self::Buffered { start, end } => &text[start..end],
        }
    }
}

/// An entry whose value is being written.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    /// The value's [`Writer::position`]; in line, the offset of its type byte or link.
    start: usize,
    property: Option<&'a Property>,
}

impl<'a> Container<'a> {
    /// Opens the wanted type of container, or else `own`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(writer: &mut Writer<'a>, own: Type, took_level: bool) -> Self {
        let stored = match writer.wanted {
            wanted @ (Type::Embedded | Type::EmbeddedMap | Type::LinkMap) => wanted,
            _ => own,
        };
        let layout = Layout::of(stored, writer.version);
        let is_root = take(&mut writer.at_root);
        let gap = writer.scratch.get().open_gap(writer.out.len());
        if let Layout::Inline { .. } = layout {
            // These bytes are room for a small count, and in a document for the empty class.
            writer.out.push(0);
            if stored == Type::Embedded {
                writer.out.push(0);
            }
        }
        let (values, config, buffers) = (writer.position(), writer.config, writer.buffers());
        let mut open = Self {
            stored,
            layout,
            is_root,
            took_level,
            gap,
            count: 0,
            values,
            first_entry: buffers.open.len(),
            first_text: buffers.text.len(),
            first_name: buffers.names.len(),
            class: 0..0,
            properties: None,
        };
        if is_root && open.has_ids() {
            open.properties = config.schema.class(&config.class);
        }
        open
    }

    #[inline]
    pub fn is_document(&self) -> bool {
        self.stored == Type::Embedded
    }

    #[inline]
    pub fn has_ids(&self) -> bool {
        matches!(self.layout, Layout::V0Document | Layout::V1Document)
    }

    #[inline(never)]
    fn property(&self, schema: &'a Schema, name: &str, id: Option<u32>) -> Option<&'a Property> {
        let stored = id
            .filter(|_| self.has_ids())
            .and_then(|id| schema.named_property(id, name));
        stored.or_else(|| schema.named_property(*self.properties?.get(name)?, name))
    }

    /// Notes the pointer of the last V0 entry, which lies `back` bytes before its end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn point_at(&self, buffers: &mut Buffers, start: usize, written: Type, back: usize) {
        if written == Type::NULL {
            return;
        }
        let Buffers { open, pointers, .. } = buffers;
        // A record so large that these lose bits is refused before they are used.
        pointers.push(Pointer {
            gap: self.gap as u32,
            slot: (open.len() - back - self.first_entry) as u32,
            distance: (start - self.values) as u32,
        });
    }

    /// Starts an entry. `id` is the property that it was read by.
    #[inline]
    pub fn begin(
        &mut self,
        writer: &mut Writer<'a>,
        name: Name<'_>,
        id: Option<u32>,
    ) -> Result<Entry<'a>> {
        let name = name.get(&writer.scratch.get().text);
        if name.is_empty() && self.is_document() {
            return Err(Error::unsupported(
                "a field's name cannot be empty; only a map's key can",
            ));
        }
        let Layout::Inline { key_type, links } = self.layout else {
            let may_have_id = id.is_some() || self.properties.is_some();
            let property = may_have_id
                .then(|| self.property(&writer.config.schema, name, id))
                .flatten();
            writer.wanted = property.map_or(Type::Any, |property| property.declared);
            return Ok(Entry {
                start: writer.position(),
                property,
            });
        };
        if key_type {
            writer.out.push(Type::String as u8);
        }
        put_sized(writer.out, name.as_bytes());
        let start = writer.out.len();
        if links {
            writer.wanted = Type::Link;
        } else {
            writer.wanted = Type::Any;
            writer.out.push(0);
        }
        Ok(Entry {
            start,
            property: None,
        })
    }

    /// Ends the entry whose value was just written.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(&mut self, writer: &mut Writer<'a>, name: Name<'_>, entry: Entry<'a>) -> Result<()> {
        self.count += 1;
        let written = writer.written;
        match self.layout {
            Layout::Inline { links: true, .. } => return writer.end_link_or_null(entry.start),
            Layout::Inline { .. } => writer.out[entry.start] = inline_type(written),
            _ => return self.put_header_entry(writer, name, entry),
        }
        Ok(())
    }

    #[inline]
    fn put_header_entry(
        &self,
        writer: &mut Writer<'a>,
        name: Name<'_>,
        entry: Entry<'a>,
    ) -> Result<()> {
        let declared = entry
            .property
            .map_or(Type::Any, |property| property.declared);
        writer.check_written(declared)?;
        let (written, end) = (writer.written, writer.position());
        let Buffers { open, text, .. } = writer.buffers();
        if self.layout == Layout::V0Map {
            open.push(Type::String as u8);
        }
        match entry.property {
            Some(property) => put_varint(open, -i64::from(property.id) - 1),
            None => put_sized(open, name.get(text).as_bytes()),
        }
        let has_type = declared == Type::Any;
        if self.layout == Layout::V1Document {
            put_len(open, end - entry.start);
            open.put_prefix([written as u8], has_type.into());
        } else {
            let len = 4 + usize::from(has_type);
            open.put_prefix(v0_entry_end(written), len);
            self.point_at(writer.buffers(), entry.start, written, len);
        }
        Ok(())
    }

    pub fn set_class<T: Serialize + ?Sized>(
        &mut self,
        writer: &mut Writer<'a>,
        class: &T,
    ) -> Result<()> {
        if !self.class.is_empty() {
            return Err(repeated(CLASS_FIELD));
        }
        let config = writer.config;
        let text = &mut writer.buffers().text;
        let start = text.len();
        class.serialize(&mut KeyWriter::for_class(text))?;
        self.class = start..text.len();
        let class = &text[start..];
        if class.is_empty() {
            return Ok(());
        }
        if self.is_root && config.version == Version::V1 && class != config.class {
            return Err(Error::unsupported(format_args!(
                "V1 would lose the record's class `{class}`; remove it, or name it in `Config::class`"
            )));
        }
        self.properties = config.schema.class(class).filter(|_| self.has_ids());
        Ok(())
    }

    /// Sets the finished header aside, for the gap before the values.
    fn put_header(&self, writer: &mut Writer<'a>) {
        let buffers = writer.scratch.get();
        let class = match self.class.is_empty() {
            true if self.is_root && self.is_document() => &writer.config.class,
            true => "",
            false => &buffers.text[self.class.clone()],
        };
        let start = buffers.closed.len();
        if self.is_document() && !(self.is_root && self.layout == Layout::V1Document) {
            put_sized(&mut buffers.closed, class.as_bytes());
        }
        match self.layout {
            Layout::V0Document => buffers.open.push(0),
            Layout::V1Document => {
                put_len(&mut buffers.closed, buffers.open.len() - self.first_entry);
            }
            _ => put_len(&mut buffers.closed, self.count),
        }
        if let Layout::Inline { .. } = self.layout {
            let room = 1 + usize::from(self.is_document());
            buffers.fill_gap(self.gap, start, room, writer.out);
        } else {
            buffers.close_gap(self.gap, start, self.first_entry);
        }
    }

    #[inline(never)]
    pub fn close(&mut self, writer: &mut Writer<'a>) -> Result<()> {
        writer.check_intact()?;
        let buffers = writer.scratch.get();
        if buffers.names.len() > self.first_name {
            check_names(&mut buffers.names[self.first_name..], &buffers.text)?;
            buffers.names.truncate(self.first_name);
        }
        // Shortcut: the usual header in line is one byte, for which there is room.
        if !(crate::SHORTCUTS && self.put_small_count(writer)) {
            self.put_header(writer);
        }
        let buffers = writer.buffers();
        if buffers.text.len() > self.first_text {
            buffers.text.truncate(self.first_text);
        }
        if self.took_level {
            writer.depth.leave();
        }
        writer.written = self.stored;
        if self.is_root {
            writer.end_record()
        } else {
            Ok(())
        }
    }
}

/// The room for a pointer, and the type. A null has zeros for both.
#[inline]
pub fn v0_entry_end(written: Type) -> [u8; 5] {
    let id = if written == Type::NULL {
        0
    } else {
        written as u8
    };
    [0, 0, 0, 0, id]
}

#[inline]
pub fn inline_type(written: Type) -> u8 {
    if written == Type::NULL {
        INLINE_NULL
    } else {
        written as u8
    }
}

fn check_names(names: &mut [Range<usize>], text: &str) -> Result<()> {
    let name = |range: &Range<usize>| (range.len(), &text.as_bytes()[range.clone()]);
    names.sort_unstable_by_key(name);
    match names
        .windows(2)
        .find(|pair| name(&pair[0]) == name(&pair[1]))
    {
        Some(pair) => Err(repeated(&text[pair[0].clone()])),
        None => Ok(()),
    }
}

#[cold]
fn repeated(name: &str) -> Error {
    Error::unsupported(format_args!(
        "a document cannot have two fields named `{name}`"
    ))
}
