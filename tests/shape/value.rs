//! Dynamic values.

use std::collections::{BTreeMap, BTreeSet};

use bincode1::Options;
use polywire::ErrorKind;
use polywire::shape::Shape;
use polywire::types::{self, BigInt, Date, Decimal, F16, Timestamp};
use polywire::value::{Seed, Shaped, Value};
use serde::de::{DeserializeOwned, DeserializeSeed};
use serde::{Deserialize, Serialize};
use serde_json::json;
use serde_test::{Configure, Token};

fn from_bincode(bytes: &[u8], shape: &Shape) -> bincode1::Result<Value> {
    (bincode1::options().with_fixint_encoding()).deserialize_seed(Seed::new(shape), bytes)
}

fn from_json(text: &str, shape: &Shape) -> serde_json::Result<Value> {
    Seed::new(shape).deserialize(&mut serde_json::Deserializer::from_str(text))
}

fn to_bincode(value: Value, shape: &Shape) -> Vec<u8> {
    bincode1::serialize(&Shaped::new(value, shape).unwrap()).unwrap()
}

/// Takes `original` from bincode to JSON and back with no Rust type, and gives the JSON.
fn through_json<T: Serialize + DeserializeOwned>(original: &T) -> String {
    let shape = Shape::of::<T>().unwrap();
    let bytes = bincode1::serialize(original).unwrap();
    let value = from_bincode(&bytes, &shape).unwrap();
    let text = serde_json::to_string(&value).unwrap();
    assert_eq!(to_bincode(value, &shape), bytes);
    assert_eq!(
        to_bincode(from_json(&text, &shape).unwrap(), &shape),
        bytes,
        "{text}"
    );
    text
}

fn fit<T: DeserializeOwned>(json: serde_json::Value) -> polywire::Result<Value> {
    let value = Value::deserialize(json).unwrap();
    Shaped::new(value, &Shape::of::<T>()?).map(Shaped::into_value)
}

#[derive(Serialize, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Unit,
    Newtype(Option<u8>),
    Tuple(u8, char),
    Struct {
        #[serde(alias = "old")]
        on: bool,
    },
}

#[derive(Serialize, Deserialize)]
struct Nothing;

#[derive(Serialize, Deserialize)]
struct Meters(f32);

#[derive(Serialize, Deserialize)]
struct Pair(i8, Nothing);

#[derive(Serialize, Deserialize)]
struct Everything {
    integers: (i16, i32, i64, i128, u16, u32, u64, u128),
    floats: (Meters, f32, f64),
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
    pairs: [Pair; 2],
    kinds: Vec<Kind>,
    by_number: BTreeMap<i128, String>,
    by_flag: BTreeMap<bool, ()>,
    by_date: BTreeMap<Date, Decimal>,
    set: BTreeSet<u8>,
    array: types::Array<Vec<i32>>,
    scalars: (Timestamp, BigInt, F16),
    next: Option<Box<Everything>>,
}

fn everything(next: Option<Everything>) -> Everything {
    Everything {
        integers: (
            -1,
            i32::MIN,
            i64::MIN,
            i128::MIN,
            1,
            u32::MAX,
            u64::MAX,
            u128::MAX,
        ),
        floats: (Meters(0.1), 7.038531e-26, -0.0),
        bytes: vec![0, 255],
        pairs: [Pair(-128, Nothing), Pair(127, Nothing)],
        kinds: vec![
            Kind::Unit,
            Kind::Newtype(None),
            Kind::Tuple(1, 'é'),
            Kind::Struct { on: true },
        ],
        by_number: [(i128::MAX, "max".into())].into(),
        by_flag: [(true, ())].into(),
        by_date: [("2024-02-29".parse().unwrap(), "1.50".parse().unwrap())].into(),
        set: [1, 2].into(),
        array: types::Array(vec![3]),
        scalars: (
            Timestamp::new(-1, 5).unwrap(),
            "9".repeat(50).parse().unwrap(),
            F16::from_f32(0.1),
        ),
        next: next.map(Box::new),
    }
}

#[test]
fn json_is_what_the_rust_type_writes() {
    let original = everything(Some(everything(None)));
    assert_eq!(
        through_json(&original),
        serde_json::to_string(&original).unwrap()
    );
}

