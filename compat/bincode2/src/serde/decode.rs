//! The functions and types that read.

use core::marker::PhantomData;

use serde::de::{Deserialize, DeserializeOwned, DeserializeSeed, Deserializer};

use super::engine;
use crate::config::Config;
#[cfg(feature = "std")]
use crate::de::read::io::IoReader;
use crate::de::read::{Reader, SliceReader};
use crate::de::{BorrowDecoder, Decoder, DecoderImpl};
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
    engine::read_slice(seed, slice, config)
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
pub struct BorrowedSerdeDecoder<'de, DE: Decoder>(engine::FromSlice<'de, DE>);

impl<'de, C: Config, Context> BorrowedSerdeDecoder<'de, DecoderImpl<SliceReader<'de>, C, Context>> {
    /// A decoder at the front of `slice`. serde types never see the context.
    #[inline]
    pub fn from_slice(slice: &'de [u8], config: C, context: Context) -> Self {
        Self(engine::from_slice(slice, config, context))
    }
}

impl<'de, DE: BorrowDecoder<'de>> BorrowedSerdeDecoder<'de, DE> {
    /// A deserializer of the next value.
    #[inline]
    pub fn as_deserializer<'a>(&'a mut self) -> impl Deserializer<'de, Error = DecodeError> + 'a {
        self.0.deserializer()
    }
}

/// The source of a serde deserializer that reads from a reader.
pub struct OwnedSerdeDecoder<DE: Decoder>(engine::FromReader<DE>);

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
    pub fn from_reader(reader: R, config: C) -> Self {
        Self(engine::from_reader(reader, config))
    }
}

impl<DE: Decoder> OwnedSerdeDecoder<DE> {
    /// A deserializer of the next value.
    #[inline]
    pub fn as_deserializer<'a>(
        &'a mut self,
    ) -> impl for<'de> Deserializer<'de, Error = DecodeError> + 'a {
        self.0.deserializer()
    }
}
