//! A serializer whose output is a [`Value`], for a format that has to see a whole value first.

use serde::ser::{self, Serialize};

use super::Value;
use crate::collection;
use crate::error::{Error, Result};
use crate::limits::Depth;
use crate::shape::MARKER_PREFIX;
use crate::types::bridge::Marker;

/// Keeps all that a value shows of its type, for [`Shaped::new`](super::Shaped::new) to fit it to a
/// shape or for a format to infer one.
///
/// A struct is [`Marked`](Value::Marked) with its name, and so are a set and a wrapper of this
/// crate. Other newtype structs leave no trace, and a skipped field is `None`.
#[derive(Clone, Copy)]
pub struct Capture(pub(crate) Depth);

/// What the parts of a compound value make up.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Seq,
    Tuple,
    Map,
    Struct,
}

/// What is put around a compound value.
#[derive(Clone, Copy)]
enum Label {
    None,
    Mark(Name),
    Variant(Name),
}

impl Capture {
    fn inner(mut self) -> Result<Self> {
        self.0.enter().map(|()| self)
    }

    fn open(self, form: Form, label: Label) -> Result<Captured> {
        Ok(Captured {
            capture: self.inner()?,
            form,
            label,
            names: Vec::new(),
            parts: Vec::new(),
        })
    }
}

macro_rules! capture_leaves {
    ($($method:ident($type:ty) => $variant:ident,)*) => {$(
        fn $method(self, value: $type) -> Result<Value> {
            Ok(Value::$variant(value.into()))
        }
    )*};
}

type Name = &'static str;

impl ser::Serializer for Capture {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = Captured;
    type SerializeTuple = Captured;
    type SerializeTupleStruct = Captured;
    type SerializeTupleVariant = Captured;
    type SerializeMap = Captured;
    type SerializeStruct = Captured;
    type SerializeStructVariant = Captured;

    capture_leaves! {
        serialize_bool(bool) => Bool,
        serialize_i8(i8) => I8,
        serialize_i16(i16) => I16,
        serialize_i32(i32) => I32,
        serialize_i64(i64) => I64,
        serialize_i128(i128) => I128,
        serialize_u8(u8) => U8,
        serialize_u16(u16) => U16,
        serialize_u32(u32) => U32,
        serialize_u64(u64) => U64,
        serialize_u128(u128) => U128,
        serialize_f32(f32) => F32,
        serialize_f64(f64) => F64,
        serialize_char(char) => Char,
        serialize_str(&str) => String,
        serialize_bytes(&[u8]) => Bytes,
    }

