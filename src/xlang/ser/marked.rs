//! Writes the types that serde's model lacks: dates, times, decimals, half floats, sets and arrays.

use serde::Serialize;

use super::Value;
use crate::error::Result;
use crate::types::bridge::{Marker, capture, with_text};
use crate::types::{Bf16, BigInt, Date, DateTime, Decimal, F16, OffsetDateTime, Time, Timestamp};
use crate::xlang::body;
use crate::xlang::dialect::Dialect;
use crate::xlang::kind::Kind;
use crate::xlang::number::Primitive;

impl<D: Dialect> Value<'_, D> {
    pub(super) fn timestamp(mut self, timestamp: Timestamp) -> Result<()> {
        body::write_timestamp(timestamp, self.begin_exactly(Kind::Timestamp)?);
        Ok(())
    }

    fn date(mut self, date: Date) -> Result<()> {
        if self.kind_or(Kind::Date)? == Kind::String {
            return with_text(&date, |text| self.other_str(text));
        }
        body::write_date(date, self.begin_exactly(Kind::Date)?);
        Ok(())
    }

    pub(super) fn decimal(mut self, decimal: &Decimal) -> Result<()> {
        if self.kind_or(Kind::Decimal)? == Kind::String {
            return with_text(decimal, |text| self.other_str(text));
        }
        body::write_decimal(decimal, self.begin_exactly(Kind::Decimal)?)
    }

    fn half(mut self, kind: Kind, bits: u16, wide: f32) -> Result<()> {
        if self.kind_or(kind)? != kind {
            return self.primitive(Primitive::F32(wide), kind);
        }
        self.put_primitive(kind, bits.into())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn marked<T: Serialize + ?Sized>(
        mut self,
        marker: Marker,
        content: &T,
    ) -> Result<()> {
        match marker {
            Marker::Date => self.date(capture(content)?)?,
            Marker::Duration => {
                body::write_duration::<D>(capture(content)?, self.begin_exactly(Kind::Duration)?);
            }
            Marker::Timestamp => self.timestamp(capture(content)?)?,
            Marker::DateTime => self.timestamp(capture::<DateTime>(content)?.assume_utc())?,
            Marker::Decimal => self.decimal(&capture(content)?)?,
            Marker::BigInt => self.decimal(&Decimal::new(capture::<BigInt>(content)?, 0))?,
            Marker::Time => with_text(&capture::<Time>(content)?, |text| self.other_str(text))?,
            Marker::OffsetDateTime => {
                with_text(&capture::<OffsetDateTime>(content)?, |text| {
                    self.other_str(text)
                })?;
            }
            Marker::F16 => {
                let half: F16 = capture(content)?;
                self.half(Kind::F16, half.to_bits(), half.to_f32())?;
            }
            Marker::Bf16 => {
                let half: Bf16 = capture(content)?;
                self.half(Kind::Bf16, half.to_bits(), half.to_f32())?;
            }
            Marker::Set | Marker::Array | Marker::Bytes => {
                if marker == Marker::Set && self.is_dynamic() {
                    self.head = self.head.with_kind(Kind::Set);
                }
                content.serialize(self)?;
            }
        }
        Ok(())
    }
}
