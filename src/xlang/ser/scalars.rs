//! Writes the values that have no parts, and converts them where the plan has another kind.

use std::fmt::Display;

use serde::Serialize;

use super::shortcuts::stored_as_other;
use super::value::Value;
use super::writer::{Plan, Writer};
use crate::error::{Error, ErrorKind, Result};
use crate::types::bridge::{Marker, capture, with_text};
use crate::types::exact::{Exact, FromExact, Zone};
use crate::types::{Bf16, BigInt, Date, DateTime, Decimal, Duration, F16};
use crate::types::{OffsetDateTime, Time, Timestamp};
use crate::wire::SliceInput;
use crate::wire::input::Input;
use crate::wire::number::Number;
use crate::xlang::kind::Kind;
use crate::xlang::number::{self, Encoding};
use crate::xlang::plan::Def;
use crate::xlang::prefix::Prefix;
use crate::xlang::ty::{Form, Ty};
use crate::xlang::{body, conversions};

impl Value<'_> {
    #[inline]
    pub(super) fn number<N: Number + FromExact + Into<Exact<'static>>>(
        self,
        number: N,
    ) -> Result<()> {
        let kind = Kind::of::<N>();
        if !self.is_bare(kind) {
            return Value { ..self }.other_number(number);
        }
        Encoding::of(kind).write(number::stored(kind, number), &mut self.writer.out);
        Ok(())
    }

    /// Writes a number that needs a prefix, another encoding or another type.
    #[inline(never)]
    fn other_number<N: Number + FromExact + Into<Exact<'static>>>(self, number: N) -> Result<()> {
        let (kind, own) = (self.ty.kind, Kind::of::<N>());
        if kind.fixed() == own.fixed() {
            return self.put_primitive(kind, number::stored(kind, number));
        }
        if let Some(stored) = stored_as_other(kind, number) {
            return self.put_primitive(kind, stored);
        }
        match number.into() {
            wide @ Exact::Integer(_) if size_of::<N>() == 8 => self.wide_integer(wide, N::NAME),
            other => self.convert(other, own, N::NAME),
        }
    }

    fn put_primitive(mut self, kind: Kind, stored: u64) -> Result<()> {
        Encoding::of(kind).write(stored, self.begin(kind)?);
        Ok(())
    }

    /// Most languages have no unsigned integers, and JSON's positive ones all come as `u64`.
    pub(super) fn wide_integer(self, value: Exact<'_>, name: &str) -> Result<()> {
        let natural = match value {
            Exact::Integer(value) if i64::try_from(value).is_ok() => Kind::VarI64,
            Exact::Integer(value) if u64::try_from(value).is_ok() => Kind::VarU64,
            _ => Kind::Decimal,
        };
        self.convert(value, natural, name)
    }

    /// Writes a 128-bit integer, which is a decimal unless it may choose and fits in 64 bits.
    pub(super) fn widest_integer(self, value: Exact<'_>, name: &str) -> Result<()> {
        match self.is_dynamic() {
            true => self.wide_integer(value, name),
            false => self.convert(Exact::Decimal(value.to()?), Kind::Decimal, name),
        }
    }

    /// Writes `value` as the plan's kind, or as `natural` if it may choose. `name` is its type.
    #[inline(never)]
    pub(super) fn convert(self, value: Exact<'_>, natural: Kind, name: &str) -> Result<()> {
        let (kind, is_adopted) = (self.kind_or(natural)?, self.ty.form == Form::Converted);
        let written = self.write_as(kind, value);
        written.map_err(|error| match is_adopted {
            true => not_as_declared(error, name, kind),
            false => error,
        })
    }

    fn write_as(self, kind: Kind, value: Exact<'_>) -> Result<()> {
        let is_adopted = self.ty.form == Form::Converted;
        let is_primitive = matches!(
            value,
            Exact::Bool(_) | Exact::Integer(_) | Exact::F32(_) | Exact::F64(_)
        );
        let value = match (kind, value) {
            (Kind::String, value @ (Exact::F32(_) | Exact::F64(_))) if is_adopted => {
                return self.text(&conversions::to_text(&value)?);
            }
            (Kind::String, value) if is_adopted || !is_primitive => return self.spell_out(&value),
            // With its feature `serde-float`, rust_decimal gives the float that prints as its digits.
            (Kind::Decimal, Exact::F64(float)) if self.ty.form == Form::Decimal => {
                return self.spell_out(&float);
            }
            (Kind::Date | Kind::Timestamp | Kind::Duration, value)
            | (Kind::Decimal, value @ Exact::Text(_)) => value,
            (Kind::Bool, value) if is_adopted => conversions::to_bool(value)?,
            (_, value) if is_adopted => conversions::to_number(value)?,
            (_, Exact::Text(_)) => return Err(self.mismatch(Kind::String)),
            // Only a transcoder gives an `f64` here, and that stands for the digits that it read.
            (Kind::F16 | Kind::Bf16 | Kind::F32 | Kind::Decimal, Exact::F64(float)) => {
                Exact::Parsed(float)
            }
            (_, value) => value,
        };
        match kind {
            Kind::Date => self.date(value.to_declared(Zone::Utc, &kind)?),
            Kind::Timestamp => self.timestamp(value.to_declared(Zone::Utc, &kind)?),
            Kind::Duration => self.duration(value.to_declared(Zone::Utc, &kind)?),
            Kind::Decimal => self.decimal(value.to()?),
            Kind::Enum if is_adopted => self.enum_id(value.to()?),
            _ if kind.is_primitive() => self.put_primitive(kind, number::stored_as(kind, &value)?),
            _ => Err(self.mismatch(format_args!("`{value}`"))),
        }
    }

    /// Writes an enum of which the plan knows nothing but that the peer declares one.
    pub(super) fn enum_id(mut self, id: u32) -> Result<()> {
        body::write_len(id as usize, self.begin(Kind::Enum)?);
        Ok(())
    }

    /// Writes a string, or the value that the plan has there and that the string spells.
    pub(super) fn text(mut self, text: &str) -> Result<()> {
        let plan = self.plan;
        match self.kind_or(Kind::String)? {
            Kind::String => plan.dialect.write_string(text, self.begin(Kind::String)?),
            Kind::Enum | Kind::Union if self.ty.has_def() => self.unit_variant("", 0, text)?,
            _ if self.ty.form == Form::Key => text.clone_into(&mut self.writer.key),
            _ => self.convert(Exact::Text(text), Kind::String, "a string")?,
        }
        Ok(())
    }

    pub(super) fn timestamp(mut self, timestamp: Timestamp) -> Result<()> {
        if self.kind_or(Kind::Timestamp)? != Kind::Timestamp {
            return self.convert(timestamp.into(), Kind::Timestamp, Timestamp::NAME);
        }
        body::write_timestamp(timestamp, self.begin(Kind::Timestamp)?);
        Ok(())
    }

    pub(super) fn duration(mut self, duration: Duration) -> Result<()> {
        if self.kind_or(Kind::Duration)? != Kind::Duration {
            return self.convert(duration.into(), Kind::Duration, Duration::NAME);
        }
        let plan = self.plan;
        (plan.dialect).write_duration(duration, self.begin(Kind::Duration)?);
        Ok(())
    }

    pub(super) fn date(mut self, date: Date) -> Result<()> {
        if self.kind_or(Kind::Date)? != Kind::Date {
            return self.convert(date.into(), Kind::Date, Date::NAME);
        }
        body::write_date(date, self.begin(Kind::Date)?);
        Ok(())
    }

    pub(super) fn decimal(mut self, decimal: Decimal) -> Result<()> {
        if self.kind_or(Kind::Decimal)? != Kind::Decimal {
            return self.convert(decimal.into(), Kind::Decimal, Decimal::NAME);
        }
        body::write_decimal(&decimal, self.begin(Kind::Decimal)?)
    }

    fn half(self, kind: Kind, bits: u16, wide: f32) -> Result<()> {
        match self.kind_or(kind)? == kind {
            true => self.put_primitive(kind, bits.into()),
            false => self.convert(wide.into(), kind, "a half float"),
        }
    }

    fn spell_out(self, value: &dyn Display) -> Result<()> {
        with_text(&value, |text| self.text(text))
    }

    /// Writes binary data or a packed array.
    pub(super) fn packed(mut self, kind: Kind, bytes: &[u8]) -> Result<()> {
        self.begin(kind)?;
        self.writer.write_packed(self.plan, kind, bytes);
        Ok(())
    }

    /// Writes the bytes of an ext type, if its registered function would find their end.
    pub(super) fn ext(self, def: &Def, bytes: &[u8]) -> Result<()> {
        let mut rest = bytes;
        let read = def.ext.map_or(Ok(()), |read| read(&mut rest));
        read.map_err(|error| Error::caused_by(ErrorKind::InvalidData, error))?;
        if !rest.is_empty() {
            let (name, left) = (def.name, rest.len());
            let message = format!("the ext function of `{name}` leaves {left} of its bytes unread");
            return Err(Error::new(ErrorKind::InvalidData, message));
        }
        (self.writer).write_prefix(self.plan, self.prefix, Kind::Ext, def.ty.def)?;
        self.writer.out.extend_from_slice(bytes);
        Ok(())
    }

    /// Writes one of the types that serde's model lacks, whose newtype holds `content`.
    #[inline]
    pub(super) fn marked<T: Serialize + ?Sized>(self, marker: Marker, content: &T) -> Result<()> {
        static SET: Ty = Ty::new(Kind::Set);
        match marker {
            Marker::Date => self.date(capture(content)?),
            Marker::Duration => self.duration(capture(content)?),
            Marker::Timestamp => self.timestamp(capture(content)?),
            Marker::DateTime => self.timestamp(capture::<DateTime>(content)?.assume_utc()),
            Marker::Decimal => self.decimal(capture(content)?),
            Marker::BigInt => self.decimal(Decimal::new(capture::<BigInt>(content)?, 0)),
            Marker::Time => self.spell_out(&capture::<Time>(content)?),
            Marker::OffsetDateTime => self.spell_out(&capture::<OffsetDateTime>(content)?),
            Marker::F16 => {
                let half: F16 = capture(content)?;
                self.half(Kind::F16, half.to_bits(), half.to_f32())
            }
            Marker::Bf16 => {
                let half: Bf16 = capture(content)?;
                self.half(Kind::Bf16, half.to_bits(), half.to_f32())
            }
            Marker::Set
                if self.is_dynamic() && matches!(self.ty.form, Form::Plain | Form::Content) =>
            {
                content.serialize(Value { ty: &SET, ..self })
            }
            Marker::Set | Marker::Array | Marker::Bytes => content.serialize(self),
        }
    }
}

/// Turns the seconds and nanoseconds that were just written into a duration or a timestamp.
#[inline(never)]
pub(super) fn recode_std_time(writer: &mut Writer, plan: &Plan, ty: &Ty) -> Result<()> {
    writer.check_intact()?;
    let start = (writer.out.len()).saturating_sub(size_of::<i64>() + size_of::<u32>());
    let mut fields = SliceInput::new(&writer.out[start..]);
    let seconds = i64::from_le_bytes(fields.take_array()?);
    let nanos = u32::from_le_bytes(fields.take_array()?);
    writer.out.truncate(start);
    let value = Value::new(writer, plan, ty, Prefix::NONE);
    match ty.kind {
        Kind::Duration => value.duration(Duration::new(seconds, nanos)?),
        _ => value.timestamp(Timestamp::new(seconds, nanos)?),
    }
}

#[cold]
fn not_as_declared(error: Error, ours: &str, theirs: Kind) -> Error {
    let cause = error.message();
    let message = format!("cannot write {ours} as {theirs}, which the peer declares: {cause}");
    Error::new(error.kind(), message)
}
