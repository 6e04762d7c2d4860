//! MySQL's own messages: the set of GTIDs, and the tagged GTID event, whose fields have defaults
//! that a shape cannot say.

use std::collections::BTreeMap;

use polywire::mysql::{Gtid, TaggedGtidEvent};
use polywire::shape::Shape;
use polywire::value::{Shaped, Value};
use serde::Deserialize;

use crate::failure::{Context, Failure, Result};
use crate::input::hex;
use crate::kinds::fields_of;

/// The key under which an event's JSON may have its UUID, tag and number as one text.
const WHOLE_GTID: &str = "gtid";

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
    let given = fields_of(json).ok_or_else(|| {
        not_an_event("expected an object for an event, or the text of a set of GTIDs".into())
    })?;
    let defaults = to_value(&TaggedGtidEvent::default())?;
    let mut fields: BTreeMap<_, _> = (fields_of(&defaults).into_iter().flatten())
        .map(|(name, value)| (name, value.clone()))
        .collect();
    let has = |key| given.iter().any(|(name, _)| *name == key);
    if let Some(part) = ["uuid", "tag", "gno"]
        .into_iter()
        .find(|part| has(*part) && has(WHOLE_GTID))
    {
        return Err(Failure::new(format!(
            "give `{WHOLE_GTID}` or `{part}`, not both"
        )));
    }
    for (name, value) in given {
        if let (WHOLE_GTID, Value::String(text)) = (name, value) {
            let gtid: Gtid = text.parse().context(name)?;
            fields.insert("uuid", Value::Bytes(gtid.uuid().into()));
            fields.insert("tag", Value::String(gtid.tag().into()));
            fields.insert("gno", Value::I64(gtid.gno()));
            continue;
        }
        let unknown = || not_an_event(format!("a tagged GTID event has no field `{name}`"));
        *fields.get_mut(name).ok_or_else(unknown)? = match (name, value) {
            ("uuid", Value::String(text)) => Value::Bytes(hex::parse(text).context(name)?),
            _ => value.clone(),
        };
    }
    let entries = (fields.into_iter()).map(|(name, value)| (Value::String(name.into()), value));
    let value = Shaped::new(Value::Map(entries.collect()), &shape())?.into_value();
    let event = to_event(&value)?;
    // An event whose number is left out has 0, which is no GTID's.
    Gtid::new(
        event.uuid,
        &event.tag,
        if event.gno == 0 { 1 } else { event.gno },
    )?;
    to_value(&event)
}

/// Whether `bytes` begin as a set does, with a small count and the code of its layout.
pub fn is_set(bytes: &[u8]) -> bool {
    match bytes {
        [2, ..] if polywire::mysql::take_from_bytes::<TaggedGtidEvent>(bytes).is_ok() => false,
        // Eight zeros are the empty set, but among other bytes they are far more often padding.
        [0, 0, 0, 0, 0, 0, 0, 0, rest @ ..] => rest.is_empty(),
        [_, _, _, 0, 0, 0, 0, 0, ..] | [1, _, _, _, 0, 0, 0, 1, ..] => true,
        _ => false,
    }
}

fn uuid_text(uuid: &[u8; 16]) -> String {
    let groups = [0..4, 4..6, 6..8, 8..10, 10..16].map(|group| hex::digits(&uuid[group]));
    groups.join("-")
}
