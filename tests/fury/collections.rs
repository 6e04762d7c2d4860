//! Lists, sets, arrays and maps, outside structs, where nothing declares their items.

use std::collections::{BTreeMap, BTreeSet};

use polywire::ErrorKind;
use polywire::fury::{Config, LongEncoding};
use polywire::types::{Array, F16};
use serde_json::json;

use crate::{Color, POINT, assert_error, consistent, pin, reads, unreadable};

#[test]
fn a_list_gives_its_one_type_once() {
    let config = &consistent();
    pin(config, Vec::<i32>::new(), "06 ff 0e 00");
    pin(config, vec![1, -1], "06 ff 0e 02 04 05 02 01");
    pin(config, vec![1i64], "06 ff 0e 01 04 08 02000000");
    pin(config, vec![200u8], "06 ff 0e 01 04 03 c800");
    pin(config, vec![POINT, POINT], "06 ff 0e 02 04 41 0203 0203");
    pin(config, vec![Color::Blue], "06 ff 0e 01 04 42 02");
    pin(
        config,
        vec![vec![7i8], vec![]],
        "06 ff 0e 02 04 0e  01 04 02 07  00",
    );
    pin(config, BTreeSet::from([3i8, 4]), "06 ff 0f 02 04 02 03 04");
    pin(
        &Config::new().long_encoding(LongEncoding::Pvl),
        vec![1i64],
        "06 ff 0e 01 04 07 02",
    );
}

#[test]
fn elements_have_flags_only_if_one_is_null() {
    let config = &Config::new();
    pin(config, vec![Some(7i8)], "06 ff 0e 01 04 02 07");
    pin(config, vec![Some(7i8), None], "06 ff 0e 02 06 02 ff07 fd");
    pin(config, vec![None::<i8>], "06 ff 0e 01 06 02 fd");
    pin(config, vec![(), ()], "06 ff 0e 02 0e fd fd");
}

#[test]
fn mixed_elements_each_have_a_type() {
    let config = &Config::new();
    pin(config, (7i8, true), "06 ff 0e 02 0c 0207 0101");
    pin(config, (7i8, None::<bool>), "06 ff 0e 02 0e ff0207 fd");
    pin(
        config,
        json!([true, "a", null]),
        "06 ff 0e 03 0e ff0101 ff0c0661 fd",
    );
    pin(config, json!([true, false]), "06 ff 0e 02 04 01 01 00");
}

#[test]
fn an_array_counts_its_bytes() {
    let config = &Config::new();
    pin(config, Array(vec![true, false]), "06 ff 16 02 0100");
    pin(config, Array(vec![-1i8]), "06 ff 17 01 ff");
    pin(config, Array(vec![1i16, 2]), "06 ff 18 04 0100 0200");
    pin(config, [1i32, 2], "06 ff 19 08 01000000 02000000");
    pin(config, Array(vec![1i64]), "06 ff 1a 08 0100000000000000");
    pin(config, Array(vec![F16::from_f32(1.5)]), "06 ff 1b 02 003e");
    pin(config, Array(vec![1.5f32]), "06 ff 1c 04 0000c03f");
    pin(config, Array(vec![-2.0f64]), "06 ff 1d 08 00000000000000c0");
    let error = unreadable::<Vec<i32>>(config, "06 ff 19 03 010000");
    assert_error(error, ErrorKind::InvalidData, "3 bytes");
}

#[test]
fn arrays_of_unsigned_integers_are_widened() {
    let config = &Config::new();
    pin(config, Array(vec![u8::MAX]), "06 ff 14 01 ff");
    pin(config, Array(vec![u16::MAX]), "06 ff 19 04 ffff0000");
    pin(
        config,
        [u32::MAX, 0],
        "06 ff 1a 10 ffffffff00000000 0000000000000000",
    );
    pin(config, Array(vec![1u64]), "06 ff 1a 08 0100000000000000");
    assert_error(
        config.serialize(&[0, u64::MAX]).unwrap_err(),
        ErrorKind::OutOfRange,
        "[1]",
    );
}

