//! Reads structs.

use std::borrow::Cow;
use std::slice;

use serde::de::value::{BorrowedStrDeserializer, StrDeserializer, U64Deserializer};
use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};
use smallvec::SmallVec;

use super::maps::value_before_key;
use super::references::Position;
use super::scalars::unexpected;
use super::{Reader, Slot, Source, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::xlang::dialect::Dialect;
use crate::xlang::kind::Kind;
use crate::xlang::layout::{Layout, LayoutField};
use crate::xlang::number::mismatch;
use crate::xlang::plan::{DefId, Form};

/// About the memory that a field turns into when its struct is read again for a reference.
const FIELD_COST: usize = 16;

impl<'a> Slot<'a> {
    #[inline(always)]
    fn of(field: &'a LayoutField) -> Self {
        Self::new(field.kind, field.flagged, &field.wire, &field.local)
    }
}

impl<'a, 'de, I: Source<'de>, D: Dialect> Reader<'a, 'de, I, D> {
    /// Reads what precedes a struct's fields, and gives their layout.
    #[inline]
    fn open_struct(&mut self, slot: &Slot<'a>) -> Result<&'a Layout> {
        let layout = self
            .layout(slot)?
            .filter(|layout| layout.kind == Kind::Struct);
        let mut layout = layout.ok_or_else(|| self.no_layout(slot))?;
        if let Some(version) = self.plan.def(layout.def).and_then(|def| def.version) {
            let found = u32::from_le_bytes(self.input.take_array()?);
            if found != version {
                layout = D::read_other_version(self, layout.def, found)?;
            }
        }
        if layout.cost > 0 || self.is_expanding() {
            let again = usize::from(self.is_expanding()) * layout.fields.len() * FIELD_COST;
            self.spend(layout.cost + again)?;
        }
        Ok(layout)
    }

    #[cold]
    fn no_layout(&self, slot: &Slot<'a>) -> Error {
        self.locate(match slot.local.kind {
            Kind::Any | Kind::Struct => Error::new(
                ErrorKind::UnknownType,
                "the message does not describe this struct; register it, or give its shape to \
                 `Deserializer::with_shape`",
            ),
            other => mismatch(other, Kind::Struct),
        })
    }

    /// Has `read` take a struct's fields. Where the plan has no struct, the input alone drives the
    /// recursion, so it counts as a level.
    #[inline(always)]
    fn with_layout<T>(
        &mut self,
        slot: &Slot<'a>,
        is_level: bool,
        read: impl FnOnce(&mut Self, &'a Layout) -> Result<T>,
    ) -> Result<T> {
        let layout = self.open_struct(slot)?;
        if is_level {
            self.enter()?;
        }
        let value = read(self, layout);
        if is_level {
            self.depth.leave();
        }
        value
    }

    /// For `deserialize_struct`.
    #[inline]
    pub(super) fn visit_struct<V: Visitor<'de>>(
        &mut self,
        slot: Slot<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        let is_unplanned = slot.local.def == DefId::NONE;
        self.with_layout(&slot, is_unplanned, |reader, layout| {
            let def = reader.plan.def(layout.def);
            let by_index = def.is_some_and(|def| reader.takes_positions::<V::Value>(def));
            match !by_index && def.is_some_and(|def| def.is_sequential) {
                true => reader.visit_members(layout, visitor),
                false => reader.visit_fields(layout, by_index, visitor),
            }
        })
    }

    /// For `deserialize_struct`, where the message has something else.
    #[cold]
    #[inline(never)]
    pub(super) fn visit_map_as_struct<V: Visitor<'de>>(
        &mut self,
        slot: Slot<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        match slot.kind {
            Kind::Map => self.visit_map(slot, visitor),
            other => Err(unexpected(Kind::Struct, other)),
        }
    }

    /// For `deserialize_any` and `deserialize_map`.
    pub(super) fn visit_struct_as_any<V: Visitor<'de>>(
        &mut self,
        slot: Slot<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        self.with_layout(&slot, true, |reader, layout| {
            match reader.plan.def(layout.def).map(|def| def.ty.form) {
                Some(Form::Positional) => reader.visit_members(layout, visitor),
                _ => reader.visit_fields(layout, false, visitor),
            }
        })
    }

    /// For `deserialize_tuple_struct`.
    pub(super) fn visit_tuple_struct<V: Visitor<'de>>(
        &mut self,
        slot: Slot<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        self.with_layout(&slot, slot.local.def == DefId::NONE, |reader, layout| {
            reader.visit_members(layout, visitor)
        })
    }

    /// Has `read` take the one field of a registered newtype struct.
    pub(super) fn with_content<T>(
        &mut self,
        slot: Slot<'a>,
        read: impl FnOnce(Value<'_, 'a, 'de, I, D>) -> Result<T>,
    ) -> Result<T> {
        self.with_layout(&slot, false, |reader, layout| match &layout.fields[..] {
            [field] => read(reader.value(Slot::of(field))),
            fields => Err(mismatch(
                "a struct of one field",
                format_args!("{}", fields.len()),
            )),
        })
    }

    #[inline(always)]
    fn visit_fields<V: Visitor<'de>>(
        &mut self,
        layout: &'a Layout,
        by_index: bool,
        visitor: V,
    ) -> Result<V::Value> {
        let mut fields = Fields {
            reader: self,
            rest: layout.fields.iter(),
            pending: None,
            by_index,
        };
        let value = visitor.visit_map(&mut fields);
        if (fields.pending.is_some() || fields.rest.len() > 0) && value.is_ok() {
            let (pending, rest) = (fields.pending, fields.rest.as_slice());
            self.skip_fields(pending, rest)?;
        }
        value
    }

    #[cold]
    #[inline(never)]
    fn skip_fields(
        &mut self,
        first: Option<&'a LayoutField>,
        rest: &'a [LayoutField],
    ) -> Result<()> {
        first.into_iter().chain(rest).try_for_each(|field| {
            (self.skip(Slot::of(field))).map_err(|error| self.locate_in(error, field))
        })
    }

    #[cold]
    #[inline(never)]
    fn locate_in(&self, error: Error, field: &LayoutField) -> Error {
        self.locate(error).in_field(field.name.clone())
    }

    /// Gives the fields in declaration order. If the wire has another, they are found first.
    #[inline(never)]
    fn visit_members<V: Visitor<'de>>(
        &mut self,
        layout: &'a Layout,
        visitor: V,
    ) -> Result<V::Value> {
        let mut members = Members {
            starts: self.find_members(layout)?,
            reader: self,
            fields: &layout.fields,
            taken: 0,
        };
        if members.starts.is_empty() {
            let value = visitor.visit_seq(&mut members)?;
            members
                .reader
                .skip_fields(None, &layout.fields[members.taken..])?;
            return Ok(value);
        }
        let end = members.reader.position();
        members.reader.revisits += 1;
        let value = visitor.visit_seq(&mut members);
        members.reader.revisits -= 1;
        members.reader.go_to(end);
        value
    }

    /// Passes over the fields, and gives each of ours with its start. Does nothing if they can be
    /// read as they come.
    fn find_members(&mut self, layout: &'a Layout) -> Result<Starts> {
        let mut fields = layout.fields.iter().enumerate();
        if layout.def == DefId::NONE || fields.all(|(i, field)| field.position == Some(i)) {
            return Ok(Starts::new());
        }
        let mut starts = Starts::from_elem(None, self.plan[layout.def].fields.len());
        for (index, field) in layout.fields.iter().enumerate() {
            if let Some(position) = field.position {
                starts[position] = Some((index, self.position()));
            }
            self.skip_fields(Some(field), &[])?;
        }
        // Empty means that nothing was passed over.
        starts.push(None);
        Ok(starts)
    }
}

