//! An append-only map from type id to plan, read without a lock or an allocation.

use std::any::TypeId;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use crate::error::Result;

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
            None => self.insert(key, make),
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
    fn insert(&self, key: TypeId, make: impl FnOnce() -> Result<V>) -> Result<&V> {
        let (value, below) = (make()?, Self::new());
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

/// A type id is a hash already, so its bits are used as they are. This folds to a constant.
#[inline]
fn bits_of(key: TypeId) -> u64 {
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
