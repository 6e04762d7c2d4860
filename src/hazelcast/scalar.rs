//! The bytes of dates, times, big numbers and half floats.

use super::cursor::Cursor;
use super::encoding::{Encoding, length};
use super::kind::FieldKind;
use crate::error::{Error, ErrorKind, Result};
use crate::types::bridge::{Marker, Scalar};
use crate::types::exact::{Exact, FromExact};
use crate::types::{
    Bf16, BigInt, Date, DateTime, Decimal, Duration, F16, OffsetDateTime, Time, Timestamp,
};

/// A type of [`crate::types`] as a Compact value.
pub(super) trait Stored: Scalar + FromExact {
    /// The kind that it is read from.
    fn kind(_: Encoding) -> FieldKind;

    fn store(&self, encoding: Encoding, out: &mut Vec<u8>) -> Result<()>;

    fn load(cursor: &mut Cursor<'_>) -> Result<Self>;
}

/// Evaluates `$matched` with `$scalar` as the type that `$marker` stands for, or else `$other`.
macro_rules! with_scalar {
    ($marker:expr, $scalar:ident => $matched:expr, _ => $other:expr) => {
        with_scalar!($marker, $scalar, $matched, $other;
            Date Time DateTime OffsetDateTime Timestamp Duration BigInt Decimal F16 Bf16)
    };
    ($marker:expr, $scalar:ident, $matched:expr, $other:expr; $($name:ident)*) => {
        match $marker {
            $(Some($crate::types::bridge::Marker::$name) => {
                type $scalar = $crate::types::$name;
                $matched
            })*
            _ => $other,
        }
    };
}
pub(super) use with_scalar;

/// Whether a newtype struct of this name is stored as a kind of its own, and not as its content.
pub(super) fn is_scalar(name: &str) -> bool {
    with_scalar!(Marker::from_name(name), _Scalar => true, _ => false)
}

#[cold]
fn out_of_range(message: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::OutOfRange, message)
}

impl Stored for Date {
    fn kind(_: Encoding) -> FieldKind {
        FieldKind::Date
    }

    #[inline]
    fn store(&self, encoding: Encoding, out: &mut Vec<u8>) -> Result<()> {
        match self.year() {
            year if !encoding.is_draft() => encoding.put(year, out),
            year @ 1753..=9999 => encoding.put(year as i16, out),
            year => {
                let message = format!("the draft has the years 1753 to 9999, not {year}");
                return Err(out_of_range(message));
            }
        }
        out.extend_from_slice(&[self.month(), self.day()]);
        Ok(())
    }

    #[inline]
    fn load(cursor: &mut Cursor<'_>) -> Result<Self> {
        let year = match cursor.encoding.is_draft() {
            true => cursor.number::<i16>()?.into(),
            false => cursor.number()?,
        };
        Self::new(year, cursor.number()?, cursor.number()?)
    }
}

impl Stored for Time {
    fn kind(_: Encoding) -> FieldKind {
        FieldKind::Time
    }

    #[inline]
    fn store(&self, encoding: Encoding, out: &mut Vec<u8>) -> Result<()> {
        out.extend_from_slice(&[self.hour(), self.minute(), self.second()]);
        encoding.put(self.nanosecond(), out);
        Ok(())
    }

    #[inline]
    fn load(cursor: &mut Cursor<'_>) -> Result<Self> {
        let (hour, minute, second) = (cursor.number()?, cursor.number()?, cursor.number()?);
        Self::new(hour, minute, second, cursor.number()?)
    }
}

impl Stored for DateTime {
    fn kind(_: Encoding) -> FieldKind {
        FieldKind::Timestamp
    }

    #[inline]
    fn store(&self, encoding: Encoding, out: &mut Vec<u8>) -> Result<()> {
        self.date().store(encoding, out)?;
        self.time().store(encoding, out)
    }

    #[inline]
    fn load(cursor: &mut Cursor<'_>) -> Result<Self> {
        Ok(Self::new(Date::load(cursor)?, Time::load(cursor)?))
    }
}

impl Stored for OffsetDateTime {
    fn kind(_: Encoding) -> FieldKind {
        FieldKind::TimestampWithTimezone
    }

