//! Integers, floats and `bool`, with their non-zero and atomic forms.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::num::NonZero;
#[allow(unused_imports, reason = "some targets have no atomics")]
use core::sync::atomic::{self, Ordering};

use super::{
    BorrowDecode, BorrowDecoder, Decode, DecodeError, Decoder, Encode, EncodeError, Encoder,
};
use crate::de::{self, runs};
use crate::enc;
use crate::enc::write::Writer;
use crate::error::IntegerType;
use crate::number::{Integer, Number};
use crate::width::Width;

/// Implements `Encode` for a number that is written as the `$wire` type by the function `$write`.
macro_rules! encode_number {
    ($number:ty as $wire:ty, $width:ident, $write:ident $(, $write_run:expr)?) => {
        impl Encode for $number {
            #[inline]
            fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
                enc::numbers::$write::<E::C>(encoder.writer(), *self as $wire)
            }

            const __WIDTH: Width = Width::$width(size_of::<$wire>());

            #[inline(always)]
            fn __encode_whole(&self, out: &mut &mut [u8], big_endian: bool) {
                enc::numbers::fill_front(out, &(*self as $wire).to_bytes(big_endian));
            }

            $(
                #[inline(always)]
                fn __encode_wholes(items: &[Self], out: &mut [u8], big_endian: bool) {
                    enc::numbers::fill(out, items, big_endian);
                }

                #[inline]
                fn __encode_slice<E: Encoder>(
                    items: &[Self],
                    encoder: &mut E,
                ) -> Result<(), EncodeError> {
                    $write_run(encoder.writer(), items)
                }
            )?
        }
    };
}

/// Implements a reading trait for a number that `$read` reads, and that is a `$wire` in the data.
macro_rules! decode_number {
    (
        $Decode:path, $decode:ident, $Decoder:path $(, $de:lifetime)?;
        $number:ty as $wire:ty, $width:ident, |$decoder:ident| $read:expr
        $(, $array:ident, $vec:ident)?
    ) => {
        impl<$($de,)? Context> $Decode for $number {
            #[inline]
            fn $decode<D: $Decoder>($decoder: &mut D) -> Result<Self, DecodeError> {
                $read
            }

            // A `usize` that is narrower than its data may not fit.
            const __WIDTH: Width = match size_of::<Self>() == size_of::<$wire>() {
                true => Width::$width(size_of::<Self>()),
                false => Width::VARIES,
            };

            #[inline(always)]
            fn __decode_whole(bytes: &mut &[u8], big_endian: bool) -> Self {
                let front;
                (front, *bytes) = bytes.split_at(size_of::<$wire>());
                <$wire>::from_slice(front, big_endian) as Self
            }

            $(
                #[inline(always)]
                fn __decode_wholes<const N: usize>(bytes: &[u8], big_endian: bool) -> [Self; N] {
                    runs::array_from(bytes, big_endian)
                }

                #[inline(always)]
                fn __decode_array<D: $Decoder, const N: usize>(
                    decoder: &mut D,
                ) -> Result<[Self; N], DecodeError> {
                    runs::$array(decoder)
                }

                #[cfg(feature = "alloc")]
                #[inline(always)]
                fn __decode_vec<D: $Decoder>(decoder: &mut D) -> Result<Vec<Self>, DecodeError> {
                    runs::$vec(decoder)
                }
            )?
        }
    };
}

encode_number!(bool as u8, of, fixed);
encode_number!(u8 as u8, of, fixed, Writer::write);
encode_number!(i8 as i8, of, fixed, enc::numbers::fixed_run::<E::C, _>);
encode_number!(f32 as f32, of, fixed, enc::numbers::fixed_run::<E::C, _>);
encode_number!(f64 as f64, of, fixed, enc::numbers::fixed_run::<E::C, _>);
encode_number!(usize as u64, of_integer, integer);
encode_number!(isize as i64, of_integer, integer);

macro_rules! never_varints {
    ($($number:ty)*) => {$(
        for_both_traits! {
            decode_number $number as $number, of,
            |decoder| de::numbers::fixed(decoder), fixed_array, fixed_vec
        }
    )*};
}
never_varints!(u8 i8 f32 f64);

macro_rules! integers {
    ($($integer:ty)*) => {$(
        encode_number! {
            $integer as $integer, of_integer, integer, enc::numbers::integer_run::<E::C, _>
        }
        for_both_traits! {
            decode_number $integer as $integer, of_integer,
            |decoder| de::numbers::integer(decoder, Self::TYPE), integer_array, integer_vec
        }
    )*};
}
integers!(u16 u32 u64 u128 i16 i32 i64 i128);

for_both_traits! {
    decode_number usize as u64, of_integer, |decoder| de::numbers::size(decoder, IntegerType::Usize)
}
for_both_traits! {
    decode_number isize as i64, of_integer, |decoder| {
        let wide: i64 = de::numbers::integer(decoder, IntegerType::Isize)?;
        Self::try_from(wide).map_err(|_| DecodeError::OutsideUsizeRange(wide.unsigned_abs()))
    }
}

decodable! {
    [] bool => |decoder| match de::numbers::fixed(decoder)? {
        byte @ (0 | 1) => Ok(byte == 1),
        byte => Err(DecodeError::InvalidBooleanValue(byte)),
    };
}

macro_rules! non_zero {
    ($($integer:ty: $name:ident)*) => {$(
        encodable! {
            [] NonZero<$integer> => |number, encoder| number.get().encode(encoder);
        }
        decodable! {
            [] NonZero<$integer> => |decoder, read| match Self::new(read(decoder)?) {
                Some(number) => Ok(number),
                None => Err(DecodeError::NonZeroTypeIsZero { non_zero_type: IntegerType::$name }),
            };
        }
    )*};
}
non_zero!(u8: U8 u16: U16 u32: U32 u64: U64 u128: U128 usize: Usize);
non_zero!(i8: I8 i16: I16 i32: I32 i64: I64 i128: I128 isize: Isize);

macro_rules! atomics {
    ($bits:literal: $($name:ident)*) => {$(
        #[cfg(target_has_atomic = $bits)]
        encodable! {
            [] atomic::$name => |atomic, encoder| atomic.load(Ordering::SeqCst).encode(encoder);
        }
        #[cfg(target_has_atomic = $bits)]
        decodable! {
            [] atomic::$name => |decoder, read| read(decoder).map(Self::new);
        }
    )*};
}
atomics!("8": AtomicBool AtomicU8 AtomicI8);
atomics!("16": AtomicU16 AtomicI16);
atomics!("32": AtomicU32 AtomicI32);
atomics!("64": AtomicU64 AtomicI64);
atomics!("ptr": AtomicUsize AtomicIsize);
