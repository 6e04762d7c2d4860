//! Schema evolution with shared meta.

use std::collections::BTreeMap;

use polywire::fury::{Config, LongEncoding, Registration};
use polywire::{ErrorKind, Limit};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::support::hex;
use crate::{Color, POINT, Point, assert_error, evolving, pin, reads, unreadable};

/// The header, two fields, the type's id, and for each field: flags, type, name's size, name.
const POINT_DEFINITION: &str = "119a84621a4fcb16 02 41 08 05 01 5c 08 05 01 60";

/// A message with this root, from its flag on, and these definitions.
fn message(root: &str, definitions: &[&str]) -> String {
    let offset = ::hex::encode((5 + hex(root).len() as u32).to_le_bytes());
    format!(
        "06 {offset} {root} {:02x} {}",
        definitions.len(),
        definitions.concat()
    )
}

/// A definition with this first byte and no hash, which readers do not check.
fn definition(flags: &str, layers: &str) -> String {
    format!("{flags} 00000000000000 {layers} ")
}

fn unregistered() -> Config {
    Config::new().compatible(true)
}

#[test]
fn definitions_follow_the_root_once_each() {
    pin(
        &evolving(),
        POINT,
        &format!("06 09000000 ff 01 0203 01 {POINT_DEFINITION}"),
    );
    pin(
        &evolving(),
        vec![POINT; 2],
        &message("ff 1c 02 04 01 0203 0203", &[POINT_DEFINITION]),
    );
    pin(
        &evolving(),
        (POINT, POINT),
        &message("ff 1c 02 0c 010203 010203", &[POINT_DEFINITION]),
    );
}

#[test]
fn other_types_are_their_id_doubled() {
    pin(&evolving(), 1i32, "06 08000000 ff 0a 02 00");
    pin(&evolving(), Color::Blue, "06 09000000 ff 8401 02 00");
}

#[test]
fn the_offset_counts_from_the_start_of_its_own_message() {
    let mut out = b"before".to_vec();
    evolving().append_to(&mut out, &1i32).unwrap();
    evolving().append_to(&mut out, &()).unwrap();
    assert_eq!(out[6..], hex("06 08000000 ff 0a 02 00  01"));
}

#[test]
fn fields_give_their_types_and_those_of_their_items() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Holder {
        m: BTreeMap<i8, bool>,
        l: Vec<Option<Point>>,
        c: Color,
        p: Option<Point>,
    }
    let value = Holder {
        m: BTreeMap::from([(7, true)]),
        l: vec![Some(POINT), None],
        c: Color::Blue,
        p: Some(POINT),
    };
    let root = "ff 01  ff 03 0203  ff 8401 02  ff 02 06 03 ff0203 fd  ff 01 01 88 04 02 0701";
    let holder =
        "114725cb13a83d33 04 43  0c 3f 01 3c  08 42 01 08  08 0e 06 01 2c  08 10 88 01 30 ";
    let digits = message(root, &[holder, POINT_DEFINITION]);
    pin(&evolving().register::<Holder>(3).unwrap(), value, &digits);

    let point = json!({ "x": 1, "y": -2 });
    let expected = json!({ "p": point, "c": 2, "l": [point, null], "m": { "7": true } });
    reads(&unregistered(), &digits, expected);
}

#[test]
fn an_empty_struct_still_evolves() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Empty {}
    pin(
        &evolving().register::<Empty>(4).unwrap(),
        Empty {},
        &message("ff 01", &["11facf10b7f3b63b 00 44"]),
    );
}

#[test]
fn a_struct_that_does_not_evolve_lists_only_its_tagged_fields() {
    let fixed = Registration::id(1).evolving(false);
    let config = unregistered()
        .register_with::<Point>(fixed.clone())
        .unwrap();
    let digits = message("ff 01 0203", &["018c312af025cb69 00 41"]);
    pin(&config, POINT, &digits);
    reads(&evolving(), &digits, POINT);
    assert_error(
        unreadable::<Value>(&unregistered(), &digits),
        ErrorKind::UnknownType,
        "id 1",
    );

    let tagged = unregistered()
        .register_with::<Point>(fixed.tag("x", 7))
        .unwrap();
    pin(
        &tagged,
        POINT,
        &message("ff 01 03 02", &["01185602f165e424 01 41 09 05 07"]),
    );
    // The writer has one more tagged field, a bool.
    let wider = definition("01", "02 41 09 05 07 09 01 08");
    reads(&tagged, &message("ff 01 03 01 02", &[&wider]), POINT);
}

#[test]
fn a_registered_struct_may_be_named_by_its_id_alone() {
    reads(&evolving(), &message("ff 8201 0203", &[]), POINT);
}

#[test]
fn tags_take_the_place_of_names_and_sort_as_numbers() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Renamed {
        across: i32,
        down: i32,
    }
    let tags = |x, y| Registration::id(1).tag(x, 10).tag(y, 9);
    let writer = unregistered()
        .register_with::<Point>(tags("x", "y"))
        .unwrap();
    let bytes = writer.serialize(&POINT).unwrap();
    assert_eq!(bytes[5..10], hex("ff 01 03 02 01"));
    assert_eq!(bytes[18..], hex("02 41 09 05 09 09 05 0a"));
    let reader = unregistered()
        .register_with::<Renamed>(tags("across", "down"))
        .unwrap();
    reads(
        &reader,
        &::hex::encode(bytes),
        Renamed {
            across: 1,
            down: -2,
        },
    );
}

