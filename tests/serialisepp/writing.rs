//! `Serialize` impls that do not know their length, or do not tell the truth.

use polywire::serialisepp::{Config, Serializer};
use polywire::shape::Shape;
use polywire::{ErrorKind, Result};
use serde::de::DeserializeOwned;
use serde::ser::{SerializeMap, SerializeSeq, SerializeTuple};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::{DOCUMENTED, LATEST, for_orders};

/// A sequence that announces any length.
struct Claiming<T>(Option<usize>, Vec<T>);

impl<T: Serialize> Serialize for Claiming<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut seq = serializer.serialize_seq(self.0)?;
        for element in &self.1 {
            // The writer must not rely on being told of a failure.
            let _ = seq.serialize_element(element);
        }
        seq.end()
    }
}

/// Writes `value` as a `T`. It follows a byte, so that it is not the root.
fn write_as<T: DeserializeOwned>(config: &Config, value: impl Serialize) -> Result<Vec<u8>> {
    let mut out = vec![0xee];
    let result = (1u8, value).serialize(&mut Serializer::with_shape(
        &mut out,
        config,
        &Shape::of::<(u8, T)>()?,
    )?);
    assert!(out[0] == 0xee && (result.is_ok() || out.len() == 1));
    result.map(|()| out.split_off(1))
}

#[test]
fn unknown_lengths_give_the_same_bytes() {
    for_orders(100, |config, order| {
        let numbers: Vec<Vec<i16>> = order.tags.values().cloned().collect();
        let known = (
            numbers.clone(),
            vec![order.id],
            order.tags.keys().cloned().collect::<Vec<_>>(),
            Some(2u8),
        );
        let unknown = (
            Claiming(
                None,
                numbers
                    .into_iter()
                    .map(|inner| Claiming(None, inner))
                    .collect(),
            ),
            Claiming(None, known.1.clone()),
            Claiming(Some(usize::MAX), known.2.clone()),
            known.3,
        );
        type Known = (Vec<Vec<i16>>, Vec<u64>, Vec<String>, Option<u8>);
        assert_eq!(
            write_as::<Known>(config, unknown).unwrap(),
            config.serialize(&(1u8, known)).unwrap()
        );
        assert_eq!(
            write_as::<Vec<crate::Order>>(config, Claiming(None, vec![order; 2])).unwrap(),
            write_as::<Vec<crate::Order>>(config, vec![order; 2]).unwrap(),
        );
    });
}

#[test]
fn a_value_of_another_shape_is_refused() {
    struct KeyAlone;
    impl Serialize for KeyAlone {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(None)?;
            map.serialize_key("a")?;
            map.end()
        }
    }
    struct Heedless;
    impl Serialize for Heedless {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut tuple = serializer.serialize_tuple(1)?;
            let _ = tuple.serialize_element("wrong");
            tuple.serialize_element(&1u8)?;
            tuple.end()
        }
    }
    for config in [&DOCUMENTED, &LATEST] {
        let results = [
            write_as::<Vec<String>>(config, Claiming(Some(1), vec!["a", "b"])),
            write_as::<Vec<String>>(config, Claiming(Some(3), vec!["a", "b"])),
            write_as::<Vec<Vec<String>>>(config, Claiming(None, vec![Claiming(None, vec![1u8])])),
            write_as::<std::collections::BTreeMap<String, ()>>(config, KeyAlone),
            write_as::<u8>(config, Heedless),
            write_as::<Vec<u8>>(config, vec![Heedless]),
            write_as::<u32>(config, 1f32),
            write_as::<Vec<u32>>(config, vec![1f32]),
            write_as::<Vec<(u32, f32)>>(config, vec![(1f32, 1u32)]),
            write_as::<Vec<u8>>(config, vec![[[0u8; 32]; 8]]),
            write_as::<Option<(u8, u8)>>(config, Some(1u8)),
            write_as::<Option<u8>>(config, Some((1u8, 2u8))),
            write_as::<Result<u8, u8>>(config, std::ops::Bound::Included(1u8)),
        ];
        for (index, result) in results.into_iter().enumerate() {
            assert_eq!(
                result.unwrap_err().kind(),
                ErrorKind::TypeMismatch,
                "case {index}"
            );
        }
    }
}

#[test]
fn with_no_shape_elements_must_still_be_of_one_size() {
    let mut out = Vec::new();
    let error = json!([1, true])
        .serialize(&mut Serializer::new(&mut out, &DOCUMENTED))
        .unwrap_err();
    assert_eq!(
        (error.kind(), &*error.path(), out.len()),
        (ErrorKind::Unsupported, "[1]", 0)
    );
}

#[test]
fn the_documented_dialect_has_255_alternatives() {
    let variants: Vec<_> = (0..300).map(|n| format!("V{n}")).collect();
    let shape =
        Shape::deserialize(json!({"root": "E", "types": {"E": {"enum": variants}}})).unwrap();
    assert_eq!(
        DOCUMENTED.serialize_with_shape("V254", &shape).unwrap(),
        [254, 0, 0, 0, 0]
    );
    assert_eq!(
        DOCUMENTED
            .serialize_with_shape("V256", &shape)
            .unwrap_err()
            .kind(),
        ErrorKind::OutOfRange
    );
    assert_eq!(
        LATEST.serialize_with_shape("V256", &shape).unwrap(),
        [0, 1, 6, 0, 0, 0]
    );
}
