//! The obvious Rust types for the classes of `interop/orientdb/shop.sql`. That program uses them too.

use std::collections::BTreeMap;

use chrono::{DateTime, NaiveDate, NaiveDateTime, Utc};
use polywire::orientdb::Link;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Address {
    pub street: String,
    pub zip_code: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "@class")]
pub enum Place {
    Address(Address),
    Office {
        #[serde(flatten)]
        address: Address,
        floor: u8,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Audited {
    pub created_at: NaiveDateTime,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Party {
    pub name: String,
    pub nick_name: Option<String>,
    pub photo: Vec<u8>,
}

/// It inherits through `flatten`, and has chrono's dates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Person {
    #[serde(flatten)]
    pub party: Party,
    #[serde(flatten)]
    pub audited: Audited,
    pub external_id: uuid::Uuid,
    pub age: u32,
    pub level: u8,
    pub height: f64,
    pub active: bool,
    pub born: NaiveDate,
    pub last_seen: Option<DateTime<Utc>>,
    pub balance: Decimal,
    pub employer: Link,
    pub tags: Vec<String>,
    pub scores: BTreeMap<String, u16>,
    pub holidays: Vec<NaiveDate>,
    pub home: Address,
    pub addresses: Vec<Address>,
    pub places: BTreeMap<String, Place>,
    pub past_employers: Vec<Link>,
    pub favourites: Vec<String>,
    pub contacts: BTreeMap<String, Link>,
    pub note: String,
    pub out_knows: Vec<Link>,
}

/// It has jiff's date.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Knows {
    pub out: Link,
    pub r#in: Link,
    pub since: jiff::civil::Date,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Invoice {
    pub number: u64,
    pub total: Decimal,
}

/// The least that a `Person` must have, with jiff's times.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Visitor {
    pub name: String,
    pub created_at: jiff::civil::DateTime,
    pub last_seen: jiff::Timestamp,
}

pub fn visitor() -> Visitor {
    Visitor {
        name: "Eve".into(),
        created_at: jiff::civil::datetime(2024, 2, 29, 13, 5, 9, 250_000_000),
        last_seen: jiff::Timestamp::UNIX_EPOCH,
    }
}
