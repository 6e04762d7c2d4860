//! Reading Hazelcast's own types. The message says what each object is, so the plan serves only the
//! records among them.

mod items;
mod object;
mod stream;
mod value;

pub(super) use object::{Object, Objects};
pub(super) use stream::take_object;
pub(super) use value::{BuiltinReader, Position};
