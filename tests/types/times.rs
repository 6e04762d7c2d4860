use chrono::Datelike;
use polywire::ErrorKind;
use polywire::types::{Date, DateTime, Duration, OffsetDateTime, Time, Timestamp};

use crate::parsed;

#[test]
fn day_numbers_agree_with_chrono() {
    for days in (-1000..150_000).chain((-90_000_000..90_000_000).step_by(9973)) {
        let theirs = chrono::DateTime::from_timestamp(days * 86_400, 0).unwrap();
        let ours = Date::new(theirs.year(), theirs.month() as u8, theirs.day() as u8).unwrap();
        assert_eq!(Date::from_days(days).unwrap(), ours);
        assert_eq!(ours.days(), days);
    }
}

#[test]
fn dates_span_javas_range() {
    assert_eq!(parsed::<Date>("-999999999-01-01").days(), -365_243_219_162);
    assert_eq!(parsed::<Date>("+999999999-12-31").days(), 365_241_780_471);
    for days in [
        Date::MIN.days() - 1,
        Date::MAX.days() + 1,
        i64::MIN,
        i64::MAX,
    ] {
        assert_eq!(
            Date::from_days(days).unwrap_err().kind(),
            ErrorKind::OutOfRange
        );
    }
}

#[test]
fn impossible_values_are_refused() {
    for (year, month, day) in [
        (1900, 2, 29),
        (2024, 4, 31),
        (1, 0, 1),
        (1, 13, 1),
        (1, 1, 0),
        (i32::MIN, 1, 1),
    ] {
        assert!(Date::new(year, month, day).is_err());
    }
    for (hour, minute, second, nanos) in [
        (24, 0, 0, 0),
        (0, 60, 0, 0),
        (0, 0, 60, 0),
        (0, 0, 0, 1_000_000_000),
    ] {
        assert!(Time::new(hour, minute, second, nanos).is_err());
    }
    assert!(OffsetDateTime::new(DateTime::default(), -64_801).is_err());
    assert!(Timestamp::new(0, 1_000_000_000).is_err());
    assert!(Duration::from_nanos(i128::MAX).is_err());
}

#[test]
fn text_is_iso_8601() {
    assert_eq!(parsed::<Date>("-0001-03-01").year(), -1);
    assert_eq!(parsed::<Date>("+10000-01-01").year(), 10_000);
    assert_eq!(parsed::<Time>("13:05:09.000250").nanosecond(), 250_000);
    assert_eq!(
        parsed::<OffsetDateTime>("2024-02-29T13:05:09-00:30:15").offset_seconds(),
        -1815
    );
    assert_eq!(
        parsed::<Timestamp>("1969-12-31T23:59:59.999Z").to_millis(),
        Some(-1)
    );
    assert_eq!(
        parsed::<Duration>("-PT0.250S"),
        Duration::new(-1, 750_000_000).unwrap()
    );
}

#[test]
fn other_spellings_parse() {
    assert_eq!(
        "2024-02-29 13:05".parse::<DateTime>().unwrap(),
        parsed("2024-02-29T13:05:00")
    );
    assert_eq!(
        "1970-01-01T01:00:00.5+01:00"
            .parse::<Timestamp>()
            .unwrap()
            .to_millis(),
        Some(500)
    );
    assert_eq!(
        "P1DT1H-1M0.5S".parse::<Duration>().unwrap(),
        parsed("PT89940.500S")
    );
}

#[test]
fn bad_text_is_refused() {
    for text in [
        "",
        "2024-2-29",
        "2023-02-29",
        "24-02-29",
        "2024-02-29x",
        "+1000000000-01-01",
        "２０２４-02-29",
    ] {
        assert!(text.parse::<Date>().is_err(), "{text}");
    }
    for text in [
        "P",
        "PT",
        "P1DT",
        "PT1",
        "PT1S1H",
        "PT0.1234567891S",
        "P9999999999999999999D",
    ] {
        assert!(text.parse::<Duration>().is_err(), "{text}");
    }
    for text in ["2024-02-29T13:05:09", "+999999999999-01-01T00:00:00Z"] {
        assert!(text.parse::<Timestamp>().is_err(), "{text}");
    }
}

#[test]
fn extreme_instants_and_spans_survive_text() {
    for (seconds, nanos) in [(i64::MIN, 0), (i64::MIN, 1), (i64::MAX, 999_999_999)] {
        let instant = Timestamp::new(seconds, nanos).unwrap();
        assert_eq!(parsed::<Timestamp>(&instant.to_string()), instant);
        assert!(OffsetDateTime::from_timestamp(instant, 3600).is_err());
        let span = Duration::new(seconds, nanos).unwrap();
        assert_eq!(parsed::<Duration>(&span.to_string()), span);
    }
}

#[test]
fn milliseconds_are_exact_or_refused() {
    for millis in [i64::MIN, -1, 0, 1001, i64::MAX] {
        assert_eq!(Timestamp::from_millis(millis).to_millis(), Some(millis));
    }
    let fine = Timestamp::new(1, 1_000_001).unwrap();
    assert_eq!(fine.to_millis(), None);
    assert_eq!(fine.truncate_to_millis().to_millis(), Some(1001));
}

#[test]
fn an_offset_moves_the_instant() {
    let local: OffsetDateTime = parsed("2024-03-01T01:00:00+05:30");
    assert_eq!(local.timestamp(), parsed("2024-02-29T19:30:00Z"));
    assert_eq!(
        OffsetDateTime::from_timestamp(local.timestamp(), 19_800).unwrap(),
        local
    );
}
