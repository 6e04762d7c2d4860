//! Records that are written and read by the database's own schema.

use std::collections::BTreeMap;
use std::fmt::Debug;

use polywire::orientdb::{self, Config, Document, Link, Value, Version};
use polywire::{ErrorKind, Limit};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::shop::{self, Invoice, Knows, Person, Visitor};
use crate::support::hex;
use crate::vectors::from_shop;
use crate::{One, assert_says, layouts, v37};

const FORMATS: [&str; 3] = ["v0", "v1", "v37"];

fn adopted(class: &str) -> [Config; 3] {
    let config = Config::new().adopt(&from_shop("schema", "v1")).unwrap();
    let config = config.class(class).class_in_maps(true);
    [Version::V0, Version::V1, Version::V37].map(|version| config.clone().version(version))
}

/// The fields with their types, in no order. OrientDB stores a null, and a field that is declared
/// ANY, sometimes by its name and sometimes by its id.
fn stored(config: &Config, bytes: &[u8]) -> Json {
    let mut document: Document = config.deserialize(bytes).unwrap();
    for name in ["reviewer", "note"] {
        if let Some(value) = document.remove(name) {
            document.set(name, value);
        }
    }
    serde_json::to_value(document).unwrap()
}

fn rewrites<T: Serialize + DeserializeOwned + PartialEq + Debug>(name: &str, class: &str) -> T {
    let [first, second, third] = std::array::from_fn(|at| {
        let (config, bytes) = (&adopted(class)[at], from_shop(name, FORMATS[at]));
        let value: T = config.deserialize(&bytes).unwrap();
        let written = config.serialize(&value).unwrap();
        assert_eq!(stored(config, &written), stored(config, &bytes));
        let document: Document = config.deserialize(&bytes).unwrap();
        assert_eq!(config.serialize(&document).unwrap(), bytes);
        value
    });
    assert!(first == second && second == third);
    first
}

#[test]
fn the_obvious_structs_write_what_orientdb_wrote() {
    let ada: Person = rewrites("ada", "Person");
    assert_eq!(ada.audited.created_at.to_string(), "2024-02-29 13:05:09");
    assert_eq!((ada.party.photo, ada.party.nick_name), (vec![1, 255], None));
    assert_eq!(
        ada.last_seen.unwrap().to_string(),
        "2024-03-01 08:00:00 UTC"
    );
    assert_eq!(
        (ada.balance.to_string(), ada.home.zip_code),
        ("19.90".into(), 179)
    );
    assert_eq!(
        rewrites::<Knows>("knows", "Knows").since.to_string(),
        "2020-01-02"
    );
    assert_eq!(rewrites::<Invoice>("invoice", "Invoice").number, 7);
}

#[test]
fn a_class_is_found_in_any_case_or_by_the_name_of_the_struct() {
    for class in ["", "INVOICE"] {
        for (config, format) in adopted(class).iter().zip(FORMATS) {
            let bytes = from_shop("invoice", format);
            assert_eq!(
                config
                    .serialize(&config.deserialize::<Invoice>(&bytes).unwrap())
                    .unwrap(),
                bytes
            );
        }
    }
    assert_says(
        adopted("Persons")[0].serialize(&shop::visitor()),
        "the schema has no class `Persons`",
    );
}

#[test]
fn a_mandatory_field_that_rust_lacks_is_null_if_it_may_be() {
    for config in adopted("Person") {
        let bytes = config.serialize(&shop::visitor()).unwrap();
        assert_eq!(
            config.deserialize::<Visitor>(&bytes).unwrap(),
            shop::visitor()
        );
        let document: Document = config.deserialize(&bytes).unwrap();
        let names: Vec<_> = document.iter().map(|(name, _)| name).collect();
        assert_eq!(names, ["name", "createdAt", "lastSeen", "reviewer"]);
        assert_eq!(document.get("reviewer"), Some(&Value::Null));
        assert_says(
            config.serialize(&json!({"name": "Eve"})),
            "class `Person` needs a value for the field `createdAt`",
        );
    }
}

fn person_with(name: &str, value: Json) -> Json {
    let mut person = json!({"name": "Eve", "createdAt": "2024-02-29T13:05:09Z"});
    person[name] = value;
    person
}

