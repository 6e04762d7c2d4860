//! Writes one value as its node in the plan says.

use std::cell::Cell;
use std::fmt::{self, Display};

use serde::ser::{self, Serialize, SerializeMap};

use super::array::SeqWriter;
use super::map::MapWriter;
use super::record::StructWriter;
use super::variant::InVariant;
use super::writer::{Parent, ValueWriter, Writer, Written, mismatch};
use crate::SHORTCUTS;
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::plan::{Node, Type};
use crate::hazelcast::scalar::with_scalar;
use crate::types::bridge::{Marker, capture, with_text};

type Name = &'static str;

impl<'p> Writer<'p> {
    /// This is out of line so that `Option`'s own `serialize` is inlined, and `None` costs no call.
    #[inline(never)]
    fn some<T: Serialize + ?Sized>(&mut self, node: &'p Node, value: &T) -> Result<Written> {
        if !node.optional {
            return Err(mismatch(&"an `Option`", node));
        }
        self.depth.enter()?;
        let written = self.value(node, value)?;
        self.depth.leave();
        // Only a wrapper can tell a null inside `Some` from `None`.
        match written {
            Written::NULL => Err(mismatch(&"`Some(None)`", node)),
            _ => Ok(written),
        }
    }

    fn unit(&mut self, node: &Node) -> Result<Written> {
        match node.ty {
            Type::Unit => {
                let enclosing = self.open_record(node.record);
                self.close_fields(&enclosing, 0)
            }
            // A format that describes itself gives its null as a unit.
            _ if node.optional => null(node),
            _ => Err(mismatch(&"a unit", node)),
        }
    }
}

#[inline]
fn null(node: &Node) -> Result<Written> {
    match node.optional && !node.place.is_fixed {
        true => Ok(Written::NULL),
        false => Err(no_null(node)),
    }
}

#[cold]
fn no_null(node: &Node) -> Error {
    if !node.optional {
        return mismatch(&"`None`", node);
    }
    let message = format!(
        "the value is `None`, but the adopted schema has {}, which cannot be null",
        node.place.kind
    );
    Error::new(ErrorKind::TypeMismatch, message)
}

/// The record for the struct `name`, where the plan expects none or does not know which.
#[cold]
fn unplanned_record(node: &Node, name: &str) -> Result<usize> {
    if node.ty != Type::Unknown || node.variants.is_none() {
        return Err(mismatch(&"a struct", node));
    }
    let content = node.variant(name).and_then(|known| known.content.as_ref());
    content.map(|content| content.record).ok_or_else(|| {
        let message =
            format!("the fields of `{name}` cannot be traced here; `adopt` its schema too");
        Error::new(ErrorKind::UnknownType, message)
    })
}

/// Prints as the value does, and notes if that fails.
struct Watched<'a, T: ?Sized>(&'a T, Cell<bool>);

impl<T: Display + ?Sized> Display for Watched<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f).inspect_err(|_| self.1.set(true))
    }
}

impl<'p, P: Parent<'p>> ValueWriter<'p, P> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(
        mut self,
        write: impl FnOnce(&mut Writer<'p>, &'p Node) -> Result<Written>,
    ) -> Result<P::Ok> {
        let written = write(self.parent.writer(), self.node)?;
        self.parent.finish(written)
    }

    /// Opens the record of an enum, and gives the serializer of the variant's data.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant(self, index: u32, name: Name) -> Result<ValueWriter<'p, InVariant<'p, P>>> {
        let mut parent = self.parent;
        let (open, node) = parent.writer().open_variant(self.node, index, name)?;
        let parent = InVariant { parent, open, name };
        Ok(ValueWriter { parent, node })
    }
}

macro_rules! leaves {
    ($($method:ident($type:ty) $put:ident)*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<P::Ok> {
            self.write(|writer, node| writer.$put(node, value.into()))
        }
    )*};
}

