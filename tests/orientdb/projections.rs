//! The rows of a query that are not whole records.

use std::collections::BTreeMap;

use polywire::orientdb::{Config, Document, Link, LinkBag, Value, Version};
use polywire::{ErrorKind, Limit};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::support::hex;
use crate::vectors::from_shop;
use crate::{One, assert_says, v37};

fn projection() -> Config {
    Config::new().version(Version::Projection)
}

#[test]
fn a_row_reads_into_a_struct_and_is_written_as_orientdb_writes_it() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Row<'a> {
        name: &'a str,
        age: i32,
    }

    let (bytes, row) = (
        hex("04086e616d65070648756206616765014800"),
        Row {
            name: "Hub",
            age: 36,
        },
    );
    assert_eq!(projection().deserialize::<Row>(&bytes).unwrap(), row);
    assert_eq!(projection().class("Person").serialize(&row).unwrap(), bytes);
    assert_eq!(
        projection().deserialize::<Json>(&bytes).unwrap(),
        json!({"name": "Hub", "age": 36})
    );
    assert_eq!(
        projection().view(&bytes).unwrap().get("age").unwrap(),
        Some(36)
    );
    assert_says(
        v37().deserialize::<Json>(&bytes),
        "which `Version::Projection` reads",
    );
}

#[test]
fn a_document_holds_any_row_and_every_reader_finds_its_end() {
    for name in ["columns", "nested", "metadata", "count"] {
        let (config, bytes) = (projection(), from_shop(name, "projection"));
        let document: Document = config.deserialize(&bytes).unwrap();
        assert_eq!(config.serialize(&document).unwrap(), bytes, "{name}");
        let padded = [&bytes[..], b"rest"].concat();
        assert_eq!(
            config.deserialize_prefix::<Json>(&padded).unwrap().1,
            b"rest"
        );
        let mut stream = &padded[..];
        assert_eq!(
            config.deserialize_from::<Document>(&mut stream).unwrap(),
            document
        );
        assert_eq!(stream, b"rest");
        for len in 0..bytes.len() {
            let error = config.deserialize::<Document>(&bytes[..len]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::UnexpectedEnd, "{name}: {error}");
            assert!(config.deserialize::<IgnoredAny>(&bytes[..len]).is_err());
        }
    }
}

#[test]
fn the_class_and_the_id_are_fields() {
    #[derive(Deserialize)]
    struct Row {
        #[serde(rename = "@rid")]
        id: Link,
        #[serde(rename = "@class")]
        class: String,
        home: Json,
    }

    let row: Row = projection()
        .deserialize(&from_shop("nested", "projection"))
        .unwrap();
    assert_eq!((row.id, &*row.class), (Link::new(31, 0), "Person"));
    assert_eq!(
        row.home,
        json!({"street": "Via Appia", "zipCode": 179, "@class": "Address"})
    );
    assert_eq!(
        projection().serialize(&Document::with_class("P")).unwrap(),
        hex("02 0c40636c617373 07 0250 00")
    );
}

#[test]
fn metadata_is_shown_only_to_types_that_ask() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Row {
        #[serde(rename = "@metadata")]
        metadata: BTreeMap<String, i32>,
        name: String,
        n: Option<i32>,
    }

    let (config, bytes) = (projection(), from_shop("metadata", "projection"));
    let row: Row = config.deserialize(&bytes).unwrap();
    assert_eq!(row.metadata, BTreeMap::from([("$n".into(), 37)]));
    assert_eq!(config.serialize(&row).unwrap(), bytes);
    assert_eq!(
        config.deserialize::<Json>(&bytes).unwrap(),
        json!({"name": "Ada", "n": 37})
    );
    let shown: Json = projection()
        .class_in_maps(true)
        .deserialize(&bytes)
        .unwrap();
    assert_eq!(shown["@metadata"], json!({"$n": 37}));
    let plain: Row = config
        .deserialize(&from_shop("columns", "projection"))
        .unwrap();
    assert!(plain.metadata.is_empty());
}

#[test]
fn long_and_nested_metadata_is_kept() {
    let wide = |inner: Document| {
        (0..70)
            .map(|n| (format!("k{n}"), inner.clone().into()))
            .collect()
    };
    let mut inner = Document::new();
    inner.set("@metadata", Value::EmbeddedMap(wide(Document::new())));
    let mut outer = Document::new();
    outer.set("inner", inner.clone());
    outer.set("@metadata", Value::EmbeddedMap(wide(inner)));
    assert_eq!(
        projection()
            .deserialize::<Document>(&projection().serialize(&outer).unwrap())
            .unwrap(),
        outer
    );
}

#[test]
fn what_a_projection_cannot_hold_is_an_error() {
    let config = projection();
    assert_says(
        config.serialize(&One {
            v: LinkBag::default(),
        }),
        "v: a projection cannot hold a LINKBAG",
    );
    assert_says(
        config.deserialize::<Json>(&hex("02 0276 16 00")),
        "v: a projection cannot hold a LINKBAG",
    );
    assert_says(
        config.serialize(&json!({"@metadata": 1})),
        "@metadata: LONG cannot be stored where EMBEDDEDMAP",
    );
    assert_says(
        config.deserialize::<Document>(&hex("02 12406d65746164617461 ff 00")),
        "would be taken for the projection's metadata",
    );
    let endless = hex("00 02 0276 09").repeat(10_000);
    for error in [
        config.deserialize::<Json>(&endless).unwrap_err(),
        config.deserialize::<Document>(&endless).unwrap_err(),
    ] {
        assert_eq!(error.kind(), ErrorKind::Limit(Limit::Depth));
    }
}
