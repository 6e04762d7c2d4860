//! Lets a format move a sequence of plain numbers as one block.
//!
//! Every function here may decline, and the format then takes its plain path, one element at a time.

use alloc::vec::Vec;

use serde::de::{Deserialize, DeserializeSeed, SeqAccess, Visitor};

use super::number::{self, Number, NumberKind};
pub(crate) use super::probe::{
    byte_array, byte_arrays, number_in, numbers_in, read_array, read_vec, text_in,
};
use crate::error::Error;

/// Calls `$each!` with every type that a run may hold.
macro_rules! with_number_types {
    ($each:ident) => {
        $each! {
            U8(u8) U16(u16) U32(u32) U64(u64) Usize(usize) I8(i8) I16(i16) I32(i32) I64(i64)
            F32(f32) F64(f64)
        }
    };
}
pub(super) use with_number_types;

/// Defines runs whose element type is a value, so that code which takes them is compiled once.
macro_rules! runs {
    ($($variant:ident($number:ty))*) => {
        /// The element type of a run.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Element { $($variant),* }

        /// A slice of any type of number.
        #[derive(Clone, Copy)]
        pub(crate) enum NumberSlice<'a> { $($variant(&'a [$number])),* }

        /// A vector of any type of number.
        pub(crate) enum NumberVec { $($variant(Vec<$number>)),* }

        impl Element {
            #[inline]
            pub fn kind(self) -> NumberKind {
                match self { $(Self::$variant => <$number>::KIND),* }
            }

            /// The bytes of one number.
            #[inline]
            pub fn width(self) -> usize {
                match self { $(Self::$variant => size_of::<$number>()),* }
            }

            /// The numbers that lie in `bytes` as they do in memory.
            #[inline]
            pub fn copy(self, bytes: &[u8]) -> NumberVec {
                match self { $(Self::$variant => NumberVec::$variant(super::copy::numbers_from(bytes))),* }
            }

            /// Takes a vector of this element type from `source`.
            #[inline]
            pub fn take<E>(self, source: &mut impl NumberSource<E>) -> Option<Result<NumberVec, E>> {
                Some(match self { $(Self::$variant => source.take_numbers()?.map(NumberVec::$variant)),* })
            }
        }

        impl<'a> NumberSlice<'a> {
            /// The element type, and the numbers as they lie in memory.
            #[inline]
            pub fn as_bytes(self) -> (Element, &'a [u8]) {
                match self { $(Self::$variant(run) => (Element::$variant, number::as_bytes(run))),* }
            }

            /// Hands the numbers to `sink`.
            pub fn put<E>(self, sink: &mut impl NumberSink<E>) -> Option<Result<(), E>> {
                match self { $(Self::$variant(run) => sink.put_numbers(run)),* }
            }
        }
    };
}
with_number_types!(runs);

/// A format's way to write a whole sequence of numbers.
pub(crate) trait NumberSink<E = Error> {
    /// Writes the sequence, with its header; `None` declines, with nothing written.
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<(), E>>;
}

/// For `collect_seq`: writes in bulk if `iter` walks a vector, slice or boxed slice of numbers.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn write_seq<I, E>(iter: &I, sink: &mut impl NumberSink<E>) -> Option<Result<(), E>> {
    numbers_in(iter)?.put(sink)
}

/// A format's way to read a whole sequence of numbers.
pub(crate) trait NumberSource<E = Error> {
    /// Reads the sequence, with its header; `None` declines, with nothing consumed.
    fn take_numbers<N: Number>(&mut self) -> Option<Result<Vec<N>, E>>;
}

/// For `deserialize_seq`: reads in bulk if `V` is serde's own visitor for a `Vec` of numbers,
/// which boxed slices, `Cow`, `Rc` and `Arc` use too. Any other visitor must see each element.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn read_seq<'de, V: Visitor<'de>, E>(
    source: &mut impl NumberSource<E>,
) -> Option<Result<V::Value, E>> {
    read_vec::<V, E>(|element| element.take(source))
}

/// A format's way to read a fixed count of numbers.
pub(crate) trait ArraySource<E = Error> {
    /// Fills `numbers`; `None` declines, with nothing consumed.
    fn fill_numbers<N: Number>(&mut self, numbers: &mut [N]) -> Option<Result<(), E>>;
}

/// A format's sequence. Its size hint is 0 only when no element is left.
pub(crate) trait Elements<'de>: SeqAccess<'de> {
    /// Whether the loop over elements that may recurse does without a frame of its own.
    const SAVES_STACK: bool = false;

    /// Whether to call [`take_all`](Self::take_all), which is otherwise not compiled.
    const HAS_QUICKER_WAY: bool = false;

    /// The bytes of input that are known to be left, which justify as large a vector.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bytes_in_hand(&self) -> usize {
        0
    }

    /// Gives `seed` from one to `most` elements in turn, unless none is left. Tells whether more
    /// may follow.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn feed<S>(&mut self, seed: &mut S, most: usize) -> Result<bool, Self::Error>
    where
        for<'s> &'s mut S: DeserializeSeed<'de>,
    {
        for _ in 0..most {
            if self.next_element_seed(&mut *seed)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Takes all elements in a way of the format's own; `None` declines, with nothing consumed.
    fn take_all<T: Deserialize<'de>>(&mut self) -> Option<Result<Vec<T>, Self::Error>> {
        None
    }

    /// Takes all elements, which are arrays of `size` bytes of this `kind` of number, if the
    /// format stores them just as memory does; `None` declines, with nothing consumed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_native_arrays(&mut self, _kind: NumberKind, _size: usize) -> Option<&'de [u8]> {
        None
    }
}
