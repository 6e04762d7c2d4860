//! Keeps the plans that formats compile from shapes, and finds them without a lock or an allocation.

use std::any::TypeId;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::OnceLock;

use serde::Deserialize;

use super::Shape;
use crate::error::Result;

/// A program may build shapes without end, so only the plans of the first few are kept.
const KEPT_SHAPES: usize = 16;

/// The plans of one set of settings. A `Config` starts a new cache whenever its settings change.
pub(crate) struct PlanCache<P> {
    /// `None` marks a type that cannot be traced.
    by_type: TypeMap<Option<P>>,
    /// A shape is known by its address, which its clone here keeps from being reused.
    by_shape: [OnceLock<Box<(Shape, P)>>; KEPT_SHAPES],
}

/// A plan that its cache keeps, or one for which there was no room.
pub(crate) enum Held<'a, P> {
    Kept(&'a P),
    Own(Box<P>),
}

impl<P> Deref for Held<'_, P> {
    type Target = P;

    fn deref(&self) -> &P {
        match self {
            Self::Kept(plan) => plan,
            Self::Own(plan) => plan,
        }
    }
}

impl<P> PlanCache<P> {
    pub const fn new() -> Self {
        Self {
            by_type: TypeMap::new(),
            by_shape: [const { OnceLock::new() }; KEPT_SHAPES],
        }
    }

    /// The plan of `T`, or `None` if it cannot be traced. [`Shape::cached`] then gives the reason.
    #[inline]
    pub fn of_type<'de, T: Deserialize<'de>>(
        &self,
        compile: impl FnOnce(&'static Shape) -> Result<P>,
    ) -> Result<Option<&P>> {
        self.of_traced::<T>(|| Shape::cached::<T>().ok().map(compile).transpose())
    }

    /// As [`of_type`](Self::of_type), for a format that traces `T` in its own way.
    #[inline]
    pub fn of_traced<T>(&self, make: impl FnOnce() -> Result<Option<P>>) -> Result<Option<&P>> {
        Ok(self.by_type.get_or_try_insert::<T>(make)?.as_ref())
    }

    /// The plan of a shape that the caller supplied.
    pub fn of_shape(
        &self,
        shape: &Shape,
        compile: impl FnOnce(&Shape) -> Result<P>,
    ) -> Result<Held<'_, P>> {
        let mut kept = self.by_shape.iter().map_while(OnceLock::get);
        if let Some(kept) = kept.find(|kept| std::ptr::eq(kept.0.root(), shape.root())) {
            return Ok(Held::Kept(&kept.1));
        }
        let mut new = Box::new((shape.clone(), compile(shape)?));
        for slot in &self.by_shape {
            match slot.set(new) {
                Err(refused) => new = refused,
                Ok(()) => return Ok(Held::Kept(&slot.get().expect("the slot was just set").1)),
            }
        }
        Ok(Held::Own(Box::new(new.1)))
    }
}

impl<P> Default for PlanCache<P> {
    fn default() -> Self {
        Self::new()
    }
}

/// A clone starts empty: its owner may go on to change the settings that the plans depend on.
impl<P> Clone for PlanCache<P> {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl<P> fmt::Debug for PlanCache<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PlanCache").finish_non_exhaustive()
    }
}

const FAN_OUT: usize = 8;

type Slots<V> = [OnceLock<Box<Entry<V>>>; FAN_OUT];

/// A trie over the bits of the type id, in which every slot is written at most once.
pub(crate) struct TypeMap<V>(Slots<V>);

struct Entry<V> {
    key: TypeId,
    value: V,
    below: TypeMap<V>,
}

impl<V> TypeMap<V> {
    pub const fn new() -> Self {
        Self([const { OnceLock::new() }; FAN_OUT])
    }

    /// The value kept for `T`, which `make` gives on first use. A failure is not kept.
    ///
    /// No lock is held while `make` runs, so it may use this map too. Threads that race may each
    /// run it, and all get the first result.
    #[inline]
    pub fn get_or_try_insert<T: ?Sized>(&self, make: impl FnOnce() -> Result<V>) -> Result<&V> {
        let key = typeid::of::<T>();
        match self.get(key) {
            Some(value) => Ok(value),
            None => self.insert_made(key, make),
        }
    }

    #[inline]
    pub fn get(&self, key: TypeId) -> Option<&V> {
        let (mut map, mut bits) = (self, bits_of(key));
        loop {
            let entry = map.slot(&mut bits).get()?;
            if entry.key == key {
                return Some(&entry.value);
            }
            map = &entry.below;
        }
    }

    #[cold]
    #[inline(never)]
    fn insert_made(&self, key: TypeId, make: impl FnOnce() -> Result<V>) -> Result<&V> {
        self.insert(key, make())
    }

    /// This stands apart, since it would otherwise be compiled for each of a user's types.
    #[inline(never)]
    fn insert(&self, key: TypeId, made: Result<V>) -> Result<&V> {
        let (value, below) = (made?, Self::new());
        let mut new = Box::new(Entry { key, value, below });
        let (mut map, mut bits) = (self, bits_of(key));
        loop {
            let slot = map.slot(&mut bits);
            let outcome = slot.set(new);
            let entry = slot.get().expect("the slot was just set");
            match outcome {
                Err(refused) if entry.key != key => (map, new) = (&entry.below, refused),
                _ => return Ok(&entry.value),
            }
        }
    }

    #[inline]
    fn slot(&self, bits: &mut u64) -> &OnceLock<Box<Entry<V>>> {
        *bits = bits.rotate_right(FAN_OUT.ilog2());
        &self.0[*bits as usize % FAN_OUT]
    }
}

impl<V> Default for TypeMap<V> {
    fn default() -> Self {
        Self::new()
    }
}

/// A clone starts empty: its owner may go on to change the settings that the plans depend on.
impl<V> Clone for TypeMap<V> {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl<V> fmt::Debug for TypeMap<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TypeMap").finish_non_exhaustive()
    }
}

/// The bits that `key` gives to a hasher, unmixed. Keys of up to eight bytes never share them, and
/// for a type id they fold to a constant.
#[inline]
pub(super) fn bits_of(key: impl Hash) -> u64 {
    struct Bits(u64);

    impl Hasher for Bits {
        #[inline]
        fn write(&mut self, bytes: &[u8]) {
            for &byte in bytes {
                self.0 = self.0.rotate_left(8) ^ u64::from(byte);
            }
        }

        #[inline]
        fn finish(&self) -> u64 {
            self.0
        }
    }

    let mut bits = Bits(0);
    key.hash(&mut bits);
    bits.finish()
}
