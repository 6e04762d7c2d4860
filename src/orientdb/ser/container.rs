//! Lays out the entries of a document or map.

use std::mem::take;
use std::ops::Range;

use super::buffers::{Buffers, Pointer, find_repeat};
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::orientdb::class::{Class, Field};
use crate::orientdb::layout::{INLINE_NULL, Layout, Version, put_len, put_sized, put_varint};
use crate::orientdb::property::{Property, Type};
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
    pub first_entry: usize,
    pub first_text: usize,
    pub first_name: usize,
    /// It is a document that has a place for a class, which those of a projection have not.
    pub may_have_class: bool,
    /// The class that it has named itself, in [`Buffers::text`].
    pub class_name: Range<usize>,
    /// The class that declares its fields.
    pub class: Option<&'a Class>,
    /// The adopted field that holds it.
    pub holder: Option<&'a Field>,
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
    name: Name<'a>,
    /// The value's [`Writer::position`]; in line, the offset of its type byte or link.
    start: usize,
    /// The property whose id stands for the name.
    pub property: Option<&'a Property>,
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
        let may_have_class = stored == Type::Embedded && writer.version != Version::Projection;
        let holder = writer.field.take();
        if let Layout::Inline { .. } = layout {
            // These bytes are room for a small count, and in a document for the empty class.
            writer.out.push(0);
            if may_have_class {
                writer.out.push(0);
            }
        }
        let class = match holder {
            Some(field) if may_have_class => writer.config.schema.linked_class(field),
            _ => writer.root_class.filter(|_| is_root),
        };
        let (values, buffers) = (writer.position(), writer.buffers());
        Self {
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
            may_have_class,
            class_name: 0..0,
            class,
            holder,
        }
    }

    #[inline]
    pub fn is_document(&self) -> bool {
        self.stored == Type::Embedded
    }

    #[inline]
    pub fn has_ids(&self) -> bool {
        matches!(self.layout, Layout::V0Document | Layout::V1Document)
    }

    #[inline]
    pub fn is_projection(&self) -> bool {
        self.is_document() && !self.may_have_class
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

    /// Starts an entry that may have any value which the layout allows.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin(&mut self, writer: &mut Writer<'a>, name: Name<'a>) -> Entry<'a> {
        writer.wanted = Type::Any;
        let start = if let Layout::Inline { key_type, links } = self.layout {
            if key_type {
                writer.out.push(Type::String as u8);
            }
            put_sized(writer.out, name.get(&writer.scratch.get().text).as_bytes());
            let start = writer.out.len();
            match links {
                true => writer.wanted = Type::Link,
                false => writer.out.push(0),
            }
            start
        } else {
            writer.position()
        };
        Entry {
            name,
            start,
            property: None,
        }
    }

    /// Ends the entry whose value was just written.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(&mut self, writer: &mut Writer<'a>, entry: &Entry<'a>) -> Result<()> {
        self.count += 1;
        match self.layout {
            Layout::Inline { links: true, .. } => return writer.end_link_or_null(entry.start),
            Layout::Inline { .. } => writer.out[entry.start] = inline_type(writer.written),
            _ => self.put_header_entry(writer, entry),
        }
        Ok(())
    }

    #[inline]
    fn put_header_entry(&self, writer: &mut Writer<'a>, entry: &Entry<'a>) {
        let Entry { name, property, .. } = *entry;
        let (written, end) = (writer.written, writer.position());
        let Buffers { open, text, .. } = writer.buffers();
        if self.layout == Layout::V0Map {
            open.push(Type::String as u8);
        }
        match property {
            Some(property) => put_varint(open, -i64::from(property.id) - 1),
            None => put_sized(open, name.get(text).as_bytes()),
        }
        let has_type = property.is_none_or(|property| property.declared == Type::Any);
        if self.layout == Layout::V1Document {
            put_len(open, end - entry.start);
            open.put_prefix([written as u8], has_type.into());
        } else {
            let len = 4 + usize::from(has_type);
            open.put_prefix(v0_entry_end(written), len);
            self.point_at(writer.buffers(), entry.start, written, len);
        }
    }

    /// Sets the finished header aside, for the gap before the values.
    #[inline]
    fn put_header(&self, writer: &mut Writer<'a>) {
        let buffers = writer.scratch.get();
        let class = match self.class {
            _ if !self.class_name.is_empty() => &buffers.text[self.class_name.clone()],
            Some(class) => class.name(),
            None if self.is_root => &writer.config.class,
            None => "",
        };
        let start = buffers.closed.len();
        if self.may_have_class && !(self.is_root && self.layout == Layout::V1Document) {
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
            let room = 1 + usize::from(self.may_have_class);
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
            let names = &mut buffers.names[self.first_name..];
            if let Some(name) = find_repeat(names, buffers.text.as_bytes()) {
                return Err(repeated(&buffers.text[name]));
            }
            buffers.names.truncate(self.first_name);
        }
        if self.is_projection() {
            match &buffers.open[self.first_entry..] {
                [] => put_len(writer.out, 0),
                metadata => writer.out.put_bytes(metadata),
            }
            buffers.open.truncate(self.first_entry);
        }
        self.put_header(writer);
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

#[cold]
pub fn repeated(name: &str) -> Error {
    Error::unsupported(format_args!(
        "a document cannot have two fields named `{name}`"
    ))
}
