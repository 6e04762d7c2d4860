//! For `#[serde(with)]`: stores the time crate's `Date`, `Time`, `PrimitiveDateTime`,
//! `OffsetDateTime`, `UtcDateTime` and `Duration` as a [`Date`], [`Time`], [`DateTime`],
//! [`OffsetDateTime`], [`Timestamp`] and [`Duration`].

use time::{PrimitiveDateTime, UtcDateTime, UtcOffset};

use crate::types::{Date, DateTime, Duration, OffsetDateTime, Time, Timestamp};

fn store_date(date: &time::Date) -> crate::Result<Date> {
    Date::new(date.year(), date.month().into(), date.day())
}

fn store_time(time: &time::Time) -> crate::Result<Time> {
    Time::new(time.hour(), time.minute(), time.second(), time.nanosecond())
}

fn store_both(date: time::Date, time: time::Time) -> crate::Result<DateTime> {
    Ok(DateTime::new(store_date(&date)?, store_time(&time)?))
}

fn load_date(date: &Date) -> Option<time::Date> {
    time::Date::from_calendar_date(date.year(), date.month().try_into().ok()?, date.day()).ok()
}

fn load_time(time: &Time) -> Option<time::Time> {
    time::Time::from_hms_nano(time.hour(), time.minute(), time.second(), time.nanosecond()).ok()
}

fn load_both(both: &DateTime) -> Option<PrimitiveDateTime> {
    Some(load_date(&both.date())?.with_time(load_time(&both.time())?))
}

with_module! {
    time::Date as Date { store_date, load_date }
    time::Time as Time { store_time, load_time }
    PrimitiveDateTime as DateTime { |both| store_both(both.date(), both.time()), load_both }
    time::OffsetDateTime as OffsetDateTime {
        |both| {
            let local = store_both(both.date(), both.time())?;
            OffsetDateTime::new(local, both.offset().whole_seconds())
        },
        |both| {
            let offset = UtcOffset::from_whole_seconds(both.offset_seconds()).ok()?;
            Some(load_both(&both.local())?.assume_offset(offset))
        },
    }
    UtcDateTime as Timestamp {
        |instant| Timestamp::new(instant.unix_timestamp(), instant.nanosecond()),
        |instant| {
            let whole = UtcDateTime::from_unix_timestamp(instant.seconds()).ok()?;
            whole.replace_nanosecond(instant.nanos()).ok()
        },
    }
    time::Duration as Duration {
        |span| Duration::from_nanos(span.whole_nanoseconds()),
        |span| Some(time::Duration::new(span.seconds(), span.nanos() as i32)),
    }
}
