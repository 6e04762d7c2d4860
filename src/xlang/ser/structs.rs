//! Writes structs, field by field in declaration order. [`field_order`](super::field_order) then
//! puts the fields in wire order.

use std::collections::BTreeMap;
use std::slice;

use serde::ser::{self, Serialize};

use super::lists::Elements;
use super::shortcuts::Scalar;
use super::value::Value;
use super::writer::{Compound, Plan, Writer, misuse};
use crate::error::{Error, ErrorKind, Result};
use crate::xlang::kind::Kind;
use crate::xlang::plan::{AfterField, Field};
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
}

impl<'w> Fields<'w> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin(value: Value<'w>, name: &str, len: usize) -> Result<Self> {
        let fields = match value.plan.def(value.ty.def) {
            Some(def) if value.ty.kind == Kind::Struct => {
                value.writer.begin_fields(value.plan, def, value.prefix)?;
                &def.fields
            }
            _ => begin_other(value.writer, value.plan, value.ty, value.prefix, name, len)?,
        };
        Ok(Self::new(value, fields))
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
        }
    }

    #[inline]
    fn copy(&mut self) -> Fields<'_> {
        Fields {
            writer: self.writer,
            plan: self.plan,
            rest: self.rest.clone(),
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
            Some(field) => write_field(self.writer, self.plan, field, field.name, value),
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
            return write_all_absent(self.writer, self.plan, self.rest.as_slice());
        }
        self.writer.check_intact()?;
        let first_note = self.writer.cuts.pop().expect("the map has left it there");
        self.writer.end_dynamic_map(self.plan, first_note)
    }
}

/// Begins a struct that the plan does not have as one, and gives its fields.
#[cold]
#[inline(never)]
fn begin_other<'w>(
    writer: &mut Writer,
    plan: &'w Plan,
    ty: &Ty,
    prefix: Prefix,
    name: &str,
    len: usize,
) -> Result<&'w [Field]> {
    let mut value = Value::new(writer, plan, ty, prefix);
    value.recognize(name, |ty, fields| ty.kind == Kind::Struct && len <= fields);
    match plan.def(value.ty.def) {
        Some(def) if !matches!(def.ty.kind, Kind::Enum | Kind::Union) => {
            (value.writer.begin_fields(plan, def, prefix)).map(|()| &def.fields[..])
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
        _ => begin_as_map(&mut value),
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

/// A `Serialize` impl may catch a field's panic and go on, which this turns into an error.
struct FailOnDrop<'w>(&'w mut Writer);

impl Drop for FailOnDrop<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.failed = true;
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn write_field<T: Serialize + ?Sized>(
    writer: &mut Writer,
    plan: &Plan,
    field: &Field,
    name: &'static str,
    value: &T,
) -> Result<()> {
    let on_panic = FailOnDrop(writer);
    let written = Value::new(on_panic.0, plan, &field.ty, field.prefix).write(value);
    std::mem::forget(on_panic);
    match (written, field.after) {
        (Err(error), _) => Err(writer.fail_in_field(error, name)),
        (_, AfterField::Nothing) => Ok(()),
        _ => writer.after_field(plan, field),
    }
}

/// Writes a scalar that its shortcut declined, or any field that is not the next one. Gives the
/// fields after it.
#[cold]
#[inline(never)]
fn find_and_write<'w, T: Serialize + ?Sized>(
    writer: &mut Writer,
    plan: &Plan,
    rest: Rest<'w>,
    name: &'static str,
    value: &T,
) -> Result<Rest<'w>> {
    let (field, rest) = skip_to(writer, plan, rest, name)?;
    write_field(writer, plan, field, name, value).map(|()| rest)
}

/// Writes a scalar that is the next field, and needs more than its shortcut does.
#[cold]
#[inline(never)]
fn write_other_scalar<T: Serialize + ?Sized>(
    writer: &mut Writer,
    plan: &Plan,
    field: &Field,
    value: &T,
) -> Result<()> {
    match Scalar::of(value).is_some_and(|scalar| scalar.write_converted(writer, field)) {
        true => Ok(()),
        false => write_field(writer, plan, field, field.name, value),
    }
}

