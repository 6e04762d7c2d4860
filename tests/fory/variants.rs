//! Enums with data: as unions, as bare subclasses, and adjacently tagged.
//!
//! The messages in hexadecimal were written by Fory 1.6.0 for Java and by pyfory 1.7.7.

use std::collections::BTreeMap;

use polywire::ErrorKind;
use polywire::fory::{self, Config, Registration};
use polywire::shape::Shape;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::support::hex;
use crate::{failure, pin, round_trip};

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct One<T> {
    v: T,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Dog {
    name: String,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Cat {
    name: String,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Pet {
    Dog(Dog),
    Cat(Cat),
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Home {
    lost: Option<Pet>,
    favourite: Pet,
    all: Vec<Pet>,
    rooms: BTreeMap<u8, Option<Pet>>,
}

fn rex() -> Pet {
    Pet::Dog(Dog { name: "rex".into() })
}

fn tom() -> Pet {
    Pet::Cat(Cat { name: "tom".into() })
}

fn pets() -> Config {
    let config = Config::new().register::<Dog>(105).unwrap();
    config.register::<Cat>(106).unwrap()
}

const CAT_IN_FIELD: &str =
    "01ff 1c00 05904254b6633b2f c164400054 1c02 0760c673f956b830 c16a4815340c20";

#[test]
fn the_type_of_a_value_chooses_the_variant_with_or_without_the_call() {
    let list = "01ff1c0006a06e0fa44eaa66c1644016025402001c020730ed0d952a543fc1694815340c200c726578\
                1c040760c673f956b830c16a4815340c200c746f6d";
    let root = "01ff1c000760c673f956b830c16a4815340c200c746f6d";
    for config in [pets(), pets().polymorphic::<Pet>().unwrap()] {
        let field = hex(&format!("{CAT_IN_FIELD} 0c746f6d"));
        assert_eq!(config.deserialize::<One<Pet>>(&field).unwrap().v, tom());
        let list = config.deserialize::<One<Vec<Pet>>>(&hex(list)).unwrap();
        assert_eq!(list.v, [rex(), tom()]);
        assert_eq!(config.deserialize::<Pet>(&hex(root)).unwrap(), tom());
    }
    assert_eq!(
        failure(Config::new().deserialize::<Pet>(&hex(root))),
        "no variant of `Pet` holds the type with the id 106; register it and add one at byte 19"
    );
}

#[test]
fn a_polymorphic_enum_is_written_as_its_struct() {
    let config = pets().polymorphic::<Pet>().unwrap();
    let config = config.register::<One<Pet>>(100).unwrap();
    // These are Java's bytes, but for the encoding of the string.
    let digits = format!("{CAT_IN_FIELD} 0e746f6d");
    pin(&config, One { v: tom() }, &digits);

    let (shape, mut from_json) = (Shape::of::<One<Pet>>().unwrap(), Vec::new());
    let mut writer = fory::Serializer::with_shape(&mut from_json, &config, &shape).unwrap();
    let json = json!({"v": {"Cat": {"name": "tom"}}});
    json.serialize(&mut writer).unwrap();
    let error = json!({"v": 1}).serialize(&mut writer).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("v: expected a variant of `Pet`")
    );
    assert_eq!(from_json, hex(&digits));
}

#[test]
fn polymorphic_fields_items_and_map_values_in_both_modes() {
    let home = Home {
        lost: None,
        favourite: tom(),
        all: vec![rex(), tom(), rex()],
        rooms: [(1, Some(rex())), (2, None), (3, Some(tom()))].into(),
    };
    let named = Config::new().register_all::<Home>("pets").unwrap();
    for registered in [pets().register::<Home>(1).unwrap(), named] {
        for compatible in [true, false] {
            let plain = registered.clone().compatible(compatible);
            let config = plain.clone().polymorphic::<Pet>().unwrap();
            let bytes = round_trip(&config, &home);
            assert_eq!(plain.deserialize::<Home>(&bytes).unwrap(), home);
            let json: Value = config.deserialize(&bytes).unwrap();
            assert_eq!(json["favourite"], json!({"Cat": {"name": "tom"}}));
        }
    }
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Id {
    Number(i32),
    Text(String),
}

#[test]
fn a_python_union_of_built_in_types_is_an_enum_of_those() {
    let field = |digits: &str| hex(&format!("01ff1c0005904254b6633b2fc164400054 {digits}"));
    let read = |digits| fory::from_bytes::<One<Id>>(&field(digits)).map(|one| one.v);
    assert_eq!(read("15 0478").unwrap(), Id::Text("x".into()));
    assert_eq!(read("07 0a").unwrap(), Id::Number(5));
    assert_eq!(read("01 01").unwrap_err().kind(), ErrorKind::TypeMismatch);
    let config = Config::new().polymorphic::<Id>().unwrap();
    pin(&config, Id::Number(5), "01ff 05 0a");
}

#[test]
fn variants_that_no_type_tells_apart_cannot_be_polymorphic() {
    let shape = Shape::of::<Result<char, String>>().unwrap();
    let config = Config::new().polymorphic::<Result<char, String>>().unwrap();
    let mut out = Vec::new();
    let mut writer = fory::Serializer::with_shape(&mut out, &config, &shape).unwrap();
    let error = json!({"Err": "x"}).serialize(&mut writer).unwrap_err();
    assert!(error.to_string().contains("needs a type of its own"));
    for (refused, cause) in [
        (Config::new().polymorphic::<Dog>(), "it is no enum"),
        (Config::new().polymorphic::<Event>(), "`Quit` holds nothing"),
    ] {
        assert!(failure(refused).ends_with(cause));
    }
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Event {
    Quit,
    Click {
        y: i32,
        x: i32,
        #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
        keys: BTreeMap<u8, bool>,
    },
    Move(i32, i128),
}

#[test]
fn a_struct_variant_is_a_struct_that_is_named_after_its_enum() {
    #[derive(Serialize, Deserialize)]
    struct Click {
        x: i32,
        y: i32,
        keys: BTreeMap<u8, bool>,
    }
    let (x, y, keys) = (1, 2, BTreeMap::new);
    let by_id = Registration::id(1).variant_struct("Click", 2);
    for (of_enum, of_struct) in [
        (Registration::id(1), Registration::name("Event_Click")),
        ("ui.Event".into(), "ui.Event_Click".into()),
        (by_id.clone(), 2.into()),
    ] {
        let config = Config::new().register_with::<Event>(of_enum).unwrap();
        let bytes = round_trip(&config, &Event::Click { x, y, keys: keys() });
        let peer = Config::new().register_with::<Click>(of_struct).unwrap();
        let alone = peer.serialize(&Click { x, y, keys: keys() }).unwrap();
        assert!(bytes.ends_with(&alone[4..]));
        round_trip(
            &config.compatible(false),
            &Event::Click { x, y, keys: keys() },
        );
    }
    let config = Config::new().register_with::<Event>(by_id).unwrap();
    let bytes = config.serialize(&Event::Click { x, y, keys: keys() });
    let read = fory::from_bytes::<Event>(&bytes.unwrap()).unwrap();
    assert_eq!(read, Event::Click { x, y, keys: keys() });
    assert!(failure(config.register::<Click>(2)).ends_with("`Event` has the id 2"));
}

#[test]
fn a_tuple_variant_is_a_tuple_and_a_wide_integer_a_decimal() {
    let config = Config::new().register::<Event>(1).unwrap();
    pin(
        &config,
        Event::Move(1, 5),
        "01ff 2201 02 ff16 0200 0502 280014",
    );
    round_trip(&config, &Event::Move(1, i128::MIN));
    round_trip(&config, &u128::MAX);
}

#[test]
fn an_adjacently_tagged_enum_may_have_unit_variants() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    #[serde(tag = "kind", content = "data")]
    enum Order {
        Stop,
        Go(u8),
    }
    for compatible in [true, false] {
        let config = Config::new().compatible(compatible);
        let config = config.register::<Order>(1).unwrap();
        round_trip(&config, &Order::Stop);
        round_trip(&config, &Order::Go(1));
    }
}
