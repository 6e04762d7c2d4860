//! The serde deserializer for one value.

use std::any::type_name;
use std::borrow::Cow;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{DeserializeSeed, Deserializer, Visitor};

use super::scalars::{Target, unexpected};
use super::structs::Request;
use super::{ReadDialect, Reader, Role, Source, ValueInfo};
use crate::collection::{is_rust_decimal, is_uuid, takes_bytes};
use crate::error::{Error, Result};
use crate::types::bridge::{Marker, Tupled, visit, visit_text};
use crate::types::exact::FromExact;
use crate::types::{
    Bf16, BigInt, Date, DateTime, Decimal, Duration, F16, OffsetDateTime, Time, Timestamp,
};
use crate::wire::input::Bytes;
use crate::wire::number::Number;
use crate::wire::{bulk, span};
use crate::xlang::body::{self, encoding, read_owned_string, read_string_header};
use crate::xlang::kind::Kind;
use crate::xlang::shared::SHARED;
use crate::xlang::ty::Form;
use crate::xlang::{number, uuid};

pub struct ValueReader<'r, 'a, 'de, I, D: ReadDialect> {
    pub(super) reader: &'r mut Reader<'a, 'de, I, D>,
    pub(super) info: ValueInfo<'a>,
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> ValueReader<'_, 'a, 'de, I, D> {
    /// Reads what precedes the value, and has `read` take the rest.
    #[inline(always)]
    fn opened<T>(
        mut self,
        read: impl FnOnce(&mut Reader<'a, 'de, I, D>, ValueInfo<'a>) -> Result<T>,
    ) -> Result<T> {
        let closing = self.reader.open(&mut self.info)?;
        let value = read(self.reader, self.info);
        self.reader.close(closing);
        value
    }

    #[inline(always)]
    fn number<N: Number + FromExact>(self) -> Result<N> {
        let (reader, info) = (self.reader, self.info);
        match info.is_bare(Kind::of::<N>()) {
            true => number::read(Kind::of::<N>(), &mut reader.input),
            false => {
                (reader.read_number::<N>(info.kind, info.flagged, info.role)).map(N::from_bits64)
            }
        }
    }

    /// Gives `visitor` one of the types of [`crate::types`]. `read` takes it if it is a `kind`.
    #[inline]
    fn visit_time<T: Tupled + FromExact, V: Visitor<'de>>(
        self,
        kind: Kind,
        read: fn(&mut I) -> Result<T>,
        visitor: V,
    ) -> Result<V::Value> {
        let value = match self.info.is_bare(kind) {
            true => read(&mut self.reader.input),
            false => self.reader.converted(self.info, Target::Time),
        };
        visit(&value?, visitor)
    }

    fn visit_converted<T: Tupled + FromExact, V: Visitor<'de>>(
        self,
        target: Target,
        visitor: V,
    ) -> Result<V::Value> {
        visit(&self.reader.converted::<T>(self.info, target)?, visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit_marked<V: Visitor<'de>>(self, marker: Marker, visitor: V) -> Result<V::Value> {
        match marker {
            Marker::Date => self.visit_time::<Date, V>(Kind::Date, body::read_date, visitor),
            Marker::Duration => {
                self.visit_time::<Duration, V>(Kind::Duration, D::read_duration, visitor)
            }
            Marker::Timestamp => {
                self.visit_time::<Timestamp, V>(Kind::Timestamp, body::read_timestamp, visitor)
            }
            Marker::DateTime => self.visit_converted::<DateTime, V>(Target::Time, visitor),
            Marker::Time => self.visit_converted::<Time, V>(Target::Time, visitor),
            Marker::OffsetDateTime => {
                self.visit_converted::<OffsetDateTime, V>(Target::Time, visitor)
            }
            Marker::Decimal => self.visit_converted::<Decimal, V>(Target::Decimal, visitor),
            Marker::BigInt => self.visit_converted::<BigInt, V>(Target::Decimal, visitor),
            Marker::F16 => self.visit_converted::<F16, V>(Target::Float, visitor),
            Marker::Bf16 => self.visit_converted::<Bf16, V>(Target::Float, visitor),
            Marker::Set | Marker::Array | Marker::Bytes => visitor.visit_newtype_struct(self),
        }
    }
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// Gives `visitor` an opened value as what it is.
    #[inline(never)]
    fn visit_any<V: Visitor<'de>>(&mut self, info: ValueInfo<'a>, visitor: V) -> Result<V::Value> {
        // serde buffers a flattened field, and then gives no bytes to a type that wants a sequence.
        let is_listed = info.local.form == Form::Listed || info.local.kind == Kind::List;
        match info.kind {
            Kind::Null | Kind::Unit => visitor.visit_unit(),
            _ if matches!(info.local.form, Form::Polymorphic(_)) => {
                self.visit_polymorphic_as_map(info, visitor)
            }
            Kind::Struct => self.visit_struct(info, Request::Any, visitor),
            Kind::Duration | Kind::Timestamp if is_listed && info.local.has_def() => {
                self.visit_struct(info, Request::Members, visitor)
            }
            Kind::Timestamp if info.local.form == Form::Local => {
                visit_text(&self.converted::<DateTime>(info, Target::Time)?, visitor)
            }
            Kind::Map => self.visit_map(info, visitor),
            Kind::Enum => self.visit_enum_as_any(info, visitor),
            Kind::Union => self.visit_union_as_map(info, visitor),
            Kind::Binary | Kind::Ext if takes_bytes::<V::Value>() && !is_listed => {
                self.visit_binary(&info, visitor)
            }
            kind if kind.is_sequence() || kind == Kind::Ext => self.visit_list(info, visitor),
            // A field converts a boolean to any number, but this type does not ask for one.
            Kind::Bool if is_rust_decimal(type_name::<V::Value>()) && info.role == Role::Field => {
                visitor.visit_u8(number::read_bool(&mut self.input)?.into())
            }
            kind if kind.is_primitive() => number::visit_primitive(kind, &mut self.input, visitor),
            _ => self.visit_text(info, visitor),
        }
    }

    #[inline]
    fn visit_binary<V: Visitor<'de>>(
        &mut self,
        info: &ValueInfo<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        let bytes = match info.kind {
            Kind::Ext => self.take_ext(info)?,
            _ => self.take_packed(info.kind)?,
        };
        match bytes {
            Bytes::Borrowed(bytes) => visitor.visit_borrowed_bytes(bytes),
            Bytes::Transient(bytes) => visitor.visit_bytes(bytes),
        }
    }
}

