//! Round trips, and the public `Serializer` and `Deserializer`.

use fastrand::Rng;
use polywire::ErrorKind;
use polywire::fury::{Config, Deserializer, Serializer};
use polywire::shape::Shape;
use polywire::value::{Seed, Shaped};
use serde::de::{DeserializeSeed, IgnoredAny};
use serde::{Deserialize, Serialize};

use crate::orders::{Order, configs, line, order};
use crate::support::hex;
use crate::{POINT, Point, consistent, evolving};

#[test]
fn seeded_values_come_back_under_every_setting() {
    let rng = &mut Rng::with_seed(1);
    for config in configs() {
        for _ in 0..200 {
            let value = order(rng);
            let bytes = config.serialize(&value).unwrap();
            assert_eq!(config.deserialize::<Order>(&bytes).unwrap(), value);
            assert_eq!(config.deserialize_from::<Order>(&bytes[..]).unwrap(), value);
            config.deserialize::<IgnoredAny>(&bytes).unwrap();
        }
    }
}

#[test]
fn a_shape_alone_gives_the_same_bytes() {
    let (rng, shape) = (&mut Rng::with_seed(2), Shape::of::<Order>().unwrap());
    for config in configs() {
        for _ in 0..30 {
            let bytes = config.serialize(&order(rng)).unwrap();
            let mut deserializer = Deserializer::with_shape(&bytes, &config, &shape).unwrap();
            let value = Seed::new(&shape).deserialize(&mut deserializer).unwrap();
            deserializer.end().unwrap();
            let shaped = Shaped::new(value, &shape).unwrap();
            assert_eq!(config.serialize_with_shape(&shaped, &shape).unwrap(), bytes);
        }
    }
}

#[test]
fn registered_types_need_no_shape() {
    for config in [consistent(), evolving()] {
        let mut out = Vec::new();
        let mut serializer = Serializer::new(&mut out, &config);
        [POINT; 2][..].serialize(&mut serializer).unwrap();
        None::<Point>.serialize(&mut serializer).unwrap();
        POINT.serialize(&mut serializer).unwrap();
        let expected = [
            config.serialize(&vec![POINT; 2]),
            config.serialize(&()),
            config.serialize(&POINT),
        ];
        assert_eq!(out, expected.map(Result::unwrap).concat());

        let mut deserializer = Deserializer::from_slice(&out, &config);
        assert_eq!(
            Vec::<Point>::deserialize(&mut deserializer).unwrap(),
            [POINT; 2]
        );
        assert_eq!(
            Option::<Point>::deserialize(&mut deserializer).unwrap(),
            None
        );
        assert_eq!(
            deserializer.end().unwrap_err().kind(),
            ErrorKind::TrailingBytes
        );
        assert_eq!(Point::deserialize(&mut deserializer).unwrap(), POINT);
        deserializer.end().unwrap();
    }
}

#[test]
fn json_is_transcoded_both_ways() {
    let json = r#"{"a":[1,-2,null],"b":{"c":1.5,"d":[[],[null],"é",true]},"e":null}"#;
    for config in [Config::new(), Config::new().compatible(true)] {
        let (mut bytes, mut back) = (Vec::new(), Vec::new());
        let from_json = &mut serde_json::Deserializer::from_str(json);
        serde_transcode::transcode(from_json, &mut Serializer::new(&mut bytes, &config)).unwrap();
        let to_json = &mut serde_json::Serializer::new(&mut back);
        serde_transcode::transcode(&mut Deserializer::from_slice(&bytes, &config), to_json)
            .unwrap();
        assert_eq!(String::from_utf8(back).unwrap(), json);
    }
}

#[test]
fn strings_and_bytes_are_borrowed() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Borrowing<'a> {
        data: &'a [u8],
        text: &'a str,
    }
    let config = Config::new().register::<Borrowing>(1).unwrap();
    let (data, text) = (&[1, 2][..], "hi");
    let bytes = config.serialize(&Borrowing { data, text }).unwrap();
    assert_eq!(bytes, hex("06 ff 41 ff 0a 6869 ff 02 0102"));
    assert_eq!(
        config.deserialize::<Borrowing>(&bytes).unwrap(),
        Borrowing { data, text }
    );
}

#[test]
fn an_error_has_the_path_and_the_offset() {
    let rng = &mut Rng::with_seed(3);
    let mut value = order(rng);
    value.lines = vec![line(rng), line(rng)];
    value.lines[1].sku = "NEEDLE".into();
    for config in &configs()[..2] {
        let mut bytes = config.serialize(&value).unwrap();
        let at = bytes
            .windows(6)
            .position(|window| window == b"NEEDLE")
            .unwrap();
        bytes[at] = 0xff;
        let error = config.deserialize::<Order>(&bytes).unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("lines[1].sku: invalid UTF-8 at byte {at}")
        );

        let deserializer = &mut Deserializer::from_slice(&bytes, config);
        let error = serde_path_to_error::deserialize::<_, Order>(deserializer).unwrap_err();
        assert_eq!(error.path().to_string(), "lines[1].sku");
    }
}
