//! Gives the names in a supplied shape the `'static` lifetime that serde asks for.
//!
//! Each distinct name is kept for good, so names from a message must never come here.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

pub(crate) fn name(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    intern(&NAMES, name)
}

pub(crate) fn names(names: &[&'static str]) -> &'static [&'static str] {
    static LISTS: Mutex<BTreeSet<&[&str]>> = Mutex::new(BTreeSet::new());
    intern(&LISTS, names)
}

fn intern<T: Ord + ?Sized>(kept: &Mutex<BTreeSet<&'static T>>, item: &T) -> &'static T
where
    for<'a> Box<T>: From<&'a T>,
{
    let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&known) = kept.get(item) {
        return known;
    }
    let leaked = Box::leak(Box::from(item));
    kept.insert(leaked);
    leaked
}
