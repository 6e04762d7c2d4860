//! Leaves the filling of a `Vec` to serde.

use alloc::vec::Vec;

use serde::de::{Deserialize, Visitor};

pub(crate) use super::bulk::Elements;

pub(crate) fn visit_seq<'de, V: Visitor<'de>, A: Elements<'de>>(
    visitor: V,
    access: A,
) -> Result<V::Value, A::Error> {
    visitor.visit_seq(access)
}

pub(crate) fn to_vec<'de, T: Deserialize<'de>, A: Elements<'de>>(
    mut access: A,
) -> Result<Vec<T>, A::Error> {
    core::iter::from_fn(|| access.next_element().transpose()).collect()
}
