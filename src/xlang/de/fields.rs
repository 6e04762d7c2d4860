//! Gives a visitor a struct's fields as a map.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::slice;

use serde::de::value::{BorrowedStrDeserializer, StrDeserializer, U64Deserializer};
use serde::de::{Deserialize, DeserializeSeed, MapAccess, Visitor};

use super::maps::{EntryCursor, value_before_key};
use super::shortcuts::usual_kind;
use super::{ReadDialect, Reader, Source, ValueInfo};
use crate::error::{Error, Result};
use crate::xlang::kind::Kind;
use crate::xlang::layout::{Layout, LayoutField};

/// A derived visitor is compiled anew for each type of `MapAccess`, so this one type also serves
/// where the message has a map or a union's case in place of the struct.
pub(super) struct FieldAccess<'r, 'a, 'de, I, D: ReadDialect> {
    reader: &'r mut Reader<'a, 'de, I, D>,
    rest: slice::Iter<'a, LayoutField>,
    /// The field whose key was taken.
    pending: Option<&'a LayoutField>,
    /// Positions below this are given in place of names.
    positions: usize,
    /// What stands for the fields, if `rest` does not hold them.
    entries: Option<&'r mut EntryCursor<'a>>,
}

impl<'r, 'a, 'de, I, D: ReadDialect> FieldAccess<'r, 'a, 'de, I, D> {
    pub(super) fn of_entries(
        reader: &'r mut Reader<'a, 'de, I, D>,
        entries: &'r mut EntryCursor<'a>,
    ) -> Self {
        Self {
            reader,
            rest: [].iter(),
            pending: None,
            positions: 0,
            entries: Some(entries),
        }
    }
}

/// The visitor owns the access, which lets it stay in registers, so only this sees the end.
impl<I, D: ReadDialect> Drop for FieldAccess<'_, '_, '_, I, D> {
    #[inline]
    fn drop(&mut self) {
        if self.pending.is_some() || self.rest.len() > 0 {
            self.reader.abandoned = true;
        }
    }
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    #[inline]
    pub(super) fn visit_fields<V: Visitor<'de>>(
        &mut self,
        layout: &'a Layout,
        visitor: V,
    ) -> Result<V::Value> {
        let takes_positions = self.takes_positions::<V::Value>(layout);
        visitor.visit_map(FieldAccess {
            reader: self,
            rest: layout.fields.iter(),
            pending: None,
            positions: if takes_positions { usize::MAX } else { 0 },
            entries: None,
        })
    }

    /// Passes over a field, and gives the kind of its value.
    #[inline(never)]
    pub(super) fn skip_field(&mut self, field: &'a LayoutField) -> Result<Kind> {
        (self.skip(ValueInfo::of(field))).map_err(|error| self.locate_in(error, field))
    }

    #[cold]
    #[inline(never)]
    pub(super) fn locate_in(&self, error: Error, field: &LayoutField) -> Error {
        self.locate(error).in_field(field.name.clone())
    }

    /// Gives `seed` the name of `field`, or else the next key of `entries`.
    #[cold]
    #[inline(never)]
    fn read_name<S: DeserializeSeed<'de>>(
        &mut self,
        field: Option<&'a LayoutField>,
        entries: Option<&mut EntryCursor<'a>>,
        seed: S,
    ) -> Result<Option<S::Value>> {
        let key;
        let name = match field {
            Some(field) => Some(&field.name),
            None => {
                key = entries.map_or(Ok(None), |entries| self.next_name(entries))?;
                key.as_ref()
            }
        };
        name.map(|name| give_name(name, seed)).transpose()
    }

    /// Reads the value of `field`, or else that of the last key of `entries`. All fields of one
    /// type share this function.
    #[inline(never)]
    pub(super) fn read_field<S: DeserializeSeed<'de>>(
        &mut self,
        field: Option<&'a LayoutField>,
        mut entries: Option<&mut EntryCursor<'a>>,
        seed: S,
    ) -> Result<S::Value> {
        let mut value = self.read_field_value(field, entries.as_deref_mut(), seed);
        if let Err(error) = &mut value {
            self.add_path(error, field, entries.as_deref());
        }
        value
    }

    #[inline(always)]
    fn read_field_value<S: DeserializeSeed<'de>>(
        &mut self,
        field: Option<&'a LayoutField>,
        entries: Option<&mut EntryCursor<'a>>,
        seed: S,
    ) -> Result<S::Value> {
        let info = match field {
            Some(field) => ValueInfo::of(field),
            None => *entry_value(entries)?,
        };
        seed.deserialize(self.value(info))
    }

    /// As [`read_field`](Self::read_field), but its caller adds the path. That spares the value a
    /// copy, whose loads would wait for the stores just before them.
    #[inline(never)]
    fn read_small_field<V: Deserialize<'de>>(
        &mut self,
        field: Option<&'a LayoutField>,
        entries: Option<&mut EntryCursor<'a>>,
    ) -> Result<V> {
        self.read_field_value(field, entries, PhantomData)
    }

    /// The error changes in place, which spares a value the copy that `map_err` would make.
    #[cold]
    #[inline(never)]
    fn add_path(
        &self,
        error: &mut Error,
        field: Option<&LayoutField>,
        entries: Option<&EntryCursor<'a>>,
    ) {
        amend(error, |error| self.with_path(error, field, entries));
    }

    #[cold]
    #[inline(never)]
    fn with_path(
        &self,
        error: Error,
        field: Option<&LayoutField>,
        entries: Option<&EntryCursor<'a>>,
    ) -> Error {
        match (field, entries) {
            (Some(field), _) => self.locate_in(error, field),
            (None, Some(entries)) => entries.add_path(self.locate(error)),
            (None, None) => error,
        }
    }
}

