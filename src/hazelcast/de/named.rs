//! Records whose fields are matched by name: other versions of a type, and values of no type.

use std::borrow::Cow;

use serde::de::value::{BorrowedStrDeserializer, StrDeserializer};
use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::body::Body;
use super::reader::{Reader, SchemaRef, ValueReader};
use super::stored::{StoredValue, null, value_before_key, wrong_count};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::encoding::{KEYS, member_name};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Field, Node, Record, Type, UNKNOWN};
use crate::hazelcast::schema::{Place, Schema};
use crate::name;

/// A longer name must be spelled exactly, since comparing it loosely would cost more than it pays.
const LONGEST_ALIKE: usize = 255;

/// An open record, and the plan for the type that it is read as, if there is one.
pub(super) struct OpenRecord<'de, 'p> {
    pub schema: SchemaRef<'p>,
    pub body: Body<'de>,
    planned: Option<&'p Record>,
    /// The node for the fields that the plan does not know.
    unknown: &'static Node,
}

impl<'de, 'p> ValueReader<'_, 'de, 'p> {
    /// The plan counts only if it too takes the value for a `ty`.
    pub fn open(&mut self, ty: Type) -> Result<OpenRecord<'de, 'p>> {
        self.expect(FieldKind::Compact)?;
        let expected = self.reader.records.get(self.node.record);
        let (schema, body) = self.reader.record(self.stored.bytes, expected)?;
        let planned = expected.filter(|_| self.node.ty == ty);
        Ok(OpenRecord {
            schema,
            body,
            planned,
            unknown: self.node.unknown_part(),
        })
    }

    #[inline(never)]
    pub fn unplanned_structure<V: Visitor<'de>>(
        mut self,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        // Unoptimized, a `?` would keep three copies of the record in each level's frame.
        let outcome = self.open(Type::Struct);
        let opened = match outcome {
            Ok(ref opened) => opened,
            Err(error) => return Err(error),
        };
        self.reader.enter(opened)?;
        let value = ByName::new(self.reader, opened, names).visit(visitor);
        self.reader.leave(opened);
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
            Type::Enum | Type::Polymorphic => self.any_variant(visitor),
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

