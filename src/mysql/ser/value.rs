//! The serializer of one value in a known place.

use alloc::vec::Vec;

use byteorder::LittleEndian;
use serde::ser::{self, Serialize, SerializeSeq};

use super::containers::{Elements, Fields};
use super::output::Gap;
use super::{Name, Serializer};
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::place::{self, Form, Place, Position};
use crate::wire::bulk::{self, NumberSink};
use crate::wire::number::{self, Number, NumberKind};
use crate::wire::output::Output;
use crate::wire::varint::{Codec, Prefix, Varint};

pub(in crate::mysql) struct Value<'s, 'o> {
    pub(super) ser: &'s mut Serializer<'o>,
    pub(super) place: Place,
}

impl Value<'_, '_> {
    /// Starts the value: appends the field's id, if any, and up to 7 `bytes`, in one store.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin(&mut self, bytes: u64, len: usize) {
        let out = &mut *self.ser.out.bytes;
        match self.place.id_len() {
            0 => out.put_prefix(bytes.to_le_bytes(), len),
            1 => {
                let (id, _) = Prefix::to_word(self.place.id() as u64);
                out.put_prefix((bytes << 8 | id).to_le_bytes(), 1 + len);
            }
            _ => begin_in_steps(out, self.place, &bytes.to_le_bytes()[..len]),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin_empty(&mut self) {
        if self.place.id_len() > 0 {
            self.begin(0, 0);
        }
    }

    /// Starts the value with a varint, without a branch on its length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_varint(&mut self, value: u64) {
        if value >> 49 != 0 {
            return begin_long_varint(self.ser.out.bytes, self.place, value);
        }
        let (bytes, len) = Prefix::to_word(value);
        self.begin(bytes, len);
    }

    /// Starts the value with a varint that is usually one byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin_count(&mut self, count: usize) {
        match Prefix::to_single_byte(count as u64) {
            Some(byte) => self.begin(byte.into(), 1),
            None => begin_long_varint(self.ser.out.bytes, self.place, count as u64),
        }
    }

    /// Starts the value with `room` zeros, which are filled in at its end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin_gap(&mut self, room: usize) -> Gap {
        self.begin(0, room);
        self.ser.out.open()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unsigned(&mut self, value: u64) -> Result<()> {
        match self.place.form() {
            Form::Fixed(width @ ..8) if value >> (8 * width) != 0 => {
                return Err(too_wide(value, width));
            }
            Form::Fixed(width) => {
                self.begin_empty();
                (self.ser.out.bytes).put_prefix(value.to_le_bytes(), width as usize);
            }
            _ => self.begin_varint(value),
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant_index(&mut self, index: u32) -> Result<()> {
        match self.place.form() {
            Form::SignedEnum => self.unsigned(Prefix::from_signed(index.into())),
            _ => self.unsigned(index.into()),
        }
    }

    /// Writes `value`, as one run if it is an array of bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::mysql) fn write<T: Serialize + ?Sized>(mut self, value: &T) -> Result<()> {
        let Some(bytes) = bulk::byte_array(value) else {
            self.place = self.place.holding::<T>();
            return value.serialize(self);
        };
        self.begin_empty();
        Prefix::write_run(bytes, self.ser.out.bytes);
        Ok(())
    }

    /// A function of its own, so that a debug build keeps the search out of recursive frames.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_in_bulk<I>(&mut self, iter: &I) -> Option<Result<()>> {
        bulk::write_seq(iter, self)
    }

    /// Writes `value` one level deeper.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nested<T: Serialize + ?Sized>(self, place: Place, value: &T) -> Result<()> {
        self.ser.depth.enter()?;
        self.ser.at(place).write(value)?;
        self.ser.depth.leave();
        Ok(())
    }
}

#[inline(never)]
fn begin_in_steps(out: &mut Vec<u8>, place: Place, bytes: &[u8]) {
    if place.is_field() {
        Prefix::encode(place.id() as u64, out);
    }
    out.put_bytes(bytes);
}

#[inline(never)]
fn begin_long_varint(out: &mut Vec<u8>, place: Place, value: u64) {
    if place.is_field() {
        Prefix::encode(place.id() as u64, out);
    }
    Prefix::encode(value, out);
}

#[cold]
fn too_wide(value: u64, width: u32) -> Error {
    let message = alloc::format!("{value} does not fit in a fixed width of {width}");
    Error::new(ErrorKind::OutOfRange, message)
}

impl NumberSink for Value<'_, '_> {
    #[inline]
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<()>> {
        if N::KIND == NumberKind::U8 && self.place.holds_byte_slice() {
            return Some(ser::Serializer::serialize_bytes(
                self.ser.at(self.place),
                number::as_bytes(numbers),
            ));
        }
        Some(self.ser.depth.enter().map(|()| {
            self.ser.depth.leave();
            self.begin_count(numbers.len());
            match N::KIND.is_float() {
                true => number::put_fixed::<LittleEndian, N>(numbers, self.ser.out.bytes),
                false => Prefix::write_run(numbers, self.ser.out.bytes),
            }
        }))
    }
}

macro_rules! widen {
    ($($method:ident($type:ty) => $wider:ident;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method(self, value: $type) -> Result<()> {
            self.$wider(value.into())
        }
    )*};
}

