//! The settings, and the entry points that turn them into types.

use alloc::vec::Vec;
use core::marker::PhantomData;

use serde::{Deserialize, Serialize};

use super::dialect::{Constant, Native, Runtime};
use super::{Deserializer, ser};
use crate::error::Result;
use crate::limits::Limits;

/// Integer encoding, byte order and limits.
///
/// ```
/// use polywire::bincode::Config;
///
/// let config = Config::new().varint().big_endian();
/// assert_eq!(config.serialize(&300u32)?, [0xfb, 0x01, 0x2c]);
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Config {
    settings: Runtime,
    pub(super) limits: Limits,
}

/// Evaluates `$body` with `$dialect` as the config's settings in the form of a type.
macro_rules! with_constant_settings {
    ($config:expr, $dialect:ident => $body:expr) => {
        with_constant_settings!($config, $dialect => $body; false false, false true, true false, true true)
    };
    ($config:expr, $dialect:ident => $body:expr; $($varint:literal $big_endian:literal),*) => {
        match $config.settings {$(
            Runtime { varint: $varint, big_endian: $big_endian } => {
                let $dialect = Native::new(Constant::<$varint, $big_endian>, &$config.limits);
                $body
            }
        )*}
    };
}

impl Config {
    /// The bytes of bincode 1's `serialize`: integers at full width, little-endian.
    pub const fn new() -> Self {
        Self {
            settings: Runtime {
                varint: false,
                big_endian: false,
            },
            limits: Limits::DEFAULT,
        }
    }

    /// Writes integers, lengths and variant indexes as varints: the bytes of bincode 2's
    /// `standard()` and of bincode 1's `options()`.
    #[must_use]
    pub const fn varint(mut self) -> Self {
        self.settings.varint = true;
        self
    }

    /// Puts the most significant byte of a number first.
    #[must_use]
    pub const fn big_endian(mut self) -> Self {
        self.settings.big_endian = true;
        self
    }

    pub(super) fn dialect(&self) -> Native {
        Native::new(self.settings, &self.limits)
    }

    #[inline]
    fn encode<T: Serialize + ?Sized>(&self, value: &T, out: &mut Vec<u8>) -> Result<()> {
        with_constant_settings!(self, dialect => ser::append(value, out, dialect))
    }

    #[inline]
    fn decode<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<(T, usize)> {
        with_constant_settings!(self, dialect => {
            Deserializer::slice_with_dialect(bytes, dialect).read(PhantomData)
        })
    }

    /// Beside the cost of each read, a branch on a setting is nothing, so this is compiled once.
    #[cfg(feature = "std")]
    fn decode_from<T: serde::de::DeserializeOwned>(
        &self,
        input: crate::wire::ReaderInput<impl std::io::Read>,
    ) -> Result<T> {
        let (value, _) = Deserializer::with_dialect(input, self.dialect()).read(PhantomData)?;
        Ok(value)
    }
}

/// `Config::new()` as a type, so that the free functions compile one codec and not four.
struct Defaults;

impl Defaults {
    #[inline]
    fn dialect() -> Native<Constant<false, false>> {
        Native::new(Constant, &Limits::DEFAULT)
    }

    #[inline]
    fn encode<T: Serialize + ?Sized>(self, value: &T, out: &mut Vec<u8>) -> Result<()> {
        ser::append(value, out, Self::dialect())
    }

    #[inline]
    fn decode<'de, T: Deserialize<'de>>(self, bytes: &'de [u8]) -> Result<(T, usize)> {
        Deserializer::slice_with_dialect(bytes, Self::dialect()).read(PhantomData)
    }

    #[cfg(feature = "std")]
    fn deserialize_from<T: serde::de::DeserializeOwned>(
        self,
        reader: impl std::io::Read,
    ) -> Result<T> {
        Config::new().deserialize_from(reader)
    }
}

crate::entry::entry_points!(default: Defaults);
