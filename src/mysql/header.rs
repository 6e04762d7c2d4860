//! The arithmetic of a message's header.
//!
//! A header is the message's size and its count of non-ignorable fields. MySQL works the size out
//! before it knows how many bytes the size will take, and allows for as many as the payload's
//! length would. Where the size needs one more, the stored size is one short of the true length.
//! A parent adds up its children's stored sizes, so it is short by all their shortfalls too.

use crate::wire::varint::{Prefix, Varint};

/// The only version of the format. It stands where a compound field has its id.
pub(super) const VERSION: u8 = 1;

/// The length of the shortest header: one byte of size, and one that counts non-ignorable fields.
pub(super) const SHORT_HEADER: usize = 2;

/// The smallest stored size that can be short.
pub(super) const FIRST_SHORT_SIZE: u64 = 128;

/// The size that MySQL stores, where `others` is the bytes of the header that it counts besides
/// the size itself.
#[inline]
pub(super) fn stored_size(payload: u64, others: usize) -> u64 {
    payload + (others + Prefix::encoded_len(payload)) as u64
}

/// What a stored size says about the rest of its message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Extent {
    /// The length of the fields, less the shortfalls of the messages nested in them.
    pub payload: u64,
    /// The bytes by which this header's own size is short: 0 or 1.
    pub shortfall: usize,
}

impl Extent {
    /// Undoes [`stored_size`] for a `size` that took `size_len` bytes. It is `None` if the size
    /// does not even cover the header.
    #[inline]
    pub fn of(size: u64, size_len: usize, others: usize) -> Option<Self> {
        let payload = size.checked_sub((size_len + others) as u64)?;
        let is_short = Prefix::encoded_len(payload + 1) + 1 == size_len
            && Prefix::encoded_len(size) == size_len;
        let shortfall = usize::from(is_short);
        let payload = payload + u64::from(is_short);
        Some(Self { payload, shortfall })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_stored_size_gives_back_its_payload() {
        let near_boundaries =
            (1..=4).flat_map(|bytes| (1 << (7 * bytes)) - 128..(1 << (7 * bytes)) + 9);
        for (payload, others) in
            near_boundaries.flat_map(|p| (1..=4).map(move |others| (p, others)))
        {
            let size = stored_size(payload, others);
            let size_len = Prefix::encoded_len(size);
            let extent = Extent::of(size, size_len, others).unwrap();
            assert_eq!(extent.payload, payload);
            assert_eq!(
                size + extent.shortfall as u64,
                payload + (others + size_len) as u64
            );
        }
    }
}
