//! How a format recognizes these types, takes their values from serde and hands them back.

use serde::de::{self, DeserializeSeed, IntoDeserializer, Visitor};
use serde::ser::{self, Impossible, Serialize};

use super::BigInt;
pub(crate) use super::scalar::{Numbers, Part, Scalar, Tupled, padded};
pub(crate) use super::short_text::with_text;
pub(crate) use super::tupled::{deserialize_tupled, serialize_tupled};
pub(crate) use super::unparsable;
pub(crate) use super::wrappers::{RawBytes, deserialize_marked, marked_wrapper};
use crate::adapter::refuse_serialize;
use crate::error::{Error, ErrorKind, Result};

macro_rules! markers {
    ($($marker:ident)*) => {
        /// Which of this module's types a newtype struct is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Marker {
            $($marker,)*
        }

        impl Marker {
            /// The newtype struct's name.
            #[inline(always)]
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$marker => concat!("$polywire::", stringify!($marker)),)*
                }
            }

            /// The marker with this name. Given a literal, it folds to a constant.
            #[inline(always)]
            pub fn from_name(name: &str) -> Option<Self> {
                match name.strip_prefix("$polywire::")? {
                    $(stringify!($marker) => Some(Self::$marker),)*
                    _ => None,
                }
            }
        }
    };
}
markers!(Date Time DateTime OffsetDateTime Timestamp Duration BigInt Decimal F16 Bf16 Set Array Bytes);

/// For `serialize_newtype_struct`: the `T` that `content` stands for, in its compact form or as text.
#[inline]
pub(crate) fn capture<T: Tupled>(content: &(impl Serialize + ?Sized)) -> Result<T> {
    let mut capture = Capture {
        numbers: Numbers::default(),
        big: None,
        len: 0,
        parsed: None,
    };
    content.serialize(&mut capture)?;
    match capture.parsed {
        Some(value) => Ok(value),
        None if capture.len == T::PARTS.len() => T::from_parts(capture.numbers, capture.big),
        None => Err(not_the_content_of(T::NAME)),
    }
}

/// For `deserialize_newtype_struct`: gives `value` to the visitor in its compact form.
#[inline]
pub(crate) fn visit<'de, T: Tupled, V: Visitor<'de>>(value: &T, visitor: V) -> Result<V::Value> {
    visitor.visit_newtype_struct(Compact { value, next: 0 })
}

/// For `deserialize_any` and `deserialize_str`: gives `value` to the visitor as text.
pub(crate) fn visit_text<'de, V: Visitor<'de>>(
    value: &impl std::fmt::Display,
    visitor: V,
) -> Result<V::Value> {
    with_text(value, |text| visitor.visit_str(text))
}

#[cold]
fn not_the_content_of(name: &str) -> Error {
    let message = format!("`{name}` holds neither its text nor its compact form");
    Error::new(ErrorKind::TypeMismatch, message)
}

struct Capture<T> {
    numbers: Numbers,
    big: Option<BigInt>,
    len: usize,
    parsed: Option<T>,
}

impl<T: Tupled> Capture<T> {
    #[inline(always)]
    fn number(&mut self, number: impl TryInto<i64>) -> Result<()> {
        match (T::PARTS.get(self.len), number.try_into()) {
            (Some(part), Ok(number)) if part.holds(number) => self.numbers[self.len] = number,
            _ => return Err(not_the_content_of(T::NAME)),
        }
        self.len += 1;
        Ok(())
    }
}

macro_rules! capture_numbers {
    ($($method:ident($number:ty))*) => {$(
        #[inline(always)]
        fn $method(self, number: $number) -> Result<()> {
            self.number(number)
        }
    )*};
}

impl<T: Tupled> ser::Serializer for &mut Capture<T> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Impossible<(), Error>;
    type SerializeTupleVariant = Impossible<(), Error>;
    type SerializeMap = Impossible<(), Error>;
    type SerializeStruct = Impossible<(), Error>;
    type SerializeStructVariant = Impossible<(), Error>;

    capture_numbers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
    }

    #[inline]
    fn serialize_bytes(self, bytes: &[u8]) -> Result<()> {
        if T::PARTS.get(self.len) != Some(&Part::Big) {
            return Err(not_the_content_of(T::NAME));
        }
        self.big = Some(BigInt::from_signed_bytes_be(bytes));
        self.len += 1;
        Ok(())
    }

    // A flattened enum reaches the format through a buffer of serde's, which asked for text.
    fn serialize_str(self, text: &str) -> Result<()> {
        self.parsed = Some(text.parse()?);
        Ok(())
    }

    #[inline(always)]
    fn serialize_tuple(self, _: usize) -> Result<Self> {
        Ok(self)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Self> {
        Ok(self)
    }

    #[inline(always)]
    fn is_human_readable(&self) -> bool {
        false
    }

    refuse_serialize! { not_the_content_of(T::NAME) =>
        bool f32 f64 char none some unit unit_struct unit_variant newtype_struct newtype_variant
        tuple_struct tuple_variant map struct struct_variant
    }
}

macro_rules! capture_members {
    ($($access:ident)*) => {$(
        impl<T: Tupled> ser::$access for &mut Capture<T> {
            type Ok = ();
            type Error = Error;

            #[inline(always)]
            fn serialize_element<V: Serialize + ?Sized>(&mut self, member: &V) -> Result<()> {
                member.serialize(&mut **self)
            }

            #[inline(always)]
            fn end(self) -> Result<()> {
                Ok(())
            }
        }
    )*};
}
capture_members!(SerializeTuple SerializeSeq);

/// Reads as the tuple that is a value's compact form.
struct Compact<'a, T> {
    value: &'a T,
    next: usize,
}

impl<'de, T: Tupled> de::Deserializer<'de> for Compact<'_, T> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visit_text(self.value, visitor)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visit_text(self.value, visitor)
    }

    #[inline(always)]
    fn is_human_readable(&self) -> bool {
        false
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de, T: Tupled> de::SeqAccess<'de> for Compact<'_, T> {
    type Error = Error;

    #[inline(always)]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(part) = T::PARTS.get(self.next) else {
            return Ok(None);
        };
        let number = self.value.numbers()[self.next];
        self.next += 1;
        let member = match part {
            Part::U8 => seed.deserialize((number as u8).into_deserializer()),
            Part::U16 => seed.deserialize((number as u16).into_deserializer()),
            Part::U32 => seed.deserialize((number as u32).into_deserializer()),
            Part::I32 => seed.deserialize((number as i32).into_deserializer()),
            Part::I64 => seed.deserialize(number.into_deserializer()),
            Part::Big => seed.deserialize(de::value::BytesDeserializer::new(self.value.big())),
        };
        member.map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(T::PARTS.len() - self.next)
    }
}
