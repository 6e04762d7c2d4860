//! Our own mapping of what Compact lacks, pinned byte for byte: stored data depends on it.

use std::collections::{BTreeMap, BTreeSet};

use polywire::hazelcast::{Boxed, Config, FieldKind as Kind, Schema, Utf16};
use polywire::types::{BigInt, Duration, F16, Timestamp};
use serde::{Deserialize, Serialize};

use crate::support::hex;
use crate::{Data, One, round_trip, write_error};

/// The schema id in hex, made apart from any Rust type.
fn id(type_name: &str, fields: &[(&str, Kind)]) -> String {
    format!(
        "{:016x}",
        Schema::new(type_name, fields.iter().copied()).unwrap().id()
    )
}

fn wrapper(kind: Kind) -> String {
    id("polywire.Value", &[("value", kind)])
}

#[track_caller]
fn pin<T: Data>(value: T, record: &str) {
    let expected = hex(&format!("00000000 ffffffc9 {record}"));
    assert_eq!(
        hex::encode(round_trip(&Config::new(), &value)),
        hex::encode(expected)
    );
}

#[track_caller]
fn pin_field<T: Data>(v: T, kind: Kind, rest: &str) {
    pin(One { v }, &format!("{} {rest}", id("One", &[("v", kind)])));
}

#[test]
fn unsigned_integers_widen() {
    pin_field(u8::MAX, Kind::Int16, "00ff");
    pin_field(u16::MAX, Kind::Int32, "0000ffff");
    pin_field(u32::MAX, Kind::Int64, "00000000ffffffff");
    pin_field(i64::MAX as u64, Kind::Int64, "7fffffffffffffff");
    pin_field(Some(200u8), Kind::NullableInt16, "00000002 00c8 00");
    pin_field(
        vec![u16::MAX],
        Kind::ArrayOfInt32,
        "00000008 00000001 0000ffff 00",
    );
    pin_field(
        vec![u32::MAX],
        Kind::ArrayOfInt64,
        "0000000c 00000001 00000000ffffffff 00",
    );
    pin_field('é', Kind::Int16, "00e9");
}

#[test]
fn numbers_that_no_kind_holds_are_errors() {
    let config = Config::new();
    assert_eq!(
        write_error(
            &config,
            &One {
                v: vec![1, u64::MAX]
            }
        ),
        "v[1]: 18446744073709551615 does not fit in INT64; use `u128`, which is stored as a big number"
    );
    assert_eq!(
        write_error(&config, &One { v: '😀' }),
        "v: `😀` does not fit in a Java `char`; use a `String`"
    );
    let negative = config.serialize(&One { v: vec![0i64, -1] }).unwrap();
    for error in [
        config.deserialize::<One<Vec<u64>>>(&negative).unwrap_err(),
        config.deserialize::<One<[u32; 2]>>(&negative).unwrap_err(),
    ] {
        assert_eq!((error.path().as_str(), error.offset()), ("v[1]", Some(32)));
    }
}

#[test]
fn bytes_keep_their_bits() {
    let bytes = "00000006 00000002 01ff 00";
    pin_field(vec![1u8, 255], Kind::ArrayOfInt8, bytes);
    pin_field([1u8, 255], Kind::ArrayOfInt8, bytes);
    pin_field(
        serde_bytes::ByteBuf::from([1, 255]),
        Kind::ArrayOfInt8,
        bytes,
    );
    pin_field(
        std::collections::VecDeque::from([1u8, 255]),
        Kind::ArrayOfInt8,
        bytes,
    );
}

#[test]
fn big_integers_and_the_shared_types_take_the_nearest_kind() {
    let decimal = "0000000a 00000002 ff7f 00000000 00";
    pin_field(-129i128, Kind::Decimal, decimal);
    pin_field(BigInt::from(-129), Kind::Decimal, decimal);
    let largest = format!("00000019 00000011 00{} 00000000 00", "ff".repeat(16));
    pin_field(u128::MAX, Kind::Decimal, &largest);
    pin_field(
        Duration::new(1, 5).unwrap(),
        Kind::Decimal,
        "0000000c 00000004 3b9aca05 00000009 00",
    );
    pin_field(F16::from_f32(1.5), Kind::Float32, "3fc00000");
    pin_field(
        Timestamp::new(86_401, 7).unwrap(),
        Kind::TimestampWithTimezone,
        "00000011 000007b2 01 02 00 00 01 00000007 00000000 00",
    );
}

