//! Spots sequences of plain numbers, so that a format can move them as one block.
//!
//! serde hands a `Vec<u8>` over one element at a time, but its generic methods still see the
//! concrete iterator or visitor type. Comparing type ids there folds to a constant when optimized,
//! so other types pay nothing, and users need no annotation.

#![allow(unsafe_code)]

use alloc::vec::Vec;
use core::any::TypeId;
use core::fmt::Display;
use core::mem::{ManuallyDrop, needs_drop};
use core::slice;

use byteorder::ByteOrder;
use serde::de::{self, Deserialize, Visitor};

use super::number::{self, Number};
use crate::error::Error;

/// Evaluates `$attempt` with `$n` as each number type, until one gives `Some`.
///
/// The constant guards keep the compiler from instantiating attempts that cannot match.
macro_rules! first_number {
    ($n:ident if $guard:expr => $attempt:expr) => {
        first_number!($n if $guard => $attempt; u8 u16 u32 u64 usize i8 i16 i32 i64 f32 f64)
    };
    ($n:ident if $guard:expr => $attempt:expr; $($number:ty)*) => {'found: {
        $({
            type $n = $number;
            // serde widens `usize` to 64 bits, so its memory is its value only on 64-bit targets.
            if const { $guard } && (size_of::<usize>() == 8 || !is::<$n, usize>()) {
                if let found @ Some(_) = $attempt {
                    break 'found found;
                }
            }
        })*
        None
    }};
}

/// Whether `T`, lifetimes aside, is `U`.
#[inline(always)]
fn is<T: ?Sized, U: ?Sized + 'static>() -> bool {
    typeid::of::<T>() == TypeId::of::<U>()
}

/// The numbers that `iter` will yield, if it walks a slice of `N`.
#[inline(always)]
fn slice_of<N: Number, I>(iter: &I) -> Option<&[N]> {
    is::<I, slice::Iter<'static, N>>().then(|| {
        // SAFETY: `I` is `slice::Iter<'a, N>` for some `'a`, which outlives the borrow of it, and
        // that type is covariant in `'a`.
        unsafe { &*core::ptr::from_ref(iter).cast::<slice::Iter<'_, N>>() }.as_slice()
    })
}

/// A format's way to write a whole sequence of numbers.
pub(crate) trait NumberSink<E = Error> {
    /// Writes the sequence, with its header; `None` declines, with nothing written.
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<(), E>>;
}

/// For `collect_seq`: writes in bulk if `iter` walks a vector, slice or boxed slice of numbers.
#[inline(always)]
pub(crate) fn write_seq<I, E>(iter: &I, sink: &mut impl NumberSink<E>) -> Option<Result<(), E>> {
    first_number!(N if size_of::<I>() == size_of::<slice::Iter<'_, N>>() => {
        slice_of::<N, I>(iter).and_then(|numbers| sink.put_numbers(numbers))
    })
}

/// A format's way to read a whole sequence of numbers.
pub(crate) trait NumberSource<E = Error> {
    /// Reads the sequence, with its header; `None` declines, with nothing consumed.
    fn take_numbers<N: Number>(&mut self) -> Option<Result<Vec<N>, E>>;
}

/// For `deserialize_seq`: reads in bulk if `V` is serde's own visitor for a `Vec` of numbers,
/// which boxed slices, `Cow`, `Rc` and `Arc` use too. Any other visitor must see each element.
#[inline(always)]
pub(crate) fn read_seq<'de, V: Visitor<'de>, E>(
    source: &mut impl NumberSource<E>,
) -> Option<Result<V::Value, E>> {
    first_number!(N if size_of::<V>() == 0 && size_of::<V::Value>() == size_of::<Vec<N>>() => {
        if !is::<V::Value, Vec<N>>() || visitor_id::<Vec<N>>() != Some(typeid::of::<V>()) {
            None
        } else {
            // SAFETY: `V::Value` was just found to be this vector type, which has no lifetimes.
            source.take_numbers::<N>().map(|read| read.map(|numbers| unsafe { cast(numbers) }))
        }
    })
}

