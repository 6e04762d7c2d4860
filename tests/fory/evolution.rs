//! The two sides have different versions of a type.

use std::collections::BTreeMap;
use std::fmt;

use polywire::ErrorKind;
use polywire::fory::{self, Config, Registration};
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::support::hex;
use crate::{Point, failure, points, recorded, round_trip};

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Old {
    count: i32,
    // First on the wire, so that the definition of `Point` lies in a field that is skipped.
    dropped: BTreeMap<String, Vec<Point>>,
    home: Point,
    label: String,
    spare: Option<u8>,
}

fn old_bytes() -> Vec<u8> {
    let old = Old {
        count: -5,
        dropped: [("k".into(), vec![Point { x: 1, y: 1 }])].into(),
        home: Point { x: 2, y: 3 },
        label: "l".into(),
        spare: Some(9),
    };
    round_trip(&points().register::<Old>(1).unwrap(), &old)
}

#[test]
fn fields_may_be_added_removed_reordered_renamed_and_widened() {
    #[derive(Deserialize, Debug, PartialEq)]
    struct New {
        #[serde(alias = "label")]
        title: Option<String>,
        added: Option<bool>,
        #[serde(default)]
        tags: Vec<String>,
        spare: u16,
        home: Point,
        count: i64,
    }
    let expected = New {
        title: Some("l".into()),
        added: None,
        tags: vec![],
        spare: 9,
        home: Point { x: 2, y: 3 },
        count: -5,
    };
    for config in [points().register::<New>(1).unwrap(), Config::new()] {
        // The second time, the match of the fields is a kept one.
        assert_eq!(config.deserialize::<New>(&old_bytes()).unwrap(), expected);
        assert_eq!(
            config.deserialize_from::<New>(&old_bytes()[..]).unwrap(),
            expected
        );
    }
}

#[test]
fn what_does_not_fit_names_its_field() {
    #[derive(Deserialize, Debug)]
    #[allow(dead_code)]
    struct Narrow {
        count: u8,
    }
    #[derive(Deserialize, Debug)]
    #[allow(dead_code)]
    struct Demanding {
        added: bool,
    }
    #[derive(Deserialize, Debug)]
    #[serde(deny_unknown_fields)]
    struct Strict {}

    let bytes = old_bytes();
    assert!(
        failure(fory::from_bytes::<Narrow>(&bytes)).starts_with("count: -5 does not fit in u8")
    );
    assert_eq!(
        fory::from_bytes::<Demanding>(&bytes).unwrap_err().kind(),
        ErrorKind::MissingField
    );
    assert!(failure(fory::from_bytes::<Strict>(&bytes)).starts_with("unknown field `count`"));
    assert!(
        failure(points().deserialize::<Point>(&bytes)).contains("found the type with the id 1")
    );
}

#[test]
fn tags_survive_a_change_of_names() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Renamed {
        flag: bool,
        first: String,
    }
    let tags = Registration::id(122).tag("flag", 300).tag("first", 15);
    let config = Config::new().register_with::<Renamed>(tags).unwrap();
    let read: Renamed = config.deserialize(&recorded("tag_ids.compatible")).unwrap();
    assert_eq!((read.flag, &*read.first), (true, "a"));
}

#[test]
fn without_compatible_mode_any_difference_fails() {
    #[derive(Deserialize, Debug)]
    #[allow(dead_code)]
    struct Wider {
        x: i64,
        y: i64,
    }
    let (compatible, consistent) = (
        recorded("point_by_id.compatible"),
        recorded("point_by_id.consistent"),
    );
    let wider = Config::new()
        .compatible(false)
        .register::<Wider>(100)
        .unwrap();
    assert!(failure(wider.deserialize::<Wider>(&consistent)).contains("`Wider` has other fields"));
    assert!(failure(points().deserialize::<Point>(&consistent)).contains("compatible mode off"));
    let off = points().compatible(false);
    assert!(failure(off.deserialize::<Point>(&compatible)).contains("compatible mode on"));
    let unknown = Config::new()
        .compatible(false)
        .deserialize::<serde_json::Value>(&consistent);
    assert_eq!(unknown.unwrap_err().kind(), ErrorKind::UnknownType);
}

