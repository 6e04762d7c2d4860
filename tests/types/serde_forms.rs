use std::collections::BTreeSet;
use std::fmt::Debug;
use std::str::FromStr;

use polywire::types::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_test::Token::{
    self, I32, I64, NewtypeStruct, Seq, SeqEnd, Str, Tuple, TupleEnd, U8, U16, U32,
};
use serde_test::{Compact, Configure, assert_de_tokens, assert_de_tokens_error, assert_tokens};

use crate::parsed;

#[derive(Debug, PartialEq, Deserialize)]
#[serde(untagged)]
enum Buffered<T> {
    Value(T),
}

#[track_caller]
fn has_forms<T>(name: &'static str, text: &'static str, parts: &[Token])
where
    T: FromStr<Err = polywire::Error> + ToString + Serialize + DeserializeOwned + PartialEq + Debug,
{
    let value = || parsed::<T>(text);
    let readable = [NewtypeStruct { name }, Str(text)];
    let compact = [
        &[NewtypeStruct { name }, Tuple { len: parts.len() }],
        parts,
        &[TupleEnd],
    ]
    .concat();
    assert_tokens(&value().readable(), &readable);
    assert_tokens(&value().compact(), &compact);
    for tokens in [&readable, &compact[..], &readable[1..], &compact[1..]] {
        assert_de_tokens(&Buffered::Value(value()).compact(), tokens);
    }
    let json = serde_json::to_string(&value()).unwrap();
    assert_eq!(serde_json::from_str::<T>(&json).unwrap(), value());
    let bytes = bincode1::serialize(&value()).unwrap();
    assert_eq!(bincode1::deserialize::<T>(&bytes).unwrap(), value());
}

#[test]
#[cfg(exhaustive)]
fn every_value_has_a_text_and_a_tuple() {
    let all = [
        I32(2024),
        U8(2),
        U8(29),
        U8(13),
        U8(5),
        U8(9),
        U32(7),
        I32(-3600),
    ];
    has_forms::<Date>("$polywire::Date", "2024-02-29", &all[..3]);
    has_forms::<Time>("$polywire::Time", "13:05:09.000000007", &all[3..7]);
    has_forms::<DateTime>(
        "$polywire::DateTime",
        "2024-02-29T13:05:09.000000007",
        &all[..7],
    );
    has_forms::<OffsetDateTime>(
        "$polywire::OffsetDateTime",
        "2024-02-29T13:05:09.000000007-01:00",
        &all,
    );
    has_forms::<Timestamp>(
        "$polywire::Timestamp",
        "1970-01-01T00:01:00Z",
        &[I64(60), U32(0)],
    );
    has_forms::<Duration>("$polywire::Duration", "-PT0.999999999S", &[I64(-1), U32(1)]);
    has_forms::<BigInt>("$polywire::BigInt", "-129", &[Token::Bytes(&[0xff, 0x7f])]);
    has_forms::<Decimal>(
        "$polywire::Decimal",
        "1.50",
        &[Token::Bytes(&[0, 150]), I32(2)],
    );
    has_forms::<F16>("$polywire::F16", "1.5", &[U16(0x3e00)]);
    has_forms::<Bf16>("$polywire::Bf16", "-inf", &[U16(0xff80)]);
}

#[test]
fn a_tuple_is_validated() {
    let start = [
        NewtypeStruct {
            name: "$polywire::Date",
        },
        Tuple { len: 3 },
    ];
    let tokens = [&start[..], &[I32(2023), U8(2), U8(29), TupleEnd]].concat();
    assert_de_tokens_error::<Compact<Date>>(&tokens, "there is no date 2023-02-29");
}

#[test]
fn only_big_numbers_read_from_integers_and_none_from_floats() {
    assert_eq!(
        serde_json::from_str::<Decimal>("-12").unwrap(),
        Decimal::new(-12, 0)
    );
    assert!(serde_json::from_str::<Decimal>("1.5").is_err());
    assert!(serde_json::from_str::<Date>("12").is_err());
    assert!(serde_json::from_str::<F16>("1").is_err());
}

#[test]
fn wrappers_name_their_content() {
    let list = |name| [NewtypeStruct { name }, Seq { len: Some(1) }, U8(7), SeqEnd];
    assert_tokens(&Set(BTreeSet::from([7u8])), &list("$polywire::Set"));
    assert_tokens(&Array(vec![7u8]), &list("$polywire::Array"));
    let name = "$polywire::Bytes";
    assert_tokens(
        &Bytes(vec![7]),
        &[NewtypeStruct { name }, Token::Bytes(&[7])],
    );
    assert_de_tokens(&Bytes([7]), &list(name));
    assert!(serde_json::from_str::<Bytes<[u8; 2]>>("[7]").is_err());
}

#[test]
fn wrappers_survive_flatten() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Inner {
        #[serde(with = "set::option")]
        set: Option<BTreeSet<u8>>,
        #[serde(with = "array")]
        array: [i16; 2],
        #[serde(with = "bytes")]
        bytes: Vec<u8>,
        #[serde(with = "bytes::option")]
        none: Option<Vec<u8>>,
        day: Date,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Outer {
        #[serde(flatten)]
        inner: Inner,
    }

    let json = r#"{"set":[1],"array":[2,3],"bytes":[4],"none":null,"day":"1970-01-01"}"#;
    let outer: Outer = serde_json::from_str(json).unwrap();
    assert_eq!(serde_json::to_string(&outer).unwrap(), json);
    let bytes = bincode1::serialize(&outer.inner).unwrap();
    assert_eq!(bincode1::deserialize::<Inner>(&bytes).unwrap(), outer.inner);
}
