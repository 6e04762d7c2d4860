//! Lays out the entries of a document or map.

use std::mem::take;
use std::ops::Range;

use serde::Serialize;

use super::Writer;
use super::key::KeyWriter;
use super::output::{Buffers, Pointer};
use crate::error::{Error, Result};
use crate::orientdb::layout::{
    INLINE_NULL, Layout, put_constant_name, put_len, put_sized, put_varint,
};
use crate::orientdb::schema::{ClassProperties, Property, Schema};
use crate::orientdb::{CLASS_FIELD, Type, Version};
use crate::wire::output::Output;

/// An open document or map.
pub(super) struct Open<'a> {
    container: Type,
    layout: Layout,
    is_root: bool,
    took_level: bool,
    gap: usize,
    pub count: usize,
    /// The [`Writer::position`] of the first value.
    values: usize,
    /// Where its own entries start in [`Buffers::open`], and so on.
    first_entry: usize,
    pub first_text: usize,
    first_name: usize,
    /// In [`Buffers::text`].
    class: Range<usize>,
    properties: Option<&'a ClassProperties>,
}

/// An entry's name.
#[derive(Clone, Copy)]
pub(super) enum Name<'n> {
    Given(&'n str),
    /// In [`Buffers::text`].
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

impl<'a> Open<'a> {
    /// Opens the wanted type of container, or else `own`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(writer: &mut Writer<'a>, own: Type, took_level: bool) -> Self {
        let container = match writer.wanted {
            wanted @ (Type::Embedded | Type::EmbeddedMap | Type::LinkMap) => wanted,
            _ => own,
        };
        let layout = Layout::of(container, writer.version);
        let is_root = take(&mut writer.at_root);
        let gap = writer.scratch.get().open_gap(writer.out.len());
        if let Layout::Inline { .. } = layout {
            // Room for a small count, and in a document for the empty class.
            writer.out.push(0);
            if container == Type::Embedded {
                writer.out.push(0);
            }
        }
        let (values, config, buffers) = (writer.position(), writer.config, writer.buffers());
        let mut open = Self {
            container,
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
        self.container == Type::Embedded
    }

    #[inline]
    fn has_ids(&self) -> bool {
        matches!(self.layout, Layout::V0Document | Layout::V1Document)
    }

    #[inline(never)]
    fn property(&self, schema: &'a Schema, name: &str, id: Option<u32>) -> Option<&'a Property> {
        let stored = id
            .filter(|_| self.has_ids())
            .and_then(|id| schema.named_property(id, name));
        stored.or_else(|| schema.named_property(*self.properties?.get(name)?, name))
    }

    /// Whether every field is a plain name and a type byte: true of most documents.
    #[inline]
    pub fn is_plain_document(&self) -> bool {
        self.is_document() && self.properties.is_none()
    }

    /// As [`begin`](Self::begin), in a plain document, for a name that is a constant.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin_plain(&mut self, writer: &mut Writer<'a>, name: &'static str) -> usize {
        writer.wanted = Type::Any;
        if self.has_ids() {
            return writer.position();
        }
        put_constant_name(writer.out, name, [0]);
        writer.out.len() - 1
    }

    /// As [`end`](Self::end), after [`begin_plain`](Self::begin_plain) gave `start`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end_plain(&mut self, writer: &mut Writer<'a>, name: &'static str, start: usize) {
        self.count += 1;
        match self.layout {
            Layout::V0Document => {
                let (written, buffers) = (writer.written, writer.buffers());
                let after = v0_entry_end(written);
                put_constant_name(&mut buffers.open, name, after);
                self.point_at(buffers, start, written, after.len());
            }
            Layout::V1Document => {
                let (len, written) = (writer.position() - start, writer.written as u8);
                let open = &mut writer.buffers().open;
                match len {
                    ..64 => put_constant_name(open, name, [len as u8 * 2, written]),
                    _ => put_long_v1_entry(open, name, len, written),
                }
            }
            _ => writer.out[start] = inline_type(writer.written),
        }
    }

    /// Notes the pointer of the last V0 entry, which lies `back` bytes before its end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn point_at(&self, buffers: &mut Buffers, start: usize, written: Type, back: usize) {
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

    #[inline(never)]
    pub fn close(&mut self, writer: &mut Writer<'a>) -> Result<()> {
        writer.check_intact()?;
        let buffers = writer.scratch.get();
        if buffers.names.len() > self.first_name {
            check_names(&mut buffers.names[self.first_name..], &buffers.text)?;
            buffers.names.truncate(self.first_name);
        }
        let class = match self.class.is_empty() {
            true if self.is_root && self.is_document() => &writer.config.class,
            true => "",
            false => &buffers.text[self.class.clone()],
        };
        let (start, room) = (buffers.closed.len(), 1 + usize::from(self.is_document()));
        let is_inline = matches!(self.layout, Layout::Inline { .. });
        if is_inline && class.is_empty() && self.count < 64 {
            let at = buffers.drop_gap(self.gap);
            writer.out[at + room - 1] = self.count as u8 * 2;
        } else {
            if self.is_document() && !(self.is_root && self.layout == Layout::V1Document) {
                put_len(&mut buffers.closed, class.len());
                if !class.is_empty() {
                    buffers.closed.put_bytes(class.as_bytes());
                }
            }
            match self.layout {
                Layout::V0Document => buffers.open.push(0),
                Layout::V1Document => {
                    put_len(&mut buffers.closed, buffers.open.len() - self.first_entry)
                }
                Layout::V0Map | Layout::Inline { .. } => put_len(&mut buffers.closed, self.count),
            }
            match is_inline {
                true => buffers.fill_gap(self.gap, start, room, writer.out),
                false => buffers.close_gap(self.gap, start, self.first_entry),
            }
        }
        if buffers.text.len() > self.first_text {
            buffers.text.truncate(self.first_text);
        }
        if self.took_level {
            writer.depth.leave();
        }
        writer.written = self.container;
        if self.is_root {
            writer.finish()
        } else {
            Ok(())
        }
    }
}

/// The room for a pointer, and the type. A null has zeros for both.
#[inline]
fn v0_entry_end(written: Type) -> [u8; 5] {
    let id = if written == Type::NULL {
        0
    } else {
        written as u8
    };
    [0, 0, 0, 0, id]
}

#[inline(never)]
fn put_long_v1_entry(open: &mut Vec<u8>, name: &str, len: usize, written: u8) {
    put_sized(open, name.as_bytes());
    put_len(open, len);
    open.push(written);
}

#[inline]
fn inline_type(written: Type) -> u8 {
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
