//! What only Hazelcast has: its built-in types, and keys whose bytes matter.

pub mod builtin;
pub mod keys;

/// A message starts with its partition hash and its type id, which are big-endian in either byte order.
const HASH_LEN: usize = 4;

/// The type ids of a record: by its schema's id, with its schema, and in the draft.
const RECORD_TYPE_IDS: [i32; 3] = [-55, -56, -60];

fn type_id(message: &[u8]) -> Option<i32> {
    Some(i32::from_be_bytes(*message.get(HASH_LEN..)?.first_chunk()?))
}

/// Whether the root of a message is no record.
pub fn is_builtin(message: &[u8]) -> bool {
    type_id(message).is_some_and(|id| !RECORD_TYPE_IDS.contains(&id))
}
