//! The serde form of the value types: a newtype struct around text, or around a tuple of parts.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, Expected, SeqAccess, Unexpected, Visitor};
use serde::ser::{Serialize, SerializeTuple, Serializer};

use super::BigInt;
use super::scalar::Part::{Big, I32, I64, U8, U16, U32};
use super::scalar::{Numbers, Part, Tupled};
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
            U8 => tuple.serialize_element(&(numbers[index] as u8)),
            U16 => tuple.serialize_element(&(numbers[index] as u16)),
            U32 => tuple.serialize_element(&(numbers[index] as u32)),
            I32 => tuple.serialize_element(&(numbers[index] as i32)),
            I64 => tuple.serialize_element(&numbers[index]),
            Big => tuple.serialize_element(&RawBytes(self.0.big())),
        });
        tuple.end()
    }
}

/// A loop that ends at the first error. It is unrolled, so that each round is compiled for its own
/// part alone, in a debug build too.
macro_rules! for_each_part {
    ($scalar:ty, $index:ident => $arms:tt) => {
        for_each_part!($scalar, $index => $arms; 0 1 2 3 4 5 6 7)
    };
    ($scalar:ty, $index:ident => $arms:tt; $($at:literal)*) => {
        $(for_each_part!(@round $scalar, $index = $at, $arms);)*
    };
    (@round $scalar:ty, $index:ident = $at:literal, { $($part:ident => $body:expr,)* }) => {
        let $index = $at;
        let outcome = $(if const { $at < <$scalar>::PARTS.len() && matches!(<$scalar>::PARTS[$at], $part) } {
            $body
        } else)* {
            Ok(())
        };
        // Each `?` would add its own temporaries to a debug build, for absent parts too.
        #[allow(clippy::question_mark)]
        if let Err(error) = outcome {
            return Err(error);
        }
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

impl From<BigPart> for Option<BigInt> {
    #[inline]
    fn from(part: BigPart) -> Self {
        Some(part.0)
    }
}

/// What the input has for a value.
enum Found<'a> {
    Parts(Numbers, Option<BigInt>),
    Text(&'a str),
    Float(f32),
    Integer(BigInt),
}

/// The type that is read: a `PhantomData<T>`, or one that is [`Chosen`] at run time.
trait Target: Sized {
    type Value;

    fn name(&self) -> &'static str;

    fn parts(&self) -> &'static [Part];

    fn read_parts<'de, A: SeqAccess<'de>>(
        &self,
        seq: A,
        expected: &dyn Expected,
    ) -> Result<Found<'static>, A::Error>;

    /// It is `None` if the type does not stand for such a number.
    fn build(&self, found: Found<'_>) -> crate::Result<Option<Self::Value>>;
}

impl<T: Tupled> Target for PhantomData<T> {
    type Value = T;

    fn name(&self) -> &'static str {
        T::NAME
    }

    #[inline]
    fn parts(&self) -> &'static [Part] {
        T::PARTS
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_parts<'de, A: SeqAccess<'de>>(
        &self,
        mut seq: A,
        expected: &dyn Expected,
    ) -> Result<Found<'static>, A::Error> {
        let (mut numbers, mut big) = (Numbers::default(), None);
        for_each_part!(T, index => {
            U8 => read_member::<u8, _, _>(&mut seq, index, expected, &mut numbers[index]),
            U16 => read_member::<u16, _, _>(&mut seq, index, expected, &mut numbers[index]),
            U32 => read_member::<u32, _, _>(&mut seq, index, expected, &mut numbers[index]),
            I32 => read_member::<i32, _, _>(&mut seq, index, expected, &mut numbers[index]),
            I64 => read_member::<i64, _, _>(&mut seq, index, expected, &mut numbers[index]),
            Big => read_member::<BigPart, _, _>(&mut seq, index, expected, &mut big),
        });
        Ok(Found::Parts(numbers, big))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn build(&self, found: Found<'_>) -> crate::Result<Option<T>> {
        match found {
            Found::Parts(numbers, big) => T::from_parts(numbers, big).map(Some),
            Found::Text(text) => text.parse().map(Some),
            Found::Float(float) => Ok(T::from_float(float)),
            Found::Integer(integer) => Ok(T::from_integer(integer)),
        }
    }
}

/// A type that is chosen at run time, and whose values are wrapped as an `R`.
///
/// One visitor then serves all the types, where each would compile a format's reader again.
pub(crate) struct Chosen<R> {
    name: &'static str,
    parts: &'static [Part],
    build: fn(Found<'_>) -> crate::Result<Option<R>>,
}

/// A type that holds a `T` as one of its cases.
pub(crate) trait Wraps<T> {
    fn wrap(value: T) -> Self;
}

impl<R> Chosen<R> {
    pub fn new<T: Tupled>() -> Self
    where
        R: Wraps<T>,
    {
        Self {
            name: T::NAME,
            parts: T::PARTS,
            build: |found| Ok(PhantomData::<T>.build(found)?.map(R::wrap)),
        }
    }

    pub fn read<'de, D: Deserializer<'de>>(self, deserializer: D) -> Result<R, D::Error> {
        deserializer.deserialize_newtype_struct(self.name, TupledVisitor(self))
    }
}

impl<R> Target for Chosen<R> {
    type Value = R;

    fn name(&self) -> &'static str {
        self.name
    }

    fn parts(&self) -> &'static [Part] {
        self.parts
    }

    fn read_parts<'de, A: SeqAccess<'de>>(
        &self,
        mut seq: A,
        expected: &dyn Expected,
    ) -> Result<Found<'static>, A::Error> {
        let (mut numbers, mut big) = (Numbers::default(), None);
        for (index, part) in self.parts.iter().enumerate() {
            match part {
                U8 => read_member::<u8, _, _>(&mut seq, index, expected, &mut numbers[index]),
                U16 => read_member::<u16, _, _>(&mut seq, index, expected, &mut numbers[index]),
                U32 => read_member::<u32, _, _>(&mut seq, index, expected, &mut numbers[index]),
                I32 => read_member::<i32, _, _>(&mut seq, index, expected, &mut numbers[index]),
                I64 => read_member::<i64, _, _>(&mut seq, index, expected, &mut numbers[index]),
                Big => read_member::<BigPart, _, _>(&mut seq, index, expected, &mut big),
            }?;
        }
        Ok(Found::Parts(numbers, big))
    }

    fn build(&self, found: Found<'_>) -> crate::Result<Option<R>> {
        (self.build)(found)
    }
}

