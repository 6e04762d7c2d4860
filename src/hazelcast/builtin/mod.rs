//! What reading and writing share of Hazelcast's own serializers, for values that are no records.
//!
//! Such a value is an *object*: a type id, and then the bytes of the Java class that has that id.
//! The items of a collection are objects too, and so may be records.

mod class;
pub(super) mod outline;
pub(super) mod uuid;

pub(super) use class::{Class, Layout, NULL_LENGTH};
