//! A type with some of everything that both dialects hold.

use std::collections::BTreeMap;

use polywire::hazelcast::{Config, Dialect};
use polywire::types::{Date, Decimal};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    pub id: u64,
    pub paid: bool,
    pub day: Date,
    pub total: Decimal,
    pub note: Option<String>,
    pub lines: Vec<Line>,
    pub flags: Vec<bool>,
    pub weights: [u16; 2],
    pub stock: BTreeMap<String, i32>,
    pub events: Vec<Event>,
    pub pair: (i8, String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub sku: String,
    pub count: u16,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Event {
    Placed,
    Noted(String),
    Added(Line),
    Moved(i8, i8),
    Split { parts: Vec<u32> },
}

pub fn order() -> Order {
    let line = |sku: &str, count| Line {
        sku: sku.into(),
        count,
    };
    Order {
        id: 9,
        paid: true,
        day: Date::new(2024, 2, 29).unwrap(),
        total: Decimal::new(1250, 2),
        note: Some("é".into()),
        lines: vec![line("tea", 2), line("jam", 1)],
        flags: vec![true, false, true],
        weights: [1, 65535],
        stock: [("a".into(), 1), ("b".into(), -1)].into(),
        events: vec![
            Event::Placed,
            Event::Noted("x".into()),
            Event::Added(line("rye", 3)),
            Event::Moved(1, -1),
            Event::Split {
                parts: vec![7, u32::MAX],
            },
        ],
        pair: (-3, "p".into()),
    }
}

/// Each way to write a message.
pub fn configs() -> [Config; 6] {
    let draft = || Config::new().dialect(Dialect::Draft);
    let embedding = || Config::new().embed_schemas(true);
    [
        Config::new(),
        Config::new().little_endian(),
        embedding(),
        embedding().little_endian(),
        draft(),
        draft().little_endian(),
    ]
}
