//! Writes structs.

use std::slice;

use serde::ser::{self, Serialize, Serializer};

use super::compose::Region;
use super::{Compound, Elements, Head, Value, Writer, misuse};
use crate::error::{Error, ErrorKind, Result};
use crate::types::{Duration, Timestamp};
use crate::wire::SliceInput;
use crate::wire::input::Input;
use crate::wire::output::Output;
use crate::xlang::body;
use crate::xlang::dialect::{Dialect, flag};
use crate::xlang::kind::Kind;
use crate::xlang::plan::{ANY, Def, Field, Form, Plan, Ty};

/// Every field of a struct that is written as a map.
static ENTRY: Field = Field::new("", Ty::new(Kind::Any), Head::noted(Kind::Any));

pub struct Fields<'w, D: Dialect> {
    writer: &'w mut Writer,
    plan: &'w Plan<D>,
    rest: slice::Iter<'w, Field>,
    /// `None` if the struct is written as a map.
    def: Option<&'w Def<D>>,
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
    if head.has(Head::FLAG | Head::TYPE | Head::NOTE) {
        writer.put_prefix(plan, head, def.ty.kind, def.ty.def)?;
    }
    if let Some(version) = def.version {
        writer
            .out
            .put_prefix(version.to_le_bytes(), size_of::<u32>());
    }
    Ok(())
}

/// Writes what precedes the fields of `def`, and notes where they start.
#[inline(always)]
fn open<D: Dialect>(writer: &mut Writer, plan: &Plan<D>, def: &Def<D>, head: Head) -> Result<()> {
    if !head.is_bare(Kind::Struct) || def.refusal.is_some() || def.version.is_some() {
        write_opening(writer, plan, def, head)?;
    }
    if !def.runs.is_empty() {
        let region = writer.open_region(def.moves_types);
        writer.scratch.cuts.push(region.start);
    }
    Ok(())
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
        self.writer.scratch.maps.push(noted);
        Ok(())
    }
}

impl<'w, D: Dialect> Fields<'w, D> {
    #[inline(always)]
    pub(super) fn begin(value: Value<'w, D>, name: &str, len: usize) -> Result<Self> {
        let (plan, head) = (value.plan, value.head);
        let def = match plan.def(value.ty.def) {
            Some(def) if !matches!(head.kind, Kind::Enum | Kind::Union) => {
                open(value.writer, plan, def, head)?;
                Some(def)
            }
            _ => open_unplanned(value.writer, plan, head, name, len)?,
        };
        Ok(Self::new(value, def.map_or(&[], |def| &def.fields), def))
    }

    #[inline(always)]
    pub(super) fn new(value: Value<'w, D>, fields: &'w [Field], def: Option<&'w Def<D>>) -> Self {
        Self {
            writer: value.writer,
            plan: value.plan,
            rest: fields.iter(),
            def,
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
    writer: &mut Writer,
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
fn skip_all(writer: &mut Writer, fields: &[Field]) -> Result<()> {
    for field in fields {
        absent(writer, field)?;
        writer.cut_after(field);
    }
    Ok(())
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
    #[inline(always)]
    fn cut_after(&mut self, field: &Field) {
        if field.ends_run {
            self.scratch.cuts.push(self.out.len());
        }
    }

    /// Puts the fields that were just written in wire order.
    #[inline(never)]
    fn close_struct<D: Dialect>(&mut self, plan: &Plan<D>, def: Option<&Def<D>>) -> Result<()> {
        let Some(def) = def.filter(|def| !def.runs.is_empty() && !self.failed) else {
            return self.close_other(plan, def);
        };
        let first = self.scratch.cuts.len() - def.runs.len() - 1;
        let region = Region {
            start: self.scratch.cuts[first],
            unordered: def.moves_types,
        };
        if !self.permute_small(region, first, &def.runs) {
            self.reorder(plan, def, region)?;
        }
        self.scratch.cuts.truncate(first);
        Ok(())
    }

    #[inline(never)]
    fn close_other<D: Dialect>(&mut self, plan: &Plan<D>, def: Option<&Def<D>>) -> Result<()> {
        self.check_intact()?;
        if let Some(def) = def {
            return self.recode_elapsed::<D>(def.ty.kind);
        }
        self.depth.leave();
        let noted = self.scratch.maps.pop();
        noted.map_or(Ok(()), |noted| self.compose_map(plan, &ANY, noted))
    }

    #[inline(never)]
    fn reorder<D: Dialect>(&mut self, plan: &Plan<D>, def: &Def<D>, region: Region) -> Result<()> {
        let mut composer = self.compose(plan, region)?;
        let first = composer.writer.scratch.cuts.len() - def.runs.len() - 1;
        for &run in &def.runs {
            let cuts = &composer.writer.scratch.cuts[first + run..][..2];
            composer.keep(cuts[0]..cuts[1]);
        }
        let rest = composer.writer.scratch.cuts[first + def.runs.len()];
        composer.keep(rest..composer.end);
        composer.finish();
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
        if self.rest.len() > 0 {
            skip_all(self.writer, self.rest.as_slice())?;
        }
        match self.def {
            Some(def) if def.runs.is_empty() && def.ty.kind == Kind::Struct => Ok(()),
            def => self.writer.close_struct(self.plan, def),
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
        let (field, rest) = match self.rest.as_slice() {
            [field, rest @ ..] if field.is_named(name) => (field, rest),
            rest => {
                let is_map = self.def.is_none();
                skip_to(self.writer, self.plan, rest, is_map, name)
                    .map_err(|error| self.writer.fail(error))?
            }
        };
        self.rest = rest.iter();
        (self.write(field, value)).map_err(|error| self.writer.fail_in(error, name))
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
        match value.head.kind {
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
