//! For `#[serde(with)]`: stores jiff's `civil::Date`, `civil::Time`, `civil::DateTime`, `ZonedDateTime`,
//! `Timestamp` and `SignedDuration` as a [`Date`], [`Time`], [`DateTime`], [`OffsetDateTime`],
//! [`Timestamp`] and [`Duration`].
//!
//! No format holds the name of a time zone, so a `ZonedDateTime` must be in UTC or at a fixed offset.

use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, ZonedDateTime, civil};

use crate::error::Error;
use crate::types::{Date, DateTime, Duration, OffsetDateTime, Time, Timestamp};

fn store_date(date: &civil::Date) -> crate::Result<Date> {
    Date::new(date.year().into(), date.month() as u8, date.day() as u8)
}

fn store_time(time: &civil::Time) -> crate::Result<Time> {
    let nanosecond = time.subsec_nanosecond() as u32;
    Time::new(
        time.hour() as u8,
        time.minute() as u8,
        time.second() as u8,
        nanosecond,
    )
}

fn store_both(both: &civil::DateTime) -> crate::Result<DateTime> {
    Ok(DateTime::new(
        store_date(&both.date())?,
        store_time(&both.time())?,
    ))
}

fn store_zoned(zoned: &ZonedDateTime) -> crate::Result<OffsetDateTime> {
    let offset = zoned.time_zone().to_fixed_offset().map_err(|_| {
        Error::unsupported("the time zone would be lost; convert to `TimeZone::fixed` first")
    })?;
    OffsetDateTime::new(store_both(&zoned.datetime())?, offset.seconds())
}

fn load_date(date: &Date) -> Option<civil::Date> {
    civil::Date::new(
        date.year().try_into().ok()?,
        date.month() as i8,
        date.day() as i8,
    )
    .ok()
}

fn load_time(time: &Time) -> Option<civil::Time> {
    let nanosecond = time.nanosecond() as i32;
    civil::Time::new(
        time.hour() as i8,
        time.minute() as i8,
        time.second() as i8,
        nanosecond,
    )
    .ok()
}

fn load_instant(instant: &Timestamp) -> Option<jiff::Timestamp> {
    jiff::Timestamp::new(instant.seconds(), instant.nanos() as i32).ok()
}

with_module! {
    civil::Date as Date { store_date, load_date }
    civil::Time as Time { store_time, load_time }
    civil::DateTime as DateTime {
        store_both,
        |both| Some(load_date(&both.date())?.to_datetime(load_time(&both.time())?)),
    }
    ZonedDateTime as OffsetDateTime {
        store_zoned,
        |both| {
            let zone = TimeZone::fixed(Offset::from_seconds(both.offset_seconds()).ok()?);
            Some(load_instant(&both.timestamp())?.to_zoned_datetime(zone))
        },
    }
    jiff::Timestamp as Timestamp {
        |instant| Timestamp::from_nanos(instant.as_nanosecond()),
        load_instant,
    }
    SignedDuration as Duration {
        |span| Duration::from_nanos(span.as_nanos()),
        |span| Some(SignedDuration::new(span.seconds(), span.nanos() as i32)),
    }
}
