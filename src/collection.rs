//! Tells sets, arrays and slices of bytes from other sequences, which serde does not.
//!
//! The answers decide bytes, so they rest on public facts alone: type ids, and the names that
//! users know types by. No private module or visitor of serde or std is spelled out here.

use core::any::{TypeId, type_name};

use crate::wire::identity::visitor_of;

/// A type's name without its parameters.
#[inline]
fn path(type_name: &str) -> &str {
    type_name.split('<').next().unwrap_or_default()
}

/// The crate of a type and the name that it has there, as `("std", "HashSet")`.
pub(crate) fn public_name(type_name: &str) -> (&str, &str) {
    let path = path(type_name).trim_start_matches('&');
    let home = path.split("::").next().unwrap_or_default();
    (home, path.rsplit("::").next().unwrap_or_default())
}

/// Whether the type with this name, or the one that it refers to, is a set of any crate.
pub(crate) fn is_set(type_name: &str) -> bool {
    matches!(
        public_name(type_name).1,
        "HashSet" | "BTreeSet" | "IndexSet"
    )
}

/// For `collect_seq`: whether `C` refers to a set of the standard library or of indexmap.
///
/// OrientDB has always stored the sets of other crates as lists, so it asks this in place of
/// [`is_set`].
#[inline]
pub(crate) fn is_well_known_set<C>() -> bool {
    let name = type_name::<C>();
    // These tests fold to a constant, which spares slices and vectors the search for the name.
    let is_list = name.starts_with("&[") || size_of::<C>() != size_of::<&()>();
    let is_vector = || {
        let family = type_name::<&alloc::vec::Vec<()>>().strip_suffix("()>");
        family.is_some_and(|family| name.starts_with(family))
    };
    !is_list
        && !is_vector()
        && name.starts_with('&')
        && matches!(
            public_name(name),
            ("std" | "alloc", "HashSet" | "BTreeSet") | ("indexmap", "IndexSet")
        )
}

/// Whether a visitor that asks for a tuple reads an array, all of whose members have one type.
///
/// serde's own visitor is learned by asking an array for it. Those of other crates, such as
/// serde-big-array, can only be told by the word "Array" in their names.
pub(crate) fn is_array(visitor_name: &str, value_name: &str) -> bool {
    let is_serdes = visitor_of::<[u8; 1]>().is_some_and(|own| path(own.name) == path(visitor_name));
    value_name.starts_with('[') && (is_serdes || visitor_name.contains("Array"))
}

/// Whether `V` comes from the module of serde's visitor for a `Vec`, as those of all standard
/// collections do. Only a shortcut asks this, so it decides no bytes.
pub(crate) fn is_serdes_visitor<V>() -> bool {
    let home = visitor_of::<alloc::vec::Vec<u8>>().map_or("", |own| path(own.name));
    !home.is_empty() && home == path(type_name::<V>())
}

/// Whether the items that a collection yields, of type `I`, are the bytes of a `[u8]`.
#[inline]
pub(crate) fn is_byte_item<I>() -> bool {
    typeid::of::<I>() == TypeId::of::<&u8>()
}

/// Whether this names the uuid crate's `Uuid`, which serde shows as any other bytes.
pub(crate) fn is_uuid(type_name: &str) -> bool {
    public_name(type_name) == ("uuid", "Uuid")
}

/// Whether this is the name of rust_decimal's type, which asks the input what it holds.
#[inline]
pub(crate) fn is_rust_decimal(type_name: &str) -> bool {
    type_name.starts_with("rust_decimal")
}

/// Whether `T` is `&[u8]`, or the reference to one that a collection yields. serde writes such a
/// value as a sequence, but reads it only as bytes.
#[inline]
pub(crate) fn is_byte_slice<T: ?Sized>() -> bool {
    let id = typeid::of::<T>();
    id == TypeId::of::<&[u8]>() || id == TypeId::of::<&&[u8]>()
}

/// Whether a visitor of `T` takes bytes. `serde_json::Value` does not, and a visitor that has
/// refused cannot be asked again, so it is given the list of numbers that serde_json writes.
#[inline]
pub(crate) fn takes_bytes<T>() -> bool {
    !type_name::<T>().starts_with("serde_json::")
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeSet, HashSet, VecDeque};

    use super::*;

    #[test]
    fn sets_are_told_by_their_public_names() {
        struct IndexSet;

        assert!(is_set(type_name::<HashSet<Vec<u8>>>()) && is_set(type_name::<&IndexSet>()));
        assert!(!is_set(type_name::<Vec<HashSet<u8>>>()) && !is_set(type_name::<&[IndexSet]>()));
        assert!(is_well_known_set::<&HashSet<u8>>() && is_well_known_set::<&BTreeSet<u8>>());
        assert!(!is_well_known_set::<&IndexSet>() && !is_well_known_set::<&VecDeque<u8>>());
    }
}
