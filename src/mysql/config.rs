use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::{Deserializer, ser};
use crate::error::Result;
use crate::limits::Limits;

/// The limits for reading and writing. The format itself has no settings.
///
/// ```
/// use polywire::mysql::Config;
///
/// let shallow = Config::new().max_depth(1);
/// assert_eq!(shallow.serialize(&vec![7u32])?, [0x02, 0x0e]);
/// assert!(shallow.serialize(&vec![vec![7u32]]).is_err());
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Config {
    pub(super) limits: Limits,
}

impl Config {
    /// The default limits.
    pub const fn new() -> Self {
        Self {
            limits: Limits::DEFAULT,
        }
    }

    #[inline]
    pub(super) fn encode<T: Serialize + ?Sized>(&self, value: &T, out: &mut Vec<u8>) -> Result<()> {
        ser::append(value, out, self)
    }

    #[inline]
    pub(super) fn decode<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<(T, usize)> {
        let mut deserializer = Deserializer::from_slice(bytes, self);
        let value = deserializer.read_root()?;
        Ok((value, deserializer.offset()))
    }

    #[cfg(feature = "std")]
    pub(super) fn decode_from<T: serde::de::DeserializeOwned>(
        &self,
        input: crate::wire::ReaderInput<impl std::io::Read>,
    ) -> Result<T> {
        Deserializer::new(input, self).read_root()
    }
}
