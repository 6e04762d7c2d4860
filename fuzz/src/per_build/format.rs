//! The calls that all formats have, behind one trait.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::library::{Result, bincode, fory, fury, hazelcast, mysql, orientdb, serialisepp};

/// It is low, so that no input takes long. `tests/limits` covers the default.
const MAX_EXPANSION: usize = 2 << 10;
/// Past 32 levels, the library looks at the stack too.
const MAX_DEPTH: usize = 40;

/// A format's `Config`.
pub trait Format: Sized + Sync + 'static {
    fn with_low_limits(self) -> Self;
    fn write<T: Serialize + DeserializeOwned>(&self, value: &T) -> Result<Vec<u8>>;
    /// Gives the first value in `bytes`, and the length of its message.
    fn read<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<(T, usize)>;
    fn read_stream<T: DeserializeOwned>(&self, reader: &mut &[u8]) -> Result<T>;
}

/// The configs with low limits, kept for the rest of the run.
pub fn dialects<F: Format>(configs: impl IntoIterator<Item = F>) -> &'static [F] {
    Vec::from_iter(configs.into_iter().map(F::with_low_limits)).leak()
}

/// The item that an input's `setting` picks.
pub fn pick<T>(items: &[T], setting: usize) -> &T {
    &items[setting % items.len()]
}

macro_rules! formats {
    ($($module:ident)*) => {$(
        impl Format for $module::Config {
            fn with_low_limits(self) -> Self {
                self.max_expansion(MAX_EXPANSION).max_depth(MAX_DEPTH)
            }

            #[inline(never)]
            fn write<T: Serialize + DeserializeOwned>(&self, value: &T) -> Result<Vec<u8>> {
                self.serialize(value)
            }

            #[inline(never)]
            fn read<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<(T, usize)> {
                let (value, rest) = self.deserialize_prefix(bytes)?;
                Ok((value, bytes.len() - rest.len()))
            }

            #[inline(never)]
            fn read_stream<T: DeserializeOwned>(&self, reader: &mut &[u8]) -> Result<T> {
                self.deserialize_from(reader)
            }
        }
    )*};
}

formats!(bincode mysql serialisepp hazelcast fory fury orientdb);
