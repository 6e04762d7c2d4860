//! Which partition of a cluster a key belongs to.

use core::num::NonZeroU32;

use super::encoding::ENVELOPE_LEN;
use crate::error::{Error, Result};

const SEED: u32 = 0x0100_0193;

/// The hash that decides the partition of a serialized key, Compact or not.
///
/// It is the hash in the envelope, or, where that is zero, the hash of the bytes after it.
///
/// # Errors
/// If `key` is shorter than the 8-byte envelope.
pub fn partition_hash(key: &[u8]) -> Result<i32> {
    match key.split_first_chunk::<ENVELOPE_LEN>() {
        Some(([0, 0, 0, 0, ..], mut payload)) => {
            Ok(murmur3::murmur3_32(&mut payload, SEED)? as i32)
        }
        Some((&[a, b, c, d, ..], _)) => Ok(i32::from_be_bytes([a, b, c, d])),
        None => Err(Error::unexpected_end(key.len())),
    }
}

/// The partition of a serialized key, in a cluster with this many partitions (271 by default).
///
/// ```
/// let partitions = std::num::NonZeroU32::new(271).unwrap();
/// let string_key = b"\0\0\0\0\xff\xff\xff\xf5\0\0\0\x02k1";
/// assert_eq!(polywire::hazelcast::partition_id(string_key, partitions)?, 21);
/// # Ok::<(), polywire::Error>(())
/// ```
///
/// # Errors
/// As [`partition_hash`].
pub fn partition_id(key: &[u8], partitions: NonZeroU32) -> Result<u32> {
    let magnitude = partition_hash(key)?.checked_abs().unwrap_or(0);
    Ok(magnitude as u32 % partitions)
}

/// Sends `key` to the partition of `partition_key`, as Java's `PartitionAware` does, by putting
/// that one's hash into its envelope. Both are serialized.
///
/// # Errors
/// If either is shorter than the 8-byte envelope.
pub fn set_partition_key(key: &mut [u8], partition_key: &[u8]) -> Result<()> {
    let hash = partition_hash(partition_key)?;
    if key.len() < ENVELOPE_LEN {
        return Err(Error::unexpected_end(key.len()));
    }
    key[..4].copy_from_slice(&hash.to_be_bytes());
    Ok(())
}
