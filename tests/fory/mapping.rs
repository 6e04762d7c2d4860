//! How Rust's types and serde's attributes are stored.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::net::IpAddr;
use std::time::{Duration, UNIX_EPOCH};

use polywire::ErrorKind;
use polywire::fory::{self, Config, Fixed, Registration, Tagged};
use polywire::types::{self, Array, BigInt, Bytes, DateTime, Decimal, F16, OffsetDateTime, Time};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::support::hex;
use crate::{Point, failure, pin, points, recorded, round_trip};

#[test]
fn derived_structs_give_the_recorded_bytes() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Size {
        w: f32,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Order {
        z: Point,
        m: Size,
        a: Point,
    }
    let order = Order {
        z: Point { x: 1, y: 2 },
        m: Size { w: 1.0 },
        a: Point { x: 3, y: 4 },
    };
    let by_id = points()
        .register::<Size>(104)
        .unwrap()
        .register::<Order>(105)
        .unwrap();
    let name = "meta_index_follows_wire_order_by_id";
    assert_eq!(
        round_trip(&by_id, &order),
        recorded(&format!("{name}.compatible"))
    );
    let by_id = by_id.compatible(false);
    assert_eq!(
        round_trip(&by_id, &order),
        recorded(&format!("{name}.consistent"))
    );

    let by_name = (Config::new().register_name::<Order>("demo.Order"))
        .and_then(|config| config.register_name::<Size>("demo.Size"))
        .and_then(|config| config.register_name::<Point>("demo.Point"));
    let expected = recorded("meta_index_follows_wire_order_by_name.compatible");
    assert_eq!(round_trip(&by_name.unwrap(), &order), expected);
}

#[test]
fn scalars_and_their_wrappers() {
    let config = &Config::new();
    pin(config, 'é', "01ff 15 0ac3a9");
    pin(config, (), "01ff 24");
    pin(config, Some(()), "01ff 24");
    pin(config, None::<u8>, "01fd");
    pin(config, 300u32, "01ff 0c ac02");
    pin(config, u64::MAX, "01ff 0e ffffffffffffffffff");
    pin(config, Fixed(-2i32), "01ff 04 feffffff");
    pin(config, Fixed(Some(1u64)), "01ff 0d 0100000000000000");
    pin(config, Fixed(vec![1i32]), "01ff 16 01 08 04 01000000");
    pin(config, Tagged(-1i64), "01ff 08 feffffff");
    pin(config, Tagged(1u64 << 31), "01ff 0f 01 0000008000000000");
    pin(config, F16::from_f32(1.5), "01ff 11 003e");
}

#[test]
fn times_and_big_numbers() {
    let config = &Config::new();
    pin(config, Duration::new(1, 500_000_000), "01ff 25 02 0065cd1d");
    pin(
        config,
        UNIX_EPOCH + Duration::new(3, 1000),
        "01ff 26 0300000000000000 e8030000",
    );
    pin(
        config,
        "1970-01-01T00:00:03".parse::<DateTime>().unwrap(),
        "01ff 26 0300000000000000 00000000",
    );
    pin(
        config,
        Time::new(1, 2, 3, 0).unwrap(),
        "01ff 15 22 30313a30323a3033",
    );
    pin(config, BigInt::from(12345), "01ff 28 00 e48103");
    let zoned: OffsetDateTime = "2024-04-01T10:00:00+02:00".parse().unwrap();
    assert_eq!(
        round_trip(config, &zoned)[4..],
        *b"2024-04-01T10:00:00+02:00"
    );

    let negative = fory::to_bytes(&types::Duration::new(-1, 0).unwrap()).unwrap();
    assert!(failure(fory::from_bytes::<Duration>(&negative)).contains("no negative seconds"));
    assert_eq!(
        fory::to_bytes(&Duration::MAX).unwrap_err().kind(),
        ErrorKind::OutOfRange
    );
    assert!(failure(fory::to_bytes(&Decimal::new(1, 10_001))).contains("limited to 10000"));
    let fraction = fory::to_bytes(&Decimal::new(15, 1)).unwrap();
    assert!(failure(fory::from_bytes::<BigInt>(&fraction)).contains("does not fit in an integer"));
}

