//! Whole serde messages, through polywire's codec.

mod boxed;
mod fault;
mod stream;

use alloc::vec::Vec;
use core::marker::PhantomData;

use polywire::bincode::__compat::{
    Dialect, Generation, Sink, StackGuard, append, to_vec_by_cursor,
};
use polywire::bincode::{Deserializer, Serializer};
use polywire::wire::SliceInput;
use serde::Serialize;
use serde::de::DeserializeSeed;

use self::boxed::{Boxed, Unboxing};
use self::stream::Stream;
use crate::config::Config;
use crate::de::read::{Reader, SliceReader};
use crate::de::{Decoder, DecoderImpl};
use crate::enc::write::Writer;
use crate::error::{DecodeError, EncodeError};

/// Makes polywire's codec behave as bincode 2.0.1 does under the settings `C`, in both directions.
pub struct SecondGeneration<C> {
    allowance: u64,
    stack: StackGuard,
    config: PhantomData<fn() -> C>,
}

#[inline]
fn dialect<C: Config>(_: C) -> SecondGeneration<C> {
    SecondGeneration {
        allowance: C::LIMIT.unwrap_or(0) as u64,
        stack: StackGuard::default(),
        config: PhantomData,
    }
}

impl<C: Config> Dialect for SecondGeneration<C> {
    const GENERATION: Generation = Generation::V2;
    type ReadError = Boxed;
    type WriteError = EncodeError;

    #[inline]
    fn is_varint(&self) -> bool {
        C::IS_VARINT
    }

    #[inline]
    fn is_big_endian(&self) -> bool {
        C::IS_BIG_ENDIAN
    }

    #[inline]
    fn enter(&mut self) -> bool {
        self.stack.enter()
    }

    #[inline]
    fn has_spare_level(&self) -> bool {
        self.stack.is_known_safe()
    }

    #[inline]
    fn allowance(&mut self) -> Option<&mut u64> {
        C::LIMIT.map(|_| &mut self.allowance)
    }
}

struct WriterSink<W>(W);

impl<W: Writer> Sink<EncodeError> for WriterSink<W> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
        self.0.write(bytes)
    }

    #[inline]
    fn put_run(&mut self, bytes: &[u8], width: usize) -> Result<(), EncodeError> {
        self.0.__write_run(bytes, width)
    }
}

#[inline]
pub fn write(
    value: &impl Serialize,
    writer: impl Writer,
    config: impl Config,
) -> Result<(), EncodeError> {
    value.serialize(&mut Serializer::with_dialect(
        WriterSink(writer),
        dialect(config),
    ))
}

#[inline]
pub fn write_vec(value: &impl Serialize, config: impl Config) -> Result<Vec<u8>, EncodeError> {
    to_vec_by_cursor(|out| append(value, out, dialect(config)))
}

#[inline]
pub fn read_slice<'de, S: DeserializeSeed<'de>>(
    seed: S,
    slice: &'de [u8],
    config: impl Config,
) -> Result<(S::Value, usize), DecodeError> {
    let codec = Deserializer::slice_with_dialect(slice, dialect(config));
    codec.read(seed).map_err(Boxed::into_inner)
}

pub struct FromSlice<'de, D: Decoder> {
    codec: Deserializer<SliceInput<'de>, SecondGeneration<D::C>>,
    _context: D::Context,
}

#[inline]
pub fn from_slice<C: Config, Context>(
    slice: &[u8],
    config: C,
    _context: Context,
) -> FromSlice<'_, DecoderImpl<SliceReader<'_>, C, Context>> {
    let codec = Deserializer::slice_with_dialect(slice, dialect(config));
    FromSlice { codec, _context }
}

impl<'de, D: Decoder> FromSlice<'de, D> {
    #[inline]
    pub fn deserializer(&mut self) -> impl serde::Deserializer<'de, Error = DecodeError> {
        Unboxing(&mut self.codec)
    }
}

pub struct FromReader<D: Decoder>(Deserializer<Stream<D::R>, SecondGeneration<D::C>>);

#[inline]
pub fn from_reader<R: Reader, C: Config>(
    reader: R,
    config: C,
) -> FromReader<DecoderImpl<R, C, ()>> {
    FromReader(Deserializer::with_dialect(
        Stream::new(reader),
        dialect(config),
    ))
}

impl<D: Decoder> FromReader<D> {
    #[inline]
    pub fn deserializer(&mut self) -> impl for<'de> serde::Deserializer<'de, Error = DecodeError> {
        Unboxing(&mut self.0)
    }
}
