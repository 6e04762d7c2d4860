//! Where we do more than bincode: unknown lengths, refusals that name their cause, and limits.

use std::collections::{BTreeMap, BTreeSet};

use polywire::bincode::{Config, append_to, from_bytes, from_reader, take_from_bytes, to_bytes};
use polywire::{ErrorKind, Limit};
use serde::{Deserialize, Serialize, Serializer};

use crate::support::hex;

/// Hides the length of a sequence and of a map.
struct Filtered(Vec<u32>);

impl Serialize for Filtered {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct Pairs<'a>(&'a [u32]);
        impl Serialize for Pairs<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self.0.iter().filter(|_| true).map(|n| (n, n)))
            }
        }
        serializer.collect_seq([Pairs(&self.0), Pairs(&[])].iter().filter(|_| true))
    }
}

#[test]
fn unknown_lengths_are_written_as_if_known() {
    for config in [
        Config::new(),
        Config::new().varint(),
        Config::new().varint().big_endian(),
    ] {
        for len in [0, 1, 250, 251, 70_000] {
            let known = vec![
                (0..len).map(|n| (n, n)).collect(),
                BTreeMap::<u32, u32>::new(),
            ];
            let unknown = config.serialize(&(1u8, Filtered((0..len).collect()), 2u8));
            assert_eq!(
                unknown.unwrap(),
                config.serialize(&(1u8, known, 2u8)).unwrap()
            );
        }
    }
}

#[test]
fn strings_and_bytes_are_borrowed() {
    let bytes = to_bytes(&("hi", &b"abc"[..], 9u8)).unwrap();
    let ((text, raw), rest): ((&str, &[u8]), _) = take_from_bytes(&bytes).unwrap();
    assert_eq!((text, raw, rest), ("hi", &b"abc"[..], &[9][..]));
    assert!(std::ptr::eq(text.as_ptr(), &bytes[8]));
}

#[test]
fn a_skipped_field_is_refused_by_name_and_leaves_the_vector_alone() {
    #[derive(Serialize)]
    struct Item {
        id: u8,
        #[serde(skip_serializing_if = "Option::is_none")]
        note: Option<u8>,
    }
    let mut out = vec![9];
    let items = vec![
        Item {
            id: 1,
            note: Some(1),
        },
        Item { id: 2, note: None },
    ];
    let error = append_to(&mut out, &items).unwrap_err();
    assert_eq!(
        (error.kind(), error.path()),
        (ErrorKind::Unsupported, "[1].note".into())
    );
    assert!(error.to_string().contains("skip_serializing_if"));
    assert_eq!(out, [9]);
}

#[test]
fn flatten_and_untagged_enums_fail_with_their_names() {
    #[derive(Debug, Serialize, Deserialize)]
    struct Flat {
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }
    #[derive(Debug, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Number(u8),
    }
    let rest = BTreeMap::from([("a".into(), 1)]);
    let error = from_bytes::<Flat>(&to_bytes(&Flat { rest }).unwrap()).unwrap_err();
    assert!(error.to_string().contains("`flatten`"), "{error}");
    let error = from_bytes::<Untagged>(&to_bytes(&Untagged::Number(1)).unwrap()).unwrap_err();
    assert!(error.to_string().contains("untagged"), "{error}");
}

#[test]
fn an_error_has_the_path_and_the_offset() {
    #[derive(Debug, Deserialize)]
    #[allow(dead_code)]
    enum Message {
        Ping,
        Order { lines: Vec<(u8, String)> },
    }
    let config = Config::new().varint();
    let error = config
        .deserialize::<Message>(&hex("01 02 07 01 61 08 02 62 ff"))
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "Order.lines[1][1]: invalid UTF-8 at byte 8"
    );
    let error = config
        .deserialize::<Vec<u16>>(&hex("02 05 fc 00 00 01 00"))
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "[1]: 65536 does not fit in u16 at byte 2"
    );
}

#[test]
fn false_lengths_fail_at_once() {
    let huge = hex("00 00 00 00 00 00 00 40");
    assert_eq!(
        from_bytes::<Vec<u64>>(&huge).unwrap_err().kind(),
        ErrorKind::UnexpectedEnd
    );
    let limit = |error: polywire::Error| match error.kind() {
        ErrorKind::Limit(limit) => limit,
        _ => panic!("{error}"),
    };
    assert_eq!(
        limit(from_reader::<String>(&huge[..]).unwrap_err()),
        Limit::MessageSize
    );
    assert_eq!(
        limit(from_bytes::<BTreeSet<()>>(&huge).unwrap_err()),
        Limit::Expansion
    );
    assert_eq!(
        limit(from_bytes::<Vec<()>>(&huge).unwrap_err()),
        Limit::Expansion
    );
    assert_eq!(
        limit(from_bytes::<BTreeMap<(), ()>>(&huge).unwrap_err()),
        Limit::Expansion
    );
}
