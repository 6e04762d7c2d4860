#![doc = include_str!("../../docs/types.md")]

mod bigint;
pub(crate) mod bridge;
mod civil;
mod decimal;
mod digits;
mod elapsed;
pub(crate) mod exact;
mod half;
mod iso8601;
mod scalar;
mod short_text;
mod tupled;
mod with;
mod wrappers;

pub use bigint::BigInt;
pub use civil::{Date, DateTime, OffsetDateTime, Time};
pub use decimal::Decimal;
pub use elapsed::{Duration, Timestamp};
pub use half::{Bf16, F16};
#[cfg(feature = "chrono")]
pub use with::chrono;
#[cfg(feature = "jiff")]
pub use with::jiff;
#[cfg(feature = "rust_decimal")]
pub use with::rust_decimal;
#[cfg(feature = "time")]
pub use with::time;
#[cfg(feature = "uuid")]
pub use with::uuid;
pub use with::{bf16, f16, std_time};
pub use wrappers::{Array, Bytes, Set, array, bytes, set};

use crate::error::{Error, ErrorKind};

const NANOS_PER_SECOND: u32 = 1_000_000_000;
const SECONDS_PER_DAY: i64 = 86_400;

#[cold]
fn out_of_range(message: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::OutOfRange, message)
}

/// The text may be huge and untrusted, so only its start is quoted.
#[cold]
pub(crate) fn unparsable(text: &str, expected: &str) -> Error {
    let start: String = text.chars().take(48).collect();
    let more = if start.len() < text.len() { "…" } else { "" };
    let message = format!("`{start}{more}` is not {expected}");
    Error::new(ErrorKind::InvalidData, message)
}
