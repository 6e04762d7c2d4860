//! Reads the items of a `Vec` in batches, if they are [flat](crate::hazelcast::flat).
//!
//! Nothing fails here. An item that is unusual in any way is declined, and left with all that follow
//! to the general reader, which gives its value or names its fault.

use std::fmt::Display;
use std::marker::PhantomData;

use byteorder::ByteOrder;
use serde::de::{self, Deserialize, DeserializeSeed, Expected, SeqAccess, Visitor};

use crate::hazelcast::flat::{Call, Flat, Step, TOO_MANY_CALLS};
use crate::hazelcast::scalar::is_scalar;
use crate::wire::number::{Number, read_fixed};
use crate::wire::span;

impl Flat {
    /// Whether `items`, of one batch at most, differ from the template only in their values.
    #[inline(never)]
    pub(super) fn matches(&self, items: &[u8]) -> bool {
        let bytes = items.iter().zip(&self.template).zip(&self.constant);
        bytes.fold(0, |wrong, ((byte, usual), constant)| {
            wrong | (byte ^ usual) & constant
        }) == 0
    }
}

/// A trait, because rustc compiles a method in the same unit as its `Self` type's other impls,
/// where the item's `deserialize` can be inlined into the loop.
pub(super) trait Item: Sized {
    /// Appends `items`, which match `flat`, up to the first that is declined or finds `out` full.
    fn read_all<B: ByteOrder>(items: &[u8], flat: &Flat, out: &mut Vec<Self>);
}

impl<'de, T: Deserialize<'de>> Item for T {
    #[inline(never)]
    fn read_all<B: ByteOrder>(items: &[u8], flat: &Flat, out: &mut Vec<T>) {
        for bytes in items.chunks_exact(flat.size) {
            let mut walk = Walk::<B> {
                bytes,
                steps: &flat.steps,
                next: 0,
                order: PhantomData,
            };
            match T::deserialize(&mut walk) {
                Ok(item) if walk.is_after(flat) && out.len() < out.capacity() => out.push(item),
                _ => return,
            }
        }
    }
}

/// It has no size, so a number's `Result` stays in registers and the derived code is inlined.
#[derive(Debug, thiserror::Error)]
#[error("the item is left to the general reader")]
struct Declined;

type Read<T> = Result<T, Declined>;

impl de::Error for Declined {
    #[inline]
    fn custom<T: Display>(_: T) -> Self {
        Self
    }

    #[inline]
    fn invalid_length(_: usize, _: &dyn Expected) -> Self {
        Self
    }
}

/// The deserializer of one item.
struct Walk<'a, B> {
    bytes: &'a [u8],
    steps: &'a [Step; 256],
    next: u8,
    order: PhantomData<B>,
}

impl<B: ByteOrder> Walk<'_, B> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_after(&self, flat: &Flat) -> bool {
        usize::from(self.next) == flat.signature.calls()
    }

    /// No call has the last step, so an impl that ignores the error gets no further.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn decline<T>(&mut self) -> Read<T> {
        self.next = u8::MAX;
        Err(Declined)
    }

    /// Passes the next step, if it is `call` and `take` accepts its operand.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step<T>(&mut self, call: Call, take: impl FnOnce(usize) -> Option<T>) -> Read<T> {
        let Some(taken) = take(self.steps[usize::from(self.next)].operand_of(call)) else {
            return self.decline();
        };
        self.next = self.next.wrapping_add(1);
        Ok(taken)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number<N: Number>(&mut self) -> Read<N> {
        let bytes = self.bytes;
        let stored = self.step(Call::Number(N::KIND), |at| {
            bytes.get(at..at + size_of::<N>())
        })?;
        Ok(read_fixed::<B, N>(stored))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn members<'de, V: Visitor<'de>>(
        &mut self,
        call: Call,
        operand: usize,
        left: usize,
        visitor: V,
    ) -> Read<V::Value> {
        self.step(call, |found| (found == operand).then_some(()))?;
        let Ok(value) = visitor.visit_seq(Members { walk: self, left }) else {
            return self.decline();
        };
        self.step(Call::End, |found| (found == 0).then_some(value))
    }
}

macro_rules! numbers {
    ($($method:ident: $visit:ident),*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
            visitor.$visit(self.number()?)
        }
    )*};
}

type Name = &'static str;

impl<'de, B: ByteOrder> de::Deserializer<'de> for &mut Walk<'_, B> {
    type Error = Declined;

    numbers! {
        deserialize_i8: visit_i8, deserialize_i16: visit_i16, deserialize_i32: visit_i32,
        deserialize_u8: visit_u8, deserialize_u16: visit_u16, deserialize_u32: visit_u32,
        deserialize_i64: visit_i64, deserialize_u64: visit_u64,
        deserialize_f32: visit_f32, deserialize_f64: visit_f64
    }

    serde::forward_to_deserialize_any! {
        i128 u128 char str string bytes byte_buf option unit unit_struct seq map enum identifier
        ignored_any
    }

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Read<V::Value> {
        self.decline()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let bytes = self.bytes;
        visitor.visit_bool(self.step(Call::Bool, |bit| {
            Some(bytes.get(bit / 8)? >> (bit % 8) & 1 == 1)
        })?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: Name, visitor: V) -> Read<V::Value> {
        match name == span::NAME || is_scalar(name) {
            true => self.decline(),
            false => visitor.visit_newtype_struct(self),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Read<V::Value> {
        match len < TOO_MANY_CALLS {
            true => self.members(Call::Tuple, len, len, visitor),
            false => self.decline(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: Name,
        len: usize,
        visitor: V,
    ) -> Read<V::Value> {
        self.deserialize_tuple(len, visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: Name,
        names: &'static [Name],
        visitor: V,
    ) -> Read<V::Value> {
        self.members(Call::Struct, 0, names.len(), visitor)
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}

struct Members<'w, 'a, B> {
    walk: &'w mut Walk<'a, B>,
    left: usize,
}

impl<'de, B: ByteOrder> SeqAccess<'de> for Members<'_, '_, B> {
    type Error = Declined;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        let Some(left) = self.left.checked_sub(1) else {
            return Ok(None);
        };
        self.left = left;
        seed.deserialize(&mut *self.walk).map(Some)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Read<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}
