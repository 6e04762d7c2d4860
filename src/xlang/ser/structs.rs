//! Writes structs.

use std::slice;

use serde::ser::{self, Serialize, Serializer};

use super::guard::primitive;
use super::slots::LONGEST_TEXT;
use super::{Compound, Elements, Head, Value, Writer, misuse};
use crate::error::{Error, ErrorKind, Result};
use crate::types::{Duration, Timestamp};
use crate::wire::SliceInput;
use crate::wire::bulk::text_in;
use crate::wire::input::Input;
use crate::wire::output::Output;
use crate::xlang::body;
use crate::xlang::dialect::{Dialect, flag};
use crate::xlang::kind::Kind;
use crate::xlang::number::Encoding;
use crate::xlang::plan::{ANY, Def, Field, Form, Plan, Ty};

/// Every field of a struct that is written as a map. It stays the next one, and no guard lets it
/// through.
static ENTRY: Field = Field::new("", Ty::new(Kind::Any), Head::noted(Kind::Any));

pub struct Fields<'w, D: Dialect> {
    writer: &'w mut Writer,
    plan: &'w Plan<D>,
    rest: slice::Iter<'w, Field>,
}

/// Writes what precedes the fields of `def`.
#[inline(never)]
pub(super) fn write_opening<D: Dialect>(
    writer: &mut Writer,
    plan: &Plan<D>,
    def: &Def<D>,
    head: Head,
) -> Result<()> {
    if let Some(refusal) = &def.refusal {
        return Err(refusal.to_error());
    }
    writer.begin(plan, head, def.ty.kind, def.ty.def)?;
    if let Some(version) = def.version {
        writer
            .out
            .put_prefix(version.to_le_bytes(), size_of::<u32>());
    }
    Ok(())
}

/// As [`write_opening`], with short ways for a struct that has only its type or its version first.
#[inline(never)]
fn open<D: Dialect>(writer: &mut Writer, plan: &Plan<D>, def: &Def<D>, head: Head) -> Result<()> {
    if head.prefix() == Head::TYPE && def.is_plain && writer.repeat_type(plan, def) {
        return Ok(());
    }
    match (head.prefix(), def.version, &def.refusal) {
        (0, Some(version), None) => {
            (writer.out).put_prefix(version.to_le_bytes(), size_of::<u32>());
            Ok(())
        }
        _ => write_opening(writer, plan, def, head),
    }
}

#[cold]
#[inline(never)]
fn open_unplanned<'w, D: Dialect>(
    writer: &mut Writer,
    plan: &'w Plan<D>,
    head: Head,
    name: &str,
    len: usize,
) -> Result<Option<&'w Def<D>>> {
    let mut value = Value::new(writer, plan, &ANY, head);
    value.recognize(name, |ty, fields| ty.kind == Kind::Struct && len <= fields);
    if value.ty.kind == Kind::Struct {
        let def = &plan[value.ty.def];
        return open(value.writer, plan, def, value.head).map(|()| Some(def));
    }
    if value.is_dynamic() && plan.shapeless {
        let message = format!(
            "no one registered type is called `{name}`; add it with `Config::register`, or give \
             its shape to `Serializer::with_shape`"
        );
        return Err(Error::new(ErrorKind::UnknownType, message));
    }
    value.begin_struct_as_map().map(|()| None)
}

impl<D: Dialect> Value<'_, D> {
    /// Where any value may stand, a struct of no known type is a map from its fields' names.
    pub(super) fn begin_struct_as_map(&mut self) -> Result<()> {
        if !self.is_dynamic() {
            return Err(self.mismatch(Kind::Struct));
        }
        let noted = self.begin_dynamic_map()?;
        self.writer.scratch.noted.push((noted, Kind::Map));
        Ok(())
    }
}

impl<'w, D: Dialect> Fields<'w, D> {
    #[inline(always)]
    pub(super) fn begin(value: Value<'w, D>, name: &str, len: usize) -> Result<Self> {
        let (plan, head) = (value.plan, value.head);
        let def = match plan.def(value.ty.def) {
            Some(def) if head.is_bare(Kind::Struct) && def.is_plain => def,
            Some(def) if !head.is(Kind::Enum) && !head.is(Kind::Union) => {
                open(value.writer, plan, def, head).map(|()| def)?
            }
            _ => match open_unplanned(value.writer, plan, head, name, len)? {
                Some(def) => def,
                None => return Ok(Self::new(value, None)),
            },
        };
        value.writer.before(&def.first);
        Ok(Self::new(value, Some(&def.fields)))
    }

