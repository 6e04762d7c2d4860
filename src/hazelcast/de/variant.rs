//! Enums: the name of a variant alone, or a record of the name and the variant's data.

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{DeserializeSeed, EnumAccess, MapAccess, VariantAccess, Visitor};

use super::reader::Reader;
use super::value::{Found, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::encoding::{CONTENT, TAG};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Node, Type, UNKNOWN};

struct Variant<'a, 'de, 'p> {
    reader: &'a mut Reader<'de, 'p>,
    /// The enum's node.
    node: &'p Node,
    name: &'de str,
    data: Found<'de>,
}

impl<'de, 'p> Value<'_, 'de, 'p> {
    #[inline]
    pub fn variant<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if self.found.kind != FieldKind::Compact {
            return visitor.visit_enum(BorrowedStrDeserializer::new(self.text()?));
        }
        self.reader.depth.enter()?;
        let value = match self.open_variant() {
            Ok(variant) => visitor.visit_enum(variant),
            Err(error) => Err(error),
        };
        self.reader.depth.leave();
        value
    }

    /// A variant as self-describing formats give it: its name, or a map from that to its data.
    pub fn any_variant<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        match self.open_variant()? {
            variant if variant.data.is_null() => visitor.visit_borrowed_str(variant.name),
            variant => visitor.visit_map(OneEntry(Some(variant))),
        }
    }

    #[inline]
    fn open_variant(&mut self) -> Result<Variant<'_, 'de, 'p>> {
        let planned = match self.node.ty {
            Type::Enum => self.reader.as_planned(self.node, self.found)?,
            _ => None,
        };
        let (body, tag, data) = match planned {
            Some((record, body)) => (
                body,
                record.fields[0].node.place,
                record.fields[1].node.place,
            ),
            None => {
                let opened = self.open(Type::Enum)?;
                let place = |name| opened.schema.place_of(name, "");
                let no_enum = || not_an_enum(opened.schema.type_name());
                let (tag, data) = place(TAG).zip(place(CONTENT)).ok_or_else(no_enum)?;
                (opened.body, tag, data)
            }
        };
        let reader = &mut *self.reader;
        let found = reader.find(&body, tag, None)?;
        let node = &UNKNOWN;
        Ok(Variant {
            name: Value {
                reader,
                node,
                found,
            }
            .text()?,
            data: reader.find(&body, data, None)?,
            reader,
            node: self.node,
        })
    }
}

#[cold]
fn not_an_enum(type_name: &str) -> Error {
    let message = format_args!("expected an enum, found a record of `{type_name}`");
    Error::new(ErrorKind::TypeMismatch, message)
}

impl<'de, 'p> Variant<'_, 'de, 'p> {
    #[inline]
    fn read<T>(self, read: impl FnOnce(Value<'_, 'de, 'p>) -> Result<T>) -> Result<T> {
        let content =
            (self.node.variant(0, self.name)).and_then(|variant| variant.content.as_ref());
        let (reader, node, found) = (self.reader, content.unwrap_or(&UNKNOWN), self.data);
        read(Value {
            reader,
            node,
            found,
        })
        .map_err(|error| {
            (error.at(reader.message.offset_of(found.bytes))).in_field(self.name.to_owned())
        })
    }
}

impl<'de> EnumAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let name = BorrowedStrDeserializer::<Error>::new(self.name);
        Ok((seed.deserialize(name)?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;

    /// Data is skipped like an unknown field, which lets `#[serde(other)]` take any new variant.
    #[inline]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.read(|data| data.reader.value(data.node, data.found, seed))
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

struct OneEntry<'a, 'de, 'p>(Option<Variant<'a, 'de, 'p>>);

impl<'de> MapAccess<'de> for OneEntry<'_, 'de, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let name = (self.0.as_ref()).map(|variant| BorrowedStrDeserializer::new(variant.name));
        name.map(|name| seed.deserialize(name)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        (self.0.take().ok_or_else(super::value_before_key)?).newtype_variant_seed(seed)
    }
}