fn by_position<'de, 'p, V: Visitor<'de>>(
    reader: &mut Reader<'de, 'p>,
    opened: &OpenRecord<'de, 'p>,
    len: usize,
    visitor: V,
) -> Result<V::Value> {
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

/// A field as the visitor gets it.
#[derive(Clone)]
struct Entry<'a, 'p> {
    /// The name that the Rust type has for it, if that is known.
    own_name: Option<&'static str>,
    name: Cow<'a, str>,
    node: &'p Node,
    place: Place,
    values: Option<Place>,
}

/// The place of a field, or those of a map's keys and values.
type Places = (Place, Option<Place>);

/// Gives the planned fields that the record has, in declaration order, and then all its others.
struct ByName<'a, 'de, 'p> {
    reader: &'a mut Reader<'de, 'p>,
    schema: &'a Schema,
    body: &'a Body<'de>,
    /// The names that the visitor listed, which show where two arrays are one map.
    wanted: &'static [&'static str],
    planned: Option<&'p Record>,
    next_planned: usize,
    next_stored: usize,
    /// The fields of the schema that are not among the planned ones given so far.
    unclaimed: usize,
    unknown: &'static Node,
    current: Option<Entry<'a, 'p>>,
    /// The second spelling of the last entry, if it is to be offered in two.
    respelled: Option<Entry<'a, 'p>>,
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
            planned: opened.planned,
            next_planned: 0,
            next_stored: 0,
            unclaimed: opened.schema.fields.len(),
            unknown: opened.unknown,
            current: None,
            respelled: None,
        }
    }

    /// The fields of the Rust type, as far as the plan knows them.
    fn planned(&self) -> impl Iterator<Item = &'p Field> + use<'p> {
        let (fields, unpaired): (&[Field], &[Field]) = match self.planned {
            Some(record) => (&record.fields, &record.unpaired),
            None => (&[], &[]),
        };
        fields.iter().chain(unpaired)
    }

    #[inline(always)]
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
        let Some(field) = self.planned().find(is_named) else {
            return error;
        };
        let mut alike = self
            .schema
            .fields
            .iter()
            .filter(|stored| name::is_alike(&stored.name, field.name));
        let place = (self.places_of(field).map(|places| places.0))
            .or(alike.next().map(|stored| stored.place));
        match place.map(|place| self.reader.locate(self.body, place)) {
            Some(Ok(bytes @ [])) => field.blame(self.reader.locate_error(null(), bytes)),
            _ => error,
        }
    }

    /// Where the record has a planned field under its name or an alias.
    fn places_of(&self, field: &Field) -> Option<Places> {
        let mut names = [field.name]
            .into_iter()
            .chain(field.aliases.iter().copied());
        names.find_map(|name| self.schema.places_of(name))
    }

    /// There is none for a null that the field cannot hold. The visitor then takes the field for
    /// an absent one, which may have a default.
    fn planned_entry(&self, field: &'p Field, (place, values): Places) -> Option<Entry<'a, 'p>> {
        let is_absent =
            !field.node.optional && matches!(self.reader.locate(self.body, place), Ok([]));
        (!is_absent).then(|| Entry {
            own_name: Some(field.name),
            name: field.name.into(),
            node: &field.node,
            place,
            values,
        })
    }

    fn is_planned(&self, name: &str) -> bool {
        self.planned().any(|field| field.answers_to(name))
    }

    /// The type's only name that differs from `stored` just in case and underscores, if the record
    /// has no field of that very name.
    fn alike(&self, stored: &str) -> Option<&'static str> {
        if stored.len() > LONGEST_ALIKE || self.wanted.contains(&stored) {
            return None;
        }
        let names = (self.planned().map(|field| field.name)).chain(self.wanted.iter().copied());
        let mut alike =
            names.filter(|own| name::is_alike(own, stored) && self.schema.places_of(own).is_none());
        alike
            .next()
            .filter(|&first| alike.all(|other| other == first))
    }

    /// The entry for a field of the schema, unless it is part of another entry.
    fn stored_entry(&self, mut name: &'a str, place: Place) -> Option<Entry<'a, 'p>> {
        let is_one_field = |map: &&str| {
            self.unknown.is_inherited
                || self.wanted.contains(map)
                || self.is_planned(map)
                || self.alike(map).is_some()
        };
        let mut places = (place, None);
        if let Some(map) = self.schema.map_of(name).filter(is_one_field) {
            places = self
                .schema
                .places_of(map)
                .filter(|_| name.ends_with(KEYS))?;
            name = map;
        }
        if self.is_planned(name) {
            return None;
        }
        let own_name = self.alike(name);
        match own_name.and_then(|own| self.planned().find(|field| field.answers_to(own))) {
            Some(field) if self.places_of(field).is_none() => self.planned_entry(field, places),
            planned => {
                let own_name = own_name.filter(|_| planned.is_none());
                Some(Entry {
                    own_name,
                    name: own_name.unwrap_or(name).into(),
                    node: self.unknown,
                    place: places.0,
                    values: places.1,
                })
            }
        }
    }

    /// Inside an inherited field the struct's names are not known, so a field is offered in snake
    /// case too. The struct passes over the spelling that it lacks.
    fn respell(&self, entry: &Entry<'a, 'p>) -> Option<Entry<'a, 'p>> {
        let is_respelled = self.unknown.is_inherited && entry.name.len() <= LONGEST_ALIKE;
        let snake = is_respelled.then(|| name::snake_case(&entry.name))?;
        self.schema.places_of(&snake).is_none().then(|| Entry {
            name: snake.into(),
            ..entry.clone()
        })
    }

    fn next_entry(&mut self) -> Option<Entry<'a, 'p>> {
        while let Some(field) = self.planned().nth(self.next_planned) {
            self.next_planned += 1;
            let Some(places) = self.places_of(field) else {
                continue;
            };
            let claimed = 1 + usize::from(places.1.is_some());
            self.unclaimed = self.unclaimed.saturating_sub(claimed);
            if let Some(entry) = self.planned_entry(field, places) {
                return Some(entry);
            }
        }
        while self.unclaimed > 0 && self.respelled.is_none() {
            let field = self.schema.fields.get(self.next_stored)?;
            self.next_stored += 1;
            if let Some(entry) = self.stored_entry(&field.name, field.place) {
                self.respelled = self.respell(&entry);
                return Some(entry);
            }
        }
        self.respelled.take()
    }

    /// Moves on to the next entry, and gives its names.
    fn advance(&mut self) -> Option<(Option<&'static str>, &str)> {
        self.current = self.next_entry();
        self.current
            .as_ref()
            .map(|entry| (entry.own_name, &*entry.name))
    }

    fn find(&mut self) -> Result<(&'p Node, StoredValue<'de>)> {
        let entry = self.current.as_ref().ok_or_else(value_before_key)?;
        Ok((
            entry.node,
            self.reader.find(self.body, entry.place, entry.values)?,
        ))
    }

    #[cold]
    fn blame(&self, error: Error) -> Error {
        self.current
            .iter()
            .fold(error, |error, entry| error.in_field(entry.name.to_string()))
    }
}

/// serde's own impl for a reference would add a frame to each level.
impl<'de> MapAccess<'de> for &mut ByName<'_, 'de, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self.advance() {
            Some((Some(name), _)) => seed
                .deserialize(BorrowedStrDeserializer::new(name))
                .map(Some),
            Some((None, name)) => seed.deserialize(StrDeserializer::new(name)).map(Some),
            None => Ok(None),
        }
    }

    #[inline(never)]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let value = match self.find() {
            Ok((node, stored)) => self.reader.field(node, stored, seed),
            Err(error) => Err(error),
        };
        value.map_err(|error| self.blame(error))
    }
}
