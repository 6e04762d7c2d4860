#![doc = include_str!("../../docs/mysql.md")]

// What runs for each field is forced inline, so that its id and place fold to constants. Debug
// builds are left alone: there it only makes the frames of recursive types larger.

mod config;
mod de;
mod gtid;
mod header;
mod place;
mod ser;
mod with;
mod wrappers;

pub use config::Config;
pub use de::Deserializer;
pub use gtid::TaggedGtidEvent;
pub use ser::Serializer;
pub use with::{FixedWidth, MaxLen, byte_string, compound, non_ignorable, signed_enum};
pub use wrappers::{Bounded, ByteString, Compound, Fixed, NonIgnorable, SignedEnum};

crate::entry::entry_points!(default: &Config::new());
