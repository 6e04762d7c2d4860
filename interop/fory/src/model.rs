//! The types that are exchanged. Those that the fory crate can derive serve both Rust sides.

use std::collections::{BTreeMap, BTreeSet};

use fory::{ForyEnum, ForyStruct, ForyUnion};
use polywire::fory::{Config, Registration, fixed, tagged};
use polywire::types;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::peer::Mode;

#[derive(Debug, PartialEq, Serialize, Deserialize, ForyStruct)]
pub struct Scalars {
    pub flag: bool,
    pub tiny: i8,
    pub small: i16,
    pub medium: i32,
    pub large: i64,
    pub octet: u8,
    pub port: u16,
    pub count: u32,
    pub total: u64,
    pub ratio: f32,
    pub mean: f64,
    pub text: String,
    #[serde(with = "types::bytes")]
    #[fory(bytes)]
    pub blob: Vec<u8>,
    pub maybe_flag: Option<bool>,
    pub maybe_medium: Option<i32>,
    pub maybe_mean: Option<f64>,
    pub maybe_text: Option<String>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize, ForyStruct)]
pub struct Encodings {
    #[fory(id = 40)]
    pub label: String,
    #[serde(with = "fixed")]
    #[fory(id = 7, encoding = fixed)]
    pub fixed_int: i32,
    #[serde(with = "fixed")]
    #[fory(id = 6, encoding = fixed)]
    pub fixed_long: i64,
    #[serde(with = "tagged")]
    #[fory(id = 5, encoding = tagged)]
    pub tagged_long: i64,
    #[serde(with = "fixed")]
    #[fory(id = 10, encoding = fixed)]
    pub fixed_count: u32,
    #[serde(with = "fixed")]
    #[fory(id = 2, encoding = fixed)]
    pub fixed_total: u64,
    #[serde(with = "tagged")]
    #[fory(id = 1, encoding = tagged)]
    pub tagged_total: u64,
    #[fory(id = 9)]
    pub note: String,
}

const ENCODINGS_TAGS: &[(&str, u32)] = &[
    ("label", 40),
    ("fixed_int", 7),
    ("fixed_long", 6),
    ("tagged_long", 5),
    ("fixed_count", 10),
    ("fixed_total", 2),
    ("tagged_total", 1),
    ("note", 9),
];

#[derive(Debug, PartialEq, Serialize, Deserialize, ForyStruct)]
pub struct Collections {
    pub numbers: Vec<i32>,
    pub words: Vec<String>,
    pub sparse: Vec<Option<i64>>,
    pub grid: Vec<Vec<i32>>,
    #[serde(with = "types::set")]
    pub labels: BTreeSet<String>,
    pub scores: BTreeMap<String, i64>,
    pub notes: BTreeMap<i32, Option<String>>,
    pub series: BTreeMap<String, Vec<f64>>,
}

/// Its name is long enough to be hashed on the wire, and that hash is negative.
#[derive(Debug, PartialEq, Serialize, Deserialize, ForyStruct)]
pub struct PackedArraysOfAllPrimitives {
    #[serde(with = "types::array")]
    #[fory(array)]
    pub flags: Vec<bool>,
    #[serde(with = "types::array")]
    #[fory(array)]
    pub shorts: Vec<i16>,
    #[serde(with = "types::array")]
    #[fory(array)]
    pub ints: Vec<i32>,
    #[serde(with = "types::array")]
    #[fory(array)]
    pub longs: Vec<i64>,
    #[serde(with = "types::array")]
    #[fory(array)]
    pub floats: Vec<f32>,
    #[serde(with = "types::array")]
    #[fory(array)]
    pub doubles: Vec<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ForyEnum)]
#[serde(rename_all = "UPPERCASE")]
pub enum Status {
    #[default]
    Open,
    Paid,
    Shipped,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ForyStruct)]
pub struct Line {
    pub sku: String,
    pub quantity: i32,
    pub price: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ForyStruct)]
pub struct Address {
    pub street: String,
    pub floor: Option<i16>,
}