/// A format's way to read a fixed count of numbers.
pub(crate) trait ArraySource<E = Error> {
    /// Fills `numbers`; `None` declines, with nothing consumed.
    fn fill_numbers<N: Number>(&mut self, numbers: &mut [N]) -> Option<Result<(), E>>;
}

/// For `deserialize_tuple`: reads in bulk if `V` is serde's own visitor for an array of numbers.
#[inline(always)]
pub(crate) fn read_array<'de, V: Visitor<'de>, E>(
    source: &mut impl ArraySource<E>,
) -> Option<Result<V::Value, E>> {
    macro_rules! by_length {
        ($($len:literal)*) => {
            match const { size_of::<V::Value>() / align_of::<V::Value>() } {
                $($len => read_array_of::<V, E, $len>(source),)*
                _ => None,
            }
        };
    }
    if const { size_of::<V>() != 0 || needs_drop::<V::Value>() } {
        return None;
    }
    by_length!(2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32)
}

#[inline(always)]
fn read_array_of<'de, V: Visitor<'de>, E, const LEN: usize>(
    source: &mut impl ArraySource<E>,
) -> Option<Result<V::Value, E>>
where
    Length<LEN>: SerdeArray,
{
    first_number!(N if size_of::<V::Value>() == size_of::<[N; LEN]>() => {
        if !is::<V::Value, [N; LEN]>() || Length::<LEN>::visitor_id::<N>() != Some(typeid::of::<V>()) {
            None
        } else {
            let mut array = [N::default(); LEN];
            // SAFETY: `V::Value` was just found to be this array type, which has no lifetimes.
            source.fill_numbers(&mut array).map(|read| read.map(|()| unsafe { cast(array) }))
        }
    })
}

/// serde implements `Deserialize` for each array length apart, so generic code needs this bridge.
struct Length<const LEN: usize>;

trait SerdeArray {
    fn visitor_id<N: for<'de> Deserialize<'de>>() -> Option<TypeId>;
}

macro_rules! serde_arrays {
    ($($len:literal)*) => {$(
        impl SerdeArray for Length<$len> {
            #[inline(always)]
            fn visitor_id<N: for<'de> Deserialize<'de>>() -> Option<TypeId> {
                visitor_id::<[N; $len]>()
            }
        }
    )*};
}
serde_arrays!(2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32);

/// Turns the bytes of numbers in order `B` into the numbers; `u8`s keep their allocation.
#[inline]
pub(crate) fn fixed_into_vec<B: ByteOrder, N: Number>(bytes: Vec<u8>) -> Vec<N> {
    match is::<N, u8>() {
        // SAFETY: `N` is `u8`.
        true => unsafe { cast(bytes) },
        false => number::fixed_to_vec::<B, N>(&bytes),
    }
}

/// # Safety
/// `T` and `U` must be the same type.
#[inline(always)]
unsafe fn cast<T, U>(value: T) -> U {
    debug_assert_eq!(typeid::of::<T>(), typeid::of::<U>());
    // SAFETY: the types are the same, and the original is not dropped.
    unsafe { core::mem::transmute_copy(&ManuallyDrop::new(value)) }
}

/// The type of the visitor that `T` deserializes with, which serde keeps private.
#[inline(always)]
fn visitor_id<T: for<'de> Deserialize<'de>>() -> Option<TypeId> {
    T::deserialize(VisitorProbe).err()?.0
}

struct VisitorProbe;

impl<'de> de::Deserializer<'de> for VisitorProbe {
    type Error = VisitorId;

    #[inline(always)]
    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, VisitorId> {
        Err(VisitorId(Some(typeid::of::<V>())))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

#[derive(Debug, thiserror::Error)]
#[error("a probe reads no value")]
struct VisitorId(Option<TypeId>);

impl de::Error for VisitorId {
    fn custom<T: Display>(_: T) -> Self {
        Self(None)
    }
}
