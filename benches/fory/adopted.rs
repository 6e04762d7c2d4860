//! Obvious structs that adopt the peer's class, each beside a struct that spells that class with
//! wrappers. Both write the same bytes.

use std::hint::black_box;

use chrono::{DateTime, NaiveDate, Utc};
use polywire::fory::Config;
use polywire::types::{self, Array, Bytes};
use rust_decimal::Decimal;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

#[derive(Serialize, Deserialize)]
struct Reading {
    id: u64,
    sensor: u32,
    level: u16,
    name: String,
    payload: Vec<u8>,
    samples: Vec<u32>,
    weights: Vec<f64>,
    grid: Vec<Vec<i32>>,
    retries: Option<u32>,
}

#[derive(Serialize, Deserialize)]
struct WrappedReading {
    id: i64,
    sensor: i32,
    level: i32,
    name: String,
    payload: Bytes,
    samples: Vec<i32>,
    weights: Array<Vec<f64>>,
    grid: Vec<Array<Vec<i32>>>,
    retries: Option<i32>,
}

#[derive(Serialize, Deserialize)]
struct Invoice {
    id: Uuid,
    issued_at: DateTime<Utc>,
    paid_at: Option<DateTime<Utc>>,
    due: NaiveDate,
    total: Decimal,
    rates: Vec<Decimal>,
}

#[derive(Serialize, Deserialize)]
struct WrappedInvoice {
    #[serde(with = "types::uuid")]
    id: Uuid,
    #[serde(with = "types::chrono")]
    issued_at: DateTime<Utc>,
    #[serde(with = "types::chrono")]
    paid_at: Option<DateTime<Utc>>,
    #[serde(with = "types::chrono")]
    due: NaiveDate,
    #[serde(with = "types::rust_decimal")]
    total: Decimal,
    #[serde(with = "types::rust_decimal")]
    rates: Vec<Decimal>,
}

#[derive(Serialize, Deserialize)]
struct Entity {
    id: u64,
    version: u32,
    created_by: String,
    deleted_by: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Account {
    #[serde(flatten)]
    entity: Entity,
    name: String,
    email: Option<String>,
    balance: f64,
    active: bool,
    roles: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct WrappedAccount {
    id: i64,
    version: i32,
    created_by: String,
    deleted_by: Option<String>,
    name: String,
    email: Option<String>,
    balance: f64,
    active: bool,
    roles: Vec<String>,
}

type Writer = Box<dyn Fn() -> Vec<u8>>;

/// A row's name, and what writes the struct with wrappers and the adopted one.
type Row = (String, Writer, Writer);

/// Each struct alone, and in a list.
pub fn writers() -> Vec<Row> {
    [
        rows::<WrappedReading, Reading>("numbers and lists", reading),
        rows::<WrappedInvoice, Invoice>("dates and decimals", invoice),
        rows::<WrappedAccount, Account>("subclass", account),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn rows<W, A>(name: &str, make: fn() -> W) -> [Row; 2]
where
    W: Serialize + DeserializeOwned + 'static,
    A: Serialize + DeserializeOwned + 'static,
{
    let peer = Config::new().register::<W>(1).unwrap();
    let adopting = Config::new().adopt(&peer.serialize(&make()).unwrap());
    let configs = [peer, adopting.unwrap().register::<A>(1).unwrap()];
    let list: Vec<_> = (0..20).map(|_| make()).collect();
    [
        row::<_, A>(name.into(), configs.clone(), make()),
        row::<_, Vec<A>>(format!("{name} list"), configs, list),
    ]
}

fn row<W, A>(name: String, [peer, adopting]: [Config; 2], wrapped: W) -> Row
where
    W: Serialize + DeserializeOwned + 'static,
    A: Serialize + DeserializeOwned + 'static,
{
    let bytes = peer.serialize(&wrapped).unwrap();
    let obvious: A = adopting.deserialize(&bytes).unwrap();
    assert_eq!(adopting.serialize(&obvious).unwrap(), bytes, "{name}");
    (
        name,
        Box::new(move || peer.serialize(black_box(&wrapped)).unwrap()),
        Box::new(move || adopting.serialize(black_box(&obvious)).unwrap()),
    )
}

fn reading() -> WrappedReading {
    WrappedReading {
        id: 48_151_623,
        sensor: 4_200,
        level: 17,
        name: "north boiler".into(),
        payload: Bytes(vec![200; 48]),
        samples: (0..16).map(|step| 900 * step).collect(),
        weights: Array(vec![0.25; 8]),
        grid: vec![Array(vec![7; 4]); 3],
        retries: Some(2),
    }
}

fn invoice() -> WrappedInvoice {
    let issued_at = DateTime::from_timestamp(1_700_000_000, 123_000_000).unwrap();
    WrappedInvoice {
        id: Uuid::from_u128(0x6f1c_2b7e_90d4_4a35_8c11_5e02_a9b7_33d8),
        issued_at,
        paid_at: Some(issued_at),
        due: issued_at.date_naive(),
        total: Decimal::new(129_990, 2),
        rates: vec![Decimal::new(19, 2), Decimal::new(7, 2)],
    }
}

fn account() -> WrappedAccount {
    WrappedAccount {
        id: 48_151_623,
        version: 12,
        created_by: "importer".into(),
        deleted_by: None,
        name: "Harbour supplies".into(),
        email: Some("accounts@example.com".into()),
        balance: 1_250.5,
        active: true,
        roles: vec!["buyer".into(), "seller".into()],
    }
}
