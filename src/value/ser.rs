//! Writes a value as it is, with no shape.

use serde::ser::{Serialize, SerializeTuple, Serializer};

use super::number::non_finite_text;
use super::{SOME, Value};
use crate::types::bridge::{Compact, Marker};

/// A struct is written as a map, and a variant as its name or a map of one entry, which suits
/// formats that describe themselves. The others need [`Shaped`](super::Shaped).
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Plain {
            value: self,
            quotes_wide: false,
        }
        .serialize(serializer)
    }
}

#[derive(Clone, Copy)]
struct Plain<'a> {
    value: &'a Value,
    /// Whether 128-bit integers become strings. What is inside nested options has to be read back
    /// without asking for a type, and JSON parsers then make floats of such numbers.
    quotes_wide: bool,
}

impl Serialize for Plain<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let part = |value| Plain { value, ..*self };
        let is_text = serializer.is_human_readable();
        match self.value {
            Value::Option(Some(inner)) if is_text => {
                let quotes_wide = self.quotes_wide || is_option(inner);
                let content = Plain {
                    value: inner,
                    quotes_wide,
                };
                if is_null(inner) {
                    serializer.collect_map([(SOME, content)])
                } else {
                    serializer.serialize_some(&content)
                }
            }
            Value::Option(Some(inner)) => serializer.serialize_some(&part(inner)),
            Value::Seq(elements) => serializer.collect_seq(elements.iter().map(part)),
            Value::Tuple(members) => tuple(members.iter().map(part), serializer),
            Value::Map(entries) => {
                let pairs = entries.iter().map(|(key, value)| (part(key), part(value)));
                if is_text && !entries.iter().all(|(key, _)| is_simple_key(key)) {
                    serializer.collect_seq(pairs)
                } else {
                    serializer.collect_map(pairs)
                }
            }
            Value::Struct(fields) => {
                serializer.collect_map(fields.iter().map(|(name, value)| (name, part(value))))
            }
            Value::Variant(name, content) => match **content {
                Value::Unit => serializer.serialize_str(name),
                _ => serializer.collect_map([(name, part(content))]),
            },
            Value::Marked(name, inner) => serializer.serialize_newtype_struct(name, &part(inner)),
            _ => self.leaf(serializer),
        }
    }
}

impl Plain<'_> {
    /// Apart from the recursion, to keep its frames small.
    fn leaf<S: Serializer>(self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(text) = non_finite_text(self.value).filter(|_| serializer.is_human_readable()) {
            return serializer.serialize_str(&text);
        }
        match self.value {
            Value::Unit => serializer.serialize_unit(),
            Value::Bool(value) => serializer.serialize_bool(*value),
            Value::I128(value) if self.quotes_wide => serializer.collect_str(value),
            Value::U128(value) if self.quotes_wide => serializer.collect_str(value),
            Value::I8(value) => serializer.serialize_i8(*value),
            Value::I16(value) => serializer.serialize_i16(*value),
            Value::I32(value) => serializer.serialize_i32(*value),
            Value::I64(value) => serializer.serialize_i64(*value),
            Value::I128(value) => serializer.serialize_i128(*value),
            Value::U8(value) => serializer.serialize_u8(*value),
            Value::U16(value) => serializer.serialize_u16(*value),
            Value::U32(value) => serializer.serialize_u32(*value),
            Value::U64(value) => serializer.serialize_u64(*value),
            Value::U128(value) => serializer.serialize_u128(*value),
            Value::F32(value) => serializer.serialize_f32(*value),
            Value::F64(value) => serializer.serialize_f64(*value),
            Value::Char(value) => serializer.serialize_char(*value),
            Value::String(value) => serializer.serialize_str(value),
            Value::Bytes(value) => serializer.serialize_bytes(value),
            other => match marked_content(other) {
                Some((marker, content)) => {
                    serializer.serialize_newtype_struct(marker.name(), &content)
                }
                None => serializer.serialize_none(),
            },
        }
    }
}

/// The marker and the content of a date, a decimal or another of the types in [`crate::types`].
fn marked_content(value: &Value) -> Option<(Marker, Compact<'_>)> {
    macro_rules! contents {
        ($($scalar:ident)*) => {
            match value {
                $(Value::$scalar(value) => Some((Marker::$scalar, Compact::of(value))),)*
                _ => None,
            }
        };
    }
    with_scalars!(contents)
}

pub(super) fn tuple<S: Serializer>(
    mut members: impl ExactSizeIterator<Item = impl Serialize>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut tuple = serializer.serialize_tuple(members.len())?;
    members.try_for_each(|member| tuple.serialize_element(&member))?;
    tuple.end()
}

fn is_option(value: &Value) -> bool {
    match value {
        Value::Marked(_, inner) => is_option(inner),
        _ => matches!(value, Value::Option(_)),
    }
}

/// Whether JSON would show the value as `null`.
fn is_null(mut value: &Value) -> bool {
    while let Value::Option(Some(inner)) | Value::Marked(_, inner) = value {
        value = inner;
    }
    matches!(value, Value::Unit | Value::Option(None))
}

/// Whether JSON can hold the value as the key of an object.
fn is_simple_key(key: &Value) -> bool {
    match key {
        Value::Marked(_, inner) => is_simple_key(inner),
        Value::Variant(_, content) => **content == Value::Unit,
        Value::Unit
        | Value::F32(_)
        | Value::F64(_)
        | Value::Bytes(_)
        | Value::Option(_)
        | Value::Seq(_)
        | Value::Tuple(_)
        | Value::Map(_)
        | Value::Struct(_) => false,
        _ => true,
    }
}
