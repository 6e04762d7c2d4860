//! The parts that each value type's compact form has.

use std::fmt::{self, Debug, Display};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::bridge::Marker;
use super::tupled::{deserialize_tupled, serialize_tupled};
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

/// One of this module's value types.
pub(crate) trait Scalar: Tupled {
    const MARKER: Marker;
}

/// A type whose compact form is a short tuple. A format may have such types of its own.
pub(crate) trait Tupled: Display + FromStr<Err = Error> {
    /// The newtype struct's name.
    const NAME: &'static str;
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

    /// For the types that a format may store as a wider float.
    fn from_float(_: f32) -> Option<Self> {
        None
    }
}

#[inline(always)]
pub(crate) fn padded<const N: usize>(numbers: [i64; N]) -> Numbers {
    let mut all = Numbers::default();
    all[..N].copy_from_slice(&numbers);
    all
}

use Part::{Big, I32, I64, U8, U16, U32};

impl Tupled for Date {
    const NAME: &'static str = Marker::Date.name();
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

impl Tupled for Time {
    const NAME: &'static str = Marker::Time.name();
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

impl Tupled for DateTime {
    const NAME: &'static str = Marker::DateTime.name();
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

impl Tupled for OffsetDateTime {
    const NAME: &'static str = Marker::OffsetDateTime.name();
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
        impl Tupled for $type {
            const NAME: &'static str = Marker::$type.name();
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
        impl Tupled for $type {
            const NAME: &'static str = Marker::$type.name();
            const PARTS: &'static [Part] = &[U16];

            #[inline]
            fn numbers(&self) -> Numbers {
                padded([self.to_bits().into()])
            }

            #[inline]
            fn from_parts([bits, ..]: Numbers, _: Option<BigInt>) -> Result<Self> {
                Ok(Self::from_bits(bits as u16))
            }

            fn from_float(float: f32) -> Option<Self> {
                float.try_into().ok()
            }
        }
    )*};
}
bits!(F16 Bf16);

impl Tupled for BigInt {
    const NAME: &'static str = Marker::BigInt.name();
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

impl Tupled for Decimal {
    const NAME: &'static str = Marker::Decimal.name();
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

macro_rules! scalars {
    ($($type:ident)*) => {$(
        impl Scalar for $type {
            const MARKER: Marker = Marker::$type;
        }

        impl Serialize for $type {
            #[inline]
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serialize_tupled(self, serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            #[inline]
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserialize_tupled(deserializer)
            }
        }

        impl Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{:?}({self})", Self::MARKER)
            }
        }
    )*};
}
scalars!(Date Time DateTime OffsetDateTime Timestamp Duration BigInt Decimal F16 Bf16);
