//! The serde form of the scalar types: a newtype struct around text, or around a tuple of parts.

use std::fmt::{self, Debug, Display, Write};
use std::marker::PhantomData;
use std::str::FromStr;

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Unexpected, Visitor};
use serde::ser::{Serialize, SerializeTuple, Serializer};

use super::bridge::Marker;
use super::wrappers::{RawBytes, RawBytesVisitor};
use super::{
    Bf16, BigInt, Date, DateTime, Decimal, Duration, F16, OffsetDateTime, Time, Timestamp,
};
use crate::error::{Error, Result};

/// The type of one member of a compact form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    U8,
    U16,
    U32,
    I32,
    I64,
    /// Bytes: the shortest big-endian two's complement.
    Big,
}

impl Part {
    #[inline(always)]
    pub fn holds(self, number: i64) -> bool {
        match self {
            Self::U8 => u8::try_from(number).is_ok(),
            Self::U16 => u16::try_from(number).is_ok(),
            Self::U32 => u32::try_from(number).is_ok(),
            Self::I32 => i32::try_from(number).is_ok(),
            Self::I64 => true,
            Self::Big => false,
        }
    }
}

/// The members of a compact form by position, each within the range of its [`Part`].
pub(crate) type Numbers = [i64; 8];

/// A type whose compact form is a short tuple.
pub(crate) trait Scalar: Display + FromStr<Err = Error> {
    const MARKER: Marker;
    const PARTS: &'static [Part];

    fn numbers(&self) -> Numbers;

    /// The member that is a [`Part::Big`], if there is one.
    #[inline]
    fn big(&self) -> &[u8] {
        &[]
    }

    fn from_parts(numbers: Numbers, big: Option<BigInt>) -> Result<Self>;

    /// For the types that can stand for a plain integer.
    fn from_integer(_: BigInt) -> Option<Self> {
        None
    }
}

#[inline(always)]
fn padded<const N: usize>(numbers: [i64; N]) -> Numbers {
    let mut all = Numbers::default();
    all[..N].copy_from_slice(&numbers);
    all
}

use Part::{Big, I32, I64, U8, U16, U32};

impl Scalar for Date {
    const MARKER: Marker = Marker::Date;
    const PARTS: &'static [Part] = &[I32, U8, U8];

    #[inline]
    fn numbers(&self) -> Numbers {
        padded([self.year().into(), self.month().into(), self.day().into()])
    }

    #[inline]
    fn from_parts([year, month, day, ..]: Numbers, _: Option<BigInt>) -> Result<Self> {
        Self::new(year as i32, month as u8, day as u8)
    }
}

impl Scalar for Time {
    const MARKER: Marker = Marker::Time;
    const PARTS: &'static [Part] = &[U8, U8, U8, U32];

    #[inline]
    fn numbers(&self) -> Numbers {
        let [hour, minute, second] = [self.hour(), self.minute(), self.second()].map(i64::from);
        padded([hour, minute, second, self.nanosecond().into()])
    }

    #[inline]
    fn from_parts([hour, minute, second, nanos, ..]: Numbers, _: Option<BigInt>) -> Result<Self> {
        Self::new(hour as u8, minute as u8, second as u8, nanos as u32)
    }
}

impl Scalar for DateTime {
    const MARKER: Marker = Marker::DateTime;
    const PARTS: &'static [Part] = &[I32, U8, U8, U8, U8, U8, U32];

    #[inline]
    fn numbers(&self) -> Numbers {
        let mut numbers = self.date().numbers();
        numbers[3..7].copy_from_slice(&self.time().numbers()[..4]);
        numbers
    }

    #[inline]
    fn from_parts(numbers: Numbers, _: Option<BigInt>) -> Result<Self> {
        let [_, _, _, time @ .., _] = numbers;
        Ok(Self::new(
            Date::from_parts(numbers, None)?,
            Time::from_parts(padded(time), None)?,
        ))
    }
}

impl Scalar for OffsetDateTime {
    const MARKER: Marker = Marker::OffsetDateTime;
    const PARTS: &'static [Part] = &[I32, U8, U8, U8, U8, U8, U32, I32];

    #[inline]
    fn numbers(&self) -> Numbers {
        let mut numbers = self.local().numbers();
        numbers[7] = self.offset_seconds().into();
        numbers
    }

    #[inline]
    fn from_parts(numbers: Numbers, _: Option<BigInt>) -> Result<Self> {
        Self::new(DateTime::from_parts(numbers, None)?, numbers[7] as i32)
    }
}

macro_rules! seconds_and_nanos {
    ($($type:ident)*) => {$(
        impl Scalar for $type {
            const MARKER: Marker = Marker::$type;
            const PARTS: &'static [Part] = &[I64, U32];

            #[inline]
            fn numbers(&self) -> Numbers {
                padded([self.seconds(), self.nanos().into()])
            }

            #[inline]
            fn from_parts([seconds, nanos, ..]: Numbers, _: Option<BigInt>) -> Result<Self> {
                Self::new(seconds, nanos as u32)
            }
        }
    )*};
}
seconds_and_nanos!(Timestamp Duration);

macro_rules! bits {
    ($($type:ident)*) => {$(
        impl Scalar for $type {
            const MARKER: Marker = Marker::$type;
            const PARTS: &'static [Part] = &[U16];

            #[inline]
            fn numbers(&self) -> Numbers {
                padded([self.to_bits().into()])
            }

            #[inline]
            fn from_parts([bits, ..]: Numbers, _: Option<BigInt>) -> Result<Self> {
                Ok(Self::from_bits(bits as u16))
            }
        }
    )*};
}
bits!(F16 Bf16);

