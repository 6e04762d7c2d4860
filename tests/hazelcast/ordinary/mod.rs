//! Ordinary Rust types against the bytes of ordinary Java classes: `adopt` and `polymorphic`.

mod classes;
mod subclasses;

use std::collections::BTreeMap;

use polywire::hazelcast::{Config, FieldKind as Kind, Schema, from_bytes};
use polywire::shape::Shape;
use polywire::types::{Date, DateTime, Decimal};
use polywire::{ErrorKind, Limit};
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::support::{hex, vectors};
use crate::{Data, One, round_trip, write_error};
use classes::{Cat, Customer, Order, Owner, Pet, cat, customer, dog, order, owner, schemas, vip};

fn line(name: &str) -> Json {
    let mut lines = vectors("hazelcast/extra/ordinary.jsonl").into_iter();
    lines.find(|line| line["name"] == name).unwrap()
}

fn java(name: &str) -> Vec<u8> {
    hex(line(name)["big"].as_str().unwrap())
}

fn adopted() -> Config {
    let config = Config::new().builtin_types(true).polymorphic::<Pet>();
    config.unwrap().adopt(schemas()).unwrap()
}

fn adopting(type_name: &str, fields: &[(&str, Kind)]) -> Config {
    let schema = Schema::new(type_name, fields.iter().copied()).unwrap();
    Config::new().adopt([schema]).unwrap()
}

#[test]
fn adopted_types_have_the_bytes_of_java() {
    fn check<T: Data>(name: &str, value: T) {
        for (order, config) in [("big", adopted()), ("little", adopted().little_endian())] {
            assert_eq!(
                hex::encode(round_trip(&config, &value)),
                line(name)[order],
                "{name}"
            );
        }
        round_trip(&adopted().embed_schemas(true), &value);
    }
    check("order", order());
    check("customer", customer());
    check("customers", vec![customer(); 2]);
    check("vip", vip());
    check("owner", owner());
    check("dog", dog("Rex", 4));
    check("cat", cat());
}

#[test]
fn reading_needs_neither_call() {
    let config = Config::new().with_schemas(schemas()).unwrap();
    assert_eq!(
        config.deserialize::<Order>(&java("order")).unwrap(),
        order()
    );
    assert_eq!(
        config.deserialize::<Owner>(&java("owner")).unwrap(),
        owner()
    );
    assert_eq!(
        config.deserialize::<Pet>(&java("dog")).unwrap(),
        dog("Rex", 4)
    );
    let owner = java("owner");
    assert_eq!(
        config
            .view(&owner)
            .unwrap()
            .get::<Pet>("favourite")
            .unwrap(),
        cat()
    );
    let mut planless = polywire::hazelcast::Deserializer::from_slice(&owner, &config);
    #[derive(Deserialize)]
    struct Favourite {
        favourite: Pet,
    }
    assert_eq!(
        Favourite::deserialize(&mut planless).unwrap().favourite,
        cat()
    );

    assert_eq!(
        config
            .deserialize::<Pet>(&java("order"))
            .unwrap_err()
            .to_string(),
        "expected an enum, found a record of `com.acme.ordinary.Order`, which no single variant \
         holds at byte 8"
    );
}

#[test]
fn writing_without_adopt_names_the_way_out() {
    let decimal = write_error(&Config::new(), &order());
    assert!(decimal.starts_with("total: "), "{decimal}");
    assert!(
        decimal.contains("`adopt`") && decimal.contains("types::rust_decimal"),
        "{decimal}"
    );
    let interface = write_error(&Config::new().adopt(schemas()).unwrap(), &owner());
    assert!(
        interface.starts_with("favourite.Cat: ") && interface.contains("`polymorphic`"),
        "{interface}"
    );
    let flatten = write_error(&Config::new(), &customer());
    assert!(
        flatten.contains("`flatten`") && flatten.contains("`adopt`"),
        "{flatten}"
    );
}

