//! Writes numbers and lengths, alone and in runs.

use byteorder::{BigEndian, ByteOrder, LittleEndian};

use super::{Serializer, Written};
use crate::bincode::dialect::Dialect;
use crate::bincode::sink::Sink;
use crate::bincode::{MARKER_U128, is_varint};
use crate::wire::bulk::NumberSink;
use crate::wire::number::{self, Number};
use crate::wire::varint::{Codec, Marker};

impl<W: Sink<D::WriteError>, D: Dialect> Serializer<W, D> {
    #[inline(always)]
    pub(super) fn put_number<N: Number>(&mut self, value: N) -> Written<D> {
        if is_varint::<N>(&self.dialect) {
            return self.put_varint::<N>(<Marker>::from_number(value));
        }
        let bits = value.to_bits64();
        match const { size_of::<N>() } {
            1 => self.sink.put_array([bits as u8]),
            2 => self.put_ordered((bits as u16).to_le_bytes(), (bits as u16).to_be_bytes()),
            4 => self.put_ordered((bits as u32).to_le_bytes(), (bits as u32).to_be_bytes()),
            _ => self.put_ordered(bits.to_le_bytes(), bits.to_be_bytes()),
        }
    }

    #[inline(always)]
    fn put_ordered<const N: usize>(&mut self, little: [u8; N], big: [u8; N]) -> Written<D> {
        self.sink.put_array(if self.dialect.is_big_endian() {
            big
        } else {
            little
        })
    }

    #[inline(always)]
    pub(super) fn varint_block(&self, value: u64) -> ([u8; 16], usize) {
        match self.dialect.is_big_endian() {
            true => Marker::<BigEndian>::to_block(value),
            false => Marker::<LittleEndian>::to_block(value),
        }
    }

    /// Writes a `value` that came from an `N`, which bounds its length.
    #[inline(always)]
    fn put_varint<N: Number>(&mut self, value: u64) -> Written<D> {
        let (block, len) = self.varint_block(value);
        let whole = u128::from_le_bytes(block);
        match const { size_of::<N>() } {
            2 => self.sink.put_varint((whole as u32).to_le_bytes(), len),
            4 => self.sink.put_varint((whole as u64).to_le_bytes(), len),
            _ => self.sink.put_varint(block, len),
        }
    }

    /// Writes a length or count, which is nearly always small enough for a branch to pay.
    #[inline(always)]
    pub(super) fn put_len(&mut self, len: usize) -> Written<D> {
        if !self.dialect.is_varint() {
            return self.put_number(len as u64);
        }
        match <Marker>::to_single_byte(len as u64) {
            Some(byte) => self.sink.put_array([byte]),
            None => self.put_long_len(len),
        }
    }

    /// Starts a sequence that is written in bulk. It is a level of nesting, as for the reader.
    #[inline(always)]
    pub(super) fn put_count(&mut self, count: usize) -> Written<D> {
        self.enter()?;
        self.dialect.leave();
        self.put_len(count)
    }

    #[inline(never)]
    fn put_long_len(&mut self, len: usize) -> Written<D> {
        self.put_number(len as u64)
    }

    #[inline]
    pub(super) fn put_u128(&mut self, value: u128) -> Written<D> {
        if self.dialect.is_varint() {
            if let Ok(value) = u64::try_from(value) {
                return self.put_number(value);
            }
            self.sink.put_array([MARKER_U128])?;
        }
        self.put_ordered(value.to_le_bytes(), value.to_be_bytes())
    }

    #[inline]
    fn put_run<B: ByteOrder + 'static, N: Number>(&mut self, numbers: &[N]) -> Written<D> {
        if !is_varint::<N>(&self.dialect) {
            let put = |bytes: &[u8]| self.sink.put_run(bytes, size_of::<N>());
            return number::for_fixed_bytes::<B, N, _>(numbers, put);
        }
        let batch = |out: &mut _| Marker::<B>::write_run(numbers, out);
        match self.sink.with_vec(numbers.len(), batch) {
            Some(()) => Ok(()),
            None => numbers
                .iter()
                .try_for_each(|number| self.put_number(*number)),
        }
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> NumberSink<D::WriteError> for Serializer<W, D> {
    #[inline]
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Written<D>> {
        Some(
            self.put_count(numbers.len())
                .and_then(|()| match self.dialect.is_big_endian() {
                    true => self.put_run::<BigEndian, N>(numbers),
                    false => self.put_run::<LittleEndian, N>(numbers),
                }),
        )
    }
}
