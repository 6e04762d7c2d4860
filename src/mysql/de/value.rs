//! The deserializer of one value in a known place.

use alloc::vec::Vec;

use byteorder::{ByteOrder, LittleEndian};
use serde::de::{self, DeserializeSeed, Unexpected, Visitor};

use super::containers::{Elements, Variant};
use super::{Deserializer, Name, Names};
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::place::{Form, Place};
use crate::wire::bulk::{self, ArraySource, NumberSource};
use crate::wire::collect;
use crate::wire::input::Input;
use crate::wire::number::{self, Number};
use crate::wire::span::{self, Located};
use crate::wire::varint::{Codec, Prefix};

pub(super) struct Value<'a, I> {
    pub de: &'a mut Deserializer<I>,
    pub place: Place,
}

impl<'de, I: Input<'de>> Value<'_, I> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unsigned<N: Number>(&mut self) -> Result<N> {
        match self.place.form() {
            Form::Fixed(width) => Prefix::to_checked_number(self.de.read_fixed(width as usize)?),
            _ => self.de.read_number(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn signed<N: Number>(&mut self) -> Result<N> {
        self.place.check_signed()?;
        self.de.read_number()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn string_len(&mut self) -> Result<usize> {
        let len = self.de.read_count()?;
        self.place.check_bound(len)?;
        Ok(len)
    }

    fn two_words(&mut self) -> Result<u128> {
        let low = Prefix::read(&mut self.de.input)?;
        let high = Prefix::read(&mut self.de.input)?;
        Ok(u128::from(high) << 64 | u128::from(low))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant_index(&mut self) -> Result<u32> {
        if self.place.form() != Form::SignedEnum {
            return self.unsigned();
        }
        let index: i64 = self.signed()?;
        u32::try_from(index).map_err(|_| invalid(Unexpected::Signed(index), "a variant index"))
    }
}

#[cold]
fn invalid(found: Unexpected<'_>, expected: &str) -> Error {
    de::Error::invalid_value(found, &expected)
}

#[inline]
fn flag(value: u64, expected: &str) -> Result<bool> {
    match value {
        0 | 1 => Ok(value == 1),
        _ => Err(bad_scalar(value, expected)),
    }
}

#[cold]
fn bad_scalar(value: u64, expected: &str) -> Error {
    Error::new(
        ErrorKind::InvalidData,
        format_args!("{value} is not {expected}"),
    )
}

impl<'de, I: Input<'de>> Deserializer<I> {
    /// Takes a varint without a branch on its length, which for numbers is hard to predict.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_number<N: Number>(&mut self) -> Result<N> {
        if let Some((number, len)) = Prefix::peek_word(self.input.in_hand()) {
            self.input.advance(len);
            return Ok(number);
        }
        self.read_any_number()
    }

    /// Takes a varint that is usually one byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_count<N: Number>(&mut self) -> Result<N> {
        let first = self.input.in_hand().first();
        if let Some(count) = first.and_then(|&byte| Prefix::from_single_byte(byte)) {
            self.input.advance(1);
            return Ok(N::from_bits64(count));
        }
        self.read_any_number()
    }

    #[inline(never)]
    fn read_any_number<N: Number>(&mut self) -> Result<N> {
        Prefix::read_number(&mut self.input)
    }

    #[inline]
    fn read_fixed(&mut self, width: usize) -> Result<u64> {
        let bytes = self.input.take_bytes(width)?;
        Ok(LittleEndian::read_uint(bytes.as_slice(), width))
    }

    /// This and the next are functions of their own, so that a debug build keeps the search out of
    /// recursive frames.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_seq_in_bulk<V: Visitor<'de>>(&mut self) -> Option<Result<V::Value>> {
        bulk::read_seq::<V, _>(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_array_in_bulk<V: Visitor<'de>>(&mut self) -> Option<Result<V::Value>> {
        bulk::read_array::<V, _>(self)
    }

    #[inline]
    fn read_floats<N: Number>(&mut self, count: usize) -> Result<Vec<N>> {
        let bytes = self
            .input
            .take_bytes(count.saturating_mul(size_of::<N>()))?;
        Ok(number::fixed_to_vec::<LittleEndian, N>(bytes.as_slice()))
    }
}

impl<'de, I: Input<'de>> NumberSource for Deserializer<I> {
    #[inline]
    fn take_numbers<N: Number>(&mut self) -> Option<Result<Vec<N>>> {
        Some(
            self.read_count()
                .and_then(|count| match N::KIND.is_float() {
                    true => self.read_floats(count),
                    false => Prefix::read_run(&mut self.input, count),
                }),
        )
    }
}

impl<'de, I: Input<'de>> ArraySource for Deserializer<I> {
    /// Declines unless all is in hand and well, so that the general path reports any error.
    #[inline]
    fn fill_numbers<N: Number>(&mut self, numbers: &mut [N]) -> Option<Result<()>> {
        let bytes = self.input.in_hand();
        let used = if N::KIND.is_float() {
            let bytes = bytes.get(..size_of_val(numbers))?;
            for (number, bytes) in numbers.iter_mut().zip(bytes.chunks_exact(size_of::<N>())) {
                *number = number::read_fixed::<LittleEndian, N>(bytes);
            }
            bytes.len()
        } else {
            Prefix::decode_array(bytes, numbers)?
        };
        self.input.advance(used);
        Some(Ok(()))
    }
}

impl<'de, I: Input<'de>> Located<'de> for Value<'_, I> {
    type Error = Error;

    fn start(&self) -> usize {
        self.de.input.offset()
    }

    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.de.at(self.place))
    }
}

