//! Maps OrientDB's types to serde's data model.

use serde::de::value::{BorrowedStrDeserializer, SeqDeserializer, U8Deserializer};
use serde::de::{self, DeserializeSeed, Deserializer, Unexpected, Visitor};

use super::Reader;
use super::fields::{Fields, Purpose};
use super::items::Items;
use super::scalars::{Spelled, does_not_fit};
use crate::error::{Error, Result};
use crate::orientdb::bag::Head;
use crate::orientdb::layout::Take;
use crate::orientdb::{CLASS_FIELD, Custom, LinkBag, Type, names};
use crate::types::bridge::{self, Marker};
use crate::wire::input::Input;
use crate::wire::{bulk, span, text};

/// The value that the reader is at.
pub struct ValueReader<'r, 'de, 'c> {
    pub(super) reader: &'r mut Reader<'de, 'c>,
    pub(super) stored: Type,
}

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

    fn is_embedded_bag(&self) -> bool {
        let cursor = &self.reader.cursor;
        let head = || Head::take(&mut cursor.input.clone(), cursor.version);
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

    /// Apart from the recursion, since unoptimized it needs a large stack frame.
    #[inline]
    fn numbers<V: Visitor<'de>>(&mut self) -> Option<Result<V::Value>> {
        bulk::read_seq::<V, _>(self)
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
        let mut map = Fields::open(
            self.reader,
            self.stored,
            Purpose::Exact { wants_class: false },
        )?;
        let value = visitor.visit_enum(&mut map);
        map.close(value)
    }

    #[inline]
    fn unit_variant<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.stored != Type::String {
            return Err(self.mismatch(&visitor));
        }
        let name = self.reader.cursor.skip_sized()?;
        visitor.visit_enum(BorrowedStrDeserializer::new(self.reader.stored_text(name)?))
    }

    /// For the newtypes of this crate that hold a single value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn own_scalar<V: Visitor<'de>>(self, name: &str, visitor: V) -> Result<V::Value> {
        match (Marker::from_name(name), name, self.stored) {
            (Some(marker), ..) => self.visit_marked(marker, visitor),
            (_, names::LINK, Type::Link) => bridge::visit(&self.reader.link()?, visitor),
            (_, names::BAG, Type::LinkBag) => self.visit_opaque::<LinkBag, V>(visitor),
            (_, names::CUSTOM, Type::Custom) => self.visit_opaque::<Custom, V>(visitor),
            (_, names::BAG, _) if self.has_items() => self.items(false, visitor),
            _ => visitor.visit_newtype_struct(Spelled(self)),
        }
    }
}

/// `serde_json::Value` takes no bytes, and a visitor cannot be asked twice. It gets the list of
/// numbers that serde_json itself writes for bytes.
#[inline]
fn refuses_bytes<T>() -> bool {
    std::any::type_name::<T>().starts_with("serde_json::")
}

macro_rules! integers {
    ($($method:ident $visit:ident $integer:ident $widest:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
            let value = match self.integer()? {
                #[allow(clippy::unnecessary_fallible_conversions)]
                Some(value) => $integer::try_from(value).map_err(|_| does_not_fit(value, &visitor)),
                None => {
                    let wide = self.whole_number(&visitor)?.$widest();
                    let value = wide.and_then(|wide| $integer::try_from(wide).ok());
                    value.ok_or_else(|| does_not_fit(format_args!("the {}", self.stored), &visitor))
                }
            };
            visitor.$visit(value?)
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
        } else if self.stored == Type::Binary && refuses_bytes::<V::Value>() {
            self.bytes_as_items(visitor)
        } else {
            self.visit_scalar(visitor)
        }
    }

    integers! {
        deserialize_i8 visit_i8 i8 to_i128
        deserialize_i16 visit_i16 i16 to_i128
        deserialize_i32 visit_i32 i32 to_i128
        deserialize_i64 visit_i64 i64 to_i128
        deserialize_i128 visit_i128 i128 to_i128
        deserialize_u8 visit_u8 u8 to_u128
        deserialize_u16 visit_u16 u16 to_u128
        deserialize_u32 visit_u32 u32 to_u128
        deserialize_u64 visit_u64 u64 to_u128
        deserialize_u128 visit_u128 u128 to_u128
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if self.stored == Type::Boolean {
            return visitor.visit_bool(self.reader.input().boolean()?);
        }
        // pyorient_native writes booleans as integers.
        match self.integer()? {
            Some(value @ (0 | 1)) => visitor.visit_bool(value == 1),
            Some(value) => Err(does_not_fit(value, &visitor)),
            None => Err(self.mismatch(&visitor)),
        }
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if self.stored == Type::Float {
            return visitor.visit_f32(self.float()?);
        }
        match self.exact_double(&visitor)? {
            value if f64::from(value as f32) == value || value.is_nan() => {
                visitor.visit_f32(value as f32)
            }
            value => Err(does_not_fit(value, &visitor)),
        }
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let value = match self.stored {
            Type::Double => self.double(),
            _ => self.exact_double(&visitor),
        };
        visitor.visit_f64(value?)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.stored != Type::String {
            return match self.has_entries() || self.has_items() {
                true => Err(self.mismatch(&visitor)),
                false => self.visit_scalar(visitor),
            };
        }
        let len = self.reader.input().len()?;
        self.reader.input().visit_str(len, visitor)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.stored != Type::String {
            return self.deserialize_str(visitor);
        }
        let (len, start) = (self.reader.input().len()?, self.reader.offset());
        let bytes = self.reader.input().take_slice(len)?;
        visitor.visit_string(text::to_owned(text::utf8(bytes, start)?))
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
        match self.numbers::<V>() {
            Some(numbers) => numbers,
            None => self.items(false, visitor),
        }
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
        self.entries(
            Purpose::Struct {
                wants_class: fields.contains(&CLASS_FIELD),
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

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }

    serde::forward_to_deserialize_any! {
        char bytes byte_buf unit identifier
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
        self.0
            .entries(Purpose::Exact { wants_class: true }, visitor)
    }

    fn is_human_readable(&self) -> bool {
        false
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// A value as the variant of `Value` that its type names.
pub struct Tagged<D>(pub Type, pub D);

impl<'de, D: Deserializer<'de, Error = Error>> de::EnumAccess<'de> for Tagged<D> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((
            seed.deserialize(U8Deserializer::<Error>::new(self.0 as u8))?,
            self,
        ))
    }
}

impl<'de, D: Deserializer<'de, Error = Error>> de::VariantAccess<'de> for Tagged<D> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.1)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        Err(de::Error::invalid_type(
            Unexpected::NewtypeVariant,
            &visitor,
        ))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.tuple_variant(0, visitor)
    }
}
