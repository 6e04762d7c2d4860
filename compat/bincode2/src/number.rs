//! The primitive numbers, as bytes and as varints.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use bytemuck::Pod;
#[cfg(feature = "alloc")]
use polywire::wire::varint::{self, Marker, Varint};

use crate::error::IntegerType;

/// The first byte of a varint that has a payload of this type. Any lower byte is a whole varint.
pub const MARKER_U16: u8 = 251;
pub const MARKER_U32: u8 = 252;
pub const MARKER_U64: u8 = 253;
pub const MARKER_U128: u8 = 254;

/// Whether the machine's own order is big-endian.
pub const NATIVE_ORDER: bool = cfg!(target_endian = "big");

/// An integer or float of the same width on every machine.
pub trait Number: Pod {
    type Bytes: AsRef<[u8]> + AsMut<[u8]> + Default;

    fn to_bytes(self, big_endian: bool) -> Self::Bytes;

    fn from_bytes(bytes: Self::Bytes, big_endian: bool) -> Self;

    /// The number in `bytes`, which must have its width.
    #[inline(always)]
    fn from_slice(bytes: &[u8], big_endian: bool) -> Self {
        let mut array = Self::Bytes::default();
        array.as_mut().copy_from_slice(bytes);
        Self::from_bytes(array, big_endian)
    }
}

macro_rules! numbers {
    ($($number:ty)*) => {$(
        impl Number for $number {
            type Bytes = [u8; size_of::<$number>()];

            #[inline(always)]
            fn to_bytes(self, big_endian: bool) -> Self::Bytes {
                if big_endian { self.to_be_bytes() } else { self.to_le_bytes() }
            }

            #[inline(always)]
            fn from_bytes(bytes: Self::Bytes, big_endian: bool) -> Self {
                if big_endian { Self::from_be_bytes(bytes) } else { Self::from_le_bytes(bytes) }
            }
        }
    )*};
}
numbers!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128 f32 f64);

/// An integer wider than a byte, which the settings may make a varint.
pub trait Integer: Number {
    /// Its name in errors.
    const TYPE: IntegerType;

    /// The varint's value. That of a signed integer counts 0, -1, 1, -2 and so on.
    fn to_varint(self) -> u128;

    /// Undoes [`to_varint`](Self::to_varint), for a value no wider than this type.
    fn from_varint(value: u128) -> Self;

    /// Appends little-endian varints with polywire's vector code, if that takes this type.
    ///
    /// This and the next method are not generic, so that code is compiled here and not by users.
    #[cfg(feature = "alloc")]
    fn append_varints(_numbers: &[Self], _out: &mut Vec<u8>) -> bool {
        false
    }

    /// Moves up to `count` valid little-endian varints to `out`, and gives the bytes they took.
    #[cfg(feature = "alloc")]
    fn take_varints(_bytes: &[u8], _count: usize, _out: &mut Vec<Self>) -> usize {
        0
    }
}

#[cfg(feature = "alloc")]
fn take_valid<V: Varint, N: varint::Integer>(
    bytes: &[u8],
    count: usize,
    out: &mut Vec<N>,
) -> usize {
    V::decode_while_valid(bytes, count, out)
}

macro_rules! integers {
    ($($unsigned:ty: $Unsigned:ident, $signed:ty: $Signed:ident $(, $runs:ident)?;)*) => {$(
        impl Integer for $unsigned {
            const TYPE: IntegerType = IntegerType::$Unsigned;

            #[inline(always)]
            fn to_varint(self) -> u128 {
                self as u128
            }

            #[inline(always)]
            fn from_varint(value: u128) -> Self {
                value as Self
            }

            $($runs!();)?
        }

        impl Integer for $signed {
            const TYPE: IntegerType = IntegerType::$Signed;

            #[inline(always)]
            fn to_varint(self) -> u128 {
                ((self << 1) ^ (self >> (Self::BITS - 1))) as $unsigned as u128
            }

            #[inline(always)]
            fn from_varint(value: u128) -> Self {
                (value as $unsigned >> 1) as Self ^ -(value as Self & 1)
            }

            $($runs!();)?
        }
    )*};
}

macro_rules! vector_runs {
    () => {
        #[cfg(feature = "alloc")]
        #[inline(never)]
        fn append_varints(numbers: &[Self], out: &mut Vec<u8>) -> bool {
            <Marker>::encode_all(numbers, out);
            true
        }

        #[cfg(feature = "alloc")]
        #[inline(never)]
        fn take_varints(bytes: &[u8], count: usize, out: &mut Vec<Self>) -> usize {
            take_valid::<Marker, Self>(bytes, count, out)
        }
    };
}

integers! {
    u16: U16, i16: I16, vector_runs;
    u32: U32, i32: I32, vector_runs;
    u64: U64, i64: I64, vector_runs;
    u128: U128, i128: I128;
}

/// Shorter runs of varints do not repay the call to the vector code.
#[cfg(feature = "alloc")]
pub const SHORTEST_VECTOR_RUN: usize = 16;
