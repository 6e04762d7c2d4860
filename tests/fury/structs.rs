//! Structs in schema-consistent mode, and their registration.

use std::collections::{BTreeMap, BTreeSet};

use polywire::ErrorKind;
use polywire::fury::{self, Config, LongEncoding, Registration};
use polywire::types::F16;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::{Color, POINT, Point, assert_error, consistent, pin, reads, unreadable};

#[test]
fn a_struct_is_its_id_and_its_fields() {
    pin(&consistent(), POINT, "06 ff 41 02 03");
    pin(
        &Config::new().register::<Point>(0).unwrap(),
        POINT,
        "06 ff 40 02 03",
    );
    pin(
        &Config::new().register::<Point>(32703).unwrap(),
        POINT,
        "06 ff ffff01 02 03",
    );
    reads(&consistent(), "06 00 41 02 03", POINT);
    reads(&consistent(), "06 ff 41 02 03", json!({ "x": 1, "y": -2 }));
}

#[test]
fn a_name_stands_for_its_hash() {
    let config = Config::new().register_name::<Point>("geo.Point").unwrap();
    let by_id = Config::new().register::<Point>(28012).unwrap();
    assert_eq!(
        config.serialize(&POINT).unwrap(),
        by_id.serialize(&POINT).unwrap()
    );
}

#[test]
fn primitives_go_by_size_with_variable_ones_last() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Primitives {
        int: i32,
        long: i64,
        byte: i8,
        flag: bool,
        half: F16,
        short: i16,
        float: f32,
        #[serde(with = "fury::fixed")]
        fixed_int: i32,
        double: f64,
        #[serde(with = "fury::fixed")]
        fixed_long: i64,
    }
    let value = || Primitives {
        int: 1,
        long: 2,
        byte: 3,
        flag: true,
        half: F16::from_f32(1.5),
        short: 4,
        float: 1.5,
        fixed_int: 5,
        double: -2.0,
        fixed_long: 6,
    };
    let fixed = "06 ff 43 0600000000000000 00000000000000c0 05000000 0000c03f 0400 003e 01 03";
    let config = Config::new().register::<Primitives>(3).unwrap();
    pin(&config, value(), &format!("{fixed} 04000000 02"));
    pin(
        &config.long_encoding(LongEncoding::Pvl),
        value(),
        &format!("{fixed} 04 02"),
    );
}

#[test]
fn groups_follow_each_other_and_all_but_the_first_have_flags() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Groups {
        anything: serde_json::Value,
        map: BTreeMap<i8, Option<bool>>,
        a_set: BTreeSet<i8>,
        list: Vec<Point>,
        color: Color,
        point: Point,
        absent: Option<Point>,
        name: String,
        #[serde(rename = "Surname")]
        surname: String,
        boxed_int: Option<i32>,
        boxed_short: Option<i16>,
        primitive: i8,
    }
    let value = Groups {
        anything: json!(true),
        map: BTreeMap::from([(1, Some(true)), (2, None)]),
        a_set: BTreeSet::from([9]),
        list: vec![POINT],
        color: Color::Blue,
        point: POINT,
        absent: None,
        name: "a".into(),
        surname: "b".into(),
        boxed_int: Some(1),
        boxed_short: None,
        primitive: 7,
    };
    let digits = [
        "06 ff 43",
        "07",                            // primitive
        "fd ff02",                       // boxed_short, boxed_int
        "ff0662 ff0661",                 // Surname, name
        "fd ff0203 ff02",                // absent, point, color
        "ff 01 00 0203  ff 01 00 09",    // list, a_set
        "ff 02  01 00 0101  01 20 02fd", // map
        "ff 01 01",                      // anything
    ];
    pin(
        &consistent().register::<Groups>(3).unwrap(),
        value,
        &digits.concat(),
    );
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Marker {
    point: Point,
    color: Color,
}

const MARKER: Marker = Marker {
    point: POINT,
    color: Color::Blue,
};