    fn serialize_none(self) -> Result<Value> {
        Ok(Value::Option(None))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Value> {
        value.serialize(self.inner()?).map(Value::some)
    }

    fn serialize_unit(self) -> Result<Value> {
        Ok(Value::Unit)
    }

    fn serialize_unit_struct(self, name: Name) -> Result<Value> {
        Ok(Value::Marked(name, Box::new(Value::Unit)))
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Result<Value> {
        Ok(Value::Variant(variant, Box::new(Value::Unit)))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: Name,
        value: &T,
    ) -> Result<Value> {
        let content = value.serialize(self)?;
        Ok(match name.starts_with(MARKER_PREFIX) {
            true => Value::Marked(name, Box::new(content)),
            false => content,
        })
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        value: &T,
    ) -> Result<Value> {
        let content = value
            .serialize(self.inner()?)
            .map_err(|e| e.in_field(variant))?;
        Ok(Value::Variant(variant, Box::new(content)))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Captured> {
        self.open(Form::Seq, Label::None)
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<Value> {
        let label = match collection::is_set(std::any::type_name::<I>()) {
            true => Label::Mark(Marker::Set.name()),
            false => Label::None,
        };
        let mut captured = self.open(Form::Seq, label)?;
        (items.into_iter()).try_for_each(|item| captured.push(&item))?;
        captured.finish()
    }

    fn serialize_tuple(self, _: usize) -> Result<Captured> {
        self.open(Form::Tuple, Label::None)
    }

    fn serialize_tuple_struct(self, name: Name, _: usize) -> Result<Captured> {
        self.open(Form::Tuple, Label::Mark(name))
    }

    fn serialize_tuple_variant(self, _: Name, _: u32, variant: Name, _: usize) -> Result<Captured> {
        self.open(Form::Tuple, Label::Variant(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Captured> {
        self.open(Form::Map, Label::None)
    }

    fn serialize_struct(self, name: Name, _: usize) -> Result<Captured> {
        self.open(Form::Struct, Label::Mark(name))
    }

    fn serialize_struct_variant(
        self,
        _: Name,
        _: u32,
        variant: Name,
        _: usize,
    ) -> Result<Captured> {
        self.open(Form::Struct, Label::Variant(variant))
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// The parts of a compound value so far. A map's keys and values take turns.
pub struct Captured {
    capture: Capture,
    form: Form,
    label: Label,
    /// The names of a struct's fields.
    names: Vec<Name>,
    parts: Vec<Value>,
}

impl Captured {
    pub(crate) fn push<T: Serialize + ?Sized>(&mut self, part: &T) -> Result<()> {
        let index = self.parts.len() / (1 + usize::from(self.form == Form::Map));
        let part = part.serialize(self.capture);
        self.parts
            .push(part.map_err(|error| error.in_element(index))?);
        Ok(())
    }

    fn push_in_turn<T: Serialize + ?Sized>(&mut self, turn: usize, part: &T) -> Result<()> {
        match self.parts.len() % 2 == turn {
            true => self.push(part),
            false => Err(Error::unsupported(
                "a map's keys and values must come in turns",
            )),
        }
    }

    fn push_field<T: Serialize + ?Sized>(&mut self, name: Name, part: &T) -> Result<()> {
        let part = part.serialize(self.capture);
        self.parts.push(part.map_err(|error| error.in_field(name))?);
        self.names.push(name);
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<Value> {
        let mut parts = self.parts.into_iter();
        let content = match self.form {
            Form::Seq => Value::Seq(parts.collect()),
            Form::Tuple => Value::Tuple(parts.collect()),
            Form::Struct => Value::Struct(self.names.into_iter().zip(parts).collect()),
            Form::Map if parts.len() % 2 == 1 => {
                return Err(ser::Error::custom("a map's last key has no value"));
            }
            Form::Map => {
                Value::Map(std::iter::from_fn(|| parts.next().zip(parts.next())).collect())
            }
        };
        Ok(match self.label {
            Label::None => content,
            Label::Mark(name) => Value::Marked(name, Box::new(content)),
            Label::Variant(name) => Value::Variant(name, Box::new(content)),
        })
    }
}

macro_rules! capture_parts {
    ($($access:ident { $($method:ident($($name:ident)?) => $push:ident($($first:expr)?);)* $(+ $skip:ident)? })*) => {$(
        impl ser::$access for Captured {
            type Ok = Value;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($name: Name,)? part: &T) -> Result<()> {
                self.$push($($first,)? part)
            })*

            $(fn $skip(&mut self, name: Name) -> Result<()> {
                self.push_field(name, &None::<()>)
            })?

            fn end(self) -> Result<Value> {
                self.finish()
            }
        }
    )*};
}

capture_parts! {
    SerializeSeq { serialize_element() => push(); }
    SerializeTuple { serialize_element() => push(); }
    SerializeTupleStruct { serialize_field() => push(); }
    SerializeTupleVariant { serialize_field() => push(); }
    SerializeMap { serialize_key() => push_in_turn(0); serialize_value() => push_in_turn(1); }
    SerializeStruct { serialize_field(name) => push_field(name); + skip_field }
    SerializeStructVariant { serialize_field(name) => push_field(name); + skip_field }
}