    /// Without `fields`, the struct is written as a map.
    #[inline(always)]
    pub(super) fn new(value: Value<'w, D>, fields: Option<&'w [Field]>) -> Self {
        Self {
            writer: value.writer,
            plan: value.plan,
            rest: fields.unwrap_or(slice::from_ref(&ENTRY)).iter(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_named<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        let mut rest = self.rest.clone();
        let field;
        (field, self.rest) = match rest.next() {
            Some(field) if field.guard.way(name, Kind::Any).has_name() => (field, rest),
            _ => skip_to(self.writer, self.plan, self.rest.clone(), name)
                .map_err(|error| self.writer.fail(error))?,
        };
        write_field(self.writer, self.plan, field, name, value)
    }

    /// Writes a member of a struct whose fields have no names.
    pub(super) fn write_next<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let Some(field) = self.rest.next() else {
            return Err(self
                .writer
                .fail(misuse("gave more members than the shape has")));
        };
        write_field(self.writer, self.plan, field, field.name, value)
    }
}

/// Writes a number or a string that needs more than its guard tells.
#[cold]
#[inline(never)]
fn write_apart<D: Dialect, T: Serialize + ?Sized>(
    writer: &mut Writer,
    plan: &Plan<D>,
    field: &Field,
    name: &'static str,
    value: &T,
) -> Result<()> {
    write_field(writer, plan, field, name, value)
}

/// The same, where it may not be the next field. Gives the fields after it.
#[cold]
#[inline(never)]
fn find_and_write<'w, D: Dialect, T: Serialize + ?Sized>(
    writer: &mut Writer,
    plan: &Plan<D>,
    rest: slice::Iter<'w, Field>,
    name: &'static str,
    value: &T,
) -> Result<slice::Iter<'w, Field>> {
    let (field, rest) = skip_to(writer, plan, rest, name).map_err(|error| writer.fail(error))?;
    write_apart(writer, plan, field, name, value).map(|()| rest)
}

/// A `Serialize` impl may catch a field's panic and go on, and its slot would hold older bytes.
struct FailOnDrop<'w>(&'w mut Writer);

impl Drop for FailOnDrop<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.failed = true;
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn write_field<D: Dialect, T: Serialize + ?Sized>(
    writer: &mut Writer,
    plan: &Plan<D>,
    field: &Field,
    name: &'static str,
    value: &T,
) -> Result<()> {
    let on_panic = FailOnDrop(writer);
    let written = value.serialize(Value::new(on_panic.0, plan, &field.ty, field.head));
    std::mem::forget(on_panic);
    written.map_err(|error| writer.fail_in(error, name))?;
    writer.after(plan, field)
}

/// Finds `name` among the fields in `rest`, and gives it with those after it.
#[cold]
#[inline(never)]
fn skip_to<'w, D: Dialect>(
    writer: &mut Writer,
    plan: &Plan<D>,
    rest: slice::Iter<'w, Field>,
    name: &'static str,
) -> Result<(&'w Field, slice::Iter<'w, Field>)> {
    if is_map(&rest) {
        Value::new(writer, plan, &ANY, ENTRY.head).serialize_str(name)?;
        return Ok((&ENTRY, rest));
    }
    let rest = rest.as_slice();
    let position = rest.iter().position(|field| field.answers_to(name));
    let position = position.ok_or_else(|| unknown_field(name))?;
    skip_all(writer, plan, &rest[..position])?;
    Ok((&rest[position], rest[position + 1..].iter()))
}

fn skip_all<D: Dialect>(writer: &mut Writer, plan: &Plan<D>, fields: &[Field]) -> Result<()> {
    for field in fields {
        absent(writer, field)?;
        writer.after(plan, field)?;
    }
    Ok(())
}

/// Ends a struct that left its last fields out, or is written as a map.
#[cold]
#[inline(never)]
fn close_other<D: Dialect>(
    writer: &mut Writer,
    plan: &Plan<D>,
    rest: slice::Iter<'_, Field>,
) -> Result<()> {
    if !is_map(&rest) {
        return skip_all(writer, plan, rest.as_slice());
    }
    writer.check_intact()?;
    writer.depth.leave();
    let noted = writer.scratch.noted.pop();
    noted.map_or(Ok(()), |(noted, _)| writer.compose_map(plan, &ANY, noted))
}

fn is_map(rest: &slice::Iter<'_, Field>) -> bool {
    std::ptr::eq(rest.as_slice(), slice::from_ref(&ENTRY))
}

/// Writes a field that the value left out.
pub(super) fn absent(writer: &mut Writer, field: &Field) -> Result<()> {
    if !field.ty.nullable {
        let message = "the value leaves this field out or gives it late, and only an `Option` may \
                       be left out; remove `skip_serializing_if`, or make it one; a unit variant of \
                       an adjacently tagged enum does this too";
        return Err(Error::new(ErrorKind::MissingField, message).in_field(field.name));
    }
    writer.put(flag::NULL);
    Ok(())
}

