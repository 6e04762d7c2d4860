//! The primitive numbers as one trait, and runs of them at fixed width.

use alloc::vec::Vec;
use core::convert::identity;

use byteorder::ByteOrder;

use super::{convert, copy};

/// A number type of serde's data model, up to 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum NumberKind {
    U8,
    U16,
    U32,
    U64,
    I8,
    I16,
    I32,
    I64,
    F32,
    F64,
}

impl NumberKind {
    /// Whether it is one of the signed integers.
    pub const fn is_signed(self) -> bool {
        matches!(self, Self::I8 | Self::I16 | Self::I32 | Self::I64)
    }

    /// Whether it is `f32` or `f64`.
    pub const fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }
}

/// A primitive integer or float of up to 64 bits.
pub trait Number: bytemuck::Pod + Default {
    /// What serde calls this type.
    const KIND: NumberKind;

    /// The bits, sign-extended for signed integers.
    fn to_bits64(self) -> u64;

    /// The number with these low bits.
    fn from_bits64(bits: u64) -> Self;
}

macro_rules! numbers {
    ($($number:ty: $kind:ident, $to_bits:expr, $from_bits:expr;)*) => {$(
        impl Number for $number {
            const KIND: NumberKind = NumberKind::$kind;

            #[inline]
            fn to_bits64(self) -> u64 {
                $to_bits(self) as u64
            }

            #[inline]
            fn from_bits64(bits: u64) -> Self {
                $from_bits(bits as _)
            }
        }
    )*};
}

numbers! {
    u8: U8, identity, identity;
    u16: U16, identity, identity;
    u32: U32, identity, identity;
    u64: U64, identity, identity;
    usize: U64, identity, identity;
    i8: I8, identity, identity;
    i16: I16, identity, identity;
    i32: I32, identity, identity;
    i64: I64, identity, identity;
    f32: F32, f32::to_bits, f32::from_bits;
    f64: F64, f64::to_bits, f64::from_bits;
}

/// Whether numbers of type `N` in order `B` have the bytes that they have in memory.
#[inline]
fn is_native<B: ByteOrder, N>() -> bool {
    size_of::<N>() == 1 || B::read_u16(&1u16.to_ne_bytes()) == 1
}

/// Reverses the bytes of a number.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn swap<N: Number>(number: N) -> N {
    // At the number's own width, which is what the vectorizer recognizes.
    let bits = number.to_bits64();
    N::from_bits64(match size_of::<N>() {
        1 => bits,
        2 => (bits as u16).swap_bytes().into(),
        4 => (bits as u32).swap_bytes().into(),
        _ => bits.swap_bytes(),
    })
}

/// The numbers' bytes as they lie in memory.
#[inline]
pub(crate) fn as_bytes<N: Number>(numbers: &[N]) -> &[u8] {
    bytemuck::cast_slice(numbers)
}

/// Appends the numbers at full width, in order `B`.
#[inline]
pub(crate) fn put_fixed<B: ByteOrder, N: Number>(numbers: &[N], out: &mut Vec<u8>) {
    match is_native::<B, N>() {
        true => out.extend_from_slice(as_bytes(numbers)),
        false => convert::append(numbers.iter().map(|number| swap(*number)), out),
    }
}

/// Appends the numbers at the width of the wider type `W`, in order `B`.
#[inline]
pub(crate) fn put_widened<B: ByteOrder, N: Number, W: Number>(numbers: &[N], out: &mut Vec<u8>) {
    let wide = numbers
        .iter()
        .map(|number| W::from_bits64(number.to_bits64()));
    convert::append(
        wide.map(|wide| {
            if is_native::<B, W>() {
                wide
            } else {
                swap(wide)
            }
        }),
        out,
    );
}

/// Reads one number at full width, in order `B`, from the front of `bytes`.
///
/// # Panics
/// If `bytes` is shorter than the number.
#[inline]
pub(crate) fn read_fixed<B: ByteOrder, N: Number>(bytes: &[u8]) -> N {
    N::from_bits64(match size_of::<N>() {
        1 => bytes[0].into(),
        2 => B::read_u16(bytes).into(),
        4 => B::read_u32(bytes).into(),
        _ => B::read_u64(bytes),
    })
}

/// Fills `to`, of 1, 2, 4 or 8 bytes, with the low bytes of `bits` in order `B`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn write_low<B: ByteOrder>(bits: u64, to: &mut [u8]) {
    match to.len() {
        1 => to[0] = bits as u8,
        2 => B::write_u16(to, bits as u16),
        4 => B::write_u32(to, bits as u32),
        _ => B::write_u64(to, bits),
    }
}

/// Reads all whole numbers in `bytes`, at full width, in order `B`.
#[inline]
pub(crate) fn fixed_to_vec<B: ByteOrder, N: Number>(bytes: &[u8]) -> Vec<N> {
    match is_native::<B, N>() {
        true => copy::numbers_from(bytes),
        false => convert::collect(|| bytes.chunks_exact(size_of::<N>()).map(read_fixed::<B, N>)),
    }
}