pub(super) fn amend(error: &mut Error, change: impl FnOnce(Error) -> Error) {
    *error = change(std::mem::replace(error, crate::ErrorKind::Custom.into()));
}

#[cold]
#[inline(never)]
fn entry_value<'e, 'a>(entries: Option<&'e mut EntryCursor<'a>>) -> Result<&'e ValueInfo<'a>> {
    entries.ok_or_else(value_before_key)?.take_value()
}

/// Gives `seed` the name of a field or a variant.
pub(super) fn give_name<'de, S: DeserializeSeed<'de>>(
    name: &Cow<'de, str>,
    seed: S,
) -> Result<S::Value> {
    match name {
        Cow::Borrowed(name) => seed.deserialize(BorrowedStrDeserializer::new(name)),
        Cow::Owned(name) => seed.deserialize(StrDeserializer::new(name)),
    }
}

impl<'de, I: Source<'de>, D: ReadDialect> MapAccess<'de> for FieldAccess<'_, '_, 'de, I, D> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if let Some(unread) = self.pending.take() {
            self.reader.skip_field(unread)?;
        }
        self.pending = self.rest.next();
        match self.pending {
            Some(field) if field.position < self.positions => {
                (seed.deserialize(U64Deserializer::new(field.position as u64))).map(Some)
            }
            None if self.entries.is_none() => Ok(None),
            field => (self.reader).read_name(field, self.entries.as_deref_mut(), seed),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        self.next_key_seed(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value<V: Deserialize<'de>>(&mut self) -> Result<V> {
        let field = self.pending.take();
        // Shortcut: a number with no prefix takes less work than the call below.
        if const { size_of::<V>() <= size_of::<u64>() } {
            if let Some((field, kind)) = field.zip(usual_kind::<V>()) {
                if field.is_bare(kind) {
                    let info = ValueInfo::new(kind, false, &field.wire, &field.local);
                    return (V::deserialize(self.reader.value(info)))
                        .map_err(|error| self.reader.locate_in(error, field));
                }
            }
        }
        if const { size_of::<V>() > size_of::<String>() } {
            return (self.reader).read_field(field, self.entries.as_deref_mut(), PhantomData);
        }
        let entries = self.entries.as_deref_mut();
        // The impl of a string or a vector is one call already, and needs no other around it.
        let value = if const { size_of::<V>() == size_of::<String>() } {
            self.reader.read_field_value(field, entries, PhantomData)
        } else {
            self.reader.read_small_field(field, entries)
        };
        value.map_err(|error| (self.reader).with_path(error, field, self.entries.as_deref()))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        (self.reader).read_field(self.pending.take(), self.entries.as_deref_mut(), seed)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        let left = (self.entries.as_ref()).map_or(self.rest.len(), |entries| entries.left());
        self.reader.input.size_hint(left)
    }
}