#[test]
fn final_fields_go_by_registered_id() {
    let config = Config::new().register::<Marker>(3).unwrap();
    let config = config
        .register::<Color>(1)
        .unwrap()
        .register::<Point>(2)
        .unwrap();
    pin(&config, MARKER, "06 ff 43 ff02 ff0203");
    pin(
        &consistent().register::<Marker>(3).unwrap(),
        MARKER,
        "06 ff 43 ff0203 ff02",
    );
}

#[test]
fn fields_may_share_a_value_but_not_lack_one() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Segment {
        from: Point,
        to: Point,
    }
    let config = consistent().register::<Segment>(3).unwrap();
    let (from, to) = (POINT, POINT);
    reads(&config, "06 00 43 000203 fe01", Segment { from, to });
    assert_error(
        unreadable::<Segment>(&config, "06 ff 43 ff0203 fd"),
        ErrorKind::TypeMismatch,
        "to: ",
    );
}

#[test]
fn unnamed_members() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Meters(i32);
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Pair(i32, bool);
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Nothing;

    let plain = &Config::new();
    pin(plain, Meters(1), "06 ff 05 02");
    pin(plain, Pair(1, true), "06 ff 0e 02 0c 0502 0101");
    pin(plain, Nothing, "01");
    let registered = Config::new().register::<Meters>(1).unwrap();
    let registered = &registered
        .register::<Pair>(2)
        .unwrap()
        .register::<Nothing>(3)
        .unwrap();
    pin(registered, Meters(1), "06 ff 41 02");
    pin(registered, Pair(1, true), "06 ff 42 01 02");
    pin(registered, Nothing, "06 ff 43");
}

#[test]
fn an_ordinal_can_be_chosen_and_evolution_needs_compatible_mode() {
    let color = Registration::id(2).variant_id("Blue", 300);
    pin(
        &Config::new().register_with::<Color>(color).unwrap(),
        Color::Blue,
        "06 ff 42 ac02",
    );
    let tagged = Registration::id(1).tag("x", 2).tag("y", 1);
    for point in [tagged, Registration::id(1).evolving(true)] {
        let config = Config::new().register_with::<Point>(point).unwrap();
        let error = config.serialize(&POINT).unwrap_err();
        assert_error(
            error,
            polywire::ErrorKind::InvalidConfig,
            "`Config::compatible(true)`",
        );
        crate::reads(&config, "06 ff 41 02 03", POINT);
        config.compatible(true).serialize(&POINT).unwrap();
    }
}

#[test]
fn every_type_must_be_registered() {
    assert_error(
        fury::to_bytes(&POINT).unwrap_err(),
        ErrorKind::UnknownType,
        "`Point`",
    );
    assert_error(
        fury::to_bytes(&Color::Red).unwrap_err(),
        ErrorKind::UnknownType,
        "`Color`",
    );
    assert_error(
        unreadable::<Point>(&Config::new(), "06 ff 41 02 03"),
        ErrorKind::UnknownType,
        "id 1",
    );
    assert_error(
        unreadable::<Point>(&consistent(), "06 ff 49 02 03"),
        ErrorKind::TypeMismatch,
        "id 9",
    );

    // Without the id of `Color`, the order of the fields is not known.
    let partial = Config::new()
        .register::<Marker>(3)
        .unwrap()
        .register::<Point>(1)
        .unwrap();
    assert_error(
        partial.serialize(&MARKER).unwrap_err(),
        ErrorKind::UnknownType,
        "color: `Color`",
    );
    assert_error(
        unreadable::<Marker>(&partial, "06 ff 43 ff0203 ff02"),
        ErrorKind::UnknownType,
        "`Color`",
    );
}

#[test]
fn ids_are_bounded_and_unique() {
    assert_error(
        Config::new().register::<Point>(32704).unwrap_err(),
        ErrorKind::InvalidConfig,
        "32703",
    );
    assert_error(
        consistent().register::<Marker>(1).unwrap_err(),
        ErrorKind::InvalidConfig,
        "`Point`",
    );
}
