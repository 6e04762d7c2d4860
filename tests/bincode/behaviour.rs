//! Where we do more than bincode: unknown lengths, refusals that name their cause, and limits.

use std::collections::{BTreeMap, BTreeSet};

use polywire::bincode::{
    Config, append_to, from_buf_read, from_bytes, from_reader, stream_to, take_from_bytes, to_bytes,
};
use polywire::{ErrorKind, Limit};
use serde::ser::SerializeMap;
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
            let expected = config.serialize(&(1u8, known, 2u8)).unwrap();
            let unknown = (1u8, Filtered((0..len).collect()), 2u8);
            assert!(config.serialize(&unknown).unwrap() == expected);
            assert_eq!(config.serialized_size(&unknown).unwrap(), expected.len());

            let (mut slice, mut stream) = (vec![0; expected.len()], Vec::new());
            assert_eq!(config.to_slice(&mut slice, &unknown).unwrap(), slice.len());
            config.stream_to(&mut stream, &unknown).unwrap();
            assert!(slice == expected && stream == expected);
            let error = config.to_slice(&mut slice[2..], &unknown).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::SliceTooShort);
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
    let error = from_bytes::<Flat>(&to_bytes(&rest).unwrap()).unwrap_err();
    assert!(error.to_string().contains("`flatten`"), "{error}");
    let error = to_bytes(&Flat { rest }).unwrap_err();
    assert!(error.to_string().contains("`flatten`"), "{error}");
    let error = from_bytes::<Untagged>(&to_bytes(&Untagged::Number(1)).unwrap()).unwrap_err();
    assert!(error.to_string().contains("untagged"), "{error}");
}

#[test]
fn flatten_is_refused_on_writing_and_real_maps_of_unknown_length_are_not() {
    #[derive(Serialize)]
    struct Page<T> {
        number: u8,
        #[serde(flatten)]
        rest: T,
    }
    #[derive(Serialize)]
    struct Size {
        lines: u8,
    }
    let (number, rest) = (1, Size { lines: 2 });
    let error = to_bytes(&[Page { number, rest }]).unwrap_err();
    assert_eq!(
        (error.kind(), error.path()),
        (ErrorKind::Unsupported, "[0]".into())
    );
    let rest = BTreeMap::<u8, u8>::new();
    assert!(to_bytes(&Page { number, rest }).is_err());

    // This makes the very calls that the first `Page` makes.
    struct Written;
    impl Serialize for Written {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(None)?;
            map.serialize_entry("number", &1u8)?;
            map.serialize_entry("lines", &2u8)?;
            map.end()
        }
    }
    let bytes = to_bytes(&Written).unwrap();
    let expected = BTreeMap::from([("number", 1u8), ("lines", 2)]);
    assert_eq!(from_bytes::<BTreeMap<_, u8>>(&bytes).unwrap(), expected);
}

#[test]
fn a_stream_that_fails_keeps_the_start_of_the_message() {
    let (value, mut out) = (vec!["word"; 5_000], [0; 20_000]);
    let error = stream_to(&mut out[..], &value).unwrap_err();
    assert_eq!(
        error.io_error().unwrap().kind(),
        std::io::ErrorKind::WriteZero
    );
    assert!(to_bytes(&value).unwrap().starts_with(&out));
}

#[test]
fn an_impl_may_write_a_message_of_its_own() {
    struct Wrapped(u16);
    impl Serialize for Wrapped {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_bytes(&to_bytes(&self.0).unwrap())
        }
    }
    let expected = hex("09 02 00 00 00 00 00 00 00 07 00");
    assert_eq!(to_bytes(&(9u8, Wrapped(7))).unwrap(), expected);
}

#[test]
fn a_limits_error_gives_its_value_and_only_the_ends_of_a_long_path() {
    #[derive(Debug, Deserialize)]
    struct Link {
        #[allow(dead_code)]
        next: Option<Box<Link>>,
    }
    assert_eq!(
        from_bytes::<Link>(&[1; 300]).unwrap_err().to_string(),
        "next.next.next.next.next (247 more steps) next.next.next.next.next: nesting is deeper \
         than the `max_depth` limit of 256 at byte 257"
    );
    let claim = (1u64 << 40).to_le_bytes();
    let config = Config::new().max_message_size(1024);
    assert_eq!(
        config
            .deserialize_prefix::<String>(&claim)
            .unwrap_err()
            .to_string(),
        "the message is larger than the `max_message_size` limit of 1024 at byte 8"
    );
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

#[test]
fn a_buffered_reader_is_asked_for_no_more_than_the_message() {
    use std::io::{self, BufReader, Read};

    /// Fails in these ways, from the last to the first.
    struct Failing(Vec<io::ErrorKind>);

    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            self.0.pop().map_or(Ok(0), |kind| Err(kind.into()))
        }
    }

    let read = |before: &[u8], failures: &[io::ErrorKind], after: &[u8]| {
        let stream = before.chain(Failing(failures.to_vec())).chain(after);
        from_buf_read::<(u8, u16)>(BufReader::new(stream)).map_err(|error| error.kind())
    };
    assert_eq!(
        read(&[1], &[io::ErrorKind::Interrupted], &[2, 0]),
        Ok((1, 2))
    );
    assert_eq!(
        read(&[1], &[io::ErrorKind::TimedOut], &[2, 0]),
        Err(ErrorKind::Io)
    );
    assert_eq!(read(&[1, 2], &[], &[]), Err(ErrorKind::UnexpectedEnd));
    assert_eq!(read(&[], &[], &[]), Err(ErrorKind::EndOfStream));
    let one_byte = [7].chain(Failing(vec![io::ErrorKind::TimedOut]));
    assert_eq!(from_buf_read::<u8>(BufReader::new(one_byte)).unwrap(), 7);
}