/// Takes either form, since serde's buffers claim to be human-readable whatever they hold.
struct TupledVisitor<T>(T);

impl<T: Target> TupledVisitor<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn build<E: de::Error>(&self, found: Found<'_>, what: Unexpected<'_>) -> Result<T::Value, E> {
        match self.0.build(found) {
            Ok(Some(value)) => Ok(value),
            Ok(None) => Err(E::invalid_type(what, self)),
            Err(error) => Err(E::custom(error)),
        }
    }

    fn integer<E: de::Error>(self, integer: impl Into<BigInt>) -> Result<T::Value, E> {
        self.build(Found::Integer(integer.into()), Unexpected::Other("integer"))
    }
}

/// It does not depend on the type that is read, so all of them share its instances.
#[cfg_attr(not(debug_assertions), inline(always))]
fn read_member<'de, M: Deserialize<'de>, A: SeqAccess<'de>, Slot: From<M>>(
    seq: &mut A,
    index: usize,
    expected: &dyn Expected,
    slot: &mut Slot,
) -> Result<(), A::Error> {
    match seq.next_element::<M>() {
        Ok(Some(member)) => *slot = member.into(),
        Ok(None) => return Err(de::Error::invalid_length(index, expected)),
        Err(error) => return Err(error),
    }
    Ok(())
}

impl<'de, T: Target> Visitor<'de> for TupledVisitor<T> {
    type Value = T::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "a {}",
            self.0.name().rsplit("::").next().unwrap_or_default()
        )
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, content: D) -> Result<T::Value, D::Error> {
        match content.is_human_readable() {
            true => content.deserialize_any(self),
            false => content.deserialize_tuple(self.0.parts().len(), self),
        }
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<T::Value, A::Error> {
        self.build(self.0.read_parts(seq, &self)?, Unexpected::Seq)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T::Value, E> {
        self.build(Found::Text(text), Unexpected::Str(text))
    }

    fn visit_f64<E: de::Error>(self, float: f64) -> Result<T::Value, E> {
        match f64::from(float as f32) == float || float.is_nan() {
            true => self.build(Found::Float(float as f32), Unexpected::Float(float)),
            false => Err(E::invalid_type(Unexpected::Float(float), &self)),
        }
    }

    fn visit_i64<E: de::Error>(self, integer: i64) -> Result<T::Value, E> {
        self.integer(integer)
    }

    fn visit_u64<E: de::Error>(self, integer: u64) -> Result<T::Value, E> {
        self.integer(integer)
    }

    fn visit_i128<E: de::Error>(self, integer: i128) -> Result<T::Value, E> {
        self.integer(integer)
    }

    fn visit_u128<E: de::Error>(self, integer: u128) -> Result<T::Value, E> {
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
    deserializer.deserialize_newtype_struct(T::NAME, TupledVisitor(PhantomData::<T>))
}
