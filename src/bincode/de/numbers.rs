//! Reads single numbers and lengths.

use super::{Deserializer, Read, fault};
use crate::bincode::dialect::{Dialect, Generation, Settings};
use crate::bincode::fault::{Integer, ReadFault};
use crate::bincode::source::Source;
use crate::bincode::{MARKER_U16, MARKER_U32, MARKER_U64, MARKER_U128};
use crate::wire::input::claimed;
use crate::wire::number::Number;
use crate::wire::varint::{Codec, Marker, unzigzag};

fn integer<N: Number>() -> Integer {
    let bits = 8 * size_of::<N>() as u8;
    match N::KIND.is_signed() {
        true => Integer::Signed { bits },
        false => Integer::Unsigned { bits },
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> Deserializer<S, D> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_number<N: Number>(&mut self) -> Read<N, D> {
        if !Settings::of(&self.dialect).is_varint(N::KIND) {
            self.charge(size_of::<N>())?;
            return self.take_fixed();
        }
        match self.take_varint_in_hand() {
            Some(number) => Ok(number),
            None => self.take_any_varint(integer::<N>()),
        }
    }

    /// Reads a length, count or index.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_small<N: Number>(&mut self, what: Integer) -> Read<N, D> {
        if !self.dialect.is_varint() {
            return self.take_number();
        }
        match self.take_short_varint() {
            Some(byte) => Ok(N::from_bits64(byte.into())),
            None => self.take_any_varint(what),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_len(&mut self, what: Integer) -> Read<usize, D> {
        let len: u64 = self.take_small(what)?;
        if const { D::GENERATION.is_native() } {
            return Ok(claimed(len));
        }
        usize::try_from(len).map_err(|_| {
            let (value, expected) = (len.into(), what);
            self.fault(ReadFault::Range { value, expected }, 0)
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_fixed<N: Number>(&mut self) -> Read<N, D> {
        Ok(N::from_bits64(match const { size_of::<N>() } {
            1 => u8::from_le_bytes(self.source.take_array()?).into(),
            2 => self
                .take_ordered(u16::from_le_bytes, u16::from_be_bytes)?
                .into(),
            4 => self
                .take_ordered(u32::from_le_bytes, u32::from_be_bytes)?
                .into(),
            _ => self.take_ordered(u64::from_le_bytes, u64::from_be_bytes)?,
        }))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_ordered<T, const N: usize>(
        &mut self,
        little: impl FnOnce([u8; N]) -> T,
        big: impl FnOnce([u8; N]) -> T,
    ) -> Read<T, D> {
        let bytes = self.source.take_array()?;
        Ok(if self.dialect.is_big_endian() {
            big(bytes)
        } else {
            little(bytes)
        })
    }

    #[inline(never)]
    fn take_any_varint<N: Number>(&mut self, expected: Integer) -> Read<N, D> {
        let start = self.source.offset();
        let value = self.take_marked(size_of::<N>(), expected)? as u64;
        <Marker>::to_number(value).ok_or_else(|| {
            let value = match N::KIND.is_signed() {
                true => unzigzag(value).into(),
                false => value.into(),
            };
            fault::<D>(ReadFault::Range { value, expected }, start)
        })
    }

    #[inline]
    pub(super) fn take_u128(&mut self, expected: Integer) -> Read<u128, D> {
        if self.dialect.is_varint() {
            return self.take_marked(size_of::<u128>(), expected);
        }
        self.charge(size_of::<u128>())?;
        self.take_ordered(u128::from_le_bytes, u128::from_be_bytes)
    }

    /// Reads a marker and its payload, for an integer of `width` bytes.
    #[inline]
    fn take_marked(&mut self, width: usize, expected: Integer) -> Read<u128, D> {
        let is_v2 = D::GENERATION == Generation::V2;
        self.charge(if is_v2 { width } else { 1 })?;
        let [marker] = self.source.take_array()?;
        let payload = match marker {
            ..MARKER_U16 => return Ok(marker.into()),
            MARKER_U16 => 2,
            MARKER_U32 => 4,
            MARKER_U64 => 8,
            MARKER_U128 => 16,
            _ => usize::MAX,
        };
        if payload > if is_v2 { width } else { width.max(8) } {
            let is_buffered = self.source.has_buffered(width);
            return Err(self.fault(
                ReadFault::Marker {
                    marker,
                    expected,
                    is_buffered,
                },
                1,
            ));
        }
        self.charge(if is_v2 { 0 } else { payload })?;
        match payload {
            2 => self.take_fixed::<u16>().map(u128::from),
            4 => self.take_fixed::<u32>().map(u128::from),
            8 => self.take_fixed::<u64>().map(u128::from),
            _ => self.take_ordered(u128::from_le_bytes, u128::from_be_bytes),
        }
    }
}
