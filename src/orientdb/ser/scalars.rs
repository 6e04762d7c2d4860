//! Writes single values, as the wanted type where they convert to it exactly.
//!
//! A value that does not convert is written as its own type, and whoever wanted another one
//! reports the mismatch.

use super::Writer;
use crate::error::{Error, ErrorKind, Result};
use crate::orientdb::layout::{put_decimal, put_sized, put_varint};
use crate::orientdb::opaque::Opaque;
use crate::orientdb::{Custom, Link, LinkBag, Type};
use crate::types::{Date, Decimal, Timestamp};

#[cold]
pub fn does_not_fit(value: impl std::fmt::Display, wanted: Type) -> Error {
    Error::new(
        ErrorKind::OutOfRange,
        format_args!("{value} does not fit in {wanted}"),
    )
}

impl Writer<'_> {
    #[inline]
    pub(super) fn wrote(&mut self, written: Type) -> Result<()> {
        self.written = written;
        Ok(())
    }

    /// Checks that the last value is null or of the `wanted` type.
    #[inline]
    pub(super) fn check_written(&self, wanted: Type) -> Result<()> {
        #[cold]
        fn mismatch(written: Type, wanted: Type) -> Error {
            let message = format!("{written} cannot be stored where {wanted} is declared");
            Error::new(ErrorKind::TypeMismatch, message)
        }

        match wanted == Type::Any || self.written == wanted || self.written == Type::NULL {
            true => Ok(()),
            false => Err(mismatch(self.written, wanted)),
        }
    }

    /// `own` is the integer type that holds every value of the Rust type.
    #[inline]
    pub(super) fn integer(&mut self, value: i64, own: Type) -> Result<()> {
        if self.wanted != Type::Any && self.wanted != own {
            return self.converted_integer(value.into());
        }
        match own {
            Type::Byte => self.out.push(value as u8),
            _ => put_varint(self.out, value),
        }
        self.wrote(own)
    }

    /// Writes the wanted numeric type, or else a DECIMAL.
    #[inline(never)]
    pub(super) fn converted_integer(&mut self, value: i128) -> Result<()> {
        let wanted = self.wanted;
        let long = i64::try_from(value).ok();
        let narrowed = match wanted {
            Type::Byte => long.filter(|long| i8::try_from(*long).is_ok()),
            Type::Short => long.filter(|long| i16::try_from(*long).is_ok()),
            Type::Integer => long.filter(|long| i32::try_from(*long).is_ok()),
            Type::Long | Type::DateTime => long,
            Type::Date => long.filter(|days| Date::from_days(*days).is_ok()),
            Type::Float | Type::Double if long.is_some() && value as f64 as i128 == value => {
                return self.double(value as f64);
            }
            Type::Float | Type::Double => None,
            _ if wanted != Type::Any && wanted != Type::Decimal => return self.wrote(Type::Long),
            _ => return self.put_decimal(&Decimal::new(value, 0)),
        };
        self.integer(narrowed.ok_or_else(|| does_not_fit(value, wanted))?, wanted)
    }

    #[inline]
    pub(super) fn float(&mut self, value: f32) -> Result<()> {
        if self.wanted == Type::Double {
            return self.double(value.into());
        }
        self.out.extend_from_slice(&value.to_be_bytes());
        self.wrote(Type::Float)
    }

    #[inline]
    pub(super) fn double(&mut self, value: f64) -> Result<()> {
        if self.wanted == Type::Float {
            return self.narrowed_double(value);
        }
        self.out.extend_from_slice(&value.to_be_bytes());
        self.wrote(Type::Double)
    }

    #[inline(never)]
    fn narrowed_double(&mut self, value: f64) -> Result<()> {
        match f64::from(value as f32) == value || value.is_nan() {
            true => self.float(value as f32),
            false => Err(does_not_fit(value, Type::Float)),
        }
    }

    fn put_decimal(&mut self, decimal: &Decimal) -> Result<()> {
        put_decimal(self.out, decimal)?;
        self.wrote(Type::Decimal)
    }

    pub(super) fn decimal(&mut self, decimal: &Decimal) -> Result<()> {
        match decimal.unscaled().to_i128() {
            Some(whole) if decimal.scale() == 0 => self.converted_integer(whole),
            _ => self.put_decimal(decimal),
        }
    }

    #[inline]
    pub(super) fn date(&mut self, date: Date) -> Result<()> {
        put_varint(self.out, date.days());
        self.wrote(Type::Date)
    }

    #[inline]
    pub(super) fn timestamp(&mut self, instant: Timestamp) -> Result<()> {
        #[cold]
        fn not_millis(instant: Timestamp) -> Error {
            let message = format!(
                "a DATETIME holds 64 bits of whole milliseconds, not {instant}; \
                 see `Timestamp::truncate_to_millis`"
            );
            Error::new(ErrorKind::OutOfRange, message)
        }

        put_varint(
            self.out,
            instant.to_millis().ok_or_else(|| not_millis(instant))?,
        );
        self.wrote(Type::DateTime)
    }

    #[inline]
    pub(super) fn link(&mut self, link: Link) -> Result<()> {
        link.put(self.out, false)?;
        self.wrote(Type::Link)
    }

    /// Completes a value in a link collection, where a null is a link too. It began at `start`.
    #[inline(never)]
    pub(super) fn end_link_or_null(&mut self, start: usize) -> Result<()> {
        self.check_written(Type::Link)?;
        if self.written == Type::NULL {
            return Link::NULL.put(self.out, false);
        }
        match self.out[start..] {
            [3, 1] => Err(Error::unsupported(
                "#-2:-1 would be read back as null; use `None`",
            )),
            _ => Ok(()),
        }
    }

    fn opaque(&mut self, value: impl Opaque) -> Result<()> {
        value.put(self.out, self.version)?;
        self.wrote(self.wanted)
    }

    #[inline]
    pub(super) fn text(&mut self, text: &str) -> Result<()> {
        if self.wanted != Type::Any && self.wanted != Type::String {
            return self.parsed_text(text);
        }
        put_sized(self.out, text.as_bytes());
        self.wrote(Type::String)
    }

    #[inline(never)]
    fn parsed_text(&mut self, text: &str) -> Result<()> {
        match self.wanted {
            Type::Date => self.date(text.parse()?),
            Type::DateTime => self.timestamp(text.parse()?),
            Type::Decimal => self.put_decimal(&text.parse()?),
            Type::Link => self.link(text.parse()?),
            Type::LinkBag => self.opaque(text.parse::<LinkBag>()?),
            Type::Custom => self.opaque(text.parse::<Custom>()?),
            _ => self.wrote(Type::String),
        }
    }

    pub(super) fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        match self.wanted {
            Type::LinkBag => self.opaque(LinkBag::from_compact(bytes)?),
            Type::Custom => self.opaque(Custom::from_compact(bytes)?),
            _ => {
                put_sized(self.out, bytes);
                self.wrote(Type::Binary)
            }
        }
    }
}
