//! The functions and types that read.

use core::marker::PhantomData;

use polywire::bincode::Deserializer as Codec;
use polywire::wire::SliceInput;
use serde::de::{Deserialize, DeserializeOwned, DeserializeSeed, Deserializer};

use crate::config::Config;
#[cfg(feature = "std")]
use crate::de::IoReader;
use crate::de::read::{Reader, SliceReader};
use crate::de::sealed::Decoder;
use crate::de::{DecoderImpl, Stream};
use crate::error::DecodeError;

/// Reads a value from the front of `slice`, and gives it with the bytes that it took.
///
/// # Errors
/// If the bytes are not a `D`, or are over the limit.
#[inline]
pub fn decode_from_slice<D: DeserializeOwned, C: Config>(
    slice: &[u8],
    config: C,
) -> Result<(D, usize), DecodeError> {
    borrow_decode_from_slice(slice, config)
}

/// As [`decode_from_slice`], for a value that may borrow from `slice`.
///
/// # Errors
/// As [`decode_from_slice`].
#[inline]
pub fn borrow_decode_from_slice<'de, D: Deserialize<'de>, C: Config>(
    slice: &'de [u8],
    config: C,
) -> Result<(D, usize), DecodeError> {
    seed_decode_from_slice(PhantomData, slice, config)
}

/// As [`borrow_decode_from_slice`], through a seed.
///
/// # Errors
/// As [`decode_from_slice`].
#[inline]
pub fn seed_decode_from_slice<'de, D: DeserializeSeed<'de>, C: Config>(
    seed: D,
    slice: &'de [u8],
    config: C,
) -> Result<(D::Value, usize), DecodeError> {
    BorrowedSerdeDecoder::from_slice(slice, config, ())
        .0
        .read(seed)
}

/// Reads a value from an `io::Read`, and no byte past it.
///
/// # Errors
/// As [`decode_from_slice`], and if the reader fails.
#[cfg(feature = "std")]
#[inline]
pub fn decode_from_std_read<D: DeserializeOwned, C: Config, R: std::io::Read>(
    reader: &mut R,
    config: C,
) -> Result<D, DecodeError> {
    decode_from_reader(IoReader(reader), config)
}

/// Reads a value from a [`Reader`], and no byte past it.
///
/// # Errors
/// As [`decode_from_slice`], and if the reader fails.
#[inline]
pub fn decode_from_reader<D: DeserializeOwned, R: Reader, C: Config>(
    reader: R,
    config: C,
) -> Result<D, DecodeError> {
    D::deserialize(OwnedSerdeDecoder::from_reader(reader, config).as_deserializer())
}

/// The source of a serde deserializer that lends from a slice.
pub struct BorrowedSerdeDecoder<'de, DE: Decoder>(Codec<SliceInput<'de>, DE>);

impl<'de, C: Config, Context> BorrowedSerdeDecoder<'de, DecoderImpl<SliceReader<'de>, C, Context>> {
    /// A decoder at the front of `slice`. serde types never see the context.
    #[inline]
    pub fn from_slice(slice: &'de [u8], _config: C, context: Context) -> Self {
        Self(Codec::slice_with_dialect(
            slice,
            DecoderImpl::with_context(context),
        ))
    }
}

impl<'de, DE: Decoder> BorrowedSerdeDecoder<'de, DE> {
    /// A deserializer of the next value.
    #[inline]
    pub fn as_deserializer<'a>(&'a mut self) -> impl Deserializer<'de, Error = DecodeError> + 'a {
        &mut self.0
    }
}

/// The source of a serde deserializer that reads from a reader.
pub struct OwnedSerdeDecoder<DE: Decoder>(Codec<Stream<DE::Reader>, DE>);

#[cfg(feature = "std")]
impl<'r, C: Config, R: std::io::Read> OwnedSerdeDecoder<DecoderImpl<IoReader<&'r mut R>, C, ()>> {
    /// A decoder that reads from an `io::Read`.
    #[inline]
    pub fn from_std_read(reader: &'r mut R, config: C) -> Self {
        Self::from_reader(IoReader(reader), config)
    }
}

impl<C: Config, R: Reader> OwnedSerdeDecoder<DecoderImpl<R, C, ()>> {
    /// A decoder that reads from a [`Reader`].
    #[inline]
    pub fn from_reader(reader: R, _config: C) -> Self {
        Self(Codec::with_dialect(
            Stream::new(reader),
            DecoderImpl::with_context(()),
        ))
    }
}

impl<DE: Decoder> OwnedSerdeDecoder<DE> {
    /// A deserializer of the next value.
    #[inline]
    pub fn as_deserializer<'a>(
        &'a mut self,
    ) -> impl for<'de> Deserializer<'de, Error = DecodeError> + 'a {
        &mut self.0
    }
}
