//! The bytes of Rust types that MySQL has no counterpart for, and serde's attributes.

use std::collections::{BTreeMap, VecDeque};

use polywire::ErrorKind;
use polywire::mysql::{self, Config, Serializer};
use serde::ser::{SerializeMap, SerializeSeq};
use serde::{Deserialize, Serialize};

use crate::{pinned, reads, round_trips, support};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Holds<T> {
    value: T,
}

#[test]
fn scalars() {
    pinned((false, true), "00 02");
    pinned('é', "a503");
    pinned((5u128 << 64) + 1, "02 0a");
    pinned(-1i128, "02 00");
    pinned(i128::MIN, &"ff".repeat(18));
    pinned(Holds { value: () }, "02 0a 00 0000");
    pinned(vec![(); 3], "06");
}

#[test]
fn options_outside_fields_are_short_vectors() {
    pinned(vec![None, Some(3u8)], "04 00 0206");
    pinned(Some(None::<u8>), "02 00");
    pinned(Some(Holds { value: 1u8 }), "02 08 00 0002");
}

#[test]
fn enums_are_an_index_and_then_their_data() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Event {
        Unit,
        Newtype(Option<u8>),
        Tuple(u8, i8),
        Struct { a: Option<u8>, b: u8 },
    }

    pinned(Event::Unit, "00");
    pinned(
        Holds {
            value: Event::Newtype(None),
        },
        "02 0c 00 00 02 00",
    );
    pinned(Event::Tuple(1, -1), "04 02 02");
    pinned(Event::Struct { a: None, b: 2 }, "06 08 00 0204");
}

#[test]
fn newtypes_are_transparent_and_tuple_structs_are_arrays() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Newtype<T>(T);
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Pair(u8, String);

    pinned(
        Newtype(Holds {
            value: Newtype(None::<u8>),
        }),
        "02 06 00",
    );
    pinned(Pair(1, "a".into()), "02 0261");
}

#[test]
fn a_field_cannot_hold_some_none() {
    pinned(
        Holds {
            value: Some(Some(1u8)),
        },
        "02 0a 00 0002",
    );
    let error = mysql::to_bytes(&Holds {
        value: Some(None::<u8>),
    })
    .unwrap_err();
    assert_eq!(
        (error.kind(), &*error.path()),
        (ErrorKind::Unsupported, "value")
    );
}

#[test]
fn skipped_fields_keep_their_id_and_take_their_default() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Settings {
        #[serde(default = "five", skip_serializing_if = "is_five")]
        retries: u8,
        #[serde(skip)]
        cache: u8,
        #[serde(alias = "title")]
        name: String,
    }
    fn five() -> u8 {
        5
    }
    fn is_five(value: &u8) -> bool {
        *value == 5
    }

    let settings = || Settings {
        retries: 5,
        cache: 0,
        name: "a".into(),
    };
    pinned(settings(), "02 0c 00 020261");
    // The alias is no third field, so one with id 2 is unknown.
    reads(&support::hex("02 10 00 020261 0402"), &settings());
    let error = mysql::from_bytes::<Settings>(&support::hex("02 10 06 020261 0402")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownField);
}

#[test]
fn runs_of_numbers_have_the_bytes_of_their_elements() {
    fn check<N>(numbers: Vec<N>)
    where
        N: Copy + PartialEq + std::fmt::Debug + Serialize + serde::de::DeserializeOwned,
    {
        let one_by_one = VecDeque::from(numbers.clone());
        assert_eq!(round_trips(&numbers), round_trips(&one_by_one));
        round_trips(&<[N; 20]>::try_from(&numbers[..20]).unwrap());
    }

    let mut rng = fastrand::Rng::with_seed(3);
    let bits: Vec<_> = (0..300).map(|_| rng.i64(..) >> rng.u32(..64)).collect();
    check(bits.iter().map(|&bits| bits as u8).collect());
    check(bits.iter().map(|&bits| bits as i8).collect());
    check(bits.iter().map(|&bits| bits as u32).collect());
    check(bits.iter().map(|&bits| bits as f32).collect());
    check(bits);
}

#[test]
fn arbitrary_values_round_trip() {
    type Inner = (Option<i16>, char, bool, u128);
    support::for_arbitrary(
        60,
        |value: (BTreeMap<String, Vec<Inner>>, Result<u64, i8>)| {
            round_trips(&Holds { value });
        },
    );
}

#[test]
fn a_buffer_with_exactly_enough_room_does_not_grow() {
    for len in [0, 100, 122, 123, 5000, 20_000] {
        let value = Holds {
            value: (
                Holds {
                    value: vec![200u8; len],
                },
                Holds { value: None::<u8> },
            ),
        };
        let bytes = mysql::to_bytes(&value).unwrap();
        let mut out = Vec::with_capacity(bytes.len());
        mysql::append_to(&mut out, &value).unwrap();
        assert_eq!((out.capacity(), out), (bytes.len(), bytes));
    }
}

