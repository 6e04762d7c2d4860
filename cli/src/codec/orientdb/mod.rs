//! What the command needs for OrientDB alone.

pub mod document;
pub mod own_json;
pub mod schema;
