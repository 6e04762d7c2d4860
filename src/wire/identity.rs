//! Tells which concrete type hides behind a type parameter.
//!
//! Type ids and names are constants, so every test here folds away in an optimized build.

use alloc::string::String;
use core::any::{TypeId, type_name};
use core::fmt::Display;
use core::mem::ManuallyDrop;

use serde::de::{self, Deserialize, Visitor};

use super::number::Number;

/// Whether `T`, lifetimes aside, is `U`.
#[inline(always)]
pub(super) fn is<T: ?Sized, U: ?Sized + 'static>() -> bool {
    typeid::of::<T>() == TypeId::of::<U>()
}

/// # Safety
/// `T` and `U` must be the same type, lifetimes included.
#[inline(always)]
#[allow(unsafe_code)]
pub(super) unsafe fn cast<T, U>(value: T) -> U {
    debug_assert_eq!(typeid::of::<T>(), typeid::of::<U>());
    // SAFETY: the types are the same, and the original is not dropped.
    unsafe { core::mem::transmute_copy(&ManuallyDrop::new(value)) }
}

/// A type whose id tells all about it.
///
/// # Safety
/// It has no lifetime, not even `'static`, which the id would take for any other.
#[allow(unsafe_code)]
pub(crate) unsafe trait WithoutLifetimes: 'static {}

// SAFETY: a `Number` is a primitive.
#[allow(unsafe_code)]
unsafe impl<N: Number> WithoutLifetimes for N {}

// SAFETY: it is a primitive.
#[allow(unsafe_code)]
unsafe impl WithoutLifetimes for bool {}

// SAFETY: it has no parameters.
#[allow(unsafe_code)]
unsafe impl WithoutLifetimes for String {}

/// `value` as a `U`, if that is its type.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn downcast<U: WithoutLifetimes, T: ?Sized>(value: &T) -> Option<&U> {
    match is::<T, U>() {
        // SAFETY: `T` is `U` but for lifetimes, and `U` has none.
        true => Some(unsafe { &*core::ptr::from_ref(value).cast() }),
        false => None,
    }
}

/// A visitor's type.
#[derive(Debug)]
pub(crate) struct VisitorType {
    pub id: TypeId,
    pub name: &'static str,
}

/// The visitor that `T` deserializes with, which serde keeps private.
#[inline(always)]
pub(crate) fn visitor_of<'de, T: Deserialize<'de>>() -> Option<VisitorType> {
    T::deserialize(Probe).err()?.0
}

struct Probe;

impl<'de> de::Deserializer<'de> for Probe {
    type Error = Found;

    #[inline(always)]
    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Found> {
        let (id, name) = (typeid::of::<V>(), type_name::<V>());
        Err(Found(Some(VisitorType { id, name })))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

#[derive(Debug, thiserror::Error)]
#[error("a probe reads no value")]
struct Found(Option<VisitorType>);

impl de::Error for Found {
    fn custom<T: Display>(_: T) -> Self {
        Self(None)
    }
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
