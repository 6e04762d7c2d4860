//! Instants and spans, as seconds and nanoseconds.

use super::{NANOS_PER_SECOND, out_of_range};
use crate::error::Result;

/// A signed span of time, printed like `PT90.500S` or `-PT0.001S`.
///
/// The nanoseconds always count forwards: minus a quarter second is -1 s and 750,000,000 ns.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Duration {
    seconds: i64,
    nanos: u32,
}

impl Duration {
    /// The span of `seconds` plus `nanos`.
    ///
    /// # Errors
    /// If `nanos` is a second or more.
    #[inline]
    pub fn new(seconds: i64, nanos: u32) -> Result<Self> {
        if nanos < NANOS_PER_SECOND {
            return Ok(Self { seconds, nanos });
        }
        Err(out_of_range(format_args!(
            "{nanos} ns is not a fraction of a second"
        )))
    }

    /// The span of so many nanoseconds.
    ///
    /// # Errors
    /// If its seconds do not fit an `i64`.
    pub fn from_nanos(nanos: i128) -> Result<Self> {
        let seconds = i64::try_from(nanos.div_euclid(NANOS_PER_SECOND.into()))
            .map_err(|_| out_of_range("the seconds do not fit 64 bits"))?;
        Self::new(seconds, nanos.rem_euclid(NANOS_PER_SECOND.into()) as u32)
    }

    /// Whole seconds, rounded down.
    pub const fn seconds(self) -> i64 {
        self.seconds
    }

    /// The nanoseconds to add to [`seconds`](Self::seconds).
    pub const fn nanos(self) -> u32 {
        self.nanos
    }

    /// The whole span in nanoseconds.
    pub const fn total_nanos(self) -> i128 {
        self.seconds as i128 * NANOS_PER_SECOND as i128 + self.nanos as i128
    }
}

/// An instant, counted from 1970-01-01 UTC and printed like `2024-02-29T07:35:09Z`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp(Duration);

impl Timestamp {
    /// The instant `seconds` plus `nanos` after the epoch.
    ///
    /// # Errors
    /// If `nanos` is a second or more.
    #[inline]
    pub fn new(seconds: i64, nanos: u32) -> Result<Self> {
        Duration::new(seconds, nanos).map(Self)
    }

    pub(super) const fn from_valid(seconds: i64, nanos: u32) -> Self {
        Self(Duration { seconds, nanos })
    }

    /// The instant so many nanoseconds after the epoch.
    ///
    /// # Errors
    /// If its seconds do not fit an `i64`.
    pub fn from_nanos(nanos: i128) -> Result<Self> {
        Duration::from_nanos(nanos).map(Self)
    }

    /// The instant so many milliseconds after the epoch.
    #[inline]
    pub const fn from_millis(millis: i64) -> Self {
        Self::from_valid(
            millis.div_euclid(1000),
            millis.rem_euclid(1000) as u32 * 1_000_000,
        )
    }

    /// Milliseconds since the epoch, unless they would lose a fraction or overflow.
    #[inline]
    pub fn to_millis(self) -> Option<i64> {
        let millis = i128::from(self.seconds()) * 1000 + i128::from(self.nanos() / 1_000_000);
        millis
            .try_into()
            .ok()
            .filter(|_| self.nanos() % 1_000_000 == 0)
    }

    /// This instant, rounded down to a whole millisecond.
    #[must_use]
    pub const fn truncate_to_millis(self) -> Self {
        Self::from_valid(self.seconds(), self.nanos() - self.nanos() % 1_000_000)
    }

    /// Whole seconds since the epoch, rounded down.
    pub const fn seconds(self) -> i64 {
        self.0.seconds
    }

    /// The nanoseconds to add to [`seconds`](Self::seconds).
    pub const fn nanos(self) -> u32 {
        self.0.nanos
    }

    /// Nanoseconds since the epoch.
    pub const fn total_nanos(self) -> i128 {
        self.0.total_nanos()
    }
}
