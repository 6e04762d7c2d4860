//! Maps OrientDB's types to serde's data model.

use serde::de::value::{BorrowedStrDeserializer, SeqDeserializer};
use serde::de::{DeserializeSeed, Deserializer, Visitor};

use super::buffered::is_buffer;
use super::fields::{Fields, Purpose};
use super::items::Items;
use super::key::Tagged;
use super::reader::ValueReader;
use crate::collection::takes_bytes;
use crate::error::{Error, Result};
use crate::orientdb::bag::LinkBag;
use crate::orientdb::bag::codec::BagHeader;
use crate::orientdb::custom::Custom;
use crate::orientdb::layout::RecordInput;
use crate::orientdb::names::{self, CLASS_FIELD};
use crate::orientdb::property::Type;
use crate::types::bridge::{self, Marker};
use crate::wire::{span, text};

impl<'de> ValueReader<'_, 'de, '_> {
    #[inline]
    fn has_entries(&self) -> bool {
        matches!(
            self.stored,
            Type::Embedded | Type::EmbeddedMap | Type::LinkMap
        )
    }

    #[inline]
    fn has_items(&self) -> bool {
        matches!(
            self.stored,
            Type::EmbeddedList | Type::EmbeddedSet | Type::LinkList | Type::LinkSet
        )
    }

    /// Whether BINARY should be a list of numbers for a `T`. serde's buffer gives no bytes to a
    /// `Vec<u8>`, which an adopted class stores as BINARY.
    #[inline]
    fn prefers_items<T>(&self) -> bool {
        !takes_bytes::<T>() || (is_buffer::<T>() && self.reader.cursor.config.schema.is_adopted)
    }

    fn is_embedded_bag(&self) -> bool {
        let cursor = &self.reader.cursor;
        let head = || BagHeader::take(&mut cursor.input.clone(), cursor.version);
        self.stored == Type::LinkBag && head().is_ok_and(|head| head.links.is_some())
    }

    #[inline]
    fn entries<V: Visitor<'de>>(self, purpose: Purpose, visitor: V) -> Result<V::Value> {
        match self.has_entries() {
            true => Fields::visit(self.reader, self.stored, purpose, visitor),
            false => Err(self.mismatch(&visitor)),
        }
    }

    #[inline]
    fn items<V: Visitor<'de>>(self, is_tuple: bool, visitor: V) -> Result<V::Value> {
        match self.has_items() || self.stored == Type::LinkBag {
            true => Items::visit(self.reader, self.stored, is_tuple, visitor),
            false => self.bytes_as_items(visitor),
        }
    }

    #[inline(never)]
    fn bytes_as_items<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.stored != Type::Binary {
            return Err(self.mismatch(&visitor));
        }
        let len = self.reader.input().len()?;
        SeqDeserializer::new(self.reader.input().take_slice(len)?.iter().copied())
            .deserialize_any(visitor)
    }

    fn variant<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if !self.has_entries() {
            return self.unit_variant(visitor);
        }
        let mut map = Fields::open(self.reader, self.stored, Purpose::Variant)?;
        let value = visitor.visit_enum(&mut map);
        map.close(value)
    }

    #[inline]
    fn unit_variant<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.stored != Type::String {
            return Err(self.mismatch(&visitor));
        }
        visitor.visit_enum(BorrowedStrDeserializer::new(self.text()?))
    }

    #[inline]
    fn text(self) -> Result<&'de str> {
        let (len, start) = (self.reader.input().len()?, self.reader.offset());
        text::utf8(self.reader.input().take_slice(len)?, start)
    }

    /// Reads one of this crate's newtypes that hold a single value. Each may be stored as its text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn own_scalar<V: Visitor<'de>>(self, name: &str, visitor: V) -> Result<V::Value> {
        match (Marker::from_name(name), name, self.stored) {
            (.., Type::String) => {
                visitor.visit_newtype_struct(BorrowedStrDeserializer::new(self.text()?))
            }
            (Some(marker), ..) => self.visit_marked(marker, visitor),
            (_, names::LINK, Type::Link) => bridge::visit(&self.reader.link()?, visitor),
            (_, names::BAG, Type::LinkBag) => self.visit_opaque::<LinkBag, V>(visitor),
            (_, names::CUSTOM, Type::Custom) => self.visit_opaque::<Custom, V>(visitor),
            (_, names::BAG, _) if self.has_items() => self.items(false, visitor),
            _ => Err(self.mismatch(&visitor)),
        }
    }
}

