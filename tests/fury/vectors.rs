//! Bytes that Fury 0.5.0 wrote for single values, each set in a message.

use polywire::fury::{Config, LongEncoding};
use polywire::shape::{Body, Definition, Field, Node, Shape};
use serde_json::{Value, json};

use crate::support::{hex, vectors};
use crate::{pin, reads};

#[test]
fn integers_have_the_bytes_of_fury() {
    let (sli, pvl) = (
        Config::new(),
        Config::new().long_encoding(LongEncoding::Pvl),
    );
    let mut checked = 0;
    for vector in vectors("fury/integers.jsonl") {
        let digits = vector["hex"].as_str().unwrap();
        let number: i128 = vector["value"]
            .to_string()
            .trim_matches('"')
            .parse()
            .unwrap();
        match vector["config"]["codec"].as_str().unwrap() {
            "varint32" => pin(&sli, number as i32, &format!("06 ff 05 {digits}")),
            "varint64" => pin(&pvl, number as i64, &format!("06 ff 07 {digits}")),
            "sli_int64" => pin(&sli, number as i64, &format!("06 ff 08 {digits}")),
            // An ordinal is the one unsigned integer that is a value. Java's are never negative.
            "varuint32" if number <= i32::MAX.into() => {
                reads(&sli, &format!("06 ff 0d {digits}"), json!(number as u32))
            }
            _ => continue,
        }
        checked += 1;
    }
    assert_eq!(checked, 43);
}

#[test]
fn field_names_have_the_bytes_of_fury() {
    const ENCODINGS: [&str; 5] = [
        "LOWER_SPECIAL",
        "FIRST_TO_LOWER_SPECIAL",
        "ALL_TO_LOWER_SPECIAL",
        "LOWER_UPPER_DIGIT_SPECIAL",
        "UTF_8",
    ];
    for vector in vectors("fury/meta_strings.jsonl") {
        let name: &str = vector["value"].as_str().unwrap().to_owned().leak();
        let body = Body::Struct(vec![Field::new(name, Node::Bool)]);
        let shape = Shape::new(Node::Named(0), vec![Definition::new("Named", body)]).unwrap();
        let config = Config::new().compatible(true);
        let config = config.register_shape(&shape, "Named", 0).unwrap();
        let value = json!({ name: true });
        let bytes = config.serialize_with_shape(&value, &shape).unwrap();

        let encoding = ENCODINGS
            .iter()
            .position(|&e| e == vector["encoding"])
            .unwrap() as u8;
        let packed = hex(vector["hex"].as_str().unwrap());
        let field = [&[encoding << 4 | 8, 1, packed.len() as u8], &packed[..]].concat();
        assert!(bytes.ends_with(&field), "{name}: {bytes:02x?}");
        assert_eq!(
            Config::new()
                .compatible(true)
                .deserialize::<Value>(&bytes)
                .unwrap(),
            value
        );
    }
}
