//! Records that have just the planned schema, whose fields are read in order with no names.

use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, SeqAccess, Visitor};

use super::array::wrong_count;
use super::reader::{Body, Reader};
use super::value::{Found, Role, Value, null};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::encoding::{CONTENT, WRAPPER};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Field, Node, Record, Type, UNKNOWN};
use crate::hazelcast::schema::Place;

impl<'de, 'p> Reader<'de, 'p> {
    /// The field at `place`, or the map at both places.
    #[inline]
    pub fn find(
        &mut self,
        body: &Body<'de>,
        place: Place,
        values: Option<Place>,
    ) -> Result<Found<'de>> {
        let mut found = Found::field(self.locate(body, place)?, place);
        if let Some(values) = values {
            self.map_values = (values.kind, self.locate(body, values)?);
            found.role = Role::Keys;
        }
        Ok(found)
    }

    /// The field that `node` stands for, in a record of the planned schema.
    #[inline]
    fn find_planned(&mut self, body: &Body<'de>, node: &Node) -> Result<Found<'de>> {
        self.find(
            body,
            node.place,
            (node.ty == Type::Map).then_some(node.second),
        )
    }

    /// Opens `found` if it has the schema that the plan has for `node`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn as_planned(
        &mut self,
        node: &Node,
        found: Found<'de>,
    ) -> Result<Option<(&'p Record, Body<'de>)>> {
        match self.records.get(node.record) {
            Some(record) if found.kind == FieldKind::Compact => {
                Ok((self.planned_record(found.bytes, record)?).map(|body| (record, body)))
            }
            _ => Ok(None),
        }
    }

    /// Whether a visitor that lists `names` takes the fields of `record` as a sequence.
    #[inline]
    pub fn takes_in_order(&self, record: &Record, names: &[&str]) -> bool {
        #[inline(never)]
        fn has_names(record: &Record, names: &[&str]) -> bool {
            (record.fields.iter().map(|field| field.name)).eq(names.iter().copied())
        }
        record.reads_in_order && (self.is_traced || has_names(record, names))
    }

    #[inline(never)]
    pub fn look_inside(
        &mut self,
        node: &'p Node,
        found: Found<'de>,
    ) -> Result<(&'p Node, Found<'de>)> {
        let at = self.message.offset_of(found.bytes);
        self.content(node, found).map_err(|error| error.at(at))
    }

    #[inline]
    fn content(&mut self, node: &'p Node, found: Found<'de>) -> Result<(&'p Node, Found<'de>)> {
        if let Some((record, body)) = self.as_planned(node, found)? {
            let content = &record.fields[0].node;
            return Ok((content, self.find_planned(&body, content)?));
        }
        if found.kind != FieldKind::Compact || found.is_null() {
            return Ok((&UNKNOWN, found));
        }
        let record = self.records.get(node.record);
        let places = match self.identify(&mut self.cursor(found.bytes), record) {
            Ok(schema) if schema.type_name() == WRAPPER => schema.places_of(CONTENT),
            // An unknown schema is no fault yet: the value may be about to be skipped.
            Err(error) if !matches!(error.kind(), ErrorKind::UnknownSchema(_)) => {
                return Err(error);
            }
            _ => None,
        };
        let Some((place, values)) = places else {
            return Ok((&UNKNOWN, found));
        };
        let (_, body) = self.record(found.bytes, node)?;
        let content = record.map_or(&UNKNOWN, |record| &record.fields[0].node);
        Ok((content, self.find(&body, place, values)?))
    }
}

impl<'de> Value<'_, 'de, '_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn structure<V: Visitor<'de>>(
        self,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let Self {
            reader,
            node,
            found,
        } = self;
        let planned = reader.records.get(node.record);
        if planned.is_some_and(|record| reader.takes_in_order(record, names)) {
            if let Some((record, body)) = reader.as_planned(node, found)? {
                return in_order(reader, record, body, visitor);
            }
        }
        Value {
            reader,
            node,
            found,
        }
        .unplanned_structure(names, visitor)
    }

    #[inline]
    pub fn tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        if self.node.ty == Type::Tuple {
            if let Some((record, body)) = self.reader.as_planned(self.node, self.found)? {
                return in_order(self.reader, record, body, visitor);
            }
        }
        self.unplanned_tuple(len, visitor)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn in_order<'de, 'p, V: Visitor<'de>>(
    reader: &mut Reader<'de, 'p>,
    record: &'p Record,
    body: Body<'de>,
    visitor: V,
) -> Result<V::Value> {
    let mut fields = InOrder {
        reader,
        body,
        left: record.fields.iter(),
        null: None,
    };
    match visitor.visit_seq(Access(&mut fields)) {
        Ok(value) if fields.left.len() == 0 => Ok(value),
        outcome => Err(fault(outcome.err(), record, fields.left.len(), fields.null)),
    }
}

/// A visitor that is denied a field complains only of the count, so this names the null.
#[cold]
#[inline(never)]
fn fault(
    error: Option<Error>,
    record: &Record,
    left: usize,
    null_at: Option<(usize, usize)>,
) -> Error {
    let taken = record.fields.len() - left;
    let is_of_count = |error: &Error| {
        error.offset().is_none()
            && matches!(
                error.kind(),
                ErrorKind::TypeMismatch | ErrorKind::MissingField
            )
    };
    match (error, null_at.filter(|&(left_then, _)| left_then == left)) {
        (Some(error), _) if !is_of_count(&error) => error,
        (_, Some((_, offset))) => record.fields[taken - 1].blame(null().at(offset)),
        (Some(error), None) => error,
        (None, None) => wrong_count(taken, record.fields.len()),
    }
}

struct InOrder<'a, 'de, 'p> {
    reader: &'a mut Reader<'de, 'p>,
    body: Body<'de>,
    left: std::slice::Iter<'p, Field>,
    /// For the last null that its type could not hold: the fields left after it, and its offset.
    null: Option<(usize, usize)>,
}

/// Passed by value, so that the visitor's `next_element` is the one here, which is surely inlined.
struct Access<'a, T>(&'a mut T);

impl<'de> SeqAccess<'de> for Access<'_, InOrder<'_, 'de, '_>> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let InOrder {
            reader,
            body,
            left,
            null,
        } = &mut *self.0;
        let Some(field) = left.next() else {
            return Ok(None);
        };
        let node = &field.node;
        let found = match node.place.is_fixed {
            true => Found::field(&body.data[node.place.at as usize..], node.place),
            false => {
                let found = reader
                    .find_planned(body, node)
                    .map_err(|e| field.blame(e))?;
                if found.is_null() && !node.optional {
                    // The visitor takes this for an absent field, which may have a default.
                    *null = Some((left.len(), reader.message.offset_of(found.bytes)));
                    return Ok(None);
                }
                found
            }
        };
        match reader.field(node, found, seed) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(field.blame(error)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.0.left.len())
    }
}