#[test]
fn the_cluster_is_sent_the_adopted_schemas() {
    let needed = adopted().schemas_of::<Customer>().unwrap();
    assert_eq!(needed[0].type_name(), "com.acme.ordinary.Customer");
    assert!(needed.iter().all(|schema| schemas().contains(schema)));
    assert!(
        needed
            .iter()
            .any(|schema| schema.type_name().ends_with("Address"))
    );
}

#[test]
fn reading_converts_whatever_is_exact() {
    fn read_as<T: Data>(stored: impl Data) -> Result<T, String> {
        let bytes = Config::new()
            .embed_schemas(true)
            .serialize(&One { v: stored });
        let outcome = from_bytes::<One<T>>(&bytes.unwrap());
        outcome
            .map(|one| one.v)
            .map_err(|error| error.to_string().split(" at byte").next().unwrap().into())
    }
    let (day, price) = (Date::new(2024, 2, 29).unwrap(), Decimal::new(1200, 2));
    assert_eq!(read_as(5i32), Ok(5u32));
    assert_eq!(read_as(vec![5i32]), Ok(vec![5u32]));
    assert_eq!(read_as(5i32), Ok(5f64));
    assert_eq!(read_as(price.clone()), Ok(12u32));
    assert_eq!(read_as(price), Ok("12.00".to_owned()));
    assert_eq!(read_as(5i32), Ok(Decimal::new(5, 0)));
    assert_eq!(read_as("2024-02-29".to_owned()), Ok(day));
    assert_eq!(
        read_as(day),
        Ok("2024-02-29T00:00".parse::<DateTime>().unwrap())
    );
    assert_eq!(
        read_as::<u32>(-5i32).unwrap_err(),
        "v: -5 does not fit in u32"
    );
    assert_eq!(
        read_as::<f64>(i64::MAX).unwrap_err(),
        format!("v: {} does not fit in f64", i64::MAX)
    );
    assert_eq!(
        read_as::<u32>("5".to_owned()).unwrap_err(),
        "v: expected INT64, found STRING"
    );
    assert_eq!(
        read_as::<String>(5i32).unwrap_err(),
        "v: expected STRING, found INT32"
    );
}

#[test]
fn a_value_that_would_change_names_its_field_and_both_types() {
    let refusal = |change: fn(&mut Order)| {
        let mut order = order();
        change(&mut order);
        write_error(&adopted(), &order)
    };
    assert_eq!(
        refusal(|order| order.bins[1] = u32::MAX),
        "bins[1]: 4294967295 does not fit in INT32"
    );
    assert_eq!(
        refusal(|order| order.attempts = 200),
        "attempts: 200 does not fit in INT8"
    );
    assert_eq!(
        refusal(|order| order.discount = 0.1),
        "discount: 0.1 does not fit in FLOAT32"
    );
    assert_eq!(
        refusal(|order| order.floor = None),
        "floor: the value is `None`, but the adopted schema has INT16, which cannot be null"
    );
    let text = One { v: "5".to_owned() };
    assert_eq!(
        write_error(&adopting("One", &[("v", Kind::Int32)]), &text),
        "v: the value is a string, but the adopted schema has INT32"
    );
    assert!(
        write_error(&adopting("One", &[("v", Kind::Date)]), &text).starts_with("v: `5` is not")
    );
}

#[test]
fn a_field_that_one_side_lacks_is_null_or_an_error() {
    let value = One { v: 5i32 };
    round_trip(
        &adopting("One", &[("V", Kind::Int8), ("w", Kind::NullableInt8)]),
        &value,
    );
    assert_eq!(
        write_error(&adopting("One", &[("w", Kind::String)]), &value),
        "v: the adopted schema of `One` has no such field; rename the field or skip it"
    );
    let config = adopting("One", &[("v", Kind::Int32), ("w", Kind::Int8)]);
    let error = write_error(&config, &value);
    assert!(
        error.starts_with("w: the adopted schema of `One` has this field as INT8"),
        "{error}"
    );

    // The struct can still read a part of such a record.
    let shape: Shape = serde_json::from_value(
        json!({"root": "One", "types": {"One": {"struct": ["v: i64", "w: i64"]}}}),
    )
    .unwrap();
    let bytes = config
        .serialize_with_shape(&json!({"v": 5, "w": 6}), &shape)
        .unwrap();
    assert_eq!(config.deserialize::<One<i32>>(&bytes).unwrap(), value);
}

