//! Serialise++.

#![cfg(feature = "serialisepp")]
#![cfg_attr(not(exhaustive), allow(dead_code, unused_imports))]

#[path = "../support/mod.rs"]
mod support;

mod hostile;
#[cfg(exhaustive)]
mod mapping;
mod memory;
#[cfg(exhaustive)]
mod serde_tools;
mod vectors;
mod view;
mod writing;

use std::collections::BTreeMap;
use std::fmt::Debug;

use fastrand::Rng;
use polywire::serialisepp::{Config, Dialect, Serializer};
use polywire::shape::Shape;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const DOCUMENTED: Config = Config::new();
const LATEST: Config = Config::new().dialect(Dialect::Latest);

/// Writes `value` in every way and reads it in every way, and gives the bytes that all agree on.
fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(
    config: &Config,
    value: &T,
) -> Vec<u8> {
    let bytes = config.serialize(value).unwrap();
    let shape = Shape::of::<T>().unwrap();
    assert_eq!(config.serialize_with_shape(value, &shape).unwrap(), bytes);
    let mut stream = vec![0xee];
    value
        .serialize(&mut Serializer::new(&mut stream, config))
        .unwrap();
    config.append_to(&mut stream, value).unwrap();
    assert_eq!(stream, [&[0xee], &bytes[..], &bytes].concat());

    assert_eq!(config.deserialize::<T>(&bytes).unwrap(), *value);
    assert_eq!(
        config.deserialize_with_shape::<T>(&bytes, &shape).unwrap(),
        *value
    );
    let (first, rest) = config.deserialize_prefix::<T>(&stream[1..]).unwrap();
    assert_eq!((&first, rest), (value, &bytes[..]));
    let mut reader = &stream[1..];
    assert_eq!(config.deserialize_from::<T>(&mut reader).unwrap(), *value);
    assert_eq!(reader, bytes);
    bytes
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Order {
    id: u64,
    lines: Vec<Line>,
    tags: BTreeMap<String, Vec<i16>>,
    corners: Vec<[(bool, char); 2]>,
    state: State,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Line {
    #[serde(alias = "amount", alias = "qty")]
    count: u16,
    sku: String,
    discount: Option<Option<u8>>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum State {
    Open,
    Split(Vec<Order>),
    Moved(i8, Option<String>),
    Closed { paid: bool, note: String },
}

fn random_order(rng: &mut Rng) -> Order {
    fn few<T, C: FromIterator<T>>(rng: &mut Rng, mut make: impl FnMut(&mut Rng) -> T) -> C {
        (0..rng.u8(..4)).map(|_| make(rng)).collect()
    }
    let text = |rng: &mut Rng| few(rng, |rng| rng.char('a'..='я'));
    Order {
        id: rng.u64(..),
        lines: few(rng, |rng| Line {
            count: rng.u16(..),
            sku: text(rng),
            discount: rng.bool().then(|| rng.bool().then(|| rng.u8(..))),
        }),
        tags: few(rng, |rng| (text(rng), few(rng, |rng| rng.i16(..)))),
        corners: few(rng, |rng| [(); 2].map(|()| (rng.bool(), rng.char(..)))),
        state: match rng.u8(..4) {
            0 => State::Open,
            1 => State::Split(few(rng, random_order)),
            2 => State::Moved(rng.i8(..), rng.bool().then(|| text(rng))),
            _ => State::Closed {
                paid: rng.bool(),
                note: text(rng),
            },
        },
    }
}

/// The same `count` orders every time, each with both dialects.
fn for_orders(count: usize, mut check: impl FnMut(&Config, &Order)) {
    let mut rng = Rng::with_seed(4);
    for _ in 0..count {
        let order = random_order(&mut rng);
        check(&DOCUMENTED, &order);
        check(&LATEST, &order);
    }
}
