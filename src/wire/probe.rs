//! Finds the numbers, strings and runs of numbers that hide behind a type parameter.
//!
//! serde hands a `Vec<u8>` over one element at a time, but its generic methods still see the
//! concrete iterator or visitor type. Comparing type ids there folds to a constant when optimized,
//! so other types pay nothing, and users need no annotation. A debug build folds nothing, so there
//! these functions stay out of line, and out of the stack frames that recursion multiplies.

#![allow(unsafe_code)]

use alloc::string::String;
use alloc::vec::Vec;
use core::any::{TypeId, type_name};
use core::mem::{ManuallyDrop, MaybeUninit, needs_drop};
use core::ptr::NonNull;
use core::slice;

use serde::de::{Deserialize, Visitor};

use super::bulk::{ArraySource, Element, NumberSlice, NumberVec, with_number_types};
use super::copy::copy_to_vec;
use super::identity::{is, visitor_of};
use super::number::{Number, NumberKind};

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
            if const { $guard } && is_stored_as_in_memory::<$n>() {
                if let found @ Some(_) = $attempt {
                    break 'found found;
                }
            }
        })*
        None
    }};
}

/// Calls `$each!` with the array lengths that serde knows and that are worth a bulk path.
macro_rules! with_array_lengths {
    ($each:ident) => {
        $each! { 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 }
    };
}

/// Defines the searches for a number, or a run of them, by its type id.
///
/// Code that is generic in a user's type is compiled for each such type, dead branches included.
/// So it only passes type ids to the functions here, which are compiled once and then folded.
macro_rules! searches {
    ($($variant:ident($number:ty))*) => {
        /// # Safety
        /// `value` points to a borrowed value whose type, lifetimes aside, has `id`.
        #[cfg_attr(not(debug_assertions), inline(always))]
        unsafe fn number_behind(id: TypeId, value: NonNull<()>) -> Option<(NumberKind, u64)> {
            $(if id == TypeId::of::<$number>() && is_stored_as_in_memory::<$number>() {
                // SAFETY: the cast is to the type that has the id.
                return Some((<$number>::KIND, unsafe { value.cast::<$number>().read() }.to_bits64()));
            })*
            None
        }

        /// # Safety
        /// `iter` points to a value that is borrowed for `'a`, and whose type, lifetimes aside, has
        /// `id`.
        #[inline]
        unsafe fn numbers_behind<'a>(id: TypeId, iter: NonNull<()>) -> Option<NumberSlice<'a>> {
            $(if id == TypeId::of::<slice::Iter<'_, $number>>() && is_stored_as_in_memory::<$number>() {
                // SAFETY: the cast is to the type that has the id. It is covariant in its lifetime,
                // which outlives the borrow.
                let iter = unsafe { iter.cast::<slice::Iter<'_, $number>>().as_ref() };
                return Some(NumberSlice::$variant(iter.as_slice()));
            })*
            None
        }

        /// The element type, if these are the ids of a `Vec` of numbers and of serde's visitor for it.
        #[inline]
        fn element_of(value: TypeId, visitor: TypeId) -> Option<Element> {
            $(if value == TypeId::of::<Vec<$number>>() && is_stored_as_in_memory::<$number>() {
                return (visitor_of::<Vec<$number>>()?.id == visitor).then_some(Element::$variant);
            })*
            None
        }

        /// # Safety
        /// `place` is valid for writing a `Vec` of `element`.
        #[inline]
        unsafe fn store(numbers: NumberVec, element: Element, place: NonNull<()>) {
            // Code that could drop the numbers would keep this function from being inlined.
            match (&*ManuallyDrop::new(numbers), element) {
                // SAFETY: the vector has the type that the caller vouches for, and is not dropped.
                $((NumberVec::$variant(run), Element::$variant) => unsafe { place.cast().write(core::ptr::read(run)) },)*
                _ => unreachable!("a format gave other numbers than it was asked for"),
            }
        }
    };
}

with_number_types!(searches);

/// serde widens `usize` to 64 bits, so its memory is its value only on 64-bit targets.
#[inline(always)]
fn is_stored_as_in_memory<N: 'static>() -> bool {
    size_of::<usize>() == 8 || !is::<N, usize>()
}

