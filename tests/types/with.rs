use std::time::{Duration, SystemTime, UNIX_EPOCH};

use polywire::types;
use serde_json::value::Serializer;
use serde_json::{Value, json};

/// Checks that `$module` stores `$value` as `$json`, both ways.
macro_rules! stores {
    ($module:ident: $($value:expr => $json:tt),* $(,)?) => {$({
        let value = $value;
        assert_eq!(types::$module::serialize(&value, Serializer).unwrap(), json!($json));
        let loaded = types::$module::deserialize(json!($json)).unwrap();
        let [loaded, value] = [loaded, value];
        assert_eq!(loaded, value);
    })*};
}

/// Checks that `$module` cannot load `$json` as a `$type`.
macro_rules! refuses {
    ($module:ident: $($json:tt as $type:ty),* $(,)?) => {$(
        let error = types::$module::deserialize::<$type, Value>(json!($json)).unwrap_err();
        assert!(error.to_string().contains("does not fit"), "{error}");
    )*};
}

#[test]
fn standard_times_alone_and_nested() {
    stores! { std_time:
        UNIX_EPOCH - Duration::from_millis(1) => "1969-12-31T23:59:59.999Z",
        None::<SystemTime> => null,
        Some(vec![Some(Duration::from_millis(1500)), None]) => ["PT1.500S", null],
    }
    refuses!(std_time: "-PT1S" as Duration);
    assert!(types::std_time::serialize(&Duration::MAX, Serializer).is_err());
}

#[test]
fn half_floats_never_round() {
    stores!(f16: vec![1.5f32, -0.25] => ["1.5", "-0.25"]);
    stores!(bf16: 65_536f32 => "65536");
    let error = types::f16::serialize(&0.1f32, Serializer).unwrap_err();
    assert!(error.to_string().contains("F16::from_f32"));
}

#[cfg(feature = "chrono")]
#[test]
fn chrono() {
    use chrono::{DateTime, NaiveDate, NaiveTime, TimeDelta};

    let both = DateTime::parse_from_rfc3339("2024-02-29T01:05:09.25+05:30").unwrap();
    stores! { chrono:
        both.date_naive() => "2024-02-29",
        both.time() => "01:05:09.250",
        both.naive_local() => "2024-02-29T01:05:09.250",
        both => "2024-02-29T01:05:09.250+05:30",
        both.to_utc() => "2024-02-28T19:35:09.250Z",
        TimeDelta::milliseconds(-1500) => "-PT1.500S",
    }
    refuses!(chrono: "+999999999-01-01" as NaiveDate, "PT9223372036854775807S" as TimeDelta);
    let leap_second = NaiveTime::from_hms_milli_opt(23, 59, 59, 1500).unwrap();
    assert!(types::chrono::serialize(&leap_second, Serializer).is_err());
}

#[cfg(feature = "jiff")]
#[test]
fn jiff() {
    use jiff::{SignedDuration, Timestamp, civil, tz};

    let local = civil::date(1969, 2, 28).at(1, 5, 9, 250_000_000);
    let zoned = local
        .to_zoned_datetime(tz::TimeZone::fixed(tz::offset(5)))
        .unwrap();
    stores! { jiff:
        local.date() => "1969-02-28",
        local.time() => "01:05:09.250",
        local => "1969-02-28T01:05:09.250",
        zoned.timestamp() => "1969-02-27T20:05:09.250Z",
        zoned => "1969-02-28T01:05:09.250+05:00",
        SignedDuration::from_millis(-1500) => "-PT1.500S",
    }
    refuses!(jiff: "+10000-01-01" as civil::Date, "+99999999999-01-01T00:00:00Z" as Timestamp);
}

#[cfg(feature = "time")]
#[test]
fn time() {
    let date = time::Date::from_calendar_date(1969, time::Month::February, 28).unwrap();
    let local = date.with_hms_milli(1, 5, 9, 250).unwrap();
    let both = local.assume_offset(time::UtcOffset::from_hms(5, 30, 0).unwrap());
    stores! { time:
        date => "1969-02-28",
        local.time() => "01:05:09.250",
        local => "1969-02-28T01:05:09.250",
        both => "1969-02-28T01:05:09.250+05:30",
        both.to_utc() => "1969-02-27T19:35:09.250Z",
        time::Duration::milliseconds(-1500) => "-PT1.500S",
    }
    refuses!(time: "+999999999-01-01" as time::Date);
}

#[cfg(feature = "rust_decimal")]
#[test]
fn rust_decimal() {
    use rust_decimal::Decimal;

    stores!(rust_decimal: Decimal::new(-150, 2) => "-1.50", Decimal::MAX => "79228162514264337593543950335");
    let load = |text| types::rust_decimal::deserialize::<Decimal, _>(json!(text)).unwrap();
    assert_eq!(load("1.2E+3"), Decimal::new(1200, 0));
    assert_eq!(load("1.000000000000000000000000000000"), Decimal::ONE);
    assert_eq!(load("0E-2147483647"), Decimal::ZERO);
    refuses!(rust_decimal: "1E-29" as Decimal, "1E+29" as Decimal, "1E+2147483647" as Decimal);
}

#[cfg(feature = "uuid")]
#[test]
fn uuid() {
    stores!(uuid: Some(uuid::Uuid::from_u128(0xab)) => "00000000-0000-0000-0000-0000000000ab");
    assert!(types::uuid::deserialize::<uuid::Uuid, _>(json!("ab")).is_err());
}
