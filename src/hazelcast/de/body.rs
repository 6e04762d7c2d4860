//! The layout of records and arrays.
//!
//! A value is a slice that starts at its first byte and ends with the data of the record or array
//! around it, so nothing can reach outside that. An empty slice is a null.

use super::reader::{Reader, SchemaRef};
use crate::SHORTCUTS;
use crate::error::{Error, Result};
use crate::hazelcast::cursor::Cursor;
use crate::hazelcast::encoding::{ENVELOPE_LEN, Encoding, offset_width, unlikely};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::Record;
use crate::hazelcast::schema::{Layout, Place};
use crate::wire::number::Number;

/// The data and the offset table of a record or an array.
#[derive(Clone, Copy)]
pub(super) struct Body<'de> {
    pub data: &'de [u8],
    pub table: &'de [u8],
    /// The size of an entry, or [`BACKWARDS`].
    pub width: usize,
    /// The lowest offset that a variable value can have.
    pub first: usize,
}

impl<'de> Body<'de> {
    #[inline]
    pub fn new(data: &'de [u8], table: &'de [u8], width: usize, first: usize) -> Self {
        Self {
            data,
            table,
            width,
            first,
        }
    }

    /// As [`StoredValue::detached`](super::stored::StoredValue::detached).
    #[inline]
    pub fn detached(&self) -> Self {
        Self::new(self.data, self.table, self.width, self.first)
    }
}

/// The table of a draft record, whose 4-byte entries run from its end.
const BACKWARDS: usize = 0;

impl<'de, 'p> Reader<'de, 'p> {
    /// The root record, cut at the end of the message.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn root(&mut self) -> Result<&'de [u8]> {
        let record = &self.message.0[ENVELOPE_LEN..];
        if let Some((_, len)) = (self.records.first().filter(|_| SHORTCUTS))
            .and_then(|root| self.short_record(record, root))
        {
            self.unread = ENVELOPE_LEN + len;
            return Ok(&record[..len]);
        }
        self.whole_record(record)
    }

    /// The record at the front of `bytes`, which is in no other. It is to pay for its own values.
    #[inline(never)]
    pub fn whole_record(&mut self, bytes: &'de [u8]) -> Result<&'de [u8]> {
        let mut cursor = self.cursor(bytes);
        let schema = self.identify(&mut cursor, self.records.first())?;
        self.body(&mut cursor, &schema.layout)?;
        let len = bytes.len() - cursor.rest.len();
        self.unread = ENVELOPE_LEN + len;
        Ok(&bytes[..len])
    }

    /// Reads what follows a record's id.
    #[inline]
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
    pub fn record(
        &mut self,
        bytes: &'de [u8],
        expected: Option<&'p Record>,
    ) -> Result<(SchemaRef<'p>, Body<'de>)> {
        let mut cursor = self.cursor(bytes);
        let schema = self.identify(&mut cursor, expected)?;
        let layout = &schema.layout;
        let body = self.body(&mut cursor, layout)?;
        let embedded = usize::from(self.encoding.embeds) * layout.embedded;
        self.charge(
            layout.head + body.table.len() + embedded,
            schema.fields.len() + 1,
        )?;
        Ok((schema, body))
    }

    /// Opens a record if it has just the schema of `record`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn planned_record(
        &mut self,
        bytes: &'de [u8],
        record: &'p Record,
    ) -> Result<Option<Body<'de>>> {
        let Some((body, _)) = SHORTCUTS
            .then(|| self.short_record(bytes, record))
            .flatten()
        else {
            unlikely();
            return Ok(self
                .any_planned_record(bytes, record)?
                .as_ref()
                .map(Body::detached));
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
        record: &'p Record,
    ) -> Result<Option<Body<'de>>> {
        if self.encoding.get(bytes) != Some(record.schema.id()) {
            return Ok(None);
        }
        Ok(Some(self.record(bytes, Some(record))?.1))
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
        #[inline]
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
