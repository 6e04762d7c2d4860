//! The one converter between numbers, decimals, dates and their text. It keeps the value or fails.

mod numbers;
mod text;
mod times;

use std::fmt::{self, Display};

use super::{
    Bf16, BigInt, Date, DateTime, Decimal, Duration, F16, OffsetDateTime, Time, Timestamp,
};
use crate::error::{Error, ErrorKind, Result};

/// A value without parts, on its way from one type to another.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Exact<'a> {
    Bool(bool),
    Integer(i128),
    F32(f32),
    F64(f64),
    /// An `f64` that a transcoder gives where a supplied shape has another number type. It may be
    /// a parser's reading of some digits, so it stands for those: 0.1 is also the `f32` 0.1.
    Parsed(f64),
    Decimal(Decimal),
    Text(&'a str),
    Date(Date),
    Time(Time),
    DateTime(DateTime),
    OffsetDateTime(OffsetDateTime),
    Timestamp(Timestamp),
    Duration(Duration),
}

/// What a date or time without a zone means as an instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Zone {
    /// Nothing. The format has a type for each, so one is never taken for the other.
    Unknown,
    /// It is in UTC. The format stores only instants, and its peers read them so.
    Utc,
}

/// Why a value is not converted.
pub(crate) enum Refusal {
    /// No value of its type could be.
    OtherKind,
    /// This value would change.
    Inexact,
    /// It is text that does not spell the wanted type.
    Unparsable(Error),
}

/// A type that an [`Exact`] may become.
pub(crate) trait FromExact: Sized {
    /// What errors call the type.
    const NAME: &'static str;

    fn from_exact(value: &Exact<'_>, zone: Zone) -> Result<Self, Refusal>;
}

impl Exact<'_> {
    /// The same value as a `T`.
    #[inline]
    pub fn to<T: FromExact>(&self) -> Result<T> {
        self.to_declared(Zone::Unknown, &T::NAME)
    }

    /// As [`to`](Self::to), with the zone of local times, and with the name that the format or
    /// the peer has for `T`.
    #[inline]
    pub fn to_declared<T: FromExact>(&self, zone: Zone, name: &dyn Display) -> Result<T> {
        T::from_exact(self, zone).map_err(|refusal| self.refused(refusal, name))
    }

    /// What errors call the type of the value.
    pub fn type_name(&self) -> &'static str {
        match self {
            Self::Bool(_) => "a boolean",
            Self::Integer(_) => "an integer",
            Self::F32(_) | Self::F64(_) | Self::Parsed(_) => "a float",
            Self::Decimal(_) => "a decimal",
            Self::Text(_) => "a string",
            Self::Date(_) => "a date",
            Self::Time(_) => "a time of day",
            Self::DateTime(_) => "a date and time without a zone",
            Self::OffsetDateTime(_) => "a date and time with an offset",
            Self::Timestamp(_) => "an instant",
            Self::Duration(_) => "a duration",
        }
    }

    #[cold]
    #[inline(never)]
    fn refused(&self, refusal: Refusal, wanted: &dyn Display) -> Error {
        let (kind, message) = match refusal {
            Refusal::Unparsable(error) => return error,
            Refusal::OtherKind => (
                ErrorKind::TypeMismatch,
                format!("expected {wanted}, found {}", self.type_name()),
            ),
            Refusal::Inexact => (
                ErrorKind::OutOfRange,
                format!("{} does not fit in {wanted}", self.abridged()),
            ),
        };
        Error::new(kind, message)
    }

    /// The value may be huge and untrusted, so only its start is quoted.
    fn abridged(&self) -> String {
        let mut text = self.to_string();
        if let Some((cut, _)) = text.char_indices().nth(48) {
            text.replace_range(cut.., "…");
        }
        text
    }
}

impl Display for Exact<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Integer(value) => value.fmt(f),
            Self::F32(value) => write!(f, "{value:?}"),
            Self::F64(value) | Self::Parsed(value) => write!(f, "{value:?}"),
            Self::Decimal(value) => value.fmt(f),
            Self::Text(value) => value.fmt(f),
            Self::Date(value) => value.fmt(f),
            Self::Time(value) => value.fmt(f),
            Self::DateTime(value) => value.fmt(f),
            Self::OffsetDateTime(value) => value.fmt(f),
            Self::Timestamp(value) => value.fmt(f),
            Self::Duration(value) => value.fmt(f),
        }
    }
}

macro_rules! from {
    ($($($type:ty),* => $make:expr;)*) => {$($(
        impl<'a> From<$type> for Exact<'a> {
            #[inline]
            fn from(value: $type) -> Self {
                let make: fn($type) -> Self = $make;
                make(value)
            }
        }
    )*)*};
}

from! {
    bool => Self::Bool;
    i128 => Self::Integer;
    i8, i16, i32, i64, u8, u16, u32, u64 => |value| Self::Integer(value.into());
    u128 => |value| BigInt::from(value).into();
    BigInt => |value| value.to_i128().map_or_else(|| Self::Decimal(value.into()), Self::Integer);
    F16, Bf16 => |value| Self::F32(value.to_f32());
    f32 => Self::F32;
    f64 => Self::F64;
    Decimal => Self::Decimal;
    &'a str => Self::Text;
    Date => Self::Date;
    Time => Self::Time;
    DateTime => Self::DateTime;
    OffsetDateTime => Self::OffsetDateTime;
    Timestamp => Self::Timestamp;
    Duration => Self::Duration;
}

impl FromExact for bool {
    const NAME: &'static str = "bool";

    fn from_exact(value: &Exact<'_>, _: Zone) -> Result<Self, Refusal> {
        match value {
            Exact::Bool(flag) => Ok(*flag),
            _ => Err(Refusal::OtherKind),
        }
    }
}

#[cfg(test)]
mod tests;
