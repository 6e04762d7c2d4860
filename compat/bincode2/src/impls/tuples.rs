//! Tuples, and the types that take no bytes.
//!
//! The derives hand each run of numbers in a struct over as a tuple, which needs only one check.

use core::marker::PhantomData;

use super::{
    BorrowDecode, BorrowDecoder, Decode, DecodeError, Decoder, Encode, EncodeError, Encoder,
};
use crate::config::sealed::ByteOrder;
use crate::de::read::Reader;
use crate::enc::write::Writer;
use crate::stack::out_of_line;
use crate::width::Width;

macro_rules! decode_tuple {
    ($Decode:path, $decode:ident, $Decoder:path $(, $de:lifetime)?; $($T:ident)*) => {
        impl<$($de,)? Context $(, $T: $Decode)*> $Decode for ($($T,)*) {
            #[inline]
            fn $decode<D: $Decoder>(decoder: &mut D) -> Result<Self, DecodeError> {
                let each = |decoder: &mut D| Ok(($($T::$decode(decoder)?,)*));
                if const { !<Self as $Decode>::__WIDTH.reads_whole::<D::C>() } {
                    return each(decoder);
                }
                // Shortcut: one check of the input's length serves all fields.
                let width = const { <Self as $Decode>::__WIDTH.bytes() };
                let reader = decoder.reader();
                let Some(bytes) = reader.peek_read(width) else {
                    return out_of_line(|| each(decoder));
                };
                let bytes = &mut &bytes[..width];
                let tuple = <Self as $Decode>::__decode_whole(bytes, D::C::IS_BIG_ENDIAN);
                reader.consume(width);
                Ok(tuple)
            }

            const __WIDTH: Width = Width::of(0)$(.and($T::__WIDTH))*;

            #[inline(always)]
            fn __decode_whole(bytes: &mut &[u8], big_endian: bool) -> Self {
                ($($T::__decode_whole(bytes, big_endian),)*)
            }
        }
    };
}

/// Implements the traits for the tuple of the given fields, and for each longer one.
macro_rules! tuples {
    ([$($T:ident $index:tt)*] $($more:tt)*) => {
        impl<$($T: Encode),*> Encode for ($($T,)*) {
            #[inline]
            fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
                // Shortcut: one check of the output's room serves all fields.
                if const { Self::__WIDTH.writes_whole::<E::C>() } {
                    let width = const { Self::__WIDTH.bytes() };
                    if let Some(mut out) = encoder.writer().__window(width) {
                        self.__encode_whole(&mut out, E::C::IS_BIG_ENDIAN);
                        return Ok(());
                    }
                }
                $(self.$index.encode(encoder)?;)*
                Ok(())
            }

            const __WIDTH: Width = Width::of(0)$(.and($T::__WIDTH))*;

            #[inline(always)]
            fn __encode_whole(&self, out: &mut &mut [u8], big_endian: bool) {
                $(self.$index.__encode_whole(out, big_endian);)*
            }
        }
        for_both_traits!(decode_tuple $($T)*);
        tuples!(@longer [$($T $index)*] $($more)*);
    };
    (@longer [$($done:tt)*] $T:ident $index:tt $($more:tt)*) => {
        tuples!([$($done)* $T $index] $($more)*);
    };
    (@longer $done:tt) => {};
}
tuples! {
    [T0 0] T1 1 T2 2 T3 3 T4 4 T5 5 T6 6 T7 7 T8 8 T9 9 T10 10 T11 11 T12 12 T13 13 T14 14 T15 15
}

macro_rules! decode_nothing {
    ($Decode:path, $decode:ident, $Decoder:path $(, $de:lifetime)?; $ty:ty $(, $T:ident)?) => {
        impl<$($de,)? Context $(, $T)?> $Decode for $ty {
            #[inline]
            fn $decode<D: $Decoder>(_: &mut D) -> Result<Self, DecodeError> {
                Ok(Self::default())
            }

            const __WIDTH: Width = Width::of(0);

            #[inline]
            fn __decode_whole(_: &mut &[u8], _: bool) -> Self {
                Self::default()
            }
        }
    };
}

macro_rules! takes_no_bytes {
    ($ty:ty $(, $T:ident)?) => {
        impl$(<$T>)? Encode for $ty {
            #[inline]
            fn encode<E: Encoder>(&self, _: &mut E) -> Result<(), EncodeError> {
                Ok(())
            }

            const __WIDTH: Width = Width::of(0);

            #[inline]
            fn __encode_whole(&self, _: &mut &mut [u8], _: bool) {}
        }
        for_both_traits!(decode_nothing $ty $(, $T)?);
    };
}
takes_no_bytes!(());
takes_no_bytes!(PhantomData<T>, T);
