//! The deprecated settings that are values and not types.

#![allow(deprecated)]

use std::io::{Read, Write};

use serde::de::{DeserializeOwned, DeserializeSeed};
use serde::{Deserialize, Serialize};

use super::Options;
use crate::{BincodeRead, Result};

/// A limit and a byte order. Integers have full width, and trailing bytes are allowed.
#[derive(Clone, Debug)]
#[deprecated(note = "use `DefaultOptions` and `Options`, whose defaults differ")]
pub struct Config {
    limit: SizeLimit,
    endian: ByteOrder,
}

#[derive(Clone, Copy, Debug)]
enum SizeLimit {
    Unlimited,
    Limited(u64),
}

#[derive(Clone, Copy, Debug)]
enum ByteOrder {
    Big,
    Little,
    Native,
}

/// Calls an action of [`Options`] on the type that has the config's settings.
macro_rules! act {
    ($config:ident.$action:ident $arguments:tt) => {{
        let plain = crate::plain();
        match ($config.limit, $config.is_big_endian()) {
            (SizeLimit::Unlimited, false) => plain.$action $arguments,
            (SizeLimit::Unlimited, true) => plain.with_big_endian().$action $arguments,
            (SizeLimit::Limited(bytes), false) => plain.with_limit(bytes).$action $arguments,
            (SizeLimit::Limited(bytes), true) => {
                plain.with_limit(bytes).with_big_endian().$action $arguments
            }
        }
    }};
}

impl Config {
    pub(crate) fn new() -> Self {
        Self {
            limit: SizeLimit::Unlimited,
            endian: ByteOrder::Little,
        }
    }

    fn is_big_endian(&self) -> bool {
        match self.endian {
            ByteOrder::Big => true,
            ByteOrder::Little => false,
            ByteOrder::Native => cfg!(target_endian = "big"),
        }
    }

    /// As [`Options::with_no_limit`].
    pub fn no_limit(&mut self) -> &mut Self {
        self.limit = SizeLimit::Unlimited;
        self
    }

    /// As [`Options::with_limit`].
    pub fn limit(&mut self, limit: u64) -> &mut Self {
        self.limit = SizeLimit::Limited(limit);
        self
    }

    /// As [`Options::with_little_endian`].
    pub fn little_endian(&mut self) -> &mut Self {
        self.endian = ByteOrder::Little;
        self
    }

    /// As [`Options::with_big_endian`].
    pub fn big_endian(&mut self) -> &mut Self {
        self.endian = ByteOrder::Big;
        self
    }

    /// As [`Options::with_native_endian`].
    pub fn native_endian(&mut self) -> &mut Self {
        self.endian = ByteOrder::Native;
        self
    }

    /// As [`Options::serialize`], errors included.
    pub fn serialize<T: Serialize + ?Sized>(&self, value: &T) -> Result<Vec<u8>> {
        act!(self.serialize(value))
    }

    /// As [`Options::serialized_size`], errors included.
    pub fn serialized_size<T: Serialize + ?Sized>(&self, value: &T) -> Result<u64> {
        act!(self.serialized_size(value))
    }

    /// As [`Options::serialize_into`], errors included.
    pub fn serialize_into<W: Write, T: Serialize + ?Sized>(
        &self,
        writer: W,
        value: &T,
    ) -> Result<()> {
        act!(self.serialize_into(writer, value))
    }

    /// As [`Options::deserialize`], errors included.
    pub fn deserialize<'a, T: Deserialize<'a>>(&self, bytes: &'a [u8]) -> Result<T> {
        act!(self.deserialize(bytes))
    }

    #[doc(hidden)]
    pub fn deserialize_in_place<'a, R: BincodeRead<'a>, T: Deserialize<'a>>(
        &self,
        reader: R,
        place: &mut T,
    ) -> Result<()> {
        act!(self.deserialize_in_place(reader, place))
    }

    /// As [`Options::deserialize_seed`], errors included.
    pub fn deserialize_seed<'a, T: DeserializeSeed<'a>>(
        &self,
        seed: T,
        bytes: &'a [u8],
    ) -> Result<T::Value> {
        act!(self.deserialize_seed(seed, bytes))
    }

    /// As [`Options::deserialize_from`], errors included.
    pub fn deserialize_from<R: Read, T: DeserializeOwned>(&self, reader: R) -> Result<T> {
        act!(self.deserialize_from(reader))
    }

    /// As [`Options::deserialize_from_seed`], errors included.
    pub fn deserialize_from_seed<'a, R: Read, T: DeserializeSeed<'a>>(
        &self,
        seed: T,
        reader: R,
    ) -> Result<T::Value> {
        act!(self.deserialize_from_seed(seed, reader))
    }

    /// As [`Options::deserialize_from_custom`], errors included.
    pub fn deserialize_from_custom<'a, R: BincodeRead<'a>, T: DeserializeOwned>(
        &self,
        reader: R,
    ) -> Result<T> {
        act!(self.deserialize_from_custom(reader))
    }

    /// As [`Options::deserialize_from_custom_seed`], errors included.
    pub fn deserialize_from_custom_seed<'a, R: BincodeRead<'a>, T: DeserializeSeed<'a>>(
        &self,
        seed: T,
        reader: R,
    ) -> Result<T::Value> {
        act!(self.deserialize_from_custom_seed(seed, reader))
    }
}
