//! MySQL's tagged GTID event. Its fields have defaults, which a shape cannot say.

use std::collections::BTreeMap;

use polywire::mysql::TaggedGtidEvent;
use polywire::shape::Shape;
use polywire::value::{Shaped, Value};
use serde::Deserialize;

use crate::failure::{Context, Failure, Result};
use crate::input::hex;
use crate::kinds::fields_of;

const HEADER_LEN: usize = 19;

pub fn shape() -> Shape {
    Shape::of::<TaggedGtidEvent>().expect("the event can be traced")
}

/// The event as a value of its shape.
pub fn to_value(event: &TaggedGtidEvent) -> Result<Value> {
    let fields = Value::deserialize(serde_json::to_value(event)?)?;
    Ok(Shaped::new(fields, &shape())?.into_value())
}

fn to_event(value: &Value) -> Result<TaggedGtidEvent> {
    serde_path_to_error::deserialize(serde_json::to_value(value)?).map_err(Failure::new)
}

/// As people want to see it: the UUID as text, and the fields that were left out filled in.
pub fn to_json(value: &Value) -> Result<Value> {
    let event = to_event(value)?;
    let show = |(name, value): (&str, &Value)| {
        let shown = match name {
            "uuid" => Value::String(uuid_text(&event.uuid)),
            "original_commit_timestamp" => Value::U64(event.original_commit_timestamp),
            "original_server_version" => Value::U32(event.original_server_version),
            "commit_group_ticket" => Value::U64(event.commit_group_ticket),
            _ => value.clone(),
        };
        (Value::String(name.into()), shown)
    };
    Ok(Value::Map(
        fields_of(value).into_iter().flatten().map(show).collect(),
    ))
}

/// Takes any of the event's fields, and the UUID as text or as numbers.
pub fn from_json(json: &Value) -> Result<Value> {
    let not_an_event = |problem: String| {
        Failure::new(problem)
            .hint("for a message other than a tagged GTID event, give --shape FILE")
    };
    let given = fields_of(json).ok_or_else(|| not_an_event("expected an object".into()))?;
    let defaults = to_value(&TaggedGtidEvent::default())?;
    let mut fields: BTreeMap<_, _> = (fields_of(&defaults).into_iter().flatten())
        .map(|(name, value)| (name, value.clone()))
        .collect();
    for (name, value) in given {
        let unknown = || not_an_event(format!("a tagged GTID event has no field `{name}`"));
        *fields.get_mut(name).ok_or_else(unknown)? = match (name, value) {
            ("uuid", Value::String(text)) => Value::Bytes(hex::parse(text).context(name)?),
            _ => value.clone(),
        };
    }
    let entries = (fields.into_iter()).map(|(name, value)| (Value::String(name.into()), value));
    let value = Shaped::new(Value::Map(entries.collect()), &shape())?.into_value();
    to_value(&to_event(&value)?)
}

/// Where the body starts, if `bytes` is a whole event or a binlog that has one.
pub fn body_offset(bytes: &[u8]) -> Option<usize> {
    const BINLOG_MAGIC: &[u8] = b"\xfebin";
    let is_binlog = bytes.starts_with(BINLOG_MAGIC);
    let mut at = if is_binlog { BINLOG_MAGIC.len() } else { 0 };
    loop {
        let header = bytes.get(at..)?.first_chunk::<HEADER_LEN>()?;
        let len = u32::from_le_bytes(*header[9..].first_chunk()?) as usize;
        match header[4] {
            _ if len <= HEADER_LEN || len > bytes.len() - at => return None,
            TaggedGtidEvent::EVENT_TYPE => return Some(at + HEADER_LEN),
            _ => at += len,
        }
    }
}

fn uuid_text(uuid: &[u8; 16]) -> String {
    let groups = [0..4, 4..6, 6..8, 8..10, 10..16].map(|group| hex::digits(&uuid[group]));
    groups.join("-")
}