#[cold]
pub(super) fn unknown_field(name: &str) -> Error {
    let message = "the shape has no such field, or has it earlier; `Serialize` and `Deserialize` \
                   must list the same fields in the same order (no `skip_deserializing` alone, \
                   and no `tag` on a struct)";
    Error::new(ErrorKind::UnknownField, message).in_field(name.to_owned())
}

impl Writer {
    /// If the struct just written is `std`'s duration or timestamp, gives it the wire's form.
    #[inline(never)]
    pub(super) fn recode_elapsed<D: Dialect>(&mut self, kind: Kind) -> Result<()> {
        if !matches!(kind, Kind::Duration | Kind::Timestamp) {
            return Ok(());
        }
        self.check_intact()?;
        let start = self.out.len() - size_of::<i64>() - size_of::<u32>();
        let mut fields = SliceInput::new(&self.out[start..]);
        let seconds = i64::from_le_bytes(fields.take_array()?);
        let nanos = u32::from_le_bytes(fields.take_array()?);
        self.out.truncate(start);
        match kind {
            Kind::Duration => {
                body::write_duration::<D>(Duration::new(seconds, nanos)?, &mut self.out)
            }
            _ => body::write_timestamp(Timestamp::new(seconds, nanos)?, &mut self.out),
        }
        Ok(())
    }
}

impl<D: Dialect> Compound<D> for Fields<'_, D> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish(&mut self) -> Result<()> {
        match self.rest.len() > 0 {
            true => close_other(self.writer, self.plan, self.rest.clone()),
            false => Ok(()),
        }
    }

    #[inline]
    fn context(&mut self) -> (&mut Writer, &Plan<D>) {
        (self.writer, self.plan)
    }
}

impl<D: Dialect> ser::SerializeStruct for Fields<'_, D> {
    type Ok = ();
    type Error = Error;

    // Inlined so that the name is a constant, which makes comparing it a few instructions.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        let text = text_in(value);
        let (kind, stored) = match (primitive(value), text) {
            (Some(primitive), _) => primitive,
            (None, Some(_)) => (Kind::String, 0),
            (None, None) => return self.write_named(name, value),
        };
        let (writer, plan, mut rest) = (&mut *self.writer, self.plan, self.rest.clone());
        if let Some(field) = rest.next() {
            let way = field.guard.way(name, kind);
            if way.is_bare() {
                self.rest = rest;
                match text {
                    Some(text) => plan.dialect.write_string(text, &mut writer.out),
                    None => Encoding::of(kind).write(stored, &mut writer.out),
                }
                return Ok(());
            }
            if let Some(slot) = way.slot() {
                self.rest = rest;
                let slots = &mut writer.scratch.slots;
                match text {
                    None => slots.set_number(slot, Encoding::of(kind), stored),
                    Some(text) if text.len() <= LONGEST_TEXT => slots.set_utf8(slot, text),
                    Some(_) => return write_apart(writer, plan, field, name, value),
                }
                if way.is_last_slot() {
                    writer.end_slots(field);
                }
                return Ok(());
            }
            if way.has_name() {
                self.rest = rest;
                return write_apart(writer, plan, field, name, value);
            }
        }
        self.rest = find_and_write(writer, plan, self.rest.clone(), name, value)?;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}

/// A registered tuple struct is a struct, and any other is a tuple.
pub enum TupleStruct<'w, D: Dialect> {
    Struct(Fields<'w, D>),
    Tuple(Elements<'w, D>),
}

impl<'w, D: Dialect> TupleStruct<'w, D> {
    #[inline]
    pub(super) fn begin(mut value: Value<'w, D>, name: &str, len: usize) -> Result<Self> {
        value.recognize(name, |ty, _| ty.form == Form::Positional);
        match value.head.kind() {
            Kind::Struct => Fields::begin(value, name, len).map(Self::Struct),
            _ => Elements::begin(value, Some(len)).map(Self::Tuple),
        }
    }
}

impl<D: Dialect> Compound<D> for TupleStruct<'_, D> {
    #[inline]
    fn finish(&mut self) -> Result<()> {
        match self {
            // Nothing tells which member was left out, so none may be taken for null.
            Self::Struct(fields) if fields.rest.len() > 0 => Err(misuse(
                "left members out; a tuple struct cannot use `skip_serializing_if`",
            )),
            Self::Struct(fields) => fields.finish(),
            Self::Tuple(elements) => elements.finish(),
        }
    }

    fn context(&mut self) -> (&mut Writer, &Plan<D>) {
        match self {
            Self::Struct(fields) => fields.context(),
            Self::Tuple(elements) => elements.context(),
        }
    }
}

impl<D: Dialect> ser::SerializeTupleStruct for TupleStruct<'_, D> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self {
            Self::Struct(fields) => fields.write_next(value),
            Self::Tuple(elements) => ser::SerializeSeq::serialize_element(elements, value),
        }
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}
