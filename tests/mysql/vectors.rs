//! Every line that MySQL's library wrote or judged.

use polywire::mysql::{self, Config, Deserializer};
use serde::de::DeserializeSeed;
use serde_json::{Value, json};

use crate::support;
use crate::typed::{Seed, Typed, normalized};

/// Reads from a slice and from a reader, which must agree.
pub fn read(ty: &Value, bytes: &[u8]) -> Option<Value> {
    let mut from_slice = Deserializer::from_slice(bytes, &Config::new());
    let value = Seed(ty)
        .deserialize(&mut from_slice)
        .ok()
        .filter(|_| from_slice.end().is_ok());

    let mut stream = bytes;
    let streamed =
        Seed(ty).deserialize(&mut Deserializer::from_reader(&mut stream, &Config::new()));
    assert_eq!(streamed.ok().filter(|_| stream.is_empty()), value);
    value
}

/// What we read: MySQL's answer, but for its quirks.
fn expected(line: &Value) -> Option<Value> {
    match line["name"].as_str().unwrap() {
        "old_reader_skips_by_short_size" => Some(normalized(&json!([["a"], 7]))),
        _ if line["quirk"] == true || !line["error"].is_null() => None,
        _ => Some(normalized(&line["value"])),
    }
}

fn check(line: &Value) {
    let (name, ty) = (&line["name"], &line["type"]);
    let write = |ty, value| mysql::to_bytes(&Typed(ty, value)).ok().map(hex::encode);
    if line["only"] == "encode" || name == "fixed3_high_byte_dropped" {
        return assert_eq!(write(ty, &line["value"]), None, "{name}");
    }
    let digits = line["hex"].as_str();
    if line["only"].is_null() {
        assert_eq!(write(ty, &line["value"]).as_deref(), digits, "{name}");
    } else if let Some(writer_type) = line.get("writer_type") {
        assert_eq!(
            write(writer_type, &line["writer_value"]).as_deref(),
            digits,
            "{name}"
        );
    }

    let bytes = support::hex(digits.unwrap());
    assert_eq!(read(ty, &bytes), expected(line), "{name}");
    if expected(line).is_some() {
        for len in (0..bytes.len()).filter(|&len| len < 200 || len + 5 > bytes.len()) {
            assert_eq!(read(ty, &bytes[..len]), None, "{name} cut to {len}");
        }
    }
}

#[test]
fn primitives() {
    support::vectors("mysql/primitives.jsonl")
        .iter()
        .for_each(check);
}

#[test]
fn messages() {
    support::vectors("mysql/messages.jsonl")
        .iter()
        .for_each(check);
}

#[test]
fn size_boundary() {
    support::vectors("mysql/size_boundary.jsonl")
        .iter()
        .for_each(check);
}

#[test]
fn evolution() {
    support::vectors("mysql/evolution.jsonl")
        .iter()
        .for_each(check);
}

#[test]
fn reader() {
    support::vectors("mysql/reader.jsonl")
        .iter()
        .for_each(check);
}
