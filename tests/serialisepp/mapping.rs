//! Our own conventions, and serde's attributes.

use std::collections::{BTreeMap, BTreeSet};

use polywire::ErrorKind;
use polywire::serialisepp::{from_bytes, from_reader, to_bytes};
use polywire::types::{Date, Decimal};
use serde::{Deserialize, Serialize};

use crate::support::hex;
use crate::{DOCUMENTED, LATEST, Order, for_orders, round_trip};

#[test]
fn our_conventions_are_pinned() {
    let cases = [
        (
            round_trip(&DOCUMENTED, &"é".to_owned()),
            "02000000 00000000 c3a9",
        ),
        (round_trip(&LATEST, &String::new()), "00000000 00000000"),
        (round_trip(&DOCUMENTED, &'😀'), "00f60100"),
        (
            round_trip(&DOCUMENTED, &-2i128),
            "feffffffffffffff ffffffffffffffff",
        ),
        (
            round_trip(&DOCUMENTED, &(1u128 << 64 | 2)),
            "0200000000000000 0100000000000000",
        ),
        (
            round_trip(&DOCUMENTED, &vec![1usize]),
            "01000000 00000000 0100000000000000",
        ),
        (
            round_trip(&LATEST, &BTreeMap::from([(1u8, Some(2u8))])),
            "01000000 08000000 01 0e000000 02",
        ),
        (
            round_trip(&DOCUMENTED, &BTreeSet::from([1u8, 2])),
            "02000000 00000000 0102",
        ),
        (
            round_trip(&DOCUMENTED, &Date::new(2024, 2, 29).unwrap()),
            "e8070000 02 1d",
        ),
        (
            round_trip(&DOCUMENTED, &Decimal::new(150, 2)),
            "02000000 00000000 02000000 0096",
        ),
    ];
    for (bytes, expected) in cases {
        assert_eq!(bytes, hex(expected));
    }
}

#[test]
fn random_orders_round_trip() {
    for_orders(300, |config, order| drop(round_trip(config, order)));
}

#[test]
fn elements_of_any_width_round_trip() {
    round_trip(&DOCUMENTED, &vec![([u64::MAX; 31], [7u8; 7]); 3]);
    round_trip(&DOCUMENTED, &vec![([u64::MAX; 31], [7u8; 8]); 3]);
    round_trip(&LATEST, &vec![uuid::Uuid::from_u128(5); 2]);
}

#[test]
fn text_and_bytes_are_borrowed() {
    let bytes = to_bytes(&("ab", &[1u8, 2][..])).unwrap();
    let (text, raw): (&str, &[u8]) = from_bytes(&bytes).unwrap();
    assert!(std::ptr::eq(text.as_bytes(), &bytes[16..18]) && std::ptr::eq(raw, &bytes[18..]));
}

#[test]
fn a_skipped_variant_takes_no_index() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Step {
        #[serde(skip)]
        _Internal,
        #[serde(alias = "Begin")]
        Start,
        Stop,
    }
    let bytes = to_bytes(&[Step::Start, Step::Stop]).unwrap();
    assert_eq!(bytes, hex("00 00000000 01 00000000"));
    assert_eq!(
        from_bytes::<[Step; 2]>(&bytes).unwrap(),
        [Step::Start, Step::Stop]
    );
}

#[test]
fn an_unknown_alternative_is_refused_even_with_a_catch_all() {
    #[derive(Debug, Deserialize)]
    enum Open {
        Known,
        #[serde(other)]
        Unknown,
    }
    let bytes = hex("02 00000000");
    for result in [from_bytes::<Open>(&bytes), from_reader(&bytes[..])] {
        assert_eq!(
            result.unwrap_err().to_string(),
            "the variant has no alternative 2 at byte 0"
        );
    }
}

#[test]
fn the_reader_is_as_lenient_as_the_librarys() {
    assert!(from_bytes::<bool>(&[0x80]).unwrap());
    assert_eq!(
        from_bytes::<Vec<String>>(&hex("00000000 ffffffff")).unwrap(),
        [""; 0]
    );
    let shared_after_a_gap = hex("02000000 01000000  02000000 01000000  ff 6869");
    assert_eq!(
        from_bytes::<[&str; 2]>(&shared_after_a_gap).unwrap(),
        ["hi"; 2]
    );
    assert_eq!(
        from_reader::<[String; 2]>(&shared_after_a_gap[..]).unwrap(),
        ["hi"; 2]
    );
}

#[test]
fn what_the_format_cannot_hold_is_refused_with_the_path() {
    #[derive(Serialize, Deserialize)]
    struct Sparse {
        #[serde(skip_serializing_if = "Option::is_none")]
        note: Option<u8>,
    }
    #[derive(Serialize, Deserialize)]
    struct OneWay {
        #[serde(skip_serializing)]
        _secret: u8,
        id: u8,
    }
    #[derive(Serialize, Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Number(u8),
    }
    #[derive(Serialize, Deserialize)]
    struct Holder {
        items: Vec<Untagged>,
    }
    let one_way = || OneWay { _secret: 0, id: 1 };
    let cases = [
        (
            to_bytes(&vec![Sparse { note: None }]),
            "[0].note",
            "skip_serializing_if",
        ),
        (to_bytes(&one_way()), "", "skip_serializing"),
        (to_bytes(&(one_way(), 1u8)), "[0]", "skip_serializing"),
        (to_bytes(&vec![one_way()]), "[0]", "skip_serializing"),
        (to_bytes(&Holder { items: Vec::new() }), "items", "untagged"),
    ];
    for (result, path, cause) in cases {
        let error = result.unwrap_err();
        assert!(
            error.path() == path && error.to_string().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn errors_give_the_path_and_the_offset() {
    let order: Order = serde_json::from_str(
        r#"{"id": 1, "tags": {}, "corners": [], "state": "Open",
            "lines": [{"count": 1, "sku": "a"}, {"count": 2, "sku": "b"}]}"#,
    )
    .unwrap();
    let mut bytes = to_bytes(&order).unwrap();
    assert_eq!(bytes.pop(), Some(b'b'));
    let cut = "lines[1].sku: the input has 66 bytes, but 67 are needed by the offset at byte 57";
    assert_eq!(from_bytes::<Order>(&bytes).unwrap_err().to_string(), cut);
    assert_eq!(
        from_reader::<Order>(&bytes[..]).unwrap_err().to_string(),
        cut
    );
    bytes.push(0xff);
    assert_eq!(
        from_bytes::<Order>(&bytes).unwrap_err().to_string(),
        "lines[1].sku: invalid UTF-8 at byte 66"
    );

    let error = from_bytes::<Result<u8, u8>>(&hex("02 00000000 00")).unwrap_err();
    assert_eq!(
        (error.kind(), error.offset()),
        (ErrorKind::OutOfRange, Some(0))
    );
    assert_eq!(
        from_bytes::<Option<u8>>(&hex("01000000 07 00"))
            .unwrap_err()
            .kind(),
        ErrorKind::TrailingBytes
    );
    assert_eq!(
        from_reader::<u8>(&[][..]).unwrap_err().kind(),
        ErrorKind::EndOfStream
    );
}
