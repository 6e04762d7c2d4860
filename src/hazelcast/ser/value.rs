//! Writes one value as its node in the plan says.

use std::fmt::Display;

use serde::ser::{self, Serialize, SerializeMap, SerializeSeq};

use super::compound::{Elements, Fields, InVariant};
use super::map::Entries;
use super::numbers::Numbers;
use super::writer::{Writer, Written};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::plan::{Node, Type, Variant};
use crate::hazelcast::scalar::{Stored, with_scalar};
use crate::types::bridge::{Marker, capture};
use crate::wire::number::Number;

/// What a value is written into, and what has to happen once it is whole.
pub trait Host<'p> {
    type Ok;

    fn writer(&mut self) -> &mut Writer<'p>;

    fn finish(self, written: Written) -> Result<Self::Ok>;

    /// Notes that a member of the value has failed.
    #[inline]
    fn fail(&mut self, error: Error) -> Error {
        self.writer().failed = true;
        error
    }
}

impl<'p> Host<'p> for &mut Writer<'p> {
    type Ok = Written;

    #[inline]
    fn writer(&mut self) -> &mut Writer<'p> {
        self
    }

    #[inline]
    fn finish(self, written: Written) -> Result<Written> {
        Ok(written)
    }
}

impl<'p> Writer<'p> {
    /// Writes a field of the record whose fixed area starts at `base`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn field<T>(&mut self, node: &'p Node, base: usize, value: &T) -> Result<Written>
    where
        T: Serialize + ?Sized,
    {
        let host = self;
        value.serialize(Value { host, node, base })
    }

    /// Writes a value that is not a field, and so may need a record around it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn value<T>(&mut self, node: &'p Node, value: &T) -> Result<Written>
    where
        T: Serialize + ?Sized,
    {
        match node.ty {
            Type::Wrapped => self.wrapped(node, value),
            _ => self.field(node, 0, value),
        }
    }

    #[inline(never)]
    fn wrapped<T: Serialize + ?Sized>(&mut self, node: &'p Node, value: &T) -> Result<Written> {
        let frame = self.open_record(node.record);
        let (content, start) = (&frame.record.fields[0].node, self.len());
        let written = self.field(content, frame.base, value)?;
        self.note(frame, content, start, written);
        self.close_record(frame)
    }

    /// Moves what was appended from `start` on into the fixed area, if `node` belongs there.
    pub(super) fn settle(&mut self, node: &Node, base: usize, start: usize) -> Written {
        if node.in_place != node.ty {
            return Written::APPENDED;
        }
        let out = &mut self.buffers.out;
        out.copy_within(start.., base + node.place.at as usize);
        out.truncate(start);
        Written::IN_PLACE
    }

    pub(super) fn scalar<T: Stored>(
        &mut self,
        node: &Node,
        base: usize,
        value: &T,
    ) -> Result<Written> {
        let start = self.len();
        value.store(self.encoding, &mut self.buffers.out)?;
        Ok(self.settle(node, base, start))
    }

    /// A variant with no data, of either kind of enum.
    #[inline]
    pub(super) fn unit_variant(
        &mut self,
        node: &Node,
        index: usize,
        name: &str,
    ) -> Result<Written> {
        if find_variant(node, index, name)?.content.is_some() {
            return Err(mismatch("a variant with no data", node));
        }
        if node.ty == Type::Name {
            return self.put_str(name).map(|()| Written::APPENDED);
        }
        InVariant::open(self, node, name)?.finish(Written::NULL)
    }
}

#[cold]
pub(super) fn mismatch(found: impl Display, node: &Node) -> Error {
    let message = format!(
        "the value is {found}, which does not match its shape (stored as {}); `Serialize` and \
         `Deserialize` must agree, or the supplied shape must be corrected",
        node.place.kind
    );
    Error::new(ErrorKind::TypeMismatch, message)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn find_variant<'p>(node: &'p Node, index: usize, name: &str) -> Result<&'p Variant> {
    node.variant(index, name)
        .ok_or_else(|| mismatch(format_args!("the variant `{name}`"), node))
}

/// The serializer of one value.
pub struct Value<'p, H> {
    pub(super) host: H,
    pub(super) node: &'p Node,
    /// The start of the fixed area, if the value is a field.
    pub(super) base: usize,
}

