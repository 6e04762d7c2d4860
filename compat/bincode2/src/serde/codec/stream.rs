//! Any [`Reader`], as the codec's input.

use alloc::vec::Vec;

use polywire::bincode::__compat::Source;

use super::boxed::Boxed;
use crate::de::read::Reader;
use crate::de::runs::read_gradually;

pub struct Stream<R> {
    reader: R,
    taken: usize,
}

impl<R: Reader> Stream<R> {
    #[inline]
    pub fn new(reader: R) -> Self {
        Self { reader, taken: 0 }
    }

    /// Takes `len` bytes in steps, and fails as bincode would, which reads `unit` bytes at a time.
    fn take_units(&mut self, len: usize, unit: usize) -> Result<Vec<u8>, Boxed> {
        let bytes = read_gradually(&mut self.reader, len, unit)?;
        self.taken = self.taken.wrapping_add(len);
        Ok(bytes)
    }
}

impl<R: Reader> Source<'_, Boxed> for Stream<R> {
    #[inline]
    fn offset(&self) -> usize {
        self.taken
    }

    fn has_buffered(&mut self, len: usize) -> bool {
        self.reader.peek_read(len).is_some()
    }

    #[inline]
    fn take_array<const N: usize>(&mut self) -> Result<[u8; N], Boxed> {
        let mut bytes = [0; N];
        self.reader.read(&mut bytes)?;
        self.taken = self.taken.wrapping_add(N);
        Ok(bytes)
    }

    #[inline]
    fn take_vec(&mut self, len: usize) -> Result<Vec<u8>, Boxed> {
        self.take_units(len, len)
    }

    #[inline]
    fn take_run(&mut self, len: usize, width: usize) -> Option<Result<Vec<u8>, Boxed>> {
        Some(self.take_units(len, width))
    }
}
