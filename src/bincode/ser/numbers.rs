//! Writes numbers and lengths.

use byteorder::{BigEndian, LittleEndian};

use super::{Serializer, Written};
use crate::bincode::MARKER_U128;
use crate::bincode::dialect::{Dialect, Settings};
use crate::bincode::sink::Sink;
use crate::wire::number::Number;
use crate::wire::varint::{Codec, Marker};

impl<W: Sink<D::WriteError>, D: Dialect> Serializer<W, D> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put_number<N: Number>(&mut self, value: N) -> Written<D> {
        // With the code for every setting in line, an integer's impl would itself not be inlined.
        if const { size_of::<N>() > 1 && !N::KIND.is_float() } && self.dialect.is_unusual() {
            return self.put_unusual(value);
        }
        self.put_in_line(value)
    }

    #[cold]
    #[inline(never)]
    fn put_unusual<N: Number>(&mut self, value: N) -> Written<D> {
        self.put_in_line(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_in_line<N: Number>(&mut self, value: N) -> Written<D> {
        if Settings::of(&self.dialect).is_varint(N::KIND) {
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_ordered<const N: usize>(&mut self, little: [u8; N], big: [u8; N]) -> Written<D> {
        self.sink.put_array(if self.dialect.is_big_endian() {
            big
        } else {
            little
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn varint_block(&self, value: u64) -> ([u8; 16], usize) {
        match self.dialect.is_big_endian() {
            true => Marker::<BigEndian>::to_block(value),
            false => Marker::<LittleEndian>::to_block(value),
        }
    }

    /// Writes a `value` that came from an `N`, which bounds its length.
    #[cfg_attr(not(debug_assertions), inline(always))]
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put_len(&mut self, len: usize) -> Written<D> {
        if !self.dialect.is_varint() {
            return self.put_number(len as u64);
        }
        match <Marker>::to_single_byte(len as u64) {
            Some(byte) => self.sink.put_array([byte]),
            None => self.put_long_len(len),
        }
    }

    /// Writes a variant's index, which is as small as a length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put_index(&mut self, index: u32) -> Written<D> {
        match self.dialect.is_varint() {
            true => self.put_len(index as usize),
            false => self.put_number(index),
        }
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

    /// Puts `count` in place of the zero that stands at `start`.
    #[inline(never)]
    pub(super) fn replace_count(&mut self, start: usize, count: usize) -> Written<D> {
        let count = count as u64;
        if self.dialect.is_varint() {
            let (block, len) = self.varint_block(count);
            return self.sink.replace(start..start + 1, &block[..len]);
        }
        let bytes = match self.dialect.is_big_endian() {
            true => count.to_be_bytes(),
            false => count.to_le_bytes(),
        };
        self.sink.replace(start..start + bytes.len(), &bytes)
    }
}
