//! Reads values without parts where they need a prefix or a conversion, and skips any value.

use std::borrow::Cow;
use std::fmt::Display;

use serde::de::IgnoredAny;

use super::{ReadDialect, Reader, Slot, Source};
use crate::error::{Error, ErrorKind, Result};
use crate::types::{BigInt, Date, Decimal, Duration, Timestamp};
use crate::wire::input::Bytes;
use crate::wire::number::Number;
use crate::xlang::body::{self, read_len, read_string_bytes, read_string_header};
use crate::xlang::kind::Kind;
use crate::xlang::number::{self, Primitive, mismatch};
use crate::xlang::ty::ANY;

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// Opens the value, and has `read` take it, or give `None` if it is not the `expected`.
    #[inline]
    fn scalar<T>(
        &mut self,
        mut slot: Slot<'a>,
        expected: impl Display,
        read: impl FnOnce(&mut Self, &Slot<'a>) -> Result<Option<T>>,
    ) -> Result<T> {
        let start = self.input.offset();
        let ticket = self.open(&mut slot)?;
        let value = read(self, &slot);
        self.close(ticket);
        (value.and_then(|value| value.ok_or_else(|| unexpected(expected, slot.kind))))
            .map_err(|error| error.at(start))
    }

    /// Takes a primitive, or a decimal that is a whole number.
    fn take_primitive(&mut self, kind: Kind) -> Result<Option<Primitive>> {
        if kind != Kind::Decimal {
            return Primitive::read(kind, &mut self.input);
        }
        let decimal = body::read_decimal(&mut self.input)?;
        let whole = decimal
            .unscaled()
            .to_i128()
            .filter(|_| decimal.scale() == 0);
        Ok(whole.map(Primitive::Integer))
    }

    #[inline(never)]
    pub(super) fn converted<T>(
        &mut self,
        slot: Slot<'a>,
        expected: &'static str,
        convert: fn(Primitive) -> Result<T>,
    ) -> Result<T> {
        self.scalar(slot, expected, |reader, slot| {
            reader.take_primitive(slot.kind)?.map(convert).transpose()
        })
    }

    /// Takes the slot apart, so that the usual path need not put it together in memory.
    #[cold]
    #[inline(never)]
    pub(super) fn other_number<N: Number>(&mut self, kind: Kind, flagged: bool) -> Result<u64> {
        let mut slot = Slot::new(kind, flagged, &ANY, &ANY);
        self.pass_plain_flag(&mut slot);
        match !slot.flagged && kind.fixed() == Kind::of::<N>().fixed() {
            true => number::read(kind, &mut self.input),
            false => self.converted(slot, std::any::type_name::<N>(), Primitive::to),
        }
        .map(N::to_bits64)
    }

    #[inline(never)]
    pub(super) fn other_bool(&mut self, kind: Kind, flagged: bool) -> Result<bool> {
        let convert = |primitive| match primitive {
            Primitive::Bool(value) => Ok(value),
            other => Err(mismatch(Kind::Bool, format_args!("`{other}`"))),
        };
        self.converted(Slot::new(kind, flagged, &ANY, &ANY), "bool", convert)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn other_string(&mut self, slot: Slot<'a>) -> Result<String> {
        self.text(slot).map(Cow::into_owned)
    }

    #[inline(never)]
    pub(super) fn text(&mut self, slot: Slot<'a>) -> Result<Cow<'de, str>> {
        self.scalar(slot, Kind::String, Self::take_text)
    }

    /// Takes a string, or a value whose usual form in serde's model is one.
    pub(super) fn take_text(&mut self, slot: &Slot<'a>) -> Result<Option<Cow<'de, str>>> {
        let input = &mut self.input;
        let text = match slot.kind {
            Kind::String => return read_string_bytes(read_string_header(input)?, input).map(Some),
            Kind::Date => body::read_date(input)?.to_string(),
            Kind::Timestamp => body::read_timestamp(input)?.to_string(),
            Kind::Duration => D::read_duration(input)?.to_string(),
            Kind::Decimal => {
                const USUAL_SCALE: u32 = 64;
                let decimal = body::read_decimal(input)?;
                self.spend(decimal.scale().unsigned_abs().saturating_sub(USUAL_SCALE) as usize)?;
                decimal.to_string()
            }
            Kind::Enum => return Ok(Some(self.take_variant(slot)?.name())),
            Kind::Null if slot.is_key => return Ok(Some("null".into())),
            kind if slot.is_key => match Primitive::read(kind, input)? {
                Some(key) => key.to_string(),
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        Ok(Some(text.into()))
    }

    /// A value of `kind`, or text that parses as one.
    fn or_parsed<T: std::str::FromStr<Err = Error>>(
        &mut self,
        slot: Slot<'a>,
        kind: Kind,
        read: impl FnOnce(&mut I) -> Result<T>,
    ) -> Result<T> {
        self.scalar(slot, kind, |reader, slot| match slot.kind {
            Kind::String => reader.take_text(slot)?.map(|text| text.parse()).transpose(),
            found if found == kind => read(&mut reader.input).map(Some),
            _ => Ok(None),
        })
    }

    pub(super) fn date(&mut self, slot: Slot<'a>) -> Result<Date> {
        self.or_parsed(slot, Kind::Date, body::read_date)
    }

    pub(super) fn timestamp(&mut self, slot: Slot<'a>) -> Result<Timestamp> {
        self.or_parsed(slot, Kind::Timestamp, body::read_timestamp)
    }

    pub(super) fn duration(&mut self, slot: Slot<'a>) -> Result<Duration> {
        self.or_parsed(slot, Kind::Duration, D::read_duration)
    }

    pub(super) fn decimal(&mut self, slot: Slot<'a>) -> Result<Decimal> {
        self.scalar(slot, Kind::Decimal, |reader, slot| match slot.kind {
            Kind::Decimal => body::read_decimal(&mut reader.input).map(Some),
            Kind::String => reader.take_text(slot)?.map(|text| text.parse()).transpose(),
            kind => Ok(match Primitive::read(kind, &mut reader.input)? {
                Some(Primitive::Integer(whole)) => Some(Decimal::new(whole, 0)),
                _ => None,
            }),
        })
    }

    pub(super) fn big_integer(&mut self, slot: Slot<'a>) -> Result<BigInt> {
        match self.decimal(slot)?.into_parts() {
            (whole, 0) => Ok(whole),
            (_, scale) => {
                let message = format!("a decimal of scale {scale} is not an integer");
                Err(Error::new(ErrorKind::OutOfRange, message))
            }
        }
    }

    /// Takes what precedes the size of binary data or a packed array, and gives its bytes if they
    /// are out of band.
    #[inline(always)]
    pub(super) fn out_of_band(&mut self, kind: Kind) -> Result<Option<&'de [u8]>> {
        let buffer = D::read_out_of_band(self, kind)?;
        if let Some(buffer) = buffer.filter(|_| self.is_expanding()) {
            self.spend(buffer.len())?;
        }
        Ok(buffer)
    }

    /// Takes the bytes of binary data or a packed array.
    #[inline(always)]
    pub(super) fn take_packed(&mut self, kind: Kind) -> Result<Bytes<'de, '_>> {
        if let Some(buffer) = self.out_of_band(kind)? {
            return Ok(Bytes::Borrowed(buffer));
        }
        let len = read_len(&mut self.input)?;
        self.input.take_bytes(len)
    }

    /// Passes over a value, but numbers the definitions, names and tracked values in it.
    #[inline(never)]
    pub(super) fn skip(&mut self, mut slot: Slot<'a>) -> Result<()> {
        let ticket = self.read_prefix(&mut slot, false)?;
        let skipped = match slot.kind {
            Kind::List | Kind::Set => self.visit_list(slot, IgnoredAny).map(drop),
            Kind::Map => self.visit_map(slot, IgnoredAny).map(drop),
            Kind::Struct => self.skip_struct(slot),
            Kind::Union => self.visit_union_as_map(slot, IgnoredAny).map(drop),
            kind => self.skip_scalar(kind),
        };
        self.close(ticket);
        skipped
    }

    fn skip_scalar(&mut self, kind: Kind) -> Result<()> {
        let input = &mut self.input;
        match kind {
            Kind::Null | Kind::Unit => Ok(()),
            Kind::String => {
                read_string_header(input).and_then(|(len, _)| input.take_bytes(len).map(drop))
            }
            Kind::Enum => body::read_u32(input).map(drop),
            Kind::Date => body::read_date(input).map(drop),
            Kind::Timestamp => body::read_timestamp(input).map(drop),
            Kind::Duration => D::read_duration(input).map(drop),
            Kind::Decimal => body::read_decimal(input).map(drop),
            _ if kind.is_primitive() => Primitive::read(kind, input).map(drop),
            _ if kind.packed_element().is_some() => self.take_packed(kind).map(drop),
            _ => Err(self.locate(unexpected("a value", kind))),
        }
    }
}

#[cold]
#[inline(never)]
pub(super) fn unexpected(expected: impl Display, found: Kind) -> Error {
    match found {
        Kind::Ext => Error::unsupported("only its own serializer knows the bytes of an ext type"),
        Kind::Null => mismatch(expected, "null, which only an `Option` can hold"),
        _ => mismatch(expected, found),
    }
}