#[test]
fn sets_and_boxed_values_take_nullable_kinds() {
    let list = "0000000d 00000004 00000001 00000005 00 00";
    pin_field(Boxed(vec![5]), Kind::ArrayOfNullableInt32, list);
    pin_field(BTreeSet::from([5]), Kind::ArrayOfNullableInt32, list);
    pin_field(Boxed(5), Kind::NullableInt32, "00000004 00000005 00");
    pin_field(
        Utf16("a".to_owned()),
        Kind::String,
        "00000005 00000001 61 00",
    );
}

#[test]
fn a_map_is_two_arrays() {
    let id = id(
        "One",
        &[
            ("v!keys", Kind::ArrayOfNullableInt8),
            ("v!values", Kind::ArrayOfCompact),
        ],
    );
    let bytes = wrapper(Kind::ArrayOfInt8);
    pin(
        One {
            v: BTreeMap::from([(3i8, vec![9u8])]),
        },
        &format!(
            "{id} 00000025
             00000001 00000001 03 00
             00000012 00000001 {bytes} 00000005 00000001 09 00 00
             00 0a"
        ),
    );
}

#[test]
fn units_and_tuples_are_records() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Marker;
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Pair(i8, i16);
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Meters(i8);

    let members = [("_0", Kind::Int8), ("_1", Kind::Int16)];
    pin((), &id("polywire.Unit", &[]));
    pin(Marker, &id("Marker", &[]));
    pin(
        (1i8, 2i16),
        &format!("{} 0002 01", id("polywire.Tuple", &members)),
    );
    pin(Pair(1, 2), &format!("{} 0002 01", id("Pair", &members)));
    pin_field(Meters(4), Kind::Int8, "04");
}

#[test]
fn what_cannot_stand_alone_is_wrapped() {
    pin(7i8, &format!("{} 07", wrapper(Kind::Int8)));
    pin(
        None::<String>,
        &format!("{} 00000000 ff", wrapper(Kind::String)),
    );

    let inner = wrapper(Kind::NullableInt8);
    pin_field(None::<Option<i8>>, Kind::Compact, "00000000 ff");
    pin_field(
        Some(None::<i8>),
        Kind::Compact,
        &format!("0000000d {inner} 00000000 ff 00"),
    );

    let row = wrapper(Kind::ArrayOfInt8);
    let rows = format!("0000001b 00000012 00000001 {row} 00000005 00000001 07 00 00 00");
    pin_field(vec![vec![7i8]], Kind::ArrayOfCompact, &rows);
}

#[test]
fn an_enum_with_data_is_a_name_and_a_record() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum E {
        A,
        B(i8),
        C(One<i8>),
        D(i8, i8),
        F { x: i8 },
    }
    let of_enum = id("E", &[("variant", Kind::String), ("value", Kind::Compact)]);
    let variant = |name: char, record: String, data: &str| {
        let len = 13 + data.len() / 2;
        format!(
            "{of_enum} {len:08x} 00000001 {:02x} {record} {data} 05 00",
            name as u8
        )
    };
    let members = [("_0", Kind::Int8), ("_1", Kind::Int8)];
    pin(E::A, &format!("{of_enum} 00000005 00000001 41 ff 00"));
    pin(E::B(1), &variant('B', wrapper(Kind::Int8), "01"));
    pin(
        E::C(One { v: 1 }),
        &variant('C', id("One", &[("v", Kind::Int8)]), "01"),
    );
    pin(
        E::D(1, 2),
        &variant('D', id("polywire.Variant", &members), "0102"),
    );
    pin(
        E::F { x: 1 },
        &variant('F', id("polywire.Variant", &[("x", Kind::Int8)]), "01"),
    );
}

#[test]
fn the_wrappers_pass_through_json() {
    let value = One {
        v: (Boxed(vec![1]), Utf16("a".to_owned())),
    };
    let json = serde_json::to_string(&value).unwrap();
    assert_eq!(json, r#"{"v":[[1],"a"]}"#);
    assert_eq!(value, serde_json::from_str(&json).unwrap());
}
