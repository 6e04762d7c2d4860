//! Gives a built-in value to a visitor, converted exactly where that asks for another type.

use std::fmt::Display;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, Deserialize, DeserializeSeed, Visitor};

use super::object::{Builtin, Content, Object, Objects};
use crate::collection::takes_bytes;
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::builtin::outline::unwrapped;
use crate::hazelcast::builtin::uuid::Hyphenated;
use crate::hazelcast::builtin::{Class, Layout};
use crate::hazelcast::de::stored::StoredValue;
use crate::hazelcast::plan::{Node, Type};
use crate::hazelcast::scalar::{duration_of, with_scalar};
use crate::hazelcast::wrappers::{JSON, UUID};
use crate::types::Duration;
use crate::types::bridge::{Marker, visit, visit_text};
use crate::types::exact::{Exact, FromExact, Zone};
use crate::wire::span::{self, Located};

type Name = &'static str;

/// Where a value stands, which decides a little of what it may be read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::hazelcast::de) enum Position {
    Object,
    /// It is an item of a primitive array or a `String[]`, and has no type id.
    Packed,
    /// It is a key of a map that is read with no type. JSON asks for every key as text.
    UntypedKey,
}

/// The deserializer of one built-in value.
pub(in crate::hazelcast::de) struct BuiltinReader<'a, 'de, 'p> {
    pub(super) objects: &'a mut Objects<'de, 'p>,
    pub(super) node: &'p Node,
    pub(super) value: &'a Builtin<'de>,
    position: Position,
}

impl<'de, 'p> Objects<'de, 'p> {
    pub fn read<S: DeserializeSeed<'de>>(
        &mut self,
        object: &Object<'de>,
        node: &'p Node,
        position: Position,
        seed: S,
    ) -> Result<S::Value> {
        let node = unwrapped(self.records.records, node);
        match object {
            Object::Record(bytes) => self.records.value(node, StoredValue::record(bytes), seed),
            Object::Builtin(value) => self.visit(value, node, |reader| {
                seed.deserialize(BuiltinReader { position, ..reader })
            }),
        }
    }

    /// Hands `value` to `visit`, and then moves past it.
    pub fn visit<T>(
        &mut self,
        value: &Builtin<'de>,
        node: &'p Node,
        visit: impl FnOnce(BuiltinReader<'_, 'de, 'p>) -> Result<T>,
    ) -> Result<T> {
        let reader = BuiltinReader {
            objects: self,
            node,
            value,
            position: Position::Object,
        };
        let result = visit(reader).map_err(|error| error.at(value.at))?;
        self.finish(value).map(|()| result)
    }
}

impl<'de, 'p> BuiltinReader<'_, 'de, 'p> {
    fn reborrow(&mut self) -> BuiltinReader<'_, 'de, 'p> {
        BuiltinReader {
            objects: self.objects,
            ..*self
        }
    }

    #[cold]
    pub(super) fn mismatch(&self, expected: &dyn Display) -> Error {
        let message = format!("expected {expected}, found {}", self.value.class);
        Error::new(ErrorKind::TypeMismatch, message)
    }

    /// A `java.util.Date` is an instant, which Java shows in UTC where it has no other zone.
    fn zone(&self) -> Zone {
        match self.value.class {
            Class::Date => Zone::Utc,
            _ => Zone::Unknown,
        }
    }

    fn convert<T: FromExact>(&self) -> Result<T> {
        let Content::Scalar(scalar) = &self.value.content else {
            return Err(self.mismatch(&T::NAME));
        };
        (scalar.to_declared(self.zone(), &T::NAME)).map_err(|error| match error.kind() {
            ErrorKind::TypeMismatch => self.mismatch(&T::NAME),
            _ => error,
        })
    }

    /// Reads a date or a big number, which may also be stored as its text.
    fn convert_or_parse<T: FromExact>(&self) -> Result<T> {
        match self.value.content {
            Content::Text(text) => Exact::Text(text).to(),
            _ => self.convert(),
        }
    }

    fn duration(&self) -> Result<Duration> {
        match self.value.class {
            Class::BigDecimal => duration_of(self.convert()?),
            _ => self.convert_or_parse(),
        }
    }

    fn character(&self) -> Result<char> {
        let Content::Char(unit) = self.value.content else {
            return Err(self.mismatch(&"char"));
        };
        char::from_u32(unit.into()).ok_or_else(|| {
            let message = format!("the surrogate {unit:#x} does not fit in `char`; read a `u16`");
            Error::new(ErrorKind::OutOfRange, message)
        })
    }

    fn is_bytes(&self) -> bool {
        self.value.class.layout() == Layout::Packed(Class::Byte)
    }

    /// What tools call the type of the value, where `deserialize_any` does not show it.
    fn stored_type(&self) -> Option<Name> {
        let marker = match self.value.class {
            Class::Uuid => return Some(UUID),
            Class::Json => return Some(JSON),
            Class::BigInteger => Marker::BigInt,
            Class::BigDecimal => Marker::Decimal,
            Class::Date => Marker::Timestamp,
            Class::LocalDate => Marker::Date,
            Class::LocalTime => Marker::Time,
            Class::LocalDateTime => Marker::DateTime,
            Class::OffsetDateTime => Marker::OffsetDateTime,
            class => match class.layout() {
                Layout::Set => Marker::Set,
                Layout::Packed(item) if item != Class::Byte => Marker::Array,
                _ => return None,
            },
        };
        Some(marker.name())
    }
}

