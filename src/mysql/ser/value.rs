//! The serializer of one value in a known place.

use serde::ser::{self, Serialize, SerializeSeq};

use super::containers::{Elements, Fields};
use super::sink::Sink;
use super::{Name, Writer};
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::place::{self, Form, Place, Position};
use crate::wire::bulk::{self, NumberSink};
use crate::wire::cursor::with_local;
use crate::wire::number::{self, Number, NumberKind};
use crate::wire::varint::{Codec, Prefix, Varint};

/// Fewer numbers are written faster singly than by lending out the vector.
const SHORTEST_RUN: usize = 16;

pub(super) struct Value<'s, S> {
    pub ser: &'s mut Writer<S>,
    pub place: Place,
}

impl<S: Sink> Value<'_, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put<const N: usize>(&mut self, block: [u8; N], len: usize) {
        self.ser.out.sink.put_prefix(block, len);
    }

    /// The bytes of the field's id, of which there are none elsewhere, and their count.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn id(&self) -> (u32, usize) {
        let (id, len) = (self.place.id() as u64, self.place.id_len());
        (Prefix::to_word_of_len(id, len) as u32, len)
    }

    /// Starts the value, which is likely to take up to `len` bytes: appends the field's id, if any.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin(&mut self, len: usize) {
        let (id, id_len) = self.id();
        self.ser
            .out
            .sink
            .expect(len.saturating_add(size_of_val(&id)));
        self.put(id.to_le_bytes(), id_len);
    }

    /// Starts the value with the low `len` bytes of `word`, in one store with the id.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_short(&mut self, word: u32, len: usize) {
        let (id, id_len) = self.id();
        let both = u64::from(word) << (8 * id_len) | u64::from(id);
        self.put(both.to_le_bytes(), id_len + len);
    }

    /// Starts the value with the low `len` bytes of `word`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_wide(&mut self, word: u64, len: usize) {
        self.begin(size_of_val(&word));
        self.put(word.to_le_bytes(), len);
    }

    /// Appends a varint, without a branch on its length short of the longest.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_varint(&mut self, value: u64) {
        if value >> 56 == 0 {
            let (word, len) = Prefix::to_word(value);
            self.put(word.to_le_bytes(), len);
        } else {
            self.put([u8::MAX], 1);
            self.put(value.to_le_bytes(), 8);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_varint(&mut self, value: u64) {
        self.begin(Prefix::MAX_LEN);
        self.put_varint(value);
    }

    /// Appends the numbers, with no count in front.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_run<N: Number>(&mut self, numbers: &[N]) {
        if numbers.len() >= SHORTEST_RUN {
            return self.ser.out.put_run(numbers);
        }
        for &number in numbers {
            match N::KIND.is_float() {
                true => self.put(number.to_bits64().to_le_bytes(), size_of::<N>()),
                false => self.put_varint(Prefix::from_number(number)),
            }
        }
    }

    /// Starts the value with a varint that is usually one byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin_count(&mut self, count: usize) {
        match Prefix::to_single_byte(count as u64) {
            Some(byte) => self.begin_short(byte.into(), 1),
            None => self.begin_varint(count as u64),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unsigned(&mut self, value: u64) -> Result<()> {
        match self.place.form() {
            Form::Fixed(width @ ..8) if value >> (8 * width) != 0 => {
                return Err(too_wide(value, width));
            }
            Form::Fixed(width) => self.begin_wide(value, width as usize),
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
    pub fn write<T: Serialize + ?Sized>(mut self, value: &T) -> Result<()> {
        let Some(bytes) = bulk::byte_array(value) else {
            self.place = self.place.holding::<T>();
            return value.serialize(self);
        };
        self.begin(0);
        self.put_run(bytes);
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

#[cold]
fn too_wide(value: u64, width: u32) -> Error {
    let message = alloc::format!("{value} does not fit in a fixed width of {width}");
    Error::new(ErrorKind::OutOfRange, message)
}

impl<S: Sink> NumberSink for Value<'_, S> {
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
            self.put_run(numbers);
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

impl<'s, S: Sink> ser::Serializer for Value<'s, S> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Elements<'s, S>;
    type SerializeTuple = Elements<'s, S>;
    type SerializeTupleStruct = Elements<'s, S>;
    type SerializeTupleVariant = Elements<'s, S>;
    type SerializeMap = Elements<'s, S>;
    type SerializeStruct = Fields<'s, S>;
    type SerializeStructVariant = Fields<'s, S>;

    widen! {
        serialize_bool(bool) => serialize_u8;
        serialize_char(char) => serialize_u64;
        serialize_u16(u16) => serialize_u64;
        serialize_u32(u32) => serialize_u64;
        serialize_i8(i8) => serialize_i32;
        serialize_i16(i16) => serialize_i32;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_i32(mut self, value: i32) -> Result<()> {
        self.place.check_signed()?;
        // The optimizer cannot tell by itself that the upper half is empty.
        self.begin_varint((Prefix::from_signed(value.into()) as u32).into());
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_u8(mut self, value: u8) -> Result<()> {
        if matches!(self.place.form(), Form::Fixed(_)) {
            return self.unsigned(value.into());
        }
        let (pair, len) = Prefix::byte_to_pair(value);
        self.begin_short(pair.into(), len);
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
        self.put_varint((value >> 64) as u64);
        Ok(())
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        self.serialize_u128(((value << 1) ^ (value >> 127)) as u128)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_f32(mut self, value: f32) -> Result<()> {
        self.begin_short(value.to_bits(), 4);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_f64(mut self, value: f64) -> Result<()> {
        self.begin_wide(value.to_bits(), 8);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_str(self, value: &str) -> Result<()> {
        self.serialize_bytes(value.as_bytes())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.place.check_bound(value.len())?;
        let (id, id_len) = self.id();
        self.ser.out.put_string(id, id_len, value);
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
        let start = self.ser.out.position();
        self.ser.at(self.place.in_newtype(name)).write(value)?;
        if name == place::NON_IGNORABLE && self.place.is_field() {
            let is_written = self.ser.out.position() != start;
            if is_written && !self.ser.out.ends_hollow() {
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_seq(self, len: Option<usize>) -> Result<Elements<'s, S>> {
        Elements::counted(self, len)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(mut self, iter: I) -> Result<()> {
        let iter = iter.into_iter();
        if let Some(result) = self.write_in_bulk(&iter) {
            return result;
        }
        let (least, most) = iter.size_hint();
        let len = most.filter(|&most| most == least);
        with_local(self.ser, |ser| {
            let mut elements = ser.at(self.place).serialize_seq(len)?;
            for element in iter {
                elements.serialize_element(&element)?;
            }
            elements.end()
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_tuple(mut self, len: usize) -> Result<Elements<'s, S>> {
        self.begin(len.saturating_mul(Prefix::MAX_LEN));
        Ok(Elements::array(self.ser, len))
    }

    #[inline]
    fn serialize_tuple_struct(self, _: Name, len: usize) -> Result<Elements<'s, S>> {
        self.serialize_tuple(len)
    }

    #[inline]
    fn serialize_tuple_variant(
        mut self,
        _: Name,
        index: u32,
        variant: Name,
        len: usize,
    ) -> Result<Elements<'s, S>> {
        self.variant_index(index)?;
        Elements::of_variant(self.ser, variant, len)
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Elements<'s, S>> {
        Elements::counted(self, len)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, _: Name, len: usize) -> Result<Fields<'s, S>> {
        Ok(Fields::open(self, len))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct_variant(
        mut self,
        _: Name,
        index: u32,
        variant: Name,
        len: usize,
    ) -> Result<Fields<'s, S>> {
        self.variant_index(index)?;
        Fields::of_variant(self.ser, variant, len)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
