//! Reading.

mod elements;
mod fields;
mod message;
mod missing;
mod shortcuts;
mod unknown;
mod value;

use serde::de::{self, Deserialize};

use self::message::Reader;
use self::value::ValueReader;
use super::config::Config;
use super::context::Context;
use crate::adapter::forward_deserialize;
use crate::entry;
use crate::error::{Error, Result};
use crate::limits::Limits;
#[cfg(feature = "std")]
use crate::wire::ReaderInput;
use crate::wire::SliceInput;
use crate::wire::input::Input;

/// Reads messages from a slice or a reader, for callers that drive serde themselves.
///
/// ```
/// use polywire::mysql::{Config, Deserializer};
/// use serde::Deserialize;
///
/// let mut deserializer = Deserializer::from_slice(b"\x0amysql", &Config::new());
/// assert_eq!(<&str>::deserialize(&mut deserializer)?, "mysql");
/// deserializer.end()?;
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Debug)]
pub struct Deserializer<I> {
    reader: Reader<I>,
    limits: Limits,
}

impl<'de> Deserializer<SliceInput<'de>> {
    /// A deserializer that reads from `bytes`, and lends strings from them.
    #[inline]
    pub fn from_slice(bytes: &'de [u8], config: &Config) -> Self {
        Self::new(SliceInput::new(bytes), config)
    }

    /// Checks that all of the input has been read.
    ///
    /// # Errors
    /// If bytes are left over.
    pub fn end(&self) -> Result<()> {
        entry::expect_end(self.offset(), self.reader.input.message().len())
    }

    #[inline]
    pub(super) fn offset(&self) -> usize {
        self.reader.input.offset()
    }
}

#[cfg(feature = "std")]
impl<R: std::io::Read> Deserializer<ReaderInput<R>> {
    /// A deserializer that takes from `reader` no byte past the message.
    ///
    /// Offsets and `max_message_size` count from here, so make one for each message of a stream.
    pub fn from_reader(reader: R, config: &Config) -> Self {
        Self::new(ReaderInput::new(reader, &config.limits), config)
    }
}

impl<I> Deserializer<I> {
    #[inline]
    pub(super) fn new(input: I, config: &Config) -> Self {
        let (reader, limits) = (Reader::new(input, &config.limits), config.limits);
        Self { reader, limits }
    }
}

impl<'de, I: Input<'de>> Deserializer<I> {
    /// Reads the message of a deserializer that is new, and so has nothing to forget.
    #[inline]
    pub(super) fn read_root<T: Deserialize<'de>>(&mut self) -> Result<T> {
        T::deserialize(self.reader.value(Context::ROOT)).map_err(|error| error.at(0))
    }

    #[inline]
    fn with_root<T>(&mut self, read: impl FnOnce(ValueReader<'_, I>) -> Result<T>) -> Result<T> {
        let start = self.reader.input.offset();
        self.reader.restart(&self.limits);
        read(self.reader.value(Context::ROOT)).map_err(|error| error.at(start))
    }
}

impl<'de, I: Input<'de>> de::Deserializer<'de> for &mut Deserializer<I> {
    type Error = Error;

    forward_deserialize!(within [with_root]: all);

    fn is_human_readable(&self) -> bool {
        false
    }
}
