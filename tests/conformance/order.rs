//! An ordinary message that every format and dialect can hold.

use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    pub id: i64,
    pub lines: Vec<Line>,
    pub note: Option<String>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub count: i32,
    pub sku: String,
}

/// The `sku` of the second line.
pub const SECOND_SKU: &str = "second";

pub fn order() -> Order {
    let line = |count, sku: &str| Line {
        count,
        sku: sku.into(),
    };
    Order {
        id: 7,
        lines: vec![line(1, "first"), line(2, SECOND_SKU), line(3, "third")],
        note: Some("fragile".into()),
    }
}

/// Where `text` is in `bytes`.
pub fn position(bytes: &[u8], text: &str) -> usize {
    let mut windows = bytes.windows(text.len());
    windows
        .position(|window| window == text.as_bytes())
        .unwrap()
}
