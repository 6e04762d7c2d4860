//! Hazelcast Compact, in both dialects.

#![cfg(feature = "hazelcast")]
#![cfg_attr(not(exhaustive), allow(dead_code, unused_imports))]

#[path = "../support/mod.rs"]
mod support;

#[allow(dead_code)]
#[path = "../../examples/hazelcast_client"]
mod example {
    pub mod client;
    pub mod frames;
}

mod builtin;
mod client;
#[cfg(exhaustive)]
mod conventions;
mod damage;
mod draft;
#[cfg(exhaustive)]
mod lists;
#[cfg(exhaustive)]
mod model;
mod ordinary;
mod protocol;
mod sample;
mod schema_bytes;
mod schemas;
#[cfg(exhaustive)]
mod script;
#[cfg(exhaustive)]
mod shortcuts;
mod vectors;

use std::fmt::Debug;

use polywire::hazelcast::Config;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// The type of the vectors that have a single field.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct One<T> {
    v: T,
}

trait Data: Serialize + DeserializeOwned + PartialEq + Debug {}
impl<T: Serialize + DeserializeOwned + PartialEq + Debug> Data for T {}

/// Gives the bytes, once slices and streams have both given the value back.
#[track_caller]
fn round_trip<T: Data>(config: &Config, value: &T) -> Vec<u8> {
    let bytes = config.serialize(value).unwrap();
    assert_eq!(config.deserialize::<T>(&bytes).unwrap(), *value);
    let stream = [&bytes[..], b"next"].concat();
    let mut rest = &stream[..];
    assert_eq!(config.deserialize_from::<T>(&mut rest).unwrap(), *value);
    assert_eq!(rest, b"next");
    bytes
}

#[track_caller]
fn write_error<T: Serialize + DeserializeOwned>(config: &Config, value: &T) -> String {
    let mut out = vec![1, 2, 3];
    let error = config.append_to(&mut out, value).unwrap_err();
    assert_eq!(out, [1, 2, 3]);
    error.to_string()
}
