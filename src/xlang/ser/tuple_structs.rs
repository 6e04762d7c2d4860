//! Writes tuple structs.

use serde::ser::{self, Serialize};

use super::lists::Elements;
use super::structs::Fields;
use super::value::Value;
use super::writer::{Compound, Plan, Writer, misuse};
use crate::error::{Error, Result};
use crate::xlang::kind::Kind;
use crate::xlang::ty::Form;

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
            Self::Struct(fields) if !fields.is_complete() => Err(misuse(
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
