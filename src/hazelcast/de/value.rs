//! Reads one value. The message says what is there; the plan only speeds that up, and tells what
//! the bytes leave open.

use serde::de::{self, Deserialize, DeserializeSeed, Visitor};

use super::reader::{Reader, ValueReader};
use super::stored::{Role, StoredValue};
use crate::SHORTCUTS;
use crate::collection::is_uuid;
use crate::error::{Error, Result};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Node, Type};
use crate::hazelcast::scalar::with_scalar;
use crate::types::bridge::{Marker, visit};
use crate::types::exact::{Exact, Zone};
use crate::types::{BigInt, Duration, Timestamp};
use crate::wire::{span, text};

impl<'de, 'p> Reader<'de, 'p> {
    /// Reads a field of a record.
    ///
    /// A debug build inlines the smallest steps of a recursion too, since on s390x each call takes
    /// 160 bytes of stack.
    #[inline(always)]
    pub fn field<S>(
        &mut self,
        node: &'p Node,
        stored: StoredValue<'de>,
        seed: S,
    ) -> Result<S::Value>
    where
        S: DeserializeSeed<'de>,
    {
        (seed.deserialize(self.at(node, stored)))
            .map_err(|error| self.locate_error(error, stored.bytes))
    }

    /// Reads a value that is not a field, and so may lie in a wrapper.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value<S>(
        &mut self,
        node: &'p Node,
        stored: StoredValue<'de>,
        seed: S,
    ) -> Result<S::Value>
    where
        S: DeserializeSeed<'de>,
    {
        let (node, stored) = self.unwrapped(node, stored)?;
        self.field(node, stored, seed)
    }
}

impl<'de> ValueReader<'_, 'de, '_> {
    /// This is out of line so that `Option`'s own `deserialize` is inlined, and a null costs no call.
    #[inline(never)]
    fn some<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let reader = self.reader;
        reader.depth.enter()?;
        let value = match reader.unwrapped(self.node, self.stored) {
            Ok((node, stored)) => visitor.visit_some(reader.at(node, stored)),
            Err(error) => Err(error),
        };
        reader.depth.leave();
        value
    }

    /// What the plan, or else the kind alone, makes of a value that holds no other.
    #[inline(never)]
    fn any_leaf<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        use de::Deserializer;
        let is_inherited_item = self.node.is_inherited && self.stored.role == Role::Item;
        match (self.node.ty, self.stored.kind) {
            (Type::Unknown, FieldKind::Int8) if is_inherited_item => self.deserialize_u8(visitor),
            (Type::Byte | Type::U8, _) => self.deserialize_u8(visitor),
            (Type::U16, _) => self.deserialize_u16(visitor),
            (Type::U32, _) => self.deserialize_u32(visitor),
            (Type::U64, _) => self.deserialize_u64(visitor),
            (Type::I128, _) => self.deserialize_i128(visitor),
            (Type::U128, _) => self.deserialize_u128(visitor),
            (Type::Char, _) => self.deserialize_char(visitor),
            (Type::Scalar(Marker::Timestamp), _) => {
                Exact::from(self.scalar::<Timestamp>()?).visit_text(Zone::Unknown, visitor)
            }
            (Type::Scalar(Marker::Duration), _) => {
                Exact::from(self.scalar::<Duration>()?).visit_text(Zone::Unknown, visitor)
            }
            (_, FieldKind::Boolean) => self.deserialize_bool(visitor),
            (_, FieldKind::Int8) => self.deserialize_i8(visitor),
            (_, FieldKind::Int16) => self.deserialize_i16(visitor),
            (_, FieldKind::Int32) => self.deserialize_i32(visitor),
            (_, FieldKind::Int64) => self.deserialize_i64(visitor),
            (_, FieldKind::Float32) => Exact::from(f32::deserialize(self)?).visit_float(visitor),
            (_, FieldKind::Float64) => Exact::from(f64::deserialize(self)?).visit_float(visitor),
            _ => self.deserialize_str(visitor),
        }
    }

    /// Gives a value that is no STRING to a visitor of text.
    #[inline(never)]
    fn other_text<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.stored.kind {
            FieldKind::Utf16 => visitor.visit_string(self.utf16()?),
            FieldKind::Compact if is_uuid(std::any::type_name::<V::Value>()) => {
                visitor.visit_str(&format!("{:032x}", self.uuid(FieldKind::String)?))
            }
            _ => self.spelled()?.visit_text(Zone::Unknown, visitor),
        }
    }
}

