//! The types that serde's data model lacks.

#![cfg(feature = "types")]
#![cfg_attr(not(exhaustive), allow(dead_code, unused_imports))]

#[cfg(exhaustive)]
mod formats;
mod numbers;
mod serde_forms;
mod times;
mod with;

/// Parses `text`, which must also be how the value prints.
#[track_caller]
fn parsed<T: std::str::FromStr<Err = polywire::Error> + ToString>(text: &str) -> T {
    let value: T = text.parse().unwrap();
    assert_eq!(value.to_string(), text);
    value
}
