//! The layout of records and arrays.
//!
//! A value is a slice that starts at its first byte and ends with the data of the record or array
//! around it, so nothing can reach outside that. An empty slice is a null.

use super::cursor::Cursor;
use super::reader::{Known, Reader};
use crate::error::{Error, Result};
use crate::hazelcast::encoding::{ENVELOPE_LEN, Encoding, offset_width};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Node, Record};
use crate::hazelcast::schema::{Layout, Place};
use crate::hazelcast::unlikely;
use crate::wire::number::Number;

/// The data and the offset table of a record or an array.
#[derive(Clone, Copy)]
pub(super) struct Body<'de> {
    pub data: &'de [u8],
    table: &'de [u8],
    /// The size of an entry, or [`BACKWARDS`].
    width: usize,
    /// The lowest offset that a variable value can have.
    first: usize,
}

impl<'de> Body<'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(data: &'de [u8], table: &'de [u8], width: usize, first: usize) -> Self {
        Self {
            data,
            table,
            width,
            first,
        }
    }

    /// As [`Found::detached`](super::found::Found::detached).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn detached(&self) -> Self {
        Self::new(self.data, self.table, self.width, self.first)
    }

    /// The value of a planned field, if it has a sound entry of one or two bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn short_field(&self, node: &Node, encoding: Encoding) -> Option<&'de [u8]> {
        let (entry, offset, is_null) = match self.width {
            1 => {
                let offset = *self.table.get(node.entry)?;
                (node.entry, usize::from(offset), offset == u8::MAX)
            }
            2 => {
                let entry = node.entry.checked_mul(2)?;
                let offset = encoding.get::<u16>(self.table.get(entry..)?)?;
                (entry, usize::from(offset), offset == u16::MAX)
            }
            _ => return None,
        };
        if offset >= self.first && offset < self.data.len() {
            return Some(&self.data[offset..]);
        }
        is_null.then(|| &self.table[entry..entry])
    }
}

/// The table of a draft record, whose 4-byte entries run from its end.
const BACKWARDS: usize = 0;

