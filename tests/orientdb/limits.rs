use std::fmt::Debug;

use polywire::orientdb::{self, Config, Document, Value};
use polywire::{ErrorKind, Limit};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use crate::support::hex;
use crate::{One, layouts, round_trips, v37};

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

#[track_caller]
fn assert_hits<T>(result: polywire::Result<T>, limit: Limit) {
    assert_eq!(
        result.err().map(|error| error.kind()),
        Some(ErrorKind::Limit(limit))
    );
}

fn nests_to_the_limit<T>(leaf: fn() -> T, wrap: fn(T) -> T)
where
    T: Serialize + DeserializeOwned + PartialEq + Debug + 'static,
{
    on_a_small_stack(move || {
        let nested = |levels| (0..levels).fold(leaf(), |inner, _| wrap(inner));
        round_trips(&nested(250));
        for config in layouts() {
            assert_hits(config.serialize(&nested(300)), Limit::Depth);
            let bytes = config
                .clone()
                .max_depth(400)
                .serialize(&nested(300))
                .unwrap();
            assert_hits(config.deserialize::<T>(&bytes), Limit::Depth);
        }
    });
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct List {
    next: Option<Box<List>>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Tree {
    kids: Vec<Tree>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Term {
    Zero,
    Next { of: Box<Term> },
}

fn holding(value: impl Into<Value>) -> Document {
    let mut document = Document::new();
    document.set("v", value);
    document
}

#[test]
fn typed_values_nest_to_the_limit() {
    nests_to_the_limit(
        || List { next: None },
        |list| List {
            next: Some(list.into()),
        },
    );
    nests_to_the_limit(|| Tree { kids: vec![] }, |tree| Tree { kids: vec![tree] });
    nests_to_the_limit(|| Term::Zero, |term| Term::Next { of: term.into() });
}

#[test]
fn dynamic_values_nest_to_the_limit() {
    nests_to_the_limit(Document::new, holding);
    nests_to_the_limit(
        || holding(1),
        |mut inner| holding(vec![inner.remove("v").unwrap()]),
    );
    nests_to_the_limit(
        || holding(1),
        |mut inner| {
            holding(Value::EmbeddedMap(vec![(
                "k".into(),
                inner.remove("v").unwrap(),
            )]))
        },
    );
    nests_to_the_limit(
        || serde_json::json!({}),
        |inner| [("v", inner)].into_iter().collect(),
    );
}

#[test]
fn endless_nesting_fails_however_it_is_read() {
    #[derive(Deserialize)]
    #[allow(dead_code)]
    struct Bare {
        #[serde(default, deserialize_with = "present")]
        v: Option<Box<Bare>>,
    }

    fn present<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Option<Box<Bare>>, D::Error> {
        Box::deserialize(from).map(Some)
    }

    on_a_small_stack(|| {
        let bytes = hex("00 02 0276 09").repeat(100_000);
        assert_hits(v37().deserialize::<Bare>(&bytes), Limit::Depth);
        assert_hits(v37().deserialize::<Document>(&bytes), Limit::Depth);
        assert_hits(v37().deserialize::<IgnoredAny>(&bytes), Limit::Depth);
        assert_hits(
            v37().deserialize_from::<IgnoredAny>(&bytes[..]),
            Limit::Depth,
        );
        assert_hits(v37().view(&bytes).unwrap().get::<i32>("w"), Limit::Depth);
    });
}

/// Documents whose two fields both point at the next one: 2^levels of them, if read in full.
fn doubling(levels: u32) -> Vec<u8> {
    let level = |n| format!("00 0261 {0:08x} 09 0262 {0:08x} 09 00", 1 + 16 * n);
    hex(&format!(
        "00 {} 00 00",
        (1..=levels).map(level).collect::<String>()
    ))
}

#[test]
fn shared_pointers_are_read_but_cannot_multiply() {
    let document: Document = orientdb::from_bytes(&doubling(3)).unwrap();
    assert_eq!(document.get("a"), document.get("b"));
    assert_hits(
        Config::new()
            .max_expansion(0)
            .deserialize::<Document>(&doubling(3)),
        Limit::Expansion,
    );
    let bomb = doubling(60);
    assert_hits(orientdb::from_bytes::<Document>(&bomb), Limit::Expansion);
    assert_hits(orientdb::from_bytes::<IgnoredAny>(&bomb), Limit::Expansion);
    assert_hits(
        orientdb::from_reader::<Document>(&bomb[..]),
        Limit::Expansion,
    );
}

#[test]
fn honest_records_need_no_expansion() {
    for vector in crate::vectors::all() {
        vector
            .config
            .max_expansion(0)
            .deserialize_from::<Document>(&vector.bytes[..])
            .unwrap();
    }
}

#[test]
fn huge_counts_fail_at_the_end_of_the_input() {
    for stored in [
        "07",
        "08",
        "0a",
        "0c",
        "0e",
        "10",
        "09 00",
        "14 00",
        &format!("16 {} 01", "ff".repeat(16)),
    ] {
        let bytes = hex(&format!("00 02 0276 {stored} feffffffffffffff7f"));
        assert_eq!(
            v37().deserialize::<Document>(&bytes).unwrap_err().kind(),
            ErrorKind::UnexpectedEnd
        );
        assert!(v37().deserialize::<One<Vec<u64>>>(&bytes).is_err());
        assert!(v37().deserialize_from::<Document>(&bytes[..]).is_err());
    }
}

#[test]
fn a_count_that_cannot_fit_the_message_size_is_refused() {
    let words = vec!["a"; 5_000];
    let entries: serde_json::Value = (0..5_000).map(|n| (n.to_string(), n)).collect();
    for config in layouts() {
        for value in [words.clone().into(), entries.clone()] {
            let start = &config.serialize(&One { v: value }).unwrap()[..300];
            let limited = config.clone().max_message_size(1_024);
            assert_hits(limited.deserialize::<Document>(start), Limit::MessageSize);
        }
    }
}

#[test]
fn a_reader_is_held_to_the_message_size() {
    for config in layouts() {
        let bytes = config.serialize(&One { v: "x".repeat(100) }).unwrap();
        let read = |size| {
            config
                .clone()
                .max_message_size(size)
                .deserialize_from::<Document>(&bytes[..])
        };
        assert_hits(read(bytes.len() - 1), Limit::MessageSize);
        read(bytes.len()).unwrap();
    }
}
