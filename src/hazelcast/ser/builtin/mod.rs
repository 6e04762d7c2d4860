//! Writing Hazelcast's own types. The value says what it is. The plan adds what a value cannot
//! show: the schemas of records, and the class of an empty array.

mod captured;
mod items;
mod object;
mod value;

pub(super) use captured::{gather_bytes, holds_record};
pub(super) use object::write_message;
