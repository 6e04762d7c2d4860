//! A value with no Rust type makes the same bytes as the Rust type, in each format.

use std::collections::BTreeMap;

use polywire::shape::Shape;
use polywire::types::{Date, Decimal};
use polywire::value::{Seed, Shaped, Value};
use polywire::{bincode, fory, hazelcast, mysql, orientdb, serialisepp};
use serde::de::DeserializeSeed;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Invoice {
    id: u32,
    #[serde(alias = "buyer")]
    customer: String,
    note: Option<String>,
    due: Date,
    lines: Vec<Line>,
    counts: BTreeMap<String, i64>,
    state: State,
    discount: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct Line {
    price: Decimal,
    codes: Vec<i16>,
}

#[derive(Serialize, Deserialize)]
enum State {
    Open,
    Paid,
}

const JSON: &str = r#"{"id": 7, "buyer": "Åsa", "due": "2024-02-29", "state": "Paid",
    "lines": [{"price": "1.50", "codes": [1, -2]}], "counts": {"a": -9007199254740993}, "discount": 0.25}"#;

fn fixture() -> (Invoice, Shape, Value) {
    let shape = Shape::of::<Invoice>().unwrap();
    // Through its JSON, so that nothing can lean on what only a traced shape knows.
    let shape = Shape::deserialize(serde_json::to_value(shape).unwrap()).unwrap();
    let mut json = serde_json::Deserializer::from_str(JSON);
    let value = Seed::new(&shape).deserialize(&mut json).unwrap();
    (serde_json::from_str(JSON).unwrap(), shape, value)
}

macro_rules! without_shapes {
    ($($format:ident)*) => {$(
        #[test]
        fn $format() {
            let ((invoice, shape, value), config) = (fixture(), $format::Config::new());
            let bytes = config.serialize(&invoice).unwrap();
            let mut deserializer = $format::Deserializer::from_slice(&bytes, &config);
            assert_eq!(Seed::new(&shape).deserialize(&mut deserializer).unwrap(), value);
            assert_eq!(config.serialize(&Shaped::new(value, &shape).unwrap()).unwrap(), bytes);
        }
    )*};
}
without_shapes!(bincode mysql orientdb);

macro_rules! with_shapes {
    ($($format:ident => $config:expr,)*) => {$(
        #[test]
        fn $format() -> polywire::Result<()> {
            let ((invoice, shape, value), config) = (fixture(), $config);
            let bytes = config.serialize(&invoice)?;
            let mut deserializer = $format::Deserializer::with_shape(&bytes, &config, &shape)?;
            assert_eq!(Seed::new(&shape).deserialize(&mut deserializer)?, value);
            assert_eq!(config.serialize_with_shape(&Shaped::new(value, &shape)?, &shape)?, bytes);
            Ok(())
        }
    )*};
}
with_shapes! {
    serialisepp => serialisepp::Config::new(),
    hazelcast => hazelcast::Config::new(),
    fory => fory::Config::new().register::<Invoice>(1)?.register::<Line>(2)?.register::<State>(3)?,
}

#[test]
fn an_enum_whose_visitor_reads_the_key_as_an_enum_is_traced_and_read() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Route {
        to: ipnet::IpNet,
    }

    let shape = serde_json::to_value(Shape::of::<Route>().unwrap()).unwrap();
    assert_eq!(shape["types"]["IpNet"]["enum"].as_array().unwrap().len(), 2);
    let fory = fory::Config::new().register_all::<Route>("net").unwrap();
    for to in ["10.0.0.0/8", "fd00::/32"] {
        let route = Route {
            to: to.parse().unwrap(),
        };
        macro_rules! read_back {
            ($($config:expr),*) => {$(
                let bytes = $config.serialize(&route).unwrap();
                assert_eq!($config.deserialize::<Route>(&bytes).unwrap(), route);
            )*};
        }
        read_back!(
            bincode::Config::new(),
            mysql::Config::new(),
            serialisepp::Config::new()
        );
        read_back!(hazelcast::Config::new(), orientdb::Config::new(), fory);
    }
}
