//! Reading.

mod buffered;
pub(super) mod cursor;
mod fields;
mod items;
mod key;
pub(super) mod reader;
mod scalars;
mod shortcuts;
mod skip;
mod spelling;
mod value;

use std::io::Read;

use serde::de::{self, Deserialize, DeserializeOwned, Visitor};

use self::cursor::Cursor;
use self::reader::{BufferedInstants, Reader, STRUCTS_PER_LEVEL, ValueReader};
use super::config::Config;
use super::layout::Version;
use super::names;
use super::property::Type;
use crate::adapter::forward_deserialize;
use crate::entry::expect_end;
use crate::error::{Error, Result};
use crate::wire::reader::RecordingInput;
use crate::wire::{ReaderInput, SliceInput, span};

impl Config {
    #[inline]
    pub(super) fn decode<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<(T, usize)> {
        let mut deserializer = Deserializer::from_slice(bytes, self);
        let value = deserializer.read()?;
        Ok((value, deserializer.0.offset()))
    }

    /// Finds the record's end in the stream, and then reads it as a slice.
    pub(super) fn decode_from<T: DeserializeOwned>(
        &self,
        stream: ReaderInput<impl Read>,
    ) -> Result<T> {
        // Skipping does not know the type, so it allows all the levels that any type could use.
        let levels = self.limits.max_depth.saturating_mul(1 + STRUCTS_PER_LEVEL);
        let mut cursor = Cursor::new(RecordingInput::new(stream), self);
        cursor.take_version()?;
        cursor.skip(Type::Embedded, self.limits.depth_of(levels))?;
        self.deserialize(&cursor.input.into_recorded())
    }
}

/// Reads records from a slice, one for each value that is deserialized from it.
pub struct Deserializer<'de, 'c>(pub(super) Reader<'de, 'c>);

impl<'de, 'c> Deserializer<'de, 'c> {
    /// A deserializer of the record at the front of `bytes`.
    #[inline]
    pub fn from_slice(bytes: &'de [u8], config: &'c Config) -> Self {
        Self(Reader::new(bytes, config))
    }

    /// Checks that no input is left.
    ///
    /// # Errors
    /// If some is.
    pub fn end(&self) -> Result<()> {
        expect_end(self.0.offset(), self.0.cursor.input.message().len())
    }

    /// Reads the first record. If chrono refuses instants that came through serde's buffer, it is
    /// given them again as local times.
    #[inline]
    pub(super) fn read<T: Deserialize<'de>>(&mut self) -> Result<T> {
        let mut refusal = None;
        loop {
            match (T::deserialize(&mut *self), refusal) {
                (Err(error), None) if self.0.refused_a_zone(&error) => refusal = Some(error),
                (Err(_), Some(first)) => return Err(buffered::explain_refused_zone(&first)),
                (result, _) => return result,
            }
            let partial = self.0.partial;
            self.0 = Reader::new(self.0.cursor.input.message(), self.0.cursor.config);
            (self.0.partial, self.0.buffered_instants) = (partial, BufferedInstants::Local);
        }
    }

    #[inline]
    fn record<T>(&mut self, read: impl FnOnce(ValueReader<'_, 'de, 'c>) -> Result<T>) -> Result<T> {
        let reader = &mut self.0;
        if reader.offset() != 0 {
            // Pointers count from the start of each record.
            *reader = Reader::new(reader.cursor.input.rest(), reader.cursor.config);
        }
        reader.cursor.take_version()?;
        let value = read(reader.value(Type::Embedded))
            .map_err(|error| hint_at_projection(reader, error.at(0)))?;
        if reader.cursor.at_root && !reader.partial {
            reader.cursor.skip(Type::Embedded, reader.depth)?;
        }
        reader.check_intact().map(|()| value)
    }
}

/// A driver receives both V37 records and projections, and only the protocol says which is which.
#[cold]
fn hint_at_projection(reader: &Reader<'_, '_>, error: Error) -> Error {
    let (bytes, config) = (reader.cursor.input.message(), reader.cursor.config);
    let is_whole = |version| {
        let mut cursor = Cursor::new(SliceInput::new(bytes), config);
        cursor.version = version;
        cursor.skip(Type::Embedded, config.limits.depth()).is_ok() && cursor.input.rest().is_empty()
    };
    if config.version != Version::V37 || is_whole(Version::V37) || !is_whole(Version::Projection) {
        return error;
    }
    let message = format!(
        "these bytes are a query's projection, which `Version::Projection` reads; in V37, {}",
        error.message()
    );
    Error::new(error.kind(), message).at(error.offset().unwrap_or(0))
}

impl<'de> de::Deserializer<'de> for &mut Deserializer<'de, '_> {
    type Error = Error;

    forward_deserialize!(within [record]: any option ignored_any unit_struct struct enum);

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match name {
            names::DOCUMENT | span::NAME => {
                self.record(|record| record.deserialize_newtype_struct(name, visitor))
            }
            _ => visitor.visit_newtype_struct(self),
        }
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        seq tuple tuple_struct map identifier
    }
}