#[test]
fn lists_sets_and_arrays_read_as_each_other() {
    for body in [
        "0e 01 04 05 02",
        "0f 01 04 05 02",
        "15 01 04 05 02",
        "19 04 01000000",
    ] {
        let digits = &format!("06 ff {body}");
        reads(&Config::new(), digits, vec![1i32]);
        reads(&Config::new(), digits, vec![1i64]);
        reads(&Config::new(), digits, Array(vec![1i32]));
        reads(&Config::new(), digits, BTreeSet::from([1i32]));
    }
}

#[test]
fn a_chunk_has_its_size_its_header_and_its_types() {
    let config = &consistent();
    pin(config, BTreeMap::<i8, i8>::new(), "06 ff 10 00");
    pin(
        config,
        BTreeMap::from([(1i8, true), (2, false)]),
        "06 ff 10 02  02 88 02 01 0101 0200",
    );
    pin(
        config,
        BTreeMap::from([(Color::Green, POINT)]),
        "06 ff 10 01  01 88 42 41 01 0203",
    );
}

#[test]
fn a_chunk_has_at_most_127_entries() {
    let pairs = |keys: std::ops::Range<i16>| {
        keys.map(|key| format!("{key:02x}00 01 "))
            .collect::<String>()
    };
    let digits = format!(
        "06 ff 10 8001  7f 88 03 01 {}  01 88 03 01 {}",
        pairs(0..127),
        pairs(127..128)
    );
    pin(
        &Config::new(),
        BTreeMap::from_iter((0..128i16).map(|key| (key, true))),
        &digits,
    );
    pin(
        &Config::new(),
        BTreeMap::from_iter((0..128i16).map(|key| (key, Some(true)))),
        &digits,
    );

    for size in ["00", "80", "03"] {
        let digits = format!("06 ff 10 02 {size} 88 02 01 0101 0200");
        let error = unreadable::<BTreeMap<i8, bool>>(&Config::new(), &digits);
        assert_eq!(
            (error.kind(), error.offset()),
            (ErrorKind::InvalidData, Some(4))
        );
    }
}

#[test]
fn a_new_chunk_starts_where_the_header_would_change() {
    let config = &Config::new();
    pin(
        config,
        BTreeMap::from([(1i8, Some(true)), (2, None), (3, None)]),
        "06 ff 10 03  01 88 02 01 0101  02 a8 02 01 02fd 03fd",
    );
    pin(
        config,
        BTreeMap::from([(None::<i8>, true)]),
        "06 ff 10 01  01 8a 02 01 fd01",
    );
    pin(
        config,
        json!({ "a": true, "b": "c", "d": null }),
        "06 ff 10 03  01 88 0c 01 0661 01  01 88 0c 0c 0662 0663  01 e8 0c 0664 fd",
    );
}

#[test]
fn one_chunk_may_mix_nulls_and_types() {
    let config = &Config::new();
    let with_null = BTreeMap::from([(1i8, Some(true)), (2, None)]);
    reads(config, "06 ff 10 02  02 a8 02 01 01ff01 02fd", with_null);
    let mixed_keys = BTreeMap::from([(1i32, true), (2, false)]);
    reads(config, "06 ff 10 02  02 8c 01 020101 050400", mixed_keys);
}

#[test]
fn a_reference_is_read_as_a_copy() {
    let config = &consistent();
    // The list is value 0, so its first element is value 1.
    reads(
        config,
        "06 00 0e 03 05 41 000203 fe01 fd",
        vec![Some(POINT), Some(POINT), None],
    );
    reads(
        config,
        "06 ff 10 02 02 98 02 41 01 000203 02 fe00",
        BTreeMap::from([(1i8, POINT), (2, POINT)]),
    );
    let cycle = unreadable::<serde_json::Value>(config, "06 00 0e 01 0d fe00");
    assert_error(cycle, ErrorKind::Unsupported, "cycle");
    let dangling = unreadable::<Vec<i32>>(config, "06 ff 0e 01 05 05 fe00");
    assert_error(dangling, ErrorKind::InvalidData, "no earlier value");
}