#[test]
fn the_reader_sorts_the_fields_of_all_layers() {
    let backwards = definition("11", "02 41 08 05 01 60 08 05 01 5c");
    reads(&evolving(), &message("ff 01 0203", &[&backwards]), POINT);
    let with_parent = definition("12", "01 50 08 05 01 60  01 41 08 05 01 5c");
    reads(&evolving(), &message("ff 01 0203", &[&with_parent]), POINT);
    let sixteen = definition(
        "1f",
        &format!("01 {} 02 41 08 05 01 5c 08 05 01 60", "00 50 ".repeat(15)),
    );
    reads(&evolving(), &message("ff 01 0203", &[&sixteen]), POINT);
}

#[test]
fn polymorphic_fields_have_type_meta() {
    // `a` is any object, `l` any kind of list, `p` a registered type or its subtype, `z` a string.
    let open = definition(
        "11",
        "04 43  04 00 01 00  00 0e 04 01 2c  00 42 01 3c  00 0c 01 64",
    );
    let root = "ff 01  ff 0661  ff 1c 01 04 04 07  ff 02 01  ff 8401 02";
    let expected = json!({ "z": "a", "l": [7], "a": true, "p": "Blue" });
    reads(&evolving(), &message(root, &[&open]), expected);
}

#[test]
fn fields_may_be_added_removed_moved_and_widened() {
    #[derive(Serialize, Deserialize)]
    struct Before {
        count: i32,
        path: Vec<Point>,
        color: Color,
        legacy: BTreeMap<String, Option<Point>>,
        home: Point,
        serial: i64,
        nickname: String,
    }
    #[derive(Debug, PartialEq, Deserialize)]
    struct After {
        serial: i64,
        home: Point,
        email: Option<String>,
        #[serde(default)]
        visits: u32,
        count: i64,
        nickname: Option<String>,
    }
    let before = Before {
        count: 5,
        path: vec![POINT],
        color: Color::Green,
        legacy: BTreeMap::from([("a".into(), None), ("b".into(), Some(POINT))]),
        home: POINT,
        serial: -9,
        nickname: "n".into(),
    };
    let writer = evolving()
        .long_encoding(LongEncoding::Pvl)
        .register::<Before>(3)
        .unwrap();
    let digits = ::hex::encode(writer.serialize(&before).unwrap());
    let after = || After {
        serial: -9,
        home: POINT,
        email: None,
        visits: 0,
        count: 5,
        nickname: Some("n".into()),
    };
    reads(&evolving().register::<After>(3).unwrap(), &digits, after());
    reads(&unregistered(), &digits, after());
    let other_id = evolving().register::<After>(4).unwrap();
    assert_error(
        unreadable::<After>(&other_id, &digits),
        ErrorKind::TypeMismatch,
        "id 3",
    );
    assert_error(
        unreadable::<Point>(&unregistered(), &digits),
        ErrorKind::MissingField,
        "`x`",
    );
}

#[test]
fn damaged_meta_is_named() {
    let with = |flags, layers| message("ff 01 0203", &[&definition(flags, layers)]);
    for (digits, text) in [
        (
            "06 03000000 ff 0a 02 00".to_owned(),
            "before the root at byte 1",
        ),
        (
            "06 09000000 ff 0a 02 00 00".to_owned(),
            "the root ends at byte 8",
        ),
        (
            message("ff 03 0203", &[POINT_DEFINITION]),
            "no type definition 1 among 1 at byte 6",
        ),
        (
            with("10", "00 41"),
            "0x10 is not the first byte of a type definition at byte 10",
        ),
        (with("31", "00 41"), "0x31 is not the first byte"),
        (with("11", "00 05"), "built-in"),
        (
            with("11", "01 41 68 05 01 5c"),
            "0x68 is not the header of a field at byte 20",
        ),
        (
            with("11", "01 41 88 05 01 5c"),
            "0x88 is not the header of a field",
        ),
        (
            with("11", "01 41 08 05 01 7c"),
            "invalid character at byte 23",
        ),
        (with("11", "01 41 08 28 01 5c"), "the id 40"),
    ] {
        assert_error(
            unreadable::<Value>(&evolving(), &digits),
            ErrorKind::InvalidData,
            text,
        );
    }
    let compressed = unreadable::<Value>(&evolving(), &with("11", "01 41 58 05 01 5c"));
    assert_error(compressed, ErrorKind::Unsupported, "compressed name");
    let decimal = unreadable::<Value>(&evolving(), &with("11", "01 41 08 13 01 5c"));
    assert_error(decimal, ErrorKind::Unsupported, "decimal");
}

#[test]
fn definitions_are_limited_both_ways() {
    let digits = message("ff 01 0203", &[POINT_DEFINITION]);
    pin(
        &evolving().max_type_fields(2).max_type_bytes(10),
        POINT,
        &digits,
    );
    for (config, setting) in [
        (evolving().max_type_fields(1), "max_type_fields"),
        (evolving().max_type_bytes(9), "max_type_bytes"),
    ] {
        let kind = ErrorKind::Limit(Limit::Schema);
        assert_error(config.serialize(&POINT).unwrap_err(), kind, setting);
        assert_error(unreadable::<Point>(&config, &digits), kind, setting);
    }
}
