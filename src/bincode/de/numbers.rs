//! Reads single numbers and lengths.

use byteorder::{BigEndian, ByteOrder, LittleEndian};

use super::{Deserializer, Read, fault};
use crate::bincode::dialect::{Dialect, Generation};
use crate::bincode::fault::{Integer, ReadFault};
use crate::bincode::source::Source;
use crate::bincode::{MARKER_U16, MARKER_U32, MARKER_U64, MARKER_U128, is_varint};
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
    #[inline(always)]
    pub(super) fn take_number<N: Number>(&mut self) -> Read<N, D> {
        if !is_varint::<N>(&self.dialect) {
            self.charge(size_of::<N>())?;
            return self.take_fixed();
        }
        match self.take_plain_varint() {
            Some(number) => Ok(number),
            None => self.take_any_varint(integer::<N>()),
        }
    }

    /// Reads a length, count or index, which is nearly always small enough for a branch to pay.
    #[inline(always)]
    pub(super) fn take_small<N: Number>(&mut self, what: Integer) -> Read<N, D> {
        match self.source.in_hand().first().copied() {
            _ if !self.dialect.is_varint() => self.take_number(),
            Some(byte @ ..MARKER_U16) if self.dialect.allowance().is_none() => {
                self.source.advance(1);
                Ok(N::from_bits64(byte.into()))
            }
            _ => self.take_any_varint(what),
        }
    }

    #[inline(always)]
    pub(super) fn take_len(&mut self, what: Integer) -> Read<usize, D> {
        let len: u64 = self.take_small(what)?;
        usize::try_from(len).map_err(|_| {
            let (value, expected) = (len.into(), what);
            self.fault(ReadFault::Range { value, expected }, 0)
        })
    }

    #[inline(always)]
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

    #[inline(always)]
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

    /// Reads a varint as writers make them, from bytes in hand, where no size limit is counting.
    #[inline(always)]
    fn take_plain_varint<N: Number>(&mut self) -> Option<N> {
        if self.dialect.allowance().is_some() {
            return None;
        }
        let (&marker, rest) = self.source.in_hand().split_first()?;
        let big = self.dialect.is_big_endian();
        let payload = |width: usize| {
            let bytes = rest.get(..width)?;
            let value = if big {
                BigEndian::read_uint(bytes, width)
            } else {
                LittleEndian::read_uint(bytes, width)
            };
            Some((value, 1 + width))
        };
        let (value, len) = match marker {
            ..MARKER_U16 => (marker.into(), 1),
            MARKER_U16 => payload(2)?,
            MARKER_U32 if size_of::<N>() >= 4 => payload(4)?,
            MARKER_U64 if size_of::<N>() >= 8 => payload(8)?,
            _ => return None,
        };
        self.source.advance(len);
        Some(N::from_bits64(match N::KIND.is_signed() {
            true => unzigzag(value) as u64,
            false => value,
        }))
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
