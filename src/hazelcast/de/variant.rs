//! Enums: the name of a variant alone, a record of the name and the variant's data, or the bare
//! record of a struct that one variant holds.

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{DeserializeSeed, EnumAccess, MapAccess, VariantAccess, Visitor};

use super::reader::{Reader, ValueReader};
use super::stored::{StoredValue, null, value_before_key};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::encoding::{CONTENT, TAG};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Node, Type, UNKNOWN, simple_name};
use crate::wire::text;

type Names = &'static [&'static str];

struct VariantReader<'a, 'de, 'p> {
    reader: &'a mut Reader<'de, 'p>,
    name: &'de str,
    /// The node of the variant's data.
    node: &'p Node,
    data: StoredValue<'de>,
}

impl<'de, 'p> ValueReader<'_, 'de, 'p> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn variant<V: Visitor<'de>>(mut self, names: Names, visitor: V) -> Result<V::Value> {
        if self.stored.kind != FieldKind::Compact {
            return visitor.visit_enum(BorrowedStrDeserializer::new(self.text()?));
        }
        self.reader.depth.enter()?;
        let value = match self.open_variant(names) {
            Ok(variant) => visitor.visit_enum(variant),
            Err(error) => Err(error),
        };
        self.reader.depth.leave();
        value
    }

    /// A variant as self-describing formats give it: its name, or a map from that to its data.
    pub fn any_variant<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        match self.open_variant(&[])? {
            variant if variant.data.is_null() => visitor.visit_borrowed_str(variant.name),
            variant => visitor.visit_map(OneEntry(Some(variant))),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open_variant(&mut self, names: Names) -> Result<VariantReader<'_, 'de, 'p>> {
        let planned = match self.node.ty {
            Type::Enum => self.reader.as_planned(self.node, self.stored)?,
            _ => None,
        };
        let (tag, data) = match planned {
            // In name order, the data comes before the name.
            Some((_, body)) => (self.reader.entry(&body, 1)?, self.reader.entry(&body, 0)?),
            None => match self.variant_by_class(names)? {
                Some((name, node)) => {
                    let (reader, data) = (&mut *self.reader, self.stored);
                    return Ok(VariantReader {
                        reader,
                        name,
                        node,
                        data,
                    });
                }
                None => self.unplanned_variant()?,
            },
        };
        let (name, node) = self.reader.variant_name(self.node, tag)?;
        Ok(VariantReader {
            reader: self.reader,
            name,
            node,
            data: StoredValue::record(data),
        })
    }

    /// The variant whose struct the record is, and the node of that struct.
    ///
    /// The record's type name is the struct's, or else it is so without its package. Where there is
    /// no plan, it is the variant's name.
    #[inline(never)]
    fn variant_by_class(&mut self, names: Names) -> Result<Option<(&'static str, &'p Node)>> {
        let (records, mut cursor) = (self.reader.records, self.expect(FieldKind::Compact)?);
        let schema = self
            .reader
            .identify(&mut cursor, records.get(self.node.record))?;
        let variant_of = |type_name: &str| {
            let mut variants = self.node.variants().iter().filter_map(|variant| {
                let content = variant
                    .content
                    .as_ref()
                    .filter(|content| content.ty == Type::Struct)?;
                (records[content.record].schema.type_name() == type_name)
                    .then_some((variant.name, content))
            });
            variants.next().filter(|_| variants.next().is_none())
        };
        let is_enum = schema.kind_of(TAG) == Some(FieldKind::String)
            && schema.kind_of(CONTENT) == Some(FieldKind::Compact);
        let (class, simple) = (schema.type_name(), simple_name(schema.type_name()));
        Ok(match self.node.ty {
            Type::Polymorphic if is_enum => variant_of(class),
            _ if is_enum => None,
            Type::Enum | Type::Polymorphic => variant_of(class).or_else(|| variant_of(simple)),
            _ => names
                .iter()
                .find(|&&name| name == class || name == simple)
                .map(|&name| (name, &UNKNOWN)),
        })
    }

    /// Where the name and the data lie.
    #[inline(never)]
    fn unplanned_variant(&mut self) -> Result<(&'de [u8], &'de [u8])> {
        let opened = self.open(Type::Enum)?;
        let locate = |name, kind| match opened.schema.place_of(name, "") {
            Some(place) if place.kind == kind => self.reader.locate(&opened.body, place),
            _ => Err(not_an_enum(opened.schema.type_name())),
        };
        Ok((
            locate(TAG, FieldKind::String)?,
            locate(CONTENT, FieldKind::Compact)?,
        ))
    }
}

impl<'de, 'p> Reader<'de, 'p> {
    /// The name in `tag`, and the node of that variant's data. A planned name needs no UTF-8 check.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant_name(&mut self, of_enum: &'p Node, tag: &'de [u8]) -> Result<(&'de str, &'p Node)> {
        if tag.is_empty() {
            return Err(null());
        }
        let stored = self.cursor(tag).counted_bytes()?;
        self.charge(4 + stored.len(), 1)?;
        let variants = of_enum.variants();
        // The first byte tells most names of one length apart, and saves a call.
        let is_stored = |name: &[u8]| {
            name.len() == stored.len() && name.first() == stored.first() && name == stored
        };
        let (name, variant) = match variants.iter().find(|v| is_stored(v.name.as_bytes())) {
            Some(variant) => (variant.name, Some(variant)),
            None => {
                let name = text::utf8(stored, self.message.offset_of(stored))?;
                (name, of_enum.variant(name))
            }
        };
        Ok((
            name,
            variant.and_then(|v| v.content.as_ref()).unwrap_or(&UNKNOWN),
        ))
    }
}

#[cold]
fn not_an_enum(type_name: &str) -> Error {
    let message =
        format!("expected an enum, found a record of `{type_name}`, which no single variant holds");
    Error::new(ErrorKind::TypeMismatch, message)
}

impl<'de, 'p> VariantReader<'_, 'de, 'p> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<T>(self, read: impl FnOnce(ValueReader<'_, 'de, 'p>) -> Result<T>) -> Result<T> {
        read(self.reader.at(self.node, self.data)).map_err(|error| self.blame(error))
    }

    #[cold]
    fn blame(&self, error: Error) -> Error {
        (self.reader.locate_error(error, self.data.bytes)).in_field(self.name.to_owned())
    }
}

impl<'de> EnumAccess<'de> for VariantReader<'_, 'de, '_> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let name = BorrowedStrDeserializer::<Error>::new(self.name);
        Ok((seed.deserialize(name)?, self))
    }
}

impl<'de> VariantAccess<'de> for VariantReader<'_, 'de, '_> {
    type Error = Error;

    /// Data is skipped like an unknown field, which lets `#[serde(other)]` take any new variant.
    #[inline]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.read(|data| data.reader.value(data.node, data.stored, seed))
    }

    #[inline]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.read(|data| data.tuple(len, visitor))
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(
        self,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.read(|data| data.structure(names, visitor))
    }
}

struct OneEntry<'a, 'de, 'p>(Option<VariantReader<'a, 'de, 'p>>);

impl<'de> MapAccess<'de> for OneEntry<'_, 'de, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let name = (self.0.as_ref()).map(|variant| BorrowedStrDeserializer::new(variant.name));
        name.map(|name| seed.deserialize(name)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        (self.0.take().ok_or_else(value_before_key)?).newtype_variant_seed(seed)
    }
}
