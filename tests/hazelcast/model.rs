//! serde's data model and attributes, the public `Serializer` and `Deserializer`, and impls that
//! misbehave.

use std::collections::{BTreeMap, BTreeSet};
use std::net::IpAddr;

use polywire::hazelcast::{
    Config, Deserializer, Serializer, Utf16, from_bytes, take_from_bytes, to_bytes,
};
use polywire::shape::Shape;
use polywire::types::{Date, Decimal};
use polywire::value::{Seed, Shaped};
use polywire::{ErrorKind, Result};
use serde::de::DeserializeSeed;
use serde::ser::{SerializeMap, SerializeSeq, SerializeStruct};
use serde::{Deserialize, Serialize};

use crate::sample::{Line, Order, configs, order};
use crate::support::for_arbitrary;
use crate::{Data, One, round_trip, write_error};

#[test]
fn arbitrary_values_round_trip() {
    type Common = (
        (bool, i8, u8, i16, u16, i32, u32, i64),
        (i128, u128, String, Option<String>, ()),
        (Vec<bool>, Vec<u16>, Vec<String>, Vec<(u8, String)>),
        BTreeMap<String, (bool, Vec<u8>)>,
        core::result::Result<Vec<i8>, (u32, bool)>,
    );
    type ShippedOnly = (
        Vec<Option<Option<u8>>>,
        Option<Option<BTreeMap<i8, BTreeMap<bool, Vec<u8>>>>>,
        Vec<Option<Vec<Option<bool>>>>,
        BTreeSet<Vec<i16>>,
    );
    let configs = configs();
    for config in &configs {
        round_trip(config, &order());
        for_arbitrary(20, |value: Common| drop(round_trip(config, &value)));
    }
    for config in &configs[..4] {
        for_arbitrary(20, |value: ShippedOnly| drop(round_trip(config, &value)));
    }
}

#[test]
fn types_that_check_their_input_round_trip() {
    let value = (
        uuid::Uuid::from_u128(7),
        "::1".parse::<IpAddr>().unwrap(),
        std::num::NonZeroU32::MAX,
        std::time::Duration::from_millis(1500),
        std::marker::PhantomData::<u8>,
    );
    round_trip(&Config::new(), &value);
}

#[test]
fn maps_nest_deeply() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Tree {
        kids: BTreeMap<String, Tree>,
    }
    let leaf = || Tree {
        kids: BTreeMap::new(),
    };
    let grow = |tree, _| Tree {
        kids: [("a".into(), tree), ("b".into(), leaf())].into(),
    };
    let tree = (0..9).fold(leaf(), grow);
    for config in configs() {
        // From some depth on, `collect_map` takes another way than the entries of `Shaped` do.
        assert_eq!(
            round_trip(&config, &tree),
            through_value::<Tree>(&config, &config.serialize(&tree).unwrap())
        );
    }
}

fn through_value<T: Data>(config: &Config, bytes: &[u8]) -> Vec<u8> {
    let shape = Shape::of::<T>().unwrap();
    let mut deserializer = Deserializer::with_shape(bytes, config, &shape).unwrap();
    let value = Seed::new(&shape).deserialize(&mut deserializer).unwrap();
    (config.serialize_with_shape(&Shaped::new(value, &shape).unwrap(), &shape)).unwrap()
}

#[test]
fn a_dynamic_value_gives_the_same_bytes() {
    for config in configs() {
        let bytes = config.serialize(&order()).unwrap();
        assert_eq!(through_value::<Order>(&config, &bytes), bytes);
        let bytes = config.serialize(&vec![Utf16("é".to_owned())]).unwrap();
        assert_eq!(through_value::<Vec<Utf16<String>>>(&config, &bytes), bytes);
    }
}

