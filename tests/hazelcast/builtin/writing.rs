//! What Rust types that Java lacks are written as, and what cannot be written.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::str::FromStr;

use polywire::hazelcast::{Config, Json, Serializer, Uuid, from_bytes, to_bytes};
use polywire::shape::Shape;
use polywire::types::{Array, Bytes, Date, Duration, Set, Timestamp};
use serde::{Deserialize, Serialize};

use super::cases::{self, ID, Line, line};
use super::{builtin, java};
use crate::support::hex;
use crate::{Data, round_trip, write_error};

#[test]
fn the_setting_changes_only_roots_that_are_no_records() {
    let tea = line("tea", 2);
    assert_eq!(builtin().serialize(&tea).unwrap(), to_bytes(&tea).unwrap());
    assert_eq!(
        round_trip(&builtin(), &Some(tea.clone())),
        to_bytes(&tea).unwrap()
    );
    assert_eq!(round_trip(&builtin(), &None::<Line>), [0; 8]);

    let wrapped = to_bytes(&42i32).unwrap();
    assert_eq!(wrapped[4..8], (-55i32).to_be_bytes());
    assert_eq!(builtin().deserialize::<i32>(&wrapped).unwrap(), 42);
}

#[test]
fn the_schemas_of_a_root_are_those_of_its_items() {
    assert_eq!(builtin().schemas_of::<String>().unwrap(), []);
    assert_eq!(builtin().schemas_of::<serde_json::Value>().unwrap(), []);
    assert_eq!(
        (builtin().schemas_of::<BTreeMap<i64, Vec<Line>>>()).unwrap(),
        Config::new().schemas_of::<Line>().unwrap()
    );
}

#[test]
fn items_are_written_by_an_adopted_schema() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Product {
        sku: String,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Line {
        #[serde(flatten)]
        product: Product,
        qty: u8,
    }

    let schemas = Config::new().schemas_of::<cases::Line>().unwrap();
    let config = builtin().rename("Line", "com.acme.Line");
    let line = |sku: &str, qty| {
        Some(Line {
            product: Product { sku: sku.into() },
            qty,
        })
    };
    let lines = vec![line("tea", 2), None, line("rye", 1)];
    assert!(write_error(&config, &lines).contains("adopt"));

    let config = config.adopt(schemas.clone()).unwrap();
    assert_eq!(round_trip(&config, &lines), java("ArrayList of records"));
    assert_eq!(config.schemas_of::<Vec<Option<Line>>>().unwrap(), schemas);
}

#[test]
fn types_that_java_lacks_follow_the_conventions_of_records() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Colour {
        Red,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Tree(Vec<Tree>);

    let config = builtin();
    assert_eq!(round_trip(&config, &42u16), java("Integer"));
    assert_eq!(round_trip(&config, &42u32), java("Long"));
    assert_eq!(round_trip(&config, &(-1i128 << 100)), java("BigInteger"));
    assert_eq!(round_trip(&config, &[1u8, 2, 255]), java("byte[]"));
    assert_eq!(round_trip(&config, &Bytes(vec![1, 2, 255])), java("byte[]"));
    assert_eq!(
        config.serialize(&&[1u8, 2, 255][..]).unwrap(),
        java("byte[]")
    );
    assert_eq!(round_trip(&config, &Set(vec![1, 2])), java("HashSet"));
    assert_eq!(
        round_trip(&config, &Colour::Red),
        config.serialize(&"Red").unwrap()
    );
    assert_eq!(
        round_trip(&config, &Duration::new(1, 0).unwrap()),
        hex("00000000 ffffffe5 00000004 3b9aca00 00000009")
    );
    assert_eq!(
        round_trip(&config, &Tree(vec![Tree(Vec::new())])),
        hex("00000000 ffffffe3 00000001 ffffffe3 00000000")
    );
}

#[test]
fn the_dates_and_decimals_of_other_crates_are_written_as_javas() {
    #[track_caller]
    fn check<T: Data + FromStr<Err: Debug>>(name: &str, text: &str) {
        assert_eq!(
            round_trip(&builtin(), &text.parse::<T>().unwrap()),
            java(name)
        );
    }
    check::<chrono::NaiveDate>("LocalDate", "2024-02-29");
    check::<jiff::civil::Time>("LocalTime", "23:59:58.000000007");
    check::<chrono::NaiveDateTime>("LocalDateTime", "2024-02-29T12:30:01");
    check::<chrono::DateTime<chrono::FixedOffset>>("OffsetDateTime", "2024-02-29T12:30:01-03:30");
    check::<rust_decimal::Decimal>("BigDecimal", "-19.90");

    let date: chrono::NaiveDate = "2024-02-29".parse().unwrap();
    let list = [
        hex("00000000 ffffffe3 00000001"),
        java("LocalDate")[4..].into(),
    ];
    assert_eq!(round_trip(&builtin(), &vec![date]), list.concat());
}