/// # Safety
/// `T` and `U` must be the same type, lifetimes included.
#[inline(always)]
pub(super) unsafe fn cast<T, U>(value: T) -> U {
    debug_assert_eq!(typeid::of::<T>(), typeid::of::<U>());
    // SAFETY: the types are the same, and the original is not dropped.
    unsafe { core::mem::transmute_copy(&ManuallyDrop::new(value)) }
}

/// A type whose id tells all about it.
///
/// # Safety
/// It has no lifetime, not even `'static`, which the id would take for any other.
pub(crate) unsafe trait WithoutLifetimes: 'static {}

// SAFETY: a `Number` is a primitive.
unsafe impl<N: Number> WithoutLifetimes for N {}

// SAFETY: it is a primitive.
unsafe impl WithoutLifetimes for bool {}

// SAFETY: it has no parameters.
unsafe impl WithoutLifetimes for String {}

macro_rules! without_lifetimes {
    ($($feature:literal: $($type:ty),*;)*) => {$($(
        #[cfg(feature = $feature)]
        // SAFETY: it is a number of days, seconds or digits, and borrows nothing.
        unsafe impl WithoutLifetimes for $type {}
    )*)*};
}

without_lifetimes! {
    "chrono": chrono::DateTime<chrono::Utc>, chrono::NaiveDateTime, chrono::NaiveDate;
    "jiff": jiff::Timestamp, jiff::civil::DateTime, jiff::civil::Date, jiff::SignedDuration;
    "rust_decimal": rust_decimal::Decimal;
}

/// `value` as a `U`, if that is its type.
#[inline(always)]
pub(crate) fn downcast<U: WithoutLifetimes, T: ?Sized>(value: &T) -> Option<&U> {
    match is::<T, U>() {
        // SAFETY: `T` is `U` but for lifetimes, and `U` has none.
        true => Some(unsafe { &*core::ptr::from_ref(value).cast() }),
        false => None,
    }
}

/// As [`downcast`], but also for a reference to a `U`, as which a slice's elements come.
#[inline(always)]
#[allow(dead_code, reason = "it finds the types of optional crates")]
pub(crate) fn referent<U: WithoutLifetimes, T: ?Sized>(value: &T) -> Option<&U> {
    match is::<T, &U>() {
        // SAFETY: `T` is `&'a U` for some `'a`, which outlives the borrow, and is covariant in it.
        true => Some(unsafe { *core::ptr::from_ref(value).cast::<&U>() }),
        false => downcast(value),
    }
}

/// The kind and the bits of `value`, if it is a number.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn number_in<T: ?Sized>(value: &T) -> Option<(NumberKind, u64)> {
    // SAFETY: the id is that of the value's type.
    unsafe { number_behind(typeid::of::<T>(), NonNull::from(value).cast()) }
}

/// The text of `value`, if it is a `String` or a `&str`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn text_in<T: ?Sized>(value: &T) -> Option<&str> {
    if let Some(text) = downcast::<String, T>(value) {
        return Some(text);
    }
    // SAFETY: `T` is `&'a str` for some `'a`, which outlives the borrow, and is covariant in it.
    is::<T, &str>().then(|| unsafe { *core::ptr::from_ref(value).cast::<&str>() })
}

/// The numbers that `iter` will yield, if it walks a slice of them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn numbers_in<I>(iter: &I) -> Option<NumberSlice<'_>> {
    // SAFETY: the id is that of the iterator's type.
    unsafe { numbers_behind(typeid::of::<I>(), NonNull::from(iter).cast()) }
}

/// Reads with `take` if `V` is serde's own visitor for a `Vec` of numbers.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn read_vec<'de, V: Visitor<'de>, E>(
    take: impl FnOnce(Element) -> Option<Result<NumberVec, E>>,
) -> Option<Result<V::Value, E>> {
    if const { size_of::<V>() != 0 || size_of::<V::Value>() != size_of::<Vec<u8>>() } {
        return None;
    }
    let element = element_of(typeid::of::<V::Value>(), typeid::of::<V>())?;
    let mut value = MaybeUninit::<V::Value>::uninit();
    match take(element)? {
        // SAFETY: `V::Value` was found to be a `Vec` of `element`, which has no lifetimes, and
        // `store` returns only once it has written one.
        Ok(numbers) => Some(Ok(unsafe {
            store(numbers, element, NonNull::from(&mut value).cast());
            value.assume_init()
        })),
        Err(error) => Some(Err(error)),
    }
}

