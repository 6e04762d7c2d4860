//! A serde serializer that writes to an `Encoder`.

use core::fmt::Display;

use serde::ser::{self, Serialize};

use crate::enc::{Encode, Encoder, check_stack};
use crate::error::EncodeError;
use crate::error::serde::EncodeError as Unwritable;

type Written = Result<(), EncodeError>;

pub struct ToEncoder<'a, E>(pub &'a mut E);

impl<E: Encoder> ToEncoder<'_, E> {
    /// Writes the `header` of a value that holds others.
    #[inline]
    fn open(self, header: impl Encode) -> Result<Self, EncodeError> {
        check_stack(self.0)?;
        header.encode(self.0)?;
        Ok(self)
    }
}

macro_rules! serialize_scalars {
    ($($method:ident($scalar:ty))*) => {$(
        #[inline]
        fn $method(self, value: $scalar) -> Written {
            value.encode(self.0)
        }
    )*};
}

impl<E: Encoder> ser::Serializer for ToEncoder<'_, E> {
    type Ok = ();
    type Error = EncodeError;
    type SerializeSeq = Self;
    type SerializeMap = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    serialize_scalars! {
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u128(u128) serialize_i128(i128) serialize_f32(f32) serialize_f64(f64)
        serialize_bool(bool) serialize_char(char) serialize_str(&str) serialize_bytes(&[u8])
    }

    fn serialize_none(self) -> Written {
        0u8.encode(self.0)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Written {
        value.serialize(self.open(1u8)?)
    }

    fn serialize_unit(self) -> Written {
        Ok(())
    }

    fn serialize_unit_struct(self, _: &str) -> Written {
        Ok(())
    }

    fn serialize_unit_variant(self, _: &str, index: u32, _: &str) -> Written {
        index.encode(self.0)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Written {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        index: u32,
        _: &str,
        value: &T,
    ) -> Written {
        value.serialize(self.open(index)?)
    }

    fn serialize_seq(self, len: Option<usize>) -> Result<Self, EncodeError> {
        self.open(len.ok_or(Unwritable::SequenceMustHaveLength)?)
    }

    fn serialize_map(self, len: Option<usize>) -> Result<Self, EncodeError> {
        self.serialize_seq(len)
    }

    fn serialize_tuple(self, _: usize) -> Result<Self, EncodeError> {
        Ok(self)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Self, EncodeError> {
        Ok(self)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Result<Self, EncodeError> {
        Ok(self)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        index: u32,
        _: &str,
        _: usize,
    ) -> Result<Self, EncodeError> {
        self.open(index)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        index: u32,
        _: &str,
        _: usize,
    ) -> Result<Self, EncodeError> {
        self.open(index)
    }

    #[cfg(any(feature = "alloc", panic = "unwind"))]
    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Written {
        self.serialize_str(&alloc::string::ToString::to_string(value))
    }

    #[cfg(not(any(feature = "alloc", panic = "unwind")))]
    fn collect_str<T: Display + ?Sized>(self, _: &T) -> Written {
        Err(Unwritable::CannotCollectStr.into())
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// Nothing stands between or after the members of any compound value.
macro_rules! compounds {
    ($($Trait:ident: $($method:ident($($name:ty)?))+;)*) => {$(
        impl<E: Encoder> ser::$Trait for ToEncoder<'_, E> {
            type Ok = ();
            type Error = EncodeError;

            $(
                #[inline]
                fn $method<T: Serialize + ?Sized>(&mut self, $(_: $name,)? value: &T) -> Written {
                    value.serialize(ToEncoder(&mut *self.0))
                }
            )+

            #[inline]
            fn end(self) -> Written {
                Ok(())
            }
        }
    )*};
}

compounds! {
    SerializeSeq: serialize_element();
    SerializeMap: serialize_key() serialize_value();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeStruct: serialize_field(&str);
    SerializeStructVariant: serialize_field(&str);
}
