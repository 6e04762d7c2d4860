//! `decode` and `encode`, against the bytes that the library writes for Rust types.

use std::collections::BTreeMap;

use polywire::orientdb::{self, Document, Property, Type, Value};
use polywire::shape::Shape;
use polywire::types::Decimal;
use polywire::{fory, hazelcast, mysql};

use crate::sample::{self, JSON, Line, Order, line};
use crate::shell::{Shell, run};

#[test]
fn a_shape_gives_the_same_json_and_the_same_bytes_in_every_dialect() {
    let shell = sample::shell();
    for (format, bytes) in [sample::in_each_format(), sample::in_other_dialects()].concat() {
        let flags = format!("--format {format} {}", sample::flags(format));
        assert_eq!(
            shell.run(&format!("decode -c {flags}"), &bytes).text(),
            JSON,
            "{format}"
        );
        assert_eq!(
            shell.run(&format!("encode {flags}"), JSON).bytes(),
            bytes,
            "{format}"
        );
    }
}

#[test]
fn a_decimal_keeps_its_digits_and_its_scale() {
    let shape = Shape::of::<BTreeMap<String, Decimal>>().unwrap();
    let shell = Shell::new().with("s.json", serde_json::to_string(&shape).unwrap());
    let json = r#"{"total":"-12345678901234567890123456789012345678901.10"}"#;
    for format in [
        "bincode",
        "mysql",
        "serialisepp",
        "hazelcast",
        "fory",
        "orientdb",
    ] {
        let bytes = shell
            .run(&format!("encode -f {format} -s s.json"), json)
            .bytes();
        assert_eq!(
            shell
                .run(&format!("decode -c -f {format} -s s.json"), bytes)
                .text(),
            json
        );
    }
    shell
        .run("encode -f fury -s s.json", json)
        .failing("decimal");
    shell
        .run("encode -f fory -s s.json", r#"{"total":1.10}"#)
        .failing("goes in quotes");
}

#[test]
fn a_fory_struct_needs_no_flags_and_is_a_plain_object() {
    let config = fory::Config::new()
        .register_name::<Line>("shop.Line")
        .unwrap();
    let json = run(
        "decode -c --format fory",
        config.serialize(&line("tea", 2)).unwrap(),
    );
    assert_eq!(
        json.noting("changes from struct to map"),
        b"{\"count\":2,\"sku\":\"tea\"}\n"
    );
}

#[test]
fn tags_carry_what_json_lacks() {
    let json = concat!(
        r#"{"big":-9223372036854775808,"price":{"$decimal":"1.50"},"nan":{"$f64":"NaN"},"#,
        r#""odd":{"$f64":"NaN:7ff8000000000001"},"zero":-0.0,"raw":{"$bytes":"00ff"},"#,
        r#""day":{"$date":"2024-02-29"},"set":{"$set":["a"]},"text":"NaN","#,
        r#""no_tag":{"$map":[["$date","x"]]},"short":{"$i16":7}}"#
    );
    for format in ["fory", "orientdb"] {
        let bytes = run(&format!("encode -f {format}"), json).bytes();
        let decoded = run(&format!("decode -c -f {format}"), bytes);
        let decoded = decoded.noting("`short` changes from i16 to i64); --typed");
        let expected = json.replace(r#"{"$i16":7}"#, "7") + "\n";
        assert_eq!(String::from_utf8(decoded).unwrap(), expected, "{format}");
    }
}

#[test]
fn typed_json_keeps_widths_and_keys() {
    let bytes = fory::to_bytes(&BTreeMap::from([(1u8, 0.1f32)])).unwrap();
    let json = run("decode -c -f fory --typed", bytes).text();
    assert_eq!(json, r#"{"$map":[[{"$u8":1},{"$f32":0.1}]]}"#);
}

fn person() -> Document {
    let mut person = Document::with_class("Person");
    person.set("age", 36i16);
    person.set("boss", orientdb::Link::new(12, 34));
    person.set("friends", Value::LinkList(vec![None]));
    person
}

#[test]
fn an_orientdb_record_is_plain_by_default_and_exact_when_typed() {
    let bytes = orientdb::to_bytes(&person()).unwrap();
    let plain = r##"{"@class":"Person","age":36,"boss":"#12:34","friends":[null]}"##;
    assert_eq!(run("decode -c -f orientdb --plain", &bytes).text(), plain);
    run("decode -f orientdb", &bytes).noting("--typed keeps all");

    let typed = run("decode -f orientdb --typed", &bytes).text();
    assert_eq!(run("encode -f orientdb --typed", &typed).bytes(), bytes);
    run("encode -f orientdb", &typed).noting("add --typed");
}

#[test]
fn global_properties_are_read_and_written() {
    let table = [Property::new(34, "age", Type::Short)];
    let shell = Shell::new().with("p.json", serde_json::to_string(&table).unwrap());
    let config = orientdb::Config::new().properties(table);
    let config = config.class_properties("Person", [34]).unwrap();
    let bytes = config.serialize(&person()).unwrap();

    shell
        .run("decode -f orientdb", &bytes)
        .failing("--properties FILE");
    let flags = "-f orientdb --properties p.json --class-properties Person=34";
    let json = shell.run(&format!("decode {flags}"), &bytes).text();
    assert_eq!(shell.run(&format!("encode {flags}"), json).bytes(), bytes);
}

#[test]
fn hazelcast_schemas_serve_in_place_of_a_shape() {
    let schemas = hazelcast::Config::new().schemas_of::<Order>().unwrap();
    let shell = sample::shell().with("s.json", serde_json::to_string(&schemas).unwrap());
    let json = shell.run(
        "decode -c -f hazelcast --schemas s.json",
        sample::in_format("hazelcast"),
    );
    let json = json.text();
    assert!(json.contains(r#""id":9007199254740993"#), "{json}");
    let bytes = shell
        .run("encode -f hazelcast --schemas s.json", json)
        .bytes();
    assert_eq!(
        shell
            .run("decode -c -f hazelcast -s order.json", bytes)
            .text(),
        JSON
    );
}

#[test]
fn an_embedded_schema_is_not_replaced_silently() {
    let config = hazelcast::Config::new().embed_schemas(true);
    let bytes = config.serialize(&line("tea", 2)).unwrap();
    let decode = "decode -c -f hazelcast --embed-schemas";
    run(&format!("{decode} --typed"), &bytes).noting("the schema of `Line` changes");
    let json = run(&format!("{decode} --quiet"), &bytes).text();
    assert_eq!(json, r#"{"count":2,"sku":"tea"}"#);
}

#[test]
fn schemas_with_the_same_fields_are_not_guessed_between() {
    let schema =
        |name| format!(r#"{{"type_name":"{name}","fields":[{{"name":"x","kind":"INT8"}}]}}"#);
    let shell = Shell::new().with("s.json", format!("[{},{}]", schema("A"), schema("B")));
    let encode = "encode -f hazelcast --schemas s.json";
    shell.run(encode, r#"{"x":1}"#).failing("--type-name");
    let bytes = shell
        .run(&format!("{encode} --type-name B"), r#"{"x":1}"#)
        .bytes();
    let b: hazelcast::Schema = serde_json::from_str(&schema("B")).unwrap();
    assert_eq!(bytes[8..16], b.id().to_be_bytes());
}

#[test]
fn the_tagged_gtid_event_is_built_in() {
    let event = mysql::TaggedGtidEvent {
        uuid: 0x3e11fa47_71ca_11e1_9e33_c80aa9429562_u128.to_be_bytes(),
        tag: "admin".into(),
        immediate_server_version: 90200,
        original_server_version: 90200,
        ..Default::default()
    };
    let bytes = mysql::to_bytes(&event).unwrap();
    let json = run("decode -c -f mysql", &bytes).text();
    assert!(
        json.contains(r#""uuid":"3e11fa47-71ca-11e1-9e33-c80aa9429562""#),
        "{json}"
    );
    assert!(
        json.contains(r#""original_server_version":90200"#),
        "{json}"
    );
    assert_eq!(run("encode -f mysql", json).bytes(), bytes);

    let defaults = mysql::to_bytes(&mysql::TaggedGtidEvent::default()).unwrap();
    assert_eq!(run("encode -f mysql", "{}").bytes(), defaults);
    run("encode -f mysql", r#"{"gnu":1}"#).failing("no field `gnu`");
}

#[test]
fn the_details_of_a_registration_have_flags() {
    let registration = fory::Registration::name("shop.Line")
        .tag("sku", 7)
        .reference("sku");
    let config = fory::Config::new()
        .register_with::<Line>(registration)
        .unwrap();
    let flags = "--register Line=shop.Line --tag Line.sku=7 --reference Line.sku";
    let encode = format!("encode -f fory -s line.json {flags}");
    let bytes = sample::shell()
        .run(&encode, r#"{"sku":"tea","count":2}"#)
        .bytes();
    assert_eq!(bytes, config.serialize(&line("tea", 2)).unwrap());
}

#[test]
fn unregistered_types_go_by_their_names_and_the_user_is_told() {
    let shell = sample::shell();
    for format in ["fory", "fury"] {
        let encoded = shell.run(&format!("encode -f {format} -s order.json"), JSON);
        let bytes = encoded.noting("--register Order=ID");
        let decoded = shell.run(&format!("decode -c -f {format} -s order.json"), bytes);
        assert_eq!(decoded.text(), JSON);
    }
    shell
        .run("decode -f fory -s order.json", sample::in_format("fory"))
        .noting("the id 100");
}

#[test]
fn a_field_that_the_shape_lacks_is_not_dropped_silently() {
    let bytes = run(
        "encode -f orientdb",
        r#"{"sku":"a","count":{"$i32":1},"extra":2}"#,
    )
    .bytes();
    let shell = sample::shell();
    shell
        .run("decode -f orientdb -s line.json", &bytes)
        .noting("`extra` is lost");
    shell
        .run("decode -q -f orientdb -s line.json", &bytes)
        .bytes();
    (shell.run("convert --from orientdb --to bincode -s line.json", &bytes))
        .noting("`extra` is lost");
}

#[test]
fn json_that_would_be_changed_is_refused() {
    run("encode -f fory", "[18446744073709551616]").failing("$bigint");
    run("encode -f fory", r#"{"a":1,"a":2}"#).failing("`a` occurs twice");
    run("encode -f fory", r#"{"a":{"$u8":256}}"#).failing("a: $u8: 256 does not fit");
    let json = JSON.replace(r#""count":-1"#, r#""count":2147483648"#);
    (sample::shell().run("encode -f bincode -s order.json", json)).failing("lines[1].count: ");
}
