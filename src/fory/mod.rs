#![doc = include_str!("../../docs/fory.md")]

mod dialect;
mod fields;
mod names;
mod type_def;
mod type_info;

use serde::Deserialize;

use crate::entry::expect_end;
use crate::error::Result;
use crate::wire::SliceInput;
pub use crate::xlang::wrappers::{Fixed, Tagged, fixed, tagged};
use dialect::Fory;

crate::xlang::api::format_api!(Fory);

impl Config {
    /// Registers a struct or enum under the name that peers know it by, such as `"shop.Order"`.
    ///
    /// # Errors
    /// As [`register_with`](Self::register_with), and if the name is empty.
    pub fn register_name<'de, T: Deserialize<'de>>(self, name: &str) -> Result<Self> {
        self.register_with::<T>(Registration::name(name))
    }

    /// With `true`, the default, a message lists the fields of its structs, so that the two sides
    /// may differ. With `false` it has only a hash of them. Both sides must use the same mode.
    #[must_use]
    pub fn compatible(self, compatible: bool) -> Self {
        self.set(|fory| fory.compatible = compatible)
    }

    /// Sets how many fields one type definition may have. The default is 512.
    #[must_use]
    pub fn max_type_fields(self, fields: usize) -> Self {
        self.set(|fory| fory.max_type_fields = fields)
    }

    /// Sets how many bytes one type definition or name may have. The default is 4096.
    #[must_use]
    pub fn max_type_bytes(self, bytes: usize) -> Self {
        self.set(|fory| fory.max_type_bytes = bytes)
    }

    /// Says whether, in a message with out-of-band buffers, packed arrays may be among them as
    /// binary data may. Java writes them so. The default is `false`, as pyfory writes them.
    #[must_use]
    pub fn out_of_band_arrays(self, out_of_band: bool) -> Self {
        self.set(|fory| fory.out_of_band_arrays = out_of_band)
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

    fn set(self, change: impl FnOnce(&mut Fory)) -> Self {
        let codec = self.codec.set(change);
        Self { codec, ..self }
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
