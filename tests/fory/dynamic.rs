//! Values of no Rust type, and types that ask the input what it holds.

use std::collections::BTreeMap;

use polywire::ErrorKind;
use polywire::fory::{self, Config, Deserializer, Serializer};
use polywire::shape::{Node, Shape};
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::support::hex;
use crate::{Point, failure, pin, points, recorded, round_trip};

#[test]
fn json_is_written_as_python_writes_it() {
    let config = &Config::new();
    for (value, name) in [
        (json!([1, 2, 3]), "list_ints"),
        (json!([1, null, 3]), "list_with_null"),
        (json!([null, null]), "list_only_nulls"),
        (json!([0.5, -1.0]), "list_floats"),
        (json!({}), "map_empty"),
        (json!(null), "null"),
    ] {
        assert_eq!(round_trip(config, &value), recorded(name), "{name}");
    }
    pin(config, json!(u64::MAX), "01ff 0e ffffffffffffffffff");
    pin(
        config,
        json!([1, "a", null]),
        "01ff 16 03 02 ff0702 ff150661 fd",
    );
    pin(
        config,
        json!({"a": 1, "b": 2, "c": null, "d": "x"}),
        "01ff 18 04 0002 1507 066102 066204 11 ff150663 0001 1515 0664 0678",
    );
}

fn random_json(random: &mut fastrand::Rng, depth: u8) -> Json {
    let len = if depth == 1 {
        random.choice([0, 2, 300]).unwrap()
    } else {
        random.usize(..4)
    };
    match random.u8(..if depth == 0 { 4 } else { 8 }) {
        0 => Json::Null,
        1 => random.i64(..).into(),
        2 => random.f64().into(),
        3 => "é".repeat(len).into(),
        4 | 5 => (0..len).map(|_| random_json(random, depth - 1)).collect(),
        _ => (0..len)
            .map(|i| (i.to_string(), random_json(random, depth - 1)))
            .collect(),
    }
}

#[test]
fn random_json_comes_back() {
    let (config, random) = (Config::new(), &mut fastrand::Rng::with_seed(1));
    for _ in 0..150 {
        round_trip(&config, &random_json(random, 4));
    }
}

#[test]
fn a_field_may_hold_anything() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Bag {
        one: Json,
        maybe: Option<Json>,
    }
    let config = Config::new().register::<Bag>(1).unwrap();
    let bag = |one, maybe| Bag { one, maybe };
    assert!(round_trip(&config, &bag(json!(null), None)).ends_with(&hex("fd 24")));
    round_trip(&config, &bag(json!([1]), Some(json!({"a": true}))));
    let lossy = config.serialize(&bag(json!(1), Some(json!(null))));
    assert!(failure(lossy).starts_with("maybe: a null inside `Some`"));
}

#[test]
fn untagged_and_tagged_enums_are_what_they_are_in_json() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    enum Inner {
        Unit,
        Pair(u8, u8),
        Named { a: u8, b: u8 },
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    #[serde(untagged)]
    enum Untagged {
        Number(i64),
        Point(Point),
        Inner(Inner),
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    #[serde(tag = "type")]
    enum Internal {
        Dot(Point),
        Size { w: u8 },
    }
    let values = vec![
        Untagged::Number(1),
        Untagged::Point(Point { x: 1, y: 2 }),
        Untagged::Inner(Inner::Unit),
        Untagged::Inner(Inner::Pair(1, 2)),
        Untagged::Inner(Inner::Named { a: 1, b: 2 }),
    ];
    for config in [Config::new(), points(), points().compatible(false)] {
        let as_json: Json = config.deserialize(&round_trip(&config, &values)).unwrap();
        assert_eq!(as_json, serde_json::to_value(&values).unwrap());
        round_trip(
            &config,
            &vec![Internal::Dot(Point { x: 1, y: 2 }), Internal::Size { w: 3 }],
        );
    }
}

#[test]
fn a_flattened_struct_reads_structs_and_is_written_by_a_supplied_shape() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Open {
        x: i32,
        #[serde(flatten)]
        rest: BTreeMap<String, i32>,
    }
    let open: Open = fory::from_bytes(&recorded("point_by_id.compatible")).unwrap();
    assert_eq!((open.x, open.rest["y"]), (1, -2));
    assert_eq!(
        fory::to_bytes(&open).unwrap_err().kind(),
        ErrorKind::Untraceable
    );
    let anything = Shape::new(Node::Any, vec![]).unwrap();
    let bytes = Config::new()
        .serialize_with_shape(&open, &anything)
        .unwrap();
    assert_eq!(fory::from_bytes::<Open>(&bytes).unwrap(), open);
}

#[test]
fn json_text_is_transcoded_by_a_shape() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    enum Mark {
        Plain,
        At(Point),
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Entry {
        marks: Vec<Mark>,
        note: Option<String>,
        day: polywire::types::Date,
        took: std::time::Duration,
        levels: polywire::types::Array<Vec<f32>>,
        origin: Point,
    }
    let text = r#"{"origin": {"y": 2, "x": 1}, "took": {"nanos": 5, "secs": 1}, "levels": [1, 0.5],
        "day": "2024-02-29", "marks": ["Plain", {"At": {"x": 3, "y": 4}}]}"#;
    let (config, shape) = (
        points().register::<Entry>(1).unwrap(),
        Shape::of::<Entry>().unwrap(),
    );
    let mut bytes = Vec::new();
    let mut writer = Serializer::with_shape(&mut bytes, &config, &shape).unwrap();
    serde_transcode::transcode(&mut serde_json::Deserializer::from_str(text), &mut writer).unwrap();
    assert_eq!(
        bytes,
        config
            .serialize(&serde_json::from_str::<Entry>(text).unwrap())
            .unwrap()
    );

    let wrong = config.serialize_with_shape(&json!({"origin": {"x": 1u64 << 40}}), &shape);
    assert_eq!(
        failure(wrong),
        "origin.x: 1099511627776 does not fit in i32"
    );
}

#[test]
fn a_message_is_transcoded_to_json_text() {
    let (config, bytes) = (Config::new(), recorded("nested_by_name.compatible"));
    let mut text = Vec::new();
    let mut reader = Deserializer::from_slice(&bytes, &config);
    serde_transcode::transcode(&mut reader, &mut serde_json::Serializer::new(&mut text)).unwrap();
    reader.end().unwrap();
    let expected = r#"{"label":"l","mid":null,"start":{"x":1,"y":2},"to":{"x":3,"y":4}}"#;
    assert_eq!(String::from_utf8(text).unwrap(), expected);
}

#[test]
fn a_set_is_one_with_no_shape() {
    let (config, mut bytes) = (Config::new(), Vec::new());
    let set = polywire::types::Set(vec![1i64, 2, 3]);
    set.serialize(&mut Serializer::new(&mut bytes, &config))
        .unwrap();
    assert_eq!(bytes, recorded("set_ints"));
}

#[test]
fn without_registration_numbers_stand_for_names() {
    let read = |name| fory::from_bytes::<Json>(&recorded(name));
    assert_eq!(read("enum_by_name.compatible").unwrap(), json!(2));
    assert_eq!(
        read("union_int_by_id.compatible").unwrap(),
        json!({"1": -7})
    );
    let tagged = read("tags_mixed_with_names.compatible").unwrap();
    assert_eq!(tagged, json!({"2": 2, "b": 1, "1": "z", "a": "a"}));
    assert_eq!(
        read("union_list_by_id.compatible").unwrap_err().kind(),
        ErrorKind::UnknownType
    );
}
