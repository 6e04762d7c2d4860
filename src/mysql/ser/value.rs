//! Takes values from serde and writes them.

use serde::ser::{self, Serialize};

use super::compound::{Count, Elements, Entries, Fields, Name, in_variant};
use super::output::Writer;
use super::shortcuts;
use super::sink::Sink;
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::context::{Context, Position};
use crate::mysql::gtid;
use crate::mysql::markers::{self, Form};
use crate::wire::cursor::with_local;
use crate::wire::varint::{Codec, Prefix, Varint};

/// The serializer of one value in a known context.
pub(super) struct ValueWriter<'w, S> {
    writer: &'w mut Writer<S>,
    context: Context,
}

impl<S: Sink> Writer<S> {
    #[inline]
    pub fn value(&mut self, context: Context) -> ValueWriter<'_, S> {
        let writer = self;
        ValueWriter { writer, context }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_unsigned(&mut self, context: Context, value: u64) -> Result<()> {
        match context.form() {
            Form::Fixed(width @ ..8) if value >> (8 * width) != 0 => {
                return Err(too_wide(value, width));
            }
            Form::Fixed(width) => self.put_fixed(context, value, width as usize),
            _ => self.put_varint(context, value),
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_variant_index(&mut self, context: Context, index: u32) -> Result<()> {
        match context.form() {
            Form::SignedEnum => self.write_unsigned(context, Prefix::from_signed(index.into())),
            _ => self.write_unsigned(context, index.into()),
        }
    }
}

#[cold]
fn too_wide(value: u64, width: u32) -> Error {
    let message = alloc::format!("{value} does not fit in a fixed width of {width}");
    Error::new(ErrorKind::OutOfRange, message)
}

macro_rules! widen {
    ($($method:ident($type:ty) => $wider:ident;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method(self, value: $type) -> Result<()> {
            self.$wider(value.into())
        }
    )*};
}

impl<'w, S: Sink> ser::Serializer for ValueWriter<'w, S> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Elements<'w, S>;
    type SerializeTuple = Elements<'w, S>;
    type SerializeTupleStruct = Elements<'w, S>;
    type SerializeTupleVariant = Elements<'w, S>;
    type SerializeMap = Entries<'w, S>;
    type SerializeStruct = Fields<'w, S>;
    type SerializeStructVariant = Fields<'w, S>;

    widen! {
        serialize_bool(bool) => serialize_u8;
        serialize_char(char) => serialize_u64;
        serialize_u16(u16) => serialize_u64;
        serialize_u32(u32) => serialize_u64;
        serialize_i8(i8) => serialize_i32;
        serialize_i16(i16) => serialize_i32;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_u8(self, value: u8) -> Result<()> {
        if matches!(self.context.form(), Form::Fixed(_)) {
            return self.serialize_u64(value.into());
        }
        let (pair, len) = Prefix::byte_to_pair(value);
        self.writer.put_short(self.context, pair.into(), len);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_u64(self, value: u64) -> Result<()> {
        self.writer.write_unsigned(self.context, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_i32(self, value: i32) -> Result<()> {
        self.context.check_signed()?;
        // The optimizer cannot tell by itself that the upper half is empty.
        let zigzag = Prefix::from_signed(value.into()) as u32;
        self.writer.put_varint(self.context, zigzag.into());
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_i64(self, value: i64) -> Result<()> {
        self.context.check_signed()?;
        (self.writer).put_varint(self.context, Prefix::from_signed(value));
        Ok(())
    }

    fn serialize_u128(self, value: u128) -> Result<()> {
        self.writer.put_varint(self.context, value as u64);
        (self.writer).put_varint(Context::ELEMENT, (value >> 64) as u64);
        Ok(())
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        self.serialize_u128(((value << 1) ^ (value >> 127)) as u128)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_f32(self, value: f32) -> Result<()> {
        self.writer.put_short(self.context, value.to_bits(), 4);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_f64(self, value: f64) -> Result<()> {
        self.writer.put_fixed(self.context, value.to_bits(), 8);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_str(self, value: &str) -> Result<()> {
        if self.context.form() == Form::GtidSet {
            self.writer
                .put_raw(self.context, &gtid::binary::encode(value)?);
            return Ok(());
        }
        self.serialize_bytes(value.as_bytes())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.context.check_bound(value.len())?;
        self.writer.put_string(self.context, value);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_none(self) -> Result<()> {
        match self.context.position() {
            Position::Field => {}
            Position::PresentField => {
                return Err(Error::unsupported(
                    "`Some(None)` would be read back as `None`, since both leave the field out; \
                     use an enum, or put the inner option in a struct",
                ));
            }
            Position::Root | Position::Element => self.writer.put_count(Context::ELEMENT, 0),
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        let Self { writer, context } = self;
        if !context.is_field() {
            writer.put_count(Context::ELEMENT, 1);
        }
        writer.depth.enter()?;
        writer.write(context.in_some(), value)?;
        writer.depth.leave();
        Ok(())
    }

    #[inline]
    fn serialize_unit(self) -> Result<()> {
        if self.context.is_field() {
            self.writer.put_count(self.context, 0);
        }
        Ok(())
    }

    #[inline]
    fn serialize_unit_struct(self, _: Name) -> Result<()> {
        self.serialize_unit()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_unit_variant(self, _: Name, index: u32, _: Name) -> Result<()> {
        self.writer.write_variant_index(self.context, index)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: Name, value: &T) -> Result<()> {
        let Self { writer, context } = self;
        let start = writer.position();
        writer.write(context.in_newtype(name), value)?;
        if name == markers::NON_IGNORABLE && context.is_field() {
            let is_written = writer.position() != start;
            if is_written && !writer.ends_in_empty_compound() {
                writer.non_ignorable = context.id() + 1;
            }
        }
        Ok(())
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        index: u32,
        variant: Name,
        value: &T,
    ) -> Result<()> {
        let Self { writer, context } = self;
        writer.write_variant_index(context, index)?;
        let written = match writer.depth.enter() {
            Ok(()) => writer.write(Context::ELEMENT, value),
            too_deep => too_deep,
        };
        in_variant(written, variant)?;
        writer.depth.leave();
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_seq(self, len: Option<usize>) -> Result<Elements<'w, S>> {
        let Self { writer, context } = self;
        writer.depth.enter()?;
        let count = match len {
            Some(len) => {
                writer.put_count(context, len);
                Count::Promised(len)
            }
            None => {
                writer.put_id(context, 1);
                Count::Unknown(writer.open_count())
            }
        };
        Ok(Elements::new(writer, count, ""))
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, iter: I) -> Result<()> {
        let iter = iter.into_iter();
        if let Some(result) = shortcuts::write_numbers(self.writer, self.context, &iter) {
            return result;
        }
        let (least, most) = iter.size_hint();
        let len = (most == Some(least)).then_some(least);
        let is_string =
            crate::collection::is_byte_item::<I::Item>() && self.context.holds_byte_slice();
        // Shortcut: the writer stays in registers for the length of the loop.
        with_local(self.writer, |writer| {
            let (mut elements, context) = match is_string {
                true => (
                    Elements::of_string(writer, self.context, least)?,
                    Context::RAW_BYTE,
                ),
                false => (
                    writer.value(self.context).serialize_seq(len)?,
                    Context::ELEMENT,
                ),
            };
            for element in iter {
                elements.write_element(context, &element)?;
            }
            match is_string {
                true => elements.finish(),
                false => elements.finish_level(),
            }
        })
    }

    #[inline]
    fn serialize_tuple(self, len: usize) -> Result<Elements<'w, S>> {
        (self.writer).put_id(self.context, len.saturating_mul(Prefix::MAX_LEN));
        Ok(Elements::new(self.writer, Count::Promised(len), ""))
    }

    #[inline]
    fn serialize_tuple_struct(self, _: Name, len: usize) -> Result<Elements<'w, S>> {
        self.serialize_tuple(len)
    }

    #[inline]
    fn serialize_tuple_variant(
        self,
        _: Name,
        index: u32,
        variant: Name,
        len: usize,
    ) -> Result<Elements<'w, S>> {
        self.writer.write_variant_index(self.context, index)?;
        self.writer.depth.enter()?;
        Ok(Elements::new(self.writer, Count::Promised(len), variant))
    }

    #[inline]
    #[track_caller]
    fn serialize_map(self, len: Option<usize>) -> Result<Entries<'w, S>> {
        Ok(Entries::new(self.serialize_seq(len)?))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, _: Name, len: usize) -> Result<Fields<'w, S>> {
        Ok(Fields::open(self.writer, self.context, len, ""))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct_variant(
        self,
        _: Name,
        index: u32,
        variant: Name,
        len: usize,
    ) -> Result<Fields<'w, S>> {
        self.writer.write_variant_index(self.context, index)?;
        self.writer.depth.enter()?;
        Ok(Fields::open(self.writer, Context::ELEMENT, len, variant))
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
