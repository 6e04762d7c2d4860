//! [limits]: crate::safety#limits
//!
#![doc = include_str!("../../docs/mysql.md")]

// What runs for each field of a number is forced inline, so that its id and context fold to
// constants. Debug builds are left alone: there it only makes the frames of recursive types larger.

mod config;
mod context;
mod de;
mod gtid;
mod header;
mod markers;
mod ser;
mod with;
mod wrappers;

pub use config::Config;
pub use de::Deserializer;
pub use gtid::{Gtid, GtidSet, TaggedGtidEvent};
pub use ser::Serializer;
pub use with::{FixedWidth, MaxLen, byte_string, compound, non_ignorable, signed_enum};
pub use wrappers::{Bounded, ByteString, Compound, Fixed, NonIgnorable, SignedEnum};

use crate::error::Result;

crate::entry::entry_points!(default: &Config::new());

impl Config {
    #[inline]
    fn encode<T: serde::Serialize + ?Sized>(
        &self,
        value: &T,
        out: &mut alloc::vec::Vec<u8>,
    ) -> Result<()> {
        ser::append(value, out, self)
    }

    #[inline]
    fn decode<'de, T: serde::Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<(T, usize)> {
        let mut deserializer = Deserializer::from_slice(bytes, self);
        let value = deserializer.read_root()?;
        Ok((value, deserializer.offset()))
    }

    #[cfg(feature = "std")]
    fn decode_from<T: serde::de::DeserializeOwned>(
        &self,
        input: crate::wire::ReaderInput<impl std::io::Read>,
    ) -> Result<T> {
        Deserializer::new(input, self).read_root()
    }
}
