//! Reads single values, converting them only where that is exact.

use serde::de::value::BytesDeserializer;
use serde::de::{self, Expected, Unexpected, Visitor};

use super::buffered::is_buffer;
use super::reader::{BufferedInstants, ValueReader};
use crate::error::{Error, ErrorKind, Result};
use crate::orientdb::bag::LinkBag;
use crate::orientdb::custom::Custom;
use crate::orientdb::layout::RecordInput;
use crate::orientdb::opaque::Opaque;
use crate::orientdb::property::Type;
use crate::types::bridge::{self, Marker, Tupled, visit_text};
use crate::types::exact::{Exact, FromExact};
use crate::types::{Bf16, BigInt, Date, DateTime, Decimal, F16, OffsetDateTime, Timestamp};
use crate::wire::input::Input;

impl<'de> ValueReader<'_, 'de, '_> {
    #[cold]
    pub(super) fn mismatch(&self, expected: &dyn Expected) -> Error {
        let name = match self.stored {
            Type::NULL => "null",
            stored => Type::NAMES[stored as usize],
        };
        de::Error::invalid_type(Unexpected::Other(name), expected)
    }

    /// Takes the value if it is of an integer type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stored_integer(&mut self) -> Result<Option<i64>> {
        let input = self.reader.input();
        Ok(Some(match self.stored {
            Type::Long => input.varint()?,
            Type::Integer => input.varint::<i32>()?.into(),
            Type::Short => input.varint::<i16>()?.into(),
            Type::Byte => (input.take_byte()? as i8).into(),
            _ => return Ok(None),
        }))
    }

    /// Takes a number or a date, for conversion to another type.
    fn exact(&mut self, expected: &dyn Expected) -> Result<Exact<'static>> {
        let input = self.reader.input();
        Ok(match self.stored {
            Type::Float => self.float(expected)?.into(),
            Type::Double => self.double(expected)?.into(),
            Type::Decimal => input.decimal()?.into(),
            Type::Date => Date::from_days(input.varint()?)?.into(),
            Type::DateTime => Timestamp::from_millis(input.varint()?).into(),
            _ => (self
                .stored_integer()?
                .ok_or_else(|| self.mismatch(expected))?)
            .into(),
        })
    }

    /// Converts any number. A DATE counts as its days, and a DATETIME as its milliseconds.
    #[inline(never)]
    fn converted_number<T: FromExact>(&mut self, expected: &dyn Expected) -> Result<T> {
        match self.stored {
            Type::Date | Type::DateTime => Exact::from(self.reader.input().varint::<i64>()?).to(),
            _ => self.exact(expected)?.to(),
        }
    }

    #[inline]
    pub(super) fn integer<T: FromExact + TryFrom<i64>>(
        &mut self,
        expected: &dyn Expected,
    ) -> Result<T> {
        match self.stored_integer()? {
            Some(value) => T::try_from(value).or_else(|_| Exact::from(value).to()),
            None => self.converted_number(expected),
        }
    }

    #[inline]
    pub(super) fn float(&mut self, expected: &dyn Expected) -> Result<f32> {
        match self.stored {
            Type::Float => self.reader.input().take_array().map(f32::from_be_bytes),
            _ => self.converted_number(expected),
        }
    }

    #[inline]
    pub(super) fn double(&mut self, expected: &dyn Expected) -> Result<f64> {
        match self.stored {
            Type::Double => self.reader.input().take_array().map(f64::from_be_bytes),
            _ => self.converted_number(expected),
        }
    }

    #[inline]
    pub(super) fn boolean(&mut self, expected: &dyn Expected) -> Result<bool> {
        if self.stored == Type::Boolean {
            return self.reader.input().boolean();
        }
        // pyorient_native writes booleans as integers.
        match self.stored_integer()? {
            Some(value @ (0 | 1)) => Ok(value == 1),
            Some(value) => Err(Error::new(
                ErrorKind::OutOfRange,
                format_args!("{value} does not fit in bool"),
            )),
            None => Err(self.mismatch(expected)),
        }
    }

    /// OrientDB stores a `java.util.Date` as a DATETIME unless the schema says DATE, so a user who
    /// expects a day needs to be told why there is none.
    #[cold]
    fn explain(&self, error: Error) -> Error {
        let cause = "a DATETIME that is not midnight in UTC is an instant and no date";
        match (self.stored, error.kind()) {
            (Type::DateTime, kind @ ErrorKind::OutOfRange) => {
                Error::new(kind, format_args!("{}; {cause}", error.message()))
            }
            _ => error,
        }
    }

    fn buffered_instant(&mut self) -> Result<Exact<'static>> {
        let instant = Exact::from(Timestamp::from_millis(self.reader.input().varint()?));
        if self.reader.buffered_instants == BufferedInstants::Local {
            return (instant.to_declared::<DateTime>(self.stored.zone(), &"a local time"))
                .map(Exact::from);
        }
        self.reader.buffered_instants = BufferedInstants::InUtc;
        Ok(instant)
    }

    /// Gives a CUSTOM value to a visitor of bytes, as that of a UUID is.
    pub(super) fn visit_custom_bytes<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let custom = self.opaque::<Custom>()?;
        match custom.uuid() {
            Some(uuid) => visitor.visit_bytes(&uuid),
            None => visit_text(&custom, visitor),
        }
    }

    fn opaque<T: Opaque>(&mut self) -> Result<T> {
        T::take(&mut self.reader.cursor.input, self.reader.cursor.version)
    }

    pub(super) fn visit_opaque<T: Opaque, V: Visitor<'de>>(
        mut self,
        visitor: V,
    ) -> Result<V::Value> {
        let opaque = (self.opaque::<T>()).map_err(|error| self.reader.fail(error))?;
        visitor.visit_newtype_struct(BytesDeserializer::new(&opaque.to_compact()?))
    }

    #[inline]
    fn visit_as<T: FromExact + Tupled, V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        bridge::visit(&self.converted::<T>(&visitor)?, visitor)
    }

    #[inline]
    fn converted<T: FromExact>(&mut self, expected: &dyn Expected) -> Result<T> {
        let value = (self.exact(expected)?).to_declared(self.stored.zone(), &T::NAME);
        value.map_err(|error| self.explain(error))
    }

    /// Gives the value to the visitor of one of the types in `types`.
    #[inline]
    pub(super) fn visit_marked<V: Visitor<'de>>(
        self,
        marker: Marker,
        visitor: V,
    ) -> Result<V::Value> {
        match marker {
            Marker::Date => self.visit_as::<Date, V>(visitor),
            Marker::Timestamp => self.visit_as::<Timestamp, V>(visitor),
            Marker::DateTime => self.visit_as::<DateTime, V>(visitor),
            Marker::OffsetDateTime => self.visit_as::<OffsetDateTime, V>(visitor),
            Marker::Decimal => self.visit_as::<Decimal, V>(visitor),
            Marker::BigInt => self.visit_as::<BigInt, V>(visitor),
            Marker::F16 => self.visit_as::<F16, V>(visitor),
            Marker::Bf16 => self.visit_as::<Bf16, V>(visitor),
            _ => Err(self.mismatch(&visitor)),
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
            Type::Float => {
                Exact::from(f32::from_be_bytes(input.take_array()?)).visit_float(visitor)
            }
            Type::Double => {
                Exact::from(f64::from_be_bytes(input.take_array()?)).visit_float(visitor)
            }
            Type::String => input.len().and_then(|len| input.visit_str(len, visitor)),
            Type::Binary => input.len().and_then(|len| input.visit_bytes(len, visitor)),
            Type::DateTime if is_buffer::<V::Value>() => {
                visit_text(&self.buffered_instant()?, visitor)
            }
            Type::Date | Type::DateTime | Type::Decimal => (self.exact(&visitor)?)
                .visit_text(self.stored.zone(), visitor)
                .map_err(|error| self.explain(error)),
            Type::Link => visit_text(&self.reader.link()?, visitor),
            Type::LinkBag => visit_text(&self.opaque::<LinkBag>()?, visitor),
            Type::Custom => visitor.visit_string(self.opaque::<Custom>()?.plain_text()),
            _ => visitor.visit_unit(),
        }
    }
}
