//! Writes one value as its node in the plan says.

use std::fmt::Display;

use serde::ser::{self, Serialize, SerializeMap};

use super::elements::{Element, Elements};
use super::fields::{Fields, put_by_lane};
use super::map::Entries;
use super::numbers::{Numbers, Primitive};
use super::variant::{InVariant, variant_at};
use super::writer::{Writer, Written};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::encoding::CONTENT;
use crate::hazelcast::name::Key;
use crate::hazelcast::plan::{Node, Type};
use crate::hazelcast::scalar::{Stored, with_scalar};
use crate::hazelcast::stamp::{Form, Stamp};
use crate::hazelcast::unlikely;
use crate::types::bridge::{Marker, capture};
use crate::wire::bulk;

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
    /// Writes a value that needs no record around it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn field<T>(&mut self, node: &'p Node, value: &T) -> Result<Written>
    where
        T: Serialize + ?Sized,
    {
        let host = self;
        value.serialize(Value { host, node })
    }

    /// Writes a value that is not a field, and so may need a record around it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn value<T>(&mut self, node: &'p Node, value: &T) -> Result<Written>
    where
        T: Serialize + ?Sized,
    {
        match node.ty {
            Type::Wrapped => self.wrapped(node, value),
            _ => self.field(node, value),
        }
    }

    #[inline(never)]
    fn wrapped<T: Serialize + ?Sized>(&mut self, node: &'p Node, value: &T) -> Result<Written> {
        let mut frame = self.open_record(node.record, 1);
        let (content, start) = (&frame.record.fields[0].node, self.len());
        self.base = frame.base;
        let written = self.field(content, value)?;
        self.note(&mut frame, content, start, written);
        self.close_record(frame)
    }

    /// Out of line, so that `Option`'s own `serialize` is inlined, and a `None` costs no call.
    #[inline(never)]
    fn some<T: Serialize + ?Sized>(&mut self, node: &'p Node, value: &T) -> Result<Written> {
        if !node.optional {
            return Err(mismatch("an `Option`", node));
        }
        self.depth.enter()?;
        let written = self.value(node, value)?;
        self.depth.leave();
        // Only a wrapper can tell a null inside `Some` from `None`.
        match written {
            Written::NULL => Err(mismatch("`Some(None)`", node)),
            _ => Ok(written),
        }
    }

    /// Moves what was appended from `start` on into the fixed area, if `node` belongs there.
    pub(super) fn settle(&mut self, node: &Node, start: usize) -> Written {
        if node.in_place != node.ty {
            return Written::APPENDED;
        }
        let out = &mut self.out;
        out.copy_within(start.., self.base + node.place.at as usize);
        out.truncate(start);
        Written::IN_PLACE
    }

    pub(super) fn scalar<T: Stored>(&mut self, node: &Node, value: &T) -> Result<Written> {
        let start = self.len();
        value.store(self.encoding, &mut self.out)?;
        Ok(self.settle(node, start))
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

/// The serializer of one value. It is two words, so that a call passes it in registers.
pub struct Value<'p, H> {
    pub(super) host: H,
    pub(super) node: &'p Node,
}

impl<'p, H: Host<'p>> Value<'p, H> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(
        mut self,
        write: impl FnOnce(&mut Writer<'p>, &'p Node) -> Result<Written>,
    ) -> Result<H::Ok> {
        let written = write(self.host.writer(), self.node)?;
        self.host.finish(written)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number<T: Primitive>(mut self, value: T) -> Result<H::Ok> {
        let (writer, node) = (self.host.writer(), self.node);
        match value.stored() {
            Some(stored) if node.in_place == T::TYPE => {
                let at = writer.base + node.place.at as usize;
                writer.encoding.patch(stored, &mut writer.out, at);
                self.host.finish(Written::IN_PLACE)
            }
            _ => self.write(|writer, node| writer.append_number(node, value)),
        }
    }

    /// Opens the record of an enum, and gives the serializer of the variant's data.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant(self, index: u32, name: &'static str) -> Result<Value<'p, InVariant<H>>> {
        let variant = variant_at(self.node, index, Key::of(name), name)?;
        let no_data = || mismatch("a variant with data", self.node).in_field(name);
        let node = variant.content.as_ref().ok_or_else(no_data)?;
        let host = InVariant::open(self.host, self.node, name)?;
        Ok(Value { host, node })
    }
}