#[test]
fn a_later_schema_replaces_an_earlier_one() {
    let newer = Schema::new("One", [("v", Kind::Int16)]).unwrap();
    let config = adopting("One", &[("v", Kind::Int8)]);
    let older = round_trip(&config, &One { v: 5i32 });
    let config = config.adopt([newer]).unwrap();
    assert!(round_trip(&config, &One { v: 300i32 }).ends_with(&[1, 44]));
    assert_eq!(config.deserialize::<One<i32>>(&older).unwrap().v, 5);
}

#[test]
fn unsigned_numbers_match_those_of_java() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(rename = "com.acme.M$Cnt")]
    struct Counter {
        count: u32,
        big: u8,
        s: i64,
        b: u64,
    }
    let fields = [
        ("count", Kind::Int32),
        ("big", Kind::Int64),
        ("s", Kind::Int16),
        ("b", Kind::Int8),
    ];
    let counter = Counter {
        count: 5,
        big: 6,
        s: 7,
        b: 8,
    };
    assert_eq!(
        round_trip(&adopting("com.acme.M$Cnt", &fields), &counter),
        java("counter")
    );
}

#[test]
fn a_struct_with_flatten_finds_its_class_or_says_how() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Base {
        id: i64,
        #[serde(alias = "createdBy")]
        author: Option<String>,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Derived<T> {
        name: String,
        status: String,
        age: i32,
        #[serde(flatten)]
        base: T,
    }
    fn derived<T>(base: T) -> Derived<T> {
        let (name, status) = ("Ann".into(), "ON_HOLD".into());
        Derived {
            name,
            status,
            age: 36,
            base,
        }
    }
    let fields = [
        ("name", Kind::String),
        ("status", Kind::String),
        ("age", Kind::Int32),
        ("id", Kind::Int64),
        ("createdBy", Kind::String),
    ];
    let config = adopting("com.acme.M$Cust", &fields);
    let value = derived(Base {
        id: 7,
        author: Some("sys".into()),
    });
    assert_eq!(round_trip(&config, &value), java("subclass"));
    let rest = BTreeMap::from([
        ("id".to_owned(), json!(7)),
        ("createdBy".into(), json!("sys")),
    ]);
    assert_eq!(round_trip(&config, &derived(rest)), java("subclass"));

    let twins = config
        .adopt([Schema::new("Twin", fields).unwrap()])
        .unwrap();
    assert!(write_error(&twins, &value).contains("rename(\"Derived\""));
    let named = twins.rename("Derived", "com.acme.M$Cust");
    assert_eq!(round_trip(&named, &value), java("subclass"));
}

#[test]
fn a_struct_inside_an_inherited_field_needs_its_schema() {
    let mut schemas = schemas();
    schemas.retain(|schema| !schema.type_name().ends_with("Address"));
    assert_eq!(
        write_error(&Config::new().adopt(schemas).unwrap(), &customer()),
        "billing_address: the fields of `com.acme.ordinary.Address` cannot be traced here; `adopt` \
         its schema too"
    );
}

#[test]
fn a_uuid_may_be_a_record_of_its_halves() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(rename = "com.acme.M$WithUuid")]
    struct WithUuid {
        id: uuid::Uuid,
        name: String,
    }
    let (bytes, id) = (java("uuid"), order().external_id);
    let value = WithUuid {
        id,
        name: "n".into(),
    };
    assert_eq!(from_bytes::<WithUuid>(&bytes).unwrap(), value);

    let config = Config::new();
    let outer = config.view(&bytes).unwrap();
    let schemas = [
        outer.schema().clone(),
        outer.record("id").unwrap().unwrap().schema().clone(),
    ];
    let config = Config::new().embed_schemas(true).adopt(schemas).unwrap();
    assert_eq!(round_trip(&config, &value), bytes);
}

