//! What the entry points of every format share: making, staging and ending a message.

mod points;

use alloc::vec::Vec;

pub(crate) use self::points::entry_points;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};
#[cfg(feature = "std")]
use crate::spare::Spare;

/// Guesses the capacity of a new message's vector from the thread's last messages.
mod first_capacity {
    /// Up to this length, a copy costs less than a vector that has to shrink.
    pub const SHORT: usize = 256;

    #[cfg(feature = "std")]
    std::thread_local! {
        /// The length of the last message, and whether the one before it had the same.
        static LAST: core::cell::Cell<(usize, bool)> = const { core::cell::Cell::new((0, false)) };
    }

    /// The guess, unless the messages are short and of varying lengths.
    #[inline]
    pub fn get() -> Option<usize> {
        #[cfg(feature = "std")]
        match LAST.get() {
            (len @ ..SHORT, true) => return Some(2 * len),
            (len @ SHORT.., _) => return Some((len + len / 4).min(16 << 10)),
            _ => {}
        }
        None
    }

    #[inline]
    pub fn note(_len: usize) {
        #[cfg(feature = "std")]
        LAST.set((_len, _len == LAST.get().0));
    }
}

/// Gives what `encode` appends to a new vector, in at most twice that capacity.
#[inline(always)]
pub fn to_vec<E>(encode: impl FnOnce(&mut Vec<u8>) -> Result<(), E>) -> Result<Vec<u8>, E> {
    to_vec_starting_at(first_capacity::SHORT, encode)
}

/// As [`to_vec`], for an encoder that writes through a `Cursor`. Given an empty vector, that keeps
/// a short message on the stack, and allocates once at its end.
#[inline(always)]
pub fn to_vec_by_cursor<E>(
    encode: impl FnOnce(&mut Vec<u8>) -> Result<(), E>,
) -> Result<Vec<u8>, E> {
    to_vec_starting_at(0, encode)
}

/// `capacity` is what the vector starts with where there is no guess.
#[inline(always)]
fn to_vec_starting_at<E>(
    capacity: usize,
    encode: impl FnOnce(&mut Vec<u8>) -> Result<(), E>,
) -> Result<Vec<u8>, E> {
    #[inline(never)]
    fn trim(out: &mut Vec<u8>) {
        match out.len() <= first_capacity::SHORT {
            true => *out = out.as_slice().to_vec(),
            false => out.shrink_to_fit(),
        }
    }

    let mut out = Vec::with_capacity(first_capacity::get().unwrap_or(capacity));
    encode(&mut out)?;
    first_capacity::note(out.len());
    // Doubling never leaves this much unused, but a wrong guess at the size can.
    if out.capacity() - out.len() > out.len() {
        trim(&mut out);
    }
    Ok(out)
}

/// Where a message waits for its way to a writer or slice.
struct Staging(Vec<u8>);

#[cfg(feature = "std")]
std::thread_local! {
    /// It is boxed, since moving a vector in and out would take a third of a small message's time.
    static STAGING: Spare<Box<Staging>> = const { Spare::new() };
}

/// Encodes a whole message in the thread's spare buffer, and only then shows it to `deliver`.
#[inline]
pub(crate) fn staged<T>(
    encode: impl FnOnce(&mut Vec<u8>) -> Result<()>,
    deliver: impl FnOnce(&[u8]) -> Result<T>,
) -> Result<T> {
    #[cfg(feature = "std")]
    let mut staging =
        Spare::take(&STAGING).unwrap_or_else(|| Box::new(Staging(Vec::with_capacity(1 << 10))));
    #[cfg(not(feature = "std"))]
    let mut staging = Staging(Vec::new());
    staging.0.clear();
    let delivered = encode(&mut staging.0).and_then(|()| deliver(&staging.0));
    #[cfg(feature = "std")]
    {
        let bytes = staging.0.capacity();
        Spare::keep(&STAGING, staging, bytes);
    }
    delivered
}

/// Copies `message` to the front of `out`, and gives its length.
#[inline]
pub(crate) fn copy_to_slice(message: &[u8], out: &mut [u8]) -> Result<usize> {
    let len = out.len();
    let front = (out.get_mut(..message.len())).ok_or_else(|| slice_too_short(len))?;
    front.copy_from_slice(message);
    Ok(message.len())
}

#[cold]
#[inline(never)]
pub(crate) fn slice_too_short(len: usize) -> Error {
    let message = alloc::format!(
        "the message does not fit in a slice of {len} bytes; `serialized_size` gives its length"
    );
    Error::new(ErrorKind::SliceTooShort, message)
}

/// Runs `decode` on `bytes` under `max_message_size`, if the user has set it.
///
/// `decode` gives a value and the bytes that it used.
#[inline]
pub(crate) fn within_size_limit<'de, T>(
    limits: &Limits,
    bytes: &'de [u8],
    decode: impl FnOnce(&'de [u8]) -> Result<(T, usize)>,
) -> Result<(T, usize)> {
    let max = match limits.bounds_slices {
        true => limits.max_message_size,
        false => usize::MAX,
    };
    // One byte more keeps a decoder from taking the limit for the end of the message.
    let mut decoded = decode(&bytes[..bytes.len().min(max.saturating_add(1))]);
    match &mut decoded {
        Ok((_, used)) if *used > max => decoded = Err(Limit::MessageSize.exceeded_at(max).at(max)),
        Ok(_) => {}
        Err(error) => error.apply_size_limit(bytes.len(), max),
    }
    decoded
}

#[inline]
pub(crate) fn append(
    out: &mut Vec<u8>,
    encode: impl FnOnce(&mut Vec<u8>) -> Result<()>,
) -> Result<()> {
    /// A guard, so that a panicking `Serialize` impl leaves no half message either.
    struct Rollback<'a> {
        out: &'a mut Vec<u8>,
        len: usize,
    }

    impl Drop for Rollback<'_> {
        #[inline]
        fn drop(&mut self) {
            self.out.truncate(self.len);
        }
    }

    let len = out.len();
    let rollback = Rollback { out, len };
    encode(rollback.out)?;
    core::mem::forget(rollback);
    Ok(())
}

#[inline]
pub(crate) fn whole<T>((value, used): (T, usize), bytes: &[u8]) -> Result<T> {
    expect_end(used, bytes.len()).map(|()| value)
}

#[inline]
pub(crate) fn with_rest<T>((value, used): (T, usize), bytes: &[u8]) -> (T, &[u8]) {
    (value, bytes.get(used..).unwrap_or_default())
}

/// Checks that a message which ends at `used` is all of an input of `len` bytes.
#[inline]
pub(crate) fn expect_end(used: usize, len: usize) -> Result<()> {
    #[cold]
    #[inline(never)]
    fn trailing(used: usize, left: usize) -> Error {
        let plural = if left == 1 { "" } else { "s" };
        let message = alloc::format!("{left} trailing byte{plural} after the message");
        Error::new(ErrorKind::TrailingBytes, message).at(used)
    }

    match len.saturating_sub(used) {
        0 => Ok(()),
        left => Err(trailing(used, left)),
    }
}
