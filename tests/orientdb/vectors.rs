use polywire::ErrorKind;
use polywire::orientdb::{Config, Document};
use serde::de::IgnoredAny;
use serde_json::Value as Json;

use crate::{expected, support};

pub struct Vector {
    pub name: String,
    pub bytes: Vec<u8>,
    pub config: Config,
    json: Json,
}

impl From<Json> for Vector {
    fn from(json: Json) -> Self {
        let name = format!("{} {}", json["format"], json["name"]);
        let (bytes, config) = (
            support::hex(json["hex"].as_str().unwrap()),
            expected::config(&json),
        );
        Self {
            name,
            bytes,
            config,
            json,
        }
    }
}

pub fn all() -> impl Iterator<Item = Vector> {
    let files = [
        "v0-core-3.2.34",
        "v1-core-3.2.34",
        "v37-core-3.2.34",
        "netv0-core-3.2.34",
        "v0-pyorient_native",
        "v37-drivers",
    ];
    files
        .into_iter()
        .flat_map(|file| support::vectors(&format!("orientdb/{file}.jsonl")))
        .map(Vector::from)
}

/// Bytes from the database that `interop/orientdb/shop.sql` makes.
pub fn from_shop(name: &str, format: &str) -> Vec<u8> {
    let lines = support::vectors("orientdb/shop-core-3.2.27.jsonl");
    let line = (lines.into_iter()).find(|line| line["name"] == name && line["format"] == format);
    support::hex(line.unwrap()["hex"].as_str().unwrap())
}

fn holds(
    Vector {
        name,
        bytes,
        config,
        json,
    }: Vector,
) {
    let read: Document = config
        .deserialize(&bytes)
        .unwrap_or_else(|error| panic!("{name}: {error}"));
    let built = expected::document(&json["type"], &json["value"]);
    let from_scratch = expected::with_classes(config.clone(), &json["type"]);
    // Bytes, because NaN is not equal to itself.
    let canonical = from_scratch.serialize(&built).unwrap();
    assert_eq!(config.serialize(&read).unwrap(), canonical, "{name}");
    assert_eq!(canonical != bytes, json["decode_only"] == true, "{name}");
    assert!(
        read == built || format!("{built:?}").contains("NaN"),
        "{name}: {read:?}"
    );
}

#[test]
fn every_vector_reads_as_its_value_and_is_written_as_its_bytes() {
    assert_eq!(all().map(holds).count(), 212);
}

#[test]
#[ignore = "reads other people's data"]
fn public_records() {
    let records = support::json_lines(&support::outside_vector("orientdb/public-records.jsonl"));
    records.into_iter().map(Vector::from).for_each(holds);
}

#[test]
fn a_document_loses_nothing_in_json_or_bincode() {
    for Vector {
        name,
        bytes,
        config,
        ..
    } in all()
    {
        let document: Document = config.deserialize(&bytes).unwrap();
        let copies: [Document; 2] = [
            serde_json::from_str(&serde_json::to_string(&document).unwrap()).unwrap(),
            bincode1::deserialize(&bincode1::serialize(&document).unwrap()).unwrap(),
        ];
        for copy in copies {
            assert_eq!(
                config.serialize(&copy).unwrap(),
                config.serialize(&document).unwrap(),
                "{name}"
            );
        }
    }
}

#[test]
fn every_way_of_reading_stops_at_the_records_end() {
    for Vector {
        name,
        bytes,
        config,
        ..
    } in all()
    {
        let padded = [&bytes[..], b"rest"].concat();
        assert_eq!(
            config.deserialize_prefix::<IgnoredAny>(&padded).unwrap().1,
            b"rest",
            "{name}"
        );
        assert_eq!(
            config.deserialize_prefix::<Json>(&padded).unwrap().1,
            b"rest",
            "{name}"
        );
        let mut stream = &padded[..];
        config.deserialize_from::<Document>(&mut stream).unwrap();
        assert_eq!(stream, b"rest", "{name}");
        assert_eq!(
            config.deserialize::<Document>(&padded).unwrap_err().kind(),
            ErrorKind::TrailingBytes
        );
    }
}

#[test]
fn a_view_agrees_with_the_whole() {
    for Vector {
        name,
        bytes,
        config,
        ..
    } in all()
    {
        let (document, view) = (
            config.deserialize::<Document>(&bytes).unwrap(),
            config.view(&bytes).unwrap(),
        );
        assert_eq!(view.class(), document.class(), "{name}");
        assert!(
            view.field_names()
                .map(Result::unwrap)
                .eq(document.iter().map(|field| field.0)),
            "{name}"
        );
        for (field, value) in document.iter() {
            let alone: polywire::orientdb::Value = view.get(field).unwrap().unwrap();
            assert_eq!(format!("{alone:?}"), format!("{value:?}"), "{name}");
        }
    }
}
