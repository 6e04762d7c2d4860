//! Records whose fields are matched by name: other versions of a type, and values of no type.

use serde::de::value::{BorrowedStrDeserializer, StrDeserializer};
use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::body::Body;
use super::reader::{Reader, SchemaRef, ValueReader};
use super::record::in_order;
use super::stored::{StoredValue, null, value_before_key, wrong_count};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::encoding::{KEYS, VALUES, member_name};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Field, Node, Record, Type, UNKNOWN};
use crate::hazelcast::schema::{Place, Schema};

/// An open record, and the plan for the type that it is read as, if there is one.
pub(super) struct OpenRecord<'de, 'p> {
    pub schema: SchemaRef<'p>,
    pub body: Body<'de>,
    planned: Option<&'p Record>,
}

impl<'p> OpenRecord<'_, 'p> {
    fn same_version(&self) -> Option<&'p Record> {
        (self.planned).filter(|record| record.schema.layout == self.schema.layout)
    }
}

impl<'de, 'p> ValueReader<'_, 'de, 'p> {
    /// The plan counts only if it too takes the value for a `ty`.
    pub fn open(&mut self, ty: Type) -> Result<OpenRecord<'de, 'p>> {
        self.expect(FieldKind::Compact)?;
        let (schema, body) = self.reader.record(self.stored.bytes, self.node)?;
        let planned = (self.reader.records.get(self.node.record)).filter(|_| self.node.ty == ty);
        Ok(OpenRecord {
            schema,
            body,
            planned,
        })
    }

    #[inline(never)]
    pub fn unplanned_structure<V: Visitor<'de>>(
        mut self,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let (opened, reader) = (self.open(Type::Struct)?, self.reader);
        if let Some(record) = opened
            .same_version()
            .filter(|r| reader.takes_in_order(r, names))
        {
            return embedded_in_order(reader, record, opened.body, visitor);
        }
        reader.enter(&opened)?;
        let value = ByName::new(reader, &opened, names).visit(visitor);
        reader.leave(&opened);
        value
    }

    #[inline(never)]
    pub fn unplanned_tuple<V: Visitor<'de>>(mut self, len: usize, visitor: V) -> Result<V::Value> {
        let opened = self.open(Type::Tuple)?;
        self.reader.enter(&opened)?;
        let value = by_position(self.reader, &opened, len, visitor);
        self.reader.leave(&opened);
        value
    }

    /// A record for a visitor that takes whatever there is.
    pub fn any_record<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        self.reader.depth.enter()?;
        let value = match self.node.ty {
            Type::Enum => self.any_variant(visitor),
            Type::Wrapped => self.any_wrapped(visitor),
            Type::Tuple => self.any_tuple(visitor),
            _ => self.any_struct(visitor),
        };
        self.reader.depth.leave();
        value
    }

    fn any_struct<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let opened = self.open(Type::Struct)?;
        ByName::new(self.reader, &opened, &[]).visit(visitor)
    }

    fn any_tuple<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let opened = self.open(Type::Tuple)?;
        let len = opened.planned.map_or(0, |record| record.fields.len());
        by_position(self.reader, &opened, len, visitor)
    }

    fn any_wrapped<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let (node, stored) = self.reader.unwrapped(self.node, self.stored)?;
        visitor.visit_some(self.reader.at(node, stored))
    }
}

impl Reader<'_, '_> {
    /// A planned type cannot hold itself but through what counts as depth. Any other type can.
    fn enter(&mut self, opened: &OpenRecord<'_, '_>) -> Result<()> {
        match opened.planned {
            Some(_) => Ok(()),
            None => self.unplanned_depth.enter(),
        }
    }

    fn leave(&mut self, opened: &OpenRecord<'_, '_>) {
        if opened.planned.is_none() {
            self.unplanned_depth.leave();
        }
    }
}

/// The planned schema, embedded or met by a visitor of no type.
#[inline(never)]
fn embedded_in_order<'de, 'p, V: Visitor<'de>>(
    reader: &mut Reader<'de, 'p>,
    record: &'p Record,
    body: Body<'de>,
    visitor: V,
) -> Result<V::Value> {
    in_order(reader, record, body, visitor)
}

fn by_position<'de, 'p, V: Visitor<'de>>(
    reader: &mut Reader<'de, 'p>,
    opened: &OpenRecord<'de, 'p>,
    len: usize,
    visitor: V,
) -> Result<V::Value> {
    if let Some(record) = opened.same_version() {
        return embedded_in_order(reader, record, opened.body, visitor);
    }
    let has_member = |position| opened.schema.places_of(&member_name(position)).is_some();
    if has_member(len) {
        return Err(wrong_count(
            len,
            len + (len..).take_while(|&at| has_member(at)).count(),
        ));
    }
    let next = 0;
    visitor.visit_seq(ByPosition {
        reader,
        opened,
        next,
    })
}

struct ByPosition<'a, 'de, 'p> {
    reader: &'a mut Reader<'de, 'p>,
    opened: &'a OpenRecord<'de, 'p>,
    next: usize,
}

impl<'de> SeqAccess<'de> for ByPosition<'_, 'de, '_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let (position, opened) = (self.next, self.opened);
        let Some((place, values)) = opened.schema.places_of(&member_name(position)) else {
            return Ok(None);
        };
        self.next += 1;
        let field = opened
            .planned
            .and_then(|record| record.fields.get(position));
        let node = field.map_or(&UNKNOWN, |field| &field.node);
        (self.reader.find(&opened.body, place, values))
            .and_then(|stored| self.reader.field(node, stored, seed).map(Some))
            .map_err(|error| error.in_element(position))
    }
}

