//! OrientDB's projections, schema records and JSON, with what orientdb-core 3.2.27 wrote.

use serde_json::{Value as Json, json};

use crate::shell::{Shell, run};

const SHOP: &str = include_str!("../../../tests/vectors/orientdb/shop-core-3.2.27.jsonl");

fn from_shop(name: &str, format: &str) -> Vec<u8> {
    let mut lines = SHOP
        .lines()
        .map(|line| serde_json::from_str::<Json>(line).unwrap());
    let line = lines.find(|line| line["name"] == name && line["format"] == format);
    hex::decode(line.unwrap()["hex"].as_str().unwrap()).unwrap()
}

fn with_schema() -> Shell {
    Shell::new().with("schema.bin", from_shop("schema", "v1"))
}

#[test]
fn a_projection_is_found_read_and_written() {
    let row = from_shop("columns", "projection");
    let json = run("decode -c --plain", &row).noting("read as orientdb:projection");
    assert_eq!(json, b"{\"name\":\"Ada\",\"age\":36}\n");
    run("decode -f orientdb:v37", &row).failing("--dialect projection");
    for name in ["nested", "metadata"] {
        let row = from_shop(name, "projection");
        let typed = run("decode -f orientdb:projection --typed", &row).text();
        assert_eq!(
            run("encode -f orientdb:projection --typed", typed).bytes(),
            row
        );
        run("inspect -f orientdb:projection", &row).text();
    }
    let row = run("encode -f orientdb:projection", r##"{"@rid":"#1:2"}"##).bytes();
    assert_eq!(row, b"\x02\x08@rid\x07\x08#1:2\x00");
}

#[test]
fn the_raw_schema_record_gives_names_and_types() {
    let (shell, invoice) = (with_schema(), from_shop("invoice", "v1"));
    let flags = "-f orientdb:v1 --properties schema.bin --class Invoice";
    let json = shell
        .run(&format!("decode -c --plain {flags}"), &invoice)
        .text();
    assert_eq!(json, r#"{"@class":"Invoice","number":7,"total":"120.50"}"#);
    assert_eq!(shell.run(&format!("encode {flags}"), json).bytes(), invoice);
    let wrong = Shell::new().with("schema.bin", &invoice);
    (wrong.run(&format!("decode {flags}"), &invoice))
        .failing("schema.bin: the bytes are not a database's schema record");
}

/// What `toJSON()` gave for the vertex `ada`.
const ADA: &str = r##"{"@type":"d","@rid":"#31:0","@version":3,"@class":"Person",
"@fieldTypes":"createdAt=t,photo=b,level=b,height=f,born=t,lastSeen=t,balance=c,tags=e","name":"Ada",
"createdAt":"2024-02-29 13:05:09","reviewer":null,"photo":"Af8=","externalId":"123e4567-e89b-12d3-a456-426614174000",
"age":36,"level":3,"height":1.75,"active":true,"born":"1990-05-17 00:00:00","lastSeen":"2024-03-01 08:00:00",
"balance":19.90,"employer":"#26:0","tags":["admin"],"scores":{"chess":1800},"holidays":["2024-12-25 00:00:00"],
"home":{"@type":"d","@version":0,"@class":"Address","street":"Via Appia","zipCode":179},
"addresses":[{"@type":"d","@version":0,"@class":"Address","street":"Storgata","zipCode":155}],
"places":{"work":{"@type":"d","@version":0,"@class":"Office","@fieldTypes":"floor=s","street":"Main","zipCode":1,"floor":4,
"@fieldTypes":"floor=s"}},"pastEmployers":["#26:0"],"favourites":["#26:0"],"note":"any text","contacts":{"boss":"#26:0"},
"out_Knows":["#28:0"],
"@fieldTypes":"createdAt=t,photo=b,level=b,height=f,born=t,lastSeen=t,balance=c,employer=x,tags=e,pastEmployers=z,favourites=n,out_Knows=g"}"##;

#[test]
fn orientdbs_own_json_gives_the_record_that_it_was_printed_for() {
    let shell = with_schema();
    let flags = "-f orientdb:v37 --properties schema.bin";
    let bytes = (shell.run(&format!("encode {flags}"), ADA)).noting("taken as OrientDB's own JSON");
    assert_eq!(bytes, from_shop("ada", "v37"));

    let json = r##"{"@type":"d","@rid":"#14:0","@version":1,"born":"1990-05-17","n":1,"big":1,"at":0,
        "home":{"@type":"d"},"ld":{"@type":"Thing"},"@fieldTypes":"born=a,big=l,at=t"}"##;
    let bytes = run("encode -f orientdb", json).noting("@fieldTypes gave the types");
    let typed: Json =
        serde_json::from_str(&run("decode -f orientdb --typed", bytes).text()).unwrap();
    let expected = json!({
        "born": {"DATE": "1990-05-17"}, "n": {"INTEGER": 1}, "big": {"LONG": 1},
        "at": {"DATETIME": "1970-01-01T00:00:00Z"}, "home": {"EMBEDDED": {}},
        "ld": {"EMBEDDEDMAP": {"@type": {"STRING": "Thing"}}},
    });
    assert_eq!(typed, expected);
    run("encode -f orientdb", r#"{"u":"rO0=","@fieldTypes":"u=u"}"#)
        .failing("u: this value cannot be given the type `u`");
}

#[test]
fn inspect_goes_on_past_the_ids_of_unknown_properties() {
    let inspect = |bytes: &[u8]| {
        let dump = run("inspect -f orientdb", bytes).noting("--properties FILE gives their names");
        String::from_utf8(dump).unwrap()
    };
    let has_row = |dump: &str, parts: &[&str]| {
        let is_found = dump
            .lines()
            .any(|row| parts.iter().all(|part| row.contains(part)));
        assert!(is_found, "no row has {parts:?} in\n{dump}");
    };
    for format in ["v0", "v1"] {
        let dump = inspect(&from_shop("ada", format));
        has_row(&dump, &["06 41 64 61", "(property 0)", "4 bytes"]);
        has_row(&dump, &["note", "\"any text\""]);
        has_row(&dump, &["out_Knows[0]", "#28:0"]);
        let dump = inspect(&from_shop("invoice", format));
        has_row(&dump, &["00 00 00 02 00 00 00 02", "10 bytes"]);
    }
    // The first property is declared ANY, so a type byte follows its length.
    let dump = inspect(b"\x01\x0a\x03\x04\x07\x05\x02\x02a\x48");
    has_row(&dump, &["(property 1)", "\"a\""]);
    has_row(&dump, &["48", "(property 2)", "1 byte"]);

    let whole = from_shop("ada", "v1");
    let cut = run("inspect -f orientdb", &whole[..whole.len() - 20]).failing("unexpected end");
    has_row(&cut, &["06 41 64 61", "(property 0)"]);
}
