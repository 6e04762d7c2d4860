//! Writing.

mod buffers;
mod container;
mod declared;
mod entries;
mod items;
mod key;
mod scalars;
mod shortcuts;
mod value;
mod writer;

use serde::ser::{self, Impossible, Serialize};

use self::entries::Entries;
use self::items::Items;
use self::value::Variant;
use self::writer::Writer;
use super::config::Config;
use super::names;
use crate::adapter::{forward_serialize, refuse_serialize};
use crate::error::{Error, Result};

impl Config {
    #[inline]
    pub(super) fn encode<T: Serialize + ?Sized>(&self, value: &T, out: &mut Vec<u8>) -> Result<()> {
        value.serialize(&mut Serializer::new(out, self))
    }
}

/// Writes records onto a vector, one for each value that is serialized into it.
///
/// The value must be a struct, a map or an enum. After an error the vector may end with part of a
/// record; [`Config::append_to`] removes that for you.
pub struct Serializer<'a>(Writer<'a>);

impl<'a> Serializer<'a> {
    /// A serializer that appends to `out`.
    #[inline]
    pub fn new(out: &'a mut Vec<u8>, config: &'a Config) -> Self {
        Self(Writer::new(out, config))
    }
}

#[cold]
fn not_a_record() -> Error {
    Error::unsupported("a record must be a struct, a map or an enum; put this value in a field")
}

impl<'w, 'a> ser::Serializer for &'w mut Serializer<'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Impossible<(), Error>;
    type SerializeTuple = Impossible<(), Error>;
    type SerializeTupleStruct = Impossible<(), Error>;
    type SerializeTupleVariant = Variant<'a, Items<'w, 'a>>;
    type SerializeMap = Entries<'w, 'a>;
    type SerializeStruct = Entries<'w, 'a>;
    type SerializeStructVariant = Variant<'a, Entries<'w, 'a>>;

    forward_serialize!(to [0.begin_record()?]: map tuple_variant struct_variant);

    refuse_serialize!(not_a_record() => scalars none unit seq tuple tuple_struct);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, name: &'static str, len: usize) -> Result<Entries<'w, 'a>> {
        let writer = self.0.begin_record()?;
        if writer.config.schema.is_adopted {
            writer.default_to_class(name);
        }
        writer.serialize_struct(name, len)
    }

    fn serialize_unit_struct(self, name: &'static str) -> Result<()> {
        ser::SerializeStruct::end(self.serialize_struct(name, 0)?)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<()> {
        value.serialize(self)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    fn serialize_unit_variant(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
    ) -> Result<()> {
        self.serialize_newtype_variant(name, index, variant, &())
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        match name {
            names::VALUE => value.serialize(self),
            _ => self
                .0
                .begin_record()?
                .serialize_newtype_variant(name, index, variant, value),
        }
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}
