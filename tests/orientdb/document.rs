use polywire::orientdb::{self, Config, Document, LinkBag, Value, Version};

use crate::support::hex;
use crate::vectors::{self, Vector};
use crate::{One, assert_says, layouts, round_trips, v37};

#[test]
fn changing_one_field_leaves_the_rest() {
    let Vector { bytes, config, .. } = vectors::all()
        .find(|v| v.name.contains("stored_sql_insert"))
        .unwrap();
    let mut document: Document = config.deserialize(&bytes).unwrap();
    document.set("age", 37i64);
    let changed = config.serialize(&document).unwrap();
    let differences: Vec<_> = bytes
        .iter()
        .zip(&changed)
        .filter(|(old, new)| old != new)
        .collect();
    assert_eq!(
        (changed.len(), differences),
        (bytes.len(), vec![(&72, &74)])
    );
}

#[test]
fn layouts_convert_to_the_bytes_that_orientdb_writes() {
    let all: Vec<_> = vectors::all().take(62 + 65 + 60).collect();
    let case = |vector: &Vector| vector.name.split(' ').nth(1).unwrap().to_owned();
    let mut conversions = 0;
    for from in all
        .iter()
        .filter(|from| !from.name.contains("v1") && !from.name.contains("schema"))
    {
        let document: Document = from.config.deserialize(&from.bytes).unwrap();
        for to in all.iter().filter(|to| case(to) == case(from)) {
            let config = to.config.clone().class(document.class());
            assert_eq!(
                config.serialize(&document).unwrap(),
                to.bytes,
                "{} to {}",
                from.name,
                to.name
            );
            conversions += 1;
        }
    }
    assert!(conversions > 300);
}

#[test]
fn v1_says_what_it_would_lose() {
    let v1 = Config::new().version(Version::V1);
    assert_says(
        v1.serialize(&Document::with_class("P")),
        "lose the record's class",
    );
    let uuid = format!("[#1:2] uuid={}", "0a".repeat(16));
    for (text, lost) in [
        ("tree:7:2:1 size=4 #10:1-1 #10:-2=3", "pending changes"),
        (&uuid, "UUID"),
    ] {
        let record = One {
            v: text.parse::<LinkBag>().unwrap(),
        };
        assert_eq!(record.v.to_string(), text);
        assert_says(
            v1.serialize(&record),
            &format!("v: V1 would lose the bag's {lost}"),
        );
        for config in [Config::new(), v37()] {
            assert_eq!(
                config
                    .deserialize::<One<LinkBag>>(&config.serialize(&record).unwrap())
                    .unwrap(),
                record
            );
        }
    }
}

#[test]
fn a_v1_bag_keeps_its_flag_for_a_uuid() {
    let (bytes, v1) = (
        hex("01 08 0262 04 16 03 00"),
        Config::new().version(Version::V1),
    );
    assert_eq!(
        v1.serialize(&v1.deserialize::<Document>(&bytes).unwrap())
            .unwrap(),
        bytes
    );
}

#[test]
fn names_that_look_like_keys_stay_names() {
    let mut document = Document::new();
    for name in ["@class", "@@", "@1:a", "@rid"] {
        document.set(name, 1);
    }
    round_trips(&document);
    assert_eq!(
        serde_json::from_str::<Document>(&serde_json::to_string(&document).unwrap()).unwrap(),
        document
    );
    assert_eq!(
        orientdb::from_bytes::<serde_json::Value>(&orientdb::to_bytes(&document).unwrap()).unwrap()
            ["@1:a"],
        1
    );
}

#[test]
fn the_json_form_is_stable() {
    let json = concat!(
        r#"{"@class":"P","@3:n":"NULL","b":{"BINARY":"00ff"},"f":{"FLOAT":"-inf"},"#,
        r#""d":{"DOUBLE":"0xfff8000000000001"},"m":{"EMBEDDEDMAP":{"k":{"DATE":"2020-06-15"}}},"#,
        r##""l":{"LINKLIST":["#1:2",null]},"g":{"LINKBAG":"[#1:2 #3:4]"},"c":{"CUSTOM":"a.B:01"}}"##,
    );
    let document: Document = serde_json::from_str(json).unwrap();
    assert_eq!(
        (document.get("n"), document.property_id("n")),
        (Some(&Value::Null), Some(3))
    );
    assert_eq!(serde_json::to_string(&document).unwrap(), json);
}

#[test]
fn null_differs_from_absent() {
    let mut document = Document::new();
    document.set("v", None::<i32>);
    for config in layouts() {
        let read: Document = config
            .deserialize(&config.serialize(&document).unwrap())
            .unwrap();
        assert_eq!((read.get("v"), read.get("w")), (Some(&Value::Null), None));
    }
}

#[cfg(feature = "shape")]
#[test]
fn a_document_is_reachable_through_its_shape() {
    use polywire::value::{Seed, Shaped};
    use serde::de::DeserializeSeed;

    let shape = polywire::shape::Shape::of::<Document>().unwrap();
    for Vector {
        name,
        bytes,
        config,
        ..
    } in vectors::all()
    {
        let mut deserializer = orientdb::Deserializer::from_slice(&bytes, &config);
        let value = Seed::new(&shape)
            .deserialize(&mut deserializer)
            .unwrap_or_else(|e| panic!("{name}: {e}"));
        let direct = config.serialize(&config.deserialize::<Document>(&bytes).unwrap());
        let shaped = config.serialize(&Shaped::new(value, &shape).unwrap());
        assert_eq!(shaped.unwrap(), direct.unwrap(), "{name}");
    }
}
