//! Prepares a captured value that has no shape, so that it can be written as it shows itself.

use crate::shape::MARKER_PREFIX;
use crate::types::bridge::Marker;
use crate::value::Value;

/// Whether `value` holds a struct or a variant with data, which cannot be written with no shape.
pub(in crate::hazelcast::ser) fn holds_record(value: &Value) -> bool {
    match value {
        Value::Marked(name, _) if !name.starts_with(MARKER_PREFIX) => true,
        Value::Variant(_, content) => **content != Value::Unit,
        Value::Marked(_, content) | Value::Option(Some(content)) => holds_record(content),
        Value::Seq(items) | Value::Tuple(items) => items.iter().any(holds_record),
        Value::Map(entries) => (entries.iter()).any(|(k, v)| holds_record(k) || holds_record(v)),
        _ => false,
    }
}

/// Turns each sequence of `u8` into bytes, as its type would be written.
pub(in crate::hazelcast::ser) fn gather_bytes(value: &mut Value) {
    let byte = |item: &Value| match item {
        Value::U8(byte) => Some(*byte),
        _ => None,
    };
    match value {
        Value::Marked(name, content) if *name == Marker::Set.name() => {
            if let Value::Seq(items) = &mut **content {
                items.iter_mut().for_each(gather_bytes);
            }
        }
        Value::Marked(_, content) | Value::Option(Some(content)) => gather_bytes(content),
        Value::Seq(items) => match items.iter().map(byte).collect::<Option<Vec<_>>>() {
            Some(bytes) if !bytes.is_empty() => *value = Value::Bytes(bytes),
            _ => items.iter_mut().for_each(gather_bytes),
        },
        Value::Tuple(items) => items.iter_mut().for_each(gather_bytes),
        Value::Map(entries) => entries.iter_mut().for_each(|(key, value)| {
            gather_bytes(key);
            gather_bytes(value);
        }),
        _ => {}
    }
}
