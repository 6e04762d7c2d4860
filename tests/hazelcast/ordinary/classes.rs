//! The types that a Rust programmer would write for the Java classes in `com.acme.ordinary`, with
//! the values that `interop/hazelcast/java/Ordinary.java` has. The interop checks and the benchmark use them too.

use std::collections::{BTreeMap, BTreeSet};

use polywire::hazelcast::Schema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Status {
    Active,
    OnHold,
    Closed,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.acme.ordinary.Address")]
pub struct Address {
    pub street: String,
    pub zip_code: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.acme.ordinary.Line")]
pub struct Line {
    pub sku: String,
    pub quantity: usize,
    pub unit_price: rust_decimal::Decimal,
}

/// Java's class has a `comment` too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.acme.ordinary.Order")]
pub struct Order {
    pub id: u64,
    pub external_id: uuid::Uuid,
    pub status: Status,
    pub lines: Vec<Line>,
    pub tags: BTreeSet<String>,
    pub counts_by_depot: BTreeMap<String, u32>,
    pub ratings: Vec<u8>,
    pub bins: Vec<u32>,
    pub signature: Vec<u8>,
    pub total: rust_decimal::Decimal,
    pub due: chrono::NaiveDate,
    pub cut_off: jiff::civil::Time,
    pub packed_at: chrono::NaiveDateTime,
    pub placed_at: jiff::Timestamp,
    pub reminders: Vec<jiff::civil::Date>,
    pub priority: i64,
    pub parent_id: Option<u64>,
    pub floor: Option<u16>,
    pub attempts: u8,
    pub grade: char,
    pub discount: f64,
    pub weight: f32,
    pub gift_wrapped: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entity {
    pub id: u64,
    pub created_by: String,
    pub last_seen: Option<chrono::NaiveDateTime>,
    pub status: Status,
    pub billing_address: Address,
    pub notes: BTreeMap<u32, String>,
    pub etag: Vec<u8>,
    pub revision_count: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Customer {
    pub full_name: String,
    pub age: u8,
    pub former_addresses: Vec<Address>,
    #[serde(flatten)]
    pub entity: Entity,
}

/// serde hides this `rename`, so the class is found by its fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.acme.ordinary.VipCustomer")]
pub struct Vip {
    pub tier: u8,
    #[serde(flatten)]
    pub customer: Customer,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Animal {
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dog {
    pub tricks_known: u32,
    #[serde(flatten)]
    pub animal: Animal,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.acme.ordinary.Cat")]
pub struct Cat {
    pub name: String,
    pub lives: i32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Pet {
    Dog(Dog),
    Cat(Cat),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "com.acme.ordinary.Owner")]
pub struct Owner {
    pub name: String,
    pub favourite: Pet,
    pub former: Option<Pet>,
    pub pets: Vec<Pet>,
}

/// The schemas that Java has for the classes.
pub fn schemas() -> Vec<Schema> {
    let vectors = include_str!("../../vectors/hazelcast/extra/ordinary.jsonl");
    let mut first: serde_json::Value = vectors.lines().next().unwrap().parse().unwrap();
    serde_json::from_value(first["schemas"].take()).unwrap()
}

fn address(street: &str, zip_code: u32) -> Address {
    let street = street.into();
    Address { street, zip_code }
}

pub fn order() -> Order {
    let line = |sku: &str, quantity, price: &str| Line {
        sku: sku.into(),
        quantity,
        unit_price: price.parse().unwrap(),
    };
    Order {
        id: 7,
        external_id: "123e4567-e89b-12d3-a456-426614174000".parse().unwrap(),
        status: Status::OnHold,
        lines: vec![line("tea", 2, "9.95"), line("jam", 1, "-0.50")],
        tags: ["rush".into()].into(),
        counts_by_depot: [("north".into(), 3)].into(),
        ratings: vec![5, 4],
        bins: vec![1, 2_000_000_000],
        signature: vec![1, 255],
        total: "19.40".parse().unwrap(),
        due: "2024-02-29".parse().unwrap(),
        cut_off: "17:30".parse().unwrap(),
        packed_at: "2024-02-28T09:05:01.25".parse().unwrap(),
        placed_at: "2024-02-27T23:59:59Z".parse().unwrap(),
        reminders: vec!["2024-03-01".parse().unwrap()],
        priority: 2,
        parent_id: None,
        floor: Some(300),
        attempts: 7,
        grade: 'é',
        discount: 0.25,
        weight: 1.5,
        gift_wrapped: true,
    }
}

pub fn customer() -> Customer {
    Customer {
        full_name: "Ann Lee".into(),
        age: 36,
        former_addresses: vec![address("High Street", 99)],
        entity: Entity {
            id: 11,
            created_by: "sys".into(),
            last_seen: "2024-01-02T03:04:00".parse().ok(),
            status: Status::Active,
            billing_address: address("Mill Lane", 10115),
            notes: [(1, "calls often".into())].into(),
            etag: vec![128, 127],
            revision_count: Some(6),
        },
    }
}

pub fn vip() -> Vip {
    let customer = customer();
    Vip { tier: 3, customer }
}

pub fn dog(name: &str, tricks_known: u32) -> Pet {
    let animal = Animal { name: name.into() };
    Pet::Dog(Dog {
        tricks_known,
        animal,
    })
}

pub fn cat() -> Pet {
    let name = "Tom".into();
    Pet::Cat(Cat { name, lives: 9 })
}

pub fn owner() -> Owner {
    Owner {
        name: "Ann".into(),
        favourite: cat(),
        former: None,
        pets: vec![dog("Rex", 4), dog("Bo", 0)],
    }
}
