//! The settings and the entry points.

use alloc::vec::Vec;
use core::marker::PhantomData;
#[cfg(feature = "std")]
use std::io::{BufRead, Read, Write};

#[cfg(feature = "std")]
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::dialect::{Dialect, Native, Settings, known};
use super::outputs::{Counter, SliceOutput};
use super::{Deserializer, Serializer, ser};
use crate::error::{Error, Result};
use crate::limits::Limits;
#[cfg(feature = "std")]
use crate::wire::reader::{InPlace, ReaderInput};

/// Integer encoding, byte order and limits.
///
/// ```
/// use polywire::bincode::Config;
///
/// let config = Config::new().varint().big_endian();
/// assert_eq!(config.serialize(&300u32)?, [0xfb, 0x01, 0x2c]);
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Config {
    settings: Settings,
    pub(super) limits: Limits,
}

impl Config {
    /// The bytes of bincode 1's `serialize`: integers at full width, little-endian.
    pub const fn new() -> Self {
        Self {
            settings: Settings::DEFAULT,
            limits: Limits::DEFAULT,
        }
    }

    /// Writes integers, lengths and variant indexes as varints: the bytes of bincode 2's
    /// `standard()` and of bincode 1's `options()`.
    #[must_use]
    pub const fn varint(mut self) -> Self {
        self.settings.varint = true;
        self
    }

    /// Puts the most significant byte of a number first.
    #[must_use]
    pub const fn big_endian(mut self) -> Self {
        self.settings.big_endian = true;
        self
    }

    #[inline]
    pub(super) fn dialect(&self) -> Native {
        Native::new(self.settings, &self.limits)
    }

    /// Writes `value` to `writer` while it is encoded, in constant memory and without flushing.
    ///
    /// Small writes are gathered, so the writer needs no buffer of its own. Only a sequence or map
    /// that does not give its length is held whole, since its count comes first.
    ///
    /// # Errors
    /// As [`serialize`](Self::serialize), and if the writer fails. The writer may then have a part
    /// of the message, which [`serialize_into`](Self::serialize_into) avoids by holding all of it.
    #[cfg(feature = "std")]
    pub fn stream_to<T: Serialize + ?Sized>(
        &self,
        mut writer: impl Write,
        value: &T,
    ) -> Result<()> {
        self.encode_to_stream(value, &mut writer)
    }

    /// As [`deserialize_from`](Self::deserialize_from), and quicker, since it takes numbers
    /// straight from the reader's buffer. It consumes no byte past the message.
    ///
    /// # Errors
    /// As [`deserialize_from`](Self::deserialize_from).
    #[cfg(feature = "std")]
    pub fn deserialize_from_buf_read<T: DeserializeOwned>(
        &self,
        reader: impl BufRead,
    ) -> Result<T> {
        self.deserialize_from(InPlace(reader))
    }

    /// Reads bytes that an older version of `T` wrote, given the `shape` of that version.
    ///
    /// Fields and variants are matched by name, as
    /// [the module's page](super#reading-old-data) describes.
    ///
    /// # Errors
    /// As [`deserialize`](Self::deserialize), and with the path if a value no longer fits its type,
    /// a stored variant is gone, or a new field has no default.
    #[cfg(feature = "shape")]
    pub fn deserialize_written_as<'de, T: Deserialize<'de>>(
        &self,
        bytes: &'de [u8],
        shape: &crate::shape::Shape,
    ) -> Result<T> {
        let decoded = crate::entry::within_size_limit(&self.limits, bytes, |bytes| {
            super::de::read_written_as(bytes, self.dialect(), shape)
        });
        crate::entry::whole(decoded?, bytes)
    }
}

/// As [`Config::stream_to`], with the default settings.
///
/// # Errors
/// As [`to_bytes`], and if the writer fails. The writer may then have a part of the message.
#[cfg(feature = "std")]
pub fn stream_to<T: Serialize + ?Sized>(mut writer: impl Write, value: &T) -> Result<()> {
    Defaults.encode_to_stream(value, &mut writer)
}

/// As [`Config::deserialize_from_buf_read`], with the default settings.
///
/// # Errors
/// As [`from_reader`].
#[cfg(feature = "std")]
pub fn from_buf_read<T: DeserializeOwned>(reader: impl BufRead) -> Result<T> {
    from_reader(InPlace(reader))
}

/// `Config::new()` as a type, so that the free functions have no branches on settings.
struct Defaults;

impl Defaults {
    #[cfg(feature = "std")]
    #[inline]
    fn deserialize_from<T: DeserializeOwned>(&self, reader: impl Read) -> Result<T> {
        self.decode_from(ReaderInput::new(reader, &Limits::DEFAULT))
    }
}

/// What `entry_points!` asks of a `Config` and of the defaults.
trait Codec {
    type Dialect: Dialect<ReadError = Error, WriteError = Error>;

    fn start(&self) -> Self::Dialect;

    #[inline]
    fn encode<T: Serialize + ?Sized>(&self, value: &T, out: &mut Vec<u8>) -> Result<()> {
        ser::append(value, out, self.start())
    }

    #[inline]
    fn encode_to_slice<T: Serialize + ?Sized>(&self, value: &T, out: &mut [u8]) -> Result<usize> {
        let mut serializer = Serializer::with_dialect(SliceOutput { out, len: 0 }, self.start());
        serializer.put(value).map(|()| serializer.sink.len)
    }

    #[inline]
    fn measure<T: Serialize + ?Sized>(&self, value: &T) -> Result<usize> {
        let mut serializer = Serializer::with_dialect(Counter(0), self.start());
        serializer.put(value).map(|()| serializer.sink.0)
    }

    #[inline]
    fn decode<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<(T, usize)> {
        Deserializer::slice_with_dialect(bytes, self.start()).read(PhantomData)
    }

    #[cfg(feature = "std")]
    fn encode_to_stream<T: Serialize + ?Sized>(
        &self,
        value: &T,
        writer: &mut dyn Write,
    ) -> Result<()> {
        let stream = |spare: &mut Vec<u8>| {
            let output = super::outputs::StreamOutput::new(writer, core::mem::take(spare));
            let mut serializer = Serializer::with_dialect(output, self.start());
            let sent = (serializer.put(value)).and_then(|()| serializer.sink.send_gathered());
            *spare = serializer.sink.gathered;
            sent
        };
        crate::entry::staged(stream, |_| Ok(()))
    }

    #[cfg(feature = "std")]
    #[inline]
    fn decode_from<T: DeserializeOwned>(&self, input: ReaderInput<impl Read>) -> Result<T> {
        let (value, _) = Deserializer::with_dialect(input, self.start()).read(PhantomData)?;
        Ok(value)
    }
}

impl Codec for Config {
    type Dialect = Native;

    #[inline]
    fn start(&self) -> Native {
        self.dialect()
    }

    #[inline]
    fn encode<T: Serialize + ?Sized>(&self, value: &T, out: &mut Vec<u8>) -> Result<()> {
        // Shortcut: varints get a writer of their own, which has no branches on settings.
        if crate::SHORTCUTS && self.settings.varint && !self.settings.big_endian {
            let dialect = Native::<{ known::VARINT }>::new(self.settings, &self.limits);
            return ser::append(value, out, dialect);
        }
        ser::append(value, out, self.dialect())
    }
}

impl Codec for Defaults {
    type Dialect = Native<{ known::DEFAULT }>;

    #[inline]
    fn start(&self) -> Native<{ known::DEFAULT }> {
        Native::new(Settings::DEFAULT, &Limits::DEFAULT)
    }
}

crate::entry::entry_points!(direct, default: Defaults);
