//! Conversions to dates, times and durations.

use std::str::FromStr;

use super::{Exact, FromExact, Refusal, Zone};
use crate::error::Error;
use crate::types::iso8601::scan_moment;
use crate::types::{Date, DateTime, Duration, OffsetDateTime, Time, Timestamp};

fn parsed<T: FromStr<Err = Error>>(text: &str) -> Result<T, Refusal> {
    text.parse().map_err(Refusal::Unparsable)
}

/// Converts text by way of the type that it spells, which need not be the wanted one.
fn from_text<T: FromExact + FromStr<Err = Error>>(text: &str, zone: Zone) -> Result<T, Refusal> {
    let spelled = match scan_moment(text) {
        Some((date, None, _)) => date.into(),
        Some((date, Some(time), None)) => DateTime::new(date, time).into(),
        Some((date, Some(time), Some(offset))) => {
            match OffsetDateTime::new(DateTime::new(date, time), offset) {
                Ok(moment) => moment.into(),
                Err(_) => return parsed(text),
            }
        }
        None => return parsed(text),
    };
    match T::from_exact(&spelled, zone) {
        // The parser says what the text should look like.
        Err(Refusal::OtherKind) => parsed(text),
        converted => converted,
    }
}

impl FromExact for DateTime {
    const NAME: &'static str = "a date and time without a zone";

    fn from_exact(value: &Exact<'_>, zone: Zone) -> Result<Self, Refusal> {
        match (value, zone) {
            (&Exact::DateTime(local), _) => Ok(local),
            (&Exact::Date(date), _) => Ok(Self::new(date, Time::MIDNIGHT)),
            (Exact::Text(text), _) => from_text(text, zone),
            (Exact::Timestamp(_) | Exact::OffsetDateTime(_), Zone::Utc) => {
                let instant = Timestamp::from_exact(value, zone)?;
                Ok(OffsetDateTime::from_exact(&instant.into(), zone)?.local())
            }
            _ => Err(Refusal::OtherKind),
        }
    }
}

impl FromExact for Date {
    const NAME: &'static str = "a date";

    fn from_exact(value: &Exact<'_>, zone: Zone) -> Result<Self, Refusal> {
        if let Exact::Text(text) = value {
            return from_text(text, zone);
        }
        let local = DateTime::from_exact(value, zone)?;
        (local.time() == Time::MIDNIGHT)
            .then(|| local.date())
            .ok_or(Refusal::Inexact)
    }
}

impl FromExact for Timestamp {
    const NAME: &'static str = "an instant";

    fn from_exact(value: &Exact<'_>, zone: Zone) -> Result<Self, Refusal> {
        match (value, zone) {
            (&Exact::Timestamp(instant), _) => Ok(instant),
            (Exact::OffsetDateTime(moment), _) => Ok(moment.timestamp()),
            (Exact::Text(text), _) => from_text(text, zone),
            (Exact::Date(_) | Exact::DateTime(_), Zone::Utc) => {
                Ok(DateTime::from_exact(value, zone)?.assume_utc())
            }
            _ => Err(Refusal::OtherKind),
        }
    }
}

impl FromExact for OffsetDateTime {
    const NAME: &'static str = "a date and time with an offset";

    fn from_exact(value: &Exact<'_>, zone: Zone) -> Result<Self, Refusal> {
        match *value {
            Exact::OffsetDateTime(moment) => Ok(moment),
            Exact::Text(text) => from_text(text, zone),
            _ => Self::from_timestamp(Timestamp::from_exact(value, zone)?, 0)
                .map_err(|_| Refusal::Inexact),
        }
    }
}

impl FromExact for Time {
    const NAME: &'static str = "a time of day";

    fn from_exact(value: &Exact<'_>, _: Zone) -> Result<Self, Refusal> {
        match *value {
            Exact::Time(time) => Ok(time),
            Exact::Text(text) => parsed(text),
            _ => Err(Refusal::OtherKind),
        }
    }
}

impl FromExact for Duration {
    const NAME: &'static str = "a duration";

    fn from_exact(value: &Exact<'_>, _: Zone) -> Result<Self, Refusal> {
        match *value {
            Exact::Duration(duration) => Ok(duration),
            Exact::Text(text) => parsed(text),
            _ => Err(Refusal::OtherKind),
        }
    }
}
