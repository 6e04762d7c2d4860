//! The state of one message being read, and the schemas that it names.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;

use super::foreign;
use super::stored::StoredValue;
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::config::Config;
use crate::hazelcast::cursor::{Cursor, Message};
use crate::hazelcast::embedded;
use crate::hazelcast::encoding::{ENVELOPE_LEN, Encoding, type_id_of};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Field, Node, Plan, Record};
use crate::hazelcast::schema::Schema;
use crate::limits::{Budget, Depth};

/// About the memory that one value turns into, for what is read more than once.
const VALUE_COST: usize = 32;

/// A schema of the config or the plan, or one that came in the message.
#[derive(Clone, Debug)]
pub(super) enum SchemaRef<'p> {
    Borrowed(&'p Schema),
    Embedded(Arc<Schema>),
}

impl Deref for SchemaRef<'_> {
    type Target = Schema;

    #[inline]
    fn deref(&self) -> &Schema {
        match self {
            Self::Borrowed(schema) => schema,
            Self::Embedded(schema) => schema,
        }
    }
}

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
    pub unread: usize,
    budget: Budget,
}

/// The deserializer of one value.
pub(super) struct ValueReader<'a, 'de, 'p> {
    pub reader: &'a mut Reader<'de, 'p>,
    pub node: &'p Node,
    pub stored: StoredValue<'de>,
}

impl<'de, 'p> Reader<'de, 'p> {
    #[inline]
    pub fn at(&mut self, node: &'p Node, stored: StoredValue<'de>) -> ValueReader<'_, 'de, 'p> {
        ValueReader {
            reader: self,
            node,
            stored,
        }
    }

    /// Gives `error` the offset of `bytes`, unless it has one.
    #[cold]
    pub fn locate_error(&self, error: Error, bytes: &[u8]) -> Error {
        error.at(self.message.offset_of(bytes))
    }

    /// Checks the envelope, and learns from it whether schemas are embedded.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(config: &'p Config, plan: Option<&'p Plan>, input: &'de [u8]) -> Result<Self> {
        let (mut reader, type_id) = (Self::over(config, plan, input), type_id_of(input)?);
        let refuse = || foreign::refuse(type_id, Cursor::new(config.encoding, input, ENVELOPE_LEN));
        reader.encoding = config.encoding.of_record(type_id).ok_or_else(refuse)?;
        Ok(reader)
    }

    /// As [`new`](Self::new), for a message whose root may be no record.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn over(config: &'p Config, plan: Option<&'p Plan>, input: &'de [u8]) -> Self {
        let limits = config.limits;
        // An honest type may have a few structs between two levels that count.
        let max_depth = limits.max_depth.saturating_mul(2).saturating_add(8);
        Self {
            message: Message(input),
            encoding: config.encoding,
            depth: limits.depth(),
            unplanned_depth: limits.depth_of(max_depth),
            records: plan.map_or(&[], |plan| &plan.records),
            is_traced: false,
            map_values: (FieldKind::Compact, &[]),
            config,
            null: None,
            embedded: None,
            unread: input.len(),
            budget: limits.budget(),
        }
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
    #[cfg_attr(not(debug_assertions), inline(always))]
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
    ) -> Result<SchemaRef<'p>> {
        let id = cursor.number()?;
        match expected {
            Some(Record { schema, .. }) if schema.id() == id && !self.encoding.embeds => {
                Ok(SchemaRef::Borrowed(schema))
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
    ) -> Result<(SchemaRef<'p>, &'de [u8])> {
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
            .map(SchemaRef::Borrowed)
            .or_else(|| {
                self.embedded
                    .as_ref()?
                    .get(&id)
                    .cloned()
                    .map(SchemaRef::Embedded)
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
                SchemaRef::Embedded(schema)
            }
        };
        if bytes.len() != known.layout.embedded {
            let message = format!("the embedded schema has the wrong size for the id {id}");
            return Err(Error::invalid_data(start, message));
        }
        Ok((known, cursor.rest))
    }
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