impl<'p, P: Parent<'p>> ser::Serializer for ValueWriter<'p, P> {
    type Ok = P::Ok;
    type Error = Error;
    type SerializeSeq = SeqWriter<'p, P>;
    type SerializeTuple = SeqWriter<'p, P>;
    type SerializeTupleStruct = SeqWriter<'p, P>;
    type SerializeTupleVariant = SeqWriter<'p, InVariant<'p, P>>;
    type SerializeMap = MapWriter<'p, P>;
    type SerializeStruct = StructWriter<'p, P>;
    type SerializeStructVariant = StructWriter<'p, InVariant<'p, P>>;

    leaves! {
        serialize_bool(bool) put_bool serialize_str(&str) put_text
        serialize_i8(i8) put_i8 serialize_i16(i16) put_i16 serialize_i32(i32) put_i32
        serialize_u8(u8) put_u8 serialize_u16(u16) put_u16 serialize_u32(u32) put_u32
        serialize_i64(i64) put_i64 serialize_i128(i128) put_integer
        serialize_u64(u64) put_u64 serialize_u128(u128) put_converted
        serialize_f32(f32) put_f32 serialize_f64(f64) put_f64
    }

    fn serialize_char(self, value: char) -> Result<P::Ok> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    /// chrono and jiff come this way, where serde's own method would allocate.
    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<P::Ok> {
        let watched = Watched(value, Cell::new(false));
        with_text(&watched, |text| match watched.1.get() {
            true => Err(ser::Error::custom("a `Display` impl failed")),
            false => self.serialize_str(text),
        })
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<P::Ok> {
        match self.node.ty {
            Type::Uuid => self.write(|writer, node| writer.put_uuid(node, bytes)),
            _ => self.collect_seq(bytes),
        }
    }

    #[inline]
    fn serialize_none(self) -> Result<P::Ok> {
        self.parent.finish(null(self.node)?)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<P::Ok> {
        self.write(|writer, node| writer.some(node, value))
    }

    fn serialize_unit(self) -> Result<P::Ok> {
        self.write(Writer::unit)
    }

    fn serialize_unit_struct(self, _: Name) -> Result<P::Ok> {
        self.serialize_unit()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_unit_variant(mut self, _: Name, index: u32, name: Name) -> Result<P::Ok> {
        // All enums would share one closure, in which the name is no constant.
        let written = self.parent.writer().unit_variant(self.node, index, name)?;
        self.parent.finish(written)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: Name,
        value: &T,
    ) -> Result<P::Ok> {
        self.write(|writer, node| {
            with_scalar!(Marker::from_name(name), S => writer.put_marked(node, capture::<S>(value)?), _ => writer.bare(node, value))
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        index: u32,
        name: Name,
        value: &T,
    ) -> Result<P::Ok> {
        self.write(|writer, node| writer.newtype_variant(node, index, name, value))
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<Self::SerializeSeq> {
        SeqWriter::open(self.parent, self.node, len)
    }

    #[inline]
    fn serialize_tuple(self, len: usize) -> Result<Self::SerializeTuple> {
        self.serialize_seq(Some(len))
    }

    #[inline]
    fn serialize_tuple_struct(self, _: Name, len: usize) -> Result<Self::SerializeTuple> {
        self.serialize_tuple(len)
    }

    #[inline]
    fn serialize_tuple_variant(
        self,
        _: Name,
        index: u32,
        name: Name,
        len: usize,
    ) -> Result<Self::SerializeTupleVariant> {
        self.variant(index, name)?.serialize_tuple(len)
    }

    fn serialize_map(self, len: Option<usize>) -> Result<Self::SerializeMap> {
        MapWriter::open(self.parent, self.node, len)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, name: Name, _: usize) -> Result<Self::SerializeStruct> {
        let record = match self.node.ty {
            Type::Struct => self.node.record,
            _ => unplanned_record(self.node, name)?,
        };
        Ok(StructWriter::open(self.parent, record))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct_variant(
        self,
        _: Name,
        index: u32,
        name: Name,
        len: usize,
    ) -> Result<Self::SerializeStructVariant> {
        self.variant(index, name)?.serialize_struct(name, len)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<P::Ok> {
        let items = items.into_iter();
        self.write(
            |writer, node| match SHORTCUTS && writer.try_put_numbers(node, &items) {
                true => Ok(Written::APPENDED),
                false => writer.elements(node, items),
            },
        )
    }

    fn collect_map<K, V, I>(mut self, entries: I) -> Result<P::Ok>
    where
        K: Serialize,
        V: Serialize,
        I: IntoIterator<Item = (K, V)>,
    {
        let mut entries = entries.into_iter();
        if self.node.ty == Type::Map && self.parent.writer().is_deep_in_maps() {
            return self.write(|writer, node| writer.map_in_two_passes(node, entries));
        }
        let mut map = self.serialize_map(entries.size_hint().1)?;
        entries.try_for_each(|(key, value)| map.serialize_entry(&key, &value))?;
        map.end()
    }

    /// A type with two forms, such as `Uuid`, gives its text where the peer has a string.
    #[inline]
    fn is_human_readable(&self) -> bool {
        self.node.converts && self.node.ty == Type::Str
    }
}