#[test]
fn what_the_class_cannot_hold_is_refused() {
    let configs = adopted("Person");
    for (name, value, text) in [
        (
            "age",
            json!(1u64 << 31),
            "age: 2147483648 does not fit in INTEGER",
        ),
        (
            "age",
            json!("7"),
            "age: STRING cannot be stored where INTEGER",
        ),
        ("height", json!(0.1), "height: 0.1 does not fit in FLOAT"),
        ("born", json!("1990-05-17T12:00:00"), "does not fit in DATE"),
        (
            "last_seen",
            json!("2024-02-29T13:05:09.0001Z"),
            "whole milliseconds",
        ),
        (
            "name",
            json!(null),
            "name: the class declares this field mandatory and not null",
        ),
        (
            "photo",
            json!([1, 256]),
            "photo[1]: BINARY holds only numbers from 0 to 255",
        ),
        ("tags", json!(["a", "b", "a"]), "tags: a set is declared"),
        (
            "favourites",
            json!(["#1:2", "#1:2"]),
            "the items that repeat",
        ),
        (
            "tags",
            json!([true]),
            "tags[0]: BOOLEAN cannot be stored where STRING",
        ),
        (
            "scores",
            json!({"go": 1.5}),
            "scores.go: 1.5 does not fit in LONG",
        ),
        (
            "addresses",
            json!([{"zip_code": 1}]),
            "addresses[0]: class `Address` needs a value",
        ),
        (
            "home",
            json!({"@class": "Invoice"}),
            "`Invoice` does not extend `Address`",
        ),
        (
            "home",
            json!({"street": "a", "@class": "Office"}),
            "put `@class` first",
        ),
        (
            "out_Knows",
            json!([null]),
            "out_Knows[0]: a LINKBAG cannot hold a null",
        ),
        ("created_at", json!(0), "two fields named `createdAt`"),
        (
            "surname",
            json!("x"),
            "surname: class `Person` does not declare this field",
        ),
        ("inknows", json!([]), "does not declare this field"),
    ] {
        for config in &configs {
            assert_says(config.serialize(&person_with(name, value.clone())), text);
        }
    }
    let mut document = Document::new();
    document.set("name", Value::Binary(vec![1]));
    assert_says(
        configs[0].serialize(&document),
        "name: BINARY cannot be stored where STRING",
    );
}

#[test]
fn undeclared_fields_need_the_setting_and_a_class_that_is_not_strict() {
    for config in adopted("Person").map(|config| config.undeclared_fields(true)) {
        let bytes = config
            .serialize(&person_with("sur_name", json!("x")))
            .unwrap();
        assert_eq!(
            config.view(&bytes).unwrap().get("sur_name").unwrap(),
            Some("x")
        );
        let invoice = json!({"number": 1, "memo": "x"});
        assert_says(
            config.class("Invoice").serialize(&invoice),
            "memo: class `Invoice` does not declare this field; the class is strict",
        );
    }
    assert_eq!(
        adopted("Plain")[2].serialize(&One { v: 1 }).unwrap(),
        v37().class("Plain").serialize(&One { v: 1 }).unwrap()
    );
}

#[test]
fn instants_behind_flatten_are_all_local_or_all_zoned() {
    #[derive(Debug, Deserialize)]
    struct Times<Created, Seen> {
        created_at: Created,
        last_seen: Seen,
    }

    #[derive(Debug, Deserialize)]
    struct Flat<Created, Seen> {
        #[serde(flatten)]
        times: Times<Created, Seen>,
    }

    let (config, bytes) = (&adopted("")[1], from_shop("ada", "v1"));
    let Flat::<jiff::Timestamp, String> { times } = config.deserialize(&bytes).unwrap();
    assert_eq!(times.created_at.to_string(), "2024-02-29T13:05:09Z");
    assert_eq!(times.last_seen, "2024-03-01T08:00:00Z");
    assert_says(
        config.deserialize::<Flat<chrono::NaiveDateTime, jiff::Timestamp>>(&bytes),
        "or all with a zone",
    );
}

/// A schema record with the global properties `names`, each of the type that follows it.
fn schema_record(names: &[(&str, &str, u32)], classes: Json) -> Json {
    let property = |&(name, declared, id)| json!({"name": name, "type": declared, "id": id});
    json!({"globalProperties": names.iter().map(property).collect::<Json>(), "classes": classes})
}

