//! Seeded values of a type that uses all that the format holds.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use fastrand::Rng;
use polywire::fury::{Config, LongEncoding, StringEncoding};
use polywire::types;
use serde::{Deserialize, Serialize};

use crate::{Color, Point, consistent};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    pub lines: Vec<Line>,
    depots: BTreeMap<Color, Option<Point>>,
    id: u64,
    note: Option<String>,
    origin: Point,
    labels: BTreeSet<String>,
    #[serde(with = "types::array")]
    weights: Vec<f32>,
    digest: [u8; 4],
    route: Vec<Vec<Option<i64>>>,
    took: Duration,
    pair: (char, u16, Option<Point>),
    marker: (),
    color: Option<Color>,
    paid: bool,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub sku: String,
    count: u8,
    discount: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    gift: Option<Box<Line>>,
}

/// Both modes, each with the default encodings and with the others.
pub fn configs() -> [Config; 4] {
    let config = consistent()
        .register::<Order>(70)
        .unwrap()
        .register::<Line>(0)
        .unwrap();
    let other = config
        .clone()
        .long_encoding(LongEncoding::Pvl)
        .string_encoding(StringEncoding::Latin1);
    [
        config.clone(),
        config.compatible(true),
        other.clone(),
        other.compatible(true),
    ]
}

fn some<T, C: FromIterator<T>>(rng: &mut Rng, mut make: impl FnMut(&mut Rng) -> T) -> C {
    (0..rng.usize(..4)).map(|_| make(rng)).collect()
}

fn maybe<T>(rng: &mut Rng, make: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    rng.bool().then(|| make(rng))
}

fn long(rng: &mut Rng) -> i64 {
    rng.i64(..) >> rng.u32(..64)
}

fn text(rng: &mut Rng) -> String {
    some(rng, |rng| ['a', 'é', '€', '😀'][rng.usize(..4)])
}

fn color(rng: &mut Rng) -> Color {
    [Color::Red, Color::Green, Color::Blue][rng.usize(..3)]
}

fn point(rng: &mut Rng) -> Point {
    let (x, y) = (long(rng) as i32, long(rng) as i32);
    Point { x, y }
}

pub fn line(rng: &mut Rng) -> Line {
    Line {
        sku: text(rng),
        count: rng.u8(..),
        discount: maybe(rng, Rng::f64),
        gift: maybe(rng, line).map(Box::new),
    }
}

pub fn order(rng: &mut Rng) -> Order {
    Order {
        lines: some(rng, line),
        depots: some(rng, |rng| (color(rng), maybe(rng, point))),
        id: long(rng) as u64 >> 1,
        note: maybe(rng, text),
        origin: point(rng),
        labels: some(rng, text),
        weights: some(rng, Rng::f32),
        digest: rng.u32(..).to_le_bytes(),
        route: some(rng, |rng| some(rng, |rng| maybe(rng, long))),
        took: Duration::from_nanos(rng.u64(..)),
        pair: (rng.char(..), rng.u16(..), maybe(rng, point)),
        marker: (),
        color: maybe(rng, color),
        paid: rng.bool(),
    }
}
