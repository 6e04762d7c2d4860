//! The types and wrappers of every module, through every format.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::str::FromStr;
use std::time::{SystemTime, UNIX_EPOCH};

use polywire::hazelcast;
use polywire::orientdb::{self, Link, LinkBag};
use polywire::types::{self, Array, Bf16, BigInt, Bytes, Date, DateTime, Decimal, Duration, F16};
use polywire::types::{OffsetDateTime, Set, Time, Timestamp};
use polywire::{fory, fury};
use polywire::{mysql, serialisepp};
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::samples::Data;

#[derive(Debug, Serialize, Deserialize)]
struct Halves {
    half: F16,
    brain: Bf16,
}

#[derive(Debug, Serialize, Deserialize)]
struct Collections {
    set: Set<BTreeSet<String>>,
    array: Array<Vec<f32>>,
    bytes: Bytes,
}

#[derive(Debug, Serialize, Deserialize)]
struct With {
    #[serde(with = "types::set")]
    set: BTreeSet<i32>,
    #[serde(with = "types::array")]
    array: Vec<i64>,
    #[serde(with = "types::bytes::option")]
    bytes: Option<Vec<u8>>,
    #[serde(with = "types::std_time")]
    at: SystemTime,
    #[serde(with = "types::f16")]
    half: f32,
}

#[derive(Debug, Serialize, Deserialize)]
struct Inner {
    id: i32,
}

#[derive(Debug, Serialize, Deserialize)]
enum Role {
    Source,
    Replica,
}

#[derive(Debug, Serialize, Deserialize)]
struct Mysql {
    fixed: mysql::Fixed<3>,
    bounded: mysql::Bounded<4>,
    bytes: mysql::ByteString,
    compound: mysql::Compound<Inner>,
    needed: mysql::NonIgnorable<i32>,
    role: mysql::SignedEnum<Role>,
    #[serde(with = "mysql::FixedWidth::<2>")]
    narrow: u16,
}

