use serde::de::{Deserializer, Visitor};
use serde::{Deserialize, forward_to_deserialize_any};

use super::*;

fn to<'a, T: FromExact>(value: impl Into<Exact<'a>>) -> Result<T, ErrorKind> {
    value.into().to().map_err(|error| error.kind())
}

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

#[test]
fn integers_come_from_any_whole_number_that_fits() {
    assert_eq!(to(255u64), Ok(255u8));
    assert_eq!(to(u128::MAX), Ok(u128::MAX));
    assert_eq!(to(-3.0f32), Ok(-3i8));
    assert_eq!(to(decimal("1.20E+3")), Ok(1200i16));
    assert_eq!(
        to("12.000000000000000000000000000000000000000000"),
        Ok(12i16)
    );
    assert_eq!(to(2f64.powi(127)), Ok(1u128 << 127));
    assert_eq!(to(decimal("0E+2000000000")), Ok(0u8));
    assert_eq!(to::<u32>(-1), Err(ErrorKind::OutOfRange));
    assert_eq!(to::<i128>(2f64.powi(127)), Err(ErrorKind::OutOfRange));
    assert_eq!(to::<i32>(1.5), Err(ErrorKind::OutOfRange));
    assert_eq!(to::<i32>(f64::NAN), Err(ErrorKind::OutOfRange));
    assert_eq!(
        to::<BigInt>(decimal("1E+2000000000")),
        Err(ErrorKind::OutOfRange)
    );
    assert_eq!(
        to::<i64>(Exact::Parsed(2f64.powi(53))),
        Err(ErrorKind::OutOfRange)
    );
    assert_eq!(to::<i32>("many"), Err(ErrorKind::TypeMismatch));
    assert_eq!(to::<i32>(true), Err(ErrorKind::TypeMismatch));
}

#[test]
fn floats_are_never_rounded() {
    assert_eq!(to(0.5f64), Ok(0.5f32));
    assert_eq!(to(1u64 << 63), Ok(2f32.powi(63)));
    assert_eq!(to(0u8), Ok(0f64));
    assert_eq!(to(decimal("-1.250")), Ok(-1.25f64));
    assert_eq!(to(f64::INFINITY), Ok(f32::INFINITY));
    assert_eq!(to(0.375f32), Ok(decimal("0.375")));
    assert_eq!(to(to::<Decimal>(5e-324).unwrap()), Ok(5e-324));
    assert_eq!(to(Exact::Parsed(0.1)), Ok(0.1f32));
    for refused in [
        0.1.into(),
        1e300.into(),
        16_777_217.into(),
        "0.1".into(),
        Exact::Parsed(0.123_456_789_012),
    ] {
        assert_eq!(to::<f32>(refused), Err(ErrorKind::OutOfRange));
    }
    assert_eq!(to::<f64>(i128::MAX), Err(ErrorKind::OutOfRange));
    assert_eq!(to::<F16>(2049), Err(ErrorKind::OutOfRange));
    assert_eq!(to::<Decimal>(f64::INFINITY), Err(ErrorKind::OutOfRange));
}

#[test]
fn local_times_are_instants_only_in_a_zone() {
    let instant: Timestamp = "2024-02-29T13:05:09Z".parse().unwrap();
    let local = Exact::Text("2024-02-29T13:05:09");
    assert_eq!(local.to_declared(Zone::Utc, &"").ok(), Some(instant));
    assert_eq!(to::<Timestamp>(local.clone()), Err(ErrorKind::InvalidData));
    assert_eq!(to::<Date>(local), Err(ErrorKind::OutOfRange));
    assert_eq!(to::<DateTime>(instant), Err(ErrorKind::TypeMismatch));
    assert_eq!(to("2024-02-29T18:35:09+05:30"), Ok(instant));
    assert_eq!(to("2024-02-29T00:00"), Ok(Date::new(2024, 2, 29).unwrap()));
}

struct Stored(Exact<'static>, Zone);

impl<'de> Deserializer<'de> for Stored {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.0.visit_text(self.1, visitor)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

fn read<T: for<'de> Deserialize<'de> + Display>(
    value: impl Into<Exact<'static>>,
    zone: Zone,
) -> String {
    T::deserialize(Stored(value.into(), zone))
        .map_or_else(|error| error.to_string(), |value| value.to_string())
}

#[test]
fn other_crates_get_the_text_that_they_take_and_lose_nothing() {
    let noon = Timestamp::from_millis(43_200_000);
    assert_eq!(
        read::<chrono::NaiveDateTime>(noon, Zone::Utc),
        "1970-01-01 12:00:00"
    );
    assert_eq!(
        read::<jiff::civil::DateTime>(noon, Zone::Utc),
        "1970-01-01T12:00:00"
    );
    assert_eq!(
        read::<jiff::Timestamp>(noon, Zone::Unknown),
        "1970-01-01T12:00:00Z"
    );
    assert_eq!(
        read::<chrono::DateTime<chrono::Utc>>(noon, Zone::Utc),
        "1970-01-01 12:00:00 UTC"
    );
    assert_eq!(
        read::<chrono::NaiveDate>(Timestamp::default(), Zone::Utc),
        "1970-01-01"
    );
    assert_eq!(
        read::<jiff::civil::Date>(noon, Zone::Utc),
        "1970-01-01T12:00:00Z does not fit in jiff's `Date`"
    );
    assert_eq!(
        read::<chrono::NaiveDateTime>(noon, Zone::Unknown),
        "expected chrono's `NaiveDateTime`, found an instant"
    );

    let rust_decimal = |text| read::<rust_decimal::Decimal>(decimal(text), Zone::Unknown);
    assert_eq!(rust_decimal("19.90"), "19.90");
    assert_eq!(rust_decimal("1.2E+5"), "120000");
    assert_eq!(rust_decimal("-1.5E-20"), "-0.000000000000000000015");
    assert_eq!(rust_decimal("1.500000000000000000000000000000000"), "1.5");
    assert!(
        rust_decimal("0.12345678901234567890123456789").contains("does not fit in rust_decimal's")
    );
}