impl<'de, I: Source<'de>, D: ReadDialect> span::Located<'de> for ValueReader<'_, '_, 'de, I, D> {
    type Error = Error;

    fn start(&self) -> usize {
        self.reader
            .parked
            .as_ref()
            .unwrap_or(&self.reader.input)
            .offset()
    }

    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.reader.value(self.info))
    }

    fn marker(&self) -> Option<&'static str> {
        let marker = match self.info.kind {
            Kind::Struct => return Some(span::STRUCT),
            Kind::Date => Marker::Date,
            Kind::Timestamp => Marker::Timestamp,
            Kind::Duration => Marker::Duration,
            Kind::Decimal => Marker::Decimal,
            Kind::F16 => Marker::F16,
            Kind::Bf16 => Marker::Bf16,
            Kind::Set => Marker::Set,
            Kind::Binary => return None,
            kind => kind.packed_element().map(|_| Marker::Array)?,
        };
        Some(marker.name())
    }
}

macro_rules! numbers {
    ($($method:ident => $visit:ident,)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.number()?)
        }
    )*};
}

impl<'de, I: Source<'de>, D: ReadDialect> Deserializer<'de> for ValueReader<'_, '_, 'de, I, D> {
    type Error = Error;

    numbers! {
        deserialize_i8 => visit_i8,
        deserialize_i16 => visit_i16,
        deserialize_i32 => visit_i32,
        deserialize_i64 => visit_i64,
        deserialize_u8 => visit_u8,
        deserialize_u16 => visit_u16,
        deserialize_u32 => visit_u32,
        deserialize_u64 => visit_u64,
        deserialize_f32 => visit_f32,
        deserialize_f64 => visit_f64,
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.opened(|reader, info| reader.visit_any(info, visitor))
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_bool(match self.info.is_bare(Kind::Bool) {
            true => number::read_bool(&mut self.reader.input)?,
            false => self.reader.converted(self.info, Target::Bool)?,
        })
    }

    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_i128(self.reader.converted(self.info, Target::Decimal)?)
    }

    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u128(self.reader.converted(self.info, Target::Decimal)?)
    }

    fn deserialize_char<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        // The number 7 is not the character '7'.
        if self.info.role == Role::Field {
            self.info.role = Role::Other;
        }
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if !self.info.is_bare(Kind::String) {
            return self.reader.visit_text(self.info, visitor);
        }
        let input = &mut self.reader.input;
        match read_string_header(input)? {
            (len, encoding::UTF8) => input.visit_str(len, visitor),
            header => match body::read_string_bytes(header, input)? {
                Cow::Borrowed(text) => visitor.visit_borrowed_str(text),
                Cow::Owned(text) => visitor.visit_string(text),
            },
        }
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.info.is_bare(Kind::String) {
            true => visitor.visit_string(read_owned_string(&mut self.reader.input)?),
            false => self.reader.visit_text(ValueInfo { ..self.info }, visitor),
        }
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.opened(|reader, info| match info.kind {
            Kind::Binary | Kind::U8Array => reader.visit_binary(&info, visitor),
            Kind::String if is_uuid(type_name::<V::Value>()) => {
                visitor.visit_bytes(&uuid::parse(&reader.text(info)?)?)
            }
            _ => reader.visit_any(info, visitor),
        })
    }

    #[inline]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let Some(closing) = self.reader.open_option(&mut self.info)? else {
            return visitor.visit_none();
        };
        let value = visitor.visit_some(self.reader.value(self.info));
        self.reader.depth.leave();
        self.reader.close(closing);
        value
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.opened(|_, info| match info.kind {
            Kind::Null | Kind::Unit => visitor.visit_unit(),
            other => Err(unexpected(Kind::Unit, other)),
        })
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.opened(|reader, info| match info.kind {
            Kind::Struct => reader.skip(info).and_then(|_| visitor.visit_unit()),
            _ => reader.value(info).deserialize_unit(visitor),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == span::NAME {
            return self.opened(|reader, info| span::visit(reader.value(info), visitor));
        }
        if let Some(marker) = Marker::from_name(name) {
            return self.visit_marked(marker, visitor);
        }
        if name == SHARED {
            return self.reader.visit_shared(self.info, visitor);
        }
        if self.info.local.kind != Kind::Any && !matches!(self.info.local.form, Form::Newtype) {
            return visitor.visit_newtype_struct(self);
        }
        let closing = self.reader.open_newtype(&mut self.info, name)?;
        let value = visitor.visit_newtype_struct(self.reader.value(self.info));
        self.reader.close(closing);
        value
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match bulk::read_seq::<V, _>(&mut self) {
            Some(array) => array,
            None => self.reader.visit_list(self.info, visitor),
        }
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        // chrono's duration is a pair of seconds and nanoseconds.
        if const { size_of::<V::Value>() <= size_of::<Duration>() }
            && len == 2
            && self.info.kind == Kind::Duration
        {
            return (self.reader).visit_struct(self.info, Request::Members, visitor);
        }
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.opened(|reader, info| match info.kind {
            Kind::Struct => reader.visit_struct(info, Request::Members, visitor),
            _ => reader.visit_list(info, visitor),
        })
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.opened(|reader, info| match info.kind {
            Kind::Map => reader.visit_map(info, visitor),
            Kind::Struct => (reader.visit_struct(info, Request::Any, visitor))
                .map_err(|error| reader.blame_inherited(error, &info)),
            other => Err(unexpected(Kind::Map, other)),
        })
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.reader.open_plain_struct(&mut self.info)? {
            Some(layout) => self.reader.visit_fields(layout, visitor),
            None => (self.reader).visit_struct(self.info, Request::Struct(name, fields), visitor),
        }
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        // Only an enum this small can be one without data.
        if const { size_of::<V::Value>() <= size_of::<u64>() } {
            if let Some(variant) = self.reader.take_plain_variant(&self.info) {
                return visitor.visit_enum(BorrowedStrDeserializer::new(variant));
            }
        }
        self.reader.visit_enum(self.info, name, visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.reader.skip(self.info)?;
        visitor.visit_unit()
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}
