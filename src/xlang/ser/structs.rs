//! Writes structs, field by field in declaration order. [`field_order`](super::field_order) then
//! puts the fields in wire order.

use std::collections::BTreeMap;
use std::slice;

use serde::ser::{self, Serialize};

use super::lists::Elements;
use super::shortcuts::Scalar;
use super::slots::{NO_SLOT, SLOTS};
use super::value::Value;
use super::writer::{Compound, FailOnDrop, Plan, Writer, misuse};
use crate::error::{Error, ErrorKind, Result};
use crate::xlang::adoption::required_by_peer;
use crate::xlang::kind::Kind;
use crate::xlang::plan::{AfterField, Def, Field};
use crate::xlang::prefix::Prefix;
use crate::xlang::ty::{Form, Ty};

/// Every field of a struct that is written as a map. It stays the next one, and has no name.
static MAP_ENTRY: Field = Field::new("", Ty::new(Kind::Any), Prefix::NOTE);

/// The fields that are still to be written.
type Rest<'w> = slice::Iter<'w, Field>;

/// Functions that are not inlined take this apart or take a copy, so that it can stay in registers.
pub struct Fields<'w> {
    writer: &'w mut Writer,
    plan: &'w Plan,
    rest: Rest<'w>,
    /// The first of the struct's slots, if it has any.
    first_slot: usize,
}

impl<'w> Fields<'w> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin(value: Value<'w>, name: &str, len: usize) -> Result<Self> {
        let (fields, first_slot) = match value.plan.def(value.ty.def) {
            Some(def) if value.ty.kind == Kind::Struct => {
                value.writer.begin_fields(value.plan, def, value.prefix)?
            }
            _ => begin_other(value.writer, value.plan, value.ty, value.prefix, name, len)?,
        };
        Ok(Self {
            first_slot,
            ..Self::new(value, fields)
        })
    }

    pub(super) fn begin_as_map(mut value: Value<'w>) -> Result<Self> {
        begin_as_map(&mut value).map(|fields| Self::new(value, fields))
    }

    #[inline]
    pub(super) fn new(value: Value<'w>, fields: &'w [Field]) -> Self {
        Self {
            writer: value.writer,
            plan: value.plan,
            rest: fields.iter(),
            first_slot: NO_SLOT,
        }
    }

    #[inline]
    fn copy(&mut self) -> Fields<'_> {
        Fields {
            writer: self.writer,
            plan: self.plan,
            rest: self.rest.clone(),
            first_slot: self.first_slot,
        }
    }

    /// Writes a registered newtype struct.
    pub(super) fn write_newtype<T: Serialize + ?Sized>(value: Value<'w>, only: &T) -> Result<()> {
        let mut fields = Self::begin(value, "", 1)?;
        fields.write_member(only)?;
        fields.finish()
    }

    /// Writes the next field of a struct whose fields have no names.
    pub(super) fn write_member<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self.rest.next() {
            Some(field) => write_field(
                self.writer,
                self.plan,
                field,
                self.first_slot,
                field.name,
                value,
            ),
            None => Err((self.writer).fail(misuse("gave more members than the shape has"))),
        }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.rest.len() == 0
    }

    /// Ends a struct that left its last fields out, or is written as a map.
    #[cold]
    #[inline(never)]
    fn finish_other(self) -> Result<()> {
        if !is_map(&self.rest) {
            write_all_absent(
                self.writer,
                self.plan,
                self.rest.as_slice(),
                self.first_slot,
            )?;
            return self.writer.end_slots(self.plan, self.first_slot);
        }
        self.writer.check_intact()?;
        let first_note = self.writer.cuts.pop().expect("the map has left it there");
        self.writer.end_dynamic_map(self.plan, first_note)
    }
}

/// Begins a struct that the plan does not have as one, and gives its fields and their slots.
#[cold]
#[inline(never)]
fn begin_other<'w>(
    writer: &mut Writer,
    plan: &'w Plan,
    ty: &Ty,
    prefix: Prefix,
    name: &str,
    len: usize,
) -> Result<(&'w [Field], usize)> {
    let mut value = Value::new(writer, plan, ty, prefix);
    value.recognize(name, |ty, fields| ty.kind == Kind::Struct && len <= fields);
    match plan.def(value.ty.def) {
        Some(def) if !matches!(def.ty.kind, Kind::Enum | Kind::Union) => {
            value.writer.begin_fields(plan, def, prefix)
        }
        _ if value.is_dynamic() && plan.shapeless => Err(Error::new(
            ErrorKind::UnknownType,
            format_args!(
                "no one registered type is called `{name}`; add it with `Config::register`, or \
                 give its shape to `Serializer::with_shape`"
            ),
        )),
        _ if value.ty.form == Form::Only(Kind::Struct) => Err(Error::new(
            ErrorKind::UnknownType,
            format_args!(
                "the peer declares a struct, and no one registered type is called `{name}`; \
                 register it, since `Config::register_all` does not see through `flatten`"
            ),
        )),
        _ => Ok((begin_as_map(&mut value)?, NO_SLOT)),
    }
}

