//! Every message that pyfory wrote.

use polywire::ErrorKind;
use polywire::fory::{Config, Deserializer};
use polywire::value::{Seed, Shaped};
use serde::de::{DeserializeSeed, IgnoredAny};
use serde_json::Value as Json;

use crate::given::Vector;
use crate::support::{hex, vectors};

const FILES: [&str; 10] = [
    "arrays",
    "collections",
    "disputed",
    "enums_unions",
    "names",
    "refs",
    "scalars",
    "strings",
    "structs",
    "time_decimal",
];

pub fn all() -> Vec<Json> {
    let lines = |file| vectors(&format!("fory/{file}.jsonl"));
    FILES.into_iter().flat_map(lines).collect()
}

pub fn bytes(json: &Json) -> Vec<u8> {
    hex(json.as_str().unwrap())
}

fn name(vector: &Json) -> &str {
    vector["name"].as_str().unwrap()
}

fn is_cycle(vector: &Json) -> bool {
    name(vector).starts_with("cycle") || name(vector).ends_with("contains_itself")
}

fn is_readable(vector: &Json) -> bool {
    !is_cycle(vector) && vector["disputed"] != "named_union_body"
}

fn buffers(vector: &Json) -> Vec<Vec<u8>> {
    let listed = vector["buffers"].as_array().into_iter().flatten();
    listed.map(bytes).collect()
}

