//! Reads one value. The message says what is there; the plan only speeds that up, and tells what
//! the bytes leave open.

use std::fmt::Display;

use serde::de::{self, DeserializeSeed, Visitor};

use super::cursor::Cursor;
use super::found::{Found, Role};
use super::reader::Reader;
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Node, Type};
use crate::hazelcast::scalar::{Stored, with_scalar};
use crate::hazelcast::schema::Place;
use crate::types::bridge::{Marker, visit, visit_text};
use crate::types::{BigInt, Date, DateTime, Decimal, OffsetDateTime, Time};
use crate::wire::number::Number;
use crate::wire::{span, text};

#[cold]
#[inline(never)]
fn out_of_range<T>(number: impl Display) -> Error {
    let message = format!("{number} does not fit in `{}`", std::any::type_name::<T>());
    Error::new(ErrorKind::OutOfRange, message)
}

impl<'de, 'p> Reader<'de, 'p> {
    /// Reads a field of a record.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn field<S>(&mut self, node: &'p Node, found: Found<'de>, seed: S) -> Result<S::Value>
    where
        S: DeserializeSeed<'de>,
    {
        let reader = &mut *self;
        (seed.deserialize(Value {
            reader,
            node,
            found,
        }))
        .map_err(|error| error.at(self.message.offset_of(found.bytes)))
    }

    /// Reads a value that is not a field, and so may lie in a wrapper.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value<S>(&mut self, node: &'p Node, found: Found<'de>, seed: S) -> Result<S::Value>
    where
        S: DeserializeSeed<'de>,
    {
        // With one call of `seed`, a type that is read nowhere else is inlined here.
        let (node, found) = self.unwrapped(node, found)?;
        self.field(node, found, seed)
    }

    #[cold]
    #[inline(never)]
    pub fn no_number(&self, bytes: &'de [u8], found: FieldKind, expected: FieldKind) -> Error {
        match found == expected && !bytes.is_empty() {
            true => self.message.overrun(bytes),
            false => Found::field(bytes, Place::of(found)).mismatch(expected),
        }
    }
}

/// The deserializer of one value.
pub(super) struct Value<'a, 'de, 'p> {
    pub reader: &'a mut Reader<'de, 'p>,
    pub node: &'p Node,
    pub found: Found<'de>,
}

impl<'de> Value<'_, 'de, '_> {
    #[inline]
    pub fn expect(&self, kind: FieldKind) -> Result<Cursor<'de>> {
        match self.found.kind == kind && !self.found.is_null() {
            true => Ok(self.reader.cursor(self.found.bytes)),
            false => Err(self.found.mismatch(kind)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number<N: Number>(&self, kind: FieldKind) -> Result<N> {
        match self.reader.encoding.get(self.found.bytes) {
            Some(number) if self.found.kind == kind => Ok(number),
            _ => Err(self
                .reader
                .no_number(self.found.bytes, self.found.kind, kind)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn narrowed<N: Number + Display, T: TryFrom<N>>(&self, kind: FieldKind) -> Result<T> {
        let wide: N = self.number(kind)?;
        T::try_from(wide).map_err(|_| out_of_range::<T>(wide))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&mut self) -> Result<&'de str> {
        let text = self.expect(FieldKind::String)?.text()?;
        self.reader.charge(4 + text.len(), 1)?;
        Ok(text)
    }

    /// Out of line, so that `Option`'s own `deserialize` is inlined, and a null costs no call.
    #[inline(never)]
    fn some<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Self {
            reader,
            node,
            found,
        } = self;
        reader.depth.enter()?;
        let (node, found) =
            (reader.unwrapped(node, found)).inspect_err(|_| reader.depth.leave())?;
        let value = visitor.visit_some(Value {
            reader,
            node,
            found,
        });
        reader.depth.leave();
        value
    }

    #[inline(never)]
    fn utf16(self) -> Result<String> {
        self.expect(FieldKind::Utf16)?;
        let (_, bytes) = self.reader.packed_array(self.found.bytes, 2)?;
        self.reader.charge(4 + bytes.len(), 1)?;
        let encoding = self.reader.encoding;
        let units = bytes.chunks_exact(2).filter_map(|unit| encoding.get(unit));
        let text: Result<String, _> = char::decode_utf16(units).collect();
        text.map_err(|_| Error::new(ErrorKind::InvalidData, "invalid UTF-16"))
    }

    fn scalar<T: Stored>(&mut self) -> Result<T> {
        let mut cursor = self.expect(T::kind(self.reader.encoding))?;
        let start = cursor.offset();
        let value = T::load(&mut cursor)?;
        // Only big numbers have a size that their table entry or their record has not paid for.
        if matches!(self.found.kind, FieldKind::Decimal | FieldKind::BigInteger) {
            self.reader.charge(cursor.offset() - start, 1)?;
        }
        Ok(value)
    }

    /// What the kind alone makes of a value that holds no other.
    #[inline(never)]
    fn any_leaf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        use de::Deserializer;
        match (self.node.ty, self.found.kind) {
            (Type::Byte | Type::U8, _) => self.deserialize_u8(visitor),
            (Type::U16, _) => self.deserialize_u16(visitor),
            (Type::U32, _) => self.deserialize_u32(visitor),
            (Type::U64, _) => self.deserialize_u64(visitor),
            (Type::I128, _) => self.deserialize_i128(visitor),
            (Type::U128, _) => self.deserialize_u128(visitor),
            (Type::Char, _) => self.deserialize_char(visitor),
            (Type::Scalar(Marker::Timestamp), _) => {
                self.spell::<crate::types::Timestamp, V>(visitor)
            }
            (Type::Scalar(Marker::Duration), _) => self.spell::<crate::types::Duration, V>(visitor),
            (_, FieldKind::Boolean) => self.deserialize_bool(visitor),
            (_, FieldKind::Int8) => self.deserialize_i8(visitor),
            (_, FieldKind::Int16) => self.deserialize_i16(visitor),
            (_, FieldKind::Int32) => self.deserialize_i32(visitor),
            (_, FieldKind::Int64) => self.deserialize_i64(visitor),
            (_, FieldKind::Float32) => self.deserialize_f32(visitor),
            (_, FieldKind::Float64) => self.deserialize_f64(visitor),
            (_, FieldKind::Decimal) => self.spell::<Decimal, V>(visitor),
            (_, FieldKind::BigInteger) => self.spell::<BigInt, V>(visitor),
            (_, FieldKind::Date) => self.spell::<Date, V>(visitor),
            (_, FieldKind::Time) => self.spell::<Time, V>(visitor),
            (_, FieldKind::Timestamp) => self.spell::<DateTime, V>(visitor),
            (_, FieldKind::TimestampWithTimezone) => self.spell::<OffsetDateTime, V>(visitor),
            _ => self.deserialize_str(visitor),
        }
    }

    fn spell<T: Stored, V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        visit_text(&self.scalar::<T>()?, visitor)
    }

    #[inline]
    fn marked<T: Stored, V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        visit(&self.scalar::<T>()?, visitor)
    }
}