#[test]
fn a_byte_slice_is_a_string_wherever_it_stands() {
    type Slices<'a> = (
        &'a [u8],
        Vec<&'a [u8]>,
        Option<&'a [u8]>,
        BTreeMap<u8, &'a [u8]>,
        mysql::Bounded<1, &'a [u8]>,
        Box<[u8]>,
    );
    let one: &[u8] = &[1];
    let value: Slices<'_> = (
        one,
        vec![one],
        Some(one),
        [(0, one)].into(),
        mysql::Bounded(one),
        one.into(),
    );
    let bytes = mysql::to_bytes(&value).unwrap();
    assert_eq!(bytes, support::hex("0201 020201 020201 02000201 0201 0202"));
    assert_eq!(mysql::from_bytes::<Slices<'_>>(&bytes).unwrap(), value);
    assert_eq!(mysql::to_bytes(&one).unwrap(), [2, 1]);
    assert_eq!(
        mysql::to_bytes(&Holds { value: one }).unwrap(),
        support::hex("02 0c 00 00 0201")
    );
}

#[test]
fn strings_are_borrowed() {
    let bytes = mysql::to_bytes(&Holds { value: ("a", "b") }).unwrap();
    let read: Holds<(&str, &[u8])> = mysql::from_bytes(&bytes).unwrap();
    assert_eq!(read.value, ("a", &b"b"[..]));
}

#[test]
fn lengths_need_not_be_known() {
    let nested = (0..40).fold(serde_json::json!(vec![7; 5000]), |inner, _| {
        let mut items = vec![serde_json::json!({ "k": 1 }); 130];
        items[9] = inner;
        items.into()
    });
    let text = nested.to_string();
    let mut out = Vec::new();
    let mut json = serde_json::Deserializer::from_str(&text);
    serde_transcode::transcode(&mut json, &mut Serializer::new(&mut out, &Config::new())).unwrap();
    assert!(out == mysql::to_bytes(&nested).unwrap());
}

#[test]
fn a_serialize_impl_that_breaks_the_rules_is_refused() {
    enum Broken {
        Length,
        LoneKey,
    }

    impl Serialize for Broken {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            match self {
                Self::Length => serializer.serialize_seq(Some(2))?.end(),
                Self::LoneKey => {
                    let mut map = serializer.serialize_map(None)?;
                    map.serialize_key(&1)?;
                    map.end()
                }
            }
        }
    }

    for value in [Broken::Length, Broken::LoneKey] {
        let mut out = vec![1];
        assert_eq!(
            mysql::append_to(&mut out, &Holds { value })
                .unwrap_err()
                .path(),
            "value"
        );
        assert_eq!(out, [1]);
    }
}

#[test]
fn what_needs_names_or_types_fails_with_its_cause() {
    #[derive(Debug, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Number(u8),
    }
    #[derive(Debug, Serialize, Deserialize)]
    struct Flattened {
        #[serde(flatten)]
        inner: Holds<u8>,
    }

    let error = mysql::from_bytes::<Untagged>(&[2]).unwrap_err();
    assert!(error.to_string().contains("untagged"), "{error}");
    let error = mysql::from_bytes::<Flattened>(b"\x02\x0avalue\x02").unwrap_err();
    assert!(error.to_string().contains("flatten"), "{error}");

    let value = Flattened {
        inner: Holds { value: 1 },
    };
    let mut out = Vec::new();
    let at_root = value.serialize(&mut Serializer::new(&mut out, &Config::new()));
    let in_field = mysql::to_bytes(&Holds { value });
    for (error, path) in [(at_root.unwrap_err(), ""), (in_field.unwrap_err(), "value")] {
        assert_eq!(
            (error.kind(), &*error.path()),
            (ErrorKind::Unsupported, path)
        );
        assert!(error.to_string().contains("flatten"), "{error}");
    }
}

#[test]
fn a_real_map_of_unknown_length_is_no_flattened_struct() {
    struct Odd(BTreeMap<&'static str, u8>);

    impl Serialize for Odd {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_map(self.0.iter().filter(|(_, value)| *value % 2 == 1))
        }
    }

    let bytes = mysql::to_bytes(&Odd([("a", 1), ("b", 2)].into())).unwrap();
    assert_eq!(bytes, support::hex("02 0261 02"));
}

#[test]
fn nested_arrays_spell_a_long_one() {
    pinned(
        [[1u8; 20], [200; 20]],
        &("02".repeat(20) + &"2103".repeat(20)),
    );
}
