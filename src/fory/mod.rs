//! [limits]: crate::safety#limits
//! [shape]: crate::shape
//! [types]: crate::types
//!
#![doc = include_str!("../../docs/fory.md")]

mod dialect;
mod fields;
mod headers;
mod meta;
mod names;
mod read;
mod settings;
mod spelling;
mod type_def;
mod type_id;
mod type_info;

use serde::{Deserialize, Serialize};

use crate::entry::expect_end;
use crate::error::Result;
use crate::wire::SliceInput;
use crate::xlang::ser::encode_with_buffers;
pub use crate::xlang::shared::{Shared, SharedPointer, shared};
pub use crate::xlang::wrappers::{Fixed, Tagged, fixed, tagged};
use settings::Fory;

crate::xlang::api::format_api!(Fory);

impl Config {
    /// With `true`, the default, a message lists the fields of its structs, so that the two sides
    /// may differ. With `false` it has only a hash of them. Both sides must use the same mode.
    #[must_use]
    pub fn compatible(self, compatible: bool) -> Self {
        self.set(|fory| fory.compatible = compatible)
    }

    /// With `false` and compatible mode off, a struct has no hash of its fields, as the C++ runtime
    /// writes it by default. Nothing then checks that both sides have the same fields. The default
    /// is `true`.
    #[doc(alias = "check_struct_version")]
    #[must_use]
    pub fn struct_hash(self, has_hash: bool) -> Self {
        self.set(|fory| fory.struct_hash = has_hash)
    }

    /// Set this when the peer tracks references: Java then needs the root, and the fields named by
    /// [`Registration::reference`], to be flagged as tracked. The default is `false`. Reading does
    /// not depend on it.
    #[must_use]
    pub fn track_references(self, track: bool) -> Self {
        self.set(|fory| fory.track_references = track)
    }

    /// Says whether, in a message with out-of-band buffers, packed arrays may be among them as
    /// binary data may. Java writes them so. The default is `false`, as pyfory writes them.
    #[must_use]
    pub fn out_of_band_arrays(self, out_of_band: bool) -> Self {
        self.set(|fory| fory.out_of_band_arrays = out_of_band)
    }

    /// Writes a message, and keeps each binary value of at least `shortest` bytes out of it. Gives
    /// the message and those buffers, in the order in which a reader asks for them.
    ///
    /// With [`out_of_band_arrays`](Self::out_of_band_arrays), packed arrays are kept out too.
    ///
    /// # Errors
    /// As [`serialize`](Self::serialize).
    pub fn serialize_with_buffers<'de, T: Serialize + Deserialize<'de>>(
        &self,
        value: &T,
        shortest: usize,
    ) -> Result<(Vec<u8>, Vec<Vec<u8>>)> {
        let codec = self.codec.with_buffers(|fory| fory.writes_buffers = true);
        encode_with_buffers(codec.plan_to_write::<T>()?, &self.limits, value, shortest)
    }

    /// Reads a message whose writer kept these buffers out of it. It may borrow from both.
    ///
    /// # Errors
    /// As [`deserialize`](Self::deserialize), and if the message needs more buffers.
    pub fn deserialize_with_buffers<'de, T: Deserialize<'de>>(
        &self,
        bytes: &'de [u8],
        buffers: &[&'de [u8]],
    ) -> Result<T> {
        let (value, used) = (self.codec).decode(&self.limits, SliceInput::new(bytes), buffers)?;
        expect_end(used, bytes.len())?;
        Ok(value)
    }
}

impl<'a, 'de> Deserializer<'a, 'de> {
    /// Supplies the buffers that the writer kept out of the message, in their order.
    #[must_use]
    pub fn buffers(mut self, buffers: &'a [&'de [u8]]) -> Self {
        self.0.buffers = buffers;
        self
    }
}