/// For `deserialize_tuple`: reads in bulk if `V` is serde's own visitor for an array of numbers.
#[cfg_attr(not(debug_assertions), inline(always))]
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
    with_array_lengths!(by_length)
}

#[cfg_attr(not(debug_assertions), inline(always))]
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
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn visitor_id<N: for<'de> Deserialize<'de>>() -> Option<TypeId> {
                visitor_of::<[N; $len]>().map(|known| known.id)
            }
        }
    )*};
}
with_array_lengths!(serde_arrays);

/// Makes a vector in one copy, if `T` is an array of numbers and `take` has their memory image.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn read_arrays<'a, T>(
    take: impl FnOnce(NumberKind) -> Option<&'a [u8]>,
) -> Option<Vec<T>> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn kind_of<T, const LEN: usize>() -> Option<NumberKind> {
        first_number!(N if size_of::<T>() == size_of::<[N; LEN]>() => is::<T, [N; LEN]>().then_some(N::KIND))
    }
    macro_rules! by_length {
        ($($len:literal)*) => {
            match const { size_of::<T>() / align_of::<T>() } {
                $($len => kind_of::<T, $len>(),)*
                _ => None,
            }
        };
    }
    if const { needs_drop::<T>() } {
        return None;
    }
    let bytes = take(with_array_lengths!(by_length)?)?;
    // SAFETY: `T` is an array of numbers, so any bytes make a valid one.
    Some(unsafe { copy_to_vec(bytes) })
}

/// The bytes of `value`, if it is a `[u8; N]` or a reference to one, which serde writes as a tuple.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn byte_array<T: ?Sized>(value: &T) -> Option<&[u8]> {
    if const { needs_drop::<T>() } || !names_byte_array(type_name::<T>()) {
        return None;
    }
    // SAFETY: the id is that of the value's type.
    unsafe { bytes_behind(typeid::of::<T>(), NonNull::from(value).cast()) }
}

/// The bytes that `iter` will yield, if it walks a slice of `[u8; N]`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn byte_arrays<I: Iterator>(iter: &I) -> Option<&[u8]> {
    if !names_byte_array(type_name::<I::Item>()) {
        return None;
    }
    // SAFETY: the id is that of the iterator's type.
    unsafe { bytes_behind(typeid::of::<I>(), NonNull::from(iter).cast()) }
}

/// The name spares all other types the search by id, which debug builds would really run.
#[inline]
fn names_byte_array(name: &str) -> bool {
    matches!(
        name.as_bytes(),
        [b'[', b'u', b'8', b';', ..] | [b'&', b'[', b'u', b'8', b';', ..]
    )
}

/// The bytes of a `[u8; N]`, of a reference to one, or of an iterator over a slice of them.
///
/// # Safety
/// `value` points to a value that is borrowed for `'a`, and whose type, lifetimes aside, has `id`.
#[inline]
unsafe fn bytes_behind<'a>(id: TypeId, value: NonNull<()>) -> Option<&'a [u8]> {
    macro_rules! find {
        ($($len:literal)*) => {$(
            // SAFETY: each cast is to the type that has the id. All three are covariant in their
            // lifetime, which outlives the borrow.
            unsafe {
                if id == TypeId::of::<[u8; $len]>() {
                    return Some(value.cast::<[u8; $len]>().as_ref());
                } else if id == TypeId::of::<&[u8; $len]>() {
                    return Some(*value.cast::<&[u8; $len]>().as_ref());
                } else if id == TypeId::of::<slice::Iter<'_, [u8; $len]>>() {
                    let iter = value.cast::<slice::Iter<'_, [u8; $len]>>().as_ref();
                    return Some(iter.as_slice().as_flattened());
                }
            }
        )*};
    }
    with_array_lengths!(find);
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_very_type_is_downcast() {
        #[repr(transparent)]
        struct Lookalike(#[allow(dead_code)] u32);

        assert_eq!(downcast::<u32, _>(&7u32), Some(&7));
        assert_eq!(downcast::<u32, _>(&7i32), None);
        assert_eq!(downcast::<u32, _>(&Lookalike(7)), None);
        assert_eq!(downcast::<u32, _>(&&7u32), None);
        assert_eq!(downcast::<bool, _>(&2u8), None);
        assert_eq!(downcast::<String, str>("text"), None);
        assert_eq!(downcast::<String, _>(&alloc::vec![0xffu8]), None);
    }
}
