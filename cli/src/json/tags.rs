//! With no shape, a value that JSON has no type for is an object of one tag: `{"$date": "…"}`.

use std::collections::HashSet;

use polywire::value::Value;
use serde::{Serialize, Serializer};

use crate::failure::{Failure, Result};
use crate::input::hex;
use crate::kinds::{self, CLASS, Scalar, fields_of, kind_of, text_of};

/// A value that serializes with its tags.
#[derive(Clone, Copy)]
pub struct Tagged<'a> {
    pub value: &'a Value,
    /// Whether numbers that would be read back as another width get tags too.
    pub shows_widths: bool,
}

impl Serialize for Tagged<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let part = |value| Tagged { value, ..*self };
        let kind = kind_of(self.value);
        match self.value {
            // Only a shape can have a packed array written, so a tag would not bring it back.
            Value::Option(Some(inner)) | Value::Marked(kinds::ARRAY, inner) => {
                part(inner).serialize(to)
            }
            Value::Marked(_, inner) => tag(to, kind, part(inner)),
            Value::Bytes(bytes) => tag(to, kind, hex::digits(bytes)),
            Value::Seq(elements) | Value::Tuple(elements) => {
                to.collect_seq(elements.iter().map(part))
            }
            Value::Struct(_) | Value::Map(_) => self.entries(to),
            leaf if self.needs_tag() => tag(to, kind, leaf),
            leaf => leaf.serialize(to),
        }
    }
}

impl Tagged<'_> {
    fn needs_tag(self) -> bool {
        match self.value {
            Value::Unit | Value::Option(_) | Value::Bool(_) | Value::String(_) => false,
            Value::I64(_) => false,
            Value::F64(float) => !float.is_finite(),
            Value::F32(float) => self.shows_widths || !float.is_finite(),
            Value::I8(_) | Value::I16(_) | Value::I32(_) | Value::Char(_) => self.shows_widths,
            Value::U8(_) | Value::U16(_) | Value::U32(_) | Value::U64(_) => self.shows_widths,
            _ => true,
        }
    }

    /// An object where that reads back as the same entries, and otherwise a list of pairs.
    fn entries<S: Serializer>(self, to: S) -> Result<S::Ok, S::Error> {
        let part = |value| Tagged { value, ..self };
        match (fields_of(self.value), self.value) {
            (Some(fields), _) => {
                let pairs = fields.iter().map(|(name, value)| (name, part(value)));
                let looks_tagged = matches!(fields[..], [(name, _)] if kind_in(name).is_some());
                match looks_tagged || repeated(&fields).is_some() {
                    true => tag(to, "map", pairs.collect::<Vec<_>>()),
                    false => to.collect_map(pairs),
                }
            }
            (None, Value::Map(entries)) => {
                let pairs = entries.iter().map(|(key, value)| (part(key), part(value)));
                tag(to, "map", pairs.collect::<Vec<_>>())
            }
            (None, other) => other.serialize(to),
        }
    }
}

fn tag<S: Serializer>(to: S, kind: &str, content: impl Serialize) -> Result<S::Ok, S::Error> {
    to.collect_map([(format!("${kind}"), content)])
}

/// The kind that `key` is the tag of.
fn kind_in(key: &str) -> Option<&str> {
    key.strip_prefix('$').filter(|kind| {
        matches!(*kind, "map" | "bytes")
            || Scalar::named(kind).is_some()
            || kinds::wrapper(kind).is_some()
    })
}

fn repeated<'a>(fields: &[(&'a str, &Value)]) -> Option<&'a str> {
    let mut seen = HashSet::new();
    let mut names = fields.iter().map(|(name, _)| *name);
    names.find(|name| !seen.insert(*name))
}

/// The value that parsed JSON stands for. An integer with no tag is an `i64` if it can be.
pub fn resolve(json: Value) -> Result<Value> {
    if let Some(name) = fields_of(&json).as_deref().and_then(repeated) {
        return Err(Failure::new(format!("the key `{name}` occurs twice")));
    }
    Ok(match json {
        Value::U64(integer) => i64::try_from(integer).map_or(json, Value::I64),
        Value::Seq(elements) => {
            Value::Seq(elements.into_iter().map(resolve).collect::<Result<_>>()?)
        }
        Value::Map(entries) => match <[_; 1]>::try_from(entries) {
            Ok([(Value::String(key), content)]) => match kind_in(&key) {
                Some(kind) => untag(kind, content).map_err(|failure| failure.during(&key))?,
                None => object(vec![(Value::String(key), content)])?,
            },
            Ok(entries) => object(entries.into())?,
            Err(entries) => object(entries)?,
        },
        leaf => leaf,
    })
}

fn object(entries: Vec<(Value, Value)>) -> Result<Value> {
    let has_class = entries.iter().any(|(key, _)| text_of(key) == Some(CLASS));
    let entry = |(key, value)| match resolve(value) {
        Ok(value) => Ok((key, value)),
        Err(failure) => Err(failure.during(text_of(&key).unwrap_or_default())),
    };
    let entries = entries.into_iter().map(entry).collect::<Result<_>>()?;
    Ok(match has_class {
        true => kinds::into_struct(entries),
        false => Value::Map(entries),
    })
}

fn untag(kind: &str, content: Value) -> Result<Value> {
    if let Some(scalar) = Scalar::named(kind) {
        return Ok(scalar.convert(content)?);
    }
    if let Some(marker) = kinds::wrapper(kind) {
        return Ok(Value::Marked(marker, Box::new(resolve(content)?)));
    }
    match (kind, content) {
        ("bytes", Value::String(digits)) => hex::parse(&digits).map(Value::Bytes),
        ("bytes", _) => Err(Failure::new("expected a string of hexadecimal digits")),
        (_, Value::Seq(pairs)) => pairs
            .into_iter()
            .map(pair)
            .collect::<Result<_>>()
            .map(Value::Map),
        _ => Err(Failure::new("expected a list of [key, value] pairs")),
    }
}

fn pair(json: Value) -> Result<(Value, Value)> {
    let members = match json {
        Value::Seq(members) => <[Value; 2]>::try_from(members).ok(),
        _ => None,
    };
    let [key, value] = members.ok_or_else(|| Failure::new("expected a [key, value] pair"))?;
    Ok((resolve(key)?, resolve(value)?))
}
