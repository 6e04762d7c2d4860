//! The JSON that OrientDB itself prints for a record, as the tagged JSON of this command.
//!
//! Such an object has attributes that are no fields. One of them, `@fieldTypes`, gives a letter
//! for each field whose type JSON cannot show, as in `born=t,balance=c`.

use std::collections::HashMap;

use polywire::types::Timestamp;
use polywire::value::Value;

use super::schema::Schema;
use crate::failure::{Context, Failure, Result};
use crate::input::pasted::base64;
use crate::json;
use crate::kinds::{CLASS, fields_of, text_of};

const FIELD_TYPES: &str = "@fieldTypes";
const ATTRIBUTES: [&str; 4] = ["@type", "@rid", "@version", FIELD_TYPES];

pub const NOTE: &str = "this was taken as OrientDB's own JSON: @type, @rid and @version are no part \
    of a record's bytes, @fieldTypes gave the types that it names, and times were taken as UTC";

/// Whether `json` has an object with OrientDB's attributes.
pub fn is_in(json: &Value) -> bool {
    match json {
        Value::Seq(items) => items.iter().any(is_in),
        Value::Map(entries) => is_record(json) || entries.iter().any(|(_, value)| is_in(value)),
        _ => false,
    }
}

/// Other JSON has keys such as `@type` too, so their values must be what OrientDB gives them.
fn is_record(object: &Value) -> bool {
    (fields_of(object).into_iter().flatten()).any(|(name, value)| match (name, text_of(value)) {
        ("@type", Some("d")) | (FIELD_TYPES, Some(_)) => true,
        ("@rid", Some(id)) => id.starts_with('#'),
        ("@version", _) => matches!(value, Value::U64(_)),
        _ => false,
    })
}

/// Turns `json`, which was parsed from `text`, into what `tags::resolve` takes.
pub fn with_tags(json: Value, text: &str, schema: &Schema, max_nesting: usize) -> Result<Value> {
    if !is_in(&json) {
        return Ok(json);
    }
    // A parsed float has lost the digits of a DECIMAL, so a second reading keeps them as text.
    let digits = json::parse_any(&json::with_numbers_quoted(text), max_nesting)?;
    convert(json, &digits, schema)
}

fn convert(json: Value, digits: &Value, schema: &Schema) -> Result<Value> {
    let is_record = is_record(&json);
    Ok(match (json, digits) {
        (Value::Map(entries), Value::Map(digits)) if is_record => record(entries, digits, schema)?,
        (Value::Map(entries), Value::Map(digits)) => {
            let entry = |((key, value), (_, digits)): ((Value, Value), &(Value, Value))| {
                let value =
                    convert(value, digits, schema).context(text_of(&key).unwrap_or_default())?;
                Ok((key, value))
            };
            Value::Map(
                entries
                    .into_iter()
                    .zip(digits)
                    .map(entry)
                    .collect::<Result<_>>()?,
            )
        }
        (Value::Seq(items), Value::Seq(digits)) => {
            let items = items
                .into_iter()
                .zip(digits)
                .map(|(item, digits)| convert(item, digits, schema));
            Value::Seq(items.collect::<Result<_>>()?)
        }
        // OrientDB marks a LONG, and takes any other integer that fits for an INTEGER.
        (json @ (Value::U64(_) | Value::I64(_)), Value::String(digits)) => {
            digits.parse().map_or(json, Value::I32)
        }
        (json, _) => json,
    })
}

fn record(
    entries: Vec<(Value, Value)>,
    digits: &[(Value, Value)],
    schema: &Schema,
) -> Result<Value> {
    // OrientDB 3.2 prints the list twice, before the fields and after them.
    let lists = (digits.iter()).filter(|(key, _)| text_of(key) == Some(FIELD_TYPES));
    let letters: HashMap<_, _> = (lists.filter_map(|(_, list)| text_of(list)))
        .flat_map(|list| list.split(',').filter_map(|pair| pair.split_once('=')))
        .collect();
    // The class comes first, and even a null one makes the object a document.
    let mut fields = vec![(Value::String(CLASS.into()), Value::Unit)];
    for ((key, value), (_, digits)) in entries.into_iter().zip(digits) {
        match text_of(&key).unwrap_or_default() {
            CLASS => fields[0].1 = value,
            name if ATTRIBUTES.contains(&name) => {}
            name => {
                let typed = |value| match letters.get(name) {
                    Some(&"t") if schema.is_date(name) => typed(value, digits, "a"),
                    Some(letter) => typed(value, digits, letter),
                    None => Ok(value),
                };
                let value = convert(value, digits, schema)
                    .and_then(typed)
                    .context(name)?;
                fields.push((key, value));
            }
        }
    }
    Ok(Value::Map(fields))
}

/// Gives a field the type that `letter` stands for.
fn typed(value: Value, digits: &Value, letter: &str) -> Result<Value> {
    let tag = |kind: &str, content| Value::Map(vec![(Value::String(format!("${kind}")), content)]);
    Ok(match (letter, value) {
        (_, Value::Unit) => Value::Unit,
        ("b", Value::String(text)) => Value::Bytes(base64::parse(&text)?),
        ("b", number) => tag("i8", number),
        ("s", number) => tag("i16", number),
        ("l", number) => tag("i64", number),
        ("f", number) => tag("f32", number),
        ("d", number) => tag("f64", number),
        ("c", _) => tag("decimal", digits.clone()),
        ("a", Value::String(text)) => tag(
            "date",
            Value::String(text.trim_end_matches(" 00:00:00").into()),
        ),
        ("t", Value::String(text)) => {
            let instant = text.parse().or_else(|_| format!("{text}Z").parse());
            Value::Timestamp(instant?)
        }
        ("t", Value::I32(_) | Value::I64(_) | Value::U64(_)) => {
            let millis = text_of(digits)
                .unwrap_or_default()
                .parse()
                .map_err(Failure::new)?;
            Value::Timestamp(Timestamp::from_millis(millis))
        }
        ("e", items) => tag("set", items),
        ("x", link @ Value::String(_)) => tag("link", link),
        // OrientDB gives an embedded document the letter of a link too.
        ("x", document) => document,
        ("z", links) => tag("linklist", links),
        ("n", links) => tag("linkset", links),
        ("m", links) => tag("linkmap", links),
        ("g", Value::Seq(links)) => {
            let links: Option<Vec<_>> = links.iter().map(text_of).collect();
            let links = links.ok_or_else(|| Failure::new("a bag holds only links"))?;
            tag("linkbag", Value::String(format!("[{}]", links.join(" "))))
        }
        _ => {
            return Err(Failure::new(format!("this value cannot be given the type `{letter}` of {FIELD_TYPES}"))
                .hint(r#"take the field out of that list, and give it a tag such as {"$date": "2024-02-29"}"#));
        }
    })
}
