//! Reads a document from a map of tagged values. OrientDB's own reader gives types as tags.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{
    self, Deserialize, Deserializer, EnumAccess, MapAccess, Unexpected, VariantAccess, Visitor,
};

use super::{Document, Field, Key, VARIANTS, Value};
use crate::orientdb::names;
use crate::orientdb::opaque::from_hex;
use crate::orientdb::property::Type;
use crate::types::Bytes;
use crate::types::bridge::deserialize_marked;

/// The entries to allocate for on a format's word.
const LARGEST_RESERVE: usize = 256;

fn with_room_for<T>(hint: Option<usize>) -> Vec<T> {
    Vec::with_capacity(hint.unwrap_or(0).min(LARGEST_RESERVE))
}

impl<'de> Deserialize<'de> for Document {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(names::DOCUMENT, DocumentVisitor)
    }
}

struct DocumentVisitor;

impl<'de> Visitor<'de> for DocumentVisitor {
    type Value = Document;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a document")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, content: D) -> Result<Document, D::Error> {
        content.deserialize_map(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Document, A::Error> {
        let mut document = Document {
            class: String::new(),
            fields: with_room_for(map.size_hint()),
        };
        while let Some(KeyText(mut text)) = map.next_key()? {
            match Key::parse(&text) {
                Key::Class => document.class = map.next_value::<Class>()?.0,
                Key::Field { name, property } => {
                    text.drain(..text.len() - name.len());
                    document.fields.push(Field {
                        name: text,
                        property,
                        value: map.next_value()?,
                    });
                }
            }
        }
        Ok(document)
    }
}

struct KeyText(String);

impl<'de> Deserialize<'de> for KeyText {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_marked(names::KEY, deserializer).map(Self)
    }
}

struct Class(String);

impl<'de> Deserialize<'de> for Class {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            return String::deserialize(deserializer).map(Self);
        }
        match Value::deserialize(deserializer)? {
            Value::String(class) => Ok(Self(class)),
            _ => Err(de::Error::custom("a class name must be a STRING")),
        }
    }
}

struct Entries<T>(Vec<(String, T)>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(EntriesVisitor(PhantomData))
    }
}

struct EntriesVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for EntriesVisitor<T> {
    type Value = Entries<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Entries<T>, A::Error> {
        let mut entries = with_room_for(map.size_hint());
        while let Some(key) = map.next_key()? {
            entries.push((key, map.next_value()?));
        }
        Ok(Entries(entries))
    }
}

struct Binary(Vec<u8>);

impl<'de> Deserialize<'de> for Binary {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if !deserializer.is_human_readable() {
            return Bytes::deserialize(deserializer).map(|Bytes(bytes)| Self(bytes));
        }
        (from_hex(&String::deserialize(deserializer)?).map(Self))
            .ok_or_else(|| de::Error::custom("BINARY must be pairs of hexadecimal digits"))
    }
}

/// A float that may be text.
struct Float<T>(T);

macro_rules! floats {
    ($($float:ident $bits:ident)*) => {$(
        impl<'de> Deserialize<'de> for Float<$float> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                #[derive(serde::Deserialize)]
                #[serde(untagged, expecting = "a float must be a number or its text")]
                enum Written {
                    Number($float),
                    Text(String),
                }

                if !deserializer.is_human_readable() {
                    return $float::deserialize(deserializer).map(Self);
                }
                let float = match Written::deserialize(deserializer)? {
                    Written::Number(float) => Some(float).filter(|float| float.is_finite()),
                    Written::Text(text) => match text.strip_prefix("0x") {
                        Some(bits) => $bits::from_str_radix(bits, 16).ok().map($float::from_bits),
                        None => text.parse().ok(),
                    },
                };
                float.map(Self).ok_or_else(|| de::Error::custom(concat!("not an ", stringify!($float))))
            }
        }
    )*};
}
floats!(f32 u32 f64 u64);

struct Tag(Type);

impl<'de> Deserialize<'de> for Tag {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_identifier(TagVisitor).map(Self)
    }
}

struct TagVisitor;

impl Visitor<'_> for TagVisitor {
    type Value = Type;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name or id of a type")
    }

    #[inline]
    fn visit_u64<E: de::Error>(self, id: u64) -> Result<Type, E> {
        (id.try_into().ok().and_then(Type::from_id))
            .ok_or_else(|| E::invalid_value(Unexpected::Unsigned(id), &self))
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Type, E> {
        match VARIANTS.iter().position(|variant| *variant == name) {
            Some(id) => self.visit_u64(id as u64),
            None => Err(E::unknown_variant(name, &VARIANTS)),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_enum(names::VALUE, &VARIANTS, ValueVisitor)
    }
}

struct ValueVisitor;

/// A function of its own, so that the temporaries of all the variants do not share one stack frame.
#[inline]
fn content<'de, A: VariantAccess<'de>, T: Deserialize<'de>>(
    variant: A,
    wrap: impl FnOnce(T) -> Value,
) -> Result<Value, A::Error> {
    variant.newtype_variant().map(wrap)
}

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value under the name of its type")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, tagged: A) -> Result<Value, A::Error> {
        let (Tag(tag), variant) = tagged.variant()?;
        match tag {
            Type::Any | Type::Transient => variant.unit_variant().map(|()| Value::Null),
            Type::Boolean => content(variant, Value::Boolean),
            Type::Byte => content(variant, Value::Byte),
            Type::Short => content(variant, Value::Short),
            Type::Integer => content(variant, Value::Integer),
            Type::Long => content(variant, Value::Long),
            Type::Float => content(variant, |Float(float)| Value::Float(float)),
            Type::Double => content(variant, |Float(float)| Value::Double(float)),
            Type::Decimal => content(variant, Value::Decimal),
            Type::String => content(variant, Value::String),
            Type::Binary => content(variant, |Binary(bytes)| Value::Binary(bytes)),
            Type::Date => content(variant, Value::Date),
            Type::DateTime => content(variant, Value::DateTime),
            Type::Embedded => content(variant, Value::Embedded),
            Type::EmbeddedList => content(variant, Value::EmbeddedList),
            Type::EmbeddedSet => content(variant, Value::EmbeddedSet),
            Type::EmbeddedMap => content(variant, |Entries(entries)| Value::EmbeddedMap(entries)),
            Type::Link => content(variant, Value::Link),
            Type::LinkList => content(variant, Value::LinkList),
            Type::LinkSet => content(variant, Value::LinkSet),
            Type::LinkMap => content(variant, |Entries(entries)| Value::LinkMap(entries)),
            Type::LinkBag => content(variant, Value::LinkBag),
            Type::Custom => content(variant, Value::Custom),
        }
    }
}