#[test]
fn sequences() {
    let config = &Config::new();
    pin(config, vec![1u8, 2], "01ff 16 02 08 09 0102");
    pin(config, Bytes(vec![1, 2]), "01ff 29 02 0102");
    pin(config, [1u8, 2], "01ff 29 02 0102");
    pin(config, [1i32, 2], "01ff 2e 08 01000000 02000000");
    pin(config, Array(vec![true]), "01ff 2b 01 01");
    pin(config, Array(vec![1u8]), "01ff 30 01 01");
    pin(
        config,
        Array(Some(vec![F16::from_f32(1.5)])),
        "01ff 35 02 003e",
    );
    pin(config, [Some(1i8), None], "01ff 16 02 0a 02 ff01 fd");
    pin(config, vec![Some(1i8)], "01ff 16 01 08 02 01");
    pin(config, vec![(), ()], "01ff 16 02 08 24");
    pin(config, HashSet::from([1i64]), "01ff 17 01 08 07 02");
    pin(
        config,
        (1i8, String::from("a")),
        "01ff 16 02 00 0201 150661",
    );
    pin(config, (1i8, None::<bool>), "01ff 16 02 02 ff0201 fd");
    assert!(failure(fory::to_bytes(&Array(vec![String::new()]))).contains("numbers or booleans"));
}

#[test]
fn lists_arrays_and_sets_read_into_one_another() {
    let (list, array) = (recorded("list_ints"), recorded("int32_array"));
    assert_eq!(fory::from_bytes::<Vec<u8>>(&list).unwrap(), [1, 2, 3]);
    assert_eq!(fory::from_bytes::<[i64; 3]>(&list).unwrap(), [1, 2, 3]);
    assert_eq!(
        fory::from_bytes::<BTreeSet<i32>>(&list).unwrap(),
        [1, 2, 3].into()
    );
    assert_eq!(
        fory::from_bytes::<Vec<i32>>(&array).unwrap(),
        [i32::MIN, i32::MAX, 1]
    );
    assert_eq!(
        fory::from_bytes::<Vec<f64>>(&array).unwrap()[0],
        -2147483648.0
    );
    assert_eq!(
        failure(fory::from_bytes::<Vec<u32>>(&array)),
        "[0]: -2147483648 does not fit in u32 at byte 4"
    );
    assert!(failure(fory::from_bytes::<Vec<f32>>(&array)).contains("[1]: 2147483647 does not fit"));
    assert!(
        failure(fory::from_bytes::<(i8, i8)>(&list)).contains("3 items where the type takes 2")
    );
}

#[test]
fn newtypes_and_tuple_structs_are_structs_once_registered() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Meters(i8);
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Pair(String, i8);
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Empty;

    let plain = &Config::new();
    pin(plain, Meters(5), "01ff 02 05");
    pin(plain, Pair("a".into(), 1), "01ff 16 02 00 150661 0201");
    pin(plain, Empty, "01ff 24");

    let config = (Config::new()
        .register::<Meters>(1)
        .and_then(|c| c.register::<Pair>(2)))
    .and_then(|config| config.register::<Empty>(101))
    .unwrap();
    assert_eq!(
        round_trip(&config, &Empty),
        recorded("empty_by_id.compatible")
    );
    assert!(round_trip(&config, &Meters(5)).ends_with(&hex("c1 01 8002 68 05")));
    let pair = round_trip(&config, &Pair("a".into(), 1));
    assert!(pair.ends_with(&hex("c2 02 8015 68 8002 6a 0661 01")));
    round_trip(
        &config.compatible(false),
        &(Meters(5), Pair("a".into(), 1), Empty),
    );
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Figure {
    Nothing,
    #[serde(skip)]
    #[allow(dead_code)]
    Unsent,
    Dot(Point),
    Circle {
        radius: i8,
    },
    Line(Point, Point),
}

