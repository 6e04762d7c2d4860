//! [limits]: crate::safety#limits
//! [shape]: crate::shape
//! [types]: crate::types#values
//!
#![doc = include_str!("../../docs/serialisepp.md")]

// The larger steps are forced inline only when optimizing. Without that they would swell the frames
// of a recursive type, which must fit a 2 MiB stack at the depth limit.

mod config;
mod de;
mod plan;
mod ser;
mod view;

use serde::{Deserialize, Serialize};

pub use config::{Config, Dialect};
pub use de::Deserializer;
pub use ser::Serializer;
pub use view::View;

use crate::error::Result;

crate::entry::entry_points!(shaped, default: Config::new());

/// A lazy view of the `T` in `bytes`, with the default settings.
///
/// # Errors
/// As [`Config::view`].
pub fn view<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<View<'a>> {
    Config::new().view::<T>(bytes)
}

/// C++'s `variant<>`, which has no alternatives and yet takes a variant's bytes.
///
/// An enum with no variants cannot stand for it, since such an enum has no values. Other formats
/// store this type as `()`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename = "$polywire::serialisepp::EmptyVariant")]
pub struct EmptyVariant(());

const EMPTY_VARIANT: &str = "$polywire::serialisepp::EmptyVariant";
