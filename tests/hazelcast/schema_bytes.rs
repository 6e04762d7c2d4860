//! A schema as its own bytes.

use polywire::hazelcast::{Config, Dialect, FieldKind, Schema};

use crate::support::hex;

#[test]
fn the_shipped_layout_is_that_of_java() {
    // Written by `Schema.writeData` of Hazelcast 5.7.0.
    let big = "00000011 636f6d2e61636d652e456d706c6f796565 00000004
        00000004 6465736b 00000027 00000008 66756c6c4e616d65 00000011
        00000014 796561727342794c616e6775616765216b657973 00000012
        00000016 796561727342794c616e67756167652176616c756573 00000028";
    let little = "11000000 636f6d2e61636d652e456d706c6f796565 04000000
        04000000 6465736b 27000000 08000000 66756c6c4e616d65 11000000
        14000000 796561727342794c616e6775616765216b657973 12000000
        16000000 796561727342794c616e67756167652176616c756573 28000000";
    let fields = [
        ("fullName", FieldKind::String),
        ("desk", FieldKind::NullableInt32),
        ("yearsByLanguage!keys", FieldKind::ArrayOfString),
        ("yearsByLanguage!values", FieldKind::ArrayOfNullableInt32),
    ];
    let schema = Schema::new("com.acme.Employee", fields).unwrap();
    for (config, digits) in [
        (Config::new(), big),
        (Config::new().little_endian(), little),
    ] {
        assert_eq!(schema.to_bytes(&config), hex(digits));
        assert_eq!(Schema::from_bytes(&hex(digits), &config).unwrap(), schema);
    }
}

#[test]
fn the_layout_of_the_draft_has_one_byte_for_a_kind_and_one_byte_order() {
    let fields = [("y", FieldKind::Utf16), ("x", FieldKind::Int32)];
    let schema = Schema::in_dialect(Dialect::Draft, "P", fields).unwrap();
    let bytes = hex("00000001 50 00000002 00000001 78 06 00000001 79 10");
    let draft = Config::new().dialect(Dialect::Draft);
    for config in [draft.clone().little_endian(), draft] {
        assert_eq!(schema.to_bytes(&config), bytes);
        assert_eq!(Schema::from_bytes(&bytes, &config).unwrap(), schema);
    }
}

#[test]
fn damaged_bytes_are_refused() {
    let error = |digits: &str| {
        let bytes = hex(&format!("00000001 50 {digits}"));
        (Schema::from_bytes(&bytes, &Config::new()).unwrap_err()).to_string()
    };
    assert_eq!(error("7fffffff"), "unexpected end of input at byte 9");
    assert_eq!(
        error("00000000 00"),
        "1 trailing byte after the message at byte 9"
    );
    assert_eq!(
        error("00000001 00000001 78 00000005"),
        "unknown field kind 5 at byte 14"
    );
    assert_eq!(
        error("00000002 00000001 78 00000009 00000001 78 00000009"),
        "the schema of `P` has two fields named `x` at byte 0"
    );
}
