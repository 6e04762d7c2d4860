//! Reads single values, converting them only where that is exact.

use serde::de::value::BytesDeserializer;
use serde::de::{self, Deserializer, Expected, Unexpected, Visitor};

use super::value::ValueReader;
use crate::error::{Error, ErrorKind, Result};
use crate::orientdb::layout::Take;
use crate::orientdb::opaque::Opaque;
use crate::orientdb::{Custom, LinkBag, Type};
use crate::types::bridge::{self, Marker, visit_text};
use crate::types::{BigInt, Date, OffsetDateTime, Time, Timestamp};
use crate::wire::input::Input;

#[cold]
pub fn does_not_fit(value: impl std::fmt::Display, expected: &dyn Expected) -> Error {
    Error::new(
        ErrorKind::OutOfRange,
        format_args!("{value} does not fit {expected}"),
    )
}

impl<'de> ValueReader<'_, 'de, '_> {
    #[cold]
    pub(super) fn mismatch(&self, expected: &dyn Expected) -> Error {
        match self.stored {
            Type::NULL => de::Error::invalid_type(Unexpected::Other("null"), expected),
            stored => {
                de::Error::invalid_type(Unexpected::Other(Type::NAMES[stored as usize]), expected)
            }
        }
    }

    /// The value, if it is of an integer type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn integer(&mut self) -> Result<Option<i64>> {
        let input = self.reader.input();
        Ok(Some(match self.stored {
            Type::Long => input.varint()?,
            Type::Integer => input.varint::<i32>()?.into(),
            Type::Short => input.varint::<i16>()?.into(),
            Type::Byte => (input.take_byte()? as i8).into(),
            _ => return Ok(None),
        }))
    }

    /// The number in a value that is not of an integer type, but may be read as one.
    #[inline(never)]
    pub(super) fn whole_number(&mut self, expected: &dyn Expected) -> Result<BigInt> {
        let decimal = match self.stored {
            Type::Date | Type::DateTime => {
                return self.reader.input().varint::<i64>().map(BigInt::from);
            }
            Type::Decimal => self.reader.input().decimal()?,
            _ => return Err(self.mismatch(expected)),
        };
        match decimal.scale() {
            0 => Ok(decimal.into_parts().0),
            _ => decimal
                .to_i128()
                .map(BigInt::from)
                .ok_or_else(|| does_not_fit("the DECIMAL", expected)),
        }
    }

    /// Any number that an `f64` holds exactly.
    #[inline(never)]
    pub(super) fn exact_double(&mut self, expected: &dyn Expected) -> Result<f64> {
        match (self.integer()?, self.stored) {
            (Some(integer), _) if integer as f64 as i128 == integer.into() => Ok(integer as f64),
            (Some(integer), _) => Err(does_not_fit(integer, expected)),
            (_, Type::Float) => self.float().map(f64::from),
            (_, Type::Double) => self.double(),
            _ => Err(self.mismatch(expected)),
        }
    }

    #[inline]
    pub(super) fn float(&mut self) -> Result<f32> {
        self.reader.input().take_array().map(f32::from_be_bytes)
    }

    #[inline]
    pub(super) fn double(&mut self) -> Result<f64> {
        self.reader.input().take_array().map(f64::from_be_bytes)
    }

    #[inline]
    fn date(&mut self) -> Result<Date> {
        Date::from_days(self.reader.input().varint()?)
    }

    #[inline]
    fn timestamp(&mut self) -> Result<Timestamp> {
        self.reader.input().varint().map(Timestamp::from_millis)
    }

    fn in_utc(&mut self) -> Result<OffsetDateTime> {
        OffsetDateTime::from_timestamp(self.timestamp()?, 0)
    }

    /// OrientDB stores a date in a collection as a DATETIME at midnight in the database's zone.
    fn utc_midnight(&mut self) -> Result<Date> {
        let instant = self.in_utc()?;
        match instant.local().time() {
            Time::MIDNIGHT => Ok(instant.local().date()),
            _ => Err(does_not_fit(
                instant,
                &"a date, as it is not midnight in UTC; read a `Timestamp`",
            )),
        }
    }

    fn opaque<T: Opaque>(&mut self) -> Result<T> {
        T::take(&mut self.reader.cursor.input, self.reader.cursor.version)
    }

    pub(super) fn visit_opaque<T: Opaque, V: Visitor<'de>>(
        mut self,
        visitor: V,
    ) -> Result<V::Value> {
        let opaque = self
            .opaque::<T>()
            .map_err(|error| self.reader.fail(error))?;
        visitor.visit_newtype_struct(BytesDeserializer::new(&opaque.to_compact()?))
    }

    /// Gives the value to the visitor of one of our own types.
    #[inline]
    pub(super) fn visit_marked<V: Visitor<'de>>(
        mut self,
        marker: Marker,
        visitor: V,
    ) -> Result<V::Value> {
        match (marker, self.stored) {
            (Marker::Date, Type::Date) => bridge::visit(&self.date()?, visitor),
            (Marker::Date, Type::DateTime) => bridge::visit(&self.utc_midnight()?, visitor),
            (Marker::Timestamp, Type::DateTime) => bridge::visit(&self.timestamp()?, visitor),
            (Marker::DateTime, Type::DateTime) => bridge::visit(&self.in_utc()?.local(), visitor),
            (Marker::OffsetDateTime, Type::DateTime) => bridge::visit(&self.in_utc()?, visitor),
            (Marker::Decimal, Type::Decimal) => {
                bridge::visit(&self.reader.input().decimal()?, visitor)
            }
            (Marker::BigInt, Type::Decimal) => {
                bridge::visit(&self.whole_number(&visitor)?, visitor)
            }
            _ => visitor.visit_newtype_struct(Spelled(self)),
        }
    }

    /// Gives any value but a container to a visitor that did not say what it expects.
    pub(super) fn visit_scalar<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let input = self.reader.input();
        match self.stored {
            Type::Boolean => visitor.visit_bool(input.boolean()?),
            Type::Byte => visitor.visit_i8(input.take_byte()? as i8),
            Type::Short => visitor.visit_i16(input.varint()?),
            Type::Integer => visitor.visit_i32(input.varint()?),
            Type::Long => visitor.visit_i64(input.varint()?),
            Type::Float => visitor.visit_f32(self.float()?),
            Type::Double => visitor.visit_f64(self.double()?),
            Type::String => input.len().and_then(|len| input.visit_str(len, visitor)),
            Type::Binary => input.len().and_then(|len| input.visit_bytes(len, visitor)),
            Type::Date => visit_text(&self.date()?, visitor),
            Type::DateTime => visit_text(&self.timestamp()?, visitor),
            Type::Decimal => visit_text(&input.decimal()?, visitor),
            Type::Link => visit_text(&self.reader.link()?, visitor),
            Type::LinkBag => visit_text(&self.opaque::<LinkBag>()?, visitor),
            Type::Custom => visit_text(&self.opaque::<Custom>()?, visitor),
            _ => visitor.visit_unit(),
        }
    }
}

/// The content of one of our value types when the record holds its text, or a plain number.
pub struct Spelled<'r, 'de, 'c>(pub ValueReader<'r, 'de, 'c>);

impl<'de> Deserializer<'de> for Spelled<'_, 'de, '_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        use Type::{Byte, Double, Float, Integer, Long, Short, String};
        match self.0.stored {
            String | Byte | Short | Integer | Long | Float | Double => self.0.visit_scalar(visitor),
            _ => Err(self.0.mismatch(&visitor)),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
