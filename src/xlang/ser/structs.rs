//! Writes structs.

use std::slice;

use serde::ser::{self, Serialize, Serializer};

use super::compose::Region;
use super::lists::Noted;
use super::{Compound, Elements, Head, Value, Writer, misuse};
use crate::error::{Error, ErrorKind, Result};
use crate::types::{Duration, Timestamp};
use crate::wire::SliceInput;
use crate::wire::input::Input;
use crate::xlang::body;
use crate::xlang::dialect::{Dialect, flag};
use crate::xlang::kind::Kind;
use crate::xlang::plan::{ANY, Def, Field, Form, Plan, Ty};

/// Every field of a struct that is written as a map.
static ENTRY: Field = Field::new("", Ty::new(Kind::Any), Head::noted(Kind::Any));

/// What is left to do after the last field.
pub(super) enum Closing<'w, D: Dialect> {
    /// The fields came in wire order.
    InOrder(Kind),
    Reorder(&'w Def<D>, Region),
    Map(Noted),
}

pub struct Fields<'w, 'o, D: Dialect> {
    writer: &'w mut Writer<'o>,
    plan: &'w Plan<D>,
    rest: slice::Iter<'w, Field>,
    closing: Closing<'w, D>,
}

/// Writes what precedes the fields of `def`.
#[inline]
pub(super) fn write_opening<D: Dialect>(value: &mut Value<'_, '_, D>, def: &Def<D>) -> Result<()> {
    if let Some(refusal) = &def.refusal {
        return Err(refusal.to_error());
    }
    (value.writer).begin(value.plan, value.head, def.ty.kind, def.ty.def)?;
    if let Some(version) = def.version {
        value.writer.out.extend_from_slice(&version.to_le_bytes());
    }
    Ok(())
}

impl<'w, 'o, D: Dialect> Fields<'w, 'o, D> {
    #[inline]
    pub(super) fn begin(mut value: Value<'w, 'o, D>, name: &str, len: usize) -> Result<Self> {
        value.recognize(name, |ty, fields| ty.kind == Kind::Struct && len <= fields);
        let is_record = !matches!(value.ty.kind, Kind::Enum | Kind::Union);
        let Some(def) = value.plan.def(value.ty.def).filter(|_| is_record) else {
            return Self::begin_unplanned(value, name);
        };
        write_opening(&mut value, def)?;
        let closing = match def.runs.is_empty() {
            true => Closing::InOrder(def.ty.kind),
            false => {
                let region = value.writer.open_region(def.moves_types);
                value.writer.scratch.cuts.push(region.start);
                Closing::Reorder(def, region)
            }
        };
        Ok(Self::new(value, &def.fields, closing))
    }

    #[cold]
    fn begin_unplanned(value: Value<'w, 'o, D>, name: &str) -> Result<Self> {
        if value.is_dynamic() && value.plan.shapeless {
            let message = format_args!(
                "no one registered type is called `{name}`; add it with `Config::register`, or \
                 give its shape to `Serializer::with_shape`"
            );
            return Err(Error::new(ErrorKind::UnknownType, message));
        }
        Self::begin_as_map(value)
    }

    /// Where any value may stand, a struct of no known type is a map from its fields' names.
    pub(super) fn begin_as_map(mut value: Value<'w, 'o, D>) -> Result<Self> {
        if !value.is_dynamic() {
            return Err(value.mismatch(Kind::Struct));
        }
        let noted = value.begin_dynamic_map()?;
        Ok(Self::new(value, &[], Closing::Map(noted)))
    }

    #[inline]
    pub(super) fn new(
        value: Value<'w, 'o, D>,
        fields: &'w [Field],
        closing: Closing<'w, D>,
    ) -> Self {
        Self {
            writer: value.writer,
            plan: value.plan,
            rest: fields.iter(),
            closing,
        }
    }

    #[inline(always)]
    fn write<T: Serialize + ?Sized>(&mut self, field: &Field, value: &T) -> Result<()> {
        value.serialize(Value::new(self.writer, self.plan, &field.ty, field.head))?;
        self.writer.cut_after(field);
        Ok(())
    }

    /// Writes a member of a struct whose fields have no names.
    pub(super) fn write_next<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let Some(field) = self.rest.next() else {
            return Err(self
                .writer
                .fail(misuse("gave more members than the shape has")));
        };
        (self.write(field, value)).map_err(|error| self.writer.fail(error.in_field(field.name)))
    }
}

/// Finds `name` among the fields in `rest`, where it is not the first, and gives it with those
/// after it.
#[cold]
#[inline(never)]
fn skip_to<'w, D: Dialect>(
    writer: &mut Writer<'_>,
    plan: &Plan<D>,
    rest: &'w [Field],
    is_map: bool,
    name: &'static str,
) -> Result<(&'w Field, &'w [Field])> {
    if is_map {
        Value::new(writer, plan, &ANY, ENTRY.head).serialize_str(name)?;
        return Ok((&ENTRY, rest));
    }
    let position = rest.iter().position(|field| field.answers_to(name));
    let position = position.ok_or_else(|| unknown_field(name))?;
    skip_all(writer, &rest[..position])?;
    Ok((&rest[position], &rest[position + 1..]))
}

