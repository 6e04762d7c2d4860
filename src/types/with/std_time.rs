//! For `#[serde(with)]`: stores `SystemTime` as a [`Timestamp`] and the standard `Duration` as a
//! [`Duration`].

use std::time::{SystemTime, UNIX_EPOCH};

use crate::types::{Duration, Timestamp};

/// The span without its sign.
fn length(nanos: i128) -> Option<std::time::Duration> {
    let (nanos, second) = (nanos.unsigned_abs(), 1_000_000_000);
    let seconds = (nanos / second).try_into().ok()?;
    Some(std::time::Duration::new(seconds, (nanos % second) as u32))
}

with_module! {
    SystemTime as Timestamp {
        |time| Timestamp::from_nanos(match time.duration_since(UNIX_EPOCH) {
            Ok(after) => after.as_nanos() as i128,
            Err(before) => -(before.duration().as_nanos() as i128),
        }),
        |instant| match instant.total_nanos() {
            nanos @ 0.. => UNIX_EPOCH.checked_add(length(nanos)?),
            nanos => UNIX_EPOCH.checked_sub(length(nanos)?),
        },
    }
    std::time::Duration as Duration {
        |span| Duration::from_nanos(span.as_nanos() as i128),
        |span| length(span.total_nanos()).filter(|_| span.seconds() >= 0),
    }
}
