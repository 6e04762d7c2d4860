//! Settings, and the calls that the entry points come down to.

use std::io::Read;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::de::{self, Reader};
use super::plan::Layout;
use super::{View, ser};
use crate::error::{ErrorKind, Result};
use crate::limits::{Limit, Limits};
use crate::shape::Shape;
use crate::wire::ReaderInput;
use crate::wire::reader::RecordingInput;

/// The two layouts of Serialise++. Both call themselves 1.0.0, and the bytes do not tell which.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// The format document, and the library up to commit b75f77f.
    #[default]
    Documented,
    /// The library at its newest commit, ef457bc.
    Latest,
}

impl Dialect {
    /// The bytes of a variant's index.
    pub(super) const fn index_size(self) -> usize {
        match self {
            Self::Documented => 1,
            Self::Latest => 2,
        }
    }

    /// The position that offsets count from, given the size of the root's fixed part.
    pub(super) const fn base(self, root_size: usize) -> usize {
        match self {
            Self::Documented => root_size,
            Self::Latest => 0,
        }
    }
}

/// The dialect and the limits.
#[derive(Clone, Debug)]
pub struct Config {
    pub(super) dialect: Dialect,
    pub(super) limits: Limits,
}

impl Config {
    /// The documented dialect, with the default limits.
    pub const fn new() -> Self {
        Self {
            dialect: Dialect::Documented,
            limits: Limits::DEFAULT,
        }
    }

    /// Sets the layout that is written and read.
    #[must_use]
    pub const fn dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = dialect;
        self
    }

    /// A lazy view of the `T` in `bytes`. Only what is asked of it is read and checked.
    ///
    /// # Errors
    /// If `T` cannot be traced, or `bytes` is shorter than its fixed part.
    pub fn view<'a, T: Deserialize<'a>>(&self, bytes: &'a [u8]) -> Result<View<'a>> {
        View::root(bytes, self, Layout::of::<T>(self.dialect)?)
    }

    /// A lazy view of a value of `shape` in `bytes`.
    ///
    /// # Errors
    /// If the format cannot hold `shape`, or `bytes` is shorter than its fixed part.
    pub fn view_with_shape<'a>(&self, bytes: &'a [u8], shape: &'a Shape) -> Result<View<'a>> {
        View::root(bytes, self, Layout::new(shape, self.dialect)?)
    }

    #[inline]
    pub(super) fn encode<'de, T: Serialize + Deserialize<'de>>(
        &self,
        value: &T,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        ser::write(value, out, self, Layout::of::<T>(self.dialect)?.plan)
    }

    #[inline]
    pub(super) fn decode<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<(T, usize)> {
        let mut reader = Reader::new(bytes, self, Some(Layout::of::<T>(self.dialect)?));
        match T::deserialize(&mut reader) {
            Ok(value) => Ok((value, reader.finish()?)),
            Err(error) => Err(error.at(reader.position())),
        }
    }

    pub(super) fn decode_from<T: DeserializeOwned>(
        &self,
        input: ReaderInput<impl Read>,
    ) -> Result<T> {
        let mut input = RecordingInput::new(input);
        let scanned = de::scan(&mut input, self, Layout::of::<T>(self.dialect)?.plan);
        let message = input.into_recorded();
        match scanned {
            Ok(()) => Ok(self.decode(&message)?.0),
            Err(error) => Err(match error.kind() {
                ErrorKind::Io | ErrorKind::EndOfStream | ErrorKind::Limit(Limit::MessageSize) => {
                    error
                }
                // Reading what there is fails too, and knows the path.
                _ => self.decode::<T>(&message).err().unwrap_or(error),
            }),
        }
    }
}
