//! The state of one message being read, and the layout of records and arrays.
//!
//! A value is a slice that starts at its first byte and ends with the data of the record or array
//! around it, so nothing can reach outside that. An empty slice is a null.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;

use super::cursor::{Cursor, Message};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::config::Config;
use crate::hazelcast::embedded;
use crate::hazelcast::encoding::{
    DRAFT_TYPE_ID, EMBEDDING_TYPE_ID, ENVELOPE_LEN, Encoding, SHIPPED_TYPE_ID, offset_width,
};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Field, Node, Plan, Record};
use crate::hazelcast::schema::{Layout, Place, Schema};
use crate::limits::{Budget, Depth, Limits};

/// About the memory that one value turns into, for what is read more than once.
const VALUE_COST: usize = 32;

/// A schema of the config or the plan, or one that came in the message.
#[derive(Clone, Debug)]
pub(super) enum Known<'p> {
    Kept(&'p Schema),
    Embedded(Arc<Schema>),
}

impl Deref for Known<'_> {
    type Target = Schema;

    #[inline]
    fn deref(&self) -> &Schema {
        match self {
            Self::Kept(schema) => schema,
            Self::Embedded(schema) => schema,
        }
    }
}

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

/// The table of a draft record, whose 4-byte entries run from its end.
const BACKWARDS: usize = 0;

pub(super) struct Reader<'de, 'p> {
    pub message: Message<'de>,
    pub encoding: Encoding,
    pub depth: Depth,
    /// For records that the Rust type is not known to bound.
    pub unplanned_depth: Depth,
    pub records: &'p [Record],
    /// Whether the plan was traced from the very type that is being read.
    pub is_traced: bool,
    /// The values of the map whose keys are the value in hand.
    pub map_values: (FieldKind, &'de [u8]),
    /// The last null that a field's type could not hold, and its offset.
    pub null: Option<(&'p Field, usize)>,
    config: &'p Config,
    /// It lives no longer than the message, so input cannot grow a cache.
    embedded: Option<BTreeMap<i64, Arc<Schema>>>,
    /// The bytes of the message that no value has been charged for.
    unread: usize,
    budget: Budget,
}

impl<'de, 'p> Reader<'de, 'p> {
    /// Checks the envelope, and learns from it whether schemas are embedded.
    #[inline]
    pub fn new(config: &'p Config, plan: Option<&'p Plan>, input: &'de [u8]) -> Result<Self> {
        let Some(&[.., a, b, c, d]) = input.first_chunk::<ENVELOPE_LEN>() else {
            return Err(Error::unexpected_end(input.len()));
        };
        let mut encoding = config.encoding;
        encoding.embeds = match (i32::from_be_bytes([a, b, c, d]), encoding.is_draft()) {
            (SHIPPED_TYPE_ID, false) | (DRAFT_TYPE_ID, true) => false,
            (EMBEDDING_TYPE_ID, false) => true,
            (type_id, _) => return Err(foreign_type_id(type_id)),
        };
        let limits = config.limits;
        // An honest type may have a few structs between two levels that count.
        let max_depth = limits.max_depth.saturating_mul(2).saturating_add(8);
        Ok(Self {
            message: Message(input),
            encoding,
            depth: limits.depth(),
            unplanned_depth: Limits {
                max_depth,
                ..limits
            }
            .depth(),
            records: plan.map_or(&[], |plan| &plan.records),
            is_traced: false,
            map_values: (FieldKind::Compact, &[]),
            config,
            null: None,
            embedded: None,
            unread: input.len(),
            budget: limits.budget(),
        })
    }

    /// The root record, cut at the end of the message.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn root(&mut self) -> Result<&'de [u8]> {
        let record = &self.message.0[ENVELOPE_LEN..];
        let mut cursor = self.cursor(record);
        let schema = self.identify(&mut cursor, self.records.first())?;
        self.body(&mut cursor, &schema.layout)?;
        self.unread = cursor.offset();
        Ok(&record[..self.unread - ENVELOPE_LEN])
    }

    #[inline]
    pub fn cursor(&self, rest: &'de [u8]) -> Cursor<'de> {
        Cursor {
            encoding: self.encoding,
            message: self.message,
            rest,
        }
    }

    /// Pays for `bytes` that become `values`. A message with no shared offsets pays for itself.
    #[inline]
    pub fn charge(&mut self, bytes: usize, values: usize) -> Result<()> {
        match self.unread.checked_sub(bytes) {
            Some(unread) => {
                self.unread = unread;
                Ok(())
            }
            None => self.overdraw(bytes, values),
        }
    }

    #[cold]
    #[inline(never)]
    fn overdraw(&mut self, bytes: usize, values: usize) -> Result<()> {
        self.unread = 0;
        (self.budget).spend(values.saturating_mul(VALUE_COST).saturating_add(bytes))
    }

    /// Reads a record's id, and its schema if that is embedded.
    #[inline]
    pub fn identify(
        &mut self,
        cursor: &mut Cursor<'de>,
        expected: Option<&'p Record>,
    ) -> Result<Known<'p>> {
        let id = cursor.number()?;
        match expected {
            Some(Record { schema, .. }) if schema.id() == id && !self.encoding.embeds => {
                Ok(Known::Kept(schema))
            }
            _ => {
                let (schema, rest) = self.look_up(cursor.rest, expected, id)?;
                cursor.rest = rest;
                Ok(schema)
            }
        }
    }

    #[inline(never)]
    fn look_up(
        &mut self,
        after_id: &'de [u8],
        expected: Option<&'p Record>,
        id: i64,
    ) -> Result<(Known<'p>, &'de [u8])> {
        let mut cursor = self.cursor(after_id);
        let start = cursor.offset();
        let has_id = |record: &&Record| record.schema.id() == id;
        let known = (expected.filter(has_id).map(|record| &record.schema))
            .or_else(|| self.config.schema(id))
            .or_else(|| {
                self.records
                    .iter()
                    .find(has_id)
                    .map(|record| &record.schema)
            })
            .map(Known::Kept)
            .or_else(|| {
                self.embedded
                    .as_ref()?
                    .get(&id)
                    .cloned()
                    .map(Known::Embedded)
            });
        if !self.encoding.embeds {
            let unknown = || unknown_schema(id, self.records.is_empty()).at(start - 8);
            return Ok((known.ok_or_else(unknown)?, after_id));
        }

        let bytes = cursor.counted_bytes()?;
        let known = match known {
            Some(known) => known,
            None => {
                let schema = Arc::new(embedded::read(self.cursor(bytes), id)?);
                (self.embedded.get_or_insert_default()).insert(id, schema.clone());
                Known::Embedded(schema)
            }
        };
        if bytes.len() != known.layout.embedded {
            let message = format!("the embedded schema has the wrong size for the id {id}");
            return Err(Error::invalid_data(start, message));
        }
        Ok((known, cursor.rest))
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
        Ok(Body {
            data,
            table,
            width,
            first,
        })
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

    /// Opens a record if it has just the schema of `record`, not embedded.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn planned_record(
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
        let body = Body {
            data,
            table,
            width,
            first,
        };
        Ok((count, body))
    }

    /// The value of the field at `place`, which must come from the schema that `body` was read by.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn locate(&self, body: &Body<'de>, place: Place) -> Result<&'de [u8]> {
        match place.is_fixed {
            true => Ok(&body.data[place.at as usize..]),
            false => self.entry(body, place.at as usize),
        }
    }

