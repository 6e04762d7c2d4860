//! Classes and properties.

use polywire::ErrorKind;
use polywire::orientdb::{self, Config, Document, Link, Property, Type, Value, Version};
use polywire::types::{Date, DateTime, Decimal, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::support::hex;
use crate::{One, assert_says, layouts, round_trips, v37};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Classed {
    n: i32,
    #[serde(rename = "@class")]
    class: Option<String>,
}

fn classed(class: &str) -> Classed {
    Classed {
        n: 1,
        class: Some(class.to_owned()).filter(|class| !class.is_empty()),
    }
}

#[test]
fn a_struct_can_name_its_class() {
    assert_eq!(
        v37().serialize(&classed("P")).unwrap(),
        hex("0250 02 026e 01 02")
    );
    round_trips(&One {
        v: vec![classed("Person"), classed("")],
    });
    let v1 = Config::new().version(Version::V1);
    assert_says(
        v1.serialize(&classed("P")),
        "V1 would lose the record's class `P`",
    );
    for config in layouts().map(|config| config.class("P")) {
        let bytes = config.serialize(&json!({"n": 1})).unwrap();
        assert_eq!(config.serialize(&classed("P")).unwrap()[..2], bytes[..2]);
        assert_eq!(config.deserialize::<Classed>(&bytes).unwrap(), classed("P"));
        assert_eq!(
            config.deserialize::<serde_json::Value>(&bytes).unwrap(),
            json!({"n": 1})
        );
    }
}

#[test]
fn a_class_can_tag_an_enum() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "@class")]
    enum Shape {
        Dot { n: i32 },
    }

    let config = v37().class_in_maps(true);
    let bytes = config.serialize(&classed("Dot")).unwrap();
    assert_eq!(config.serialize(&Shape::Dot { n: 1 }).unwrap(), bytes);
    assert_eq!(
        config.deserialize::<Shape>(&bytes).unwrap(),
        Shape::Dot { n: 1 }
    );
    assert_eq!(
        config.serialize(&json!({"@class": "Dot"})).unwrap(),
        hex("06446f74 00")
    );
}

#[test]
fn an_unknown_property_id_is_in_the_error() {
    let error = orientdb::from_bytes::<Document>(&hex("01 04 45 02 48")).unwrap_err();
    assert_eq!(
        (error.kind(), error.offset()),
        (ErrorKind::UnknownProperty(34), Some(2))
    );
    assert_eq!(
        Config::new().class_properties("P", [3]).unwrap_err().kind(),
        ErrorKind::UnknownProperty(3)
    );
}

#[test]
fn the_table_reads_from_the_schema_record() {
    let bytes =
        orientdb::to_bytes(&json!({"v": [{"name": "at", "type": "DATETIME", "id": 4}]})).unwrap();
    let table: One<Vec<Property>> = orientdb::from_bytes(&bytes).unwrap();
    assert_eq!(table.v, [Property::new(4, "at", Type::DateTime)]);
}

fn stored_as(declared: Type, v: impl Serialize) -> polywire::Result<Value> {
    let config = Config::new()
        .properties([Property::new(9, "v", declared)])
        .class_properties("", [9])?;
    let mut document: Document = config.deserialize(&config.serialize(&One { v })?)?;
    assert_eq!(document.property_id("v"), Some(9));
    Ok(document.remove("v").unwrap())
}

#[test]
fn values_take_the_declared_type_exactly_or_not_at_all() {
    let link = Link::new(1, 2);
    for (stored, expected) in [
        (stored_as(Type::Byte, 7u64), Value::Byte(7)),
        (stored_as(Type::Long, Value::Short(7)), Value::Long(7)),
        (stored_as(Type::Float, 7), Value::Float(7.0)),
        (stored_as(Type::Double, 1.5f32), Value::Double(1.5)),
        (
            stored_as(Type::Decimal, u64::MAX),
            Decimal::new(u64::MAX, 0).into(),
        ),
        (stored_as(Type::Date, "1970-01-01"), Date::EPOCH.into()),
        (
            stored_as(Type::DateTime, DateTime::default()),
            Timestamp::default().into(),
        ),
        (stored_as(Type::Binary, vec![1u8]), Value::Binary(vec![1])),
        (
            stored_as(Type::EmbeddedSet, vec![1]),
            Value::EmbeddedSet(vec![1.into()]),
        ),
        (
            stored_as(Type::LinkList, ["#1:2"]),
            Value::LinkList(vec![Some(link)]),
        ),
        (
            stored_as(Type::LinkMap, One { v: link }),
            Value::LinkMap(vec![("v".into(), Some(link))]),
        ),
        (stored_as(Type::Embedded, json!({})), Document::new().into()),
        (stored_as(Type::String, None::<i32>), Value::Null),
        (stored_as(Type::Any, 7i16), Value::Short(7)),
    ] {
        assert_eq!(stored.unwrap(), expected);
    }
    assert_says(
        stored_as(Type::Short, 1 << 20),
        "v: 1048576 does not fit in SHORT",
    );
    assert_says(stored_as(Type::Float, 0.1), "does not fit in FLOAT");
    assert_says(stored_as(Type::Double, i64::MAX), "does not fit in DOUBLE");
    assert_says(
        stored_as(Type::Integer, "7"),
        "v: STRING cannot be stored where INTEGER is declared",
    );
    assert_says(
        stored_as(Type::Binary, orientdb::LinkBag::default()),
        "LINKBAG cannot be stored",
    );
    assert_says(stored_as(Type::Link, "12:34"), "is not a link");
}
