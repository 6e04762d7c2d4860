//! The serializer of one value in a known place.

use byteorder::LittleEndian;
use serde::ser::{self, Serialize, SerializeSeq};

use super::containers::{Elements, Fields};
use super::{Name, Serializer};
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::place::{self, Form, Place, Position};
use crate::wire::bulk::{self, NumberSink};
use crate::wire::number::{self, Number};
use crate::wire::output::Output;
use crate::wire::varint::{Codec, Prefix, Varint};

pub(in crate::mysql) struct Value<'s, 'o> {
    pub(super) ser: &'s mut Serializer<'o>,
    pub(super) place: Place,
}

impl Value<'_, '_> {
    #[inline]
    fn varint(&mut self, value: u64) {
        Prefix::encode(value, self.ser.out.bytes);
    }

    #[inline]
    fn unsigned(&mut self, value: u64) -> Result<()> {
        match self.place.form {
            Form::Fixed(width @ ..8) if value >> (8 * width) != 0 => {
                return Err(too_wide(value, width));
            }
            Form::Fixed(width) => {
                (self.ser.out.bytes).put_prefix(value.to_le_bytes(), width as usize)
            }
            _ => self.varint(value),
        }
        Ok(())
    }

    #[inline]
    fn variant_index(&mut self, index: u32) -> Result<()> {
        match self.place.form {
            Form::SignedEnum => self.unsigned(Prefix::from_signed(index.into())),
            _ => self.unsigned(index.into()),
        }
    }

    /// Writes `value` one level deeper.
    #[inline]
    fn nested<T: Serialize + ?Sized>(self, place: Place, value: &T) -> Result<()> {
        self.ser.depth.enter()?;
        value.serialize(self.ser.at(place))?;
        self.ser.depth.leave();
        Ok(())
    }
}

#[cold]
fn too_wide(value: u64, width: u32) -> Error {
    let message = alloc::format!("{value} does not fit in a fixed width of {width}");
    Error::new(ErrorKind::OutOfRange, message)
}

impl NumberSink for Serializer<'_> {
    #[inline]
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<()>> {
        Some(self.depth.enter().map(|()| {
            self.depth.leave();
            Prefix::encode(numbers.len() as u64, self.out.bytes);
            match N::KIND.is_float() {
                true => number::put_fixed::<LittleEndian, N>(numbers, self.out.bytes),
                false => Prefix::write_run(numbers, self.out.bytes),
            }
        }))
    }
}

macro_rules! widen {
    ($($method:ident($type:ty) => $wider:ident;)*) => {$(
        #[inline]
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

    #[inline]
    fn serialize_u8(mut self, value: u8) -> Result<()> {
        if matches!(self.place.form, Form::Fixed(_)) {
            return self.unsigned(value.into());
        }
        let (pair, len) = Prefix::byte_to_pair(value);
        self.ser.out.bytes.put_prefix(pair, len);
        Ok(())
    }

    #[inline]
    fn serialize_u64(mut self, value: u64) -> Result<()> {
        self.unsigned(value)
    }

    #[inline]
    fn serialize_i64(self, value: i64) -> Result<()> {
        self.place.check_signed()?;
        Prefix::encode_signed(value, self.ser.out.bytes);
        Ok(())
    }

    fn serialize_u128(mut self, value: u128) -> Result<()> {
        self.varint(value as u64);
        self.varint((value >> 64) as u64);
        Ok(())
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        self.serialize_u128(((value << 1) ^ (value >> 127)) as u128)
    }

    #[inline]
    fn serialize_f32(self, value: f32) -> Result<()> {
        self.ser.out.bytes.put_prefix(value.to_le_bytes(), 4);
        Ok(())
    }

    #[inline]
    fn serialize_f64(self, value: f64) -> Result<()> {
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
        self.varint(value.len() as u64);
        self.ser.out.bytes.put_bytes(value);
        Ok(())
    }

    #[inline]
    fn serialize_none(mut self) -> Result<()> {
        match self.place.position {
            Position::Field => {
                let bytes = &mut *self.ser.out.bytes;
                bytes.truncate(bytes.len() - usize::from(self.place.id_len));
            }
            Position::PresentField => {
                return Err(Error::unsupported(
                    "`Some(None)` would be read back as `None`, since both leave the field out; \
                     use an enum, or put the inner option in a struct",
                ));
            }
            Position::Root | Position::Element => self.varint(0),
        }
        Ok(())
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(mut self, value: &T) -> Result<()> {
        if !self.place.is_field() {
            self.varint(1);
        }
        let place = self.place.in_some();
        self.nested(place, value)
    }

    #[inline]
    fn serialize_unit(mut self) -> Result<()> {
        if self.place.is_field() {
            self.varint(0);
        }
        Ok(())
    }

    #[inline]
    fn serialize_unit_struct(self, _: Name) -> Result<()> {
        self.serialize_unit()
    }

    #[inline]
    fn serialize_unit_variant(mut self, _: Name, index: u32, _: Name) -> Result<()> {
        self.variant_index(index)
    }

    #[inline(always)]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: Name, value: &T) -> Result<()> {
        let start = self.ser.out.bytes.len();
        value.serialize(self.ser.at(self.place.in_newtype(name)))?;
        if name == place::NON_IGNORABLE && self.place.is_field() {
            let left_out = self.ser.out.bytes.len() < start;
            self.ser.wrote_non_ignorable =
                !left_out && self.ser.hollow_end != Some(self.ser.out.position());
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
        Elements::counted(self.ser, len)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, iter: I) -> Result<()> {
        let mut iter = iter.into_iter();
        if let Some(result) = bulk::write_seq(&iter, self.ser) {
            return result;
        }
        let (least, most) = iter.size_hint();
        let mut elements = self.serialize_seq(most.filter(|&most| most == least))?;
        iter.try_for_each(|element| elements.serialize_element(&element))?;
        elements.end()
    }

    #[inline]
    fn serialize_tuple(self, len: usize) -> Result<Elements<'s, 'o>> {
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
        Elements::counted(self.ser, len)
    }

    #[inline]
    fn serialize_struct(self, _: Name, _: usize) -> Result<Fields<'s, 'o>> {
        Ok(Fields::open(self.ser, self.place))
    }

    #[inline]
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
