//! The messages that the C++ library wrote.

use polywire::serialisepp::{Config, Deserializer, EmptyVariant, Serializer};
use polywire::shape::{Body, Definition, Node, Shape, Variant};
use polywire::value::{Seed, Shaped, Value};
use serde::de::DeserializeSeed;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::support::{hex, vectors};
use crate::{DOCUMENTED, LATEST, round_trip};

const FILES: [(Config, &str); 2] = [
    (DOCUMENTED, "serialisepp/document-b75f77f.jsonl"),
    (LATEST, "serialisepp/head-ef457bc.jsonl"),
];

fn list(json: &Json) -> &[Json] {
    json.as_array().unwrap()
}

/// A record's names and types, the inherited ones first.
fn fields(record: &Json) -> Vec<&Json> {
    let inherited = record.get("base").map(fields).unwrap_or_default();
    inherited
        .into_iter()
        .chain(list(&record["record"]))
        .collect()
}

/// The kind of a compound C++ type, and its arguments.
fn compound(cpp: &Json) -> (&str, &Json) {
    let (kind, arguments) = cpp
        .as_object()
        .unwrap()
        .iter()
        .find(|(key, _)| !["base", "size"].contains(&key.as_str()))
        .unwrap();
    (kind, arguments)
}

fn node(cpp: &Json, definitions: &mut Vec<Definition>) -> Node {
    let root_of = |shape: Shape| shape.root().clone();
    match cpp.as_str() {
        Some("null") => return Node::Unit,
        Some("byte" | "char") => return Node::U8,
        Some(scalar) => return root_of(Shape::deserialize(json!({"root": scalar})).unwrap()),
        None => {}
    }
    let mut part = |cpp: &Json| node(cpp, definitions);
    match compound(cpp) {
        ("optional", inner) => Node::option(part(inner)),
        ("dynamic_array", inner) => Node::seq(part(inner)),
        ("static_array", inner) => Node::array(part(inner), cpp["size"].as_u64().unwrap() as usize),
        ("pair" | "tuple", members) => Node::Tuple(list(members).iter().map(part).collect()),
        ("record", _) => Node::Tuple(fields(cpp).iter().map(|field| part(&field[1])).collect()),
        (_, alternatives) if list(alternatives).is_empty() => {
            root_of(Shape::of::<EmptyVariant>().unwrap())
        }
        (_, alternatives) => {
            let variant = |(cpp, name)| {
                Variant::new(
                    name,
                    match part(cpp) {
                        Node::Unit => Body::Unit,
                        content => Body::Newtype(content),
                    },
                )
            };
            let variants = list(alternatives).iter().zip(NAMES).map(variant).collect();
            definitions.push(Definition::new("Variant", Body::Enum(variants)));
            Node::Named(definitions.len() - 1)
        }
    }
}

const NAMES: [&str; 8] = ["A", "B", "C", "D", "E", "F", "G", "H"];

fn value(cpp: &Json, json: &Json) -> Value {
    if cpp.is_string() || json.is_null() {
        return Value::deserialize(json).unwrap();
    }
    match compound(cpp) {
        ("optional", inner) => Value::Option(Some(value(inner, &json["some"]).into())),
        ("dynamic_array" | "static_array", inner) => {
            Value::Seq(list(json).iter().map(|json| value(inner, json)).collect())
        }
        ("pair" | "tuple", members) => Value::Seq(
            list(members)
                .iter()
                .zip(list(json))
                .map(|(cpp, json)| value(cpp, json))
                .collect(),
        ),
        ("record", _) => Value::Seq(
            fields(cpp)
                .iter()
                .map(|field| value(&field[1], &json[field[0].as_str().unwrap()]))
                .collect(),
        ),
        (_, alternatives) => {
            let index = json["index"].as_u64().unwrap() as usize;
            Value::Variant(
                NAMES[index],
                value(&alternatives[index], &json["value"]).into(),
            )
        }
    }
}

#[test]
fn every_vector_holds_both_ways() {
    for (config, file) in FILES {
        let cases = vectors(file);
        assert_eq!(cases.len(), 88);
        for case in cases {
            let (name, bytes) = (&case["name"], hex(case["hex"].as_str().unwrap()));
            let mut definitions = Vec::new();
            let shape = Shape::new(node(&case["type"], &mut definitions), definitions).unwrap();
            let shaped = Shaped::new(value(&case["type"], &case["value"]), &shape).unwrap();

            assert_eq!(
                config.serialize_with_shape(&shaped, &shape).unwrap(),
                bytes,
                "{name}"
            );
            let mut shapeless = Vec::new();
            shaped
                .serialize(&mut Serializer::new(&mut shapeless, &config))
                .unwrap();
            assert_eq!(shapeless, bytes, "{name}");

            let read = |bytes| {
                let mut deserializer = Deserializer::with_shape(bytes, &config, &shape)?;
                let value = Seed::new(&shape).deserialize(&mut deserializer)?;
                deserializer.end().map(|()| value)
            };
            // Compared as text, so that NaN equals itself and zero has a sign.
            assert_eq!(
                format!("{:?}", read(&bytes).unwrap()),
                format!("{:?}", shaped.into_value()),
                "{name}"
            );
            for len in (0..bytes.len()).rev().take(64) {
                assert!(read(&bytes[..len]).is_err(), "{name} cut to {len}");
            }
        }
    }
}

#[test]
fn derived_types_write_the_librarys_bytes() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Base {
        a: u16,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Derived {
        base: Base,
        b: Option<u32>,
        c: u8,
        d: Option<u8>,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum EnumLike {
        Unit,
        Newtype(u16),
        Tuple(i8, Option<u8>),
    }

    for (config, file) in FILES {
        let cases = vectors(file);
        let check = |name: &str, bytes: Vec<u8>| {
            let case = cases.iter().find(|case| case["name"] == name).unwrap();
            assert_eq!(bytes, hex(case["hex"].as_str().unwrap()), "{name}");
        };
        let record = Derived {
            base: Base { a: 1234 },
            b: Some(567_890),
            c: 10,
            d: Some(20),
        };
        let data = || vec![1u8, 2, 3];
        check("doc_record_alone", round_trip(&config, &record));
        check(
            "variant_enum_like_1",
            round_trip(&config, &EnumLike::Newtype(513)),
        );
        check(
            "variant_enum_like_2",
            round_trip(&config, &EnumLike::Tuple(-1, Some(9))),
        );
        check(
            "variant_unit_after_data",
            round_trip(&config, &(data(), EnumLike::Unit)),
        );
        check(
            "variant_no_alternatives_after_data",
            round_trip(&config, &(data(), EmptyVariant::default())),
        );
        check(
            "array_empty_between_0",
            round_trip(&config, &(data(), Vec::<u32>::new(), vec![4u8])),
        );
        check(
            "array_of_arrays_0",
            round_trip(&config, &vec![vec![1u16, 2], vec![], vec![3]]),
        );
        check("array_of_null", round_trip(&config, &vec![(); 3]));
        check("optional_nested_1", round_trip(&config, &Some(None::<i8>)));
        check("static_scalars", round_trip(&config, &[1i16, -2, 3]));
    }
}
