//! Tells which concrete type hides behind a type parameter.
//!
//! Type ids and names are constants, so every test here folds away in an optimized build.

use core::any::{TypeId, type_name};
use core::fmt::Display;

use serde::de::{self, Deserialize, Visitor};

pub(crate) use super::probe::downcast;
#[allow(unused_imports, reason = "it finds the types of optional crates")]
pub(crate) use super::probe::referent;

/// Whether `T`, lifetimes aside, is `U`.
#[inline(always)]
pub(super) fn is<T: ?Sized, U: ?Sized + 'static>() -> bool {
    typeid::of::<T>() == TypeId::of::<U>()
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
