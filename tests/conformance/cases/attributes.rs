//! serde's attributes.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::case::Case;

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename = "com.acme.Renamed", rename_all = "camelCase")]
struct Renamed {
    first_name: String,
    #[serde(rename = "größe in cm")]
    height: i32,
    state: State,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
enum State {
    OnHold,
    #[serde(rename = "done!")]
    Done,
}

#[derive(Debug, Serialize, Deserialize)]
struct Aliased {
    #[serde(alias = "a", alias = "z")]
    name: String,
    #[serde(alias = "b")]
    count: i32,
    level: Level,
}

#[derive(Debug, Serialize, Deserialize)]
enum Level {
    #[serde(alias = "Bottom", alias = "Zero")]
    Low,
    #[serde(alias = "Apex")]
    High,
    Off,
}

#[derive(Debug, Serialize, Deserialize)]
struct TwoNames {
    #[serde(rename(serialize = "out", deserialize = "in"), alias = "out")]
    first: i32,
    second: i32,
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Defaulted {
    count: i32,
    #[serde(default = "fallback")]
    name: String,
}

fn fallback() -> String {
    "fallback".into()
}

#[derive(Debug, Serialize, Deserialize)]
struct DefaultSome {
    #[serde(default = "some_fallback")]
    name: Option<String>,
}

fn some_fallback() -> Option<String> {
    Some(fallback())
}

#[derive(Debug, Serialize, Deserialize)]
struct Skipping {
    first: i32,
    #[serde(skip)]
    #[allow(dead_code)]
    cache: i64,
    last: i32,
}

#[derive(Debug, Serialize, Deserialize)]
struct SkipsNone {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    last: i32,
}

#[derive(Debug, Serialize, Deserialize)]
struct SkipsEmpty {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tags: Vec<String>,
    last: i32,
}

#[derive(Debug, Serialize, Deserialize)]
struct SkipsZero {
    #[serde(default = "seven", skip_serializing_if = "is_seven")]
    count: i32,
    last: i32,
}

fn seven() -> i32 {
    7
}

fn is_seven(count: &i32) -> bool {
    *count == 7
}

#[derive(Debug, Serialize, Deserialize)]
struct SkipsSome {
    #[serde(default = "some_fallback", skip_serializing_if = "Option::is_some")]
    name: Option<String>,
}

#[derive(Debug, Serialize, Deserialize)]
struct SkipsMember(
    #[serde(default, skip_serializing_if = "Option::is_none")] Option<String>,
    #[serde(default)] Option<String>,
);

#[derive(Debug, Serialize, Deserialize)]
struct NeverWritten {
    #[serde(default, skip_serializing)]
    #[allow(dead_code)]
    secret: i32,
    #[serde(default)]
    last: i32,
}

#[derive(Debug, Serialize, Deserialize)]
struct NeverRead {
    #[serde(skip_deserializing)]
    derived: i32,
    last: i32,
}

#[derive(Debug, Serialize, Deserialize)]
enum SkipsVariant {
    First,
    #[serde(skip)]
    #[allow(dead_code)]
    Hidden,
    Second,
    Third,
}

#[derive(Debug, Serialize, Deserialize)]
enum Open {
    Known,
    #[serde(other)]
    Unknown,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(transparent)]
struct Transparent {
    inner: Vec<i32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
struct Email(String);

impl From<Email> for String {
    fn from(email: Email) -> Self {
        email.0
    }
}

impl TryFrom<String> for Email {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.contains('@').then_some(Self(text)).ok_or("no @")
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct Converted {
    email: Email,
    #[serde(serialize_with = "display", deserialize_with = "parse")]
    port: u16,
}

fn display<S: Serializer>(number: &u16, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(number)
}

fn parse<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u16, D::Error> {
    (String::deserialize(deserializer)?.parse()).map_err(serde::de::Error::custom)
}

#[derive(Debug, Serialize, Deserialize)]
struct Size {
    width: i32,
    unit: String,
}

#[derive(Debug, Serialize, Deserialize)]
struct FlatStruct {
    id: i32,
    #[serde(flatten)]
    size: Size,
}

#[derive(Debug, Serialize, Deserialize)]
struct FlatMap {
    id: i32,
    #[serde(flatten)]
    rest: BTreeMap<String, i32>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type")]
struct TaggedStruct {
    id: i32,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type")]
enum Internal {
    Stop,
    Go { speed: i32 },
    Resize(Size),
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    Stop,
    Go { speed: i32 },
    Say(String),
    Pair(i32, i32),
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Number(i32),
    Text(String),
    List(Vec<i32>),
    Sized(Size),
}

#[derive(Debug, Serialize, Deserialize)]
enum PartlyUntagged {
    Auto,
    #[serde(untagged)]
    Exactly(i32),
}

const SKIP: &[&str] = &["skip"];
const TAGGED: &[&str] = &["tagged"];
const POSITIONAL: &[&str] = &["bincode", "mysql"];

fn size() -> Size {
    Size {
        width: 2,
        unit: "cm".into(),
    }
}

#[rustfmt::skip]
pub fn cases() -> Vec<Case> {
    let a = || "a".to_owned();
    vec![
        Case::field("rename", "`rename`, `rename_all`",
            [State::OnHold, State::Done].map(|state| Renamed { first_name: a(), height: 2, state })),
        Case::field("alias", "`alias`",
            [Level::Low, Level::High, Level::Off].map(|level| Aliased { name: a(), count: 2, level })),
        Case::field("rename-one-way", "`rename(serialize = …)` to an alias", [TwoNames { first: 1, second: 2 }])
            .or_fails_naming(&["rename"]),
        Case::field("default", "`default`, `deny_unknown_fields`",
            [Defaulted::default(), Defaulted { count: 1, name: a() }]),
        Case::field("default-some", "`None` in a field whose `default` is `Some`",
            [DefaultSome { name: None }, DefaultSome { name: Some(a()) }]),
        Case::field("skip", "`skip` on a field", [Skipping { first: 1, cache: 0, last: 2 }]),
        Case::field("skip-if-none", "`skip_serializing_if` on an `Option`",
            [None, Some(a())].map(|note| SkipsNone { note, last: 2 })).or_fails_naming(SKIP),
        Case::field("skip-if-empty", "`skip_serializing_if` on a `Vec`",
            [vec![], vec![a()]].map(|tags| SkipsEmpty { tags, last: 2 })).or_fails_naming(SKIP),
        Case::field("skip-if-number", "`skip_serializing_if` on a number",
            [7, 1].map(|count| SkipsZero { count, last: 2 })).or_fails_naming(SKIP),
        Case::field("skip-if-some", "`skip_serializing_if` that leaves out a `Some`", [SkipsSome { name: some_fallback() }])
            .or_fails_naming(SKIP).unseen_by(&["mysql", "hazelcast", "hazelcast-draft", "fory", "fury"]),
        Case::field("skip-if-member", "`skip_serializing_if` in a tuple struct",
            [SkipsMember(None, Some(a())), SkipsMember(Some(a()), None)])
            .or_fails_naming(SKIP).unseen_by(&["bincode", "mysql", "orientdb"]),
        Case::field("skip-serializing", "`skip_serializing` alone", [NeverWritten { secret: 0, last: 2 }])
            .or_fails_naming(SKIP).unseen_by(POSITIONAL),
        Case::field("skip-deserializing", "`skip_deserializing` alone", [NeverRead { derived: 0, last: 2 }])
            .or_fails_naming(SKIP).unseen_by(POSITIONAL),
        Case::field("skip-variant", "`skip` on a variant before others",
            [SkipsVariant::First, SkipsVariant::Second, SkipsVariant::Third])
            .or_fails_naming(SKIP).unseen_by(POSITIONAL),
        Case::field("other", "`other`", [Open::Known, Open::Unknown]),
        Case::field("transparent", "`transparent`", [Transparent { inner: vec![1, 2] }]),
        Case::field("converted", "`with`, `into`, `try_from`", [Converted { email: Email("a@b".into()), port: 80 }]),
        Case::field("flatten-struct", "`flatten` on a struct", [FlatStruct { id: 1, size: size() }])
            .or_fails_naming(&["flatten"]),
        Case::field("flatten-map", "`flatten` on a map", [FlatMap { id: 1, rest: [(a(), 2)].into() }])
            .or_fails_naming(&["flatten"]),
        Case::field("tagged-struct", "`tag` on a struct", [TaggedStruct { id: 1 }])
            .or_fails_naming(&["`tag`"]).unseen_by(POSITIONAL),
        Case::field("internally-tagged", "internally tagged enum",
            [Internal::Stop, Internal::Go { speed: 1 }, Internal::Resize(size())])
            .or_fails_naming(TAGGED).with_type::<Size>(),
        Case::field("adjacently-tagged", "adjacently tagged enum",
            [Adjacent::Stop, Adjacent::Go { speed: 1 }, Adjacent::Say(a()), Adjacent::Pair(1, 2)])
            .or_fails_naming(&["tagged", "leaves this field out", "is not registered"]).with_type::<Adjacent>(),
        Case::field("untagged", "untagged enum",
            [Untagged::Number(1), Untagged::Text(a()), Untagged::List(vec![1]), Untagged::Sized(size())])
            .or_fails_naming(TAGGED).with_type::<Size>(),
        Case::field("untagged-variant", "`untagged` on one variant", [PartlyUntagged::Auto, PartlyUntagged::Exactly(1)])
            .or_fails_naming(TAGGED),
    ]
}
