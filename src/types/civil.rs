//! Dates and times of day, in the proleptic Gregorian calendar.

use super::{NANOS_PER_SECOND, SECONDS_PER_DAY, Timestamp, out_of_range};
use crate::error::Result;

const MAX_YEAR: i32 = 999_999_999;
const MAX_OFFSET: i32 = 18 * 3600;
/// The calendar repeats every 400 years.
const DAYS_PER_ERA: i64 = 146_097;
/// From 0000-03-01 to 1970-01-01. Counting years from March puts the leap day last.
const DAYS_TO_EPOCH: i64 = 719_468;

#[inline]
pub(super) const fn is_valid_day(year: i64, month: u8, day: u8) -> bool {
    let last = match month {
        1 | 3 | 5 | 7 | 8 | 10 | 12 => 31,
        4 | 6 | 9 | 11 => 30,
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        _ => 0,
    };
    day >= 1 && day <= last
}

/// Days since 1970-01-01, for any year of up to 15 digits.
#[inline]
pub(super) const fn day_number(year: i64, month: u8, day: u8) -> i64 {
    let (year, month) = match month {
        1 | 2 => (year - 1, month as i64 + 9),
        _ => (year, month as i64 - 3),
    };
    let in_era = year.rem_euclid(400);
    let day_of_era = in_era * 365 + in_era / 4 - in_era / 100 + (153 * month + 2) / 5;
    year.div_euclid(400) * DAYS_PER_ERA + day_of_era + day as i64 - 1 - DAYS_TO_EPOCH
}

/// The inverse of [`day_number`].
#[inline]
pub(super) const fn year_month_day(days: i64) -> (i64, u8, u8) {
    let days = days + DAYS_TO_EPOCH;
    let in_era = days.rem_euclid(DAYS_PER_ERA) as u32;
    let year = (in_era - in_era / 1460 + in_era / 36_524 - in_era / 146_096) / 365;
    let in_year = in_era - (365 * year + year / 4 - year / 100);
    let month = (5 * in_year + 2) / 153;
    let day = (in_year - (153 * month + 2) / 5 + 1) as u8;
    let year = days.div_euclid(DAYS_PER_ERA) * 400 + year as i64;
    match month {
        0..10 => (year, month as u8 + 3, day),
        _ => (year + 1, month as u8 - 9, day),
    }
}

/// A calendar day with no time zone, such as `2024-02-29`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    year: i32,
    month: u8,
    day: u8,
}

impl Date {
    /// `-999999999-01-01`.
    pub const MIN: Self = Self {
        year: -MAX_YEAR,
        month: 1,
        day: 1,
    };
    /// `+999999999-12-31`.
    pub const MAX: Self = Self {
        year: MAX_YEAR,
        month: 12,
        day: 31,
    };
    /// `1970-01-01`, which is day 0 and the default.
    pub const EPOCH: Self = Self {
        year: 1970,
        month: 1,
        day: 1,
    };

    /// The date with these numbers. Year 0 is 1 BC.
    ///
    /// # Errors
    /// If there is no such day, or the year is beyond ±999,999,999.
    #[inline]
    pub fn new(year: i32, month: u8, day: u8) -> Result<Self> {
        if (-MAX_YEAR..=MAX_YEAR).contains(&year) && is_valid_day(year.into(), month, day) {
            return Ok(Self { year, month, day });
        }
        Err(out_of_range(format_args!(
            "there is no date {year}-{month:02}-{day:02}"
        )))
    }

    /// The date `days` after 1970-01-01.
    ///
    /// # Errors
    /// If the year is beyond ±999,999,999.
    #[inline]
    pub fn from_days(days: i64) -> Result<Self> {
        if !(const { Self::MIN.days() }..=const { Self::MAX.days() }).contains(&days) {
            return Err(out_of_range(format_args!(
                "day {days} is beyond the range of dates"
            )));
        }
        let (year, month, day) = year_month_day(days);
        Ok(Self {
            year: year as i32,
            month,
            day,
        })
    }

    /// Days since 1970-01-01.
    #[inline]
    pub const fn days(self) -> i64 {
        day_number(self.year as i64, self.month, self.day)
    }

    /// The year.
    pub const fn year(self) -> i32 {
        self.year
    }

    /// The month, from 1.
    pub const fn month(self) -> u8 {
        self.month
    }

    /// The day of the month, from 1.
    pub const fn day(self) -> u8 {
        self.day
    }
}

impl Default for Date {
    fn default() -> Self {
        Self::EPOCH
    }
}