impl<'de, 'p> Reader<'de, 'p> {
    /// The root record, cut at the end of the message.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn root(&mut self) -> Result<&'de [u8]> {
        let record = &self.message.0[ENVELOPE_LEN..];
        if let Some((_, len)) =
            (self.records.first()).and_then(|root| self.short_record(record, root))
        {
            self.unread = ENVELOPE_LEN + len;
            return Ok(&record[..len]);
        }
        self.any_root()
    }

    #[inline(never)]
    fn any_root(&mut self) -> Result<&'de [u8]> {
        let record = &self.message.0[ENVELOPE_LEN..];
        let mut cursor = self.cursor(record);
        let schema = self.identify(&mut cursor, self.records.first())?;
        self.body(&mut cursor, &schema.layout)?;
        self.unread = cursor.offset();
        Ok(&record[..self.unread - ENVELOPE_LEN])
    }

    /// Reads what follows a record's id.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn body(&self, cursor: &mut Cursor<'de>, layout: &Layout) -> Result<Body<'de>> {
        let first = layout.fixed;
        let (data, table, width) = if !layout.has_length {
            (cursor.bytes(first)?, &[][..], 1)
        } else if self.encoding.is_draft() {
            let all = cursor.counted_bytes()?;
            let too_short = || self.too_short(all);
            let len = (all.len().checked_sub(4 * layout.variable)).ok_or_else(too_short)?;
            (&all[..len], &all[len..], BACKWARDS)
        } else {
            let data = cursor.counted_bytes()?;
            let width = offset_width(data.len());
            (data, cursor.bytes(width * layout.variable)?, width)
        };
        if data.len() < first {
            return Err(self.too_short(data));
        }
        Ok(Body::new(data, table, width, first))
    }

    #[cold]
    fn too_short(&self, data: &[u8]) -> Error {
        let message = "the record's length is too small for its schema";
        Error::invalid_data(self.message.offset_of(data) - 4, message)
    }

    /// Opens a record of any known schema.
    pub fn record(&mut self, bytes: &'de [u8], node: &Node) -> Result<(Known<'p>, Body<'de>)> {
        let mut cursor = self.cursor(bytes);
        let schema = self.identify(&mut cursor, self.records.get(node.record))?;
        let layout = &schema.layout;
        let body = self.body(&mut cursor, layout)?;
        let embedded = usize::from(self.encoding.embeds) * layout.embedded;
        self.charge(
            layout.head + body.table.len() + embedded,
            schema.fields.len() + 1,
        )?;
        Ok((schema, body))
    }

    /// The body and the whole size of a sound record that has just the schema of `record`, not
    /// embedded, and no table or one of short entries.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn short_record(&self, bytes: &'de [u8], record: &Record) -> Option<(Body<'de>, usize)> {
        let (layout, (id, rest)) = (&record.schema.layout, bytes.split_first_chunk()?);
        if *id != record.stored_id || self.encoding.embeds {
            return None;
        }
        if !layout.has_length {
            let data = rest.get(..layout.fixed)?;
            return Some((Body::new(data, &[], 1, data.len()), layout.head));
        }
        let len = self.encoding.get::<u32>(rest)? as usize;
        if len >= 0xffff || len < layout.fixed || self.encoding.is_draft() {
            return None;
        }
        let (data, rest) = rest[4..].split_at_checked(len)?;
        let width = 1 + usize::from(len >= 0xff);
        let table = rest.get(..width * layout.variable)?;
        Some((
            Body::new(data, table, width, layout.fixed),
            12 + len + table.len(),
        ))
    }

    /// Opens a record if it has just the schema of `record`, not embedded.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn planned_record(
        &mut self,
        bytes: &'de [u8],
        record: &Record,
    ) -> Result<Option<Body<'de>>> {
        let Some((body, _)) = self.short_record(bytes, record) else {
            unlikely();
            return Ok((self.any_planned_record(bytes, record)?.as_ref()).map(Body::detached));
        };
        self.charge(
            record.schema.layout.head + body.table.len(),
            record.fields.len() + 1,
        )?;
        Ok(Some(body))
    }

    #[inline(never)]
    fn any_planned_record(
        &mut self,
        bytes: &'de [u8],
        record: &Record,
    ) -> Result<Option<Body<'de>>> {
        let layout = &record.schema.layout;
        if self.encoding.get(bytes) != Some(layout.id) || self.encoding.embeds {
            return Ok(None);
        }
        let body = self.body(&mut self.cursor(&bytes[size_of::<i64>()..]), layout)?;
        self.charge(layout.head + body.table.len(), record.fields.len() + 1)?;
        Ok(Some(body))
    }

    /// Opens an array whose items have `size` bytes each, or one bit if that is 0.
    #[inline]
    pub fn packed_array(&self, bytes: &'de [u8], size: usize) -> Result<(usize, &'de [u8])> {
        let mut cursor = self.cursor(bytes);
        let count = cursor.length()?;
        let items = cursor.bytes(match size {
            0 => count.div_ceil(8),
            _ => count.saturating_mul(size),
        })?;
        Ok((count, items))
    }

    /// Opens an array of `kind` items, and gives their count.
    pub fn array(&mut self, bytes: &'de [u8], kind: FieldKind) -> Result<(usize, Body<'de>)> {
        let mut cursor = self.cursor(bytes);
        let (count, data, table, width, first);
        if let Some(size) = kind.fixed_size(self.encoding.dialect) {
            (count, data) = self.packed_array(bytes, size)?;
            (table, width, first) = (&[][..], 1, 0);
            self.charge(4 + data.len(), count)?;
        } else if self.encoding.is_draft() {
            (count, width) = (cursor.length()?, 4);
            data = cursor.rest;
            table = cursor.bytes(count.saturating_mul(width))?;
            first = table.len();
            self.charge(4 + table.len(), count)?;
        } else {
            let len = cursor.length()?;
            (count, width, first) = (cursor.length()?, offset_width(len), 0);
            data = cursor.bytes(len)?;
            table = cursor.bytes(count.saturating_mul(width))?;
            self.charge(8 + table.len(), count)?;
        }
        Ok((count, Body::new(data, table, width, first)))
    }

    /// The `count` items of a shipped array from `index` on, if each lies `size` bytes after the
    /// last, and the message can pay for them.
    pub fn run(
        &self,
        body: &Body<'de>,
        index: usize,
        count: usize,
        size: usize,
    ) -> Option<&'de [u8]> {
        fn start_of<N: Number>(entries: &[u8], size: usize, encoding: Encoding) -> Option<usize> {
            let offset = |entry| {
                encoding
                    .get::<N>(entry)
                    .map_or(0, |at| at.to_bits64() as u32)
            };
            let first = offset(entries);
            let offsets = entries.chunks_exact(size_of::<N>()).map(offset);
            let (wrong, _) = offsets.fold((0, first), |(wrong, due), offset| {
                (wrong | (offset ^ due), due.wrapping_add(size as u32))
            });
            (wrong == 0).then_some(first as usize)
        }
        let entries = &body.table[index * body.width..][..count * body.width];
        let start = match body.width {
            1 => start_of::<u8>(entries, size, self.encoding),
            2 => start_of::<u16>(entries, size, self.encoding),
            _ => start_of::<u32>(entries, size, self.encoding),
        };
        (body.data.get(start?..)?.get(..count * size)).filter(|run| run.len() <= self.unread)
    }

    /// Pays for a part of what [`run`](Self::run) gave.
    #[inline]
    pub fn charge_run(&mut self, bytes: usize) {
        self.unread -= bytes;
    }

    /// The value of the field at `place`, which must come from the schema that `body` was read by.
    #[inline]
    pub fn locate(&self, body: &Body<'de>, place: Place) -> Result<&'de [u8]> {
        match place.is_fixed {
            true => Ok(&body.data[place.at as usize..]),
            false => self.entry(body, place.at as usize),
        }
    }

    /// The value that entry `index` of the table points at. A null lies at its entry.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn entry(&self, body: &Body<'de>, index: usize) -> Result<&'de [u8]> {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn read<N: Number>(table: &[u8], at: usize, encoding: Encoding) -> (usize, usize) {
            let offset = encoding.get::<N>(&table[at..at + size_of::<N>()]);
            (at, offset.unwrap_or_default().to_bits64() as usize)
        }
        let (table, encoding) = (body.table, self.encoding);
        let ((at, offset), null) = match body.width {
            1 => (read::<u8>(table, index, encoding), 0xff),
            2 => (read::<u16>(table, 2 * index, encoding), 0xffff),
            4 => (read::<i32>(table, 4 * index, encoding), usize::MAX),
            _ => (
                read::<i32>(table, table.len() - 4 * (index + 1), encoding),
                usize::MAX,
            ),
        };
        // No null marker is a valid offset, so the usual case needs no test for it.
        if offset >= body.first && offset < body.data.len() {
            Ok(&body.data[offset..])
        } else if offset == null {
            Ok(&table[at..at])
        } else {
            Err(stray_offset(self.message.offset_of(table) + at, offset))
        }
    }
}

#[cold]
fn stray_offset(at: usize, offset: usize) -> Error {
    let message = format!(
        "the offset {} is outside the variable values",
        offset as i32
    );
    Error::invalid_data(at, message)
}
