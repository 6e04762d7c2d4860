//! Where a value lies, and what it is stored as, for tools that annotate a message.

use serde::de::DeserializeSeed;

use super::reader::ValueReader;
use crate::error::{Error, Result};
use crate::hazelcast::kind::{Dialect, FieldKind};
use crate::types::bridge::Marker;
use crate::wire::span::{self, Located};

impl<'de> Located<'de> for ValueReader<'_, 'de, '_> {
    type Error = Error;

    fn start(&self) -> usize {
        self.reader.message.offset_of(self.stored.bytes)
    }

    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.reader.field(self.node, self.stored, seed)
    }

    /// A record or an array ends where it starts: its parts have spans of their own.
    fn finish(&self) -> usize {
        let (kind, bytes, encoding) = (self.stored.kind, self.stored.bytes, self.reader.encoding);
        let count = encoding.get::<u32>(bytes).unwrap_or(0) as usize;
        let size = match kind {
            FieldKind::Boolean => 1,
            FieldKind::String | FieldKind::ArrayOfInt8 | FieldKind::BigInteger => {
                count.saturating_add(4)
            }
            FieldKind::Utf16 => count.saturating_mul(2).saturating_add(4),
            FieldKind::Decimal => count.saturating_add(8),
            // The shipped year is two bytes wider than the draft's.
            FieldKind::Date | FieldKind::Timestamp | FieldKind::TimestampWithTimezone
                if !encoding.is_draft() =>
            {
                kind.fixed_size(Dialect::Draft).map_or(0, |size| size + 2)
            }
            _ => kind.fixed_size(Dialect::Draft).unwrap_or(0),
        };
        self.start() + size.min(bytes.len())
    }

    fn marker(&self) -> Option<&'static str> {
        let marker = match self.stored.kind {
            _ if self.stored.is_null() => return None,
            FieldKind::Compact => return Some(span::STRUCT),
            FieldKind::Date => Marker::Date,
            FieldKind::Time => Marker::Time,
            FieldKind::Timestamp => Marker::DateTime,
            FieldKind::TimestampWithTimezone => Marker::OffsetDateTime,
            FieldKind::Decimal => Marker::Decimal,
            FieldKind::BigInteger => Marker::BigInt,
            FieldKind::ArrayOfBoolean
            | FieldKind::ArrayOfInt16
            | FieldKind::ArrayOfInt32
            | FieldKind::ArrayOfInt64
            | FieldKind::ArrayOfFloat32
            | FieldKind::ArrayOfFloat64 => Marker::Array,
            _ => return None,
        };
        Some(marker.name())
    }
}
