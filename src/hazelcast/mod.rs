#![doc = include_str!("../../docs/hazelcast.md")]

mod compile;
mod config;
mod de;
mod embedded;
mod encoding;
mod flat;
mod kind;
mod lanes;
mod name;
mod partition;
mod plan;
mod scalar;
mod schema;
mod ser;
mod stamp;
mod wrappers;

pub use config::Config;
pub use de::{Deserializer, View};
pub use kind::{Dialect, FieldKind};
pub use partition::{partition_hash, partition_id, set_partition_key};
pub use schema::Schema;
pub use ser::Serializer;
pub use wrappers::{Boxed, Utf16, boxed, utf16};

/// Marks a branch, so that the optimizer lays out and inlines the code for the other.
#[cold]
#[inline]
fn unlikely() {}

static DEFAULT: Config = Config::new();

crate::entry::entry_points!(shaped, default: DEFAULT);
