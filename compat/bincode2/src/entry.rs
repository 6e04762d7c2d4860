//! The functions that write and read a whole message.

use crate::config::Config;
#[cfg(feature = "std")]
use crate::de::read::io::IoReader;
use crate::de::read::{Reader, SliceReader};
use crate::de::{BorrowDecode, Decode, Decoder, DecoderImpl};
use crate::enc::write::{SliceWriter, Writer};
use crate::enc::{Encode, EncoderImpl};
use crate::error::{DecodeError, EncodeError};

#[inline]
fn encode<W: Writer>(
    value: &impl Encode,
    writer: W,
    config: impl Config,
) -> Result<W, EncodeError> {
    let mut encoder = EncoderImpl::new(writer, config);
    value.encode(&mut encoder)?;
    Ok(encoder.into_writer())
}

/// Writes `value` to a new vector. It measures the value first, so the vector has no spare room.
///
/// # Errors
/// If bincode cannot hold the value, such as a path that is not UTF-8.
#[cfg(feature = "alloc")]
#[inline]
pub fn encode_to_vec<E: Encode, C: Config>(
    value: E,
    config: C,
) -> Result<alloc::vec::Vec<u8>, EncodeError> {
    use crate::enc::write::{SizeWriter, VecWriter};

    let size = encode(&value, SizeWriter::default(), config)?.bytes_written;
    let out = VecWriter(alloc::vec::Vec::with_capacity(size));
    Ok(encode(&value, out, config)?.0)
}

/// Writes `value` to the front of `out`, and gives the bytes that it took.
///
/// # Errors
/// If bincode cannot hold the value, or `out` is too short.
#[inline]
pub fn encode_into_slice<E: Encode, C: Config>(
    value: E,
    out: &mut [u8],
    config: C,
) -> Result<usize, EncodeError> {
    Ok(encode(&value, SliceWriter::new(out), config)?.bytes_written())
}

/// Writes `value` to a [`Writer`].
///
/// # Errors
/// If bincode cannot hold the value, or the writer fails.
#[inline]
pub fn encode_into_writer<E: Encode, W: Writer, C: Config>(
    value: E,
    writer: W,
    config: C,
) -> Result<(), EncodeError> {
    encode(&value, writer, config).map(drop)
}

/// Writes `value` to an `io::Write`, piece by piece, and gives the bytes that it took.
///
/// # Errors
/// If bincode cannot hold the value, or the writer fails.
#[cfg(feature = "std")]
#[inline]
pub fn encode_into_std_write<E: Encode, C: Config, W: std::io::Write>(
    value: E,
    writer: &mut W,
    config: C,
) -> Result<usize, EncodeError> {
    let writer = crate::enc::write::io::IoWriter::new(writer);
    Ok(encode(&value, writer, config)?.written)
}

/// Reads a value from the front of `slice`, and gives it with the bytes that it took.
///
/// # Errors
/// If the bytes are not a `D`, or are over the limit.
#[inline]
pub fn decode_from_slice<D: Decode<()>, C: Config>(
    slice: &[u8],
    config: C,
) -> Result<(D, usize), DecodeError> {
    decode_from_slice_with_context(slice, config, ())
}

/// As [`decode_from_slice`], with a context for the impls.
///
/// # Errors
/// As [`decode_from_slice`].
#[inline]
pub fn decode_from_slice_with_context<Context, D: Decode<Context>, C: Config>(
    slice: &[u8],
    config: C,
    context: Context,
) -> Result<(D, usize), DecodeError> {
    let mut decoder = DecoderImpl::new(SliceReader::new(slice), config, context);
    match D::decode(&mut decoder) {
        Ok(value) => Ok((value, slice.len() - decoder.reader().unread())),
        Err(error) => Err(error),
    }
}

/// As [`decode_from_slice`], for a value that may borrow from `slice`.
///
/// # Errors
/// As [`decode_from_slice`].
#[inline]
pub fn borrow_decode_from_slice<'a, D: BorrowDecode<'a, ()>, C: Config>(
    slice: &'a [u8],
    config: C,
) -> Result<(D, usize), DecodeError> {
    borrow_decode_from_slice_with_context(slice, config, ())
}

/// As [`borrow_decode_from_slice`], with a context for the impls.
///
/// # Errors
/// As [`decode_from_slice`].
#[inline]
pub fn borrow_decode_from_slice_with_context<
    'a,
    Context,
    D: BorrowDecode<'a, Context>,
    C: Config,
>(
    slice: &'a [u8],
    config: C,
    context: Context,
) -> Result<(D, usize), DecodeError> {
    let mut decoder = DecoderImpl::new(SliceReader::new(slice), config, context);
    match D::borrow_decode(&mut decoder) {
        Ok(value) => Ok((value, slice.len() - decoder.reader().unread())),
        Err(error) => Err(error),
    }
}

/// Reads a value from a [`Reader`], and no byte past it.
///
/// # Errors
/// As [`decode_from_slice`], and if the reader fails.
#[inline]
pub fn decode_from_reader<D: Decode<()>, R: Reader, C: Config>(
    reader: R,
    config: C,
) -> Result<D, DecodeError> {
    D::decode(&mut DecoderImpl::new(reader, config, ()))
}

/// Reads a value from an `io::Read`, and no byte past it.
///
/// # Errors
/// As [`decode_from_slice`], and if the reader fails.
#[cfg(feature = "std")]
#[inline]
pub fn decode_from_std_read<D: Decode<()>, C: Config, R: std::io::Read>(
    reader: &mut R,
    config: C,
) -> Result<D, DecodeError> {
    decode_from_std_read_with_context(reader, config, ())
}

/// As [`decode_from_std_read`], with a context for the impls.
///
/// # Errors
/// As [`decode_from_std_read`].
#[cfg(feature = "std")]
#[inline]
pub fn decode_from_std_read_with_context<
    Context,
    D: Decode<Context>,
    C: Config,
    R: std::io::Read,
>(
    reader: &mut R,
    config: C,
    context: Context,
) -> Result<D, DecodeError> {
    D::decode(&mut DecoderImpl::new(IoReader(reader), config, context))
}