#[test]
fn a_stored_vertex_keeps_its_types_and_its_embedded_classes() {
    #[derive(Serialize, Deserialize)]
    struct Addr {
        city: String,
    }

    #[derive(Serialize, Deserialize)]
    struct Hub {
        name: String,
        age: i32,
        born: chrono::NaiveDate,
        seen: chrono::NaiveDateTime,
        balance: rust_decimal::Decimal,
        employer: Link,
        tags: Vec<String>,
        scores: BTreeMap<String, i32>,
        home: Addr,
        past: Vec<Link>,
        photo: Vec<u8>,
        addrs: Vec<Addr>,
        out_knows: orientdb::LinkBag,
    }

    // orientdb-core 3.2.27 stored this vertex, which has 45 edges, in a plocal database.
    let bytes = hex(
        "01480108470249044b0c4d144f045110530c5520570659065b26126f75745f4b6e6f777314160648756248a274f6a1ab\
         fef962000000020000000207c6280004170702610702620207027801020e4164647265737304450a08526f6d65022800\
         0401ff0217090e4164647265737304450a084f736c6f00a6a7eac70301000000",
    );
    let names = [
        ("name", "STRING", 0),
        ("city", "STRING", 34),
        ("age", "INTEGER", 35),
        ("born", "DATE", 36),
        ("seen", "DATETIME", 37),
        ("balance", "DECIMAL", 38),
        ("employer", "LINK", 39),
        ("tags", "EMBEDDEDSET", 40),
        ("scores", "EMBEDDEDMAP", 41),
        ("home", "EMBEDDED", 42),
        ("past", "LINKLIST", 43),
        ("photo", "BINARY", 44),
        ("addrs", "EMBEDDEDLIST", 45),
    ];
    let property =
        |id| json!({"globalId": id, "linkedClass": matches!(id, 42 | 45).then_some("Address")});
    let properties: Json = (35..=45).chain([0]).map(property).collect();
    let record = schema_record(
        &names,
        json!([
            {"name": "V"}, {"name": "E"}, {"name": "Knows", "superClass": "E"},
            {"name": "Address", "properties": [{"globalId": 34}]},
            {"name": "Person", "shortName": "P", "superClasses": ["v"], "properties": properties},
        ]),
    );
    for layout in layouts() {
        let config = Config::new().version(Version::V1).class("p");
        let config = config.adopt(&layout.serialize(&record).unwrap()).unwrap();
        assert_eq!(
            config
                .serialize(&config.deserialize::<Hub>(&bytes).unwrap())
                .unwrap(),
            bytes
        );
    }
}

fn adopt(record: &Json) -> polywire::Result<Config> {
    v37().adopt(&orientdb::to_bytes(record).unwrap())
}

#[test]
fn a_bad_schema_record_is_an_error() {
    assert_says(
        Config::new().adopt(&from_shop("invoice", "v0")),
        "not a database's schema record",
    );
    let with_classes = |classes| adopt(&schema_record(&[], classes));
    assert_says(
        with_classes(json!([{"name": "A", "superClass": "B"}])),
        "`A` extends `B`, which the schema lacks",
    );
    assert_says(
        with_classes(json!([{"name": "A", "properties": [{"globalId": 3}]}])),
        "unknown property id 3",
    );
    with_classes(json!([{"name": "A", "superClass": "B"}, {"name": "B", "superClass": "A"}]))
        .unwrap();

    let link = |n: u32| json!({"name": format!("C{n}"), "superClass": format!("C{}", n.saturating_sub(1))});
    let chain = orientdb::to_bytes(&schema_record(&[], (0..100).map(link).collect())).unwrap();
    let error = Config::new()
        .max_expansion(10_000)
        .adopt(&chain)
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Expansion));
}

#[test]
fn fields_that_are_given_twice_cannot_multiply() {
    #[derive(Debug, Deserialize)]
    struct Rest {
        #[serde(flatten)]
        _rest: BTreeMap<String, serde::de::IgnoredAny>,
    }

    let class = json!({"name": "Node", "properties": [{"globalId": 0, "linkedClass": "Node"}]});
    let config = adopt(&schema_record(
        &[("nextNode", "EMBEDDED", 0)],
        json!([class]),
    ))
    .unwrap()
    .class("Node");
    let read = |levels| {
        let nested = (0..levels).fold(json!({}), |inner, _| json!({"nextNode": inner}));
        config.deserialize::<Rest>(&config.serialize(&nested).unwrap())
    };
    read(5).unwrap();
    assert_eq!(
        read(60).unwrap_err().kind(),
        ErrorKind::Limit(Limit::Expansion)
    );
}