#[test]
fn uuids_in_a_list_take_the_form_of_the_peer() {
    let (id, text) = (order().external_id, order().external_id.to_string());
    let (ids, texts) = (
        One {
            v: vec![Some(id), None],
        },
        One {
            v: vec![Some(text), None],
        },
    );
    let bytes = round_trip(&adopting("One", &[("v", Kind::ArrayOfString)]), &ids);
    assert_eq!(bytes, round_trip(&Config::new(), &texts));
    let knowing = Config::new().register::<One<Vec<String>>>().unwrap();
    assert_eq!(
        knowing
            .deserialize::<One<Vec<Option<uuid::Uuid>>>>(&bytes)
            .unwrap(),
        ids
    );

    let halves = Schema::new("uuid", [("msb", Kind::Int64), ("lsb", Kind::Int64)]).unwrap();
    let config = adopting("One", &[("v", Kind::ArrayOfCompact)])
        .adopt([halves])
        .unwrap();
    let (msb, lsb) = id.as_u64_pair();
    assert_eq!(
        config
            .deserialize::<Json>(&round_trip(&config, &ids))
            .unwrap(),
        json!({"v": [{"msb": msb, "lsb": lsb as i64}, null]})
    );
}

#[test]
fn polymorphic_takes_only_enums_whose_classes_differ() {
    #[derive(Serialize, Deserialize)]
    enum Twice {
        Mine(Cat),
        Yours(Cat),
    }
    #[derive(Deserialize)]
    #[serde(untagged)]
    #[allow(dead_code)]
    enum Untagged {
        Cat(Cat),
    }
    for refused in [
        Config::new().polymorphic::<Untagged>(),
        Config::new().polymorphic::<Cat>(),
    ] {
        assert!(
            refused
                .unwrap_err()
                .to_string()
                .contains("each wrap one struct")
        );
    }
    let Pet::Cat(cat) = cat() else { unreachable!() };
    let config = Config::new().polymorphic::<Twice>().unwrap();
    assert!(write_error(&config, &Twice::Mine(cat)).contains("could not be told apart"));
}

#[test]
fn a_polymorphic_enum_nests_within_the_limits_and_reads_its_older_form() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Term {
        Leaf(One<i32>),
        Not(Box<Not>),
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Not {
        inner: Term,
    }
    let nest = |levels| {
        (0..levels).fold(Term::Leaf(One { v: 1 }), |inner, _| {
            Term::Not(Box::new(Not { inner }))
        })
    };
    let config = Config::new()
        .polymorphic::<Term>()
        .unwrap()
        .max_expansion(0);
    let bytes = round_trip(&config, &nest(20));
    let (shallow, too_deep) = (config.clone().max_depth(10), ErrorKind::Limit(Limit::Depth));
    assert_eq!(shallow.serialize(&nest(20)).unwrap_err().kind(), too_deep);
    assert_eq!(
        shallow.deserialize::<Term>(&bytes).unwrap_err().kind(),
        too_deep
    );

    let tagged = Config::new()
        .embed_schemas(true)
        .serialize(&nest(2))
        .unwrap();
    assert_eq!(config.deserialize::<Term>(&tagged).unwrap(), nest(2));

    let (shape, json) = (
        Shape::of::<Term>().unwrap(),
        serde_json::to_value(nest(20)).unwrap(),
    );
    assert_eq!(config.serialize_with_shape(&json, &shape).unwrap(), bytes);
    assert_eq!(
        config
            .deserialize_with_shape::<Json>(&bytes, &shape)
            .unwrap(),
        json
    );
}

#[test]
fn a_changed_byte_gives_a_value_or_an_error() {
    fn check<T: Data>(name: &str) {
        let (config, intact) = (adopted(), java(name));
        for (at, byte) in (8..intact.len()).flat_map(|at| [(at, 0), (at, 0xff)]) {
            let mut bytes = intact.clone();
            bytes[at] = byte;
            if let Err(error) = config.deserialize::<T>(&bytes) {
                assert!(error.offset().is_some(), "{error}");
            }
        }
    }
    check::<Order>("order");
    check::<Customer>("customer");
    check::<Owner>("owner");
}