impl<'p, H: Host<'p>> Value<'p, H> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(
        mut self,
        write: impl FnOnce(&mut Writer<'p>, &'p Node, usize) -> Result<Written>,
    ) -> Result<H::Ok> {
        let written = write(self.host.writer(), self.node, self.base)?;
        self.host.finish(written)
    }

    /// Writes `stored` if the shape has `ty`, and otherwise leaves the value to `convert`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number<N: Number>(
        mut self,
        ty: Type,
        stored: N,
        convert: impl FnOnce(&mut Writer<'p>, &'p Node, usize) -> Result<Written>,
    ) -> Result<H::Ok> {
        let (writer, node) = (self.host.writer(), self.node);
        let (encoding, out) = (writer.encoding, &mut writer.buffers.out);
        if node.in_place == ty {
            encoding.patch(stored, out, self.base + node.place.at as usize);
            self.host.finish(Written::IN_PLACE)
        } else if node.ty == ty {
            encoding.put(stored, out);
            self.host.finish(Written::APPENDED)
        } else {
            self.write(convert)
        }
    }

    /// Opens the record of an enum, and gives the serializer of the variant's data.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant(self, index: u32, name: &'static str) -> Result<Value<'p, InVariant<H>>> {
        let variant = find_variant(self.node, index as usize, name)?;
        let no_data = || mismatch("a variant with data", self.node).in_field(name);
        let node = variant.content.as_ref().ok_or_else(no_data)?;
        let mut host = InVariant::open(self.host, self.node, name)?;
        host.name = name;
        Ok(Value {
            host,
            node,
            base: 0,
        })
    }
}

macro_rules! integers {
    ($($method:ident($integer:ty) is $ty:ident as $stored:ty;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method(self, value: $integer) -> Result<H::Ok> {
            self.number(Type::$ty, <$stored>::from(value), |writer, node, base| {
                writer.convert_integer(node, base, value.into())
            })
        }
    )*};
}