#[test]
fn json_transcodes_both_ways_by_a_shape() {
    let (json, shape) = (
        serde_json::to_string(&order()).unwrap(),
        Shape::of::<Order>().unwrap(),
    );
    for config in configs() {
        let mut bytes = Vec::new();
        let mut serializer = Serializer::with_shape(&mut bytes, &config, &shape).unwrap();
        let mut from_json = serde_json::Deserializer::from_str(&json);
        serde_transcode::transcode(&mut from_json, &mut serializer).unwrap();
        assert_eq!(bytes, config.serialize(&order()).unwrap());

        let mut deserializer = Deserializer::with_shape(&bytes, &config, &shape).unwrap();
        let mut to_json = serde_json::Serializer::new(Vec::new());
        serde_transcode::transcode(&mut deserializer, &mut to_json).unwrap();
        deserializer.end().unwrap();
        assert_eq!(String::from_utf8(to_json.into_inner()).unwrap(), json);
    }
}

#[test]
fn a_typed_reader_works_with_added_schemas_and_no_shape() {
    for config in configs() {
        let config = config.register::<Order>().unwrap();
        let bytes = config.serialize(&order()).unwrap();
        let mut deserializer = Deserializer::from_slice(&bytes, &config);
        assert_eq!(
            order(),
            serde_path_to_error::deserialize(&mut deserializer).unwrap()
        );
    }
    let (bytes, config) = (to_bytes(&order()).unwrap(), Config::new());
    let error = Order::deserialize(&mut Deserializer::from_slice(&bytes, &config)).unwrap_err();
    assert!(error.to_string().contains("with_shape"));
}

#[test]
fn a_serializer_with_no_shape_never_guesses() {
    fn shapeless<T: Serialize>(value: &T) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        value.serialize(&mut Serializer::new(&mut bytes, &Config::new()))?;
        Ok(bytes)
    }
    let evident = One {
        v: (
            order().lines,
            vec![None, Some(1.5f32)],
            order().stock,
            BTreeSet::from([1]),
            (Date::default(), Decimal::new(15, 1)),
            polywire::hazelcast::Boxed(vec![1u16]),
        ),
    };
    assert_eq!(shapeless(&evident).unwrap(), to_bytes(&evident).unwrap());
    for error in [
        shapeless(&One { v: None::<i32> }),
        shapeless(&One {
            v: Vec::<i32>::new(),
        }),
        shapeless(&One { v: [1, 2] }),
        shapeless(&One { v: Ok::<i8, i8>(1) }),
    ] {
        let error = error.unwrap_err();
        assert!(
            error.path() == "v" && error.to_string().contains("with_shape"),
            "{error}"
        );
    }
}

#[test]
fn a_skipped_field_is_null_unless_it_is_a_primitive() {
    fn is_zero(number: &i32) -> bool {
        *number == 0
    }
    #[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
    #[serde(default)]
    struct Sparse {
        #[serde(skip_serializing_if = "Option::is_none")]
        note: Option<i32>,
        #[serde(skip_serializing)]
        cache: String,
        #[serde(skip_serializing_if = "BTreeMap::is_empty")]
        map: BTreeMap<i8, i8>,
        #[serde(skip)]
        local: u8,
        #[serde(skip_serializing_if = "is_zero")]
        count: i32,
    }
    round_trip(
        &Config::new(),
        &Sparse {
            count: 1,
            ..Sparse::default()
        },
    );
    assert_eq!(
        write_error(&Config::new(), &Sparse::default()),
        "count: a field of kind INT32 cannot be skipped; write it always, or make it an `Option`"
    );
}

#[test]
fn flatten_needs_a_supplied_shape() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Flat {
        count: u16,
        #[serde(flatten)]
        rest: BTreeMap<String, String>,
    }
    let flat = Flat {
        count: 2,
        rest: [("sku".into(), "tea".into())].into(),
    };
    assert_eq!(to_bytes(&flat).unwrap_err().kind(), ErrorKind::Untraceable);

    let (config, shape) = (Config::new(), Shape::of::<Line>().unwrap());
    let bytes = config.serialize_with_shape(&flat, &shape).unwrap();
    assert_eq!(from_bytes::<Line>(&bytes).unwrap(), order().lines[0]);
    assert_eq!(
        config
            .deserialize_with_shape::<Flat>(&bytes, &shape)
            .unwrap(),
        flat
    );
}