macro_rules! converted {
    ($($method:ident $visit:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.convert()?)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for BuiltinReader<'_, 'de, '_> {
    type Error = Error;

    converted! {
        deserialize_bool visit_bool deserialize_f32 visit_f32 deserialize_f64 visit_f64
        deserialize_i8 visit_i8 deserialize_i16 visit_i16 deserialize_i32 visit_i32
        deserialize_i64 visit_i64 deserialize_i128 visit_i128
        deserialize_u32 visit_u32 deserialize_u64 visit_u64
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.class {
            Class::Null => visitor.visit_none(),
            Class::Boolean => self.deserialize_bool(visitor),
            Class::Byte if self.node.ty == Type::Byte => self.deserialize_u8(visitor),
            Class::Byte => self.deserialize_i8(visitor),
            Class::Character => self.deserialize_char(visitor),
            Class::Short => self.deserialize_i16(visitor),
            Class::Integer => self.deserialize_i32(visitor),
            Class::Long => self.deserialize_i64(visitor),
            Class::Float => Exact::from(f32::deserialize(self)?).visit_float(visitor),
            Class::Double => Exact::from(f64::deserialize(self)?).visit_float(visitor),
            _ if self.is_bytes() && self.node.ty == Type::Unknown && takes_bytes::<V::Value>() => {
                self.deserialize_bytes(visitor)
            }
            class => match class.layout() {
                Layout::Fixed(_) | Layout::Counted(_) => self.deserialize_str(visitor),
                Layout::Map => self.entries(Position::UntypedKey, visitor),
                _ => self.items(visitor),
            },
        }
    }

    fn deserialize_u8<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u8(match (self.value.class, self.position) {
            (Class::Byte, Position::Packed) => self.convert::<i8>()? as u8,
            _ => self.convert()?,
        })
    }

    fn deserialize_u16<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u16(match self.value.content {
            Content::Char(unit) => unit,
            _ => self.convert()?,
        })
    }

    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u128(match self.value.content {
            Content::Uuid(bits) => bits,
            _ => self.convert()?,
        })
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_char(self.character()?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match &self.value.content {
            Content::Text(text) => visitor.visit_borrowed_str(text),
            Content::Char(_) => visitor.visit_char(self.character()?),
            Content::Uuid(bits) => visit_text(&Hyphenated(*bits), visitor),
            Content::Scalar(scalar)
                if self.stored_type().is_some() || self.position == Position::UntypedKey =>
            {
                scalar.visit_text(self.zone(), visitor)
            }
            _ => Err(self.mismatch(&"a string")),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.content {
            Content::Items { count, rest } if self.is_bytes() => {
                self.objects.finish(self.value)?;
                visitor.visit_borrowed_bytes(&rest[..count])
            }
            Content::Uuid(bits) => visitor.visit_bytes(&bits.to_be_bytes()),
            _ => Err(self.mismatch(&"bytes")),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if self.value.class == Class::Null {
            return visitor.visit_none();
        }
        self.node = unwrapped(self.objects.records.records, self.node);
        self.objects.records.depth.enter()?;
        let value = visitor.visit_some(self.reborrow());
        self.objects.records.depth.leave();
        value
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.class {
            Class::Null => visitor.visit_unit(),
            _ => Err(self.mismatch(&Class::Null)),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: Name, visitor: V) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: Name,
        visitor: V,
    ) -> Result<V::Value> {
        match Marker::from_name(name) {
            _ if name == span::NAME => span::visit(self, visitor),
            Some(Marker::Duration) => visit(&self.duration()?, visitor),
            marker => with_scalar!(
                marker,
                S => visit(&self.convert_or_parse::<S>()?, visitor),
                _ => visitor.visit_newtype_struct(self)
            ),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.try_take_numbers::<V>() {
            Some(numbers) => numbers,
            None => self.items(visitor),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.items(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: Name,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.items(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.entries(Position::Object, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: Name,
        _: &'static [Name],
        _: V,
    ) -> Result<V::Value> {
        Err(self.mismatch(&"a Compact record"))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: Name,
        _: &'static [Name],
        visitor: V,
    ) -> Result<V::Value> {
        match self.value.content {
            Content::Text(name) => visitor.visit_enum(BorrowedStrDeserializer::new(name)),
            _ => Err(self.mismatch(&"an enum")),
        }
    }

    /// The caller moves past whatever is left unread.
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

impl<'de> Located<'de> for BuiltinReader<'_, 'de, '_> {
    type Error = Error;

    /// An object starts with its type id, and a null in a `String[]` with its length.
    fn start(&self) -> usize {
        match self.position == Position::Packed && self.value.class != Class::Null {
            true => self.value.at,
            false => self.value.at - size_of::<i32>(),
        }
    }

    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.reborrow())
    }

    fn finish(&self) -> usize {
        self.objects.cursor.offset()
    }

    fn marker(&self) -> Option<Name> {
        self.stored_type()
    }
}