#[test]
fn a_uuid_is_written_from_each_of_its_spellings() {
    let (config, expected) = (builtin(), java("UUID"));
    assert_eq!(round_trip(&config, &Box::new(ID)), expected);
    assert_eq!(round_trip(&config, &Uuid(ID)), expected);
    assert_eq!(round_trip(&config, &Uuid(ID.to_string())), expected);
    assert_eq!(round_trip(&config, &Uuid(ID.as_u128())), expected);
    assert_eq!(round_trip(&config, &Uuid(ID.into_bytes())), expected);
}

#[test]
fn items_carry_their_schemas_when_those_are_embedded() {
    let bytes = round_trip(&builtin().embed_schemas(true), &vec![line("tea", 2)]);
    let untyped: serde_json::Value = from_bytes(&bytes).unwrap();
    assert_eq!(untyped[0]["sku"], "tea");
}

#[test]
fn what_would_not_come_back_is_refused() {
    let config = builtin();
    let errors = [
        (
            write_error(&config, &vec![u64::MAX]),
            "[0]: 18446744073709551615 does not fit in Long",
        ),
        (write_error(&config, &'🦀'), "does not fit in Character"),
        (write_error(&config, &Some(None::<i32>)), "`Some(None)`"),
        (
            write_error(&config, &Timestamp::new(0, 1).unwrap()),
            "truncate_to_millis",
        ),
        (
            write_error(&config, &Uuid(String::from("a"))),
            "`a` is not a UUID",
        ),
        (write_error(&config, &Uuid(vec![0u8; 15])), "16 bytes"),
        (
            write_error(&config, &Json(7)),
            "expected HazelcastJsonValue",
        ),
        (
            write_error(&config.max_depth(1), &vec![vec![1]]),
            "max_depth",
        ),
    ];
    for (error, text) in errors {
        assert!(error.contains(text), "{error}");
    }
}

fn transcode(json: &str, shape: Option<Shape>) -> Result<Vec<u8>, Vec<u8>> {
    let (mut out, config) = (Vec::new(), builtin());
    let mut serializer = match shape {
        Some(shape) => Serializer::with_shape(&mut out, &config, &shape).unwrap(),
        None => Serializer::new(&mut out, &config),
    };
    let mut json = serde_json::Deserializer::from_str(json);
    match serde_transcode::transcode(&mut json, &mut serializer) {
        Ok(()) => Ok(out),
        Err(_) => Err(out),
    }
}

#[test]
fn a_transcoder_writes_by_a_shape_or_by_the_value() {
    let lines = r#"[{"sku": "tea", "qty": 2}, null, {"sku": "rye", "qty": 1}]"#;
    let (id, anything) = (
        format!("\"{ID}\""),
        r#"["a", 1, 0.5, true, null, [], {"k": 2}]"#,
    );
    for (name, json, shape) in [
        ("Integer", "42", Shape::of::<i32>().ok()),
        ("LocalDate", "\"2024-02-29\"", Shape::of::<Date>().ok()),
        ("UUID", &id, Shape::of::<Uuid<String>>().ok()),
        ("byte[]", "[1, 2, 255]", Shape::of::<Vec<u8>>().ok()),
        ("int[]", "[1, -70000]", Shape::of::<Array<Vec<i32>>>().ok()),
        ("HashSet", "[1, 2]", Shape::of::<Set<Vec<i32>>>().ok()),
        (
            "ArrayList of records",
            lines,
            Shape::of::<Vec<Option<Line>>>().ok(),
        ),
        ("ArrayList of anything", anything, None),
    ] {
        assert_eq!(transcode(json, shape), Ok(java(name)), "{name}");
    }
    assert_eq!(transcode("[1, [2, ", None), Err(Vec::new()));
    assert_eq!(
        transcode("[1, true]", Shape::of::<Vec<i32>>().ok()),
        Err(Vec::new())
    );
}