#[test]
fn variants_may_be_skipped_renamed_or_unknown() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Level {
        #[serde(skip)]
        #[allow(dead_code)]
        Hidden,
        #[serde(alias = "A")]
        Low(i8),
        #[serde(other)]
        Other,
    }
    let config = Config::new();
    round_trip(&config, &vec![Level::Low(1), Level::Other]);
    let config = config.register::<core::result::Result<i8, i8>>().unwrap();
    let foreign = config.serialize(&Ok::<i8, i8>(1)).unwrap();
    assert_eq!(config.deserialize::<Level>(&foreign).unwrap(), Level::Other);
}

/// Writes the fields of a `Line` with these names, ignoring errors if told to.
struct Unruly(&'static [&'static str], bool);

impl Serialize for Unruly {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Line", 99)?;
        for &name in self.0 {
            let outcome = match name {
                "count" => fields.serialize_field(name, &2u16),
                _ => fields.serialize_field(name, "tea"),
            };
            outcome.or_else(|error| if self.1 { Ok(()) } else { Err(error) })?;
        }
        fields.end()
    }
}

#[test]
fn unruly_fields_give_right_bytes_or_an_error() {
    let shape = Shape::of::<Line>().unwrap();
    let write = |names, ignore| Config::new().serialize_with_shape(&Unruly(names, ignore), &shape);
    assert_eq!(
        write(&["count", "sku"], false).unwrap(),
        to_bytes(&order().lines[0]).unwrap()
    );
    assert_eq!(
        write(&["sku", "count", "sku"], false).unwrap_err().path(),
        "sku"
    );
    assert_eq!(write(&["sku"], false).unwrap_err().path(), "count");
    assert_eq!(
        write(&["sku", "other"], false).unwrap_err().kind(),
        ErrorKind::UnknownField
    );
    assert!(write(&["sku", "other", "count"], true).is_err());
}

#[test]
fn a_length_may_be_unknown_or_false() {
    struct Claims(Option<usize>);
    impl Serialize for Claims {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut items = serializer.serialize_seq(self.0)?;
            ["a", "b"]
                .iter()
                .try_for_each(|item| items.serialize_element(item))?;
            items.end()
        }
    }
    let shape = Shape::of::<Vec<String>>().unwrap();
    for config in configs() {
        for claim in [None, Some(0), Some(5), Some(usize::MAX)] {
            let bytes = config.serialize_with_shape(&Claims(claim), &shape).unwrap();
            assert_eq!(bytes, config.serialize(&vec!["a", "b"]).unwrap());
        }
    }
}

#[test]
fn a_key_without_a_value_is_an_error_and_a_panic_spares_the_output() {
    #[derive(PartialEq, Eq, PartialOrd, Ord, Deserialize)]
    struct Bomb(i8);
    impl Serialize for Bomb {
        fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
            std::panic::resume_unwind(Box::new(()))
        }
    }
    let (mut out, config) = (vec![1, 2, 3], Config::new());
    let write = || config.append_to(&mut out, &BTreeMap::from([(Bomb(0), 1i8)]));
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(write)).is_err());

    let shape = Shape::of::<BTreeMap<i8, i8>>().unwrap();
    let mut serializer = Serializer::with_shape(&mut out, &config, &shape).unwrap();
    let mut entries = serde::Serializer::serialize_map(&mut serializer, None).unwrap();
    entries.serialize_key(&1i8).unwrap();
    assert!(SerializeMap::end(entries).is_err());
    assert_eq!(out, [1, 2, 3]);
}

#[test]
fn a_message_shows_its_end() {
    let bytes = [to_bytes(&order()).unwrap(), vec![0xaa]].concat();
    assert_eq!(take_from_bytes(&bytes).unwrap(), (order(), &[0xaa][..]));
    assert_eq!(
        from_bytes::<Order>(&bytes).unwrap_err().kind(),
        ErrorKind::TrailingBytes
    );
    let end = Config::new()
        .deserialize_from::<Order>(std::io::empty())
        .unwrap_err();
    assert_eq!(end.kind(), ErrorKind::EndOfStream);
}