    /// The value that entry `index` of the table points at. A null lies at its entry.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn entry(&self, body: &Body<'de>, index: usize) -> Result<&'de [u8]> {
        let (at, offset, null) = match body.width {
            1 => (index, usize::from(body.table[index]), 0xff),
            width => {
                let (at, offset) = wide_entry(body.table, width, index, self.encoding);
                (at, offset, usize::MAX)
            }
        };
        // No null marker is a valid offset, so the usual case needs no test for it.
        if offset >= body.first && offset < body.data.len() {
            Ok(&body.data[offset..])
        } else if offset == null {
            Ok(&body.table[at..at])
        } else {
            Err(stray_offset(
                self.message.offset_of(body.table) + at,
                offset,
            ))
        }
    }
}

/// The position of an entry in its table, and its offset, which is `usize::MAX` for a null.
#[inline(never)]
fn wide_entry(table: &[u8], width: usize, index: usize, encoding: Encoding) -> (usize, usize) {
    let at = match width {
        BACKWARDS => table.len() - 4 * (index + 1),
        _ => width * index,
    };
    let offset = match width {
        2 => (encoding.get::<u16>(&table[at..]))
            .filter(|&at| at != u16::MAX)
            .map(usize::from),
        _ => (encoding.get::<i32>(&table[at..])).map(|at| at as usize),
    };
    (at, offset.unwrap_or(usize::MAX))
}

#[cold]
fn stray_offset(at: usize, offset: usize) -> Error {
    let message = format!(
        "the offset {} is outside the variable values",
        offset as i32
    );
    Error::invalid_data(at, message)
}

#[cold]
fn unknown_schema(id: i64, lacks_plan: bool) -> Error {
    let other_way = match lacks_plan {
        true => ", or read through `Deserializer::with_shape`",
        false => "",
    };
    let message = format!("unknown schema id {id} (add the schema to the config{other_way})");
    Error::new(ErrorKind::UnknownSchema(id), message)
}

#[cold]
fn foreign_type_id(type_id: i32) -> Error {
    let what = match type_id {
        SHIPPED_TYPE_ID | EMBEDDING_TYPE_ID => "needs `Dialect::Shipped`",
        DRAFT_TYPE_ID => "needs `Dialect::Draft`",
        _ => "is not Compact",
    };
    Error::invalid_data(4, format_args!("the type id {type_id} {what}"))
}
