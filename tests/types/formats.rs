//! One struct of every type and wrapper serves all the formats.

#![cfg(feature = "default")]

use std::collections::BTreeSet;
use std::time::{SystemTime, UNIX_EPOCH};

use polywire::orientdb::{BagTree, Custom, Link, LinkBag, LinkList};
use polywire::types::*;
use serde::{Deserialize, Serialize};

use crate::parsed;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Wrapped {
    date: Date,
    time: Time,
    local: DateTime,
    offset: OffsetDateTime,
    instant: Timestamp,
    span: Duration,
    integer: BigInt,
    decimals: Vec<Decimal>,
    half: F16,
    brain: Bf16,
    set: Set<BTreeSet<i32>>,
    array: Array<Vec<f32>>,
    bytes: Bytes,
    #[serde(with = "std_time")]
    seen: Option<SystemTime>,
    link: Link,
    links: LinkList<Vec<Link>>,
    bag: LinkBag,
    custom: Custom,
}

fn wrapped() -> Wrapped {
    Wrapped {
        date: parsed("2024-02-29"),
        time: parsed("13:05:09.250"),
        local: parsed("2024-02-29T13:05:09"),
        offset: parsed("2024-02-29T13:05:09+05:30"),
        instant: parsed("1969-12-31T23:59:59.999Z"),
        span: parsed("-PT0.250S"),
        integer: parsed(&"9".repeat(60)),
        decimals: vec![parsed("-1.50"), parsed("1.2E+5")],
        half: parsed("1.5"),
        brain: parsed("-2"),
        set: Set([3, 1].into()),
        array: Array(vec![0.5]),
        bytes: Bytes(vec![0, 255]),
        seen: Some(UNIX_EPOCH),
        link: parsed("#12:34"),
        links: LinkList(vec![Link::new(1, 2)]),
        bag: BagTree::new(7, 2, 1024).into(),
        custom: parsed("a.B:00ff"),
    }
}

macro_rules! round_trips {
    ($($format:ident: $config:expr;)*) => {$(
        #[test]
        fn $format() {
            use polywire::$format::Config;

            let config: Config = $config;
            let bytes = config.serialize(&wrapped()).unwrap();
            assert_eq!(config.deserialize::<Wrapped>(&bytes).unwrap(), wrapped());
        }
    )*};
}

round_trips! {
    bincode: Config::new();
    mysql: Config::new();
    serialisepp: Config::new();
    hazelcast: Config::new();
    fory: Config::new().register::<Wrapped>(1).unwrap();
    fury: Config::new().decimals_as_text(true).register::<Wrapped>(1).unwrap();
    orientdb: Config::new();
}

#[test]
fn a_float_keeps_its_digits_in_rust_decimal() {
    use ::rust_decimal::Decimal;
    use polywire::{fory, hazelcast, orientdb};

    #[derive(Serialize, Deserialize)]
    struct One<T> {
        value: T,
    }

    let builtin = hazelcast::Config::new().builtin_types(true);
    let embedding = hazelcast::Config::new().embed_schemas(true);
    for (value, digits) in [
        (56286233608878088.0, Some("56286233608878088")),
        (0.1, Some("0.1")),
        (1e-40, None),
    ] {
        let one = One::<f64> { value };
        let field = |read: polywire::Result<One<Decimal>>| read.map(|one| one.value);
        for read in [
            fory::from_bytes(&fory::to_bytes(&value).unwrap()),
            builtin.deserialize(&builtin.serialize(&value).unwrap()),
            field(embedding.deserialize(&embedding.serialize(&one).unwrap())),
            field(orientdb::from_bytes(&orientdb::to_bytes(&one).unwrap())),
        ] {
            assert_eq!(read.ok().map(|read| read.to_string()).as_deref(), digits);
        }
    }
}
