//! For `#[serde(with)]`: stores chrono's `NaiveDate`, `NaiveTime`, `NaiveDateTime`,
//! `DateTime<FixedOffset>`, `DateTime<Utc>` and `TimeDelta` as a [`Date`], [`Time`], [`DateTime`],
//! [`OffsetDateTime`], [`Timestamp`] and [`Duration`]. A leap second is an error.

use chrono::{
    Datelike, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike, Utc,
};

use crate::types::{Date, DateTime, Duration, OffsetDateTime, Time, Timestamp};

fn store_date(date: &impl Datelike) -> crate::Result<Date> {
    Date::new(date.year(), date.month() as u8, date.day() as u8)
}

fn store_time(time: &impl Timelike) -> crate::Result<Time> {
    Time::new(
        time.hour() as u8,
        time.minute() as u8,
        time.second() as u8,
        time.nanosecond(),
    )
}

fn store_both(both: &(impl Datelike + Timelike)) -> crate::Result<DateTime> {
    Ok(DateTime::new(store_date(both)?, store_time(both)?))
}

fn load_date(date: &Date) -> Option<NaiveDate> {
    NaiveDate::from_ymd_opt(date.year(), date.month().into(), date.day().into())
}

fn load_time(time: &Time) -> Option<NaiveTime> {
    let [hour, minute, second] = [time.hour(), time.minute(), time.second()].map(u32::from);
    NaiveTime::from_hms_nano_opt(hour, minute, second, time.nanosecond())
}

fn load_instant(instant: &Timestamp) -> Option<chrono::DateTime<Utc>> {
    chrono::DateTime::from_timestamp(instant.seconds(), instant.nanos())
}

with_module! {
    NaiveDate as Date { store_date, load_date }
    NaiveTime as Time { store_time, load_time }
    NaiveDateTime as DateTime {
        store_both,
        |both| Some(load_date(&both.date())?.and_time(load_time(&both.time())?)),
    }
    chrono::DateTime<FixedOffset> as OffsetDateTime {
        |both| OffsetDateTime::new(store_both(both)?, both.offset().local_minus_utc()),
        |both| {
            let offset = FixedOffset::east_opt(both.offset_seconds())?;
            Some(load_instant(&both.timestamp())?.with_timezone(&offset))
        },
    }
    chrono::DateTime<Utc> as Timestamp {
        |instant| Timestamp::new(instant.timestamp(), instant.timestamp_subsec_nanos()),
        load_instant,
    }
    TimeDelta as Duration {
        |span| {
            let whole = i128::from(span.num_seconds()) * 1_000_000_000;
            Duration::from_nanos(whole + i128::from(span.subsec_nanos()))
        },
        |span| TimeDelta::new(span.seconds(), span.nanos()),
    }
}
