//! Gives serde's visitors the values of a message.

use byteorder::{ByteOrder, LittleEndian};
use serde::de::value::U32Deserializer;
use serde::de::{self, DeserializeSeed, Deserializer as _, Unexpected, Visitor};

use super::elements::{Elements, all_taken};
use super::fields::{Name, Names, leaving};
use super::message::Reader;
use super::shortcuts;
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::context::Context;
use crate::mysql::gtid;
use crate::mysql::markers::Form;
use crate::wire::input::Input;
use crate::wire::number::Number;
use crate::wire::span::{self, Located};
use crate::wire::varint::{Codec, Prefix};

/// The deserializer of one value in a known context.
pub(super) struct ValueReader<'a, I> {
    reader: &'a mut Reader<I>,
    context: Context,
}

impl<I> Reader<I> {
    #[inline]
    pub fn value(&mut self, context: Context) -> ValueReader<'_, I> {
        let reader = self;
        ValueReader { reader, context }
    }
}

impl<'de, I: Input<'de>> ValueReader<'_, I> {
    #[inline]
    fn unsigned<N: Number>(&mut self) -> Result<N> {
        match self.context.form() {
            Form::Fixed(width) => Prefix::to_checked_number(self.fixed(width as usize)?),
            _ => self.reader.read_number(),
        }
    }

    #[inline]
    fn fixed(&mut self, width: usize) -> Result<u64> {
        let bytes = self.reader.input.take_bytes(width)?;
        Ok(LittleEndian::read_uint(bytes.as_slice(), width))
    }

    #[inline]
    fn signed<N: Number>(&mut self) -> Result<N> {
        self.context.check_signed()?;
        self.reader.read_number()
    }

    #[inline]
    fn string_len(&mut self) -> Result<usize> {
        let len = self.reader.read_len()?;
        self.context.check_bound(len)?;
        Ok(len)
    }

    fn two_words(&mut self) -> Result<u128> {
        let low = Prefix::read(&mut self.reader.input)?;
        let high = Prefix::read(&mut self.reader.input)?;
        Ok(u128::from(high) << 64 | u128::from(low))
    }

    #[inline]
    fn variant_index(&mut self) -> Result<u32> {
        if self.context.form() != Form::SignedEnum {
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

impl<'de, I: Input<'de>> Located<'de> for ValueReader<'_, I> {
    type Error = Error;

    fn start(&self) -> usize {
        self.reader.input.offset()
    }

    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.reader.value(self.context))
    }
}

macro_rules! integers {
    ($($method:ident => $visit:ident($read:ident);)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.$read()?)
        }
    )*};
}

impl<'de, I: Input<'de>> de::Deserializer<'de> for ValueReader<'_, I> {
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

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        visitor.visit_bool(flag(self.unsigned()?, "a boolean")?)
    }

    #[inline]
    fn deserialize_char<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let code = self.unsigned()?;
        let character = char::from_u32(code).ok_or_else(|| bad_scalar(code.into(), "a character"));
        visitor.visit_char(character?)
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f32(f32::from_le_bytes(self.reader.input.take_array()?))
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f64(f64::from_le_bytes(self.reader.input.take_array()?))
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if self.context.form() == Form::GtidSet {
            return visitor.visit_string(gtid::binary::decode(&mut self.reader.input)?);
        }
        let len = self.string_len()?;
        self.reader.input.visit_str(len, visitor)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let len = self.string_len()?;
        self.reader.input.visit_bytes(len, visitor)
    }

    #[inline]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Self { reader, context } = self;
        if !context.is_field() && !flag(reader.read_number()?, "the length of an option")? {
            return visitor.visit_none();
        }
        reader.depth.enter()?;
        let value = visitor.visit_some(reader.value(context.in_some()));
        reader.depth.leave();
        value
    }

    #[inline]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.context.is_field() {
            match Prefix::read(&mut self.reader.input)? {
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
        visitor.visit_newtype_struct(self.reader.value(self.context.in_newtype(name)))
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let reader = self.reader;
        reader.depth.enter()?;
        let value = match shortcuts::read_numbers::<V, I>(&mut reader.input) {
            Some(numbers) => numbers,
            None => match reader.read_len() {
                Ok(count) => {
                    let mut taken = 0;
                    let elements = Elements::<I, true>::new(reader, count, &mut taken);
                    let value = shortcuts::visit_seq(visitor, elements);
                    all_taken(value, taken, count)
                }
                Err(error) => Err(error),
            },
        };
        reader.depth.leave();
        value
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        if let Some(numbers) = shortcuts::read_array::<V, I>(&mut self.reader.input) {
            return numbers;
        }
        let mut taken = 0;
        let value = visitor.visit_seq(Elements::<I, false>::new(self.reader, len, &mut taken));
        all_taken(value, taken, len)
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
        let reader = self.reader;
        reader.depth.enter()?;
        let value = match reader.read_len() {
            Ok(count) => {
                let mut taken = 0;
                let value = visitor.visit_map(Elements::new(reader, count, &mut taken));
                all_taken(value, taken, count)
            }
            Err(error) => Err(error),
        };
        reader.depth.leave();
        value
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: Name,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let header = self.reader.open_message(self.context, fields.len())?;
        self.reader.visit_fields(header, fields, visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        _: Name,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let index = self.variant_index()?;
        let (reader, names) = (self.reader, variants);
        visitor.visit_enum(Variant {
            reader,
            index,
            names,
        })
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

/// An enum whose variant index has been read.
struct Variant<'a, I> {
    reader: &'a mut Reader<I>,
    index: u32,
    names: Names,
}

impl<'de, I: Input<'de>> Variant<'_, I> {
    /// Lets `read` take the variant's data, one level deeper.
    #[inline]
    fn read_data<T>(self, read: impl FnOnce(ValueReader<'_, I>) -> Result<T>) -> Result<T> {
        let Self {
            reader,
            index,
            names,
        } = self;
        let start = reader.input.offset();
        let error = match reader.depth.enter() {
            Ok(()) => {
                let data = read(reader.value(Context::ELEMENT));
                reader.depth.leave();
                match data {
                    Ok(data) => return Ok(data),
                    Err(error) => error,
                }
            }
            Err(error) => error,
        };
        Err(leaving(error, start, names.get(index as usize)))
    }
}

impl<'de, I: Input<'de>> de::EnumAccess<'de> for Variant<'_, I> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let variant = seed.deserialize(U32Deserializer::<Error>::new(self.index))?;
        Ok((variant, self))
    }
}

impl<'de, I: Input<'de>> de::VariantAccess<'de> for Variant<'_, I> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.read_data(|data| seed.deserialize(data))
    }

    #[inline]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.read_data(|data| data.deserialize_tuple(len, visitor))
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Result<V::Value> {
        self.read_data(|data| data.deserialize_struct("", fields, visitor))
    }
}
