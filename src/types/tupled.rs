//! The serde form of the value types: a newtype struct around text, or around a tuple of parts.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, Expected, SeqAccess, Unexpected, Visitor};
use serde::ser::{Serialize, SerializeTuple, Serializer};

use super::BigInt;
use super::scalar::Part::{Big, I32, I64, U8, U16, U32};
use super::scalar::{Numbers, Tupled};
use super::wrappers::{RawBytes, RawBytesVisitor};

/// What the newtype struct holds.
struct Content<'a, T>(&'a T);

impl<T: Tupled> Serialize for Content<'_, T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return serializer.collect_str(self.0);
        }
        let mut tuple = serializer.serialize_tuple(T::PARTS.len())?;
        let numbers = self.0.numbers();
        for_each_part!(T, index => {
            U8 => tuple.serialize_element(&(numbers[index] as u8))?,
            U16 => tuple.serialize_element(&(numbers[index] as u16))?,
            U32 => tuple.serialize_element(&(numbers[index] as u32))?,
            I32 => tuple.serialize_element(&(numbers[index] as i32))?,
            I64 => tuple.serialize_element(&numbers[index])?,
            Big => tuple.serialize_element(&RawBytes(self.0.big()))?,
        });
        tuple.end()
    }
}

/// A loop, unrolled so that each round is compiled for its own part alone, in a debug build too.
macro_rules! for_each_part {
    ($scalar:ty, $index:ident => $arms:tt) => {
        for_each_part!($scalar, $index => $arms; 0 1 2 3 4 5 6 7)
    };
    ($scalar:ty, $index:ident => $arms:tt; $($at:literal)*) => {
        $(for_each_part!(@round $scalar, $index = $at, $arms);)*
    };
    (@round $scalar:ty, $index:ident = $at:literal, { $($part:ident => $body:expr,)* }) => {
        let $index = $at;
        $(if const { $at < <$scalar>::PARTS.len() && matches!(<$scalar>::PARTS[$at], $part) } {
            $body
        })*
    };
}
use for_each_part;

struct BigPart(BigInt);

impl<'de> Deserialize<'de> for BigPart {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let visitor = RawBytesVisitor(BigInt::from_signed_bytes_be);
        deserializer.deserialize_bytes(visitor).map(Self)
    }
}

/// Takes either form, since serde's buffers claim to be human-readable whatever they hold.
struct TupledVisitor<T>(PhantomData<T>);

impl<T: Tupled> TupledVisitor<T> {
    fn integer<E: de::Error>(self, integer: impl Into<BigInt>) -> Result<T, E> {
        T::from_integer(integer.into())
            .ok_or_else(|| E::invalid_type(Unexpected::Other("integer"), &self))
    }
}

/// It does not depend on the type that is read, so all of them share its instances.
#[cfg_attr(not(debug_assertions), inline(always))]
fn member<'de, M: Deserialize<'de>, A: SeqAccess<'de>>(
    seq: &mut A,
    index: usize,
    expected: &dyn Expected,
) -> Result<M, A::Error> {
    match seq.next_element() {
        Ok(Some(member)) => Ok(member),
        Ok(None) => Err(de::Error::invalid_length(index, expected)),
        Err(error) => Err(error),
    }
}

impl<'de, T: Tupled> Visitor<'de> for TupledVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a {}", T::NAME.rsplit("::").next().unwrap_or_default())
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, content: D) -> Result<T, D::Error> {
        match content.is_human_readable() {
            true => content.deserialize_any(self),
            false => content.deserialize_tuple(T::PARTS.len(), self),
        }
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<T, A::Error> {
        let (mut numbers, mut big) = (Numbers::default(), None);
        for_each_part!(T, index => {
            U8 => numbers[index] = member::<u8, A>(&mut seq, index, &self)?.into(),
            U16 => numbers[index] = member::<u16, A>(&mut seq, index, &self)?.into(),
            U32 => numbers[index] = member::<u32, A>(&mut seq, index, &self)?.into(),
            I32 => numbers[index] = member::<i32, A>(&mut seq, index, &self)?.into(),
            I64 => numbers[index] = member(&mut seq, index, &self)?,
            Big => big = Some(member::<BigPart, A>(&mut seq, index, &self)?.0),
        });
        T::from_parts(numbers, big).map_err(de::Error::custom)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_f64<E: de::Error>(self, float: f64) -> Result<T, E> {
        let is_exact = f64::from(float as f32) == float || float.is_nan();
        (T::from_float(float as f32).filter(|_| is_exact))
            .ok_or_else(|| E::invalid_type(Unexpected::Float(float), &self))
    }

    fn visit_i64<E: de::Error>(self, integer: i64) -> Result<T, E> {
        self.integer(integer)
    }

    fn visit_u64<E: de::Error>(self, integer: u64) -> Result<T, E> {
        self.integer(integer)
    }

    fn visit_i128<E: de::Error>(self, integer: i128) -> Result<T, E> {
        self.integer(integer)
    }

    fn visit_u128<E: de::Error>(self, integer: u128) -> Result<T, E> {
        self.integer(integer)
    }
}

#[inline]
pub(crate) fn serialize_tupled<T: Tupled, S: Serializer>(
    value: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_newtype_struct(T::NAME, &Content(value))
}

#[inline]
pub(crate) fn deserialize_tupled<'de, T: Tupled, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<T, D::Error> {
    deserializer.deserialize_newtype_struct(T::NAME, TupledVisitor(PhantomData))
}
