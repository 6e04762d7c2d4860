//! Schemas and type definitions in messages are bounded, and leave nothing behind.

use polywire::shape::{Body, Definition, Field, Node, Shape};
use polywire::value::Value;
use polywire::{ErrorKind, Limit};
use serde::Deserialize;

use crate::allocator::measure;
use crate::formats::{Config, Format, each, each_that};

#[derive(Debug, PartialEq, Deserialize)]
struct Record {
    id: i32,
}

/// A message of a version of `Record` with these further fields.
fn version(writer: &Format, names: impl Iterator<Item = String>) -> polywire::Result<Vec<u8>> {
    let names: Vec<&str> = std::iter::once("id")
        .chain(names.map(|name| &*name.leak()))
        .collect();
    let fields = names
        .iter()
        .map(|name| Field::new(name, Node::I32))
        .collect();
    let shape = Shape::new(
        Node::Named(0),
        vec![Definition::new("Record", Body::Struct(fields))],
    )?;
    let value = Value::Struct(names.iter().map(|name| (*name, Value::I32(7))).collect());
    writer
        .clone()
        .knowing_shape(&shape)
        .write_value(&value, &shape)
}

/// Hazelcast's names are in its schemas, which a message need not carry.
fn carries_names(format: &Format) -> bool {
    format.names_its_fields()
        && (!format.name.starts_with("hazelcast") || format.name.ends_with("+embedded"))
}

#[test]
fn ever_new_versions_of_a_type_take_no_more_memory() {
    each(|format| {
        let reader = format.clone().knowing::<Record>();
        let messages =
            (0..600).map(|n| version(&format, [format!("field{n}")].into_iter()).unwrap());
        let messages = Vec::from_iter(messages);
        let read = |messages: &[Vec<u8>]| {
            for bytes in messages {
                let record = reader.read::<Record>(bytes).ok();
                assert!(record == Some(Record { id: 7 }) || !carries_names(&format));
                let _ = reader.read::<Value>(bytes);
            }
        };
        read(&messages[..300]);
        let ((), usage) = measure(|| read(&messages[300..]));
        assert!(usage.kept <= 1024, "{usage:?}");
    });
}

#[test]
fn a_huge_schema_is_refused_or_costs_in_step_with_its_size() {
    each_that(carries_names, |mut format| {
        let reader = format.clone().knowing::<Record>();
        if let Config::Fory(config) = &mut format.config {
            *config = config
                .clone()
                .max_type_fields(usize::MAX)
                .max_type_bytes(usize::MAX);
        }
        if let Config::Fury(config) = &mut format.config {
            *config = config
                .clone()
                .max_type_fields(usize::MAX)
                .max_type_bytes(usize::MAX);
        }
        let many = version(&format, (0..3_000).map(|n| format!("field{n}")));
        let long = version(&format, ["n".repeat(20_000)].into_iter());
        for bytes in [many.unwrap(), long.unwrap()] {
            let (read, usage) = measure(|| reader.read::<Record>(&bytes));
            assert!(
                usage.peak <= 32 * bytes.len(),
                "{usage:?} for {} bytes",
                bytes.len()
            );
            match format.column() {
                "fory" | "fury" => {
                    let error = read.unwrap_err();
                    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Schema));
                    assert!(error.to_string().contains("max_type_"), "{error}");
                }
                _ => assert_eq!(read.unwrap(), Record { id: 7 }),
            }
        }
    });
}
