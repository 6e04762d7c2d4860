use polywire::ErrorKind;
use polywire::orientdb::{self, Document};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Value as Json, json};

use crate::support::hex;
use crate::vectors::{self, Vector};
use crate::{assert_says, layouts, v37};

#[test]
fn an_error_has_the_path_and_the_offset() {
    #[derive(Debug, Deserialize)]
    #[allow(dead_code)]
    struct Order {
        lines: Vec<std::collections::BTreeMap<String, String>>,
    }

    for config in layouts() {
        let mut bytes = config
            .serialize(&json!({"lines": [{"sku": "a"}, {"sku": "b"}]}))
            .unwrap();
        let last = bytes.len() - 1;
        bytes[last] = 0xff;
        let expected = format!("lines[1].sku: invalid UTF-8 at byte {last}");
        assert_eq!(
            config.deserialize::<Order>(&bytes).unwrap_err().to_string(),
            expected
        );
        assert_eq!(
            config
                .deserialize_from::<Document>(&bytes[..])
                .unwrap_err()
                .to_string(),
            expected
        );
    }
}

#[test]
fn each_broken_rule_is_named() {
    for (bytes, text) in [
        ("02 00", "may be `Version::V37` at byte 0"),
        ("00 01", "-1 is not a length at byte 1"),
        (
            "00 00 0261 0000000a 00 00 02",
            "a: 0x02 is not a BOOLEAN at byte 10",
        ),
        (
            "00 00 0261 0000000a 18 00 02",
            "0x18 is not a type id at byte 8",
        ),
        (
            "00 00 0261 0000000a 02 00 808004",
            "a: 32768 does not fit in i16 at byte 10",
        ),
        ("00 00 0261 0000000a 0a 00 02 01 02", "a: 0x01 is not ANY"),
        (
            "00 00 0261 0000000a 15 00 00000000 00000000",
            "a: a DECIMAL has no digits",
        ),
        (
            "00 00 0261 00000001 09 00",
            "a: the pointer leads backwards",
        ),
        (
            "00 00 0261 00000009 00 00",
            "the header and the values overlap at byte 9",
        ),
        ("00 00 0261 7fffffff 01 00", "a: unexpected end of input"),
        (
            "00 00 0261 00000000 00 0261 00000000 00 00",
            "a: two fields have this name",
        ),
        (
            "01 08 0261 04 01 02 00",
            "a: the value takes 1 bytes, but the header says 2 at byte 6",
        ),
        ("01 06 0261 00 17", "the header and the values overlap"),
        ("01 06 00 00 17", "a field has no name at byte 2"),
        ("01 08 0261 08 0d 808004 00", "a: cluster 32768"),
    ] {
        assert_says(orientdb::from_bytes::<Document>(&hex(bytes)), text);
    }
    assert_says(
        v37().deserialize::<Document>(&hex("00 02 00 ff")),
        "a field has no name",
    );
}

#[test]
fn every_truncation_is_an_error() {
    for Vector {
        name,
        bytes,
        config,
        ..
    } in vectors::all()
    {
        for cut in (0..bytes.len()).map(|len| &bytes[..len]) {
            let error = config.deserialize::<Document>(cut).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::UnexpectedEnd, "{name}: {error}");
            assert!(config.deserialize::<IgnoredAny>(cut).is_err(), "{name}");
            let expected = if cut.is_empty() {
                ErrorKind::EndOfStream
            } else {
                ErrorKind::UnexpectedEnd
            };
            assert_eq!(
                config
                    .deserialize_from::<IgnoredAny>(cut)
                    .unwrap_err()
                    .kind(),
                expected,
                "{name}"
            );
        }
    }
}

#[test]
fn damaged_records_fail_with_an_offset_or_can_be_written_again() {
    let mut rng = fastrand::Rng::with_seed(6);
    for Vector {
        name,
        bytes,
        config,
        ..
    } in vectors::all()
    {
        for _ in 0..100 {
            let mut bytes = bytes.clone();
            for _ in 0..rng.u8(1..4) {
                let at = rng.usize(..bytes.len());
                bytes[at] =
                    [rng.u8(..), rng.u8(..24), 0xff, bytes[at].wrapping_add(1)][rng.usize(..4)];
            }
            let case = format!("{name} as {}", hex::encode(&bytes));
            let _ = config.deserialize::<Json>(&bytes);
            let _ = config
                .view(&bytes)
                .map(|view| (view.field_names().count(), view.get::<Json>("t")));
            let streamed = config.deserialize_from::<Document>(&bytes[..]);
            match config.deserialize::<Document>(&bytes) {
                Err(error) => assert!(error.offset().is_some(), "{case}: {error}"),
                Ok(document) => {
                    // The damage may have turned a V1 record into a V0 one with a class.
                    let config = config.clone().class(document.class());
                    let written = config
                        .serialize(&document)
                        .unwrap_or_else(|error| panic!("{case}: {error}"));
                    assert_eq!(
                        config.serialize(&streamed.unwrap()).unwrap(),
                        written,
                        "{case}"
                    );
                    let again: Document = config.deserialize(&written).unwrap();
                    assert_eq!(config.serialize(&again).unwrap(), written, "{case}");
                }
            }
        }
    }
}

#[test]
fn a_damaged_link_of_the_wrong_type_gives_one_error_in_every_build() {
    // The field `v` is a LINKLIST whose one link has the cluster -12.
    let record = hex("00 02 0276 0e 02 1700");
    let read = v37().deserialize::<std::collections::BTreeMap<String, Vec<String>>>(&record);
    assert_eq!(read.unwrap_err().kind(), ErrorKind::OutOfRange);
    let read = v37().deserialize::<std::collections::BTreeMap<String, Vec<bool>>>(&record);
    assert_eq!(read.unwrap_err().kind(), ErrorKind::TypeMismatch);
}
