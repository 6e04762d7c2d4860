//! Writes structs.
//!
//! Fields are written in declaration order. Where the wire has another order, the output is cut
//! before each run of fields that are neighbours in both, and the runs are then moved.

use std::slice;

use serde::ser::{self, Serialize};

use super::lists::Elements;
use super::scalars::recode_std_time;
use super::shortcuts;
use super::value::Value;
use super::writer::{Compound, Plan, Writer, misuse};
use crate::SHORTCUTS;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::output::Output;
use crate::xlang::kind::Kind;
use crate::xlang::plan::{Boundary, Def, Field};
use crate::xlang::prefix::{Prefix, flag};
use crate::xlang::ty::{ANY, Form, Ty};

/// What is left to do once the fields are written.
#[derive(Clone, Copy)]
enum Ending<'w> {
    Nothing,
    /// The runs of this struct have to be put in wire order.
    Reorder(&'w Def),
    /// The struct is `std`'s duration or timestamp, which has another form on the wire.
    Recode(&'w Def),
    /// The struct is written as a map, whose entries have to be put into chunks.
    Map,
}

pub struct Fields<'w> {
    writer: &'w mut Writer,
    plan: &'w Plan,
    rest: slice::Iter<'w, Field>,
    ending: Ending<'w>,
    /// The index of its first cut, or of its first note if it is written as a map.
    first: usize,
}

impl<'w> Fields<'w> {
    #[inline]
    pub(super) fn begin(value: Value<'w>, name: &str, len: usize) -> Result<Self> {
        let def = match value.plan.def(value.ty.def) {
            Some(def) if !matches!(def.ty.kind, Kind::Enum | Kind::Union) => def,
            _ => return Self::begin_unplanned(value, name, len),
        };
        value.writer.begin_struct(value.plan, def, value.prefix)?;
        let ending = if !def.runs.is_empty() {
            value.writer.open_region(def.moves_types);
            Ending::Reorder(def)
        } else if def.ty.kind != Kind::Struct {
            Ending::Recode(def)
        } else {
            Ending::Nothing
        };
        Ok(Self {
            ending,
            ..Self::in_place(value, &def.fields)
        })
    }

    #[cold]
    fn begin_unplanned(mut value: Value<'w>, name: &str, len: usize) -> Result<Self> {
        value.recognize(name, |ty, fields| ty.kind == Kind::Struct && len <= fields);
        if value.ty.kind == Kind::Struct {
            return Self::begin(value, name, len);
        }
        if value.is_dynamic() && value.plan.shapeless {
            let message = format!(
                "no one registered type is called `{name}`; add it with `Config::register`, or \
                 give its shape to `Serializer::with_shape`"
            );
            return Err(Error::new(ErrorKind::UnknownType, message));
        }
        Self::begin_as_map(value)
    }

    /// Where any value may stand, a struct of no known type is a map from its fields' names.
    pub(super) fn begin_as_map(mut value: Value<'w>) -> Result<Self> {
        if !value.is_dynamic() {
            return Err(value.mismatch(Kind::Struct));
        }
        Ok(Self {
            first: value.begin_dynamic_map()?,
            ending: Ending::Map,
            ..Self::in_place(value, &[])
        })
    }

    /// The writer of `fields` that stay in their order, with nothing around them.
    #[inline]
    pub(super) fn in_place(value: Value<'w>, fields: &'w [Field]) -> Self {
        Self {
            first: value.writer.cuts.len(),
            writer: value.writer,
            plan: value.plan,
            rest: fields.iter(),
            ending: Ending::Nothing,
        }
    }

    /// Writes a registered newtype struct.
    pub(super) fn write_newtype<T: Serialize + ?Sized>(value: Value<'w>, only: &T) -> Result<()> {
        let mut fields = ser::Serializer::serialize_struct(value, "", 1)?;
        fields.write_member(only)?;
        fields.finish()
    }

