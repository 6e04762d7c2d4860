//! Tracing: types that check their input, in the places where one has to be built.

use std::collections::BTreeMap;
use std::fmt;
use std::net::IpAddr;
use std::num::{NonZeroI128, NonZeroU32};

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use polywire::ErrorKind;
use polywire::shape::Shape;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::json;
use uuid::Uuid;

use crate::{root, types};

/// Defines a type that takes only the values of `$raw` that pass `$check`.
macro_rules! checked {
    ($name:ident, $raw:ty, $check:expr, $complaint:literal) => {
        #[derive(PartialEq, Eq, PartialOrd, Ord, Default)]
        struct $name;

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let check: fn($raw) -> bool = $check;
                let passes = check(<$raw>::deserialize(deserializer)?);
                passes.then_some(Self).ok_or(D::Error::custom($complaint))
            }
        }
    };
}

checked!(Secret, String, |text| text == "open sesame", "wrong");

#[test]
fn tuples_whose_earlier_members_check_their_input() {
    assert_eq!(
        root::<(Uuid, NonZeroU32, NonZeroI128, String)>(),
        "(Bytes, u32, i128, String)"
    );
    assert_eq!(
        root::<(
            NaiveDate,
            NaiveTime,
            NaiveDateTime,
            DateTime<Utc>,
            IpAddr,
            u8
        )>(),
        "(String, String, String, String, IpAddr, u8)"
    );
    assert_eq!(
        root::<([Uuid; 2], (Uuid, &str), &[u8], u8)>(),
        "([Bytes; 2], (Bytes, String), Bytes, u8)"
    );
}

#[test]
fn checks_of_the_users_own() {
    #[derive(Deserialize)]
    struct Raw {
        start: u32,
        end: u32,
        owner: Uuid,
    }
    #[derive(Deserialize)]
    struct Address(String);
    #[derive(Deserialize)]
    #[serde(try_from = "u8")]
    struct Even(u8);
    impl TryFrom<u8> for Even {
        type Error = &'static str;
        fn try_from(n: u8) -> Result<Self, Self::Error> {
            (n & 1 == 0).then_some(Self(n)).ok_or("odd")
        }
    }
    checked!(
        Email,
        Address,
        |address| address.0.contains('@'),
        "no at sign"
    );
    checked!(Span, Raw, |raw| raw.start < raw.end, "empty");
    checked!(NonEmpty, Vec<Uuid>, |ids| !ids.is_empty(), "empty");
    checked!(Present, Option<Uuid>, |id| id.is_some(), "absent");
    checked!(
        Year,
        u16,
        |year| (1993..1996).contains(&year),
        "must be from 1993"
    );
    checked!(Key, Vec<u8>, |key| key.len() == 33, "expected 33 bytes");
    assert_eq!(
        root::<(Even, Email, Span, NonEmpty, Present, Year, Key, bool)>(),
        "(u8, Address, Raw, Vec<Bytes>, Option<Bytes>, u16, Vec<u8>, bool)"
    );
}

#[test]
fn most_places_need_no_value() {
    #[derive(Deserialize)]
    struct Vault {
        first: Secret,
        array: [Secret; 3],
        by_key: BTreeMap<Secret, u8>,
        last: (Option<Secret>, Vec<Secret>, Secret),
    }
    assert_eq!(
        types::<Vault>()["Vault"]["struct"],
        json!([
            "first: String",
            "array: [String; 3]",
            "by_key: Map<String, u8>",
            "last: (Option<String>, Vec<String>, String)"
        ])
    );
}

#[test]
fn an_alias_of_a_required_field_needs_no_value() {
    #[derive(Deserialize)]
    struct Login {
        user: Uuid,
        #[serde(alias = "pass")]
        secret: Secret,
    }
    assert_eq!(
        types::<Login>()["Login"]["struct"],
        json!(["user: Bytes", "secret | pass: String"])
    );
}

#[test]
fn what_cannot_be_reached_is_never_guessed() {
    #[derive(Deserialize)]
    struct Blocked {
        pair: (Secret, u8),
    }
    #[derive(Deserialize)]
    struct Ambiguous {
        #[serde(default, alias = "a")]
        b: Secret,
    }
    for (result, path) in [
        (Shape::of::<Blocked>(), "pair[0]"),
        (Shape::of::<Ambiguous>(), "a"),
    ] {
        let error = result.unwrap_err();
        assert_eq!(
            (error.kind(), &*error.path()),
            (ErrorKind::Untraceable, path)
        );
        assert!(error.to_string().contains("supply a `Shape`"), "{error}");
    }
}

#[test]
fn a_hopeless_search_ends_quickly() {
    #[derive(Deserialize)]
    enum Either<T> {
        Left(Box<T>),
        Right { value: Box<T>, tag: String },
        Again(Box<Either<T>>),
    }
    #[derive(Deserialize)]
    struct Both<T> {
        left: Box<T>,
        right: Box<T>,
        id: Uuid,
    }
    type Four<T> = Either<Both<Either<Either<T>>>>;
    type Twenty = Four<Four<Four<Four<Four<Secret>>>>>;
    #[derive(Deserialize)]
    struct Root {
        pair: (Twenty, u8),
    }
    assert_eq!(Shape::of::<Root>().unwrap_err().path(), "pair[0]");
}

/// Reads a struct by position only, or a map key by key.
struct ByHand<const IS_MAP: bool>;

impl<'de, const IS_MAP: bool> Deserialize<'de> for ByHand<IS_MAP> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if IS_MAP {
            return deserializer.deserialize_map(Self);
        }
        deserializer.deserialize_struct("ByHand", &["id", "size"], Self)
    }
}

impl<'de, const IS_MAP: bool> Visitor<'de> for ByHand<IS_MAP> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an id and a size")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self, A::Error> {
        seq.next_element::<Uuid>()?;
        seq.next_element::<i16>()?;
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self, A::Error> {
        if !IS_MAP {
            return Err(A::Error::custom("not a map"));
        }
        while map.next_key::<Uuid>()?.is_some() {
            map.next_value::<i16>()?;
        }
        Ok(self)
    }
}

#[test]
fn hand_written_visitors() {
    assert_eq!(
        types::<(ByHand<false>, u8)>(),
        json!({"ByHand": {"struct": ["id: Bytes", "size: i16"]}})
    );
    assert_eq!(root::<ByHand<true>>(), "Map<Bytes, i16>");
}
