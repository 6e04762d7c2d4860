//! Records that have just the planned schema, whose fields are read in order with no names.

use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, SeqAccess, Visitor};

use super::body::Body;
use super::reader::{Reader, ValueReader};
use super::stored::{Role, StoredValue, null, wrong_count};
use crate::SHORTCUTS;
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::builtin::outline::is_record;
use crate::hazelcast::encoding::{CONTENT, WRAPPER, unlikely};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Field, Node, Record, Type};
use crate::hazelcast::schema::Place;

impl<'de, 'p> Reader<'de, 'p> {
    /// The field at `place`, or the map at both places.
    #[inline(never)]
    pub fn find(
        &mut self,
        body: &Body<'de>,
        place: Place,
        values: Option<Place>,
    ) -> Result<StoredValue<'de>> {
        let mut stored = StoredValue::field(self.locate(body, place)?, place);
        if let Some(values) = values {
            self.map_values = (values.kind, self.locate(body, values)?);
            stored.role = Role::Keys;
        }
        Ok(stored)
    }

    /// The field that `node` stands for, in a record of the planned schema.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find_planned(&mut self, body: &Body<'de>, node: &Node) -> Result<StoredValue<'de>> {
        if let Some(bytes) = SHORTCUTS
            .then(|| body.short_field(node, self.encoding))
            .flatten()
        {
            return Ok(StoredValue::field(bytes, node.place));
        }
        unlikely();
        Ok(self.find_node(&body.detached(), node)?.detached())
    }

    #[inline(never)]
    fn find_node(&mut self, body: &Body<'de>, node: &Node) -> Result<StoredValue<'de>> {
        self.find(
            body,
            node.place,
            (node.ty == Type::Map).then_some(node.second),
        )
    }

    /// Reads a field of a record of the planned schema. `None` is a null that its type cannot
    /// hold: the visitor takes that for an absent field, which may have a default.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn planned_field<S>(
        &mut self,
        body: &Body<'de>,
        field: &'p Field,
        seed: S,
    ) -> Result<Option<S::Value>>
    where
        S: DeserializeSeed<'de>,
    {
        let node = &field.node;
        let stored = self
            .find_planned(body, node)
            .map_err(|error| field.blame(error))?;
        if stored.is_null() && !node.optional {
            unlikely();
            self.null = Some((field, self.message.offset_of(stored.bytes)));
            return Ok(None);
        }
        match self.field(node, stored, seed) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(field.blame(error)),
        }
    }

    /// As [`planned_field`](Self::planned_field), out of the way of the shortcut for primitives.
    #[inline(never)]
    fn small_field<T: Deserialize<'de>>(
        &mut self,
        body: &Body<'de>,
        field: &'p Field,
    ) -> Result<Option<T>> {
        self.planned_field(body, field, PhantomData)
    }

    /// Opens `stored` if it has the schema that the plan has for `node`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn as_planned(
        &mut self,
        node: &Node,
        stored: StoredValue<'de>,
    ) -> Result<Option<(&'p Record, Body<'de>)>> {
        match self.records.get(node.record) {
            Some(record) if stored.kind == FieldKind::Compact => {
                Ok((self.planned_record(stored.bytes, record)?).map(|body| (record, body)))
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

    /// What `stored` holds if it is a wrapper, and otherwise `stored` itself.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unwrapped(
        &mut self,
        node: &'p Node,
        stored: StoredValue<'de>,
    ) -> Result<(&'p Node, StoredValue<'de>)> {
        if !node.may_be_wrapped() {
            return Ok((node, stored));
        }
        let (node, stored) = self.unwrap(node, stored.detached())?;
        Ok((node, stored.detached()))
    }

    #[inline(never)]
    fn unwrap(
        &mut self,
        node: &'p Node,
        stored: StoredValue<'de>,
    ) -> Result<(&'p Node, StoredValue<'de>)> {
        let at = self.message.offset_of(stored.bytes);
        self.content(node, stored).map_err(|error| error.at(at))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn content(
        &mut self,
        node: &'p Node,
        stored: StoredValue<'de>,
    ) -> Result<(&'p Node, StoredValue<'de>)> {
        if let Some((record, body)) = self.as_planned(node, stored)? {
            let content = &record.fields[0].node;
            return Ok((content, self.find_planned(&body, content)?));
        }
        let record = self.records.get(node.record);
        let content = record.map_or(node.unknown_part(), |record| &record.fields[0].node);
        if stored.kind != FieldKind::Compact || stored.is_null() {
            return Ok((content, stored));
        }
        let places = match self.identify(&mut self.cursor(stored.bytes), record) {
            Ok(schema) if schema.type_name() == WRAPPER => schema.places_of(CONTENT),
            // An unknown schema is no fault yet: the value may be about to be skipped.
            Err(error) if !matches!(error.kind(), ErrorKind::UnknownSchema(_)) => {
                return Err(error);
            }
            _ => None,
        };
        let Some((place, values)) = places else {
            // Java has no wrapper around a record that may be null.
            let is_bare = content.optional && is_record(content);
            return Ok((
                if is_bare {
                    content
                } else {
                    node.unknown_part()
                },
                stored,
            ));
        };
        let (_, body) = self.record(stored.bytes, record)?;
        Ok((content, self.find(&body, place, values)?))
    }
}

impl<'de> ValueReader<'_, 'de, '_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn structure<V: Visitor<'de>>(
        self,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let Self {
            reader,
            node,
            stored,
        } = self;
        match reader.records.get(node.record) {
            Some(record)
                if stored.kind == FieldKind::Compact && reader.takes_in_order(record, names) =>
            {
                if let Some(body) = reader.planned_record(stored.bytes, record)? {
                    return in_order(reader, record, body, visitor);
                }
            }
            _ => {}
        }
        unlikely();
        reader
            .at(node, stored.detached())
            .unplanned_structure(names, visitor)
    }

    #[inline]
    pub fn tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        if self.node.ty == Type::Tuple {
            if let Some((record, body)) = self.reader.as_planned(self.node, self.stored)? {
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
    let mut left = record.fields.iter();
    let fields = InOrder {
        reader,
        body,
        left: &mut left,
    };
    match visitor.visit_seq(fields) {
        Ok(value) if left.as_slice().is_empty() => Ok(value),
        outcome => Err(reader.fault(outcome.err(), record, left.len())),
    }
}

impl Reader<'_, '_> {
    /// A visitor that is denied a field complains only of the count, so this names the null.
    #[cold]
    #[inline(never)]
    fn fault(&mut self, error: Option<Error>, record: &Record, left: usize) -> Error {
        let taken = &record.fields[..record.fields.len() - left];
        let is_last = |field| taken.last().is_some_and(|last| std::ptr::eq(last, field));
        let is_of_count = |error: &Error| {
            error.offset().is_none()
                && matches!(
                    error.kind(),
                    ErrorKind::TypeMismatch | ErrorKind::MissingField
                )
        };
        match (error, self.null.take().filter(|&(field, _)| is_last(field))) {
            (Some(error), _) if !is_of_count(&error) => error,
            (_, Some((field, offset))) => field.blame(null().at(offset)),
            (Some(error), None) => error,
            (None, None) => wrong_count(taken.len(), record.fields.len()),
        }
    }
}

/// The fields of a record as a sequence. It is passed by value, so that the visitor calls the
/// `next_element` here and not that of a reference.
struct InOrder<'a, 'de, 'p> {
    reader: &'a mut Reader<'de, 'p>,
    body: Body<'de>,
    left: &'a mut std::slice::Iter<'p, Field>,
}

impl<'de> SeqAccess<'de> for InOrder<'_, 'de, '_> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self.left.next() {
            Some(field) => self.reader.planned_field(&self.body, field, seed),
            None => Ok(None),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        let Some(field) = self.left.next() else {
            unlikely();
            return Ok(None);
        };
        if const { SHORTCUTS && size_of::<T>() <= 8 && !std::mem::needs_drop::<T>() } {
            if let Some(stored) = self.body.primitive::<T>(&field.node) {
                let outcome = T::deserialize(self.reader.at(&field.node, stored));
                let locate = |error| field.blame(self.reader.locate_error(error, stored.bytes));
                return outcome.map(Some).map_err(locate);
            }
            unlikely();
            // The `?` keeps the call's result apart, so that the shortcut's stays in registers.
            let value = self.reader.small_field(&self.body.detached(), field)?;
            return Ok(value);
        }
        self.reader.planned_field(&self.body, field, PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.left.len())
    }
}