    /// Writes the next field of a struct whose fields have no names.
    fn write_member<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self.rest.as_slice() {
            [field, ..] => self.write_field(field.name, value),
            [] => Err((self.writer).fail(misuse("gave more members than the shape has"))),
        }
    }

    #[inline(never)]
    fn write_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        self.writer.open_fields += 1;
        let (ty, prefix) = match self.rest.as_slice() {
            [next, ..] if next.boundary == Boundary::None && next.is_known_as(name) => {
                self.rest.next();
                (&next.ty, next.prefix)
            }
            _ => self.go_to_field(name)?,
        };
        match value.serialize(Value::new(self.writer, self.plan, ty, prefix)) {
            Ok(()) => self.writer.open_fields -= 1,
            Err(error) => return Err(self.writer.fail_in_field(error, name)),
        }
        Ok(())
    }

    /// Writes all that comes before the field `name`, and gives its type.
    fn go_to_field(&mut self, name: &'static str) -> Result<(&'w Ty, Prefix)> {
        let mut find = || {
            if let Ending::Map = self.ending {
                Value::new(self.writer, self.plan, &ANY, Prefix::NOTE).text(name)?;
                return Ok((&ANY, Prefix::NOTE));
            }
            let skipped = self.rest.clone().position(|field| field.learns(name));
            for _ in 0..skipped.ok_or_else(|| unknown_field(name))? {
                self.write_absent()?;
            }
            self.next_field().map(|field| (&field.ty, field.prefix))
        };
        find().map_err(|error| self.writer.fail(error))
    }

    /// Takes the next field, which must exist, and cuts the output before it if the plan says so.
    #[inline]
    fn next_field(&mut self) -> Result<&'w Field> {
        let field = self.rest.next().expect("the caller has seen the field");
        match field.boundary {
            Boundary::None => {}
            Boundary::Run => self.writer.cuts.push(self.writer.out.len()),
            Boundary::Tail => self.run_ending()?,
        }
        Ok(field)
    }

    #[cold]
    fn write_absent(&mut self) -> Result<()> {
        let field = self.next_field()?;
        write_absent(self.writer, field)
    }

    #[inline]
    fn run_ending(&mut self) -> Result<()> {
        let (writer, plan) = (&mut *self.writer, self.plan);
        match std::mem::replace(&mut self.ending, Ending::Nothing) {
            Ending::Nothing => Ok(()),
            Ending::Reorder(def) => reorder(writer, plan, def, self.first),
            Ending::Recode(def) => recode_std_time(writer, plan, &def.ty),
            Ending::Map => writer.end_dynamic_map(plan, self.first),
        }
    }
}

impl Writer {
    /// Writes what precedes the fields of `def`.
    #[inline]
    pub(super) fn begin_struct(&mut self, plan: &Plan, def: &Def, prefix: Prefix) -> Result<()> {
        if let Some(refusal) = &def.refusal {
            return Err(refusal.to_error());
        }
        self.write_prefix(plan, prefix, def.ty.kind, def.ty.def)?;
        if let Some(version) = def.version {
            self.out.put_prefix(version.to_le_bytes(), size_of::<u32>());
        }
        Ok(())
    }
}

/// Puts the runs of `def` in wire order. Their starts are the cuts from `first` on.
#[inline(never)]
fn reorder(writer: &mut Writer, plan: &Plan, def: &Def, first: usize) -> Result<()> {
    // A panic that was caught may have left the cuts of another struct on top.
    writer.failed |= writer.cuts.len() != first + def.runs.len();
    writer.check_intact()?;
    writer.cuts.push(writer.out.len());
    if !(SHORTCUTS && shortcuts::reorder_small(writer, def, first)) {
        let mut rewrite = writer.rewrite(plan, writer.cuts[first], def.moves_types)?;
        for &run in &def.runs {
            let cuts = &rewrite.writer.cuts[first + run..];
            rewrite.keep(cuts[0]..cuts[1]);
        }
        rewrite.finish();
    }
    writer.cuts.truncate(first);
    Ok(())
}

/// Writes a field that the value left out.
pub(super) fn write_absent(writer: &mut Writer, field: &Field) -> Result<()> {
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

impl Fields<'_> {
    #[inline(never)]
    fn finish_rest(&mut self) -> Result<()> {
        while self.rest.len() > 0 {
            self.write_absent()?;
        }
        self.run_ending()
    }
}

impl Compound for Fields<'_> {
    fn finish(&mut self) -> Result<()> {
        match (self.rest.len(), self.ending) {
            (0, Ending::Nothing) => Ok(()),
            _ => self.finish_rest(),
        }
    }

    fn context(&mut self) -> (&mut Writer, &Plan) {
        (self.writer, self.plan)
    }
}

impl ser::SerializeStruct for Fields<'_> {
    type Ok = ();
    type Error = Error;

    // One copy serves all fields of a type, which keeps a user's crate small and quick to build.
    #[inline(never)]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        if SHORTCUTS && shortcuts::write_scalar(self.writer, self.plan, &mut self.rest, name, value)
        {
            return Ok(());
        }
        self.write_field(name, value)
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}

/// A registered tuple struct is a struct, and any other is a tuple.
pub enum TupleStruct<'w> {
    Struct(Fields<'w>),
    Tuple(Elements<'w>),
}

impl<'w> TupleStruct<'w> {
    pub(super) fn begin(mut value: Value<'w>, name: &str, len: usize) -> Result<Self> {
        value.recognize(name, |ty, _| ty.form == Form::Positional);
        match value.ty.kind {
            Kind::Struct => Fields::begin(value, name, len).map(Self::Struct),
            _ => Elements::begin(value, Some(len)).map(Self::Tuple),
        }
    }
}

impl Compound for TupleStruct<'_> {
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

    fn context(&mut self) -> (&mut Writer, &Plan) {
        match self {
            Self::Struct(fields) => fields.context(),
            Self::Tuple(elements) => elements.context(),
        }
    }
}

impl ser::SerializeTupleStruct for TupleStruct<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self {
            Self::Struct(fields) => fields.write_member(value),
            Self::Tuple(elements) => ser::SerializeSeq::serialize_element(elements, value),
        }
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.finish()
    }
}
