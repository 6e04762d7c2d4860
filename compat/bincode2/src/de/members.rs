//! Counts off the members of a collection, without trusting the count that the input claims.

use super::decoder::{Decoder, check_stack};
use crate::error::DecodeError;
#[cfg(feature = "alloc")]
use crate::stack::{LARGE, out_of_line};

/// The memory of a collection that is too small to need watching.
const SMALL: usize = 1024;

/// What the unfinished collections of a message may allocate before any bytes back their counts.
pub const ON_TRUST: usize = 64 << 10;

/// What they may allocate besides for each byte that is left of a slice.
const PER_BYTE: usize = 32;

/// The memory of elements that take no input, up to what bincode itself gets through in seconds.
const LARGEST_EXPANSION: u64 = u32::MAX as u64;

pub const TOO_MANY_EMPTY: &str = "billions of elements that take no bytes";

/// The members of one collection that are still to be read.
pub struct Members {
    left: usize,
    /// The value of `left` at the end, or before that, after the first member of a large count.
    pause: usize,
    /// The decoder's progress before the first member.
    start: usize,
    /// The memory that was taken from what the message may reserve.
    reserved: usize,
}

impl Members {
    /// Starts on `count` members of `size` bytes, and gives how many to allocate for.
    #[inline]
    pub fn open<D: Decoder>(
        decoder: &mut D,
        count: usize,
        size: usize,
    ) -> Result<(Self, usize), DecodeError> {
        let mut members = Self {
            left: count,
            pause: 0,
            start: 0,
            reserved: 0,
        };
        if count > 0 {
            check_stack(decoder, size)?;
        }
        let size = size.max(1);
        if count <= SMALL / size {
            return Ok((members, count));
        }
        let in_hand = decoder.__unread().unwrap_or(0);
        let allowed = in_hand.saturating_mul(PER_BYTE).saturating_add(ON_TRUST);
        let reserved = &mut decoder.__guards().reserved;
        let room = count.min(allowed.saturating_sub(*reserved) / size);
        members.reserved = room * size;
        *reserved += members.reserved;
        (members.pause, members.start) = (count - 1, decoder.__progress());
        Ok((members, room))
    }

    /// Whether another member of `size` bytes follows.
    #[inline]
    pub fn next<D: Decoder>(&mut self, decoder: &mut D, size: usize) -> Result<bool, DecodeError> {
        if self.left == self.pause {
            if self.left == 0 {
                decoder.__guards().reserved -= core::mem::take(&mut self.reserved);
                return Ok(false);
            }
            if decoder.__progress() == self.start {
                expand(&mut decoder.__guards().expansion, self.left, size)?;
            }
            self.pause = 0;
        }
        self.left -= 1;
        Ok(true)
    }

    /// The members that have not been started.
    #[inline]
    pub fn left(&self) -> usize {
        self.left
    }
}

#[cold]
fn expand(expansion: &mut u64, count: usize, size: usize) -> Result<(), DecodeError> {
    let bytes = (count as u64).saturating_mul(size.max(1) as u64);
    *expansion = expansion.saturating_add(bytes);
    match *expansion < LARGEST_EXPANSION {
        true => Ok(()),
        false => Err(DecodeError::Other(TOO_MANY_EMPTY)),
    }
}

/// Reads a count and so many `T`s, into the collection that `new` makes for a capacity.
///
/// Inlined, its locals would enlarge every level of a recursive enum, whichever variant recurs.
#[cfg(feature = "alloc")]
#[inline(never)]
pub fn collect<T, C, D: Decoder>(
    decoder: &mut D,
    new: impl FnOnce(usize) -> C,
    mut read_into: impl FnMut(&mut D, &mut C) -> Result<(), DecodeError>,
) -> Result<C, DecodeError> {
    let (mut members, room) = open_counted::<T, D>(decoder)?;
    let mut collection = new(room);
    while members.next(decoder, size_of::<T>())? {
        decoder.unclaim_bytes_read(size_of::<T>());
        // A closure for small members too would add a frame to each level of a debug build.
        match const { size_of::<T>() > LARGE } {
            true => out_of_line(|| read_into(decoder, &mut collection)),
            false => read_into(decoder, &mut collection),
        }?;
    }
    Ok(collection)
}

#[cfg(feature = "alloc")]
#[inline]
fn open_counted<T, D: Decoder>(decoder: &mut D) -> Result<(Members, usize), DecodeError> {
    let count = super::numbers::count::<T, D>(decoder)?;
    Members::open(decoder, count, size_of::<T>())
}
