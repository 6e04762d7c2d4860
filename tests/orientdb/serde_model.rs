//! serde's attributes and tools, and impls that misbehave.

use std::collections::BTreeMap;

use polywire::orientdb::{self, Deserializer, Document, Serializer, to_bytes};
use polywire::types::Date;
use serde::ser::{SerializeMap, SerializeSeq};
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::{One, assert_says, layouts, round_trips};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Internal {
    Paid { on: Date },
    Void,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    Pair(i32, String),
    Nothing,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum External {
    Span { from: Date },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Everything {
    internal: Vec<Internal>,
    adjacent: Vec<Adjacent>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    absent: Option<i32>,
    id: uuid::Uuid,
    address: std::net::IpAddr,
    #[serde(flatten)]
    external: External,
    #[serde(flatten)]
    rest: BTreeMap<String, i64>,
}

#[test]
fn attributes_work() {
    let everything = Everything {
        internal: vec![Internal::Paid { on: Date::EPOCH }, Internal::Void],
        adjacent: vec![Adjacent::Pair(1, "a".into()), Adjacent::Nothing],
        absent: None,
        id: uuid::Uuid::from_u128(7),
        address: [127, 0, 0, 1].into(),
        external: External::Span { from: Date::MAX },
        rest: (0..100).map(|n| (format!("k{n}"), n)).collect(),
    };
    round_trips(&everything);
    round_trips(&One { v: everything });
}

fn sample() -> Json {
    let wide: BTreeMap<_, _> = (0..70)
        .map(|n| (format!("k{n}"), json!([{ "n": n }])))
        .collect();
    json!({"a": [{"b": [], "": null}, [[]], "é"], "wide": wide, "c": {"d": {"e": -1.5}}, "z": 1})
}

#[test]
fn unknown_fields_are_skipped_and_strings_borrowed() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Few<'a> {
        z: u8,
        text: &'a str,
    }

    let mut json = sample();
    json["text"] = "lent".into();
    round_trips(&json);
    for config in layouts() {
        let bytes = config.serialize(&json).unwrap();
        assert_eq!(
            config.deserialize::<Few>(&bytes).unwrap(),
            Few { z: 1, text: "lent" }
        );
    }
}

#[test]
fn transcoding_works_both_ways_and_for_several_records() {
    let text = sample().to_string();
    for config in layouts() {
        let mut bytes = Vec::new();
        let mut serializer = Serializer::new(&mut bytes, &config);
        for _ in 0..2 {
            serde_transcode::transcode(
                &mut serde_json::Deserializer::from_str(&text),
                &mut serializer,
            )
            .unwrap();
        }
        assert_eq!(bytes, config.serialize(&sample()).unwrap().repeat(2));
        let mut deserializer = Deserializer::from_slice(&bytes, &config);
        for _ in 0..2 {
            assert!(deserializer.end().is_err());
            assert_eq!(
                serde_transcode::transcode(&mut deserializer, serde_json::value::Serializer)
                    .unwrap(),
                sample()
            );
        }
        deserializer.end().unwrap();
    }
}

#[test]
fn a_long_sequence_of_unknown_length_is_written() {
    struct Evens(i32);
    impl Serialize for Evens {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq((0..self.0).filter(|n| n % 2 == 0).map(|v| One { v }))
        }
    }

    let known: Vec<_> = (0..200).map(|n| One { v: 2 * n }).collect();
    for config in layouts() {
        let bytes = config
            .serialize(&One {
                v: (Evens(400), Evens(2), 5),
            })
            .unwrap();
        assert_eq!(
            bytes,
            config
                .serialize(&One {
                    v: (&known, &known[..1], 5)
                })
                .unwrap()
        );
    }
}

#[test]
fn serde_path_to_error_sees_the_path() {
    let (bytes, config) = (
        to_bytes(&json!({"v": [{"v": 1}, {"v": "x"}]})).unwrap(),
        Default::default(),
    );
    let mut deserializer = Deserializer::from_slice(&bytes, &config);
    let error =
        serde_path_to_error::deserialize::<_, One<Vec<One<i32>>>>(&mut deserializer).unwrap_err();
    assert_eq!(error.path().to_string(), "v[1].v");
}

#[derive(Clone, Copy)]
enum Liar {
    ShortSequence,
    SwallowsAnError,
    KeyWithoutValue,
    ValueWithoutKey,
    RepeatsAField,
}

impl Serialize for Liar {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Self::ShortSequence = self {
            return SerializeSeq::end(serializer.serialize_seq(Some(usize::MAX))?);
        }
        let mut map = serializer.serialize_map(None)?;
        match self {
            Self::SwallowsAnError => drop(map.serialize_entry("a", &One { v: (1, u64::MAX) })),
            Self::KeyWithoutValue => map.serialize_key("a")?,
            Self::ValueWithoutKey => map.serialize_value(&1)?,
            _ => ["a", "b", "a"]
                .iter()
                .try_for_each(|key| map.serialize_entry(key, &1))?,
        }
        map.end()
    }
}

#[test]
fn a_serialize_impl_that_lies_gets_an_error() {
    for config in layouts() {
        assert_says(
            config.serialize(&One {
                v: Liar::ShortSequence,
            }),
            "elements and gave 0",
        );
        assert_says(
            config.serialize(&Liar::SwallowsAnError),
            "went on after an error",
        );
        assert_says(config.serialize(&Liar::KeyWithoutValue), "must alternate");
        assert_says(config.serialize(&Liar::ValueWithoutKey), "must alternate");
        assert_says(
            config.serialize(&Liar::RepeatsAField),
            "two fields named `a`",
        );
    }
}

#[test]
fn a_deserialize_impl_that_swallows_an_error_never_misreads() {
    #[derive(Debug, PartialEq)]
    struct OrNone<T>(Option<T>);
    impl<'de, T: Deserialize<'de>> Deserialize<'de> for OrNone<T> {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Ok(Self(T::deserialize(deserializer).ok()))
        }
    }

    for config in layouts() {
        let bytes = config.serialize(&json!({"v": [["x", 1], 300, 2]})).unwrap();
        let read: One<Vec<OrNone<u8>>> = config.deserialize(&bytes).unwrap();
        assert_eq!(read.v, [OrNone(None), OrNone(None), OrNone(Some(2))]);
        assert!(
            config
                .deserialize::<One<Vec<OrNone<Vec<u8>>>>>(&bytes)
                .is_err()
        );
    }
}

#[test]
fn a_serialize_impl_may_write_a_record_of_its_own() {
    struct Nested;
    impl Serialize for Nested {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_bytes(&to_bytes(&sample()).unwrap())
        }
    }

    let bytes = to_bytes(&One {
        v: (One { v: 1 }, Nested),
    })
    .unwrap();
    let read: One<(Document, &[u8])> = orientdb::from_bytes(&bytes).unwrap();
    assert_eq!(orientdb::from_bytes::<Json>(read.v.1).unwrap(), sample());
}
