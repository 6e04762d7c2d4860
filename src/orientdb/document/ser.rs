//! Writes a document as a map of tagged values. OrientDB's own writer turns the tags into types.

use std::fmt::LowerExp;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Document, Field, Key, VARIANTS, Value};
use crate::orientdb::names;
use crate::orientdb::opaque::Hex;
use crate::orientdb::property::Type;

impl Serialize for Document {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(names::DOCUMENT, &Fields(self))
    }
}

struct Fields<'a>(&'a Document);

impl Serialize for Fields<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Document { class, fields } = self.0;
        let len = fields.len() + usize::from(!class.is_empty());
        let mut map = serializer.serialize_map(Some(len))?;
        if !class.is_empty() {
            map.serialize_entry(&Key::Class, &Class(class))?;
        }
        for Field {
            name,
            property,
            value,
        } in fields
        {
            map.serialize_entry(
                &Key::Field {
                    name,
                    property: *property,
                },
                value,
            )?;
        }
        map.end()
    }
}

/// Tagged like the other entries where a format may need all of a map's values to be of one type.
struct Class<'a>(&'a str);

impl Serialize for Class<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match serializer.is_human_readable() {
            true => serializer.serialize_str(self.0),
            false => tagged(serializer, Type::String, self.0),
        }
    }
}

#[inline]
fn tagged<S: Serializer>(
    to: S,
    tag: Type,
    value: &(impl Serialize + ?Sized),
) -> Result<S::Ok, S::Error> {
    to.serialize_newtype_variant(names::VALUE, tag as u32, VARIANTS[tag as usize], value)
}

struct Entries<'a, T>(&'a [(String, T)]);

impl<T: Serialize> Serialize for Entries<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

/// JSON has no numbers that are not finite.
fn not_finite(float: impl LowerExp, unusual_nan: Option<u64>) -> String {
    unusual_nan.map_or_else(|| format!("{float:e}"), |bits| format!("{bits:#x}"))
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let is_text = to.is_human_readable();
        match self {
            Self::Null => to.serialize_unit_variant(
                names::VALUE,
                Type::NULL as u32,
                VARIANTS[Type::NULL as usize],
            ),
            Self::Float(float) if is_text && !float.is_finite() => {
                let bits = Some(float.to_bits())
                    .filter(|bits| float.is_nan() && *bits != f32::NAN.to_bits());
                tagged(to, Type::Float, &not_finite(float, bits.map(u64::from)))
            }
            Self::Double(float) if is_text && !float.is_finite() => {
                let bits = Some(float.to_bits())
                    .filter(|bits| float.is_nan() && *bits != f64::NAN.to_bits());
                tagged(to, Type::Double, &not_finite(float, bits))
            }
            Self::Binary(bytes) if is_text => tagged(to, Type::Binary, &Hex(bytes).to_string()),
            Self::Binary(bytes) => tagged(to, Type::Binary, &crate::types::Bytes(bytes)),
            Self::Boolean(value) => tagged(to, Type::Boolean, value),
            Self::Byte(value) => tagged(to, Type::Byte, value),
            Self::Short(value) => tagged(to, Type::Short, value),
            Self::Integer(value) => tagged(to, Type::Integer, value),
            Self::Long(value) => tagged(to, Type::Long, value),
            Self::Float(value) => tagged(to, Type::Float, value),
            Self::Double(value) => tagged(to, Type::Double, value),
            Self::Decimal(value) => tagged(to, Type::Decimal, value),
            Self::String(value) => tagged(to, Type::String, value),
            Self::Date(value) => tagged(to, Type::Date, value),
            Self::DateTime(value) => tagged(to, Type::DateTime, value),
            Self::Embedded(value) => tagged(to, Type::Embedded, value),
            Self::EmbeddedList(value) => tagged(to, Type::EmbeddedList, value),
            Self::EmbeddedSet(value) => tagged(to, Type::EmbeddedSet, value),
            Self::EmbeddedMap(value) => tagged(to, Type::EmbeddedMap, &Entries(value)),
            Self::Link(value) => tagged(to, Type::Link, value),
            Self::LinkList(value) => tagged(to, Type::LinkList, value),
            Self::LinkSet(value) => tagged(to, Type::LinkSet, value),
            Self::LinkMap(value) => tagged(to, Type::LinkMap, &Entries(value)),
            Self::LinkBag(value) => tagged(to, Type::LinkBag, value),
            Self::Custom(value) => tagged(to, Type::Custom, value),
        }
    }
}
