//! Values of Hazelcast's built-in types, to JSON and from it.

use polywire::hazelcast::{Config, Serializer};
use polywire::value::{Shaped, Value};
use serde::Serialize;

use crate::codec::Codec;
use crate::dialect::Choice;
use crate::failure::{Context, Result};
use crate::kinds::{ARRAY, JSON, UUID, fields_of, text_of};

/// Around the bytes of a message, this makes them an item of a built-in collection.
const MESSAGE: &str = "$polywire::hazelcast::Message";

/// The tags that only built-in types have. To any other format they are keys like the rest.
const TAGS: [(&str, &str); 3] = [(UUID, "$uuid"), (JSON, "$json"), (ARRAY, "$array")];

/// Applies `change` to each item, key and value of a collection. A record is not entered.
fn map_parts(value: Value, change: &mut dyn FnMut(Value) -> Result<Value>) -> Result<Value> {
    let mut part = |index: usize, part| change(part).context(format_args!("[{index}]"));
    Ok(match value {
        Value::Seq(items) => {
            let items = items.into_iter().enumerate();
            Value::Seq(
                items
                    .map(|(i, item)| part(i, item))
                    .collect::<Result<_>>()?,
            )
        }
        Value::Map(entries) => {
            let entries = entries.into_iter().enumerate();
            let entries = entries.map(|(i, (key, value))| Ok((part(i, key)?, part(i, value)?)));
            Value::Map(entries.collect::<Result<_>>()?)
        }
        Value::Marked(marker, content) => Value::Marked(marker, Box::new(change(*content)?)),
        other => other,
    })
}

/// Puts each UUID and JSON text in an object of its tag, and each array too if `shows_arrays`.
pub fn with_tags(value: Value, shows_arrays: bool) -> Result<Value> {
    let value = map_parts(value, &mut |part| with_tags(part, shows_arrays))?;
    let Value::Marked(marker, content) = value else {
        return Ok(value);
    };
    Ok(match TAGS.iter().find(|(own, _)| *own == marker) {
        Some((_, tag)) if shows_arrays || marker != ARRAY => {
            Value::Map(vec![(Value::String((*tag).into()), *content)])
        }
        _ => Value::Marked(marker, content),
    })
}

/// The marker that `value` stands for, if it is an object of one tag.
fn marker_of(value: &Value) -> Option<&'static str> {
    let Value::Map(entries) = value else {
        return None;
    };
    let [(key, _)] = &entries[..] else {
        return None;
    };
    let found = TAGS.iter().find(|(_, tag)| Some(*tag) == text_of(key));
    found.map(|(marker, _)| *marker)
}

/// Whether `value`, which does not say where it is from, is to be written as a built-in type.
pub fn is_meant(codec: &Codec<'_>, value: &Value) -> bool {
    // A shape says how its root is stored, and so does one that is inferred for embedding.
    let is_inferred = codec.setup.schemas.is_empty() && codec.dialect.has(Choice::EmbedSchemas);
    let is_object = fields_of(value).is_some() && marker_of(value).is_none();
    codec.dialect.has(Choice::BuiltinTypes)
        || !(codec.setup.shape.is_some() || is_inferred || is_object)
}

/// What an object of JSON, or a map with text keys, is written as.
#[derive(Clone, Copy)]
pub enum Objects {
    Records,
    Maps,
    /// It is a record if a schema has just its fields, and otherwise a map.
    BySchema,
}

pub fn write(
    codec: &Codec<'_>,
    config: &Config,
    value: Value,
    objects: Objects,
) -> Result<Vec<u8>> {
    let config = config.clone().builtin_types(true);
    if let Some(shape) = &codec.setup.shape {
        return Ok(config.serialize_with_shape(&Shaped::new(value, shape)?, shape)?);
    }
    let mut out = Vec::new();
    prepare(codec, value, objects)?.serialize(&mut Serializer::new(&mut out, &config))?;
    Ok(out)
}

/// Resolves the tags, and writes each record by itself, since no one shape need fit them all.
fn prepare(codec: &Codec<'_>, value: Value, objects: Objects) -> Result<Value> {
    let value = match (marker_of(&value), value) {
        (Some(marker), Value::Map(mut tagged)) => {
            Value::Marked(marker, Box::new(tagged.remove(0).1))
        }
        (_, value) if is_record(codec, &value, objects) => {
            let message = Value::Bytes(codec.write_value(value)?);
            return Ok(Value::Marked(MESSAGE, Box::new(message)));
        }
        (_, value) => value,
    };
    map_parts(value, &mut |part| prepare(codec, part, objects))
}

fn is_record(codec: &Codec<'_>, value: &Value, objects: Objects) -> bool {
    let Some(fields) = fields_of(value) else {
        return false;
    };
    match objects {
        _ if matches!(value, Value::Struct(_)) => true,
        Objects::Records => true,
        Objects::Maps => false,
        Objects::BySchema => codec.setup.schemas.iter().any(|listed| {
            listed.schema.fields().len() == fields.len()
                && (fields.iter()).all(|(name, _)| listed.schema.kind_of(name).is_some())
        }),
    }
}
