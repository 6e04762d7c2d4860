//! Reads vectors and arrays of numbers in one go.
//!
//! Where a run is cut short or passes a size limit, it is declined: reading it number by number
//! then fails at the same place and with the same error as bincode.

use alloc::vec::Vec;

use byteorder::{BigEndian, ByteOrder, LittleEndian};

use super::{Deserializer, Read};
use crate::bincode::dialect::Dialect;
use crate::bincode::fault::Failure;
use crate::bincode::is_varint;
use crate::bincode::source::Source;
use crate::wire::bulk::{self, ArraySource, NumberSource};
use crate::wire::number::{self, Number};
use crate::wire::varint::{Codec, Marker};

/// The next `count` values of a deserializer.
pub(super) struct Run<'a, S, D> {
    deserializer: &'a mut Deserializer<S, D>,
    count: usize,
}

impl<'a, 'de, S: Source<'de, D::ReadError>, D: Dialect> Run<'a, S, D> {
    #[inline(always)]
    pub(super) fn new(deserializer: &'a mut Deserializer<S, D>, count: usize) -> Self {
        Self {
            deserializer,
            count,
        }
    }

    /// The bytes that the run takes at fixed width, if the size limit allows them.
    #[inline(always)]
    fn fixed_len<N>(&mut self) -> Option<usize> {
        let len = self.count.checked_mul(size_of::<N>())?;
        let allowance = self.deserializer.dialect.allowance();
        allowance
            .is_none_or(|left| *left >= len as u64)
            .then_some(len)
    }

    #[inline]
    fn take_fixed<B: ByteOrder, N: Number>(&mut self) -> Option<Read<Vec<N>, D>> {
        let len = self.fixed_len::<N>()?;
        let source = &mut self.deserializer.source;
        let numbers = match source.lend(len) {
            Some(bytes) => Ok(number::fixed_to_vec::<B, N>(bytes)),
            None => (source.take_run(len, size_of::<N>())?).map(bulk::fixed_into_vec::<B, N>),
        };
        Some(self.deserializer.charge(len).and(numbers))
    }

    fn take_varints<B: ByteOrder + 'static, N: Number>(&mut self) -> Read<Vec<N>, D> {
        let deserializer = &mut *self.deserializer;
        let mut numbers = Vec::new();
        while numbers.len() < self.count {
            let (bytes, missing) = (deserializer.source.in_hand(), self.count - numbers.len());
            let used = Marker::<B>::decode_while_valid(bytes, missing, &mut numbers);
            deserializer.source.advance(used);
            let index = numbers.len();
            if index < self.count {
                // This one is padded or bad, and the dialect decides what that means.
                numbers.push(
                    deserializer
                        .take_number()
                        .map_err(|error| error.in_element(index))?,
                );
            }
        }
        Ok(numbers)
    }

    #[inline(always)]
    fn take_vec<B: ByteOrder + 'static, N: Number>(&mut self) -> Option<Read<Vec<N>, D>> {
        if !is_varint::<N>(&self.deserializer.dialect) {
            return self.take_fixed::<B, N>();
        }
        let is_batchable = S::IS_SLICE && self.deserializer.dialect.allowance().is_none();
        is_batchable.then(|| self.take_varints::<B, N>())
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> NumberSource<D::ReadError> for Run<'_, S, D> {
    #[inline]
    fn take_numbers<N: Number>(&mut self) -> Option<Read<Vec<N>, D>> {
        match self.deserializer.dialect.is_big_endian() {
            true => self.take_vec::<BigEndian, N>(),
            false => self.take_vec::<LittleEndian, N>(),
        }
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> ArraySource<D::ReadError> for Run<'_, S, D> {
    #[inline(always)]
    fn fill_numbers<N: Number>(&mut self, numbers: &mut [N]) -> Option<Read<(), D>> {
        if is_varint::<N>(&self.deserializer.dialect) || self.count != numbers.len() {
            return None;
        }
        let len = self.fixed_len::<N>()?;
        let Deserializer { source, dialect } = &mut *self.deserializer;
        let chunks = source.lend(len)?.chunks_exact(size_of::<N>());
        for (number, bytes) in numbers.iter_mut().zip(chunks) {
            *number = match dialect.is_big_endian() {
                true => number::read_fixed::<BigEndian, N>(bytes),
                false => number::read_fixed::<LittleEndian, N>(bytes),
            };
        }
        Some(self.deserializer.charge(len))
    }
}
