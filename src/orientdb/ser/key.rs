//! Turns a map's key, or a class name, into text.

use std::fmt::{Display, Write};

use serde::ser::{self, Impossible, Serialize};

use crate::adapter::refuse_serialize;
use crate::error::{Error, Result};
use crate::orientdb::names;

pub(super) struct KeyWriter<'t> {
    text: &'t mut String,
    is_class: bool,
    is_documents_own: bool,
}

impl<'t> KeyWriter<'t> {
    #[inline]
    pub fn for_key(text: &'t mut String) -> Self {
        Self {
            text,
            is_class: false,
            is_documents_own: false,
        }
    }

    pub fn for_class(text: &'t mut String) -> Self {
        Self {
            is_class: true,
            ..Self::for_key(text)
        }
    }

    /// Whether the key came from a `Document`, and so may stand for more than a name.
    #[inline]
    pub fn is_documents_own(&self) -> bool {
        self.is_documents_own
    }
}

#[cold]
fn not_text() -> Error {
    Error::unsupported(
        "a class name must be a string, and a map's key a string, character, integer, boolean or \
         unit variant; store other maps as lists of pairs",
    )
}

macro_rules! printed {
    ($($method:ident($value:ty))*) => {$(
        fn $method(self, value: $value) -> Result<()> {
            match self.is_class {
                true => Err(not_text()),
                false => self.collect_str(&value),
            }
        }
    )*};
}

type Never = Impossible<(), Error>;

impl ser::Serializer for &mut KeyWriter<'_> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Never;
    type SerializeTuple = Never;
    type SerializeTupleStruct = Never;
    type SerializeTupleVariant = Never;
    type SerializeMap = Never;
    type SerializeStruct = Never;
    type SerializeStructVariant = Never;

    #[inline]
    fn serialize_str(self, text: &str) -> Result<()> {
        self.text.push_str(text);
        Ok(())
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        write!(self.text, "{value}").map_err(ser::Error::custom)
    }

    printed! {
        serialize_bool(bool) serialize_char(char)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
    }

    fn serialize_none(self) -> Result<()> {
        match self.is_class {
            true => Ok(()),
            false => Err(Error::unsupported("a map's key cannot be null")),
        }
    }

    fn serialize_unit(self) -> Result<()> {
        self.serialize_none()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        let start = self.text.len();
        value.serialize(&mut *self)?;
        match self.is_class && self.text.len() == start {
            true => Err(Error::unsupported(
                "an empty class name would be read back as `None`",
            )),
            false => Ok(()),
        }
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<()> {
        self.serialize_str(variant)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        self.is_documents_own |= name == names::KEY;
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        _: u32,
        _: &'static str,
        value: &T,
    ) -> Result<()> {
        match self.is_class && name == names::VALUE {
            true => value.serialize(self),
            false => Err(not_text()),
        }
    }

    /// Keys are text, so dates, links, UUIDs and addresses should give theirs.
    #[inline]
    fn is_human_readable(&self) -> bool {
        true
    }

    refuse_serialize! { not_text() =>
        f32 f64 bytes unit_struct seq tuple tuple_struct tuple_variant map struct struct_variant
    }
}
