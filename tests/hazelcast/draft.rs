//! The draft. No real system writes it, so these bytes are worked out from the document.

use std::collections::BTreeMap;

use polywire::hazelcast::{Config, Dialect, FieldKind, Utf16};
use polywire::types::{BigInt, Date, DateTime, Decimal, OffsetDateTime, Time};
use serde::{Deserialize, Serialize};

use crate::support::hex;
use crate::{Data, One, round_trip, write_error};

fn draft() -> Config {
    Config::new().dialect(Dialect::Draft)
}

/// The schema id, by the document's tables and its table-driven fingerprint.
fn id(type_name: &str, fields: &[(&str, u8)]) -> String {
    const EMPTY: u64 = 0xc15d213aa4d7a795;
    let text = |text: &str| [&(text.len() as u32).to_be_bytes(), text.as_bytes()].concat();
    let mut schema = [text(type_name), (fields.len() as u32).to_be_bytes().into()].concat();
    for (name, kind) in fields {
        schema.extend(text(name));
        schema.push(*kind);
    }
    let entry = |index| {
        (0..8).fold(index, |fp: u64, _| {
            (fp >> 1) ^ (EMPTY & (fp & 1).wrapping_neg())
        })
    };
    let id = (schema.iter()).fold(EMPTY, |fp, &byte| {
        (fp >> 8) ^ entry((fp ^ u64::from(byte)) & 0xff)
    });
    format!("{id:016x}")
}

#[track_caller]
fn pin<T: Data>(value: &T, id: &str, data: &str) {
    let expected = hex(&format!(
        "00000000 ffffffc4 {id} {:08x} {data}",
        hex(data).len()
    ));
    assert_eq!(
        hex::encode(round_trip(&draft(), value)),
        hex::encode(expected)
    );
}

#[track_caller]
fn fixed<T: Data>(v: T, kind: u8, data: &str) {
    pin(&One { v }, &id("One", &[("v", kind)]), data);
}

#[track_caller]
fn variable<T: Data>(v: T, kind: u8, data: &str) {
    fixed(v, kind, &format!("{data} 00000000"));
}

/// Checks a fixed kind and its array.
#[track_caller]
fn fixed_and_array<T: Data + Clone>(v: T, kind: u8, data: &str) {
    variable(
        vec![v.clone(); 2],
        kind + 1,
        &format!("00000002 {data} {data}"),
    );
    fixed(v, kind, data);
}

#[track_caller]
fn variable_and_array<T: Data + Clone>(v: T, kind: u8, data: &str) {
    let second = 8 + hex(data).len();
    variable(
        vec![v.clone(); 2],
        kind + 1,
        &format!("00000002 00000008 {second:08x} {data} {data}"),
    );
    variable(v, kind, data);
}

#[test]
fn a_record_has_its_table_backwards_and_inside_its_length() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Employee {
        name: String,
        id: i32,
        active: bool,
        boss: Option<String>,
    }
    let ann = Employee {
        name: "Ann".into(),
        id: 7,
        active: true,
        boss: None,
    };
    pin(
        &ann,
        "3583b17c5463a4f5",
        "00000007 01 00000003 416e6e 00000005 ffffffff",
    );
    assert_eq!(
        round_trip(&draft().little_endian(), &ann),
        hex(
            "00000000 ffffffc4 f5a463547cb18335 14000000 07000000 01 03000000 416e6e 05000000 ffffffff"
        )
    );
}

#[test]
fn all_32_kinds_have_their_ids_and_bytes() {
    let (date, time) = (
        Date::new(2020, 12, 13).unwrap(),
        Time::new(1, 2, 3, 4).unwrap(),
    );
    let stamp = DateTime::new(date, time);
    fixed(true, 0, "01");
    variable(
        [[true; 8].as_slice(), &[false, true]].concat(),
        1,
        "0000000a ff 02",
    );
    fixed_and_array(-2i8, 2, "fe");
    fixed_and_array(-2i16, 4, "fffe");
    fixed_and_array(-2i32, 6, "fffffffe");
    fixed_and_array(-2i64, 8, "fffffffffffffffe");
    fixed_and_array(1.5f32, 10, "3fc00000");
    fixed_and_array(1.5f64, 12, "3ff8000000000000");
    variable_and_array("é".to_owned(), 14, "00000002 c3a9");
    variable_and_array(Utf16("é😀".to_owned()), 16, "00000003 00e9 d83d de00");
    variable_and_array(BigInt::from(128), 18, "00000002 0080");
    variable_and_array(-1i128, 18, "00000001 ff");
    variable_and_array(Decimal::new(-129, 3), 20, "00000002 ff7f 00000003");
    fixed_and_array(date, 22, "07e4 0c 0d");
    fixed_and_array(time, 24, "01 02 03 00000004");
    fixed_and_array(stamp, 26, "07e40c0d 01020300000004");
    let zoned = OffsetDateTime::new(stamp, -3600).unwrap();
    fixed_and_array(zoned, 28, "07e40c0d 01020300000004 fffff1f0");
    variable_and_array(
        One { v: 5i8 },
        30,
        &format!("{} 00000001 05", id("One", &[("v", 2)])),
    );
    assert_eq!(
        (0..64)
            .filter_map(|id| FieldKind::from_id(id, Dialect::Draft))
            .count(),
        32
    );
}

