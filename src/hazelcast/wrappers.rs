//! The choices of kind that serde cannot express.

use crate::types::bridge::marked_wrapper;

pub(super) const BOXED: &str = "$polywire::hazelcast::Boxed";
pub(super) const UTF16: &str = "$polywire::hazelcast::Utf16";

marked_wrapper! {
    /// A primitive, or a collection of primitives, stored with the nullable kind.
    ///
    /// `Boxed<i32>` matches Java's `Integer`, and `Boxed<Vec<i32>>` its `List<Integer>`, where a
    /// plain `Vec<i32>` matches `int[]`. It changes nothing in the draft, which has no such kinds.
    Boxed, boxed, crate::hazelcast::wrappers::BOXED
}

marked_wrapper! {
    /// A string, or a collection of strings, stored as UTF-16 in the draft.
    ///
    /// It changes nothing in the shipped format, which has only UTF-8.
    Utf16, utf16, crate::hazelcast::wrappers::UTF16
}
