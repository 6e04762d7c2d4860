//! Damaged and hostile built-in values.

use polywire::hazelcast::{Config, FieldKind, Schema, from_bytes, from_reader};
use polywire::value::Value;
use polywire::{ErrorKind, Limit};
use serde::de::IgnoredAny;

use super::Java;
use crate::support::hex;

/// What slices and streams make of the bytes, with no type and when skipping.
fn outcomes(config: &Config, bytes: &[u8]) -> [Option<ErrorKind>; 3] {
    let errors = [
        config.deserialize_prefix::<Value>(bytes).err(),
        config.deserialize_prefix::<IgnoredAny>(bytes).err(),
        config.deserialize_from::<Value>(bytes).err(),
    ];
    errors.map(|error| error.map(|error| error.kind()))
}

#[test]
fn a_value_that_is_cut_short_or_followed_by_more_is_an_error() {
    let java = Java::new("big");
    let config = java.knowing_lines();
    for (name, bytes) in java.readable() {
        for len in 1..bytes.len() {
            let cut_short = [Some(ErrorKind::UnexpectedEnd); 3];
            assert_eq!(outcomes(&config, &bytes[..len]), cut_short, "{name}, {len}");
        }
        let error = (config.deserialize::<Value>(&[&bytes[..], &[0]].concat())).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TrailingBytes, "{name}");
    }
}

#[test]
fn slices_and_streams_agree_on_every_changed_byte() {
    for java in Java::both_orders() {
        let config = java.knowing_lines();
        for (name, bytes) in java.readable() {
            for at in 4..bytes.len() {
                for byte in [0, 1, 0x7f, 0x80, 0xc8, 0xce, 0xe3, 0xff] {
                    let mut changed = bytes.clone();
                    changed[at] = byte;
                    let [slice, _, stream] = outcomes(&config, &changed);
                    assert_eq!(slice.is_some(), stream.is_some(), "{name}, {byte} at {at}");
                }
            }
        }
    }
}

#[test]
fn a_count_is_not_taken_on_trust() {
    for type_id in ["fffffff4", "ffffffef", "ffffffec", "ffffffe3", "ffffffe0"] {
        let huge = hex(&format!("00000000 {type_id} 7fffffff 00000000"));
        let error = from_bytes::<Vec<Option<i64>>>(&huge).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::UnexpectedEnd);
        let negative = hex(&format!("00000000 {type_id} fffffffe"));
        let invalid = [Some(ErrorKind::InvalidData); 3];
        assert_eq!(outcomes(&Config::new(), &negative), invalid);
    }
    let claim = hex("00000000 ffffffe3 00001000");
    let error = Config::new()
        .max_message_size(1000)
        .deserialize::<Value>(&claim);
    assert_eq!(
        error.unwrap_err().kind(),
        ErrorKind::Limit(Limit::MessageSize)
    );
    let endless = std::io::Read::chain(
        &b"\0\0\0\0\xff\xff\xff\xe3\x7f\0\0\0"[..],
        std::io::repeat(0),
    );
    let error = (Config::new().max_message_size(1000)).deserialize_from::<Value>(endless);
    assert_eq!(
        error.unwrap_err().kind(),
        ErrorKind::Limit(Limit::MessageSize)
    );
}

#[test]
fn nesting_is_bounded() {
    let (list, map, pair) = ("ffffffe3 00000001", "ffffffe0 00000001", "ffffffea");
    let comparator = "ffffffda";
    for level in [list, map, pair, comparator] {
        let bytes = [vec![0; 4], hex(level).repeat(10_000), vec![0; 1 << 16]].concat();
        let too_deep = [Some(ErrorKind::Limit(Limit::Depth)); 3];
        assert_eq!(outcomes(&Config::new(), &bytes), too_deep, "{level}");
    }
}

#[test]
fn the_records_of_a_list_share_one_budget() {
    let schema = Schema::new("Texts", [("texts", FieldKind::ArrayOfString)]).unwrap();
    // All 50 items of the array point at one string of 100 bytes.
    let array = [
        hex("00000068 00000032 00000064"),
        vec![b'a'; 100],
        vec![0; 50],
    ]
    .concat();
    let (id, len) = (
        schema.id().to_be_bytes(),
        (array.len() as i32).to_be_bytes(),
    );
    let record = [&hex("ffffffc9")[..], &id, &len, &array, &[0]].concat();
    let list = |count: u8| {
        [
            hex("00000000 ffffffe3 000000"),
            vec![count],
            record.repeat(count.into()),
        ]
    };

    let config = Config::new().max_expansion(10_000);
    let config = config.with_schemas([schema]).unwrap();
    config.deserialize::<Value>(&list(1).concat()).unwrap();
    let error = config.deserialize::<Value>(&list(9).concat()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Expansion));
}

#[test]
fn a_value_that_java_would_refuse_is_refused() {
    for digits in [
        "fffffff5 00000001 ff",
        "fffffff5 ffffffff",
        "ffffffe6 00000000",
        "ffffffcd 000007e7 021d",
        "fffffffb d800",
    ] {
        let bytes = hex(&format!("00000000 {digits}"));
        assert!(from_reader::<Value>(&bytes[..]).is_err(), "{digits}");
    }
}
