//! The choices of kind that serde cannot express.

use crate::types::bridge::marked_wrapper;

pub(super) const BOXED: &str = "$polywire::hazelcast::Boxed";
pub(super) const UTF16: &str = "$polywire::hazelcast::Utf16";
pub(super) const UUID: &str = "$polywire::hazelcast::Uuid";
pub(super) const JSON: &str = "$polywire::hazelcast::Json";
/// A tool puts this name around the bytes of a whole message, to make that an item of a built-in
/// collection. So the command writes records of several types into one list.
pub(super) const MESSAGE: &str = "$polywire::hazelcast::Message";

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
    /// It changes nothing in the released format, which has only UTF-8.
    Utf16, utf16, crate::hazelcast::wrappers::UTF16
}

marked_wrapper! {
    /// A `java.util.UUID`, under [`builtin_types`](super::Config::builtin_types). It holds the
    /// hyphenated text, a `u128`, or 16 bytes as the uuid crate writes them.
    ///
    /// It changes nothing inside a record, since Compact has no kind for a UUID.
    Uuid, uuid, crate::hazelcast::wrappers::UUID
}

marked_wrapper! {
    /// The text of a `HazelcastJsonValue`, under [`builtin_types`](super::Config::builtin_types).
    /// A cluster can query the JSON in such a value, but not that in a `String`.
    ///
    /// It changes nothing inside a record, since Compact has no kind for JSON.
    Json, json, crate::hazelcast::wrappers::JSON
}
