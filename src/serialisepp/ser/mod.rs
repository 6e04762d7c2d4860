//! Writing.

/// The `serialize_*` methods of scalars, for a serializer that has a method `scalar`.
macro_rules! serialize_scalars {
    () => {
        serialize_scalars! {
            serialize_u8(u8) U8, serialize_u16(u16) U16, serialize_u32(u32) U32,
            serialize_u64(u64) U64, serialize_u128(u128) U128, serialize_i8(i8) I8,
            serialize_i16(i16) I16, serialize_i32(i32) I32, serialize_i64(i64) I64,
            serialize_i128(i128) I128, serialize_f32(f32) F32, serialize_f64(f64) F64
        }

        #[inline(always)]
        fn serialize_bool(self, value: bool) -> Result<Self::Ok> {
            self.scalar(Kind::Bool, [u8::from(value)])
        }

        #[inline(always)]
        fn serialize_char(self, value: char) -> Result<Self::Ok> {
            self.scalar(Kind::Char, u32::from(value).to_le_bytes())
        }
    };
    ($($method:ident($type:ty) $kind:ident),*) => {$(
        #[inline(always)]
        fn $method(self, value: $type) -> Result<Self::Ok> {
            self.scalar(Kind::$kind, value.to_le_bytes())
        }
    )*};
}

/// serde's five traits for tuples and structs, for a type whose `parts` are `Members` and a writer.
macro_rules! serialize_members {
    ($type:ty => $ok:ty) => {
        serialize_members!(@by_position $type, $ok, SerializeTuple, serialize_element);
        serialize_members!(@by_position $type, $ok, SerializeTupleStruct, serialize_field);
        serialize_members!(@by_position $type, $ok, SerializeTupleVariant, serialize_field);
        serialize_members!(@by_name $type, $ok, SerializeStruct);
        serialize_members!(@by_name $type, $ok, SerializeStructVariant);
    };
    (@by_position $type:ty, $ok:ty, $access:ident, $method:ident) => {
        impl<'a> ser::$access for $type {
            type Ok = $ok;
            type Error = Error;

            #[inline(always)]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                let (members, writer) = self.parts();
                members.element(writer, value)
            }

            #[inline(always)]
            fn end(self) -> Result<$ok> {
                self.finish()
            }
        }
    };
    (@by_name $type:ty, $ok:ty, $access:ident) => {
        impl<'a> ser::$access for $type {
            type Ok = $ok;
            type Error = Error;

            #[inline(always)]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
                let (members, writer) = self.parts();
                members.field(writer, name, value)
            }

            fn skip_field(&mut self, name: Name) -> Result<()> {
                let (members, writer) = self.parts();
                members.skip(writer, name)
            }

            #[inline(always)]
            fn end(self) -> Result<$ok> {
                self.finish()
            }
        }
    };
}

mod compound;
mod cursor;
mod draft;
mod emit;
mod errors;
mod root;
mod shortcuts;
mod writer;

use serde::Serialize;

use emit::At;
pub use root::Serializer;
use writer::Writer;

use super::Config;
use super::plan::Plan;
use crate::error::Result;

type Name = &'static str;

/// Appends one message.
#[inline]
pub(super) fn write<T: Serialize>(
    value: &T,
    out: &mut Vec<u8>,
    config: &Config,
    plan: &Plan,
) -> Result<()> {
    let mut writer = Writer::new(out, config, Some(plan));
    let start = writer.start();
    let end = value.serialize(At(&mut writer, start))?;
    writer.finish(end)
}
