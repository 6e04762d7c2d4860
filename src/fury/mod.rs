//! [fory]: crate::fory
//! [limits]: crate::safety#limits
//! [types]: crate::types
//!
#![doc = include_str!("../../docs/fury.md")]

mod definition;
mod dialect;
mod field_type;
mod fields;
mod headers;
mod meta_share;
mod read;
mod settings;
mod type_id;

pub use crate::xlang::shared::{Shared, SharedPointer, shared};
pub use crate::xlang::wrappers::{Fixed, Tagged, fixed, tagged};
use settings::Fury;
pub use settings::{LongEncoding, StringEncoding};

crate::xlang::api::format_api!(Fury);

impl Config {
    /// With `true`, a message ends with the field lists of its structs, so that the two sides may
    /// differ: the draft's schema evolution with shared meta. The default is `false`, its
    /// schema-consistent mode. Both sides must use the same mode.
    #[doc(alias = "schema_evolution", alias = "meta_share")]
    #[must_use]
    pub fn compatible(self, compatible: bool) -> Self {
        self.set(|fury| fury.shares_meta = compatible)
    }

    /// Sets how 64-bit integers are stored. The default is [`LongEncoding::Sli`].
    ///
    /// In schema-consistent mode a field does not show its encoding, so both sides must agree.
    #[must_use]
    pub fn long_encoding(self, encoding: LongEncoding) -> Self {
        self.set(|fury| fury.longs = encoding)
    }

    /// Sets how strings are written. The default is [`StringEncoding::Utf8`]. All are read.
    #[must_use]
    pub fn string_encoding(self, encoding: StringEncoding) -> Self {
        self.set(|fury| fury.strings = encoding)
    }

    /// With `true`, decimals and big integers are stored as strings. By default they are an error,
    /// since a peer would expect the draft's decimal, which has no layout.
    #[must_use]
    pub fn decimals_as_text(self, as_text: bool) -> Self {
        self.set(|fury| fury.decimals_as_text = as_text)
    }
}