#[test]
fn unions() {
    let config = &points().register::<Figure>(9).unwrap().compatible(false);
    pin(config, Figure::Nothing, "01ff 22 09 00 fd");
    pin(
        config,
        Figure::Dot(Point { x: 1, y: 2 }),
        "01ff 22 09 01 00 1b64 68608b24 0204",
    );
    pin(
        config,
        Figure::Circle { radius: 3 },
        "01ff 22 09 02 ff 02 03",
    );
    let line = Figure::Line(Point { x: 0, y: 0 }, Point { x: 1, y: 1 });
    pin(
        config,
        line,
        "01ff 22 09 03 ff 16 02 00 1b64 68608b24 0000 1b64 68608b24 0202",
    );
    assert_eq!(
        failure(config.deserialize::<Figure>(&hex("01ff 22 09 02 ff 15 02"))),
        "Circle.radius: expected i8, found a string at byte 6"
    );
}

#[test]
fn explicit_ids_and_unknown_variants() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    enum Code {
        #[serde(alias = "Fine")]
        Ok,
        Gone,
        #[serde(other)]
        Other,
    }
    let ids = Registration::id(21)
        .variant_id("Ok", 200)
        .variant_id("Gone", 410);
    let config = Config::new().register_with::<Code>(ids).unwrap();
    assert_eq!(
        round_trip(&config, &Code::Gone),
        recorded("enum_explicit_ids_by_id")
    );
    pin(&config, Code::Ok, "01ff 19 15 c801");
    assert_eq!(
        config.deserialize::<Code>(&hex("01ff 19 15 01")).unwrap(),
        Code::Other
    );

    let figures = points().register::<Figure>(9).unwrap();
    let unknown = figures.deserialize::<Figure>(&hex("01ff 22 09 07 fd"));
    assert!(failure(unknown).starts_with("unknown variant `7`"));
}

#[test]
fn other_crates_types_and_generic_wrappers_need_nothing_special() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Wrapper<T> {
        value: T,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Event {
        id: Uuid,
        day: chrono::NaiveDate,
        took: Option<Duration>,
        from: IpAddr,
        outcome: Result<u8, String>,
        counts: Vec<Wrapper<i64>>,
        names: Vec<Wrapper<String>>,
        by_cell: BTreeMap<(u8, u8), char>,
    }
    let event = Event {
        id: Uuid::from_u128(7),
        day: chrono::NaiveDate::from_ymd_opt(2024, 2, 29).unwrap(),
        took: Some(Duration::from_millis(1500)),
        from: [10, 0, 0, 1].into(),
        outcome: Err("late".into()),
        counts: vec![Wrapper { value: 1 }],
        names: vec![Wrapper { value: "a".into() }],
        by_cell: [((1, 2), 'x')].into(),
    };
    let config = (Config::new().register::<Event>(1))
        .and_then(|config| config.register::<Wrapper<i64>>(2))
        .unwrap();
    assert_eq!(
        failure(config.serialize(&event)),
        "names: `Wrapper` is not registered; add it with `Config::register`"
    );
    let config = config.register::<Wrapper<String>>(3).unwrap();
    round_trip(&config, &event);
    round_trip(&config.compatible(false), &event);
}

#[test]
fn camel_case_is_written_in_snake_case_and_read_in_either() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    #[serde(rename_all = "camelCase")]
    struct Camel {
        user_name: String,
        user_id: i32,
        user_age: i32,
    }
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Snake {
        user_name: String,
        user_id: i32,
        user_age: i32,
    }
    let (camel, snake) = (
        Config::new().register::<Camel>(124),
        Config::new().register::<Snake>(124),
    );
    let (camel, snake) = (camel.unwrap(), snake.unwrap());
    let theirs = recorded("camel_case_fields.compatible");
    let as_camel: Camel = camel.deserialize(&theirs).unwrap();
    let as_snake: Snake = snake.deserialize(&theirs).unwrap();
    assert_eq!(
        (&*as_snake.user_name, as_snake.user_id, as_snake.user_age),
        ("n", 1, 2)
    );
    assert_eq!(round_trip(&camel, &as_camel), round_trip(&snake, &as_snake));
}