/// Where any value may stand, a struct of no known type is a map from its fields' names.
fn begin_as_map(value: &mut Value<'_>) -> Result<&'static [Field]> {
    if !value.is_dynamic() {
        return Err(value.mismatch(Kind::Struct));
    }
    let first_note = value.begin_dynamic_map()?;
    value.writer.cuts.push(first_note);
    Ok(slice::from_ref(&MAP_ENTRY))
}

fn is_map(rest: &Rest<'_>) -> bool {
    std::ptr::eq(rest.as_slice(), slice::from_ref(&MAP_ENTRY))
}

/// Writes `field`, in a struct whose slots start at `first_slot`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn write_field<T: Serialize + ?Sized>(
    writer: &mut Writer,
    plan: &Plan,
    field: &Field,
    first_slot: usize,
    name: &'static str,
    value: &T,
) -> Result<()> {
    if field.follows_slots {
        writer.end_slots(plan, first_slot)?;
    }
    let (start, slot) = (writer.out.len(), first_slot as u16 + field.slot);
    let on_panic = FailOnDrop(writer);
    let place = Value::new(on_panic.0, plan, &field.ty, field.prefix);
    let written = Value { slot, ..place }.write(value);
    std::mem::forget(on_panic);
    match written {
        Ok(()) => end_field(writer, plan, field, slot.into(), start),
        Err(error) => Err(writer.fail_in_field(error, name)),
    }
}

/// Sees to the wire order, once `field` has been written from `start` on.
#[cfg_attr(not(debug_assertions), inline(always))]
fn end_field(
    writer: &mut Writer,
    plan: &Plan,
    field: &Field,
    slot: usize,
    start: usize,
) -> Result<()> {
    match (slot, field.after) {
        (..SLOTS, _) => writer.fill_slot(slot, start),
        (_, AfterField::Nothing) => {}
        _ => return writer.after_field(plan, field),
    }
    Ok(())
}

/// Writes a scalar that is not the next field, and gives the fields after it.
#[cold]
#[inline(never)]
fn find_and_write<'w, T: Serialize + ?Sized>(
    writer: &mut Writer,
    plan: &Plan,
    rest: Rest<'w>,
    first_slot: usize,
    name: &'static str,
    value: &T,
) -> Result<Rest<'w>> {
    let (field, rest) = skip_to(writer, plan, rest, first_slot, name)?;
    write_field(writer, plan, field, first_slot, name, value).map(|()| rest)
}

/// Writes a scalar that its shortcut declined.
#[cold]
#[inline(never)]
fn write_other_scalar<T: Serialize + ?Sized>(
    writer: &mut Writer,
    plan: &Plan,
    field: &Field,
    first_slot: usize,
    value: &T,
) -> Result<()> {
    write_field(writer, plan, field, first_slot, field.name, value)
}

/// Writes all that comes before the field `name`, and gives it with the fields after it.
#[cold]
#[inline(never)]
fn skip_to<'w>(
    writer: &mut Writer,
    plan: &Plan,
    rest: Rest<'w>,
    first_slot: usize,
    name: &'static str,
) -> Result<(&'w Field, Rest<'w>)> {
    let fields = rest.as_slice();
    let found = if is_map(&rest) {
        let key = Value::new(writer, plan, &MAP_ENTRY.ty, MAP_ENTRY.prefix);
        key.text(name).map(|()| (&MAP_ENTRY, rest))
    } else if let Some(at) = fields.iter().position(|field| field.answers_to(name)) {
        write_all_absent(writer, plan, &fields[..at], first_slot)
            .map(|()| (&fields[at], fields[at + 1..].iter()))
    } else {
        Err(unknown_field(name))
    };
    found.map_err(|error| writer.fail(error))
}

fn write_all_absent(
    writer: &mut Writer,
    plan: &Plan,
    fields: &[Field],
    first_slot: usize,
) -> Result<()> {
    (fields.iter()).try_for_each(|field| stand_in(writer, plan, field, first_slot, write_absent))
}

