//! `Encode`, `Decode` and `BorrowDecode` for the types of the standard library.

/// Calls the macro `$implement` for `Decode` and for `BorrowDecode`, with the trait, its method,
/// the bound of its decoder and its lifetime before the given arguments.
macro_rules! for_both_traits {
    ($implement:ident $($arguments:tt)*) => {
        $implement! { Decode<Context>, decode, Decoder<Context = Context>; $($arguments)* }
        $implement! {
            BorrowDecode<'de, Context>, borrow_decode, BorrowDecoder<'de, Context = Context>, 'de;
            $($arguments)*
        }
    };
}

/// Implements `Encode` for each `[generic parameters] type => |value, encoder| body`.
macro_rules! encodable {
    ($([$($generics:tt)*] $ty:ty => |$value:ident, $encoder:ident| $body:expr;)*) => {$(
        impl<$($generics)*> Encode for $ty {
            #[inline]
            fn encode<E: Encoder>(&self, $encoder: &mut E) -> Result<(), EncodeError> {
                let $value = self;
                $body
            }
        }
    )*};
}

/// Implements both reading traits for a `[parts; other parameter] type => |decoder, read| body`.
///
/// The parts are the parameters that must have the same trait, and `read` is that trait's method.
macro_rules! decodable {
    ($(
        [$($part:ident),* $(; $other:ident)?] $ty:ty $(where [$($bounds:tt)*])?
            => |$decoder:ident $(, $read:ident)?| $body:expr;
    )*) => {$(
        impl<Context $(, $part: Decode<Context>)* $(, $other)?> Decode<Context> for $ty
        $(where $($bounds)*)?
        {
            #[inline]
            fn decode<D: Decoder<Context = Context>>(
                $decoder: &mut D,
            ) -> Result<Self, DecodeError> {
                $(use $crate::impls::owned as $read;)?
                $body
            }
        }

        impl<'de, Context $(, $part: BorrowDecode<'de, Context>)* $(, $other)?>
            BorrowDecode<'de, Context> for $ty
        $(where $($bounds)*)?
        {
            #[inline]
            fn borrow_decode<D: BorrowDecoder<'de, Context = Context>>(
                $decoder: &mut D,
            ) -> Result<Self, DecodeError> {
                $(use $crate::impls::borrowed as $read;)?
                $body
            }
        }
    )*};
}

mod arrays;
#[cfg(feature = "alloc")]
mod collections;
mod numbers;
#[cfg(feature = "alloc")]
mod pointers;
#[cfg(feature = "std")]
mod system;
mod text;
mod tuples;
mod wrappers;

use crate::de::{BorrowDecode, BorrowDecoder, Decode, Decoder};
use crate::enc::{Encode, Encoder};
use crate::error::{DecodeError, EncodeError};

#[inline(always)]
fn owned<T: Decode<D::Context>, D: Decoder>(decoder: &mut D) -> Result<T, DecodeError> {
    T::decode(decoder)
}

#[inline(always)]
fn borrowed<'de, T: BorrowDecode<'de, D::Context>, D: BorrowDecoder<'de>>(
    decoder: &mut D,
) -> Result<T, DecodeError> {
    T::borrow_decode(decoder)
}
