//! Errors, limits and damaged messages.

use std::collections::BTreeMap;

use polywire::mysql::{self, Compound, Config, Deserializer, Fixed, NonIgnorable};
use polywire::{ErrorKind, Limit};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::support::hex;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Order {
    id: NonIgnorable<Fixed<4>>,
    lines: Vec<Line>,
    counts: Vec<u16>,
    first: Compound<Line>,
    states: BTreeMap<u8, State>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Line {
    sku: String,
    code: Option<[u8; 3]>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum State {
    Open,
    Held { by: String, urgent: bool },
}

fn order() -> Vec<u8> {
    let line = |sku: &str| Line {
        sku: sku.into(),
        code: Some([1, 200, 3]),
    };
    let held = State::Held {
        by: "@".into(),
        urgent: true,
    };
    let order = Order {
        id: NonIgnorable(Fixed(9)),
        lines: vec![line(&"a".repeat(119)), line("b#")],
        counts: vec![1, 300, u16::MAX],
        first: Compound(line(&"c".repeat(118))),
        states: BTreeMap::from([(1, State::Open), (2, held)]),
    };
    mysql::to_bytes(&order).unwrap()
}

fn error<T: DeserializeOwned + std::fmt::Debug>(bytes: &[u8]) -> String {
    let text = mysql::from_bytes::<T>(bytes).unwrap_err().to_string();
    assert_eq!(
        mysql::from_reader::<T>(bytes).unwrap_err().to_string(),
        text
    );
    text
}

#[test]
fn errors_have_a_path_and_an_offset() {
    let cases: [(&[u8], &[u8], &str); 4] = [
        (b"#", b"\xff", "lines[1].sku: invalid UTF-8"),
        (b"@", b"\xff", "states[1].Held.by: invalid UTF-8"),
        (
            b"\xfb\xff\x07",
            b"\xfb\xff\x0f",
            "counts[2]: 131071 does not fit in u16",
        ),
        (
            b"\x21\x03",
            b"\x21\x07",
            "lines[0].code[1]: 456 does not fit in u8",
        ),
    ];
    for (good, bad, message) in cases {
        let mut bytes = order();
        let at = bytes
            .windows(good.len())
            .position(|window| window == good)
            .unwrap();
        bytes[at..at + bad.len()].copy_from_slice(bad);
        assert_eq!(error::<Order>(&bytes), format!("{message} at byte {at}"));
    }
}

#[test]
fn errors_name_the_broken_rule() {
    for (digits, message) in [
        ("04 0a 00 0000", "the format version is 2, not 1 at byte 0"),
        ("02 02 00 0000", "no message has a size of 1 at byte 1"),
        (
            "02 08 00 0000",
            "the fields run past the message's size at byte 5",
        ),
        (
            "02 0e 00 0000 0000",
            "a field id is repeated or out of order at byte 5",
        ),
        (
            "02 0a 06 0000",
            "field 2 is non-ignorable, but the type has only 2 fields at byte 2",
        ),
        ("02 06 00", "missing field `sku` at byte 0"),
    ] {
        assert_eq!(error::<Line>(&hex(digits)), message);
    }
    assert_eq!(
        error::<(u8, bool)>(&[0, 4]),
        "[1]: 2 is not a boolean at byte 1"
    );
    assert_eq!(
        error::<Option<u8>>(&[4]),
        "2 is not the length of an option at byte 0"
    );
    assert_eq!(
        error::<char>(&hex("03c006")),
        "55296 is not a character at byte 0"
    );
}

#[test]
fn works_with_path_to_error() {
    let bytes = hex("04 08 00 0000 0a 00 0002ff");
    let mut deserializer = Deserializer::from_slice(&bytes, &Config::new());
    let error = serde_path_to_error::deserialize::<_, Vec<Line>>(&mut deserializer).unwrap_err();
    assert_eq!(error.path().to_string(), "[1][0]");
    assert_eq!(error.inner().path(), "[1].sku");
}

#[test]
fn damage_gives_one_answer_from_slices_and_readers() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct OldOrder {
        id: Fixed<4>,
    }

    fn check<T: DeserializeOwned + PartialEq + std::fmt::Debug>(bytes: &[u8]) {
        let followed = [bytes, &[0; 40]].concat();
        let mut stream = &followed[..];
        let streamed = mysql::from_reader::<T>(&mut stream)
            .ok()
            .map(|value| (value, stream));
        assert_eq!(mysql::take_from_bytes::<T>(&followed).ok(), streamed);
    }

    let (original, mut rng) = (order(), fastrand::Rng::with_seed(4));
    for _ in 0..1000 {
        let mut bytes = original.clone();
        for _ in 0..rng.usize(1..4) {
            let byte = [rng.u8(..), rng.u8(..8), 0xff][rng.usize(..3)];
            bytes[rng.usize(..original.len())] = byte;
        }
        check::<Order>(&bytes);
        check::<OldOrder>(&bytes);
    }
}

#[test]
fn huge_lengths_fail_without_allocating() {
    fn kinds<T: DeserializeOwned + std::fmt::Debug>(bytes: &[u8]) -> [ErrorKind; 2] {
        [
            mysql::from_bytes::<T>(bytes),
            mysql::from_reader::<T>(bytes),
        ]
        .map(|r| r.unwrap_err().kind())
    }

    let huge = hex("f7ffffff 0202");
    assert_eq!(kinds::<Vec<u64>>(&huge), [ErrorKind::UnexpectedEnd; 2]);
    assert_eq!(kinds::<Vec<f32>>(&huge), [ErrorKind::UnexpectedEnd; 2]);
    assert_eq!(kinds::<String>(&huge), [ErrorKind::UnexpectedEnd; 2]);
    assert_eq!(
        kinds::<Vec<()>>(&huge),
        [ErrorKind::Limit(Limit::Expansion); 2]
    );
    assert_eq!(
        kinds::<BTreeMap<(), ()>>(&huge),
        [ErrorKind::Limit(Limit::Expansion); 2]
    );
    let endless = hex("02 ffffffffffffffffff 00 0000 0400");
    let expected = [
        ErrorKind::UnexpectedEnd,
        ErrorKind::Limit(Limit::MessageSize),
    ];
    assert_eq!(kinds::<Line>(&endless), expected);
}

#[test]
fn a_count_beyond_the_size_limit_is_refused_before_its_bytes_arrive() {
    let config = Config::new().max_message_size(1024);
    let kinds = [
        config.deserialize::<Vec<u8>>(&hex("03c006 0202")).map(drop),
        config
            .deserialize::<BTreeMap<u8, String>>(&hex("03c006 0200"))
            .map(drop),
        config
            .deserialize::<mysql::GtidSet>(&hex("ff00000000000000"))
            .map(drop),
    ]
    .map(|read| read.unwrap_err().kind());
    assert_eq!(kinds, [ErrorKind::Limit(Limit::MessageSize); 3]);
}

#[test]
fn a_stream_of_messages_ends_cleanly() {
    let bytes = order().repeat(2);
    let mut stream = &bytes[..];
    let kinds = [(); 3].map(|()| {
        mysql::from_reader::<Order>(&mut stream)
            .err()
            .map(|e| e.kind())
    });
    assert_eq!(kinds, [None, None, Some(ErrorKind::EndOfStream)]);
}

#[test]
fn nesting_stops_at_the_limit() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Chain {
        End,
        Link { next: Box<Chain> },
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct List {
        next: Option<Box<List>>,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Tree {
        kids: Vec<Tree>,
    }

    fn check<T: Serialize + DeserializeOwned + PartialEq>(end: fn() -> T, wrap: fn(T) -> T) {
        let nest = |depth| (0..depth).fold(end(), |inner, _| wrap(inner));
        let bytes = mysql::to_bytes(&nest(250)).unwrap();
        assert!(mysql::from_bytes::<T>(&bytes).unwrap() == nest(250));
        assert!(mysql::from_reader::<T>(&bytes[..]).unwrap() == nest(250));

        let too_deep = Some(ErrorKind::Limit(Limit::Depth));
        assert_eq!(
            mysql::to_bytes(&nest(300)).err().map(|e| e.kind()),
            too_deep
        );
        let bytes = Config::new().max_depth(400).serialize(&nest(300)).unwrap();
        assert_eq!(
            mysql::from_bytes::<T>(&bytes).err().map(|e| e.kind()),
            too_deep
        );
    }

    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(|| {
        check(|| Chain::End, |next| Chain::Link { next: next.into() });
        check(
            || List { next: None },
            |next| List {
                next: Some(next.into()),
            },
        );
        check(|| Tree { kids: vec![] }, |kid| Tree { kids: vec![kid] });
    });
    thread.unwrap().join().unwrap();
}
