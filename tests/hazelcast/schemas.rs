//! Versions of a type, exchanging and embedding schemas, and reading single fields.

use std::collections::BTreeMap;

use polywire::ErrorKind;
use polywire::hazelcast::{Config, Dialect, FieldKind, Schema, from_bytes, to_bytes};
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::sample::{Line, Order, configs, order};
use crate::support::hex;
use crate::{Data, One, round_trip};

/// Writes `value`, and reads it as another type.
fn read_as<T: Data, U: Data>(value: T) -> polywire::Result<U> {
    let config = Config::new().register::<T>()?;
    config.deserialize(&config.serialize(&value)?)
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "User")]
struct Old {
    id: i32,
    nick: String,
    legacy: Line,
    scores: BTreeMap<String, i64>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "User")]
struct New {
    #[serde(default)]
    tags: Vec<String>,
    scores: BTreeMap<String, Option<i64>>,
    #[serde(alias = "nick")]
    name: String,
    email: Option<String>,
    id: Option<i32>,
}

fn old() -> Old {
    Old {
        id: 4,
        nick: "al".into(),
        legacy: order().lines.remove(0),
        scores: [("go".into(), 3)].into(),
    }
}

#[test]
fn an_unknown_schema_is_fetched_and_its_fields_matched_by_name() {
    let bytes = to_bytes(&One { v: vec![old()] }).unwrap();
    let cluster = Config::new().register::<One<Vec<Old>>>().unwrap();
    let mut config = Config::new();
    let read: One<Vec<New>> = loop {
        match config
            .deserialize(&bytes)
            .map_err(|error| (error.kind(), error))
        {
            Ok(value) => break value,
            Err((ErrorKind::UnknownSchema(id), error)) => {
                assert_eq!((error.path().as_str(), error.offset()), ("v[0]", Some(28)));
                config
                    .add_schema(cluster.schema(id).unwrap().clone())
                    .unwrap();
            }
            Err((_, error)) => panic!("{error}"),
        }
    };
    let new = New {
        tags: Vec::new(),
        scores: [("go".into(), Some(3))].into(),
        name: "al".into(),
        email: None,
        id: Some(4),
    };
    assert_eq!(read.v, [new]);
    // The skipped field's schema was never asked for.
    assert_eq!(
        config.schemas().map(Schema::type_name).collect::<Vec<_>>(),
        ["User"]
    );
}

#[test]
fn nullable_twins_read_as_each_other() {
    assert_eq!(read_as::<_, One<i32>>(One { v: Some(1) }).unwrap().v, 1);
    assert_eq!(
        read_as::<_, One<Vec<bool>>>(One {
            v: vec![Some(true)]
        })
        .unwrap()
        .v,
        [true]
    );
    assert_eq!(
        read_as::<_, One<Vec<Option<f32>>>>(One { v: vec![1f32] })
            .unwrap()
            .v,
        [Some(1.0)]
    );
    assert_eq!(read_as::<_, One<i64>>(One { v: 1i32 }).unwrap().v, 1);
    let shorter = read_as::<_, One<[i8; 2]>>(One { v: vec![1i8] }).unwrap_err();
    assert_eq!(
        shorter.to_string(),
        "v: expected 2 items, found 1 at byte 20"
    );
    assert!(read_as::<_, (i8, bool)>((1i8, true, 'c')).is_err());
}

#[test]
fn a_null_needs_an_option_or_a_default() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(rename = "One")]
    struct Defaulted<T: Default> {
        #[serde(default)]
        v: T,
    }
    let text =
        "v: found null, which only an `Option` or a field with a default can take at byte 20";
    // The first of each pair has the reader's own schema, and the second has another.
    let (string, number) = (One { v: None::<String> }, One { v: None::<i32> });
    assert_eq!(
        read_as::<_, One<String>>(string.clone())
            .unwrap_err()
            .to_string(),
        text
    );
    assert_eq!(
        read_as::<_, One<i32>>(number.clone())
            .unwrap_err()
            .to_string(),
        text
    );
    assert_eq!(read_as::<_, Defaulted<String>>(string).unwrap().v, "");
    assert_eq!(read_as::<_, Defaulted<i32>>(number).unwrap().v, 0);
}

#[test]
fn missing_and_unknown_fields_are_named() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Strict {
        sku: String,
    }
    let missing = read_as::<_, Line>(Strict { sku: "a".into() }).unwrap_err();
    assert_eq!(missing.to_string(), "missing field `count` at byte 8");
    let unknown = read_as::<_, Strict>(old().legacy).unwrap_err();
    assert_eq!(unknown.kind(), ErrorKind::UnknownField);
}

