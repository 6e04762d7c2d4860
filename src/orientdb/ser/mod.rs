//! Writing.

mod entries;
mod items;
mod key;
mod open;
mod output;
mod scalars;
mod value;

use serde::ser::{self, Impossible, Serialize};

use self::entries::Entries;
use self::items::Items;
use self::output::{Buffers, Scratch};
use self::value::Variant;
use super::{Config, Type, Version, names};
use crate::error::{Error, Result};
use crate::limits::Depth;

/// Writes records onto a vector, one for each value that is serialized into it.
///
/// The value must be a struct, a map or an enum. After an error the vector may end with part of a
/// record; [`Config::append_to`] removes that for you.
pub struct Serializer<'a>(Writer<'a>);

/// The state of writing, and the serde serializer of everything below the root.
pub struct Writer<'a> {
    out: &'a mut Vec<u8>,
    scratch: Scratch,
    config: &'a Config,
    version: Version,
    /// Where the record starts in `out`.
    start: usize,
    depth: Depth,
    /// The type that the next value must have, or ANY.
    wanted: Type,
    /// The type of the last value.
    written: Type,
    /// The document that opens next is the record itself.
    at_root: bool,
    /// A `Serialize` impl may swallow an error and go on, which must not end in a record.
    failed: bool,
}

impl<'a> Serializer<'a> {
    /// A serializer that appends to `out`.
    #[inline]
    pub fn new(out: &'a mut Vec<u8>, config: &'a Config) -> Self {
        Self(Writer {
            start: out.len(),
            out,
            scratch: Scratch::new(),
            config,
            version: config.version,
            depth: config.limits.depth(),
            wanted: Type::Any,
            written: Type::NULL,
            at_root: false,
            failed: false,
        })
    }

    #[inline]
    fn begin(&mut self) -> &mut Writer<'a> {
        let writer = &mut self.0;
        writer.buffers().clear();
        writer.out.truncate(writer.start);
        writer.depth = writer.config.limits.depth();
        (writer.wanted, writer.at_root, writer.failed) = (Type::Embedded, true, false);
        match writer.version {
            Version::V0 => writer.out.push(0),
            Version::V1 => writer.out.push(1),
            Version::V37 => {}
        }
        writer
    }
}

impl Writer<'_> {
    #[inline]
    fn buffers(&mut self) -> &mut Buffers {
        self.scratch.get()
    }

    /// The length of the output with the finished headers in it. Differences are true lengths.
    #[inline]
    fn position(&mut self) -> usize {
        self.out.len() + self.buffers().closed.len()
    }

    #[cold]
    fn fail(&mut self, error: Error) -> Error {
        self.failed = true;
        error
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        if !self.scratch.get().closed.is_empty() {
            self.scratch.get().assemble(self.out, self.start)?;
        }
        self.start = self.out.len();
        Ok(())
    }

    /// For the end of any container: its parts may be missing if something failed.
    #[inline]
    fn check_intact(&self) -> Result<()> {
        match self.failed {
            true => Err(ser::Error::custom(
                "a `Serialize` impl went on after an error",
            )),
            false => Ok(()),
        }
    }
}

#[cold]
fn not_a_record() -> Error {
    Error::unsupported("a record must be a struct, a map or an enum; put this value in a field")
}

macro_rules! refuse {
    ($($method:ident($($argument:ty),*) -> $ok:ty;)*) => {$(
        fn $method(self, $(_: $argument),*) -> Result<$ok> {
            Err(not_a_record())
        }
    )*};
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, name: &'static str, len: usize) -> Result<Entries<'w, 'a>> {
        self.begin().serialize_struct(name, len)
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Entries<'w, 'a>> {
        self.begin().serialize_map(len)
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
                .begin()
                .serialize_newtype_variant(name, index, variant, value),
        }
    }

    fn serialize_tuple_variant(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self::SerializeTupleVariant> {
        self.begin()
            .serialize_tuple_variant(name, index, variant, len)
    }

    fn serialize_struct_variant(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self::SerializeStructVariant> {
        self.begin()
            .serialize_struct_variant(name, index, variant, len)
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }

    refuse! {
        serialize_bool(bool) -> ();
        serialize_i8(i8) -> ();
        serialize_i16(i16) -> ();
        serialize_i32(i32) -> ();
        serialize_i64(i64) -> ();
        serialize_i128(i128) -> ();
        serialize_u8(u8) -> ();
        serialize_u16(u16) -> ();
        serialize_u32(u32) -> ();
        serialize_u64(u64) -> ();
        serialize_u128(u128) -> ();
        serialize_f32(f32) -> ();
        serialize_f64(f64) -> ();
        serialize_char(char) -> ();
        serialize_str(&str) -> ();
        serialize_bytes(&[u8]) -> ();
        serialize_none() -> ();
        serialize_unit() -> ();
        serialize_seq(Option<usize>) -> Impossible<(), Error>;
        serialize_tuple(usize) -> Impossible<(), Error>;
        serialize_tuple_struct(&'static str, usize) -> Impossible<(), Error>;
    }
}
