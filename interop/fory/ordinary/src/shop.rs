//! The obvious Rust types for the classes in `java/shop` and `python/shop.py`, and their samples.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::time::Duration;

use chrono::{DateTime, NaiveDate, Utc};
use polywire::fory;
use polywire::types::Bytes;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

const NOW: &str = "2024-02-29T13:05:09.123456Z";

#[derive(Serialize, Deserialize, Debug, PartialEq)]
pub enum Status {
    Draft,
    Active,
    Archived,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Entity {
    id: u64,
    created_at: DateTime<Utc>,
    owner_id: Option<String>,
    status: Status,
    etag: Vec<u8>,
}

fn stored(id: u64) -> Entity {
    Entity {
        id,
        created_at: NOW.parse().expect("it is an instant"),
        owner_id: Some("ann".into()),
        status: Status::Active,
        etag: vec![1, 200],
    }
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Address {
    line1: String,
    line2: Option<String>,
    city: String,
    zip_code: u32,
}

fn address() -> Address {
    Address {
        line1: "Domkloster 4".into(),
        line2: None,
        city: "Köln".into(),
        zip_code: 50667,
    }
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
pub struct Line {
    sku: String,
    quantity: u32,
    unit_price: Decimal,
}

pub fn line() -> Line {
    Line {
        sku: "tea".into(),
        quantity: 2,
        unit_price: Decimal::new(1990, 2),
    }
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
pub struct Customer {
    #[serde(flatten)]
    entity: Entity,
    full_name: String,
    home_page_url: Option<String>,
    loyalty_points: u32,
    birthday: NaiveDate,
    address: Address,
    interests: HashSet<String>,
}

pub fn customer() -> Customer {
    Customer {
        entity: stored(7),
        full_name: "Zoë 東京".into(),
        home_page_url: Some("https://example.com/zoe".into()),
        loyalty_points: 1200,
        birthday: NaiveDate::from_ymd_opt(1990, 12, 31).expect("it is a date"),
        address: address(),
        interests: ["chess".into(), "tea".into()].into(),
    }
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
pub struct Card {
    masked_pan: String,
    expiry_year: u16,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
pub struct Transfer {
    iban: String,
    fee: Decimal,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
pub enum Payment {
    Card(Card),
    Transfer(Transfer),
}

fn card(masked_pan: &str, expiry_year: u16) -> Payment {
    Payment::Card(Card {
        masked_pan: masked_pan.into(),
        expiry_year,
    })
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
pub struct Order {
    #[serde(flatten)]
    entity: Entity,
    external_uuid: Uuid,
    customer: Customer,
    lines: Vec<Line>,
    payment: Payment,
    refunds: Vec<Payment>,
    stock_by_sku: HashMap<String, u32>,
    hold_time: Duration,
    coupon_code: Option<String>,
}

pub fn order() -> Order {
    let transfer = Payment::Transfer(Transfer {
        iban: "DE02".into(),
        fee: Decimal::new(35, 2),
    });
    Order {
        entity: stored(8),
        external_uuid: uuid::uuid!("123e4567-e89b-12d3-a456-426614174000"),
        customer: customer(),
        lines: vec![line(), line()],
        payment: card("4***1", 2031),
        refunds: vec![transfer, card("5***2", 2029)],
        stock_by_sku: [("tea".into(), 40)].into(),
        hold_time: Duration::from_millis(90_500),
        coupon_code: None,
    }
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
pub struct Survey {
    site_id: usize,
    is_complete: bool,
    thumbnail_png: Vec<u8>,
    grid: Vec<Vec<i32>>,
    depths: Vec<f64>,
    labels: Vec<String>,
    counts: Vec<u32>,
    origin: (f64, f64),
    readings: HashMap<String, Vec<u8>>,
    visits: Vec<jiff::civil::Date>,
    uploaded_at: jiff::Timestamp,
    status: Status,
    retries: Option<u8>,
}

pub fn survey() -> Survey {
    Survey {
        site_id: 12,
        is_complete: true,
        thumbnail_png: b"\x89PNG".into(),
        grid: vec![vec![1, 2], vec![], vec![-3]],
        depths: vec![1.5, 2.25],
        labels: vec!["north".into(), "south".into()],
        counts: vec![3, 4],
        origin: (50.94, 6.96),
        readings: [("ph".into(), vec![7, 8])].into(),
        visits: vec![jiff::civil::date(2024, 2, 29)],
        uploaded_at: NOW.parse().expect("it is an instant"),
        status: Status::Archived,
        retries: Some(3),
    }
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
pub struct Shipment {
    #[serde(with = "fory::shared")]
    bill_to: Rc<Address>,
    #[serde(with = "fory::shared")]
    ship_to: Rc<Address>,
}

pub fn shipment() -> Shipment {
    let both = Rc::new(address());
    Shipment {
        bill_to: Rc::clone(&both),
        ship_to: both,
    }
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
pub struct Color(Bytes<[u8; 3]>);

#[derive(Serialize, Deserialize, Debug, PartialEq)]
pub struct Theme {
    accent: Color,
    name: String,
    palette: Vec<Color>,
}

pub fn theme() -> Theme {
    Theme {
        accent: Color(Bytes([255, 128, 0])),
        name: "dusk".into(),
        palette: vec![Color(Bytes([1, 2, 3])), Color(Bytes([4, 5, 6]))],
    }
}
