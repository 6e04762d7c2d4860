//! Apache Fory's cross-language format.

#![cfg(feature = "fory")]
#![cfg_attr(not(exhaustive), allow(dead_code, unused_imports))]

#[path = "../support/mod.rs"]
mod support;

#[cfg(exhaustive)]
mod adoption;
mod api;
mod cases;
mod conversions;
#[cfg(exhaustive)]
mod dynamic;
mod evolution;
#[cfg(exhaustive)]
mod fields;
mod given;
mod limits;
#[cfg(exhaustive)]
mod mapping;
#[cfg(exhaustive)]
mod ordering;
mod sharing;
mod variants;
mod vectors;

use std::fmt::Debug;

use polywire::fory::Config;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Debug, PartialEq, Clone)]
struct Point {
    x: i32,
    y: i32,
}

/// `Point` as id 100, in compatible mode.
fn points() -> Config {
    Config::new().register::<Point>(100).unwrap()
}

/// The bytes of the vector with this name, as pyfory wrote them.
fn recorded(name: &str) -> Vec<u8> {
    let found = vectors::all().into_iter().find(|v| v["name"] == name);
    vectors::bytes(&found.unwrap()["hex"])
}

/// Checks that `value` comes back from a slice and from a stream, and gives its bytes.
#[track_caller]
fn round_trip<T>(config: &Config, value: &T) -> Vec<u8>
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    let bytes = config.serialize(value).unwrap();
    assert_eq!(&config.deserialize::<T>(&bytes).unwrap(), value);
    #[cfg(exhaustive)]
    assert_eq!(&config.deserialize_from::<T>(&bytes[..]).unwrap(), value);
    bytes
}

/// Checks that `value` is written as `digits`, and read back.
#[track_caller]
fn pin<T>(config: &Config, value: T, digits: &str)
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    let expected = hex::encode(support::hex(digits));
    assert_eq!(hex::encode(round_trip(config, &value)), expected);
}

#[track_caller]
fn failure<T: Debug>(result: polywire::Result<T>) -> String {
    result.unwrap_err().to_string()
}