macro_rules! numbers {
    ($($method:ident $visit:ident $read:ident,)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
            let number = self.$read(&visitor)?;
            visitor.$visit(number)
        }
    )*};
}

impl<'de> Deserializer<'de> for ValueReader<'_, 'de, '_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.has_entries() {
            Fields::visit(self.reader, self.stored, Purpose::Map, visitor)
        } else if self.has_items() || self.is_embedded_bag() {
            Items::visit(self.reader, self.stored, false, visitor)
        } else if self.stored == Type::Binary && self.prefers_items::<V::Value>() {
            self.bytes_as_items(visitor)
        } else {
            self.visit_scalar(visitor)
        }
    }

    numbers! {
        deserialize_bool visit_bool boolean,
        deserialize_i8 visit_i8 integer, deserialize_u8 visit_u8 integer,
        deserialize_i16 visit_i16 integer, deserialize_u16 visit_u16 integer,
        deserialize_i32 visit_i32 integer, deserialize_u32 visit_u32 integer,
        deserialize_i64 visit_i64 integer, deserialize_u64 visit_u64 integer,
        deserialize_i128 visit_i128 integer, deserialize_u128 visit_u128 integer,
        deserialize_f32 visit_f32 float, deserialize_f64 visit_f64 double,
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.stored != Type::String {
            return match self.has_entries() || self.has_items() {
                true => Err(self.mismatch(&visitor)),
                false => self.visit_scalar(visitor),
            };
        }
        visitor.visit_borrowed_str(self.text()?)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.stored != Type::String {
            return self.deserialize_str(visitor);
        }
        visitor.visit_string(text::to_owned(self.text()?))
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.stored == Type::NULL {
            return visitor.visit_none();
        }
        self.reader.depth.enter()?;
        let value = visitor.visit_some(self.reader.value(self.stored));
        self.reader.depth.leave();
        value
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match (Marker::from_name(name), name) {
            (_, span::NAME) => span::visit(self, visitor),
            (Some(Marker::Set | Marker::Array | Marker::Bytes), _) => {
                visitor.visit_newtype_struct(self)
            }
            (Some(_), _) | (_, names::LINK | names::BAG | names::CUSTOM) => {
                self.own_scalar(name, visitor)
            }
            (_, names::DOCUMENT) => visitor.visit_newtype_struct(AsDocument(self)),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        // Shortcut: a `Vec` of numbers is filled by one loop.
        if crate::SHORTCUTS {
            if let Some(numbers) = self.numbers::<V>() {
                return numbers;
            }
        }
        self.items(false, visitor)
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.items(true, visitor)
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.items(true, visitor)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.entries(Purpose::Map, visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let wants_class = fields.contains(&CLASS_FIELD);
        self.entries(
            Purpose::Struct {
                fields,
                wants_class,
            },
            visitor,
        )
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match name {
            names::VALUE => visitor.visit_enum(Tagged(self.stored, self)),
            _ => self.variant(visitor),
        }
    }

    /// As the record, a unit struct is a document of which it needs no field.
    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match self.reader.cursor.at_root {
            true => visitor.visit_unit(),
            false => self.deserialize_any(visitor),
        }
    }

    /// Takes nothing: the container sees that, and skips the value in the cheapest way it has.
    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.stored {
            Type::Custom => self.visit_custom_bytes(visitor),
            _ => self.deserialize_any(visitor),
        }
    }

    /// An adopted class may declare STRING for a type that has a compact form too, such as a UUID.
    #[inline]
    fn is_human_readable(&self) -> bool {
        self.stored == Type::String && self.reader.cursor.config.schema.is_adopted
    }

    serde::forward_to_deserialize_any! {
        char byte_buf unit identifier
    }
}

impl<'de> span::Located<'de> for ValueReader<'_, 'de, '_> {
    type Error = Error;

    fn start(&self) -> usize {
        self.reader.offset()
    }

    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.reader.value(self.stored))
    }
}

/// The content of a `Document`: a map with an entry for the class.
struct AsDocument<'r, 'de, 'c>(ValueReader<'r, 'de, 'c>);

impl<'de> Deserializer<'de> for AsDocument<'_, 'de, '_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.0.entries(Purpose::Document, visitor)
    }

    fn is_human_readable(&self) -> bool {
        false
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
