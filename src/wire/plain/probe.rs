//! Finds nothing behind a type parameter, so every value goes through its serde impl.

use serde::de::Visitor;

use super::bulk::{ArraySource, Element, NumberSlice, NumberVec};
use super::number::NumberKind;

pub(crate) fn downcast<U, T: ?Sized>(_: &T) -> Option<&U> {
    None
}

pub(crate) fn referent<U, T: ?Sized>(_: &T) -> Option<&U> {
    None
}

pub(crate) fn number_in<T: ?Sized>(_: &T) -> Option<(NumberKind, u64)> {
    None
}

pub(crate) fn text_in<T: ?Sized>(_: &T) -> Option<&str> {
    None
}

pub(crate) fn numbers_in<I>(_: &I) -> Option<NumberSlice<'_>> {
    None
}

pub(crate) fn byte_array<T: ?Sized>(_: &T) -> Option<&[u8]> {
    None
}

pub(crate) fn byte_arrays<I: Iterator>(_: &I) -> Option<&[u8]> {
    None
}

pub(crate) fn read_vec<'de, V: Visitor<'de>, E>(
    _: impl FnOnce(Element) -> Option<Result<NumberVec, E>>,
) -> Option<Result<V::Value, E>> {
    None
}

pub(crate) fn read_array<'de, V: Visitor<'de>, E>(
    _: &mut impl ArraySource<E>,
) -> Option<Result<V::Value, E>> {
    None
}