macro_rules! numbers {
    ($($method:ident: $visit:ident, $stored:ty, $kind:ident;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.narrowed::<$stored, _>(FieldKind::$kind)?)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Value<'_, 'de, '_> {
    type Error = Error;

    numbers! {
        deserialize_i8: visit_i8, i8, Int8;
        deserialize_i16: visit_i16, i16, Int16;
        deserialize_i32: visit_i32, i32, Int32;
        deserialize_i64: visit_i64, i64, Int64;
        deserialize_u16: visit_u16, i32, Int32;
        deserialize_u32: visit_u32, i64, Int64;
        deserialize_u64: visit_u64, i64, Int64;
        deserialize_f32: visit_f32, f32, Float32;
        deserialize_f64: visit_f64, f64, Float64;
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match (self.node.ty, self.found.kind) {
            _ if self.found.is_null() => visitor.visit_none(),
            (Type::Unit, _) => self.deserialize_unit(visitor),
            (Type::Map, _) => self.deserialize_map(visitor),
            _ if self.found.role == Role::Keys => self.any_map(visitor),
            (_, FieldKind::Compact) => self.any_record(visitor),
            (_, kind) if kind.item().is_some() => self.deserialize_seq(visitor),
            _ => self.any_leaf(visitor),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_bool(self.number::<u8>(FieldKind::Boolean)? & self.found.mask != 0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_u8<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u8(match (self.found.kind, self.found.role) {
            (FieldKind::Int8, Role::Item) => self.number(FieldKind::Int8)?,
            _ => self.narrowed::<i16, _>(FieldKind::Int16)?,
        })
    }

    fn deserialize_i128<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let integer = self.scalar::<BigInt>()?.to_i128();
        visitor.visit_i128(integer.ok_or_else(|| out_of_range::<i128>("the number"))?)
    }

    fn deserialize_u128<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let integer = self.scalar::<BigInt>()?.to_u128();
        visitor.visit_u128(integer.ok_or_else(|| out_of_range::<u128>("the number"))?)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let unit: u16 = self.number(FieldKind::Int16)?;
        let surrogate = || out_of_range::<char>(format_args!("the surrogate {unit:#x}"));
        visitor.visit_char(char::from_u32(unit.into()).ok_or_else(surrogate)?)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.found.kind {
            FieldKind::Utf16 => visitor.visit_string(self.utf16()?),
            _ => visitor.visit_borrowed_str(self.text()?),
        }
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        visitor.visit_string(match self.found.kind {
            FieldKind::Utf16 => self.utf16()?,
            _ => text::to_owned(self.text()?),
        })
    }

    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let bytes = self.expect(FieldKind::ArrayOfInt8)?.counted_bytes()?;
        self.reader.charge(4 + bytes.len(), 1)?;
        visitor.visit_borrowed_bytes(bytes)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Self {
            reader,
            node,
            found,
        } = self;
        if found.is_null() && (found.role != Role::Keys || reader.map_values.1.is_empty()) {
            return visitor.visit_none();
        }
        Value {
            reader,
            node,
            found,
        }
        .some(visitor)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.expect(FieldKind::Compact)?;
        self.reader.record(self.found.bytes, self.node)?;
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == span::NAME {
            return span::visit(self, visitor);
        }
        with_scalar!(
            Marker::from_name(name),
            S => self.marked::<S, V>(visitor),
            _ => visitor.visit_newtype_struct(self)
        )
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        self.reader.depth.enter()?;
        let value = match self.number_seq::<V>() {
            Some(numbers) => numbers,
            None => self.items(None, visitor),
        };
        self.reader.depth.leave();
        value
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(mut self, len: usize, visitor: V) -> Result<V::Value> {
        if self.found.kind == FieldKind::Compact {
            return self.tuple(len, visitor);
        }
        match self.number_array::<V>() {
            Some(numbers) => numbers,
            None => self.items(Some(len), visitor),
        }
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.tuple(len, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.found.role {
            Role::Keys => self.entries(visitor),
            _ => self.any_record(visitor),
        }
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.structure(names, visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.variant(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}