impl<'p, H: Host<'p>> ser::Serializer for Value<'p, H> {
    type Ok = H::Ok;
    type Error = Error;
    type SerializeSeq = Elements<'p, H>;
    type SerializeTuple = Elements<'p, H>;
    type SerializeTupleStruct = Elements<'p, H>;
    type SerializeTupleVariant = Elements<'p, InVariant<H>>;
    type SerializeMap = Entries<'p, H>;
    type SerializeStruct = Fields<'p, H>;
    type SerializeStructVariant = Fields<'p, InVariant<H>>;

    integers! {
        serialize_i8(i8) is I8 as i8;
        serialize_i16(i16) is I16 as i16;
        serialize_i32(i32) is I32 as i32;
        serialize_i64(i64) is I64 as i64;
        serialize_u16(u16) is U16 as i32;
        serialize_u32(u32) is U32 as i64;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_u8(self, value: u8) -> Result<H::Ok> {
        self.number(Type::U8, i16::from(value), |writer, node, base| {
            if node.ty != Type::Byte {
                return writer.convert_integer(node, base, value.into());
            }
            writer.buffers.out.push(value);
            Ok(Written::APPENDED)
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_u64(self, value: u64) -> Result<H::Ok> {
        let convert =
            |writer: &mut Writer<'p>, node, base| writer.convert_integer(node, base, value.into());
        match i64::try_from(value) {
            Ok(stored) => self.number(Type::U64, stored, convert),
            Err(_) => self.write(convert),
        }
    }

    fn serialize_i128(self, value: i128) -> Result<H::Ok> {
        self.write(|writer, node, base| writer.convert_integer(node, base, value))
    }

    fn serialize_u128(self, value: u128) -> Result<H::Ok> {
        self.write(|writer, node, base| writer.convert_unsigned(node, base, value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_f32(self, value: f32) -> Result<H::Ok> {
        self.number(Type::F32, value.to_bits(), |writer, node, base| {
            writer.convert_float(node, base, value.into())
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_f64(self, value: f64) -> Result<H::Ok> {
        self.number(Type::F64, value.to_bits(), |writer, node, base| {
            writer.convert_float(node, base, value)
        })
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<H::Ok> {
        self.write(|writer, node, base| {
            let out = &mut writer.buffers.out;
            if node.in_place == Type::Bool {
                out[base + node.place.at as usize] |= u8::from(value) * node.place.mask;
                Ok(Written::IN_PLACE)
            } else if node.ty == Type::Bool {
                out.push(value.into());
                Ok(Written::APPENDED)
            } else {
                Err(mismatch("a boolean", node))
            }
        })
    }

    fn serialize_char(self, value: char) -> Result<H::Ok> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Result<H::Ok> {
        self.write(|writer, node, base| match node.ty {
            Type::Str => writer.put_str(text).map(|()| Written::APPENDED),
            _ => writer.convert_text(node, base, text),
        })
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<H::Ok> {
        self.collect_seq(bytes)
    }

    #[inline]
    fn serialize_none(self) -> Result<H::Ok> {
        match self.node.optional {
            true => self.host.finish(Written::NULL),
            false => Err(mismatch("`None`", self.node)),
        }
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(mut self, value: &T) -> Result<H::Ok> {
        if !self.node.optional {
            return Err(mismatch("an `Option`", self.node));
        }
        let writer = self.host.writer();
        writer.depth.enter()?;
        let written = writer.value(self.node, value)?;
        writer.depth.leave();
        // Only a wrapper can tell a null inside `Some` from `None`.
        match written {
            Written::NULL => Err(mismatch("`Some(None)`", self.node)),
            _ => self.host.finish(written),
        }
    }

    fn serialize_unit(self) -> Result<H::Ok> {
        self.write(|writer, node, _| match node.ty {
            Type::Unit => {
                let frame = writer.open_record(node.record);
                writer.close_record(frame)
            }
            // A format that describes itself gives its null as a unit.
            _ if node.optional => Ok(Written::NULL),
            _ => Err(mismatch("a unit", node)),
        })
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<H::Ok> {
        self.serialize_unit()
    }

    #[inline]
    fn serialize_unit_variant(
        self,
        _: &'static str,
        index: u32,
        name: &'static str,
    ) -> Result<H::Ok> {
        self.write(|writer, node, _| writer.unit_variant(node, index as usize, name))
    }

    #[inline]
    fn serialize_newtype_struct<T>(self, name: &'static str, value: &T) -> Result<H::Ok>
    where
        T: Serialize + ?Sized,
    {
        let marker = Marker::from_name(name);
        with_scalar!(marker, S => self.write(|writer, node, base| {
            match marker.map(Type::Scalar) == Some(node.ty) {
                true => writer.scalar(node, base, &capture::<S>(value)?),
                false => Err(mismatch(format_args!("a `{name}`"), node)),
            }
        }), _ => self.write(|writer, node, base| writer.field(node, base, value)))
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        index: u32,
        name: &'static str,
        value: &T,
    ) -> Result<H::Ok> {
        self.variant(index, name)?
            .write(|writer, node, _| writer.value(node, value).map_err(|e| e.in_field(name)))
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<Self::SerializeSeq> {
        Elements::open(self.host, self.node, len)
    }

    #[inline]
    fn serialize_tuple(self, len: usize) -> Result<Self::SerializeTuple> {
        self.serialize_seq(Some(len))
    }

    #[inline]
    fn serialize_tuple_struct(self, _: &'static str, len: usize) -> Result<Self::SerializeTuple> {
        self.serialize_tuple(len)
    }

    #[inline]
    fn serialize_tuple_variant(
        self,
        _: &'static str,
        index: u32,
        name: &'static str,
        len: usize,
    ) -> Result<Self::SerializeTupleVariant> {
        self.variant(index, name)?.serialize_tuple(len)
    }

    fn serialize_map(self, len: Option<usize>) -> Result<Self::SerializeMap> {
        Entries::open(self.host, self.node, len)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Self::SerializeStruct> {
        match self.node.ty {
            Type::Struct => Ok(Fields::open(self.host, self.node)),
            _ => Err(mismatch("a struct", self.node)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct_variant(
        self,
        _: &'static str,
        index: u32,
        name: &'static str,
        len: usize,
    ) -> Result<Self::SerializeStructVariant> {
        self.variant(index, name)?.serialize_struct(name, len)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(mut self, items: I) -> Result<H::Ok> {
        let mut items = items.into_iter();
        if let Some(outcome) = Numbers(self.host.writer(), self.node).write(&items) {
            return outcome.and_then(|()| self.host.finish(Written::APPENDED));
        }
        let mut elements = self.serialize_seq(items.size_hint().1)?;
        items.try_for_each(|item| elements.serialize_element(&item))?;
        elements.end()
    }

    fn collect_map<K, V, I>(mut self, entries: I) -> Result<H::Ok>
    where
        K: Serialize,
        V: Serialize,
        I: IntoIterator<Item = (K, V)>,
    {
        let mut entries = entries.into_iter();
        if self.node.ty == Type::Map && self.host.writer().is_deep_in_maps() {
            return self.write(|writer, node, _| writer.map_in_two_passes(node, entries));
        }
        let mut map = self.serialize_map(entries.size_hint().1)?;
        entries.try_for_each(|(key, value)| map.serialize_entry(&key, &value))?;
        map.end()
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}