/// Has `write` stand in for a field that the value left out.
pub(super) fn stand_in(
    writer: &mut Writer,
    plan: &Plan,
    field: &Field,
    first_slot: usize,
    write: impl FnOnce(&mut Writer, &Plan, &Field) -> Result<()>,
) -> Result<()> {
    if field.follows_slots {
        writer.end_slots(plan, first_slot)?;
    }
    let start = writer.out.len();
    write(writer, plan, field)?;
    end_field(
        writer,
        plan,
        field,
        first_slot + usize::from(field.slot),
        start,
    )
}

/// Writes a field that the value left out.
fn write_absent(writer: &mut Writer, plan: &Plan, field: &Field) -> Result<()> {
    if field.ty.nullable || field.ty.form == Form::Content {
        return Value::new(writer, plan, &field.ty, field.prefix).null();
    }
    let message = "the value leaves this field out or gives it late; only an `Option` or an empty \
                   collection may be left out, by `skip_serializing_if`";
    Err(Error::new(ErrorKind::MissingField, message).in_field(field.name))
}

/// Writes a field of `def` that its map did not have.
pub(super) fn write_unwritten(
    writer: &mut Writer,
    plan: &Plan,
    def: &Def,
    field: &Field,
) -> Result<()> {
    match def.is_flattened && !field.ty.nullable {
        true if field.is_only_peers => Err(required_by_peer().in_field(field.name).to_error()),
        // In a struct with `flatten`, `skip_serializing_if` leaves no other trace.
        true if field.ty.may_be_empty() => write_empty(writer, plan, field),
        _ => write_absent(writer, plan, field),
    }
}

/// Writes a collection with no items as `field`.
fn write_empty(writer: &mut Writer, plan: &Plan, field: &Field) -> Result<()> {
    let value = Value::new(writer, plan, &field.ty, field.prefix);
    match field.ty.kind {
        Kind::Map => BTreeMap::<(), ()>::new().serialize(value),
        _ => Elements::begin(value, Some(0))?.finish(),
    }
}

/// Writes the field that `skip_serializing_if` left out, if it is a collection.
#[inline(never)]
fn skip_field<'w>(
    writer: &mut Writer,
    plan: &Plan,
    rest: Rest<'w>,
    first_slot: usize,
    name: &'static str,
) -> Result<Rest<'w>> {
    let field = rest.clone().find(|field| field.answers_to(name));
    if !field.is_some_and(|field| field.ty.may_be_empty()) {
        return Ok(rest);
    }
    let (field, rest) = skip_to(writer, plan, rest, first_slot, name)?;
    (stand_in(writer, plan, field, first_slot, write_empty).map(|()| rest))
        .map_err(|error| writer.fail_in_field(error, name))
}

#[cold]
pub(super) fn given_twice(field: &Field) -> Error {
    misuse("gave the field twice").in_field(field.name)
}

#[cold]
pub(super) fn unknown_field(name: &str) -> Error {
    let message = "the shape has no such field, or has it earlier; `Serialize` and `Deserialize` \
                   must list the same fields in the same order (no `skip_deserializing` alone, \
                   and no `tag` on a struct)";
    Error::new(ErrorKind::UnknownField, message).in_field(name.to_owned())
}

impl Compound for Fields<'_> {
    #[inline(always)]
    fn finish(&mut self) -> Result<()> {
        match self.rest.len() {
            0 => self.writer.end_slots(self.plan, self.first_slot),
            _ => self.copy().finish_other(),
        }
    }

    fn context(&mut self) -> (&mut Writer, &Plan) {
        (self.writer, self.plan)
    }
}

impl ser::SerializeStruct for Fields<'_> {
    type Ok = ();
    type Error = Error;

    // Inlining makes the name a constant, so that comparing it takes a few instructions.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        let (writer, plan, first_slot) = (&mut *self.writer, self.plan, self.first_slot);
        let mut rest = self.rest.clone();
        let Some(scalar) = Scalar::of(value) else {
            let field;
            (field, self.rest) = match rest.next() {
                Some(field) if field.key.is(name) => (field, rest),
                _ => skip_to(writer, plan, self.rest.clone(), first_slot, name)?,
            };
            return write_field(writer, plan, field, first_slot, name, value);
        };
        if let Some(field) = rest.next() {
            if let Some(is_written) = scalar.write(writer, field, first_slot, name) {
                self.rest = rest;
                return match is_written {
                    true => Ok(()),
                    false => write_other_scalar(writer, plan, field, first_slot, value),
                };
            }
        }
        self.rest = find_and_write(writer, plan, self.rest.clone(), first_slot, name, value)?;
        Ok(())
    }

    #[inline]
    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        self.rest = skip_field(
            self.writer,
            self.plan,
            self.rest.clone(),
            self.first_slot,
            name,
        )?;
        Ok(())
    }

    #[inline(always)]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}
