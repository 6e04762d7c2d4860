//! The public `Serializer` and `Deserializer` work with the tools around serde.

use std::borrow::Cow;
use std::cell::RefCell;
use std::marker::PhantomData;

use polywire::shape::Shape;
use serde::de::DeserializeSeed;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_transcode::Transcoder;

use crate::formats::{Format, each, each_that};
use crate::order::{Order, SECOND_SKU, order, position};

fn shape() -> Shape {
    Shape::of::<Order>().unwrap()
}

#[test]
fn they_agree_with_the_config_or_ask_for_a_shape() {
    each(|format| {
        let format = format.describing::<Order>();
        let bytes = format.write(&order()).unwrap();
        assert_eq!(format.write_by_shape(&order(), &shape()).unwrap(), bytes);
        assert_eq!(
            format
                .read_by_shape(&bytes, &shape(), PhantomData::<Order>)
                .unwrap(),
            order()
        );

        let mut out = vec![9];
        dispatch!(&format.config, config => {
            order().serialize(&mut module::Serializer::new(&mut out, config)).unwrap();
            let mut deserializer = module::Deserializer::from_slice(&bytes, config);
            match Order::deserialize(&mut deserializer) {
                Ok(read) => assert!(read == order() && deserializer.end().is_ok()),
                Err(error) => assert!(error.to_string().contains("with_shape"), "{error}"),
            }
            assert!(!Deserializer::is_human_readable(&&mut deserializer));
            assert!(!Serializer::is_human_readable(&&mut module::Serializer::new(&mut out, config)));
        });
        assert_eq!(out[1..], bytes);
    });
}

#[test]
fn a_shaped_format_takes_a_supplied_shape_on_its_config() {
    each(|format| {
        let format = format.knowing::<Order>();
        dispatch!(&format.config, _config => plain: (), shaped: {
            let bytes = _config.serialize_with_shape(&order(), &shape()).unwrap();
            assert_eq!(bytes, format.write(&order()).unwrap());
            assert_eq!(_config.deserialize_with_shape::<Order>(&bytes, &shape()).unwrap(), order());
        });
    });
}

/// Transcodes to JSON.
struct ToJson;

impl<'de> DeserializeSeed<'de> for ToJson {
    type Value = serde_json::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        serde_json::to_value(Transcoder::new(deserializer)).map_err(serde::de::Error::custom)
    }
}

#[test]
fn transcoding_out_works_wherever_types_are_known() {
    each(|format| {
        let format = format.describing::<Order>();
        let bytes = format.write(&order()).unwrap();
        match format.read_by_shape(&bytes, &shape(), ToJson) {
            Ok(json) => assert_eq!(json, serde_json::to_value(order()).unwrap()),
            Err(error) => {
                assert!(matches!(format.column(), "bincode" | "mysql"), "{error}");
                assert!(error.to_string().contains("deserialize_any"), "{error}");
            }
        }
    });
}

#[test]
fn transcoding_in_runs_the_source_once() {
    type Lists = std::collections::BTreeMap<String, Vec<String>>;
    each_that(
        |format| format.column() != "hazelcast-draft",
        |format| {
            let json = r#"{"a": ["b", "c"], "d": []}"#;
            let mut source = serde_json::Deserializer::from_str(json);
            let shape = Shape::of::<Lists>().unwrap();
            let bytes = format
                .write_by_shape(&Transcoder::new(&mut source), &shape)
                .unwrap();
            assert_eq!(
                format.read::<Lists>(&bytes).unwrap(),
                serde_json::from_str(json).unwrap()
            );
        },
    );
}

/// A transcoder shows a struct as a map, and any number as 64 bits wide.
#[test]
fn transcoding_into_a_struct_works_wherever_names_or_a_shape_place_the_fields() {
    each_that(
        |format| !matches!(format.column(), "bincode" | "mysql"),
        |format| {
            let format = format.knowing::<Order>();
            let json = serde_json::to_string(&order()).unwrap();
            let mut source = serde_json::Deserializer::from_str(&json);
            let bytes = format
                .write_by_shape(&Transcoder::new(&mut source), &shape())
                .unwrap();
            assert_eq!(format.read::<Order>(&bytes).unwrap(), order());
        },
    );
}

/// Gives the path that serde_path_to_error found.
struct Tracked<'a>(&'a RefCell<String>);

impl<'de> DeserializeSeed<'de> for Tracked<'_> {
    type Value = Order;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Order, D::Error> {
        serde_path_to_error::deserialize(deserializer).map_err(|error| {
            self.0.replace(error.path().to_string());
            error.into_inner()
        })
    }
}

#[test]
fn serde_path_to_error_follows_along() {
    each_that(Format::stores_utf8, |format| {
        let format = format.knowing::<Order>();
        let mut bytes = format.write(&order()).unwrap();
        let path = RefCell::default();
        assert_eq!(
            format
                .read_by_shape(&bytes, &shape(), Tracked(&path))
                .unwrap(),
            order()
        );

        let at = position(&bytes, SECOND_SKU);
        bytes[at] = 0xff;
        let error = format
            .read_by_shape(&bytes, &shape(), Tracked(&path))
            .unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("lines[1].sku: invalid UTF-8 at byte {at}")
        );
        // It knows a field by its name only where a format hands the name over.
        let path = path.take();
        assert!(["lines[1].sku", "[1][1][1]"].contains(&&*path), "{path}");
    });
}

#[test]
fn strings_and_bytes_are_borrowed_from_a_slice() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Borrowing<'a> {
        text: &'a str,
        #[serde(with = "serde_bytes")]
        bytes: &'a [u8],
        #[serde(borrow)]
        cow: Cow<'a, str>,
        list: Vec<&'a str>,
    }

    each_that(Format::stores_utf8, |format| {
        let format = format.knowing::<Borrowing>();
        let value = Borrowing {
            text: "a",
            bytes: &[0, 0xff],
            cow: "é🦀".into(),
            list: vec!["é", ""],
        };
        let bytes = format.write(&value).unwrap();
        let read: Borrowing = format.read(&bytes).unwrap();
        assert_eq!(read, value);
        assert!(matches!(read.cow, Cow::Borrowed(_)));
    });
}

/// serde writes a plain `&[u8]` as a sequence and reads it as bytes.
#[test]
fn a_plain_byte_slice_round_trips_or_names_the_way_out() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Plain<'a> {
        bytes: &'a [u8],
    }

    each(|format| {
        let format = format.knowing::<Plain>();
        for bytes in [&[][..], &[1], &[1, 2, 0x80, 0xff]] {
            let value = Plain { bytes };
            let check = |written: Vec<u8>| {
                format
                    .read(&written)
                    .map(|read: Plain| assert_eq!(read, value))
            };
            if let Err(error) = format.write(&value).and_then(check) {
                assert!(error.to_string().contains("serde_bytes"), "{error}");
            }
        }
    });
}
