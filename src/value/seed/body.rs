//! The visitors of structs and enums.

use std::fmt;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, IgnoredAny, MapAccess, SeqAccess, Unexpected,
    VariantAccess, Visitor,
};

use super::collections::Members;
use super::{Level, Newtype};
use crate::shape::{Body, Definition, Field, Variant};
use crate::value::Value;
use crate::value::layout::{BodyNames, Names, Slots, is_unit};

/// Reads a value of the definition at `index`.
pub(super) fn read<'de, D: Deserializer<'de>>(
    level: Level<'_>,
    index: usize,
    deserializer: D,
) -> Result<Value, D::Error> {
    let Definition { name, body, .. } = &level.context.shape.definitions()[index];
    let names = &level.context.names[index];
    match body {
        Body::Unit => deserializer.deserialize_unit_struct(name, Nothing),
        Body::Newtype(node) => {
            deserializer.deserialize_newtype_struct(name, Newtype(level.part(node)))
        }
        Body::Tuple(nodes) => {
            deserializer.deserialize_tuple_struct(name, nodes.len(), Members::of(level, nodes))
        }
        Body::Struct(fields) => deserializer.deserialize_struct(
            name,
            names.own,
            Fields {
                level,
                fields,
                names: names.own,
            },
        ),
        Body::Enum(variants) => deserializer.deserialize_enum(
            name,
            names.own,
            Variants {
                level,
                variants,
                names,
            },
        ),
    }
}

struct Nothing;

impl Visitor<'_> for Nothing {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a unit struct")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Unit)
    }
}

struct Fields<'a> {
    level: Level<'a>,
    fields: &'a [Field],
    names: Names,
}

impl<'de> Visitor<'de> for Fields<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a struct")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Value, A::Error> {
        let mut slots = Slots::new(self.fields);
        for (index, field) in self.fields.iter().enumerate() {
            let Some(value) = seq.next_element_seed(self.level.part(&field.node))? else {
                break;
            };
            slots.fill(index, value)?;
        }
        slots.finish(self.level.context.shape)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let mut slots = Slots::new(self.fields);
        let is_text = self.level.context.is_text;
        while let Some(found) = map.next_key_seed(Identifier {
            names: self.names,
            by_name: &|name| slots.position(name),
            unknown: if is_text {
                Unknown::Field
            } else {
                Unknown::Skipped
            },
        })? {
            let Some(index) = found else {
                map.next_value::<IgnoredAny>()?;
                continue;
            };
            let value = map.next_value_seed(self.level.part(&self.fields[index].node))?;
            slots.fill(index, value)?;
        }
        slots.finish(self.level.context.shape)
    }
}

struct Variants<'a> {
    level: Level<'a>,
    variants: &'a [Variant],
    names: &'a BodyNames,
}

impl<'de> Visitor<'de> for Variants<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an enum")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Value, A::Error> {
        let Self {
            level,
            variants,
            names,
        } = self;
        let (found, access) = access.variant_seed(Identifier {
            names: names.own,
            by_name: &|name| variants.iter().position(|v| v.answers_to(name)),
            unknown: Unknown::Variant,
        })?;
        let index = found.expect("an unknown variant is an error");
        let content = match &variants[index].body {
            Body::Unit | Body::Enum(_) => access.unit_variant().map(|()| Value::Unit),
            // In text this is written as a unit variant, and read either way as one.
            Body::Newtype(node) if level.context.is_text && is_unit(level.context.shape, node) => {
                access.unit_variant().map(|()| Value::Unit)
            }
            Body::Newtype(node) => access.newtype_variant_seed(level.part(node)),
            Body::Tuple(nodes) => access.tuple_variant(nodes.len(), Members::of(level, nodes)),
            Body::Struct(fields) => {
                let names = names.variants[index].own;
                access.struct_variant(
                    names,
                    Fields {
                        level,
                        fields,
                        names,
                    },
                )
            }
        };
        content.map(|content| Value::Variant(variants[index].name, Box::new(content)))
    }
}

/// What an identifier that the shape lacks is taken for.
enum Unknown {
    Skipped,
    Field,
    Variant,
}

/// Reads a field's or variant's name or index, and gives its index.
struct Identifier<'a> {
    names: Names,
    by_name: &'a dyn Fn(&str) -> Option<usize>,
    unknown: Unknown,
}

impl<'de> DeserializeSeed<'de> for Identifier<'_> {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Identifier<'_> {
    type Value = Option<usize>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a name, or an index below {}", self.names.len())
    }

    fn visit_u64<E: de::Error>(self, index: u64) -> Result<Self::Value, E> {
        let found = usize::try_from(index)
            .ok()
            .filter(|&i| i < self.names.len());
        match (found, &self.unknown) {
            (Some(_), _) | (_, Unknown::Skipped) => Ok(found),
            _ => Err(E::invalid_value(Unexpected::Unsigned(index), &self)),
        }
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Self::Value, E> {
        match ((self.by_name)(name), self.unknown) {
            (None, Unknown::Field) => Err(E::unknown_field(name, self.names)),
            (None, Unknown::Variant) => Err(E::unknown_variant(name, self.names)),
            (found, _) => Ok(found),
        }
    }

    fn visit_bytes<E: de::Error>(self, name: &[u8]) -> Result<Self::Value, E> {
        self.visit_str(&String::from_utf8_lossy(name))
    }
}
