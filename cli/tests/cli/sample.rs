//! One value, as the library writes it in every format.

use std::collections::BTreeMap;

use polywire::shape::Shape;
use polywire::types::{Bytes, Timestamp};
use polywire::{bincode, fory, fury, hazelcast, mysql, orientdb, serialisepp};
use serde::{Deserialize, Serialize};

use crate::shell::Shell;

#[derive(Serialize, Deserialize)]
pub struct Order {
    id: i64,
    placed: Timestamp,
    ratio: f64,
    digest: Bytes,
    note: Option<String>,
    state: State,
    lines: Vec<Line>,
    stock: BTreeMap<String, i32>,
}

#[derive(Serialize, Deserialize)]
pub struct Line {
    pub sku: String,
    pub count: i32,
}

#[derive(Serialize, Deserialize)]
enum State {
    Open,
    Closed,
}

pub const JSON: &str = concat!(
    r#"{"id":9007199254740993,"placed":"2024-02-29T12:00:00Z","#,
    r#""ratio":"NaN","digest":[0,255],"note":null,"state":"Closed","#,
    r#""lines":[{"sku":"tea","count":2},{"sku":"jam","count":-1}],"stock":{"tea":7}}"#
);

pub fn line(sku: &str, count: i32) -> Line {
    let sku = sku.into();
    Line { sku, count }
}

pub fn order() -> Order {
    Order {
        id: (1 << 53) + 1,
        placed: "2024-02-29T12:00:00Z".parse().unwrap(),
        ratio: f64::NAN,
        digest: Bytes(vec![0, 255]),
        note: None,
        state: State::Closed,
        lines: vec![line("tea", 2), line("jam", -1)],
        stock: [("tea".into(), 7)].into(),
    }
}

/// A folder with the shapes `order.json` and `line.json`.
pub fn shell() -> Shell {
    let json = |shape: polywire::Result<Shape>| serde_json::to_string(&shape.unwrap()).unwrap();
    (Shell::new().with("order.json", json(Shape::of::<Order>())))
        .with("line.json", json(Shape::of::<Line>()))
}

/// The flags that say the types of an order, for a command with these formats.
pub fn flags(formats: &str) -> &'static str {
    match formats.contains("fory") || formats.contains("fury") {
        true => "-s order.json --register Order=100 --register Line=101 --register State=102",
        false => "-s order.json",
    }
}

macro_rules! registered {
    ($format:ident) => {
        ($format::Config::new().register::<Order>(100).unwrap())
            .register::<Line>(101)
            .and_then(|config| config.register::<State>(102))
            .unwrap()
    };
}

/// The order in each format's default dialect.
pub fn in_each_format() -> Vec<(&'static str, Vec<u8>)> {
    let order = &order();
    unwrapped([
        ("bincode", bincode::to_bytes(order)),
        ("mysql", mysql::to_bytes(order)),
        ("serialisepp", serialisepp::to_bytes(order)),
        ("hazelcast", hazelcast::to_bytes(order)),
        ("fory", registered!(fory).serialize(order)),
        ("fury", registered!(fury).serialize(order)),
        ("orientdb", orientdb::to_bytes(order)),
    ])
}

/// The order in other dialects, each with its format and flags.
pub fn in_other_dialects() -> Vec<(&'static str, Vec<u8>)> {
    let order = &order();
    let latest = serialisepp::Config::new().dialect(serialisepp::Dialect::Latest);
    let compact = hazelcast::Config::new;
    let record = |version| orientdb::Config::new().version(version);
    let pvl = registered!(fury).long_encoding(fury::LongEncoding::Pvl);
    let utf16 = registered!(fury).string_encoding(fury::StringEncoding::Utf16);
    unwrapped([
        (
            "bincode --varint",
            bincode::Config::new().varint().serialize(order),
        ),
        (
            "bincode:big-endian",
            bincode::Config::new().big_endian().serialize(order),
        ),
        ("serialisepp --dialect latest", latest.serialize(order)),
        (
            "hazelcast --little-endian",
            compact().little_endian().serialize(order),
        ),
        (
            "hazelcast --embed-schemas",
            compact().embed_schemas(true).serialize(order),
        ),
        (
            "hazelcast --dialect draft",
            compact()
                .dialect(hazelcast::Dialect::Draft)
                .serialize(order),
        ),
        (
            "hazelcast --rename Line=a.Line",
            compact().rename("Line", "a.Line").serialize(order),
        ),
        (
            "fory --schema-consistent",
            registered!(fory).compatible(false).serialize(order),
        ),
        (
            "fury --compatible",
            registered!(fury).compatible(true).serialize(order),
        ),
        ("fury --long-encoding pvl", pvl.serialize(order)),
        ("fury --string-encoding utf16", utf16.serialize(order)),
        (
            "orientdb:v1",
            record(orientdb::Version::V1).serialize(order),
        ),
        (
            "orientdb --dialect V37 --class Order",
            record(orientdb::Version::V37)
                .class("Order")
                .serialize(order),
        ),
    ])
}

fn unwrapped<const N: usize>(
    messages: [(&'static str, polywire::Result<Vec<u8>>); N],
) -> Vec<(&'static str, Vec<u8>)> {
    messages
        .map(|(name, bytes)| (name, bytes.expect(name)))
        .into()
}

pub fn in_format(format: &str) -> Vec<u8> {
    let mut messages = in_each_format().into_iter();
    messages.find(|(name, _)| *name == format).unwrap().1
}
