//! The functions that write.

use serde::Serialize;

use super::engine;
use crate::config::Config;
use crate::enc::write::{SliceWriter, Writer};
use crate::error::EncodeError;

/// Writes `value` to a new vector.
///
/// # Errors
/// If the value has a sequence of unknown length, or fails by itself.
#[cfg(any(feature = "alloc", panic = "unwind"))]
#[inline]
pub fn encode_to_vec<E: Serialize, C: Config>(
    value: E,
    config: C,
) -> Result<alloc::vec::Vec<u8>, EncodeError> {
    engine::write_vec(&value, config)
}

/// Writes `value` to the front of `out`, and gives the bytes that it took.
///
/// # Errors
/// As [`encode_into_writer`]; here the writer fails if `out` is too short.
#[inline]
pub fn encode_into_slice<E: Serialize, C: Config>(
    value: E,
    out: &mut [u8],
    config: C,
) -> Result<usize, EncodeError> {
    let mut writer = SliceWriter::new(out);
    encode_into_writer(value, &mut writer, config)?;
    Ok(writer.bytes_written())
}

/// Writes `value` to a [`Writer`].
///
/// # Errors
/// If the value has a sequence of unknown length or fails by itself, or the writer fails.
#[inline]
pub fn encode_into_writer<E: Serialize, W: Writer, C: Config>(
    value: E,
    writer: W,
    config: C,
) -> Result<(), EncodeError> {
    engine::write(&value, writer, config)
}

/// Writes `value` to an `io::Write`, piece by piece, and gives the bytes that it took.
///
/// # Errors
/// If the value has a sequence of unknown length or fails by itself, or the writer fails.
#[cfg(feature = "std")]
#[inline]
pub fn encode_into_std_write<E: Serialize, C: Config, W: std::io::Write>(
    value: E,
    writer: &mut W,
    config: C,
) -> Result<usize, EncodeError> {
    let mut writer = crate::enc::write::io::IoWriter::new(writer);
    encode_into_writer(value, &mut writer, config)?;
    Ok(writer.written)
}
