//! Shapes, and values read and written by them.

#![cfg(feature = "shape")]
// Most types here exist only to be traced.
#![allow(dead_code)]

mod checked;
#[cfg(all(exhaustive, feature = "default"))]
mod formats;
mod structure;
mod supplied;
mod value;

use polywire::shape::Shape;
use serde::Deserialize;

/// The shape of `T` as it is exported, which must load as the same shape.
fn exported<'de, T: Deserialize<'de>>() -> serde_json::Value {
    let shape = Shape::of::<T>().unwrap();
    let json = serde_json::to_value(&shape).unwrap();
    assert_eq!(Shape::deserialize(&json).unwrap(), shape);
    json
}

fn root<'de, T: Deserialize<'de>>() -> String {
    exported::<T>()["root"].as_str().unwrap().to_owned()
}

fn types<'de, T: Deserialize<'de>>() -> serde_json::Value {
    exported::<T>()["types"].take()
}
