//! Any [`Reader`], as the codec's input.

use alloc::vec::Vec;

use polywire::bincode::__compat::{Source, read_gradually};

use super::read::Reader;
use crate::error::DecodeError;

pub(crate) struct Stream<R> {
    reader: R,
    taken: usize,
}

impl<R: Reader> Stream<R> {
    #[inline]
    pub fn new(reader: R) -> Self {
        Self { reader, taken: 0 }
    }

    /// Takes `len` bytes in steps, and fails as bincode would, which reads `unit` bytes at a time.
    fn take_units(&mut self, len: usize, unit: usize) -> Result<Vec<u8>, DecodeError> {
        let (mut bytes, mut asked) = (Vec::new(), 0);
        let read = read_gradually(&mut bytes, len, |buffer| {
            asked += buffer.len();
            self.reader.read(buffer)
        });
        read.map_err(|error| match error {
            DecodeError::UnexpectedEnd { additional } => DecodeError::UnexpectedEnd {
                additional: unit - asked.saturating_sub(additional) % unit,
            },
            #[cfg(feature = "std")]
            DecodeError::Io { inner, .. } => DecodeError::Io {
                inner,
                additional: unit,
            },
            other => other,
        })?;
        self.taken = self.taken.wrapping_add(len);
        Ok(bytes)
    }
}

impl<R: Reader> Source<'_, DecodeError> for Stream<R> {
    #[inline]
    fn offset(&self) -> usize {
        self.taken
    }

    fn has_buffered(&mut self, len: usize) -> bool {
        self.reader.peek_read(len).is_some()
    }

    #[inline]
    fn take_array<const N: usize>(&mut self) -> Result<[u8; N], DecodeError> {
        let mut bytes = [0; N];
        self.reader.read(&mut bytes)?;
        self.taken = self.taken.wrapping_add(N);
        Ok(bytes)
    }

    #[inline]
    fn take_vec(&mut self, len: usize) -> Result<Vec<u8>, DecodeError> {
        self.take_units(len, len)
    }

    #[inline]
    fn take_run(&mut self, len: usize, width: usize) -> Option<Result<Vec<u8>, DecodeError>> {
        Some(self.take_units(len, width))
    }
}