/// Runs `check` on each vector that `applies`, and reports all that fail. Gives their count.
fn for_vectors(
    applies: fn(&Json) -> bool,
    check: impl Fn(Vector<'_>) -> Result<(), String>,
) -> usize {
    let vectors: Vec<_> = all().into_iter().filter(applies).collect();
    let failure = |json| Some(format!("{}: {}", name(json), check(Vector(json)).err()?));
    let failures: Vec<_> = vectors.iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    vectors.len()
}

fn same<T: PartialEq + std::fmt::Debug>(found: T, expected: T) -> Result<(), String> {
    match found == expected {
        true => Ok(()),
        false => Err(format!("found {found:?}, expected {expected:?}")),
    }
}

fn said(error: polywire::Error) -> String {
    error.to_string()
}

#[test]
fn each_reads_into_json() {
    let count = for_vectors(is_readable, |vector| {
        let (message, buffers) = (bytes(&vector.0["hex"]), buffers(vector.0));
        let buffers: Vec<_> = buffers.iter().map(Vec::as_slice).collect();
        let config = vector.config(&vector.shape(), false);
        let found: Json = config
            .deserialize_with_buffers(&message, &buffers)
            .map_err(said)?;
        same(found, serde_json::to_value(vector.value()).unwrap())
    });
    assert_eq!(count, 378);
}

#[test]
fn each_reads_by_its_shape_as_the_value_that_was_written() {
    for_vectors(is_readable, |vector| {
        let (message, buffers) = (bytes(&vector.0["hex"]), buffers(vector.0));
        let buffers: Vec<_> = buffers.iter().map(Vec::as_slice).collect();
        let shape = vector.shape();
        let config = vector.config(&shape, true);
        let reader = Deserializer::with_shape(&message, &config, &shape).map_err(said)?;
        let mut reader = reader.buffers(&buffers);
        let value = Seed::new(&shape).deserialize(&mut reader).map_err(said)?;
        reader.end().map_err(said)?;
        // Where the shape has no type, a struct reads as a map and an array as a list.
        let root = format!("{:?}", shape.root());
        if root.contains("Any") && !root.starts_with("Map(Any") {
            let found = serde_json::to_value(value).unwrap();
            return same(found, serde_json::to_value(vector.value()).unwrap());
        }
        let value = Shaped::new(value, &shape).map_err(said)?;
        let again = config.serialize_with_shape(&value, &shape).map_err(said)?;
        let expected = config.serialize_with_shape(&vector.value(), &shape);
        same(hex::encode(again), hex::encode(expected.map_err(said)?))
    });
}

/// The crate's bytes, or pyfory's where the crate's are not portable, are arrays in place of
/// lists, or were not recorded. None where pyfory's hold strings, which it writes as Latin-1.
fn bytes_to_write(vector: &Json) -> Option<String> {
    const AS_PYFORY: [&str; 7] = [
        "enum_explicit_ids_by_id",
        "enum_explicit_ids_by_name",
        "list_only_nulls",
        "map_null_in_middle",
        "map_null_key",
        "map_null_value",
        "uint8_array",
    ];
    if vector["config"]["ref"] == true || vector.get("buffers").is_some() {
        return None;
    }
    let pyfory = vector["hex"].as_str()?;
    let is_array =
        |bytes: &str| vector["value"].get("list").is_some() && !bytes.starts_with("01ff16");
    match vector["crate"]["hex"].as_str() {
        Some("same") => Some(pyfory.into()),
        Some(bytes) if !is_array(bytes) && !AS_PYFORY.contains(&name(vector)) => Some(bytes.into()),
        _ if vector.get("disputed").is_some() => None,
        _ if vector["value"].to_string().contains(r#""string":"#) => None,
        // The namespace `demo` has the same bits in two encodings, and the crate names the other.
        _ => Some(pyfory.replace("06010c8c70", "06040c8c70")),
    }
}

#[test]
fn each_is_written_as_the_real_systems_write_it() {
    let count = for_vectors(
        |vector| bytes_to_write(vector).is_some(),
        |vector| {
            let shape = vector.shape();
            let written =
                (vector.config(&shape, true)).serialize_with_shape(&vector.value(), &shape);
            same(
                hex::encode(written.map_err(said)?),
                bytes_to_write(vector.0).unwrap(),
            )
        },
    );
    assert_eq!(count, 340);
}

#[test]
fn those_with_latin1_strings_differ_only_in_the_string_headers() {
    let applies = |vector: &Json| {
        let is_plain = vector["config"]["ref"] == false && vector.get("buffers").is_none();
        is_plain && vector.get("disputed").is_none() && bytes_to_write(vector).is_none()
    };
    let count = for_vectors(applies, |vector| {
        let (shape, theirs) = (vector.shape(), bytes(&vector.0["hex"]));
        let ours = (vector.config(&shape, true)).serialize_with_shape(&vector.value(), &shape);
        let ours = ours.map_err(said)?;
        let is_alike =
            |(ours, theirs): (&u8, &u8)| ours == theirs || *ours == theirs + 2 && theirs & 3 == 0;
        match ours.len() == theirs.len() && ours.iter().zip(&theirs).all(is_alike) {
            true => Ok(()),
            false => same(hex::encode(ours), hex::encode(theirs)),
        }
    });
    assert_eq!(count, 10);
}

#[test]
fn what_the_crate_wrote_reads_as_the_same_value() {
    let applies = |vector: &Json| {
        let differs = vector["crate"]["hex"]
            .as_str()
            .is_some_and(|bytes| bytes != "same");
        differs && !name(vector).starts_with("enum_explicit_ids")
    };
    let count = for_vectors(applies, |vector| {
        let config = vector.config(&vector.shape(), false);
        let found: Json = config
            .deserialize(&bytes(&vector.0["crate"]["hex"]))
            .map_err(said)?;
        same(found, serde_json::to_value(vector.value()).unwrap())
    });
    assert_eq!(count, 123);
}

#[test]
fn compatible_structs_need_no_registration() {
    let applies = |vector: &Json| {
        let types = vector["types"].to_string();
        let needs_names = ["tag", "enum", "union", "evolving"]
            .iter()
            .any(|word| types.contains(&format!("\"{word}\"")));
        vector["config"]["compatible"] == true
            && vector.get("buffers").is_none()
            && !needs_names
            && is_readable(vector)
    };
    for_vectors(applies, |vector| {
        let found: Json = polywire::fory::from_bytes(&bytes(&vector.0["hex"])).map_err(said)?;
        same(found, serde_json::to_value(vector.value()).unwrap())
    });
}

#[test]
fn cycles_and_python_attribute_dumps_are_refused() {
    let count = for_vectors(
        |vector| !is_readable(vector),
        |vector| {
            let config = vector.config(&vector.shape(), false);
            let error = config.deserialize::<Json>(&bytes(&vector.0["hex"])).err();
            let error = error.ok_or("it was read")?;
            match is_cycle(vector.0) {
                true => same(error.to_string().contains("cycle"), true),
                false => same(error.kind(), ErrorKind::InvalidData),
            }
        },
    );
    assert_eq!(count, 10);
}

fn is_self_contained(vector: &Json) -> bool {
    is_readable(vector) && vector.get("buffers").is_none()
}

#[test]
fn each_can_be_skipped_and_read_from_a_stream_without_its_neighbour() {
    for_vectors(is_self_contained, |vector| {
        let (config, message) = (
            vector.config(&vector.shape(), false),
            bytes(&vector.0["hex"]),
        );
        config.deserialize::<IgnoredAny>(&message).map_err(said)?;
        let stream = [&message[..], &[0xaa]].concat();
        let mut rest = &stream[..];
        let found: Json = config.deserialize_from(&mut rest).map_err(said)?;
        same(
            (found, rest),
            (config.deserialize(&message).map_err(said)?, &[0xaa]),
        )
    });
}

fn read_every_way(config: &Config, shape: &polywire::shape::Shape, message: &[u8]) -> [bool; 3] {
    let mut reader = Deserializer::with_shape(message, config, shape).unwrap();
    [
        Seed::new(shape).deserialize(&mut reader).is_ok(),
        config.deserialize::<Json>(message).is_ok(),
        config.deserialize_from::<IgnoredAny>(message).is_ok(),
    ]
}

#[test]
fn every_truncation_fails_and_no_damage_panics() {
    for_vectors(is_self_contained, |vector| {
        let (shape, message) = (vector.shape(), bytes(&vector.0["hex"]));
        let config = vector.config(&shape, false).max_expansion(4096);
        let mut random = fastrand::Rng::with_seed(message.len() as u64);
        for len in (0..message.len().min(100)).step_by(crate::support::STRIDE) {
            same(read_every_way(&config, &shape, &message[..len]), [false; 3])?;
            for byte in [
                random.u8(..),
                random.choice([0, 1, 0xfd, 0xfe, 0xff]).unwrap(),
            ] {
                let mut damaged = message.clone();
                damaged[len] = byte;
                read_every_way(&config, &shape, &damaged);
            }
        }
        Ok(())
    });
}
