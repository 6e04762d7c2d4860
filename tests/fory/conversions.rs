//! The specification's conversions between a field's text, booleans, decimals and numbers.

use polywire::ErrorKind::{OutOfRange, TypeMismatch};
use polywire::types::Decimal;
use polywire::{ErrorKind, fory};
use serde_json::{Value as Json, json};

use crate::cases::{Message, One, one};

/// Reads a field that holds `v` as a `T`.
fn read<T: Message>(v: Json) -> Result<T, ErrorKind> {
    let bytes = one::<Json>().serialize(&One { v }).unwrap();
    let read = fory::from_bytes::<One<T>>(&bytes);
    read.map(|one| one.v).map_err(|error| error.kind())
}

#[test]
fn booleans_are_zero_and_one() {
    for (value, flag) in [
        (json!("true"), true),
        (json!("0"), false),
        (json!(1), true),
        (json!(-0.0), false),
    ] {
        assert_eq!(read(value), Ok(flag));
    }
    for value in [
        json!("True"),
        json!(" 1"),
        json!("1.0"),
        json!(2),
        json!(0.5),
    ] {
        assert_eq!(read::<bool>(value), Err(OutOfRange));
    }
    assert_eq!(read(json!(true)), Ok(1u8));
    assert_eq!(read(json!(false)), Ok(0.0));
    assert_eq!(read(json!(true)), Ok(String::from("true")));
}

#[test]
fn text_is_a_number_only_in_the_strict_grammar() {
    assert_eq!(read(json!("12")), Ok(12u8));
    assert_eq!(read(json!("1.20e2")), Ok(120u8));
    assert_eq!(read(json!("-25E-2")), Ok(-0.25));
    assert!(read::<f64>(json!("-0.0")).unwrap().is_sign_negative());
    assert_eq!(read::<u8>(json!("256")), Err(OutOfRange));
    assert_eq!(read::<f64>(json!("0.1")), Err(OutOfRange));
    let long = format!("1.{}", "0".repeat(319));
    for text in [
        "", "+1", "01", "1.", ".5", "1e+1", "1e01", "1_0", "NaN", "1 ", &long,
    ] {
        assert_eq!(read::<f64>(json!(text)), Err(TypeMismatch), "{text}");
    }
}

#[test]
fn numbers_are_text_with_all_their_digits() {
    for (number, text) in [
        (json!(-7), "-7"),
        (json!(2.0), "2.0"),
        (json!(-0.0), "-0.0"),
        (json!(1e21), "1000000000000000000000.0"),
        (
            json!(0.1),
            "0.1000000000000000055511151231257827021181583404541015625",
        ),
    ] {
        assert_eq!(read(number), Ok(String::from(text)));
    }
    let endless = one::<f64>().serialize(&One { v: f64::INFINITY }).unwrap();
    assert!(fory::from_bytes::<One<String>>(&endless).is_err());
}

#[test]
fn decimals_are_numbers() {
    let quarter = fory::to_bytes(&Decimal::new(250, 3)).unwrap();
    assert_eq!(fory::from_bytes::<f64>(&quarter).unwrap(), 0.25);
    assert!(fory::from_bytes::<u8>(&quarter).is_err());
    let whole = fory::to_bytes(&Decimal::new(1200, 2)).unwrap();
    assert_eq!(fory::from_bytes::<u8>(&whole).unwrap(), 12);
    let half = fory::to_bytes(&0.5).unwrap();
    assert_eq!(
        fory::from_bytes::<Decimal>(&half).unwrap(),
        Decimal::new(5, 1)
    );
}

#[test]
fn only_a_field_itself_is_converted() {
    assert_eq!(read::<Vec<i32>>(json!(["1"])), Err(TypeMismatch));
    assert!(fory::from_bytes::<String>(&fory::to_bytes(&1u8).unwrap()).is_err());
    assert!(fory::from_bytes::<u8>(&fory::to_bytes(&true).unwrap()).is_err());
}