macro_rules! integers {
    ($($method:ident => $visit:ident($read:ident);)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.$read()?)
        }
    )*};
}

impl<'de, I: Input<'de>> de::Deserializer<'de> for Value<'_, I> {
    type Error = Error;

    integers! {
        deserialize_u8 => visit_u8(unsigned);
        deserialize_u16 => visit_u16(unsigned);
        deserialize_u32 => visit_u32(unsigned);
        deserialize_u64 => visit_u64(unsigned);
        deserialize_u128 => visit_u128(two_words);
        deserialize_i8 => visit_i8(signed);
        deserialize_i16 => visit_i16(signed);
        deserialize_i32 => visit_i32(signed);
        deserialize_i64 => visit_i64(signed);
    }

    fn deserialize_i128<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let value = self.two_words()?;
        visitor.visit_i128((value >> 1) as i128 ^ -((value & 1) as i128))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_bool<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        visitor.visit_bool(flag(self.unsigned()?, "a boolean")?)
    }

    #[inline]
    fn deserialize_char<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let code = self.unsigned()?;
        let character = char::from_u32(code).ok_or_else(|| bad_scalar(code.into(), "a character"));
        visitor.visit_char(character?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f32(f32::from_le_bytes(self.de.input.take_array()?))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f64(f64::from_le_bytes(self.de.input.take_array()?))
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let len = self.string_len()?;
        self.de.input.visit_str(len, visitor)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let len = self.string_len()?;
        self.de.input.visit_bytes(len, visitor)
    }

    #[inline]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Self { de, place } = self;
        if !place.is_field() && !flag(Prefix::read(&mut de.input)?, "the length of an option")? {
            return visitor.visit_none();
        }
        de.nested(|de| visitor.visit_some(de.at(place.in_some())))
    }

    #[inline]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.place.is_field() {
            match Prefix::read(&mut self.de.input)? {
                0 => {}
                value => return Err(bad_scalar(value, "a unit")),
            }
        }
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: Name, visitor: V) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: Name,
        visitor: V,
    ) -> Result<V::Value> {
        if name == span::NAME {
            return span::visit(self, visitor);
        }
        visitor.visit_newtype_struct(self.de.at(self.place.in_newtype(name)))
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.de.nested(|de| {
            if let Some(result) = de.read_seq_in_bulk::<V>() {
                return result;
            }
            let count = de.read_count()?;
            Elements::<I, true>::visit(de, count, |elements| collect::visit_seq(visitor, elements))
        })
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        if let Some(result) = self.de.read_array_in_bulk::<V>() {
            return result;
        }
        Elements::<I, false>::visit(self.de, len, |elements| visitor.visit_seq(elements))
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: Name,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(len, visitor)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.de.nested(|de| {
            let count = de.read_count()?;
            Elements::<I, true>::visit(de, count, |entries| visitor.visit_map(entries))
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: Name,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value> {
        self.de.read_message(self.place, fields, visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        _: Name,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let index = self.variant_index()?;
        visitor.visit_enum(Variant::new(self.de, index, variants))
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(Error::unsupported(
            "MySQL's values carry no type, which `deserialize_any` needs, and with it untagged, \
             internally tagged and adjacently tagged enums; use a type that says what it expects",
        ))
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(Error::unsupported(
            "MySQL's fields have no names, which `#[serde(flatten)]` and adjacently tagged enums \
             need; use a nested struct or a plain enum",
        ))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(Error::unsupported(
            "MySQL's values carry no type, which `IgnoredAny` needs; give the field its real type",
        ))
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