macro_rules! numbers {
    ($($method:ident($number:ty))*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method(self, value: $number) -> Result<H::Ok> {
            self.number(value)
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

    numbers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_f32(f32) serialize_f64(f64)
    }

    fn serialize_i128(self, value: i128) -> Result<H::Ok> {
        self.write(|writer, node| writer.convert_integer(node, value))
    }

    fn serialize_u128(self, value: u128) -> Result<H::Ok> {
        self.write(|writer, node| writer.convert_unsigned(node, value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_bool(self, value: bool) -> Result<H::Ok> {
        self.write(|writer, node| {
            let out = &mut writer.out;
            if node.in_place == Type::Bool {
                out[writer.base + node.place.at as usize] |= u8::from(value) * node.place.mask;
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_str(self, text: &str) -> Result<H::Ok> {
        self.write(|writer, node| match node.ty {
            Type::Str => writer.put_str(text),
            _ => {
                unlikely();
                writer.convert_text(node, text)
            }
        })
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<H::Ok> {
        self.collect_seq(bytes)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_none(self) -> Result<H::Ok> {
        match self.node.optional {
            true => self.host.finish(Written::NULL),
            false => Err(mismatch("`None`", self.node)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<H::Ok> {
        self.write(|writer, node| writer.some(node, value))
    }

    fn serialize_unit(self) -> Result<H::Ok> {
        self.write(|writer, node| match node.ty {
            Type::Unit => {
                let frame = writer.open_record(node.record, 0);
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_unit_variant(
        self,
        _: &'static str,
        index: u32,
        name: &'static str,
    ) -> Result<H::Ok> {
        let key = Key::of(name);
        self.write(|writer, node| Written::appended(writer.unit_variant(node, index, key, name)))
    }

    #[inline]
    fn serialize_newtype_struct<T>(self, name: &'static str, value: &T) -> Result<H::Ok>
    where
        T: Serialize + ?Sized,
    {
        let marker = Marker::from_name(name);
        with_scalar!(marker, S => self.write(|writer, node| {
            match marker.map(Type::Scalar) == Some(node.ty) {
                true => writer.scalar(node, &capture::<S>(value)?),
                false => Err(mismatch(format_args!("a `{name}`"), node)),
            }
        }), _ => self.write(|writer, node| writer.field(node, value)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        mut self,
        _: &'static str,
        index: u32,
        name: &'static str,
        value: &T,
    ) -> Result<H::Ok> {
        let (writer, key) = (self.host.writer(), Stamp::key(Key::of(name), Form::Newtype));
        if let Some(frame) = writer.stamp(self.node, index, key, Stamp::longest(name, 1)) {
            let (base, lane) = (frame.base, frame.record.lanes[0]);
            let number = bulk::number_in(value);
            if !matches!(number, Some(number) if put_by_lane(&mut writer.out, base, lane, CONTENT, number))
            {
                writer.base = base;
                (writer.field(&frame.record.fields[0].node, value))
                    .map_err(|e| e.in_field(name))?;
            }
            return self.host.finish(Written::APPENDED);
        }
        self.variant(index, name)?
            .write(|writer, node| writer.value(node, value).map_err(|e| e.in_field(name)))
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
    fn serialize_struct(mut self, _: &'static str, len: usize) -> Result<Self::SerializeStruct> {
        match self.node.ty {
            Type::Struct => {
                let frame = self.host.writer().open_record(self.node.record, len);
                Ok(Fields::new(self.host, frame))
            }
            _ => Err(mismatch("a struct", self.node)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct_variant(
        mut self,
        _: &'static str,
        index: u32,
        name: &'static str,
        len: usize,
    ) -> Result<Self::SerializeStructVariant> {
        let key = Stamp::key(Key::of(name), Form::Struct);
        match self
            .host
            .writer()
            .stamp(self.node, index, key, Stamp::longest(name, len))
        {
            Some(frame) => Ok(Fields::new(InVariant::stamped(self.host, name), frame)),
            None => self.variant(index, name)?.serialize_struct(name, len),
        }
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(mut self, items: I) -> Result<H::Ok> {
        let items = items.into_iter();
        if let Some(outcome) = Numbers(self.host.writer(), self.node).write(&items) {
            return outcome.and_then(|()| self.host.finish(Written::APPENDED));
        }
        let written = Element::write_all(self.host.writer(), self.node, items);
        let written = written.map_err(|error| self.host.fail(error))?;
        self.host.finish(written)
    }

    fn collect_map<K, V, I>(mut self, entries: I) -> Result<H::Ok>
    where
        K: Serialize,
        V: Serialize,
        I: IntoIterator<Item = (K, V)>,
    {
        let mut entries = entries.into_iter();
        if self.node.ty == Type::Map && self.host.writer().is_deep_in_maps() {
            return self.write(|writer, node| writer.map_in_two_passes(node, entries));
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