/// A name that lasts, or one that only the record's schema has.
#[derive(Clone, Copy)]
enum Name<'a> {
    Static(&'static str),
    Stored(&'a str),
}

impl Name<'_> {
    #[cold]
    fn blame(self, error: Error) -> Error {
        match self {
            Self::Static(name) => error.in_field(name),
            Self::Stored(name) => error.in_field(name.to_owned()),
        }
    }
}

#[derive(Clone, Copy)]
struct Entry<'a, 'p> {
    name: Name<'a>,
    node: &'p Node,
    place: Place,
    values: Option<Place>,
}

/// Gives the planned fields that the record has, in declaration order, and then all its others.
struct ByName<'a, 'de, 'p> {
    reader: &'a mut Reader<'de, 'p>,
    schema: &'a Schema,
    body: &'a Body<'de>,
    /// The names that the visitor listed, which show where two arrays are one map.
    wanted: &'static [&'static str],
    planned: &'p [Field],
    next_planned: usize,
    next_stored: usize,
    /// The fields of the schema that are not among the planned ones given so far.
    unclaimed: usize,
    current: Option<Entry<'a, 'p>>,
}

impl<'a, 'de, 'p> ByName<'a, 'de, 'p> {
    fn new(
        reader: &'a mut Reader<'de, 'p>,
        opened: &'a OpenRecord<'de, 'p>,
        wanted: &'static [&'static str],
    ) -> Self {
        Self {
            reader,
            schema: &opened.schema,
            body: &opened.body,
            wanted,
            planned: opened.planned.map_or(&[], |record| &record.fields),
            next_planned: 0,
            next_stored: 0,
            unclaimed: opened.schema.fields.len(),
            current: None,
        }
    }

    fn visit<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        (visitor.visit_map(&mut *self)).map_err(|error| self.explain(error))
    }

    /// A null that was passed over as absent is missed by the visitor, but is not missing.
    #[cold]
    fn explain(&mut self, error: Error) -> Error {
        if error.kind() != ErrorKind::MissingField || error.offset().is_some() {
            return error;
        }
        let missing = error.message().to_string();
        let is_named = |field: &&Field| missing.ends_with(&format!("`{}`", field.name));
        let entry =
            (self.planned.iter().find(is_named)).and_then(|field| self.planned_entry(field));
        match entry.map(|entry| (entry, self.reader.locate(self.body, entry.place))) {
            Some((entry, Ok(bytes))) => {
                (entry.name).blame(null().at(self.reader.message.offset_of(bytes)))
            }
            _ => error,
        }
    }

    fn planned_entry(&self, field: &'p Field) -> Option<Entry<'a, 'p>> {
        let mut names = [field.name]
            .into_iter()
            .chain(field.aliases.iter().copied());
        let (place, values) = names.find_map(|name| self.schema.places_of(name))?;
        Some(Entry {
            name: Name::Static(field.name),
            node: &field.node,
            place,
            values,
        })
    }

    /// The entry for a field of the schema, unless it is part of another entry.
    fn stored_entry(&self, name: &'a str, place: Place) -> Option<Entry<'a, 'p>> {
        let is_planned = |name: &str| self.planned.iter().any(|field| field.answers_to(name));
        let entry = |name, (place, values)| Entry {
            name: Name::Stored(name),
            node: &UNKNOWN,
            place,
            values,
        };
        let stem = (name.strip_suffix(KEYS).or(name.strip_suffix(VALUES)))
            .filter(|stem| self.wanted.contains(stem) || is_planned(stem));
        match stem.and_then(|stem| Some((stem, self.schema.places_of(stem)?))) {
            Some((stem, map @ (_, Some(_)))) => {
                (name.ends_with(KEYS) && !is_planned(stem)).then(|| entry(stem, map))
            }
            _ => (!is_planned(name)).then(|| entry(name, (place, None))),
        }
    }

    fn next_entry(&mut self) -> Option<Entry<'a, 'p>> {
        while let Some(field) = self.planned.get(self.next_planned) {
            self.next_planned += 1;
            let Some(entry) = self.planned_entry(field) else {
                continue;
            };
            let claimed = 1 + usize::from(entry.values.is_some());
            self.unclaimed = self.unclaimed.saturating_sub(claimed);
            // The visitor takes such a null for an absent field, which may have a default.
            if field.node.optional || !matches!(self.reader.locate(self.body, entry.place), Ok([]))
            {
                return Some(entry);
            }
        }
        while self.unclaimed > 0 {
            let field = self.schema.fields.get(self.next_stored)?;
            self.next_stored += 1;
            if let Some(entry) = self.stored_entry(&field.name, field.place) {
                return Some(entry);
            }
        }
        None
    }

    fn find(&mut self) -> Result<(Entry<'a, 'p>, StoredValue<'de>)> {
        let entry = self.current.take().ok_or_else(value_before_key)?;
        match self.reader.find(self.body, entry.place, entry.values) {
            Ok(stored) => Ok((entry, stored)),
            Err(error) => Err(entry.name.blame(error)),
        }
    }
}

impl<'de> MapAccess<'de> for ByName<'_, 'de, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.current = self.next_entry();
        let key = self.current.map(|entry| match entry.name {
            Name::Static(name) => seed.deserialize(BorrowedStrDeserializer::new(name)),
            Name::Stored(name) => seed.deserialize(StrDeserializer::new(name)),
        });
        key.transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let (entry, stored) = self.find()?;
        (self.reader.field(entry.node, stored, seed)).map_err(|error| entry.name.blame(error))
    }
}
