//! A value as bytes that no code under test has made, by which values are compared.
//!
//! That is many times quicker than comparing `Debug` forms. Unlike `PartialEq`, it works across the
//! two builds' types, takes a NaN for itself, and tells -0.0 from 0.0.

use std::fmt::Error;

use serde::Serialize;
use serde::ser::{self, Serializer};

/// Shared pointers let a short message stand for a value that is too large to walk.
const LONGEST: usize = 256 << 10;

/// Bytes that differ for any two values of one type, or `None` for a huge value.
#[inline(never)]
pub fn fingerprint<T: Serialize + ?Sized>(value: &T) -> Option<Vec<u8>> {
    let mut printer = Printer(Vec::with_capacity(512));
    value.serialize(&mut printer).ok().map(|()| printer.0)
}

struct Printer(Vec<u8>);

impl Printer {
    #[inline(never)]
    fn put(&mut self, tag: u8, bytes: &[u8]) -> Result<(), Error> {
        self.0.push(tag);
        self.0.extend_from_slice(bytes);
        (self.0.len() <= LONGEST).then_some(()).ok_or(Error)
    }

    fn variant(&mut self, index: u32, name: &str) -> Result<&mut Self, Error> {
        self.put(b'v', &index.to_le_bytes())?;
        self.serialize_str(name).map(|()| self)
    }

    fn open(&mut self) -> Result<&mut Self, Error> {
        self.put(b'[', &[]).map(|()| self)
    }
}

macro_rules! scalars {
    ($($method:ident($value:ident: $type:ty) $tag:literal $number:expr;)*) => {$(
        fn $method(self, $value: $type) -> Result<(), Error> {
            self.put($tag, &$number.to_le_bytes())
        }
    )*};
}

impl Serializer for &mut Printer {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    scalars! {
        serialize_bool(v: bool) 0 u8::from(v);
        serialize_char(v: char) 1 u32::from(v);
        serialize_i8(v: i8) 2 v;
        serialize_i16(v: i16) 3 v;
        serialize_i32(v: i32) 4 v;
        serialize_i64(v: i64) 5 v;
        serialize_i128(v: i128) 6 v;
        serialize_u8(v: u8) 7 v;
        serialize_u16(v: u16) 8 v;
        serialize_u32(v: u32) 9 v;
        serialize_u64(v: u64) 10 v;
        serialize_u128(v: u128) 11 v;
        // A change of width need not keep a NaN's payload.
        serialize_f32(v: f32) 12 if v.is_nan() { f32::NAN } else { v };
        serialize_f64(v: f64) 13 if v.is_nan() { f64::NAN } else { v };
    }

    fn serialize_str(self, text: &str) -> Result<(), Error> {
        // No text has this byte.
        self.put(b's', text.as_bytes()).and(self.put(0xff, &[]))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<(), Error> {
        (self.put(b'b', &bytes.len().to_le_bytes())).and(self.put(b':', bytes))
    }

    fn serialize_none(self) -> Result<(), Error> {
        self.put(b'n', &[])
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), Error> {
        value.serialize(self.open()?)
    }

    fn serialize_unit(self) -> Result<(), Error> {
        self.put(b'u', &[])
    }

    fn serialize_unit_struct(self, _: &str) -> Result<(), Error> {
        self.serialize_unit()
    }

    fn serialize_unit_variant(self, _: &str, index: u32, name: &str) -> Result<(), Error> {
        self.variant(index, name).map(drop)
    }

    fn serialize_newtype_struct<T>(self, _: &str, value: &T) -> Result<(), Error>
    where
        T: Serialize + ?Sized,
    {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        index: u32,
        name: &str,
        value: &T,
    ) -> Result<(), Error> {
        value.serialize(self.variant(index, name)?)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Self, Error> {
        self.open()
    }

    fn serialize_tuple(self, _: usize) -> Result<Self, Error> {
        self.open()
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Self, Error> {
        self.open()
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self, Error> {
        self.open()
    }

    fn serialize_struct(self, _: &str, _: usize) -> Result<Self, Error> {
        self.open()
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        at: u32,
        name: &str,
        _: usize,
    ) -> Result<Self, Error> {
        self.variant(at, name)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        at: u32,
        name: &str,
        _: usize,
    ) -> Result<Self, Error> {
        self.variant(at, name)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

macro_rules! compounds {
    ($($compound:ident: $($method:ident($($name:ty)?))*;)*) => {$(
        impl ser::$compound for &mut Printer {
            type Ok = ();
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $(_: $name,)? value: &T) -> Result<(), Error> {
                value.serialize(&mut **self)
            })*

            fn end(self) -> Result<(), Error> {
                self.put(b']', &[])
            }
        }
    )*};
}

compounds! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeMap: serialize_key() serialize_value();
    SerializeStruct: serialize_field(&'static str);
    SerializeStructVariant: serialize_field(&'static str);
}
