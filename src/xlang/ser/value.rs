//! The place where one value is to be written, and the values that have no parts.

use std::fmt::Display;

use serde::Serialize;

use super::writer::{Plan, Writer};
use crate::error::{Error, Result};
use crate::types::bridge::{Marker, capture, with_text};
use crate::types::{Bf16, BigInt, Date, DateTime, Decimal, Duration, F16};
use crate::types::{OffsetDateTime, Time, Timestamp};
use crate::wire::number::Number;
use crate::xlang::body;
use crate::xlang::kind::Kind;
use crate::xlang::number::{self, Encoding, Primitive, mismatch};
use crate::xlang::prefix::Prefix;
use crate::xlang::ty::{DefId, Form, Ty};

/// Writes one value where the plan has a `ty`.
pub struct Value<'w> {
    pub(super) writer: &'w mut Writer,
    pub(super) plan: &'w Plan,
    pub(super) ty: &'w Ty,
    pub(super) prefix: Prefix,
}

impl<'w> Value<'w> {
    #[inline]
    pub(super) fn new(writer: &'w mut Writer, plan: &'w Plan, ty: &'w Ty, prefix: Prefix) -> Self {
        Self {
            writer,
            plan,
            ty,
            prefix,
        }
    }

    #[inline]
    pub(super) fn reborrow(&mut self) -> Value<'_> {
        Value::new(self.writer, self.plan, self.ty, self.prefix)
    }

    /// Whether the value is a `kind` and nothing precedes it.
    #[inline]
    pub(super) fn is_bare(&self, kind: Kind) -> bool {
        self.ty.kind == kind && self.prefix.is_empty()
    }

    /// Whether the value chooses its own type.
    #[inline]
    pub(super) fn is_dynamic(&self) -> bool {
        self.ty.kind == Kind::Any
    }

    /// The plan's kind, or `natural` if the value may choose.
    #[inline]
    pub(super) fn kind_or(&self, natural: Kind) -> Result<Kind> {
        match self.is_dynamic() {
            true => self.plan.dialect.lower(natural).map_err(Error::unsupported),
            false => Ok(self.ty.kind),
        }
    }

    /// Where the value may choose, makes it the registered type that serde calls `name`, if that
    /// `fits`. The test is given the type and its count of fields.
    #[inline]
    pub(super) fn recognize(&mut self, name: &str, fits: impl FnOnce(&Ty, usize) -> bool) {
        if self.is_dynamic() {
            let def = self.plan.named(name);
            if let Some(def) = def.filter(|def| fits(&def.ty, def.fields.len())) {
                self.ty = &def.ty;
            }
        }
    }

    /// Writes what precedes a built-in `kind`, and gives the output for its body.
    #[inline]
    pub(super) fn begin(&mut self, kind: Kind) -> Result<&mut Vec<u8>> {
        if !self.prefix.is_empty() {
            (self.writer).write_prefix(self.plan, self.prefix, kind, DefId::NONE)?;
        }
        Ok(&mut self.writer.out)
    }

    /// As [`begin`](Self::begin), for a value that can be nothing but a `kind`.
    fn begin_exactly(&mut self, kind: Kind) -> Result<&mut Vec<u8>> {
        match self.kind_or(kind)? == kind {
            true => self.begin(kind),
            false => Err(self.mismatch(kind)),
        }
    }

    #[cold]
    pub(super) fn mismatch(&self, found: impl Display) -> Error {
        mismatch(format_args!("{} by the shape", self.ty.kind), found)
    }

    pub(super) fn null(mut self) -> Result<()> {
        if self.prefix.has(Prefix::IN_SOME) {
            return Err(Error::unsupported(
                "a null inside `Some` would be read back as `None`; use an enum for the inner case",
            ));
        }
        if !self.ty.admits_null() {
            return Err(self.mismatch(Kind::Null));
        }
        match self.prefix.has(Prefix::FLAG) || self.prefix.has(Prefix::NOTE) {
            true => self.begin(Kind::Null).map(drop),
            false => self.begin_exactly(Kind::Unit).map(drop),
        }
    }

    #[inline]
    pub(super) fn number<N: Number>(self, number: N) -> Result<()> {
        let kind = Kind::of::<N>();
        if !self.is_bare(kind) {
            return self.other_number(number);
        }
        Encoding::of(kind).write(number::stored(kind, number), &mut self.writer.out);
        Ok(())
    }

    /// Writes a number that needs a prefix, another encoding or another type.
    #[inline(never)]
    fn other_number<N: Number>(self, number: N) -> Result<()> {
        let kind = self.ty.kind;
        match Primitive::of(number) {
            _ if kind.fixed() == Kind::of::<N>().fixed() => {
                self.put_primitive(kind, number::stored(kind, number))
            }
            Primitive::Integer(wide) if size_of::<N>() == 8 => self.wide_integer(wide),
            other => self.primitive(other, Kind::of::<N>()),
        }
    }

    fn put_primitive(mut self, kind: Kind, stored: u64) -> Result<()> {
        Encoding::of(kind).write(stored, self.begin(kind)?);
        Ok(())
    }

    /// Writes `value` as the plan's kind, or as `natural` if it may choose.
    pub(super) fn primitive(self, value: Primitive, natural: Kind) -> Result<()> {
        match (self.kind_or(natural)?, value) {
            (Kind::Decimal, Primitive::Integer(value)) => self.decimal(&Decimal::new(value, 0)),
            (kind, _) if kind.is_primitive() => self.put_primitive(kind, value.stored(kind)?),
            _ => Err(self.mismatch(format_args!("`{value}`"))),
        }
    }

    /// Most languages have no unsigned integers, and JSON's positive ones all come as `u64`.
    pub(super) fn wide_integer(self, value: i128) -> Result<()> {
        let natural = match i64::try_from(value) {
            Ok(_) => Kind::VarI64,
            Err(_) => Kind::VarU64,
        };
        self.primitive(Primitive::Integer(value), natural)
    }

    /// Writes a string, or the value that the plan has there and that the string spells.
    pub(super) fn text(mut self, text: &str) -> Result<()> {
        let plan = self.plan;
        match self.kind_or(Kind::String)? {
            Kind::String => plan.dialect.write_string(text, self.begin(Kind::String)?),
            Kind::Date => self.date(text.parse()?)?,
            Kind::Duration => self.duration(text.parse()?)?,
            Kind::Timestamp => {
                let local = |error| text.parse().map(DateTime::assume_utc).map_err(|_| error);
                self.timestamp(text.parse().or_else(local)?)?;
            }
            Kind::Decimal => self.decimal(&text.parse()?)?,
            Kind::Enum | Kind::Union => self.unit_variant("", 0, text)?,
            _ if self.ty.form == Form::Key => text.clone_into(&mut self.writer.key),
            _ => return Err(self.mismatch(Kind::String)),
        }
        Ok(())
    }

    pub(super) fn timestamp(mut self, timestamp: Timestamp) -> Result<()> {
        body::write_timestamp(timestamp, self.begin_exactly(Kind::Timestamp)?);
        Ok(())
    }

    pub(super) fn duration(mut self, duration: Duration) -> Result<()> {
        let plan = self.plan;
        (plan.dialect).write_duration(duration, self.begin_exactly(Kind::Duration)?);
        Ok(())
    }

    fn date(mut self, date: Date) -> Result<()> {
        if self.kind_or(Kind::Date)? == Kind::String {
            return self.as_text(&date);
        }
        body::write_date(date, self.begin_exactly(Kind::Date)?);
        Ok(())
    }

    fn decimal(mut self, decimal: &Decimal) -> Result<()> {
        if self.kind_or(Kind::Decimal)? == Kind::String {
            return self.as_text(decimal);
        }
        body::write_decimal(decimal, self.begin_exactly(Kind::Decimal)?)
    }

    fn half(self, kind: Kind, bits: u16, wide: f32) -> Result<()> {
        match self.kind_or(kind)? == kind {
            true => self.put_primitive(kind, bits.into()),
            false => self.primitive(Primitive::F32(wide), kind),
        }
    }

    fn as_text(self, value: &dyn Display) -> Result<()> {
        with_text(&value, |text| self.text(text))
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
            Marker::Decimal => self.decimal(&capture(content)?),
            Marker::BigInt => self.decimal(&Decimal::new(capture::<BigInt>(content)?, 0)),
            Marker::Time => self.as_text(&capture::<Time>(content)?),
            Marker::OffsetDateTime => self.as_text(&capture::<OffsetDateTime>(content)?),
            Marker::F16 => {
                let half: F16 = capture(content)?;
                self.half(Kind::F16, half.to_bits(), half.to_f32())
            }
            Marker::Bf16 => {
                let half: Bf16 = capture(content)?;
                self.half(Kind::Bf16, half.to_bits(), half.to_f32())
            }
            Marker::Set if self.is_dynamic() => content.serialize(Value { ty: &SET, ..self }),
            Marker::Set | Marker::Array | Marker::Bytes => content.serialize(self),
        }
    }
}
