#![doc = include_str!("../../docs/mysql.md")]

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
