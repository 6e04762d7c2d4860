//! Built-in values read as other types than those that write them, and with no type.

use std::collections::BTreeMap;
use std::fmt::Debug;

use polywire::ErrorKind;
use polywire::hazelcast::{Config, Deserializer, Uuid, from_bytes, from_reader};
use polywire::types::{Decimal, OffsetDateTime};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use super::cases::{ID, Line, line};
use super::{Java, builtin, java};
use crate::support::hex;

#[track_caller]
fn read<T: DeserializeOwned>(name: &str) -> T {
    from_bytes(&java(name)).unwrap()
}

#[track_caller]
fn error<T: DeserializeOwned + Debug>(name: &str) -> String {
    from_bytes::<T>(&java(name)).unwrap_err().to_string()
}

#[test]
fn whatever_is_exact_is_converted() {
    assert_eq!(read::<u8>("Long"), 42);
    assert_eq!(read::<i64>("Integer"), 42);
    assert_eq!(read::<f64>("Float"), 1.5);
    assert_eq!(read::<Decimal>("Short"), Decimal::new(-300, 0));
    assert_eq!(read::<i128>("BigInteger"), -1 << 100);
    assert_eq!(read::<Vec<i64>>("int[]"), [1, -70_000]);
    assert_eq!(read::<Vec<i8>>("byte[]"), [1, 2, -1]);
    assert_eq!(read::<[u8; 3]>("byte[]"), [1, 2, 255]);
    assert_eq!(read::<Vec<u8>>("LinkedList"), [1, 2]);
    assert_eq!(read::<String>("HazelcastJsonValue"), r#"{"a":1}"#);
    assert_eq!(read::<Option<i32>>("Integer"), Some(42));
    assert_eq!(read::<Line>("Optional"), line("tea", 2));

    let date = read::<chrono::NaiveDate>("LocalDate");
    assert_eq!(date.to_string(), "2024-02-29");
    let instant = read::<chrono::DateTime<chrono::Utc>>("Date");
    assert_eq!(instant.timestamp_millis(), -1_234_567);
    assert_eq!(read::<OffsetDateTime>("Date").offset_seconds(), 0);
    let price = read::<rust_decimal::Decimal>("BigDecimal");
    assert_eq!(price.to_string(), "-19.90");

    assert_eq!(read::<String>("UUID"), ID.to_string());
    assert_eq!(read::<Uuid<u128>>("UUID").0, ID.as_u128());
    assert_eq!(read::<Uuid<[u8; 16]>>("UUID").0, ID.into_bytes());
}

#[test]
fn nothing_is_read_as_another_value() {
    let found = [
        error::<u16>("Short"),
        error::<f32>("Double"),
        error::<Vec<i16>>("int[]"),
        error::<String>("Integer"),
        error::<i32>("String"),
        error::<Vec<u8>>("String"),
        error::<Line>("HashMap"),
        error::<Vec<i32>>("ArrayList with null"),
        error::<BTreeMap<String, bool>>("HashMap"),
        error::<[u8; 2]>("byte[]"),
    ];
    let expected = [
        "-300 does not fit in u16 at byte 8",
        "-0.1 does not fit in f32 at byte 8",
        "[1]: -70000 does not fit in i16 at byte 16",
        "expected a string, found Integer at byte 8",
        "expected i32, found String at byte 8",
        "expected a sequence, found String at byte 8",
        "expected a Compact record, found HashMap at byte 8",
        "[1]: expected i32, found null at byte 24",
        "[0]: expected bool, found Integer at byte 25",
        "expected 2 items, found 3 at byte 8",
    ];
    assert_eq!(found, expected);
}

#[test]
fn strings_and_bytes_are_borrowed() {
    let (text, bytes) = (java("ArrayList"), java("byte[]"));
    assert_eq!(from_bytes::<Vec<&str>>(&text).unwrap(), ["a", "b"]);
    assert_eq!(from_bytes::<&[u8]>(&bytes).unwrap(), [1, 2, 255]);
}

#[test]
fn values_read_with_no_type() {
    let tea = json!({"qty": 2, "sku": "tea"});
    let expected = [
        ("Character", json!("€")),
        ("Long", json!(42)),
        ("UUID", json!(ID.to_string())),
        ("BigInteger", json!((-1i128 << 100).to_string())),
        ("BigDecimal", json!("-19.90")),
        ("Date", json!("1969-12-31T23:39:25.433Z")),
        ("LocalDate", json!("2024-02-29")),
        ("HazelcastJsonValue", json!(r#"{"a":1}"#)),
        ("byte[]", json!([1, 2, -1])),
        ("String[]", json!(["a", null, ""])),
        ("TreeSet", json!([1, 2])),
        ("SimpleEntry", json!(["a", 1])),
        ("HashMap of lists", json!({"7": [tea]})),
        ("Optional", tea),
        ("empty Optional", json!(null)),
    ];
    for java in Java::both_orders() {
        let config = java.knowing_lines();
        for (name, value) in &expected {
            let bytes = java.bytes(name);
            let mut deserializer = Deserializer::from_slice(&bytes, &config);
            let read = serde_json::Value::deserialize(&mut deserializer).expect(name);
            assert_eq!(read, *value);
            deserializer.end().unwrap();
        }
        for (name, bytes) in java.readable() {
            (config.deserialize_from::<polywire::value::Value>(&bytes[..])).expect(name);
        }
    }
}

#[test]
fn an_item_of_another_version_asks_for_its_schema() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Older {
        qty: i32,
    }

    let (bytes, mut config) = (java("ArrayList of records"), Config::new());
    let schema = config.schemas_of::<Line>().unwrap().remove(0);
    let error = config
        .deserialize::<Vec<Option<Older>>>(&bytes)
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownSchema(schema.id()));
    assert_eq!((&*error.path(), error.offset()), ("[0]", Some(16)));

    config.add_schema(schema).unwrap();
    let items: Vec<Option<Older>> = config.deserialize(&bytes).unwrap();
    assert_eq!(
        items,
        [Some(Older { qty: 2 }), None, Some(Older { qty: 1 })]
    );
}

#[test]
fn an_item_whose_type_forgives_an_error_is_passed_over_whole() {
    #[derive(Debug, PartialEq)]
    struct Forgiving(Option<Vec<bool>>);

    impl<'de> Deserialize<'de> for Forgiving {
        fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
            Ok(Self(Vec::deserialize(from).ok()))
        }
    }

    let bytes = (builtin().serialize(&json!([[true, 7, [8]], "a", [false]]))).unwrap();
    let expected = [None, None, Some(vec![false])].map(Forgiving);
    assert_eq!(from_bytes::<Vec<Forgiving>>(&bytes).unwrap(), expected);
}

#[test]
fn the_error_for_another_mechanism_says_what_the_bytes_are() {
    let expected = [
        ("Serializable", "Java serialization (of `java.time.Ser`)"),
        ("enum", "Java serialization (of `java.time.DayOfWeek`)"),
        ("List.of", "Java serialization (of `java.util.CollSer`)"),
        ("ArrayList of Serializable", "[1]: the type id -100 is Java"),
        (
            "DataSerializable",
            "is DataSerializable (of `Builtins$Plain`)",
        ),
        (
            "IdentifiedDataSerializable",
            "IdentifiedDataSerializable (factory 1000, class 7)",
        ),
        ("Portable", "Portable (factory 2000, class 8)"),
    ];
    for java in Java::both_orders() {
        for (name, text) in expected {
            let error = (java.config.deserialize::<Vec<String>>(&java.bytes(name))).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Unsupported);
            assert!(error.to_string().contains(text), "{error}");
        }
    }
    let error = from_reader::<Line>(&java("Portable")[..]).unwrap_err();
    assert!(error.to_string().contains("is Portable,"), "{error}");
    let error = from_bytes::<Line>(&hex("00000000 00000007 00")).unwrap_err();
    assert!(error.to_string().contains("custom serializer"), "{error}");
}