impl Scalar for BigInt {
    const MARKER: Marker = Marker::BigInt;
    const PARTS: &'static [Part] = &[Big];

    #[inline]
    fn numbers(&self) -> Numbers {
        Numbers::default()
    }

    #[inline]
    fn big(&self) -> &[u8] {
        self.as_signed_bytes_be()
    }

    #[inline]
    fn from_parts(_: Numbers, big: Option<BigInt>) -> Result<Self> {
        Ok(big.unwrap_or_default())
    }

    fn from_integer(integer: BigInt) -> Option<Self> {
        Some(integer)
    }
}

impl Scalar for Decimal {
    const MARKER: Marker = Marker::Decimal;
    const PARTS: &'static [Part] = &[Big, I32];

    #[inline]
    fn numbers(&self) -> Numbers {
        padded([0, self.scale().into()])
    }

    #[inline]
    fn big(&self) -> &[u8] {
        self.unscaled().as_signed_bytes_be()
    }

    #[inline]
    fn from_parts([_, scale, ..]: Numbers, big: Option<BigInt>) -> Result<Self> {
        Ok(Self::new(big.unwrap_or_default(), scale as i32))
    }

    fn from_integer(integer: BigInt) -> Option<Self> {
        Some(integer.into())
    }
}

/// What the newtype struct holds.
struct Content<'a, T>(&'a T);

impl<T: Scalar> Serialize for Content<'_, T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return serializer.collect_str(self.0);
        }
        let mut tuple = serializer.serialize_tuple(T::PARTS.len())?;
        let numbers = self.0.numbers();
        for_each_part!(T, index, part => match part {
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

/// A loop, unrolled so that each round is compiled for its own part alone.
macro_rules! for_each_part {
    ($scalar:ty, $index:ident, $part:ident => $body:expr) => {
        for_each_part!($scalar, $index, $part => $body; 0 1 2 3 4 5 6 7)
    };
    ($scalar:ty, $index:ident, $part:ident => $body:expr; $($at:literal)*) => {$(
        if const { $at < <$scalar>::PARTS.len() } {
            let ($index, $part) = ($at, <$scalar>::PARTS[$at]);
            $body
        }
    )*};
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
struct ScalarVisitor<T>(PhantomData<T>);

impl<T: Scalar> ScalarVisitor<T> {
    fn integer<E: de::Error>(self, integer: impl Into<BigInt>) -> Result<T, E> {
        T::from_integer(integer.into())
            .ok_or_else(|| E::invalid_type(Unexpected::Other("integer"), &self))
    }

    #[inline(always)]
    fn member<'de, M: Deserialize<'de>, A: SeqAccess<'de>>(
        &self,
        seq: &mut A,
        index: usize,
    ) -> Result<M, A::Error> {
        seq.next_element()?
            .ok_or_else(|| de::Error::invalid_length(index, self))
    }
}

impl<'de, T: Scalar> Visitor<'de> for ScalarVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a value of type {:?}", T::MARKER)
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
        for_each_part!(T, index, part => match part {
            U8 => numbers[index] = self.member::<u8, A>(&mut seq, index)?.into(),
            U16 => numbers[index] = self.member::<u16, A>(&mut seq, index)?.into(),
            U32 => numbers[index] = self.member::<u32, A>(&mut seq, index)?.into(),
            I32 => numbers[index] = self.member::<i32, A>(&mut seq, index)?.into(),
            I64 => numbers[index] = self.member(&mut seq, index)?,
            Big => big = Some(self.member::<BigPart, A>(&mut seq, index)?.0),
        });
        T::from_parts(numbers, big).map_err(de::Error::custom)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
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

macro_rules! serde_and_debug {
    ($($type:ident)*) => {$(
        impl Serialize for $type {
            #[inline]
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_newtype_struct(Self::MARKER.name(), &Content(self))
            }
        }

        impl<'de> Deserialize<'de> for $type {
            #[inline]
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let visitor = ScalarVisitor(PhantomData);
                deserializer.deserialize_newtype_struct(Self::MARKER.name(), visitor)
            }
        }

        impl Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{:?}({self})", Self::MARKER)
            }
        }
    )*};
}
serde_and_debug!(Date Time DateTime OffsetDateTime Timestamp Duration BigInt Decimal F16 Bf16);

/// Lends the text of `value` to `use_text`, from the stack unless it is long.
pub(crate) fn with_text<R>(value: &dyn Display, use_text: impl FnOnce(&str) -> R) -> R {
    let mut text = ShortText {
        bytes: [0; 64],
        len: 0,
        long: String::new(),
    };
    // Only `value` can fail, and then the text is what it wrote until then.
    let _ = write!(text, "{value}");
    use_text(if text.long.is_empty() {
        text.short()
    } else {
        &text.long
    })
}

struct ShortText {
    bytes: [u8; 64],
    len: usize,
    /// All of the text, once it has outgrown `bytes`.
    long: String,
}

impl ShortText {
    fn short(&self) -> &str {
        std::str::from_utf8(&self.bytes[..self.len]).unwrap_or_default()
    }
}

impl Write for ShortText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if !self.long.is_empty() {
            self.long.push_str(text);
        } else if let Some(room) = self.bytes[self.len..].get_mut(..text.len()) {
            room.copy_from_slice(text.as_bytes());
            self.len += text.len();
        } else {
            self.long = [self.short(), text].concat();
        }
        Ok(())
    }
}