#[test]
fn fixed_fields_descend_in_size_with_booleans_last() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Mixed {
        a: bool,
        b: i8,
        c: i32,
        d: Date,
        e: Time,
        f: f64,
        g: bool,
    }
    let mixed = Mixed {
        a: false,
        b: 1,
        c: 2,
        d: Date::new(1753, 1, 1).unwrap(),
        e: Time::new(3, 4, 5, 6).unwrap(),
        f: 2.0,
        g: true,
    };
    let fields = [
        ("a", 0),
        ("b", 2),
        ("c", 6),
        ("d", 22),
        ("e", 24),
        ("f", 12),
        ("g", 0),
    ];
    let data = "4000000000000000 03040500000006 00000002 06d90101 01 02";
    pin(&mixed, &id("Mixed", &fields), data);
}

#[test]
fn a_map_is_two_arrays_and_fixed_items_need_no_offsets() {
    pin(
        &One {
            v: BTreeMap::from([(1i16, "a".to_owned()), (2, String::new())]),
        },
        &id("One", &[("v!keys", 5), ("v!values", 15)]),
        "00000002 0001 0002  00000002 00000008 0000000d 00000001 61 00000000  00000008 00000000",
    );
}

#[test]
fn a_null_item_is_read_though_never_written() {
    let id = id("One", &[("v", 15)]);
    let bytes = hex(&format!(
        "00000000 ffffffc4 {id} 0000000c 00000001 ffffffff 00000000"
    ));
    assert_eq!(
        draft()
            .deserialize::<One<Vec<Option<String>>>>(&bytes)
            .unwrap()
            .v,
        [None]
    );
    assert_eq!(
        draft()
            .deserialize::<One<Vec<String>>>(&bytes)
            .unwrap_err()
            .path(),
        "v[0]"
    );
    assert_eq!(
        write_error(
            &draft(),
            &One {
                v: vec![None::<String>]
            }
        ),
        "v[0]: the draft's arrays cannot hold null; put the `Option` in a struct"
    );
}

#[test]
fn what_the_draft_lacks_is_an_error() {
    assert_eq!(
        write_error(
            &draft(),
            &One {
                v: One { v: Some(1) }
            }
        ),
        "v.v: the draft has no nullable INT32; drop the `Option`, or put its value in a struct"
    );
    assert_eq!(
        write_error(&draft(), &One { v: vec![vec![1]] }),
        "v: the draft has no arrays of arrays or maps; put the inner one in a struct"
    );
    assert_eq!(
        write_error(
            &draft(),
            &One {
                v: Date::new(1752, 12, 31).unwrap()
            }
        ),
        "v: the draft has the years 1753 to 9999, not 1752"
    );
    assert!(write_error(&draft().embed_schemas(true), &One { v: 1 }).contains("embed_schemas"));
}

#[test]
fn a_lone_surrogate_is_an_error() {
    let mut bytes = draft()
        .serialize(&One {
            v: Utf16("a".to_owned()),
        })
        .unwrap();
    bytes[24] = 0xd8;
    let error = draft()
        .deserialize::<One<Utf16<String>>>(&bytes)
        .unwrap_err();
    assert_eq!(error.to_string(), "v: invalid UTF-16 at byte 20");
}

#[test]
fn each_dialect_names_the_other() {
    let read = |from: Config, to: Config| {
        let bytes = from.serialize(&One { v: 1 }).unwrap();
        to.deserialize::<One<i32>>(&bytes).unwrap_err().to_string()
    };
    assert_eq!(
        read(draft(), Config::new()),
        "the type id -60 needs `Dialect::Draft` at byte 4"
    );
    assert_eq!(
        read(Config::new(), draft()),
        "the type id -55 needs `Dialect::Shipped` at byte 4"
    );
}
