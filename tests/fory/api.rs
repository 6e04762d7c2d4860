//! Registration, the public serializer and deserializer, buffers, and errors.

use polywire::ErrorKind;
use polywire::fory::{self, Config, Deserializer, Registration, Serializer};
use polywire::shape::Shape;
use serde::ser::{SerializeMap, SerializeSeq, SerializeStruct};
use serde::{Deserialize, Serialize};

use crate::support::hex;
use crate::{Point, failure, points, recorded};

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Order {
    lines: Vec<Line>,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Line {
    sku: String,
    count: u8,
}

#[test]
fn contradictory_registrations_are_refused() {
    let with = |registration| Config::new().register_with::<Line>(registration);
    for (outcome, cause) in [
        (points().register::<Point>(1), "it has the id 100 already"),
        (points().register::<Line>(100), "`Point` has the id 100"),
        (
            Config::new().register::<Vec<Point>>(1),
            "neither a struct nor an enum",
        ),
        (
            Config::new().register_name::<Line>("shop."),
            "cannot be empty",
        ),
        (
            with(Registration::id(1).tag("price", 1)),
            "no field `price`",
        ),
        (
            with(Registration::id(1).tag("sku", 1).tag("count", 1)),
            "have the number 1",
        ),
        (with(Registration::id(1).tag("sku", 1 << 29)), "is above"),
        (
            with(Registration::id(1).variant_id("sku", 1)),
            "no variant `sku`",
        ),
        (
            Config::new().register_shape(&Shape::of::<Line>().unwrap(), "Point", 1),
            "no type of that name",
        ),
    ] {
        let error = outcome.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidConfig);
        assert!(error.to_string().contains(cause), "{error}");
    }
    let unregistered = fory::to_bytes(&Point { x: 1, y: 2 });
    assert_eq!(unregistered.unwrap_err().kind(), ErrorKind::UnknownType);
}

#[test]
fn a_bad_byte_has_its_path_and_offset() {
    let config = Config::new()
        .register::<Order>(1)
        .unwrap()
        .register::<Line>(2)
        .unwrap();
    let line = |sku: &str| Line {
        sku: sku.into(),
        count: 1,
    };
    let mut bytes = config
        .serialize(&Order {
            lines: vec![line("a"), line("b")],
        })
        .unwrap();
    let last = bytes.len() - 1;
    bytes[last] = 0xff;
    let expected = format!("lines[1].sku: invalid UTF-8 at byte {last}");
    assert_eq!(failure(config.deserialize::<Order>(&bytes)), expected);
    assert_eq!(
        failure(config.deserialize_from::<Order>(&bytes[..])),
        expected
    );
    let mut reader = Deserializer::from_slice(&bytes, &config);
    let error = serde_path_to_error::deserialize::<_, Order>(&mut reader).unwrap_err();
    assert_eq!(error.path().to_string(), "lines[1].sku");

    let shape = Shape::of::<Order>().unwrap();
    let mut reader = Deserializer::with_shape(&bytes, &config, &shape).unwrap();
    let error = serde_path_to_error::deserialize::<_, Order>(&mut reader).unwrap_err();
    assert_eq!(error.path().to_string(), "lines[1].sku");
}

#[test]
fn other_formats_are_named() {
    assert!(failure(fory::from_bytes::<u8>(&hex("d462 06"))).contains("Fory 0.x"));
    assert!(failure(fory::from_bytes::<u8>(&hex("00ff"))).contains("turn xlang on"));
    assert!(failure(fory::from_bytes::<u8>(&hex("01ff 1f 05 00"))).contains("ext type"));
    let mut damaged = recorded("point_by_id.compatible");
    damaged[13] ^= 1;
    assert_eq!(
        failure(points().deserialize::<Point>(&damaged)),
        "invalid type definition: its hash is wrong at byte 4"
    );
}

#[test]
fn with_no_shape_registered_types_are_known_by_name() {
    let (config, point) = (points(), Point { x: 1, y: -2 });
    let mut bytes = Vec::new();
    let mut writer = Serializer::new(&mut bytes, &config);
    point.serialize(&mut writer).unwrap();
    vec![point.clone()].serialize(&mut writer).unwrap();
    let list = config.serialize(&vec![point.clone()]).unwrap();
    assert_eq!(bytes, [recorded("point_by_id.compatible"), list].concat());

    let mut reader = Deserializer::from_slice(&bytes, &config);
    assert_eq!(Point::deserialize(&mut reader).unwrap(), point);
    assert_eq!(reader.end().unwrap_err().kind(), ErrorKind::TrailingBytes);
    assert_eq!(Vec::<Point>::deserialize(&mut reader).unwrap(), [point]);
    reader.end().unwrap();

    let unknown = Order { lines: vec![] }.serialize(&mut Serializer::new(&mut bytes, &config));
    assert!(failure(unknown).contains("with_shape"));
}

