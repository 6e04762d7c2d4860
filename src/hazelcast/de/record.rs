//! Records that have just the planned schema, whose fields are read in order with no names.

use std::any::TypeId;
use std::marker::PhantomData;
use std::mem::needs_drop;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};

use super::array::wrong_count;
use super::body::Body;
use super::found::{Found, Role, null};
use super::reader::Reader;
use super::value::Value;
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::encoding::{CONTENT, WRAPPER};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Field, Node, Record, Type, UNKNOWN};
use crate::hazelcast::schema::Place;
use crate::hazelcast::unlikely;

impl<'de, 'p> Reader<'de, 'p> {
    /// The field at `place`, or the map at both places.
    #[inline(never)]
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find_planned(&mut self, body: &Body<'de>, node: &Node) -> Result<Found<'de>> {
        let bytes = match body.short_field(node, self.encoding) {
            Some(bytes) => bytes,
            None if node.place.is_fixed => &body.data[node.place.at as usize..],
            None => {
                unlikely();
                let values = (node.ty == Type::Map).then_some(node.second);
                return Ok(self.find(&body.detached(), node.place, values)?.detached());
            }
        };
        Ok(Found::field(bytes, node.place))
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
        let found = self
            .find_planned(body, node)
            .map_err(|error| field.blame(error))?;
        if found.is_null() && !node.optional {
            unlikely();
            self.null = Some((field, self.message.offset_of(found.bytes)));
            return Ok(None);
        }
        match self.field(node, found, seed) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(field.blame(error)),
        }
    }

    /// The bytes of a primitive that the plan does not have in the fixed area, unless it is null.
    #[cold]
    #[inline(never)]
    fn unusual_primitive(
        &mut self,
        body: Body<'de>,
        field: &'p Field,
        (kind, size): (FieldKind, usize),
    ) -> Result<Option<&'de [u8]>> {
        let place = field.node.place;
        let bytes = self
            .locate(&body, place)
            .map_err(|error| field.blame(error))?;
        let at = self.message.offset_of(bytes);
        if bytes.is_empty() {
            self.null = Some((field, at));
            return Ok(None);
        }
        let no_number = || field.blame(self.no_number(bytes, place.plain, kind).at(at));
        (bytes.get(..size).filter(|_| place.plain == kind).map(Some)).ok_or_else(no_number)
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

    /// What `found` holds if it is a wrapper, and otherwise `found` itself.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unwrapped(
        &mut self,
        node: &'p Node,
        found: Found<'de>,
    ) -> Result<(&'p Node, Found<'de>)> {
        if !node.may_be_wrapped() {
            return Ok((node, found));
        }
        let (node, found) = self.unwrap(node, found.detached())?;
        Ok((node, found.detached()))
    }

    #[inline(never)]
    fn unwrap(&mut self, node: &'p Node, found: Found<'de>) -> Result<(&'p Node, Found<'de>)> {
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
        match reader.records.get(node.record) {
            Some(record)
                if found.kind == FieldKind::Compact && reader.takes_in_order(record, names) =>
            {
                if let Some(body) = reader.planned_record(found.bytes, record)? {
                    return in_order(reader, record, body, visitor);
                }
            }
            _ => {}
        }
        Value {
            reader,
            node,
            found: found.detached(),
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

/// How a `T` is stored, if it is a primitive. This folds to a constant.
#[cfg_attr(not(debug_assertions), inline(always))]
fn primitive<T>() -> Option<(Type, FieldKind, usize)> {
    let is = |id: TypeId| typeid::of::<T>() == id;
    Some(match size_of::<T>() {
        1 if is(TypeId::of::<bool>()) => (Type::Bool, FieldKind::Boolean, 1),
        1 if is(TypeId::of::<i8>()) => (Type::I8, FieldKind::Int8, 1),
        1 if is(TypeId::of::<u8>()) => (Type::U8, FieldKind::Int16, 2),
        2 if is(TypeId::of::<i16>()) => (Type::I16, FieldKind::Int16, 2),
        2 if is(TypeId::of::<u16>()) => (Type::U16, FieldKind::Int32, 4),
        4 if is(TypeId::of::<i32>()) => (Type::I32, FieldKind::Int32, 4),
        4 if is(TypeId::of::<u32>()) => (Type::U32, FieldKind::Int64, 8),
        4 if is(TypeId::of::<f32>()) => (Type::F32, FieldKind::Float32, 4),
        8 if is(TypeId::of::<i64>()) => (Type::I64, FieldKind::Int64, 8),
        8 if is(TypeId::of::<u64>()) => (Type::U64, FieldKind::Int64, 8),
        8 if is(TypeId::of::<f64>()) => (Type::F64, FieldKind::Float64, 8),
        _ => return None,
    })
}

/// As `PhantomData`, whose own method is not always inlined.
struct Plain<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> DeserializeSeed<'de> for Plain<T> {
    type Value = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        T::deserialize(deserializer)
    }
}

/// Passed by value, so that the visitor's `next_element` is the one here, which is surely inlined.
struct InOrder<'a, 'de, 'p> {
    reader: &'a mut Reader<'de, 'p>,
    body: Body<'de>,
    left: &'a mut std::slice::Iter<'p, Field>,
}

impl<'de> SeqAccess<'de> for InOrder<'_, 'de, '_> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self.left.next() {
            Some(field) => self.reader.planned_field(&self.body, field, seed),
            None => {
                unlikely();
                Ok(None)
            }
        }
    }

    /// For a primitive, the kind and the size are constants, and with them every other test is.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        let stored = if const { size_of::<T>() <= 8 && !needs_drop::<T>() } {
            primitive::<T>()
        } else {
            None
        };
        let Some((ty, kind, size)) = stored else {
            return self.next_element_seed(Plain(PhantomData));
        };
        let Some(field) = self.left.next() else {
            unlikely();
            return Ok(None);
        };
        let (node, at) = (&field.node, field.node.place.at as usize);
        let bytes = match self.body.data.get(at..at + size) {
            Some(bytes) if node.in_place == ty => bytes,
            _ => {
                match (self.reader).unusual_primitive(self.body.detached(), field, (kind, size))? {
                    Some(bytes) => &bytes[..size],
                    None => return Ok(None),
                }
            }
        };
        let found = Found {
            kind,
            ..Found::field(bytes, node.place)
        };
        (self.reader.field(node, found, Plain(PhantomData)).map(Some))
            .map_err(|error| field.blame(error))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.left.len())
    }
}