struct Fields<'r, 'a, 'de, I, D: Dialect> {
    reader: &'r mut Reader<'a, 'de, I, D>,
    rest: slice::Iter<'a, LayoutField>,
    /// The field whose key was taken.
    pending: Option<&'a LayoutField>,
    by_index: bool,
}

/// Gives `seed` a field's or a variant's name.
#[inline(never)]
pub(super) fn by_name<'de, S: DeserializeSeed<'de>>(
    name: &Cow<'static, str>,
    seed: S,
) -> Result<S::Value> {
    match name {
        Cow::Borrowed(name) => seed.deserialize(BorrowedStrDeserializer::new(name)),
        Cow::Owned(name) => seed.deserialize(StrDeserializer::new(name)),
    }
}

impl<'de, I: Source<'de>, D: Dialect> MapAccess<'de> for Fields<'_, '_, 'de, I, D> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.pending.is_some() {
            self.reader.skip_fields(self.pending, &[])?;
        }
        self.pending = self.rest.next();
        let Some(field) = self.pending else {
            return Ok(None);
        };
        match field.position {
            Some(position) if self.by_index => {
                seed.deserialize(U64Deserializer::new(position as u64))
            }
            _ => by_name(&field.name, seed),
        }
        .map(Some)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let field = self.pending.take().ok_or_else(value_before_key)?;
        (seed.deserialize(self.reader.value(Slot::of(field))))
            .map_err(|error| self.reader.locate_in(error, field))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.reader.input.size_hint(self.rest.len())
    }
}

/// For each of our fields, its index in the layout and its start.
type Starts = SmallVec<[Option<(usize, Position)>; 8]>;

struct Members<'r, 'a, 'de, I, D: Dialect> {
    reader: &'r mut Reader<'a, 'de, I, D>,
    fields: &'a [LayoutField],
    starts: Starts,
    taken: usize,
}

impl<'de, I: Source<'de>, D: Dialect> SeqAccess<'de> for Members<'_, '_, 'de, I, D> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let index = match self.starts.get(self.taken) {
            Some(&Some((index, start))) => {
                self.reader.go_to(start);
                index
            }
            Some(None) => return Ok(None),
            None => self.taken,
        };
        let Some(field) = self.fields.get(index) else {
            return Ok(None);
        };
        self.taken += 1;
        (seed
            .deserialize(self.reader.value(Slot::of(field)))
            .map(Some))
        .map_err(|error| self.reader.locate_in(error, field))
    }
}