/// Writes all that comes before the field `name`, and gives it with the fields after it.
#[cold]
#[inline(never)]
fn skip_to<'w>(
    writer: &mut Writer,
    plan: &Plan,
    rest: Rest<'w>,
    name: &'static str,
) -> Result<(&'w Field, Rest<'w>)> {
    let fields = rest.as_slice();
    let found = if is_map(&rest) {
        let key = Value::new(writer, plan, &MAP_ENTRY.ty, MAP_ENTRY.prefix);
        key.text(name).map(|()| (&MAP_ENTRY, rest))
    } else if let Some(at) = fields.iter().position(|field| field.answers_to(name)) {
        write_all_absent(writer, plan, &fields[..at])
            .map(|()| (&fields[at], fields[at + 1..].iter()))
    } else {
        Err(unknown_field(name))
    };
    found.map_err(|error| writer.fail(error))
}

fn write_all_absent(writer: &mut Writer, plan: &Plan, fields: &[Field]) -> Result<()> {
    fields.iter().try_for_each(|field| {
        write_absent(writer, plan, field)?;
        writer.after_field(plan, field)
    })
}

/// Writes a field that the value left out.
pub(super) fn write_absent(writer: &mut Writer, plan: &Plan, field: &Field) -> Result<()> {
    if field.ty.nullable || field.ty.form == Form::Content {
        return Value::new(writer, plan, &field.ty, field.prefix).null();
    }
    let message = "the value leaves this field out or gives it late; only an `Option` or an empty \
                   collection may be left out, by `skip_serializing_if`";
    Err(Error::new(ErrorKind::MissingField, message).in_field(field.name))
}

/// Writes a collection with no items as `field`.
pub(super) fn write_empty(writer: &mut Writer, plan: &Plan, field: &Field) -> Result<()> {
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
    name: &'static str,
) -> Result<Rest<'w>> {
    let field = rest.clone().find(|field| field.answers_to(name));
    if !field.is_some_and(|field| field.ty.may_be_empty()) {
        return Ok(rest);
    }
    let (field, rest) = skip_to(writer, plan, rest, name)?;
    write_empty(writer, plan, field).map_err(|error| writer.fail_in_field(error, name))?;
    writer.after_field(plan, field).map(|()| rest)
}

#[cold]
pub(super) fn unknown_field(name: &str) -> Error {
    let message = "the shape has no such field, or has it earlier; `Serialize` and `Deserialize` \
                   must list the same fields in the same order (no `skip_deserializing` alone, \
                   and no `tag` on a struct)";
    Error::new(ErrorKind::UnknownField, message).in_field(name.to_owned())
}

impl Compound for Fields<'_> {
    #[inline]
    fn finish(&mut self) -> Result<()> {
        match self.rest.len() {
            0 => Ok(()),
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
        let (writer, plan, mut rest) = (&mut *self.writer, self.plan, self.rest.clone());
        let Some(scalar) = Scalar::of(value) else {
            let field;
            (field, self.rest) = match rest.next() {
                Some(field) if field.key.is(name) => (field, rest),
                _ => skip_to(writer, plan, self.rest.clone(), name)?,
            };
            return write_field(writer, plan, field, name, value);
        };
        if let Some(field) = rest.next() {
            let route = scalar.route(field, name);
            if scalar.write(writer, field, route) {
                self.rest = rest;
                return Ok(());
            } else if route.has_name() {
                self.rest = rest;
                return write_other_scalar(writer, plan, field, value);
            }
        }
        self.rest = find_and_write(writer, plan, self.rest.clone(), name, value)?;
        Ok(())
    }

    #[inline]
    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        self.rest = skip_field(self.writer, self.plan, self.rest.clone(), name)?;
        Ok(())
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}