#[test]
fn a_skipped_option_is_null_and_a_skipped_collection_is_empty() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Sparse {
        #[serde(skip_serializing_if = "Option::is_none")]
        z: Option<u8>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        m: Vec<u8>,
        #[serde(skip)]
        cache: u8,
        #[serde(skip_serializing_if = "Option::is_none")]
        a: Option<String>,
    }
    let config = Config::new().register::<Sparse>(1).unwrap();
    let sparse = |m| Sparse {
        z: None,
        m,
        cache: 0,
        a: None,
    };
    assert!(round_trip(&config, &sparse(vec![7])).ends_with(&hex("fd fd 01 0c 07")));
    assert!(round_trip(&config, &sparse(vec![])).ends_with(&hex("fd fd 00")));
}

#[test]
fn a_skipped_member_of_a_tuple_struct_fails() {
    #[derive(Serialize, Deserialize, Debug)]
    struct Gap(
        #[serde(default, skip_serializing_if = "Option::is_none")] Option<u8>,
        #[serde(default)] Option<u8>,
    );
    for config in [Config::new(), Config::new().register::<Gap>(1).unwrap()] {
        assert!(failure(config.serialize(&Gap(None, Some(1)))).contains("skip_serializing_if"));
    }
}

#[test]
fn an_adjacently_tagged_enum_is_a_struct() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Count(u8),
        Dot(Point),
    }
    let config = points().register::<Adjacent>(1).unwrap();
    round_trip(
        &config,
        &vec![Adjacent::Count(1), Adjacent::Dot(Point { x: 1, y: 2 })],
    );
}

#[test]
fn what_has_no_form_fails_with_its_field() {
    #[derive(Serialize, Deserialize, Debug)]
    struct Twins {
        a_b: u8,
        #[serde(rename = "aB")]
        other: u8,
    }
    let config = Config::new().register::<Twins>(2).unwrap();
    assert!(
        failure(config.serialize(&Twins { a_b: 1, other: 2 })).starts_with("aB: another field")
    );
    assert!(
        failure(fory::to_bytes(&vec![Some(None::<u8>)])).starts_with("[0]: a null inside `Some`")
    );
    pin(&config, Some(Some(1u8)), "01ff 09 01");
    assert_eq!(fory::from_bytes::<i128>(&hex("01ff 07 03")).unwrap(), -2);
}

#[test]
fn text_and_bytes_are_borrowed_where_they_can_be() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct View<'a> {
        text: &'a str,
        data: &'a [u8],
    }
    let config = Config::new().register::<View<'_>>(1).unwrap();
    let view = View {
        text: "é",
        data: &[1, 2],
    };
    let bytes = config.serialize(&view).unwrap();
    assert!(bytes.ends_with(&hex("02 0102 0a c3a9")));
    assert_eq!(config.deserialize::<View<'_>>(&bytes).unwrap(), view);
    assert_eq!(
        fory::from_bytes::<&str>(&recorded("ascii")).unwrap(),
        "hello"
    );
    assert!(failure(fory::from_bytes::<&str>(&recorded("utf16"))).contains("borrowed string"));
    assert_eq!(
        failure(fory::from_bytes::<String>(&hex("01ff 15 11 6100 00d8"))),
        "a UTF-16 string has a lone surrogate at byte 6"
    );
}

#[test]
fn a_type_that_contains_itself_without_a_struct_is_a_list_of_anything() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    struct Nest(Vec<Nest>);
    pin(
        &Config::new(),
        Nest(vec![Nest(vec![])]),
        "01ff 16 01 08 16 00",
    );
}
