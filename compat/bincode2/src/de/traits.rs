//! The traits of values that can be read.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use arrayvec::ArrayVec;

use super::decoder::{BorrowDecoder, Decoder};
use crate::error::DecodeError;
use crate::width::Width;

/// The hidden items of both traits, by which a type speeds up the vectors and arrays that hold it.
macro_rules! hidden_items {
    ($decode:ident, $Decoder:path) => {
        #[doc(hidden)]
        const __WIDTH: Width = Width::VARIES;

        /// Reads a value of fixed width from the front of `bytes`, and moves `bytes` past it.
        #[doc(hidden)]
        fn __decode_whole(_bytes: &mut &[u8], _big_endian: bool) -> Self {
            unreachable!("a type that declares a width has this method")
        }

        /// Reads values of fixed width, which fill `bytes`.
        #[doc(hidden)]
        #[inline]
        fn __decode_wholes<const N: usize>(bytes: &[u8], big_endian: bool) -> [Self; N] {
            core::array::from_fn(|index| {
                let width = const { Self::__WIDTH.bytes() };
                Self::__decode_whole(&mut &bytes[index * width..][..width], big_endian)
            })
        }

        #[doc(hidden)]
        #[inline]
        fn __decode_array<D: $Decoder, const N: usize>(
            decoder: &mut D,
        ) -> Result<[Self; N], DecodeError> {
            decoder.claim_bytes_read(size_of::<[Self; N]>())?;
            let mut values = ArrayVec::<Self, N>::new();
            for _ in 0..N {
                decoder.unclaim_bytes_read(size_of::<Self>());
                match Self::$decode(decoder) {
                    Ok(value) => values.push(value),
                    Err(error) => return Err(error),
                }
            }
            full_array(values)
        }

        #[cfg(feature = "alloc")]
        #[doc(hidden)]
        #[inline]
        fn __decode_vec<D: $Decoder>(decoder: &mut D) -> Result<Vec<Self>, DecodeError> {
            // Shortcut: one check of the input's length serves all elements of fixed width.
            if const { Self::__WIDTH.reads_whole::<D::C>() } {
                let width = const { Self::__WIDTH.bytes() };
                let read = |bytes: &[u8]| {
                    let mut bytes = &bytes[..const { Self::__WIDTH.bytes() }];
                    Self::__decode_whole(
                        &mut bytes,
                        <D::C as crate::config::sealed::ByteOrder>::IS_BIG_ENDIAN,
                    )
                };
                if let Some(values) = super::runs::whole_vec(decoder, width, read) {
                    return Ok(values);
                }
            }
            super::members::collect::<Self, _, D>(decoder, Vec::with_capacity, |decoder, values| {
                Self::$decode(decoder).map(|value| values.push(value))
            })
        }
    };
}

/// A debug build keeps several copies of the array here, and not in a frame that recursion repeats.
#[inline]
fn full_array<T, const N: usize>(values: ArrayVec<T, N>) -> Result<[T; N], DecodeError> {
    (values.into_inner()).map_err(|values| DecodeError::ArrayLengthMismatch {
        required: N,
        found: values.len(),
    })
}

/// A value that can be read from bincode, and owns its data. It is usually derived.
///
/// `Context` is the type of what the caller hands to every impl. An impl that needs none is generic
/// over it, and should add [`impl_borrow_decode!`](crate::impl_borrow_decode):
///
/// ```
/// # use polywire_bincode2 as bincode;
/// use bincode::de::{Decode, Decoder};
/// use bincode::error::DecodeError;
///
/// struct Reading {
///     sensor: u16,
///     celsius: f32,
/// }
///
/// impl<Context> Decode<Context> for Reading {
///     fn decode<D: Decoder<Context = Context>>(decoder: &mut D) -> Result<Self, DecodeError> {
///         let (sensor, celsius) = Decode::decode(decoder)?;
///         Ok(Self { sensor, celsius })
///     }
/// }
/// bincode::impl_borrow_decode!(Reading);
/// ```
#[diagnostic::on_unimplemented(
    note = "derive `Decode` for the type, or mark a field of a serde type `#[bincode(with_serde)]`",
    note = "a type that borrows from the input, such as `&str`, has only `BorrowDecode`"
)]
pub trait Decode<Context>: Sized {
    /// Reads a value.
    ///
    /// # Errors
    /// If the input fails, is no such value, or is over the limit.
    fn decode<D: Decoder<Context = Context>>(decoder: &mut D) -> Result<Self, DecodeError>;

    hidden_items!(decode, Decoder<Context = Context>);
}

/// A value that can be read from bincode in a slice, and may borrow from it for `'de`.
#[diagnostic::on_unimplemented(
    note = "derive `Decode` or `BorrowDecode` for the type; beside a `Decode` impl of your own, \
            call `impl_borrow_decode!`"
)]
pub trait BorrowDecode<'de, Context>: Sized {
    /// Reads a value.
    ///
    /// # Errors
    /// If the input is no such value, or is over the limit.
    fn borrow_decode<D: BorrowDecoder<'de, Context = Context>>(
        decoder: &mut D,
    ) -> Result<Self, DecodeError>;

    hidden_items!(borrow_decode, BorrowDecoder<'de, Context = Context>);
}

/// Implements [`BorrowDecode`] through a type's [`Decode`] impl, for every context.
///
/// The type's generic parameters follow it, as in `impl_borrow_decode!(Id<T>, T)`.
#[macro_export]
macro_rules! impl_borrow_decode {
    ($ty:ty $(, $parameter:tt)*) => {
        $crate::impl_borrow_decode_with_context!($ty, __Context $(, $parameter)*, __Context);
    };
}

/// Implements [`BorrowDecode`] through a type's [`Decode`] impl, for one context.
///
/// The generic parameters come last, as in `impl_borrow_decode_with_context!(Id<T>, Arena, T)`.
#[macro_export]
macro_rules! impl_borrow_decode_with_context {
    ($ty:ty, $context:ty $(, $parameter:tt)*) => {
        impl<'de $(, $parameter)*> $crate::BorrowDecode<'de, $context> for $ty {
            #[inline]
            fn borrow_decode<__D: $crate::de::BorrowDecoder<'de, Context = $context>>(
                decoder: &mut __D,
            ) -> core::result::Result<Self, $crate::error::DecodeError> {
                <Self as $crate::Decode<$context>>::decode(decoder)
            }
        }
    };
}