/// A time of day to the nanosecond, such as `13:05:09.250`. There are no leap seconds.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time {
    hour: u8,
    minute: u8,
    second: u8,
    nanosecond: u32,
}

impl Time {
    /// `00:00:00`, the default.
    pub const MIDNIGHT: Self = Self::after_midnight(0, 0);

    /// The time with these numbers.
    ///
    /// # Errors
    /// If it is not between `00:00:00` and `23:59:59.999999999`.
    #[inline]
    pub fn new(hour: u8, minute: u8, second: u8, nanosecond: u32) -> Result<Self> {
        if hour < 24 && minute < 60 && second < 60 && nanosecond < NANOS_PER_SECOND {
            return Ok(Self {
                hour,
                minute,
                second,
                nanosecond,
            });
        }
        Err(out_of_range(format_args!(
            "there is no time {hour:02}:{minute:02}:{second:02} and {nanosecond} ns"
        )))
    }

    /// `seconds` must be less than a day, and `nanosecond` less than a second.
    pub(super) const fn after_midnight(seconds: u32, nanosecond: u32) -> Self {
        Self {
            hour: (seconds / 3600) as u8,
            minute: (seconds / 60 % 60) as u8,
            second: (seconds % 60) as u8,
            nanosecond,
        }
    }

    pub(super) const fn seconds_after_midnight(self) -> i64 {
        self.hour as i64 * 3600 + self.minute as i64 * 60 + self.second as i64
    }

    /// The hour, 0 to 23.
    pub const fn hour(self) -> u8 {
        self.hour
    }

    /// The minute, 0 to 59.
    pub const fn minute(self) -> u8 {
        self.minute
    }

    /// The second, 0 to 59.
    pub const fn second(self) -> u8 {
        self.second
    }

    /// The nanoseconds within the second.
    pub const fn nanosecond(self) -> u32 {
        self.nanosecond
    }
}

/// A date and time with no time zone, such as `2024-02-29T13:05:09`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DateTime {
    date: Date,
    time: Time,
}

impl DateTime {
    /// That time on that day.
    pub const fn new(date: Date, time: Time) -> Self {
        Self { date, time }
    }

    /// The day.
    pub const fn date(self) -> Date {
        self.date
    }

    /// The time of day.
    pub const fn time(self) -> Time {
        self.time
    }

    /// The instant at which clocks in UTC show this.
    pub const fn assume_utc(self) -> Timestamp {
        OffsetDateTime {
            local: self,
            offset_seconds: 0,
        }
        .timestamp()
    }
}

/// A local date and time with its offset from UTC, such as `2024-02-29T13:05:09+05:30`.
///
/// Two values are equal if their offsets are too; compare [`timestamp`](Self::timestamp)s to
/// compare instants.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct OffsetDateTime {
    local: DateTime,
    offset_seconds: i32,
}

impl OffsetDateTime {
    /// The local date and time at `offset_seconds` east of UTC.
    ///
    /// # Errors
    /// If the offset is beyond ±18 hours.
    #[inline]
    pub fn new(local: DateTime, offset_seconds: i32) -> Result<Self> {
        if (-MAX_OFFSET..=MAX_OFFSET).contains(&offset_seconds) {
            return Ok(Self {
                local,
                offset_seconds,
            });
        }
        Err(out_of_range(format_args!(
            "an offset of {offset_seconds} s is beyond ±18 hours"
        )))
    }

    /// What clocks at `offset_seconds` east of UTC show at `instant`.
    ///
    /// # Errors
    /// If the offset is beyond ±18 hours, or the year beyond ±999,999,999.
    pub fn from_timestamp(instant: Timestamp, offset_seconds: i32) -> Result<Self> {
        let seconds = instant.seconds().saturating_add(offset_seconds.into());
        let date = Date::from_days(seconds.div_euclid(SECONDS_PER_DAY))?;
        let in_day = seconds.rem_euclid(SECONDS_PER_DAY) as u32;
        let time = Time::after_midnight(in_day, instant.nanos());
        Self::new(DateTime { date, time }, offset_seconds)
    }

    /// The local date and time.
    pub const fn local(self) -> DateTime {
        self.local
    }

    /// Seconds east of UTC.
    pub const fn offset_seconds(self) -> i32 {
        self.offset_seconds
    }

    /// The instant.
    pub const fn timestamp(self) -> Timestamp {
        let DateTime { date, time } = self.local;
        let local = date.days() * SECONDS_PER_DAY + time.seconds_after_midnight();
        Timestamp::from_valid(local - self.offset_seconds as i64, time.nanosecond)
    }
}
