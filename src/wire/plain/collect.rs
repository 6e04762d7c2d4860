//! Leaves the filling of a `Vec` to serde.

use serde::de::Visitor;

pub(crate) use super::bulk::Elements;

pub(crate) fn visit_seq<'de, V: Visitor<'de>, A: Elements<'de>>(
    visitor: V,
    access: A,
) -> Result<V::Value, A::Error> {
    visitor.visit_seq(access)
}