    #[inline]
    fn store(&self, encoding: Encoding, out: &mut Vec<u8>) -> Result<()> {
        self.local().store(encoding, out)?;
        encoding.put(self.offset_seconds(), out);
        Ok(())
    }

    #[inline]
    fn load(cursor: &mut Cursor<'_>) -> Result<Self> {
        Self::new(DateTime::load(cursor)?, cursor.number()?)
    }
}

impl Stored for Timestamp {
    fn kind(_: Encoding) -> FieldKind {
        FieldKind::TimestampWithTimezone
    }

    fn store(&self, encoding: Encoding, out: &mut Vec<u8>) -> Result<()> {
        OffsetDateTime::from_timestamp(*self, 0)?.store(encoding, out)
    }

    fn load(cursor: &mut Cursor<'_>) -> Result<Self> {
        Ok(OffsetDateTime::load(cursor)?.timestamp())
    }
}

pub(super) fn store_digits(integer: &BigInt, encoding: Encoding, out: &mut Vec<u8>) -> Result<()> {
    let bytes = integer.as_signed_bytes_be();
    encoding.put(length(bytes.len())?, out);
    out.extend_from_slice(bytes);
    Ok(())
}

pub(super) fn load_digits(cursor: &mut Cursor<'_>) -> Result<BigInt> {
    let at = cursor.offset();
    match cursor.counted_bytes()? {
        [] => Err(Error::invalid_data(at, "a big number has no bytes")),
        bytes => Ok(BigInt::from_signed_bytes_be(bytes)),
    }
}

impl Stored for Decimal {
    fn kind(_: Encoding) -> FieldKind {
        FieldKind::Decimal
    }

    fn store(&self, encoding: Encoding, out: &mut Vec<u8>) -> Result<()> {
        store_digits(self.unscaled(), encoding, out)?;
        encoding.put(self.scale(), out);
        Ok(())
    }

    fn load(cursor: &mut Cursor<'_>) -> Result<Self> {
        Ok(Self::new(load_digits(cursor)?, cursor.number()?))
    }
}

/// The shipped format has no such kind, and takes a decimal of scale 0.
impl Stored for BigInt {
    fn kind(encoding: Encoding) -> FieldKind {
        match encoding.is_draft() {
            true => FieldKind::BigInteger,
            false => FieldKind::Decimal,
        }
    }

    fn store(&self, encoding: Encoding, out: &mut Vec<u8>) -> Result<()> {
        store_digits(self, encoding, out)?;
        if !encoding.is_draft() {
            encoding.put(0i32, out);
        }
        Ok(())
    }

    fn load(cursor: &mut Cursor<'_>) -> Result<Self> {
        if cursor.encoding.is_draft() {
            return load_digits(cursor);
        }
        Exact::from(Decimal::load(cursor)?).to()
    }
}

/// Seconds, as a decimal with nine places.
impl Stored for Duration {
    fn kind(_: Encoding) -> FieldKind {
        FieldKind::Decimal
    }

    fn store(&self, encoding: Encoding, out: &mut Vec<u8>) -> Result<()> {
        Decimal::new(self.total_nanos(), 9).store(encoding, out)
    }

    fn load(cursor: &mut Cursor<'_>) -> Result<Self> {
        duration_of(Decimal::load(cursor)?)
    }
}

pub(super) fn duration_of(seconds: Decimal) -> Result<Duration> {
    let (unscaled, scale) = seconds.into_parts();
    let nanos = match scale {
        0..=9 => (unscaled.to_i128()).and_then(|n| n.checked_mul(10i128.pow(9 - scale as u32))),
        _ => None,
    };
    Duration::from_nanos(nanos.ok_or_else(|| out_of_range("the DECIMAL is not a duration"))?)
}

macro_rules! half_floats {
    ($($half:ident)*) => {$(
        impl Stored for $half {
            fn kind(_: Encoding) -> FieldKind {
                FieldKind::Float32
            }

            fn store(&self, encoding: Encoding, out: &mut Vec<u8>) -> Result<()> {
                encoding.put(self.to_f32(), out);
                Ok(())
            }

            fn load(cursor: &mut Cursor<'_>) -> Result<Self> {
                Exact::from(cursor.number::<f32>()?).to()
            }
        }
    )*};
}
half_floats!(F16 Bf16);