#[cold]
#[inline(never)]
fn skip_all(writer: &mut Writer<'_>, fields: &[Field]) -> Result<()> {
    for field in fields {
        absent(writer, field)?;
        writer.cut_after(field);
    }
    Ok(())
}

/// Writes a field that the value left out.
pub(super) fn absent(writer: &mut Writer<'_>, field: &Field) -> Result<()> {
    if !field.ty.nullable {
        let message = "the value leaves this field out or gives it late, and only an `Option` may \
                       be left out; remove `skip_serializing_if`, or make it one";
        return Err(Error::new(ErrorKind::MissingField, message).in_field(field.name));
    }
    writer.put(flag::NULL);
    Ok(())
}

#[cold]
pub(super) fn unknown_field(name: &str) -> Error {
    let message = "the shape has no such field, or has it earlier; `Serialize` and `Deserialize` \
                   must list the same fields in the same order";
    Error::new(ErrorKind::UnknownField, message).in_field(name.to_owned())
}

impl Writer<'_> {
    #[inline(always)]
    fn cut_after(&mut self, field: &Field) {
        if field.ends_run {
            self.scratch.cuts.push(self.out.len());
        }
    }

    #[inline(never)]
    fn reorder<D: Dialect>(&mut self, plan: &Plan<D>, def: &Def<D>, region: Region) -> Result<()> {
        let mut composer = self.compose(plan, region)?;
        let first = composer.writer.scratch.cuts.len() - def.runs.len() - 1;
        for &run in &def.runs {
            let cuts = &composer.writer.scratch.cuts[first + run..][..2];
            composer.keep(cuts[0]..cuts[1]);
        }
        composer.finish();
        self.scratch.cuts.truncate(first);
        Ok(())
    }

    /// If the struct just written is `std`'s duration or timestamp, gives it the wire's form.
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
            Kind::Duration => body::write_duration::<D>(Duration::new(seconds, nanos)?, self.out),
            _ => body::write_timestamp(Timestamp::new(seconds, nanos)?, self.out),
        }
        Ok(())
    }
}

impl<'o, D: Dialect> Compound<'o, D> for Fields<'_, 'o, D> {
    #[inline]
    fn finish(&mut self) -> Result<()> {
        if self.rest.len() > 0 {
            skip_all(self.writer, self.rest.as_slice())?;
        }
        match self.closing {
            Closing::InOrder(Kind::Struct) => Ok(()),
            Closing::InOrder(kind) => self.writer.recode_elapsed::<D>(kind),
            Closing::Reorder(def, region) => self.writer.reorder(self.plan, def, region),
            Closing::Map(noted) => self.writer.end_dynamic_map(self.plan, noted),
        }
    }

    #[inline]
    fn context(&mut self) -> (&mut Writer<'o>, &Plan<D>) {
        (self.writer, self.plan)
    }
}

impl<D: Dialect> ser::SerializeStruct for Fields<'_, '_, D> {
    type Ok = ();
    type Error = Error;

    // Inlined so that the name is a constant, which makes comparing it a few instructions.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        let (field, rest) = match self.rest.as_slice() {
            [field, rest @ ..] if field.name == name => (field, rest),
            rest => {
                let is_map = matches!(self.closing, Closing::Map(_));
                skip_to(self.writer, self.plan, rest, is_map, name)
                    .map_err(|error| self.writer.fail(error))?
            }
        };
        self.rest = rest.iter();
        (self.write(field, value)).map_err(|error| self.writer.fail_in(error, name))
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}

/// A registered tuple struct is a struct, and any other is a tuple.
pub enum TupleStruct<'w, 'o, D: Dialect> {
    Struct(Fields<'w, 'o, D>),
    Tuple(Elements<'w, 'o, D>),
}

impl<'w, 'o, D: Dialect> TupleStruct<'w, 'o, D> {
    #[inline]
    pub(super) fn begin(mut value: Value<'w, 'o, D>, name: &str, len: usize) -> Result<Self> {
        value.recognize(name, |ty, _| ty.form == Form::Positional);
        match value.head.kind {
            Kind::Struct => Fields::begin(value, name, len).map(Self::Struct),
            _ => Elements::begin(value, Some(len)).map(Self::Tuple),
        }
    }
}

impl<'o, D: Dialect> Compound<'o, D> for TupleStruct<'_, 'o, D> {
    #[inline]
    fn finish(&mut self) -> Result<()> {
        match self {
            Self::Struct(fields) => fields.finish(),
            Self::Tuple(elements) => elements.finish(),
        }
    }

    fn context(&mut self) -> (&mut Writer<'o>, &Plan<D>) {
        match self {
            Self::Struct(fields) => fields.context(),
            Self::Tuple(elements) => elements.context(),
        }
    }
}

impl<D: Dialect> ser::SerializeTupleStruct for TupleStruct<'_, '_, D> {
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