/// `ship_to` is declared first and written last, so its type is numbered out of serde's order.
#[derive(Debug, PartialEq, Serialize, Deserialize, ForyStruct)]
pub struct Order {
    pub ship_to: Address,
    pub id: i64,
    pub status: Status,
    pub lines: Vec<Line>,
    pub bill_to: Option<Address>,
    pub previous: Option<Status>,
    pub history: Vec<Status>,
    pub by_sku: BTreeMap<String, Line>,
    pub gaps: Vec<Option<Line>>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize, ForyStruct)]
pub struct Tree {
    pub weight: i32,
    pub branches: Vec<Tree>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize, ForyUnion)]
pub enum Method {
    #[fory(default)]
    Voucher(String),
    Points(i64),
    Invoice(Address),
    #[serde(skip)]
    #[fory(unknown)]
    Unknown(fory::UnknownCase),
}

#[derive(Debug, PartialEq, Serialize, Deserialize, ForyStruct)]
pub struct Payment {
    pub method: Method,
    pub amount: i64,
}

/// Third-party types, which the fory crate cannot derive for.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    pub id: Uuid,
    #[serde(with = "types::jiff")]
    pub at: jiff::Timestamp,
    #[serde(with = "types::jiff")]
    pub day: jiff::civil::Date,
    #[serde(with = "types::jiff")]
    pub took: jiff::SignedDuration,
    /// With no annotation, jiff makes itself a string.
    pub logged: jiff::Timestamp,
    pub cost: types::Decimal,
}

/// Each instance is a type of its own on the wire, although serde gives them one name.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Versioned<T> {
    pub version: u32,
    pub value: T,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Batch {
    pub lines: Vec<Versioned<Line>>,
    pub notes: Vec<Versioned<String>>,
}

/// An earlier version than the peers'. They skip `archive` and we skip `abroad` and `basket`,
/// each of which may hold the first use of a type that `home` refers back to.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Profile {
    pub id: i64,
    #[serde(default)]
    pub archive: Vec<Address>,
    pub home: Address,
    pub name: String,
    pub score: Option<f64>,
}

/// Gives out the identities that every side uses: ids from 100, or names in one namespace.
pub struct Identities {
    by_name: bool,
    last_id: u32,
}

pub enum Identity {
    Id(u32),
    Name(String),
}

impl Identities {
    pub fn new(mode: Mode) -> Self {
        let by_name = mode.by_name;
        let last_id = 99;
        Self { by_name, last_id }
    }

    pub fn next(&mut self, name: &str) -> Identity {
        self.last_id += 1;
        match self.by_name {
            true => Identity::Name(format!("interop.{name}")),
            false => Identity::Id(self.last_id),
        }
    }
}

pub fn config(mode: Mode) -> polywire::Result<Config> {
    let mut identities = Identities::new(mode);
    let mut next = |name| match identities.next(name) {
        Identity::Id(id) => Registration::id(id),
        Identity::Name(name) => Registration::name(&name),
    };
    let with_tags = |registration| {
        (ENCODINGS_TAGS.iter()).fold(registration, |r: Registration, &(field, tag)| {
            r.tag(field, tag)
        })
    };
    Config::new()
        .compatible(mode.compatible)
        .track_references(mode.track_references)
        .register_with::<Scalars>(next("Scalars"))?
        .register_with::<Encodings>(with_tags(next("Encodings")))?
        .register_with::<Collections>(next("Collections"))?
        .register_with::<PackedArraysOfAllPrimitives>(next("PackedArraysOfAllPrimitives"))?
        .register_with::<Status>(next("Status"))?
        .register_with::<Line>(next("Line"))?
        .register_with::<Address>(next("Address"))?
        .register_with::<Order>(next("Order"))?
        .register_with::<Tree>(next("Tree"))?
        .register_with::<Method>(next("Method"))?
        .register_with::<Payment>(next("Payment"))?
        .register_with::<Event>(next("Event"))?
        .register_with::<Versioned<Line>>(next("VersionedLine"))?
        .register_with::<Versioned<String>>(next("VersionedText"))?
        .register_with::<Batch>(next("Batch"))?
        .register_with::<Profile>(next("Profile"))
}
