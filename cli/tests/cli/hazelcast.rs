//! Hazelcast's built-in types, and keys. All bytes were written by a 5.7.0 member.

use crate::shell::{Shell, run};

const VECTORS: &str = include_str!("../../../tests/vectors/hazelcast/extra/builtins.jsonl");

const SCHEMAS: &str = r#"[
    {"type_name": "com.acme.Line", "fields": [{"name": "sku", "kind": "STRING"}, {"name": "qty", "kind": "INT32"}]},
    {"type_name": "com.acme.Pet$Cat", "fields": [{"name": "name", "kind": "STRING"}, {"name": "indoor", "kind": "BOOLEAN"}]},
    {"type_name": "com.acme.Pet$Dog", "fields": [{"name": "name", "kind": "STRING"}, {"name": "tricks", "kind": "INT32"}]},
    {"type_name": "com.acme.Ticket", "fields": [{"name": "customer", "kind": "STRING"}, {"name": "number", "kind": "INT32"}]},
    {"type_name": "com.acme.M$Key", "fields": [{"name": "area", "kind": "STRING"}, {"name": "site", "kind": "STRING"}]}
]"#;

/// Java's `record Key(String site, String area)`.
const KEY: &str = "00000000ffffffc94c1f4ed245bd80ee0000000e000000056e6f72746800000001620900";

fn java_in(order: &str, name: &str) -> Vec<u8> {
    let mut vectors = VECTORS
        .lines()
        .map(|line| line.parse::<serde_json::Value>().unwrap());
    let vector = vectors.find(|vector| vector["name"] == name && vector["byte_order"] == order);
    hex::decode(vector.expect(name)["hex"].as_str().unwrap()).unwrap()
}

fn java(name: &str) -> Vec<u8> {
    java_in("big", name)
}

fn shell() -> Shell {
    Shell::new().with("s.json", SCHEMAS)
}

#[test]
fn built_in_values_go_through_json_and_back() {
    let shell = shell();
    let pets = r#"[{"indoor":true,"name":"Tom"},{"name":"Rex","tricks":3}]"#;
    for (name, json) in [
        ("String", r#""kéy 🦀""#),
        ("Long", "42"),
        (
            "UUID",
            r#"{"$uuid":"123e4567-e89b-12d3-a456-426614174000"}"#,
        ),
        ("HazelcastJsonValue", r#"{"$json":"{\"a\":1}"}"#),
        ("BigDecimal", r#"{"$decimal":"-19.90"}"#),
        ("Date", r#"{"$timestamp":"1969-12-31T23:39:25.433Z"}"#),
        ("byte[]", r#"{"$bytes":"0102ff"}"#),
        ("ArrayList", r#"["a","b"]"#),
        ("ArrayList of an interface", pets),
        (
            "HashMap of lists",
            r#"{"$map":[[7,[{"qty":2,"sku":"tea"}]]]}"#,
        ),
    ] {
        let decoded = shell.run("decode -c -f hazelcast --schemas s.json", java(name));
        assert_eq!(decoded.text(), json);
        let encoded = shell.run("encode -f hazelcast --schemas s.json", json);
        assert_eq!(encoded.bytes(), java(name), "{name}");
    }
    assert_eq!(run("encode -f hazelcast", "42").bytes(), java("Long"));
}

#[test]
fn widths_arrays_and_maps_come_back_with_the_flags_that_a_note_names() {
    for name in ["Integer", "Character", "int[]", "HashSet", "HashMap"] {
        run("decode -f hazelcast", java(name)).noting("decode with --typed and encode with");
        let json = run("decode -f hazelcast --typed --builtin-types", java(name)).bytes();
        let encoded = run("encode -f hazelcast --builtin-types", json);
        assert_eq!(encoded.bytes(), java(name), "{name}");
    }
    run("decode -f hazelcast --typed", java("LinkedList")).noting("another Java class");
    run("encode -f hazelcast", r#"[{"a":1}]"#).failing("--builtin-types");
}

#[test]
fn built_in_values_are_converted() {
    let shell = shell().with("int.json", r#"{"root": "i32"}"#);
    for name in [
        "Integer",
        "UUID",
        "int[]",
        "HashMap",
        "ArrayList of records",
    ] {
        let convert = "convert --from hazelcast --to hazelcast:little-endian --schemas s.json";
        assert_eq!(
            shell.run(convert, java(name)).bytes(),
            java_in("little", name)
        );
    }
    let fory = run("convert --from hazelcast --to fory", java("ArrayList")).bytes();
    assert_eq!(
        run("convert --from fory --to hazelcast", fory).bytes(),
        java("ArrayList")
    );

    let encode = "encode -f hazelcast --builtin-types -s int.json";
    assert_eq!(shell.run(encode, "42").bytes(), java("Integer"));
    shell
        .run("decode -f hazelcast -s int.json", java("Integer"))
        .noting("--builtin-types");
    assert!(
        run("shape -f hazelcast", java("HashMap"))
            .text()
            .contains("Map<String, i32>")
    );
}

#[test]
fn built_in_values_are_inspected() {
    let dump = run("inspect -f hazelcast", java("ArrayList")).text();
    let rows: Vec<_> = (dump.lines().skip(1))
        .map(|row| row.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(
        rows[1], "4 ff ff ff e3 00 00 00 02 (root) 2 elements",
        "{dump}"
    );
    assert_eq!(rows[2], r#"12 ff ff ff f5 00 00 00 01 [0] "a""#, "{dump}");

    let inspect = run("inspect -f hazelcast", java("ArrayList of Serializable"));
    assert!(inspect.failing("is Java serialization").contains(r#""a""#));
}

#[test]
fn a_partition_hash_is_kept_or_reported() {
    let (shell, key) = (shell(), java("PartitionAware"));
    let flag = format!(
        "--partition-hash={}",
        i32::from_be_bytes(*key.first_chunk().unwrap())
    );
    let json = shell
        .run("decode -f hazelcast --schemas s.json", &key)
        .noting(&flag);
    let encode = format!("encode -f hazelcast --schemas s.json {flag}");
    assert_eq!(shell.run(&encode, json).bytes(), key);

    let convert = |to| {
        shell.run(
            &format!("convert --from hazelcast --to {to} --schemas s.json"),
            &key,
        )
    };
    assert_eq!(convert("hazelcast").bytes(), key);
    assert_eq!(convert("hazelcast:embed-schemas").bytes()[..4], key[..4]);
    convert("hazelcast:little-endian").noting("partition hash");
}

#[test]
fn the_order_of_a_keys_fields_is_kept_or_reported() {
    let (shell, key) = (shell(), hex::decode(KEY).unwrap());
    let advice = "list them in the order site, area";
    shell
        .run("decode -f hazelcast --schemas s.json", &key)
        .noting(advice);
    let convert = |to| {
        shell.run(
            &format!("convert --from hazelcast --to {to} --schemas s.json"),
            &key,
        )
    };
    assert_eq!(convert("hazelcast").bytes(), key);
    convert("hazelcast:little-endian").noting(advice);

    let fields = r#"[{"name": "site", "kind": "STRING"}, {"name": "area", "kind": "STRING"}]"#;
    let shell = shell.with(
        "s.json",
        format!(r#"{{"type_name": "com.acme.M$Key", "fields": {fields}}}"#),
    );
    let json = shell
        .run("decode -f hazelcast --schemas s.json", &key)
        .bytes();
    assert_eq!(
        shell
            .run("encode -f hazelcast --schemas s.json", json)
            .bytes(),
        key
    );
}
