//! Values without parts. One that is stored as another kind than is asked for is converted exactly.

use super::reader::{Reader, ValueReader};
use super::stored::StoredValue;
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::cursor::Cursor;
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Type, UNKNOWN};
use crate::hazelcast::scalar::Stored;
use crate::hazelcast::schema::Place;
use crate::types::exact::{Exact, FromExact};
use crate::types::{BigInt, Date, DateTime, Decimal, OffsetDateTime, Time};
use crate::wire::number::Number;

impl<'de> Reader<'de, '_> {
    /// Converts `bytes` of the kind `stored` to a `T`, which we would store as `kind`.
    #[cold]
    #[inline(never)]
    fn converted<T: FromExact>(
        &mut self,
        bytes: &'de [u8],
        stored: FieldKind,
        kind: FieldKind,
    ) -> Result<T> {
        let stored = StoredValue::field(bytes, Place::of(stored));
        self.at(&UNKNOWN, stored).convertible_to(kind)?.to()
    }
}

impl<'de> ValueReader<'_, 'de, '_> {
    /// Gives the bytes of the value, which must be of `kind` and not null.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect(&self, kind: FieldKind) -> Result<Cursor<'de>> {
        match self.stored.kind == kind && !self.stored.is_null() {
            true => Ok(self.reader.cursor(self.stored.bytes)),
            false => Err(self.stored.detached().mismatch(&{ kind })),
        }
    }

    /// Reads a `T`, which we would store as an `N` of `kind`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn number<N: Number, T: TryFrom<N> + FromExact>(&mut self, kind: FieldKind) -> Result<T> {
        let stored = self.reader.encoding.get::<N>(self.stored.bytes);
        match stored.and_then(|stored| T::try_from(stored).ok()) {
            Some(number) if self.stored.kind == kind => Ok(number),
            // Were `self` lent to a call, it would have to lie in memory on the usual way too.
            _ => self
                .reader
                .converted(self.stored.bytes, self.stored.kind, kind),
        }
    }

    /// Reads a date, a time, a big number or a half float.
    pub fn scalar<T: Stored>(&mut self) -> Result<T> {
        match T::kind(self.reader.encoding) {
            kind if kind == self.stored.kind => self.load(),
            kind => self.convertible_to(kind)?.to(),
        }
    }

    /// Reads the value, if it can become a type that we would store as `kind`.
    fn convertible_to(&mut self, kind: FieldKind) -> Result<Exact<'de>> {
        let stored = self.stored.kind;
        match (kind.is_number() && stored.is_number())
            || (kind.is_temporal() && stored.is_temporal())
        {
            true => self.exact(),
            false if kind.has_text() && stored == FieldKind::String => self.text().map(Exact::Text),
            false => Err(self.stored.mismatch(&kind)),
        }
    }

    /// Reads a date, a time or a big number, for a type that asks for text.
    pub fn spelled(&mut self) -> Result<Exact<'de>> {
        match self.stored.kind.has_text() {
            true => self.exact(),
            false => Err(self.stored.mismatch(&FieldKind::String)),
        }
    }

    /// Reads a number, a date or a time as what it is stored as.
    fn exact(&mut self) -> Result<Exact<'de>> {
        let mut cursor = self.expect(self.stored.kind)?;
        Ok(match self.stored.kind {
            FieldKind::Int8 => cursor.number::<i8>()?.into(),
            FieldKind::Int16 => cursor.number::<i16>()?.into(),
            FieldKind::Int32 => cursor.number::<i32>()?.into(),
            FieldKind::Int64 => cursor.number::<i64>()?.into(),
            FieldKind::Float32 => cursor.number::<f32>()?.into(),
            FieldKind::Float64 => cursor.number::<f64>()?.into(),
            FieldKind::Decimal => self.load::<Decimal>()?.into(),
            FieldKind::BigInteger => self.load::<BigInt>()?.into(),
            FieldKind::Date => self.load::<Date>()?.into(),
            FieldKind::Time => self.load::<Time>()?.into(),
            FieldKind::Timestamp => self.load::<DateTime>()?.into(),
            _ => self.load::<OffsetDateTime>()?.into(),
        })
    }

    fn load<T: Stored>(&mut self) -> Result<T> {
        let mut cursor = self.expect(T::kind(self.reader.encoding))?;
        let start = cursor.offset();
        let value = T::load(&mut cursor)?;
        // Only big numbers have a size that their table entry or their record has not paid for.
        if matches!(self.stored.kind, FieldKind::Decimal | FieldKind::BigInteger) {
            self.reader.charge(cursor.offset() - start, 1)?;
        }
        Ok(value)
    }

    /// Reads a UUID from the record of its two halves, or fails to find `kind`.
    pub fn uuid(&mut self, kind: FieldKind) -> Result<u128> {
        let opened = self.open(Type::Uuid)?;
        let halves = opened
            .schema
            .uuid_halves()
            .ok_or_else(|| self.stored.mismatch(&kind))?;
        halves.into_iter().try_fold(0, |bits, place| {
            let half: u64 = self
                .reader
                .cursor(self.reader.locate(&opened.body, place)?)
                .number()?;
            Ok(bits << 64 | u128::from(half))
        })
    }

    /// Reads a Java `char`, which is one UTF-16 code unit.
    pub fn character(&self) -> Result<char> {
        let unit: u16 = self.expect(FieldKind::Int16)?.number()?;
        char::from_u32(unit.into()).ok_or_else(|| {
            let message = format!("the surrogate {unit:#x} does not fit in `char`");
            Error::new(ErrorKind::OutOfRange, message)
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&mut self) -> Result<&'de str> {
        let text = self.expect(FieldKind::String)?.text()?;
        self.reader.charge(4 + text.len(), 1)?;
        Ok(text)
    }

    pub fn utf16(&mut self) -> Result<String> {
        self.expect(FieldKind::Utf16)?;
        let (_, bytes) = self.reader.packed_array(self.stored.bytes, 2)?;
        self.reader.charge(4 + bytes.len(), 1)?;
        let encoding = self.reader.encoding;
        let units = bytes.chunks_exact(2).filter_map(|unit| encoding.get(unit));
        let text: Result<String, _> = char::decode_utf16(units).collect();
        text.map_err(|_| Error::new(ErrorKind::InvalidData, "invalid UTF-16"))
    }
}