macro_rules! numbers {
    ($($method:ident: $visit:ident, $stored:ty, $kind:ident;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.number::<$stored, _>(FieldKind::$kind)?)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for ValueReader<'_, 'de, '_> {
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
        match (self.node.ty, self.stored.kind) {
            _ if self.stored.is_null() => visitor.visit_none(),
            (Type::Unit, _) => self.deserialize_unit(visitor),
            (Type::Map, _) => self.deserialize_map(visitor),
            _ if self.stored.role == Role::Keys && self.node.is_inherited => self.entries(visitor),
            _ if self.stored.role == Role::Keys => self.any_map(visitor),
            (_, FieldKind::Compact) => self.any_record(visitor),
            (_, kind) if kind.item().is_some() => self.deserialize_seq(visitor),
            _ => self.any_leaf(visitor),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_bool(self.expect(FieldKind::Boolean)?.number::<u8>()? & self.stored.mask != 0)
    }

    #[inline]
    fn deserialize_u8<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        visitor.visit_u8(match (self.stored.kind, self.stored.role) {
            // The bytes of an array keep their bits.
            (FieldKind::Int8, Role::Item) => self.expect(FieldKind::Int8)?.number()?,
            _ => self.number::<i16, _>(FieldKind::Int16)?,
        })
    }

    fn deserialize_i128<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        visitor.visit_i128(Exact::from(self.scalar::<BigInt>()?).to()?)
    }

    fn deserialize_u128<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        visitor.visit_u128(Exact::from(self.scalar::<BigInt>()?).to()?)
    }

    fn deserialize_char<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.stored.kind {
            FieldKind::String => visitor.visit_borrowed_str(self.text()?),
            _ => visitor.visit_char(self.character()?),
        }
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.stored.kind {
            FieldKind::String => visitor.visit_borrowed_str(self.text()?),
            _ => self
                .reader
                .at(self.node, self.stored.detached())
                .other_text(visitor),
        }
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.stored.kind {
            FieldKind::String => visitor.visit_string(text::to_owned(self.text()?)),
            _ => self
                .reader
                .at(self.node, self.stored.detached())
                .other_text(visitor),
        }
    }

    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if self.stored.kind == FieldKind::Compact && is_uuid(std::any::type_name::<V::Value>()) {
            return visitor.visit_bytes(&self.uuid(FieldKind::ArrayOfInt8)?.to_be_bytes());
        }
        let bytes = self.expect(FieldKind::ArrayOfInt8)?.counted_bytes()?;
        self.reader.charge(4 + bytes.len(), 1)?;
        visitor.visit_borrowed_bytes(bytes)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let is_map = self.stored.role == Role::Keys;
        match self.stored.is_null() && (!is_map || self.reader.map_values.1.is_empty()) {
            true => visitor.visit_none(),
            false => self
                .reader
                .at(self.node, self.stored.detached())
                .some(visitor),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.expect(FieldKind::Compact)?;
        self.reader
            .record(self.stored.bytes, self.reader.records.get(self.node.record))?;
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
        mut self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == span::NAME {
            return span::visit(self, visitor);
        }
        with_scalar!(
            Marker::from_name(name),
            S => visit(&self.scalar::<S>()?, visitor),
            _ => visitor.visit_newtype_struct(self)
        )
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        self.reader.depth.enter()?;
        let value = match SHORTCUTS.then(|| self.try_numbers::<V>()).flatten() {
            Some(numbers) => numbers,
            None => self.items(None, visitor),
        };
        self.reader.depth.leave();
        value
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(mut self, len: usize, visitor: V) -> Result<V::Value> {
        if self.stored.kind == FieldKind::Compact {
            return self.tuple(len, visitor);
        }
        match SHORTCUTS.then(|| self.try_number_array::<V>()).flatten() {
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

    #[inline(always)]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.stored.role {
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
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.variant(names, visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    /// A type with two forms, such as `Uuid`, takes its text where we would have written the other.
    #[inline]
    fn is_human_readable(&self) -> bool {
        let is_text = matches!(self.node.ty, Type::Str | Type::Name | Type::Unknown);
        self.stored.kind == FieldKind::String && (self.node.converts || !is_text)
    }
}
