//! The Fury draft. No release wrote its messages, so all but those in `vectors` are worked out from
//! the document.

#![cfg(feature = "fury")]
#![cfg_attr(not(exhaustive), allow(dead_code, unused_imports))]

#[path = "../support/deep_list.rs"]
#[allow(dead_code)]
mod deep_list;
#[path = "../support/mod.rs"]
mod support;

mod adoption;
#[cfg(exhaustive)]
mod collections;
mod evolution;
mod graphs;
mod hostile;
mod orders;
mod refusals;
mod scalars;
#[cfg(exhaustive)]
mod serde_tools;
mod structs;
mod vectors;

use std::fmt::Debug;

use polywire::fury::Config;
use polywire::{Error, ErrorKind};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use support::hex;

/// Registered as 1, which is `41` on the wire.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Point {
    x: i32,
    y: i32,
}

const POINT: Point = Point { x: 1, y: -2 };

/// Registered as 2, which is `42` on the wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Color {
    Red,
    Green,
    Blue,
}

fn consistent() -> Config {
    let config = Config::new().register::<Point>(1).unwrap();
    config.register::<Color>(2).unwrap()
}

fn evolving() -> Config {
    consistent().compatible(true)
}

trait Message: Serialize + DeserializeOwned + PartialEq + Debug {}
impl<T: Serialize + DeserializeOwned + PartialEq + Debug> Message for T {}

/// Checks that `value` is written as exactly these bytes, and read from them.
#[track_caller]
fn pin<T: Message>(config: &Config, value: T, digits: &str) {
    assert_eq!(
        ::hex::encode(config.serialize(&value).unwrap()),
        ::hex::encode(hex(digits))
    );
    reads(config, digits, value);
}

/// Checks that slices and streams both give `value`, stop at its end, and fail on any less.
#[track_caller]
fn reads<T: DeserializeOwned + PartialEq + Debug>(config: &Config, digits: &str, value: T) {
    let bytes = hex(digits);
    assert_eq!(config.deserialize::<T>(&bytes).unwrap(), value);
    for len in 1..bytes.len() {
        let error = config.deserialize::<T>(&bytes[..len]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::UnexpectedEnd);
    }

    #[cfg(exhaustive)]
    {
        let followed = [&bytes[..], b"next"].concat();
        let mut stream = &followed[..];
        assert_eq!(config.deserialize_from::<T>(&mut stream).unwrap(), value);
        assert_eq!(stream, b"next");
        for len in 1..bytes.len() {
            let error = config.deserialize_from::<T>(&bytes[..len]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::UnexpectedEnd);
        }
    }
}

#[track_caller]
fn unreadable<T: DeserializeOwned + Debug>(config: &Config, digits: &str) -> Error {
    config.deserialize::<T>(&hex(digits)).unwrap_err()
}

#[track_caller]
fn assert_error(error: Error, kind: ErrorKind, text: &str) {
    assert!(
        error.kind() == kind && error.to_string().contains(text),
        "{error:?}"
    );
}
