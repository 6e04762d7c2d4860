//! Whole serde messages over the bridge, with the same functions as the codec has.

use core::marker::PhantomData;

use serde::Serialize;
use serde::de::{DeserializeSeed, Deserializer};

use super::bridge::{Copying, FromDecoder, Lending, ToEncoder};
use crate::config::Config;
use crate::de::read::{Reader, SliceReader};
use crate::de::{BorrowDecoder, Decoder, DecoderImpl};
use crate::enc::EncoderImpl;
use crate::enc::write::Writer;
use crate::error::{DecodeError, EncodeError};

pub fn write(
    value: &impl Serialize,
    writer: impl Writer,
    config: impl Config,
) -> Result<(), EncodeError> {
    value.serialize(ToEncoder(&mut EncoderImpl::new(writer, config)))
}

#[cfg(panic = "unwind")]
pub fn write_vec(
    value: &impl Serialize,
    config: impl Config,
) -> Result<alloc::vec::Vec<u8>, EncodeError> {
    let mut out = crate::enc::write::VecWriter(alloc::vec::Vec::new());
    write(value, &mut out, config)?;
    Ok(out.0)
}

pub fn read_slice<'de, S: DeserializeSeed<'de>>(
    seed: S,
    slice: &'de [u8],
    config: impl Config,
) -> Result<(S::Value, usize), DecodeError> {
    let mut source = from_slice(slice, config, ());
    let value = seed.deserialize(source.deserializer())?;
    Ok((value, slice.len() - source.0.reader().unread()))
}

pub struct FromSlice<'de, D>(D, PhantomData<&'de [u8]>);

pub fn from_slice<C: Config, Context>(
    slice: &[u8],
    config: C,
    context: Context,
) -> FromSlice<'_, DecoderImpl<SliceReader<'_>, C, Context>> {
    FromSlice(
        DecoderImpl::new(SliceReader::new(slice), config, context),
        PhantomData,
    )
}

impl<'de, D: BorrowDecoder<'de>> FromSlice<'de, D> {
    pub fn deserializer(&mut self) -> impl Deserializer<'de, Error = DecodeError> {
        FromDecoder(&mut self.0, Lending)
    }
}

pub struct FromReader<D>(D);

pub fn from_reader<R: Reader, C: Config>(
    reader: R,
    config: C,
) -> FromReader<DecoderImpl<R, C, ()>> {
    FromReader(DecoderImpl::new(reader, config, ()))
}

impl<D: Decoder> FromReader<D> {
    pub fn deserializer(&mut self) -> impl for<'de> Deserializer<'de, Error = DecodeError> {
        FromDecoder(&mut self.0, Copying)
    }
}