#[test]
fn structs_that_an_early_pyfory_calls_declared_are_read() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Path {
        points: Vec<Point>,
    }
    let config = points().register::<Path>(1).unwrap();
    let mut bytes = config.serialize(&Path { points: vec![] }).unwrap();
    bytes.pop();
    bytes.extend(hex("01 0c 0204"));
    assert_eq!(
        config.deserialize::<Path>(&bytes).unwrap().points,
        [Point { x: 1, y: 2 }]
    );
}

#[test]
fn references_are_read_into_plain_fields() {
    #[derive(Deserialize, Debug)]
    struct Pair {
        right: Point,
        left: Point,
    }
    // The value lies in a field that this type does not have.
    #[derive(Deserialize, Debug)]
    struct Half {
        right: Point,
    }
    let config = points().register::<Pair>(110).unwrap();
    for mode in ["compatible", "consistent"] {
        let config = config.clone().compatible(mode == "compatible");
        let pair: Pair = config
            .deserialize(&recorded(&format!("shared_fields_by_id.{mode}")))
            .unwrap();
        assert_eq!(
            [pair.left, pair.right],
            [Point { x: 1, y: 2 }, Point { x: 1, y: 2 }]
        );
    }
    let half: Half = points()
        .deserialize(&recorded("shared_fields_by_id.compatible"))
        .unwrap();
    assert_eq!(half.right, Point { x: 1, y: 2 });
}

#[test]
fn a_peer_that_tracks_references_gets_tracked_flags() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Node {
        value: i32,
        next: Option<Box<Node>>,
    }
    let tracked = Registration::id(111).reference("next");
    let config = Config::new().compatible(false).track_references(true);
    let config = config.register_with::<Node>(tracked).unwrap();
    let node = |value, next: Option<Node>| Node {
        value,
        next: next.map(Box::new),
    };
    let expected = hex("01 00 1b6f 49f96b19 02 00 49f96b19 04 fd");
    assert_eq!(round_trip(&config, &node(1, Some(node(2, None)))), expected);
    assert_eq!(
        round_trip(&config, &Some(1i64)),
        recorded("tracking_root_int")
    );
}

/// Read by a visitor that has only `visit_seq`, or only `visit_map` with names.
#[derive(Serialize, Debug, PartialEq)]
#[serde(rename = "Handmade")]
struct Handmade<const BY_POSITION: bool> {
    z: Point,
    label: String,
    n: u8,
}

impl<'de, const BY_POSITION: bool> Deserialize<'de> for Handmade<BY_POSITION> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Parts<const BY_POSITION: bool>;

        impl<'de, const BY_POSITION: bool> Visitor<'de> for Parts<BY_POSITION> {
            type Value = Handmade<BY_POSITION>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("three parts")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Self::Value, A::Error> {
                if !BY_POSITION {
                    return Err(de::Error::custom("by name only"));
                }
                let (z, label, n) =
                    Deserialize::deserialize(de::value::SeqAccessDeserializer::new(seq))?;
                Ok(Handmade { z, label, n })
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                if BY_POSITION {
                    return Err(de::Error::custom("by position only"));
                }
                let (mut z, mut label, mut n) = (None, None, None);
                while let Some(key) = map.next_key::<String>()? {
                    match &*key {
                        "z" => z = Some(map.next_value()?),
                        "label" => label = Some(map.next_value()?),
                        _ => n = Some(map.next_value()?),
                    }
                }
                let ((z, label), n) = (z.zip(label).zip(n)).ok_or(de::Error::missing_field("z"))?;
                Ok(Handmade { z, label, n })
            }
        }

        deserializer.deserialize_struct("Handmade", &["z", "label", "n"], Parts)
    }
}

#[test]
fn visitors_that_take_only_positions_or_only_names() {
    fn check<const BY_POSITION: bool>() {
        let one = |n| Handmade::<BY_POSITION> {
            z: Point { x: 1, y: 2 },
            label: "l".into(),
            n,
        };
        let config = points()
            .register_name::<Handmade<BY_POSITION>>("a.Handmade")
            .unwrap();
        round_trip(&config, &vec![one(1), one(2)]);
        round_trip(&config.compatible(false), &vec![one(1), one(2)]);
    }
    check::<true>();
    check::<false>();
}