#[test]
fn buffers_out_of_band() {
    let (config, message) = (Config::new(), recorded("oob_binary"));
    let buffer = b"abcdef";
    let borrowed: &[u8] = config
        .deserialize_with_buffers(&message, &[buffer])
        .unwrap();
    assert!(std::ptr::eq(borrowed, buffer));
    assert!(failure(config.deserialize::<Vec<u8>>(&message)).contains("deserialize_with_buffers"));

    // Worked out from Java's source: a list of two int16 arrays, of which one stays in band.
    let message = hex("03ff 16 02 08 2d 00 01 02 0700");
    let java = config.out_of_band_arrays(true);
    let arrays: Vec<Vec<i32>> = java
        .deserialize_with_buffers(&message, &[&[1, 0, 2, 0]])
        .unwrap();
    assert_eq!(arrays, [vec![1, 2], vec![7]]);
}

/// A `Serialize` impl that does one thing wrong.
enum Rogue {
    Short,
    Long,
    UnknownLength,
    KeyAlone,
    Repeats,
    IgnoresError,
}

impl Serialize for Rogue {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let len = match self {
            Self::Short => Some(2),
            Self::Long => Some(0),
            Self::UnknownLength => None,
            Self::KeyAlone => {
                let mut map = serializer.serialize_map(None)?;
                map.serialize_key(&1)?;
                return map.end();
            }
            Self::Repeats | Self::IgnoresError => {
                let mut line = serializer.serialize_struct("Line", 2)?;
                match self {
                    Self::Repeats => line.serialize_field("sku", "a")?,
                    _ => drop(line.serialize_field("sku", &[1])),
                }
                line.serialize_field(
                    if matches!(self, Self::Repeats) {
                        "sku"
                    } else {
                        "count"
                    },
                    &1u8,
                )?;
                return line.end();
            }
        };
        let mut seq = serializer.serialize_seq(len)?;
        seq.serialize_element(&1i16)?;
        seq.end()
    }
}

#[test]
fn a_rogue_impl_gets_an_error_or_the_right_bytes() {
    let config = Config::new().register::<Line>(1).unwrap();
    let write = |rogue, shape: polywire::Result<Shape>| {
        config.serialize_with_shape(&rogue, &shape.unwrap())
    };
    let list = Shape::of::<Vec<i16>>;
    assert!(failure(write(Rogue::Short, list())).contains("1 items where 2 were due"));
    let too_few = write(Rogue::UnknownLength, Shape::of::<[i16; 2]>());
    assert!(failure(too_few).contains("1 items where 2 were due"));
    assert!(failure(write(Rogue::Long, list())).contains("1 items where 0 were due"));
    assert_eq!(
        write(Rogue::UnknownLength, list()).unwrap(),
        hex("01ff 16 01 08 03 0100")
    );
    assert_eq!(
        write(Rogue::UnknownLength, Shape::of::<[i16; 1]>()).unwrap(),
        hex("01ff 2d 02 0100")
    );
    assert!(
        failure(write(Rogue::KeyAlone, Shape::of::<serde_json::Value>()))
            .contains("without a value")
    );
    assert!(
        failure(write(Rogue::Repeats, Shape::of::<Line>()))
            .starts_with("sku: the shape has no such field")
    );
    assert!(failure(write(Rogue::IgnoresError, Shape::of::<Line>())).contains("after an error"));
}

#[test]
fn a_message_is_appended_whatever_room_there_is() {
    let (config, many) = (points(), vec![Point { x: 1, y: 2 }; 100]);
    let expected = [&[7][..], &config.serialize(&many).unwrap()].concat();
    for room in [1, 300, 10_000] {
        let mut out = Vec::with_capacity(room);
        out.push(7);
        config.append_to(&mut out, &many).unwrap();
        config
            .append_to(&mut out, &vec![Some(None::<u8>)])
            .unwrap_err();
        assert_eq!(out, expected);
    }
}

#[test]
fn threads_share_one_config() {
    let (config, expected) = (points(), recorded("point_by_id.compatible"));
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(config.serialize(&Point { x: 1, y: -2 }).unwrap(), expected));
        }
    });
}