#[test]
fn schemas_travel_as_json() {
    for config in configs() {
        let json = serde_json::to_string(&config.schemas_of::<Order>().unwrap()).unwrap();
        let schemas: Vec<Schema> = serde_json::from_str(&json).unwrap();
        assert_eq!(schemas[0].type_name(), "Order");
        let bytes = config.serialize(&order()).unwrap();
        let read: Json = config
            .with_schemas(schemas)
            .unwrap()
            .deserialize(&bytes)
            .unwrap();
        assert_eq!(
            read["lines"],
            json!([{"count": 2, "sku": "tea"}, {"count": 1, "sku": "jam"}])
        );
        assert_eq!(read["stock!values"], json!([1, -1]));
        assert_eq!(
            read["events"][1],
            json!({"variant": "Noted", "value": {"value": "x"}})
        );
    }
}

#[test]
fn contradictory_schemas_are_refused() {
    assert!(Schema::new("T", [("a", FieldKind::Int8), ("a", FieldKind::Int16)]).is_err());
    assert!(Schema::new("T", [("a", FieldKind::Utf16)]).is_err());
    let draft = Schema::in_dialect(Dialect::Draft, "T", [("a", FieldKind::Utf16)]).unwrap();
    assert_eq!(
        Config::new().add_schema(draft).unwrap_err().kind(),
        ErrorKind::InvalidConfig
    );
}

#[test]
fn an_embedded_schema_needs_no_registration_and_is_not_kept() {
    let embedding = Config::new().embed_schemas(true);
    let expected = hex("00000000 ffffffc8 4183167644cbc0b0
         00000021 fffffffe 01 ffffffd6 00000001 00000003 4f6e65 00000001 00000001 76 00000003
         05");
    assert_eq!(round_trip(&embedding, &One { v: 5i8 }), expected);

    let config = Config::new();
    let read: New = config
        .deserialize(&embedding.serialize(&old()).unwrap())
        .unwrap();
    assert_eq!(read.name, "al");
    assert_eq!(config.schemas().len(), 0);
    let error = config
        .deserialize::<New>(&to_bytes(&old()).unwrap())
        .unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::UnknownSchema(_)));

    let mut forged = expected;
    forged[37] = b'X';
    let error = from_bytes::<Json>(&forged).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("the embedded schema has the id"),
        "{error}"
    );
}

#[test]
fn wrappers_vanish_with_no_rust_type() {
    fn any<T: Data>(value: T) -> Json {
        from_bytes(&Config::new().embed_schemas(true).serialize(&value).unwrap()).unwrap()
    }
    assert_eq!(any(vec![vec![1, 2], vec![]]), json!([[1, 2], []]));
    assert_eq!(any(BTreeMap::from([("a".to_owned(), 1)])), json!({"a": 1}));
    assert_eq!(
        any(BTreeMap::from([(7, true)])),
        json!({"keys": [7], "values": [true]})
    );
}

#[test]
fn one_field_is_read_without_the_others() {
    for config in configs() {
        let config = config.register::<Order>().unwrap();
        let mut bytes = config.serialize(&One { v: order() }).unwrap();
        let config = config.register::<One<Order>>().unwrap();
        let sku = bytes.windows(3).position(|text| text == b"jam").unwrap();
        bytes[sku] = 0xff;

        let view = config.view(&bytes).unwrap().record("v").unwrap().unwrap();
        assert_eq!(view.schema().kind_of("paid"), Some(FieldKind::Boolean));
        assert!(view.get::<bool>("paid").unwrap());
        assert_eq!(view.get::<Option<&str>>("note").unwrap(), Some("é"));
        assert_eq!(
            view.get::<BTreeMap<String, i32>>("stock").unwrap(),
            order().stock
        );
        assert_eq!(view.get::<(i8, String)>("pair").unwrap(), order().pair);
        assert_eq!(
            view.get::<i8>("absent").unwrap_err().kind(),
            ErrorKind::MissingField
        );
        assert_eq!(
            view.get::<Vec<Line>>("lines").unwrap_err().to_string(),
            format!("lines[1].sku: invalid UTF-8 at byte {sku}")
        );
    }
}

#[test]
fn the_shape_of_another_type_changes_no_rule() {
    let (config, shape) = (
        Config::new(),
        polywire::shape::Shape::of::<One<Option<i32>>>().unwrap(),
    );
    let (some, none) = (
        to_bytes(&One { v: Some(7) }).unwrap(),
        to_bytes(&One { v: None::<i32> }).unwrap(),
    );
    assert_eq!(
        config
            .deserialize_with_shape::<One<i32>>(&some, &shape)
            .unwrap()
            .v,
        7
    );
    let null = config
        .deserialize_with_shape::<One<i32>>(&none, &shape)
        .unwrap_err();
    assert!(null.to_string().starts_with("v: found null"), "{null}");
    let wider = config.deserialize_with_shape::<One<i64>>(&some, &shape);
    assert_eq!(wider.unwrap().v, 7);
}
