//! [limits]: crate::safety#limits
//! [shape]: crate::shape
//! [types]: crate::types
//!
#![doc = include_str!("../../docs/hazelcast.md")]

mod builtin;
mod compile;
mod config;
mod cursor;
mod de;
mod embedded;
mod encoding;
mod kind;
mod partition;
mod plan;
mod scalar;
mod schema;
mod schema_bytes;
mod ser;
mod wrappers;

pub use config::Config;
pub use de::{Deserializer, View};
pub use kind::{Dialect, FieldKind};
pub use partition::{partition_hash, partition_id, set_partition_key};
pub use schema::Schema;
pub use ser::Serializer;
pub use wrappers::{Boxed, Json, Utf16, Uuid, boxed, json, utf16, uuid};

static DEFAULT: Config = Config::new();

crate::entry::entry_points!(shaped, default: DEFAULT);