#[test]
fn what_json_lacks_survives() {
    assert_eq!(
        through_json(&(
            f32::NAN,
            f64::NEG_INFINITY,
            f32::from_bits(0xffc0_0001),
            -f64::NAN
        )),
        r#"["NaN","-Infinity","NaN:ffc00001","NaN:fff8000000000000"]"#
    );
    let map = BTreeMap::from([(Kind::Unit, 1u8), (Kind::Tuple(2, 'x'), 3)]);
    assert_eq!(through_json(&map), r#"[["Unit",1],[{"Tuple":[2,"x"]},3]]"#);
    assert_eq!(
        through_json(&BTreeMap::from([(Kind::Unit, 1u8)])),
        r#"{"Unit":1}"#
    );
    assert_eq!(
        through_json(&[None, Some(None), Some(Some(u128::MAX))]),
        r#"[null,{"$some":null},"340282366920938463463374607431768211455"]"#
    );
    assert_eq!(through_json(&Some(Some(()))), r#"{"$some":{"$some":null}}"#);
    let lookalike = Some(BTreeMap::from([("$some".to_owned(), ())]));
    assert_eq!(through_json(&lookalike), r#"{"$some":null}"#);
}

#[test]
fn a_variant_that_holds_a_unit_reads_in_both_spellings() {
    type Done = Result<(), Nothing>;
    assert_eq!(
        through_json::<[Done; 2]>(&[Ok(()), Err(Nothing)]),
        r#"["Ok","Err"]"#
    );
    let shape = Shape::of::<Done>().unwrap();
    assert_eq!(
        from_json(r#"{"Ok": null}"#, &shape).unwrap(),
        from_json(r#""Ok""#, &shape).unwrap()
    );
}

#[test]
fn a_shaped_value_makes_the_calls_of_its_rust_type() {
    let shape = Shape::of::<(Meters, Pair, Kind, types::Set<Vec<u8>>)>().unwrap();
    let value = Value::deserialize(json!([1, [2, null], {"Struct": {"old": true}}, []])).unwrap();
    serde_test::assert_ser_tokens(
        &Shaped::new(value, &shape).unwrap().compact(),
        &[
            Token::Tuple { len: 4 },
            Token::NewtypeStruct { name: "Meters" },
            Token::F32(1.0),
            Token::TupleStruct {
                name: "Pair",
                len: 2,
            },
            Token::I8(2),
            Token::UnitStruct { name: "Nothing" },
            Token::TupleStructEnd,
            Token::StructVariant {
                name: "Kind",
                variant: "Struct",
                len: 1,
            },
            Token::Str("on"),
            Token::Bool(true),
            Token::StructVariantEnd,
            Token::NewtypeStruct {
                name: "$polywire::Set",
            },
            Token::Seq { len: Some(0) },
            Token::SeqEnd,
            Token::TupleEnd,
        ],
    );
}

#[test]
fn a_value_read_without_a_shape_is_fitted_to_one() {
    let mut original = everything(None);
    (original.integers.3, original.integers.7) = (-3, 7);
    let value = serde_json::from_str(&serde_json::to_string(&original).unwrap()).unwrap();
    let shape = Shape::of::<Everything>().unwrap();
    assert_eq!(
        to_bincode(value, &shape),
        bincode1::serialize(&original).unwrap()
    );
}

#[test]
fn conversions_keep_the_value() {
    assert_eq!(fit::<u8>(json!(3.0)).unwrap(), Value::U8(3));
    assert_eq!(
        fit::<u64>(json!("18446744073709551615")).unwrap(),
        Value::U64(u64::MAX)
    );
    assert_eq!(fit::<f32>(json!(0.1)).unwrap(), Value::F32(0.1));
    assert_eq!(
        fit::<F16>(json!(0.5)).unwrap(),
        Value::F16(F16::from_f32(0.5))
    );
    assert_eq!(
        fit::<Decimal>(json!(12)).unwrap(),
        Value::Decimal(Decimal::new(12, 0))
    );
    assert_eq!(
        fit::<Kind>(json!(0)).unwrap(),
        Value::Variant("Unit", Box::new(Value::Unit))
    );
}

#[test]
fn conversions_that_would_change_the_value_fail_with_the_path() {
    #[derive(Deserialize)]
    struct Order {
        kinds: Vec<Kind>,
        note: Option<String>,
    }
    #[derive(Deserialize)]
    struct Onion(Option<Box<Onion>>);
    use ErrorKind::{MissingField, OutOfRange, TypeMismatch, UnknownField};
    let cases = [
        (
            fit::<Order>(json!({"kinds": ["Unit", {"Tuple": [256, "x"]}]})),
            OutOfRange,
            "kinds[1].Tuple[0]: 256 does not fit `u8` exactly",
        ),
        (
            fit::<Order>(json!({"kinds": ["Unti"]})),
            TypeMismatch,
            "kinds[0]: the shape has no variant for \"Unti\"",
        ),
        (
            fit::<Order>(json!({"kinds": [], "not": 1})),
            UnknownField,
            "the shape has no field for \"not\"",
        ),
        (
            fit::<Order>(json!({"note": "x"})),
            MissingField,
            "missing field `kinds`",
        ),
        (
            fit::<i64>(json!(1.5)),
            OutOfRange,
            "1.5 does not fit `i64` exactly",
        ),
        (
            fit::<u128>(json!(1e30)),
            OutOfRange,
            "1e30 does not fit `u128` exactly",
        ),
        (
            fit::<f64>(json!(u64::MAX)),
            OutOfRange,
            "18446744073709551615 does not fit `f64` exactly",
        ),
        (
            fit::<f32>(json!(1e300)),
            OutOfRange,
            "1e300 does not fit `f32` exactly",
        ),
        (
            fit::<f32>(json!(16_777_217)),
            OutOfRange,
            "16777217 does not fit `f32` exactly",
        ),
        (
            fit::<Decimal>(json!(0.1)),
            TypeMismatch,
            "expected a Decimal or its text, found 0.1",
        ),
        (
            fit::<[u8; 2]>(json!([1])),
            TypeMismatch,
            "expected 2 members, found 1",
        ),
        (
            fit::<uuid::Uuid>(json!("0-1")),
            TypeMismatch,
            "expected bytes, found \"0-1\"",
        ),
        (
            fit::<Onion>(json!(1)),
            TypeMismatch,
            "expected `None` at some depth, found 1",
        ),
    ];
    for (result, kind, text) in cases {
        let error = result.unwrap_err();
        assert_eq!((error.kind(), &*error.to_string()), (kind, text));
    }
}

#[test]
fn the_seed_refuses_typos_and_repeats_in_text() {
    let shape = Shape::of::<Kind>().unwrap();
    for (text, message) in [
        (
            r#"{"Struct": {"no": true}}"#,
            "unknown field `no`, expected `on`",
        ),
        (
            r#"{"Struct": {"on": true, "old": true}}"#,
            "duplicate field `on`",
        ),
        (r#"{"Struct": {}}"#, "missing field `on`"),
        (r#""Other""#, "unknown variant `Other`"),
    ] {
        let error = from_json(text, &shape).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn depth_is_bounded_even_where_the_format_has_no_limit() {
    #[derive(Deserialize)]
    struct List {
        next: Option<Box<List>>,
    }
    let shape = Shape::of::<List>().unwrap();
    let list = |len| [vec![1; len], vec![0]].concat();
    assert_eq!(
        to_bincode(from_bincode(&list(256), &shape).unwrap(), &shape),
        list(256)
    );
    let error = from_bincode(&list(100_000), &shape).unwrap_err();
    assert!(error.to_string().contains("max_depth"), "{error}");
}

#[test]
fn damaged_input_never_panics() {
    let shape = Shape::of::<Everything>().unwrap();
    let bytes = bincode1::serialize(&everything(None)).unwrap();
    for position in 0..bytes.len() {
        assert!(from_bincode(&bytes[..position], &shape).is_err());
        let mut damaged = bytes.clone();
        damaged[position] ^= 0x81;
        if let Ok(value) = from_bincode(&damaged, &shape) {
            let text = serde_json::to_string(&value).unwrap();
            let again = from_json(&text, &shape).unwrap();
            assert_eq!(to_bincode(again, &shape), to_bincode(value, &shape));
        }
    }
}
