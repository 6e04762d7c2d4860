//! A serializer whose output is a [`Value`], for a format that is fed by a transcoder.

use serde::ser::{self, Serialize};

use super::Value;
use crate::error::{Error, Result};
use crate::limits::Depth;

/// Keeps all that [`Shaped::new`](super::Shaped::new) looks at. Newtype structs leave no trace.
#[derive(Clone, Copy)]
pub(crate) struct Capture(pub Depth);

impl Capture {
    fn inner(mut self) -> Result<Self> {
        self.0.enter().map(|()| self)
    }

    fn open(self, variant: Option<&'static str>, is_map: bool) -> Result<Captured> {
        Ok(Captured {
            capture: self.inner()?,
            variant,
            is_map,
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

    fn serialize_unit_struct(self, _: Name) -> Result<Value> {
        Ok(Value::Unit)
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Result<Value> {
        Ok(Value::Variant(variant, Box::new(Value::Unit)))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Result<Value> {
        value.serialize(self)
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
        self.open(None, false)
    }

    fn serialize_tuple(self, _: usize) -> Result<Captured> {
        self.open(None, false)
    }

    fn serialize_tuple_struct(self, _: Name, _: usize) -> Result<Captured> {
        self.open(None, false)
    }

    fn serialize_tuple_variant(self, _: Name, _: u32, variant: Name, _: usize) -> Result<Captured> {
        self.open(Some(variant), false)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Captured> {
        self.open(None, true)
    }

    fn serialize_struct(self, _: Name, _: usize) -> Result<Captured> {
        self.open(None, true)
    }

    fn serialize_struct_variant(
        self,
        _: Name,
        _: u32,
        variant: Name,
        _: usize,
    ) -> Result<Captured> {
        self.open(Some(variant), true)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// The parts of a compound value so far. A map's keys and values take turns.
pub(crate) struct Captured {
    capture: Capture,
    variant: Option<Name>,
    is_map: bool,
    parts: Vec<Value>,
}

impl Captured {
    pub fn push<T: Serialize + ?Sized>(&mut self, part: &T) -> Result<()> {
        let index = self.parts.len() / (1 + usize::from(self.is_map));
        self.parts.push(
            part.serialize(self.capture)
                .map_err(|e| e.in_element(index))?,
        );
        Ok(())
    }

    pub fn finish(self) -> Result<Value> {
        let content = if !self.is_map {
            Value::Seq(self.parts)
        } else if self.parts.len() % 2 == 0 {
            let mut parts = self.parts.into_iter();
            Value::Map(std::iter::from_fn(|| parts.next().zip(parts.next())).collect())
        } else {
            return Err(ser::Error::custom("a map's last key has no value"));
        };
        Ok(match self.variant {
            Some(name) => Value::Variant(name, Box::new(content)),
            None => content,
        })
    }
}

macro_rules! capture_parts {
    ($($access:ident { $($method:ident($($key:ident)?))* })*) => {$(
        impl ser::$access for Captured {
            type Ok = Value;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($key: Name,)? part: &T) -> Result<()> {
                $(self.push($key)?;)?
                self.push(part)
            })*

            fn end(self) -> Result<Value> {
                self.finish()
            }
        }
    )*};
}

capture_parts! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeStruct { serialize_field(key) }
    SerializeStructVariant { serialize_field(key) }
}
