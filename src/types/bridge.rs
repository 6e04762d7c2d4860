//! How a format recognizes these types, takes their values from serde and hands them back.

use std::fmt::Display;

use serde::de::{self, DeserializeSeed, IntoDeserializer, Visitor};
use serde::ser::{self, Impossible, Serialize, SerializeTuple};

use super::BigInt;
pub(crate) use super::scalar::{Numbers, Part, Scalar, Tupled, padded};
pub(crate) use super::short_text::with_text;
pub(crate) use super::tupled::{Chosen, Wraps, deserialize_tupled, serialize_tupled};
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
    let mut capture = Capture::of::<T>();
    match content.serialize(&mut capture) {
        Ok(()) => capture.finish(),
        Err(error) => Err(naming(error, T::NAME)),
    }
}

/// For `deserialize_newtype_struct`: gives `value` to the visitor in its compact form.
#[inline]
pub(crate) fn visit<'de, T: Tupled, V: Visitor<'de>>(value: &T, visitor: V) -> Result<V::Value> {
    visitor.visit_newtype_struct(Compact::of(value))
}

/// For `deserialize_any` and `deserialize_str`: gives `value` to the visitor as text.
pub(crate) fn visit_text<'de, V: Visitor<'de>>(
    value: &dyn Display,
    visitor: V,
) -> Result<V::Value> {
    with_text(value, |text| visitor.visit_str(text))
}

/// Adds the type's name to a refusal by [`Capture`], and passes an impl's own error on.
#[cold]
fn naming(error: Error, name: &str) -> Error {
    match error.kind() {
        ErrorKind::TypeMismatch => not_the_content_of(name),
        _ => error,
    }
}

#[cold]
fn not_the_content_of(name: &str) -> Error {
    let message = format!("`{name}` holds neither its text nor its compact form");
    Error::new(ErrorKind::TypeMismatch, message)
}

/// This and [`Compact`] serve every type, so that a user's newtype struct, which may turn out to
/// be any of them, is compiled for them once.
struct Capture {
    parts: &'static [Part],
    numbers: Numbers,
    big: Option<BigInt>,
    len: usize,
    text: Option<String>,
}

impl Capture {
    #[inline]
    fn of<T: Tupled>() -> Self {
        Self {
            parts: T::PARTS,
            numbers: Numbers::default(),
            big: None,
            len: 0,
            text: None,
        }
    }

    #[inline]
    fn finish<T: Tupled>(self) -> Result<T> {
        match self.text {
            Some(text) => text.parse(),
            None if self.len == T::PARTS.len() => T::from_parts(self.numbers, self.big),
            None => Err(not_the_content_of(T::NAME)),
        }
    }

    #[inline(always)]
    fn number(&mut self, number: impl TryInto<i64>) -> Result<()> {
        match (self.parts.get(self.len), number.try_into()) {
            (Some(part), Ok(number)) if part.holds(number) => self.numbers[self.len] = number,
            _ => return Err(ErrorKind::TypeMismatch.into()),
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

impl ser::Serializer for &mut Capture {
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
        if self.parts.get(self.len) != Some(&Part::Big) {
            return Err(ErrorKind::TypeMismatch.into());
        }
        self.big = Some(BigInt::from_signed_bytes_be(bytes));
        self.len += 1;
        Ok(())
    }

    // A flattened enum reaches the format through a buffer of serde's, which asked for text.
    fn serialize_str(self, text: &str) -> Result<()> {
        self.text = Some(text.to_owned());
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

    refuse_serialize! { ErrorKind::TypeMismatch.into() =>
        bool f32 f64 char none some unit unit_struct unit_variant newtype_struct newtype_variant
        tuple_struct tuple_variant map struct struct_variant
    }
}

macro_rules! capture_members {
    ($($access:ident)*) => {$(
        impl ser::$access for &mut Capture {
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

/// The content of a value of any of these types, which reads and writes as its compact form.
pub(crate) struct Compact<'a> {
    parts: &'static [Part],
    numbers: Numbers,
    big: &'a [u8],
    text: &'a dyn Display,
    next: usize,
}

impl<'a> Compact<'a> {
    #[inline]
    pub fn of<T: Tupled>(value: &'a T) -> Self {
        Self {
            parts: T::PARTS,
            numbers: value.numbers(),
            big: value.big(),
            text: value,
            next: 0,
        }
    }
}

/// For a type that is chosen at run time, where each type would compile a format's writer again.
impl Serialize for Compact<'_> {
    fn serialize<S: ser::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return serializer.collect_str(self.text);
        }
        let mut tuple = serializer.serialize_tuple(self.parts.len())?;
        for (part, number) in self.parts.iter().zip(self.numbers) {
            match part {
                Part::U8 => tuple.serialize_element(&(number as u8)),
                Part::U16 => tuple.serialize_element(&(number as u16)),
                Part::U32 => tuple.serialize_element(&(number as u32)),
                Part::I32 => tuple.serialize_element(&(number as i32)),
                Part::I64 => tuple.serialize_element(&number),
                Part::Big => tuple.serialize_element(&RawBytes(self.big)),
            }?;
        }
        tuple.end()
    }
}

impl<'de> de::Deserializer<'de> for Compact<'_> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visit_text(self.text, visitor)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visit_text(self.text, visitor)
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

impl<'de> de::SeqAccess<'de> for Compact<'_> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(part) = self.parts.get(self.next) else {
            return Ok(None);
        };
        let number = self.numbers[self.next];
        self.next += 1;
        let member = match part {
            Part::U8 => seed.deserialize((number as u8).into_deserializer()),
            Part::U16 => seed.deserialize((number as u16).into_deserializer()),
            Part::U32 => seed.deserialize((number as u32).into_deserializer()),
            Part::I32 => seed.deserialize((number as i32).into_deserializer()),
            Part::I64 => seed.deserialize(number.into_deserializer()),
            Part::Big => seed.deserialize(de::value::BytesDeserializer::new(self.big)),
        };
        member.map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.parts.len() - self.next)
    }
}
