//! Reads structs.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::slice;

use serde::de::value::{BorrowedStrDeserializer, StrDeserializer, U64Deserializer};
use serde::de::{Deserialize, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use smallvec::SmallVec;

use super::maps::value_before_key;
use super::references::Position;
use super::{ReadDialect, Reader, Slot, Source, Value, Which};
use crate::error::{Error, ErrorKind, Result};
use crate::xlang::kind::Kind;
use crate::xlang::layout::{Layout, LayoutField};
use crate::xlang::number::mismatch;
use crate::xlang::ty::{DefId, Form};

/// About the memory that a field turns into when its struct is read again for a reference.
const FIELD_COST: usize = 16;

/// Passing over bytes again produces nothing, so it costs only a part of their size.
const RESCAN_DISCOUNT: usize = 8;

impl<'a> Slot<'a> {
    #[inline(always)]
    fn of(field: &'a LayoutField) -> Self {
        Self::new(field.kind, field.flagged, &field.wire, &field.local)
    }
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// Reads what precedes the fields of an opened struct, and gives their layout.
    fn open_struct(&mut self, slot: &Slot<'a>) -> Result<&'a Layout> {
        match self.layout(slot)? {
            Some(layout) if layout.kind == Kind::Struct => self.begin_fields(layout),
            _ => Err(self.no_layout(slot)),
        }
    }

    /// Opens a struct after which nothing is left to do, as most are. For any other value, it only
    /// brings `slot` up to date with what it has read.
    #[inline(never)]
    pub(super) fn open_plain_struct(&mut self, slot: &mut Slot<'a>) -> Result<Option<&'a Layout>> {
        match self.take_usual_opening(slot) {
            Some(layout) => Ok(Some(layout)),
            None => self.open_prefixed_struct(slot),
        }
    }

    /// Takes nothing unless the struct has a known layout, and at most its type or version first.
    #[inline(always)]
    fn take_usual_opening(&mut self, slot: &Slot<'a>) -> Option<&'a Layout> {
        let bytes = self.input.in_hand();
        let (which, mut len) = if slot.is_bare(Kind::Struct) {
            (slot.which, 0)
        } else if slot.is_bare(Kind::Any) {
            let (index, len) = self.plan.dialect.peek_repeated_struct(bytes)?;
            (Which::Defined(index), len)
        } else {
            return None;
        };
        let layout = self.known_layout(which, slot.local.def)?;
        if !layout.is_plain() || self.is_expanding() {
            return None;
        }
        if let Some(version) = layout.version {
            bytes.get(len..)?.strip_prefix(&version.to_le_bytes())?;
            len += size_of_val(&version);
        }
        self.input.advance(len);
        Some(layout)
    }

    #[inline(never)]
    fn open_prefixed_struct(&mut self, slot: &mut Slot<'a>) -> Result<Option<&'a Layout>> {
        self.pass_plain_flag(slot);
        if slot.flagged || slot.local.def == DefId::NONE {
            return Ok(None);
        }
        if slot.kind == Kind::Any {
            slot.set_type(D::read_type(self, slot.local.def)?);
        }
        if slot.kind != Kind::Struct {
            return Ok(None);
        }
        match self.layout(slot)? {
            Some(layout) if layout.kind == Kind::Struct && !layout.is_sequential => {
                self.begin_fields(layout).map(Some)
            }
            _ => Ok(None),
        }
    }

    #[inline(always)]
    fn begin_fields(&mut self, mut layout: &'a Layout) -> Result<&'a Layout> {
        if let Some(version) = layout.version {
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
    pub(super) fn visit_struct<V: Visitor<'de>>(
        &mut self,
        slot: Slot<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        self.with_layout(
            &slot,
            slot.local.def == DefId::NONE,
            |reader, layout| match layout.is_sequential {
                true => reader.visit_members(layout, visitor),
                false => reader.visit_fields(layout, visitor),
            },
        )
    }

    /// Passes over an opened struct.
    pub(super) fn skip_struct(&mut self, slot: Slot<'a>) -> Result<()> {
        self.with_layout(&slot, true, |reader, layout| {
            reader.skip_fields(&layout.fields)
        })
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
                _ => reader.visit_fields(layout, visitor),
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
    pub(super) fn visit_fields<V: Visitor<'de>>(
        &mut self,
        layout: &'a Layout,
        visitor: V,
    ) -> Result<V::Value> {
        let by_index = self.takes_positions::<V::Value>(layout.indexed_type);
        visitor.visit_map(Fields {
            reader: self,
            rest: layout.fields.iter(),
            pending: None,
            positions: if by_index { usize::MAX } else { 0 },
        })
    }

    #[inline(never)]
    fn skip_fields(&mut self, fields: &'a [LayoutField]) -> Result<()> {
        for field in fields {
            (self.skip(Slot::of(field))).map_err(|error| self.locate_in(error, field))?;
        }
        Ok(())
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
                .skip_fields(&layout.fields[members.taken..])?;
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
        if layout.def == DefId::NONE || fields.all(|(i, field)| field.position == i) {
            return Ok(Starts::new());
        }
        let first = self.input.offset();
        let mut starts = Starts::from_elem(None, self.plan[layout.def].fields.len());
        for (index, field) in layout.fields.iter().enumerate() {
            if let Some(start) = starts.get_mut(field.position) {
                *start = Some((index, self.position()));
            }
            self.skip_fields(slice::from_ref(field))?;
        }
        // Each enclosing struct of this kind has passed over these bytes too.
        if self.is_revisiting() {
            self.spend((self.input.offset() - first) / RESCAN_DISCOUNT)?;
        }
        // Empty means that nothing was passed over.
        starts.push(None);
        Ok(starts)
    }
}

struct Fields<'r, 'a, 'de, I, D: ReadDialect> {
    reader: &'r mut Reader<'a, 'de, I, D>,
    rest: slice::Iter<'a, LayoutField>,
    /// The field whose key was taken.
    pending: Option<&'a LayoutField>,
    /// Positions below this are given in place of names.
    positions: usize,
}

/// The visitor owns the fields, which lets them stay in registers, so only this sees the end.
impl<I, D: ReadDialect> Drop for Fields<'_, '_, '_, I, D> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.pending.is_some() || self.rest.len() > 0 {
            self.reader.abandoned = true;
        }
    }
}

/// Gives `seed` a field's or a variant's name.
#[cold]
#[inline(never)]
#[expect(clippy::ptr_arg, reason = "only a static name can be lent for `'de`")]
pub(super) fn by_name<'de, S: DeserializeSeed<'de>>(
    name: &Cow<'static, str>,
    seed: S,
) -> Result<S::Value> {
    match name {
        Cow::Borrowed(name) => seed.deserialize(BorrowedStrDeserializer::new(name)),
        Cow::Owned(name) => seed.deserialize(StrDeserializer::new(name)),
    }
}

impl<'de, I: Source<'de>, D: ReadDialect> MapAccess<'de> for Fields<'_, '_, 'de, I, D> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if let Some(unread) = self.pending.take() {
            self.reader.skip_fields(slice::from_ref(unread))?;
        }
        self.pending = self.rest.next();
        let Some(field) = self.pending else {
            return Ok(None);
        };
        match field.position < self.positions {
            true => seed.deserialize(U64Deserializer::new(field.position as u64)),
            false => by_name(&field.name, seed),
        }
        .map(Some)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        self.next_key_seed(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value<V: Deserialize<'de>>(&mut self) -> Result<V> {
        self.next_value_seed(PhantomData)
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

struct Members<'r, 'a, 'de, I, D: ReadDialect> {
    reader: &'r mut Reader<'a, 'de, I, D>,
    fields: &'a [LayoutField],
    starts: Starts,
    taken: usize,
}

impl<'de, I: Source<'de>, D: ReadDialect> SeqAccess<'de> for Members<'_, '_, 'de, I, D> {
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
