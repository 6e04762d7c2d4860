//! Turns a vector's `type` and `value` into what the library should read.

use polywire::orientdb::{
    BagChange, BagTree, Config, Custom, Document, Link, LinkBag, Property, Value, Version,
};
use polywire::types::{BigInt, Date, Decimal, Timestamp};
use serde_json::Value as Json;

use crate::support::hex;

fn text(json: &Json) -> &str {
    json.as_str().unwrap()
}

/// Numbers that JSON might round are strings.
fn number<T: std::str::FromStr<Err: std::fmt::Debug>>(json: &Json) -> T {
    json.as_str()
        .map_or(json.to_string(), str::to_owned)
        .parse()
        .unwrap()
}

fn each<T>(json: &Json, item: impl FnMut(&Json) -> T) -> Vec<T> {
    json.as_array().unwrap().iter().map(item).collect()
}

fn link(json: &Json) -> Link {
    Link::new(number(&json[0]), number(&json[1]))
}

fn nullable_link(json: &Json) -> Option<Link> {
    (!json.is_null()).then(|| link(json))
}

fn bag(json: &Json) -> LinkBag {
    if let Some(links) = json.get("links") {
        return each(links, link).into();
    }
    let mut tree = BagTree::new(
        number(&json["file_id"]),
        number(&json["page_index"]),
        number(&json["page_offset"]),
    );
    tree.changes = each(&json["changes"], |change| {
        let kind = [BagChange::Difference, BagChange::Absolute][number::<usize>(&change[1])];
        (link(&change[0]), kind(number(&change[2])))
    });
    tree.into()
}

fn value(types: &Json, json: &Json) -> Value {
    let items = |types: &Json| {
        let mut values = json.as_array().unwrap().iter();
        each(types, |types| value(types, values.next().unwrap()))
    };
    if let Some(types) = types.get("EMBEDDEDLIST") {
        return Value::EmbeddedList(items(types));
    } else if let Some(types) = types.get("EMBEDDEDSET") {
        return Value::EmbeddedSet(items(types));
    } else if let Some(types) = types.get("EMBEDDEDMAP") {
        let entry = |entry: &Json| {
            (
                text(&entry[0]).into(),
                value(&entry[1], &json[text(&entry[0])]),
            )
        };
        return Value::EmbeddedMap(each(types, entry));
    } else if types.is_object() {
        return document(types, json).into();
    }
    match text(types) {
        "NULL" => Value::Null,
        "BOOLEAN" => Value::Boolean(number(json)),
        "BYTE" => Value::Byte(number(json)),
        "SHORT" => Value::Short(number(json)),
        "INTEGER" => Value::Integer(number(json)),
        "LONG" => Value::Long(number(json)),
        "FLOAT" => Value::Float(number(json)),
        "DOUBLE" => Value::Double(number(json)),
        "STRING" => text(json).into(),
        "BINARY" => Value::Binary(hex(text(json))),
        "DATE" => Date::from_days(number(json)).unwrap().into(),
        "DATETIME" => Timestamp::from_millis(number(json)).into(),
        "DECIMAL" => {
            Decimal::new(number::<BigInt>(&json["unscaled"]), number(&json["scale"])).into()
        }
        "CUSTOM" => Custom {
            class: text(&json["class"]).into(),
            payload: hex(text(&json["hex"])),
        }
        .into(),
        "LINK" => link(json).into(),
        "LINKLIST" => Value::LinkList(each(json, nullable_link)),
        "LINKSET" => Value::LinkSet(each(json, nullable_link)),
        "LINKMAP" => Value::LinkMap(each(json, |pair| {
            (text(&pair[0]).into(), nullable_link(&pair[1]))
        })),
        "LINKBAG" => bag(json).into(),
        other => panic!("no type {other}"),
    }
}

pub fn document(types: &Json, json: &Json) -> Document {
    let mut document = Document::with_class(text(&types["class"]));
    for field in types["EMBEDDED"].as_array().unwrap() {
        document.set(text(&field[0]), value(&field[1], &json[text(&field[0])]));
    }
    document
}

pub fn config(vector: &Json) -> Config {
    let version = match text(&vector["format"]) {
        "v1" => Version::V1,
        "v37" => Version::V37,
        _ => Version::V0,
    };
    let property = |row: &Json| {
        Property::new(
            number(&row[0]),
            text(&row[1]),
            serde_json::from_value(row[2].clone()).unwrap(),
        )
    };
    let table = vector
        .get("global_properties")
        .map_or(Vec::new(), |table| each(table, property));
    Config::new().version(version).properties(table)
}

/// Declares, for each document in `types`, the properties that its fields were stored by.
pub fn with_classes(config: Config, types: &Json) -> Config {
    let Some(fields) = types.get("EMBEDDED").and_then(Json::as_array) else {
        return config;
    };
    let ids = fields.iter().filter_map(|field| field.get(2)).map(number);
    let config = config.class_properties(text(&types["class"]), ids).unwrap();
    fields
        .iter()
        .fold(config, |config, field| with_classes(config, &field[1]))
}
