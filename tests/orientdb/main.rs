//! OrientDB records.

#![cfg(feature = "orientdb")]
#![cfg_attr(not(exhaustive), allow(dead_code, unused_imports))]

mod adopt;
mod bad_input;
#[cfg(exhaustive)]
mod conventions;
mod document;
mod expected;
mod limits;
mod names;
mod projections;
mod schema;
#[cfg(exhaustive)]
mod serde_model;
mod shop;
#[path = "../support/mod.rs"]
mod support;
mod vectors;
mod view;

use std::fmt::Debug;

use polywire::orientdb::{Config, Version};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

fn layouts() -> [Config; 3] {
    [Version::V0, Version::V1, Version::V37].map(|version| Config::new().version(version))
}

fn v37() -> Config {
    Config::new().version(Version::V37)
}

/// A record of one field.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct One<T> {
    v: T,
}

#[track_caller]
fn round_trips<T: Serialize + DeserializeOwned + PartialEq + Debug>(record: &T) {
    for config in layouts() {
        let bytes = config.serialize(record).unwrap();
        assert_eq!(&config.deserialize::<T>(&bytes).unwrap(), record);
        assert_eq!(&config.deserialize_from::<T>(&bytes[..]).unwrap(), record);
    }
}

/// Writes `v` in a field and reads it as a `T`.
fn read_as<T: DeserializeOwned>(v: impl Serialize) -> polywire::Result<T> {
    let bytes = polywire::orientdb::to_bytes(&One { v }).unwrap();
    polywire::orientdb::from_bytes::<One<T>>(&bytes).map(|one| one.v)
}

#[track_caller]
fn assert_says<T: Debug>(result: polywire::Result<T>, part: &str) {
    let text = result.unwrap_err().to_string();
    assert!(text.contains(part), "`{part}` is not in: {text}");
}