impl<'s, 'o> ser::Serializer for Value<'s, 'o> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Elements<'s, 'o>;
    type SerializeTuple = Elements<'s, 'o>;
    type SerializeTupleStruct = Elements<'s, 'o>;
    type SerializeTupleVariant = Elements<'s, 'o>;
    type SerializeMap = Elements<'s, 'o>;
    type SerializeStruct = Fields<'s, 'o>;
    type SerializeStructVariant = Fields<'s, 'o>;

    widen! {
        serialize_bool(bool) => serialize_u8;
        serialize_char(char) => serialize_u64;
        serialize_u16(u16) => serialize_u64;
        serialize_u32(u32) => serialize_u64;
        serialize_i8(i8) => serialize_i64;
        serialize_i16(i16) => serialize_i64;
        serialize_i32(i32) => serialize_i64;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_u8(mut self, value: u8) -> Result<()> {
        if matches!(self.place.form(), Form::Fixed(_)) {
            return self.unsigned(value.into());
        }
        let (pair, len) = Prefix::byte_to_pair(value);
        self.begin(pair.into(), len);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_u64(mut self, value: u64) -> Result<()> {
        self.unsigned(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_i64(mut self, value: i64) -> Result<()> {
        self.place.check_signed()?;
        self.begin_varint(Prefix::from_signed(value));
        Ok(())
    }

    fn serialize_u128(mut self, value: u128) -> Result<()> {
        self.begin_varint(value as u64);
        Prefix::encode((value >> 64) as u64, self.ser.out.bytes);
        Ok(())
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        self.serialize_u128(((value << 1) ^ (value >> 127)) as u128)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_f32(mut self, value: f32) -> Result<()> {
        self.begin(value.to_bits().into(), 4);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_f64(mut self, value: f64) -> Result<()> {
        self.begin_empty();
        self.ser.out.bytes.put_prefix(value.to_le_bytes(), 8);
        Ok(())
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<()> {
        self.serialize_bytes(value.as_bytes())
    }

    #[inline]
    fn serialize_bytes(mut self, value: &[u8]) -> Result<()> {
        self.place.check_bound(value.len())?;
        self.begin_count(value.len());
        self.ser.out.bytes.put_bytes(value);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_none(mut self) -> Result<()> {
        match self.place.position() {
            Position::Field => {}
            Position::PresentField => {
                return Err(Error::unsupported(
                    "`Some(None)` would be read back as `None`, since both leave the field out; \
                     use an enum, or put the inner option in a struct",
                ));
            }
            Position::Root | Position::Element => self.begin_count(0),
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_some<T: Serialize + ?Sized>(mut self, value: &T) -> Result<()> {
        if !self.place.is_field() {
            self.begin_count(1);
        }
        let place = self.place.in_some();
        self.nested(place, value)
    }

    #[inline]
    fn serialize_unit(mut self) -> Result<()> {
        if self.place.is_field() {
            self.begin_count(0);
        }
        Ok(())
    }

    #[inline]
    fn serialize_unit_struct(self, _: Name) -> Result<()> {
        self.serialize_unit()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_unit_variant(mut self, _: Name, index: u32, _: Name) -> Result<()> {
        self.variant_index(index)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: Name, value: &T) -> Result<()> {
        let start = self.ser.out.bytes.len();
        self.ser.at(self.place.in_newtype(name)).write(value)?;
        if name == place::NON_IGNORABLE && self.place.is_field() {
            let is_written = self.ser.out.bytes.len() > start;
            if is_written && self.ser.hollow_end != self.ser.out.position() {
                self.ser.non_ignorable = self.place.id() + 1;
            }
        }
        Ok(())
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        mut self,
        _: Name,
        index: u32,
        variant: Name,
        value: &T,
    ) -> Result<()> {
        self.variant_index(index)?;
        (self.nested(Place::ELEMENT, value)).map_err(|error| error.in_field(variant))
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<Elements<'s, 'o>> {
        Elements::counted(self, len)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(mut self, iter: I) -> Result<()> {
        let iter = iter.into_iter();
        if let Some(result) = self.write_in_bulk(&iter) {
            return result;
        }
        let (least, most) = iter.size_hint();
        let mut elements = self.serialize_seq(most.filter(|&most| most == least))?;
        for element in iter {
            elements.serialize_element(&element)?;
        }
        elements.end()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_tuple(mut self, len: usize) -> Result<Elements<'s, 'o>> {
        self.begin_empty();
        Ok(Elements::array(self.ser, len))
    }

    #[inline]
    fn serialize_tuple_struct(self, _: Name, len: usize) -> Result<Elements<'s, 'o>> {
        self.serialize_tuple(len)
    }

    #[inline]
    fn serialize_tuple_variant(
        mut self,
        _: Name,
        index: u32,
        variant: Name,
        len: usize,
    ) -> Result<Elements<'s, 'o>> {
        self.variant_index(index)?;
        Elements::of_variant(self.ser, variant, len)
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Elements<'s, 'o>> {
        Elements::counted(self, len)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, _: Name, _: usize) -> Result<Fields<'s, 'o>> {
        Ok(Fields::open(self))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct_variant(
        mut self,
        _: Name,
        index: u32,
        variant: Name,
        _: usize,
    ) -> Result<Fields<'s, 'o>> {
        self.variant_index(index)?;
        Fields::of_variant(self.ser, variant)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