#[derive(Debug, Serialize, Deserialize)]
struct Hazelcast {
    boxed: hazelcast::Boxed<i32>,
    #[serde(with = "hazelcast::boxed")]
    list: Vec<i16>,
    text: hazelcast::Utf16<String>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Fory {
    fixed: fory::Fixed<i32>,
    tagged: fury::Tagged<i64>,
    #[serde(with = "fory::fixed")]
    list: Vec<i64>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Links {
    link: Link,
    list: orientdb::LinkList<Vec<Link>>,
    #[serde(with = "orientdb::link_set")]
    set: BTreeSet<Link>,
    map: orientdb::LinkMap<BTreeMap<String, Link>>,
}

fn document() -> orientdb::Document {
    let mut inner = orientdb::Document::with_class("Inner");
    inner.set("day", parse::<Date>("2024-02-29"));
    let mut document = orientdb::Document::new();
    document.set("short", 7i16);
    document.set("none", None::<i32>);
    document.set("list", vec!["a".into(), inner.into()]);
    document
}

fn parse<T: FromStr<Err: Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

/// serde buffers what is inside these two, and then says that it is human-readable.
#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Buffered<T> {
    Only(Flattened<T>),
}

#[derive(Debug, Serialize, Deserialize)]
struct Flattened<T> {
    #[serde(flatten)]
    inner: Field<T>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Field<T> {
    value: T,
}

/// A case whose values are first checked against serde_json, plain and buffered.
fn wrapper<T: Data>(id: &'static str, title: &'static str, values: Vec<T>) -> Case {
    #[cfg(exhaustive)]
    for value in &values {
        let printed = format!("{value:?}");
        let json = serde_json::to_string(value).unwrap();
        let plain: T = serde_json::from_str(&json).unwrap();
        assert_eq!(format!("{plain:?}"), printed, "{json}");
        let Buffered::<T>::Only(buffered) = serde_json::from_str(&format!(r#"{{"value":{json}}}"#))
            .unwrap_or_else(|error| panic!("{json}: {error}"));
        assert_eq!(format!("{:?}", buffered.inner.value), printed, "{json}");
    }
    Case::field(id, title, values)
}

fn parsed<T: Data + FromStr<Err: Debug>>(
    id: &'static str,
    title: &'static str,
    texts: &[&str],
) -> Case {
    wrapper(
        id,
        title,
        texts.iter().map(|text| parse::<T>(text)).collect(),
    )
}

#[rustfmt::skip]
pub fn cases() -> Vec<Case> {
    const RANGE: &[&str] = &["year", "range"];
    const PRECISION: &[&str] = &["millisecond", "microsecond"];
    let a = || "a".to_owned();
    vec![
        parsed::<Date>("date", "`Date`", &["2024-02-29", "1969-12-31", "9999-12-31"]),
        wrapper("date-far", "`Date`, a billion years off",
            vec![Date::new(999_999_999, 12, 31).unwrap(), Date::new(-999_999_999, 1, 1).unwrap()])
            .or_fails_naming(RANGE),
        parsed::<Time>("time", "`Time`", &["00:00:00", "23:59:59.999999999"]),
        parsed::<DateTime>("date-time", "`DateTime`", &["2024-02-29T13:05:09.250", "1969-12-31T23:59:59.500"]),
        parsed::<OffsetDateTime>("offset-date-time", "`OffsetDateTime`",
            &["2024-02-29T13:05:09.123456789+05:30", "1969-12-31T23:59:59-18:00"]),
        parsed::<Timestamp>("timestamp", "`Timestamp`, in milliseconds",
            &["2024-02-29T07:35:09.250Z", "1969-12-31T23:59:59.500Z"]),
        parsed::<Timestamp>("timestamp-nanos", "`Timestamp`, in nanoseconds", &["2024-02-29T07:35:09.123456789Z"])
            .or_fails_naming(PRECISION),
        parsed::<Duration>("signed-duration", "`Duration`", &["PT0S", "-PT90.500S", "PT1.000000001S"]),
        parsed::<BigInt>("big-int", "`BigInt`", &["0", "-129", "340282366920938463463374607431768211456"])
            .or_fails_naming(&["decimal", "BigInt"]),
        parsed::<Decimal>("decimal", "`Decimal`", &["0.00", "-1.50", "1.2E+5", "123456789012345678901234567890.5"])
            .or_fails_naming(&["decimal", "Decimal"]),
        wrapper("halves", "`F16`, `Bf16`", vec![Halves { half: parse("1.5"), brain: parse("-2") }])
            .or_fails_naming(&["16"]),
        wrapper("marked-collections", "`Set`, `Array`, `Bytes`",
            vec![Collections { set: Set([a()].into()), array: Array(vec![0.5]), bytes: Bytes(vec![1, 0xff]) }]),
        wrapper("with-modules", "`with` modules of `types`", [None, Some(vec![0xff])].map(|bytes| With {
            set: [1, 2].into(),
            array: vec![-3],
            bytes,
            at: UNIX_EPOCH - std::time::Duration::from_millis(1_500),
            half: 0.25,
        }).into()).or_fails_naming(&["16"]),
        wrapper("mysql", "`mysql` wrappers", vec![Mysql {
            fixed: mysql::Fixed(0x01_0203),
            bounded: mysql::Bounded(a()),
            bytes: mysql::ByteString(vec![0xff]),
            compound: mysql::Compound(Inner { id: 1 }),
            needed: mysql::NonIgnorable(2),
            role: mysql::SignedEnum(Role::Replica),
            narrow: 3,
        }]),
        wrapper("mysql-gtid", "`mysql::TaggedGtidEvent`", vec![gtid_event(0), gtid_event(5)])
            .or_fails_naming(&["skip", "draft"]),
        wrapper("serialisepp", "`serialisepp::EmptyVariant`", vec![serialisepp::EmptyVariant::default()]),
        wrapper("hazelcast", "`hazelcast` wrappers",
            vec![Hazelcast { boxed: hazelcast::Boxed(1), list: vec![2], text: hazelcast::Utf16("é🦀".into()) }]),
        wrapper("fory", "`fory` and `fury` wrappers",
            [1, i64::MIN].map(|n| Fory { fixed: fory::Fixed(-1), tagged: fory::Tagged(n), list: vec![2] }).into()),
        wrapper("orientdb-links", "`orientdb` links and their collections", vec![Links {
            link: Link::new(12, 34),
            list: orientdb::LinkList(vec![Link::new(1, 2)]),
            set: [Link::new(3, 4)].into(),
            map: orientdb::LinkMap([(a(), Link::new(5, 6))].into()),
        }]),
        parsed::<LinkBag>("orientdb-bag", "`orientdb::LinkBag`", &["[]", "[#10:1 #11:300]", "tree:7:2:1024"]),
        parsed::<orientdb::Custom>("orientdb-custom", "`orientdb::Custom`", &["com.example.Money:00ff"]),
        wrapper("orientdb-document", "`orientdb::Document`", vec![document()]).or_fails_naming(&["draft", "enum"]),
    ]
}

/// With `later` as zero, MySQL leaves three fields out.
fn gtid_event(later: u8) -> mysql::TaggedGtidEvent {
    mysql::TaggedGtidEvent {
        gtid_flags: 1,
        uuid: [0xab; 16],
        gno: 2,
        tag: "t".into(),
        last_committed: 3,
        sequence_number: 4,
        immediate_commit_timestamp: 9 + u64::from(later),
        original_commit_timestamp: 9,
        transaction_length: 6,
        immediate_server_version: 7 + u32::from(later),
        original_server_version: 7,
        commit_group_ticket: later.into(),
    }
}
