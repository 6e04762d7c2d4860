#![doc = include_str!("../README.md")]

pub mod config;
pub mod de;
mod dialect;
mod error;
mod ser;

use std::io::{Read, Write};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[allow(deprecated)]
pub use config::{Config, DefaultOptions, Options};
pub use de::Deserializer;
pub use de::read::BincodeRead;
pub use error::{Error, ErrorKind, Result};
pub use ser::Serializer;

/// The settings of the free functions, to be changed at run time.
#[deprecated(note = "use `options()`, whose defaults differ")]
#[allow(deprecated)]
pub fn config() -> Config {
    Config::new()
}

/// Varints, little-endian, no limit, and no trailing bytes. These are *not* the settings of the
/// free functions.
#[inline]
pub fn options() -> DefaultOptions {
    DefaultOptions::new()
}

#[inline]
fn plain() -> impl Options {
    options().with_fixint_encoding().allow_trailing_bytes()
}

/// Writes `value` to a new vector.
///
/// # Errors
/// As [`Options::serialize`].
#[inline]
pub fn serialize<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    plain().serialize(value)
}

/// Writes `value` to `writer`, piece by piece and without flushing.
///
/// # Errors
/// As [`Options::serialize_into`].
#[inline]
pub fn serialize_into<W: Write, T: Serialize + ?Sized>(writer: W, value: &T) -> Result<()> {
    plain().serialize_into(writer, value)
}

/// The bytes that [`serialize`] would write.
///
/// # Errors
/// As [`Options::serialize`].
#[inline]
pub fn serialized_size<T: Serialize + ?Sized>(value: &T) -> Result<u64> {
    plain().serialized_size(value)
}

/// Reads a value from the front of `bytes`, and ignores the rest.
///
/// # Errors
/// If the bytes are not a `T`.
#[inline]
pub fn deserialize<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T> {
    plain().deserialize(bytes)
}

/// Reads a value from `reader`, and no byte past it.
///
/// # Errors
/// If the bytes are not a `T`, or the reader fails.
#[inline]
pub fn deserialize_from<R: Read, T: DeserializeOwned>(reader: R) -> Result<T> {
    plain().deserialize_from(reader)
}

/// Reads a value from the caller's own [`BincodeRead`].
///
/// # Errors
/// As [`deserialize_from`].
#[inline]
pub fn deserialize_from_custom<'a, R: BincodeRead<'a>, T: DeserializeOwned>(
    reader: R,
) -> Result<T> {
    plain().deserialize_from_custom(reader)
}

#[doc(hidden)]
#[inline]
pub fn deserialize_in_place<'a, R: BincodeRead<'a>, T: Deserialize<'a>>(
    reader: R,
    place: &mut T,
) -> Result<()> {
    plain().deserialize_in_place(reader, place)
}
