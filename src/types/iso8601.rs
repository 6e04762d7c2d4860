//! The text of dates, times and durations.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use super::civil::{day_number, is_valid_day, year_month_day};
use super::{Date, DateTime, Duration, OffsetDateTime, Time, Timestamp};
use super::{NANOS_PER_SECOND, SECONDS_PER_DAY, unparsable};
use crate::error::{Error, Result};

const SECOND: i128 = NANOS_PER_SECOND as i128;

fn write_day(f: &mut Formatter<'_>, (year, month, day): (i64, u8, u8)) -> fmt::Result {
    match year {
        0..=9999 => write!(f, "{year:04}-{month:02}-{day:02}"),
        _ => write!(f, "{year:+05}-{month:02}-{day:02}"),
    }
}

fn write_fraction(f: &mut Formatter<'_>, nanos: u32) -> fmt::Result {
    match nanos {
        0 => Ok(()),
        _ if nanos % 1_000_000 == 0 => write!(f, ".{:03}", nanos / 1_000_000),
        _ if nanos % 1000 == 0 => write!(f, ".{:06}", nanos / 1000),
        _ => write!(f, ".{nanos:09}"),
    }
}

impl Display for Date {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_day(f, (self.year().into(), self.month(), self.day()))
    }
}

impl Display for Time {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:02}:{:02}:{:02}",
            self.hour(),
            self.minute(),
            self.second()
        )?;
        write_fraction(f, self.nanosecond())
    }
}

impl Display for DateTime {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}T{}", self.date(), self.time())
    }
}

impl Display for OffsetDateTime {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let offset = self.offset_seconds().unsigned_abs();
        if offset == 0 {
            return write!(f, "{}Z", self.local());
        }
        let sign = if self.offset_seconds() < 0 { '-' } else { '+' };
        write!(
            f,
            "{}{sign}{:02}:{:02}",
            self.local(),
            offset / 3600,
            offset / 60 % 60
        )?;
        match offset % 60 {
            0 => Ok(()),
            seconds => write!(f, ":{seconds:02}"),
        }
    }
}

impl Display for Timestamp {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_day(
            f,
            year_month_day(self.seconds().div_euclid(SECONDS_PER_DAY)),
        )?;
        let in_day = self.seconds().rem_euclid(SECONDS_PER_DAY) as u32;
        write!(f, "T{}Z", Time::after_midnight(in_day, self.nanos()))
    }
}

impl Display for Duration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sign = if self.seconds() < 0 { "-" } else { "" };
        let nanos = self.total_nanos().abs();
        write!(f, "{sign}PT{}", nanos / SECOND)?;
        write_fraction(f, (nanos % SECOND) as u32)?;
        f.write_str("S")
    }
}

/// The unread rest of a text.
#[derive(Clone, Copy)]
struct Scanner<'a>(&'a [u8]);

impl Scanner<'_> {
    /// Takes the next byte if it is one of `any`.
    fn eat(&mut self, any: &[u8]) -> Option<u8> {
        let (first, rest) = self
            .0
            .split_first()
            .filter(|(first, _)| any.contains(first))?;
        self.0 = rest;
        Some(*first)
    }

    fn sign(&mut self) -> Option<i8> {
        self.eat(b"+-")
            .map(|sign| if sign == b'-' { -1 } else { 1 })
    }

    /// A run of `min` to `max` digits, and its length.
    fn digits(&mut self, min: usize, max: usize) -> Option<(i128, usize)> {
        let count = self.0.iter().take_while(|b| b.is_ascii_digit()).count();
        let (digits, rest) = (min..=max)
            .contains(&count)
            .then(|| self.0.split_at(count))?;
        self.0 = rest;
        Some((
            digits.iter().fold(0, |n, d| n * 10 + i128::from(d - b'0')),
            count,
        ))
    }

    fn two_digits(&mut self) -> Option<u8> {
        Some(self.digits(2, 2)?.0 as u8)
    }

    fn two_digits_after(&mut self, separator: u8) -> Option<u8> {
        self.eat(&[separator])?;
        self.two_digits()
    }

    fn optional_seconds(&mut self) -> Option<u8> {
        self.eat(b":").map_or(Some(0), |_| self.two_digits())
    }

    fn optional_fraction(&mut self) -> Option<u32> {
        self.eat(b".").map_or(Some(0), |_| {
            let (value, count) = self.digits(1, 9)?;
            Some(value as u32 * 10u32.pow(9 - count as u32))
        })
    }

    fn day(&mut self) -> Option<(i64, u8, u8)> {
        let year = i64::from(self.sign().unwrap_or(1)) * self.digits(4, 12)?.0 as i64;
        let (month, day) = (self.two_digits_after(b'-')?, self.two_digits_after(b'-')?);
        is_valid_day(year, month, day).then_some((year, month, day))
    }

    fn date(&mut self) -> Option<Date> {
        let (year, month, day) = self.day()?;
        Date::new(year.try_into().ok()?, month, day).ok()
    }

    fn time(&mut self) -> Option<Time> {
        let (hour, minute) = (self.two_digits()?, self.two_digits_after(b':')?);
        let (second, nanos) = match self.eat(b":") {
            Some(_) => (self.two_digits()?, self.optional_fraction()?),
            None => (0, 0),
        };
        Time::new(hour, minute, second, nanos).ok()
    }

    fn time_after_date(&mut self) -> Option<Time> {
        self.eat(b"Tt ")?;
        self.time()
    }

    fn date_time(&mut self) -> Option<DateTime> {
        Some(DateTime::new(self.date()?, self.time_after_date()?))
    }

    fn offset(&mut self) -> Option<i32> {
        if self.eat(b"Zz").is_some() {
            return Some(0);
        }
        let sign = i32::from(self.sign()?);
        let (hours, minutes) = (self.two_digits()?, self.two_digits_after(b':')?);
        let offset = Time::new(hours, minutes, self.optional_seconds()?, 0).ok()?;
        Some(sign * offset.seconds_after_midnight() as i32)
    }

    fn offset_date_time(&mut self) -> Option<OffsetDateTime> {
        OffsetDateTime::new(self.date_time()?, self.offset()?).ok()
    }

    fn timestamp(&mut self) -> Option<Timestamp> {
        let (year, month, day) = self.day()?;
        let time = self.time_after_date()?;
        let in_day = time.seconds_after_midnight() - i64::from(self.offset()?);
        let midnight = i128::from(day_number(year, month, day)) * i128::from(SECONDS_PER_DAY);
        let seconds = (midnight + i128::from(in_day)).try_into().ok()?;
        Timestamp::new(seconds, time.nanosecond()).ok()
    }

    /// The nanoseconds in a term such as `12H`, if one is next. Java signs each term.
    fn term(&mut self, unit: u8, seconds: i128) -> Option<i128> {
        let mut ahead = *self;
        let sign = i128::from(ahead.sign().unwrap_or(1));
        let whole = ahead.digits(1, 19)?.0;
        let nanos = whole * SECOND + i128::from(ahead.optional_fraction()?);
        ahead.eat(&[unit])?;
        *self = ahead;
        Some(sign * nanos * seconds)
    }

    fn duration(&mut self) -> Option<Duration> {
        let sign = i128::from(self.sign().unwrap_or(1));
        self.eat(b"P")?;
        let mut nanos = self.term(b'D', SECONDS_PER_DAY.into());
        if self.eat(b"T").is_some() {
            let terms = [
                self.term(b'H', 3600),
                self.term(b'M', 60),
                self.term(b'S', 1),
            ];
            nanos = Some(nanos.unwrap_or(0) + terms.into_iter().flatten().reduce(|a, b| a + b)?);
        }
        Duration::from_nanos(sign * nanos?).ok()
    }
}

/// The parts of a date that may be followed by a time, and then by an offset in seconds.
pub(super) fn scan_moment(text: &str) -> Option<(Date, Option<Time>, Option<i32>)> {
    let mut scanner = Scanner(text.as_bytes());
    let (date, mut time, mut offset) = (scanner.date()?, None, None);
    if !scanner.0.is_empty() {
        time = Some(scanner.time_after_date()?);
    }
    if !scanner.0.is_empty() {
        offset = Some(scanner.offset()?);
    }
    scanner.0.is_empty().then_some((date, time, offset))
}

macro_rules! from_str {
    ($($type:ty: $scan:ident, $expected:literal;)*) => {$(
        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                let mut scanner = Scanner(text.as_bytes());
                let value = scanner.$scan().filter(|_| scanner.0.is_empty());
                value.ok_or_else(|| unparsable(text, $expected))
            }
        }
    )*};
}

from_str! {
    Date: date, "a date like 2024-02-29";
    Time: time, "a time like 13:05:09.250";
    DateTime: date_time, "a date and time like 2024-02-29T13:05:09";
    OffsetDateTime: offset_date_time, "a date and time like 2024-02-29T13:05:09+05:30";
    Timestamp: timestamp, "a timestamp like 2024-02-29T07:35:09Z";
    Duration: duration, "a duration like PT90.5S";
}
