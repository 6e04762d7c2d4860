//! Settings, as types. Start from [`DefaultOptions`] and call the builders of [`Options`].

mod builders;
mod legacy;

use std::io::{Read, Write};
use std::marker::PhantomData;

use polywire::bincode::__compat::{append, to_vec_by_cursor};
use serde::de::{DeserializeOwned, DeserializeSeed};
use serde::{Deserialize, Serialize};

pub(crate) use self::builders::sealed;
pub use self::builders::{
    AllowTrailing, BigEndian, Bounded, DefaultOptions, FixintEncoding, Infinite, LittleEndian,
    NativeEndian, RejectTrailing, VarintEncoding, WithOtherEndian, WithOtherIntEncoding,
    WithOtherLimit, WithOtherTrailing,
};
#[allow(deprecated)]
pub use self::legacy::Config;
use crate::de::read::IoReader;
use crate::dialect::unlimited;
use crate::{BincodeRead, Deserializer, Result, Serializer, error, ser};

/// Settings, and the actions that use them. Of two calls for one setting, the later wins.
///
/// ```
/// use polywire_bincode1::{Options, options};
///
/// let bytes = options().with_big_endian().with_limit(16).serialize(&300u32)?;
/// assert_eq!(bytes, [0xfb, 0x01, 0x2c]);
/// # Ok::<(), polywire_bincode1::Error>(())
/// ```
pub trait Options: sealed::Settings + Sized {
    /// Removes the size limit.
    #[inline]
    fn with_no_limit(self) -> WithOtherLimit<Self, Infinite> {
        WithOtherLimit::new(self, Infinite)
    }

    /// Limits the bytes to write, or to read from a reader. Through `&mut self`, the limit runs
    /// down from call to call.
    #[inline]
    fn with_limit(self, limit: u64) -> WithOtherLimit<Self, Bounded> {
        WithOtherLimit::new(self, Bounded(limit))
    }

    /// Puts the least significant byte first.
    #[inline]
    fn with_little_endian(self) -> WithOtherEndian<Self, LittleEndian> {
        WithOtherEndian::new(self)
    }

    /// Puts the most significant byte first.
    #[inline]
    fn with_big_endian(self) -> WithOtherEndian<Self, BigEndian> {
        WithOtherEndian::new(self)
    }

    /// Uses the machine's byte order.
    #[inline]
    fn with_native_endian(self) -> WithOtherEndian<Self, NativeEndian> {
        WithOtherEndian::new(self)
    }

    /// Writes integers, lengths and variant indexes as varints.
    #[inline]
    fn with_varint_encoding(self) -> WithOtherIntEncoding<Self, VarintEncoding> {
        WithOtherIntEncoding::new(self)
    }

    /// Writes integers at full width, lengths as `u64` and variant indexes as `u32`.
    #[inline]
    fn with_fixint_encoding(self) -> WithOtherIntEncoding<Self, FixintEncoding> {
        WithOtherIntEncoding::new(self)
    }

    /// Makes bytes after the value in a slice an error.
    #[inline]
    fn reject_trailing_bytes(self) -> WithOtherTrailing<Self, RejectTrailing> {
        WithOtherTrailing::new(self)
    }

    /// Ignores bytes after the value in a slice.
    #[inline]
    fn allow_trailing_bytes(self) -> WithOtherTrailing<Self, AllowTrailing> {
        WithOtherTrailing::new(self)
    }

    /// Writes `value` to a new vector.
    ///
    /// # Errors
    /// If the value is over the limit, has a sequence of unknown length, or fails by itself.
    #[inline]
    fn serialize<S: Serialize + ?Sized>(mut self, value: &S) -> Result<Vec<u8>> {
        ser::check_limit(value, &mut self)?;
        to_vec_by_cursor(|out| append(value, out, unlimited::<Self>()))
    }

    /// The bytes that [`serialize`](Self::serialize) would write.
    ///
    /// # Errors
    /// As [`serialize`](Self::serialize).
    #[inline]
    fn serialized_size<T: Serialize + ?Sized>(mut self, value: &T) -> Result<u64> {
        ser::measure(value, &mut self)
    }

    /// Writes `value` to `writer`, piece by piece and without flushing.
    ///
    /// # Errors
    /// As [`serialize`](Self::serialize), and if the writer fails. Over the limit, nothing is
    /// written.
    #[inline]
    fn serialize_into<W: Write, T: Serialize + ?Sized>(
        mut self,
        writer: W,
        value: &T,
    ) -> Result<()> {
        ser::check_limit(value, &mut self)?;
        value.serialize(Serializer::new(writer, self).codec())
    }

    /// Reads a value from `bytes`, which it may borrow from. The limit does not apply.
    ///
    /// # Errors
    /// If the bytes are not a `T`, or more follow and these options refuse that.
    #[inline]
    fn deserialize<'a, T: Deserialize<'a>>(self, bytes: &'a [u8]) -> Result<T> {
        self.deserialize_seed(PhantomData, bytes)
    }

    #[doc(hidden)]
    #[inline]
    fn deserialize_in_place<'a, R: BincodeRead<'a>, T: Deserialize<'a>>(
        self,
        reader: R,
        place: &mut T,
    ) -> Result<()> {
        T::deserialize_in_place(Deserializer::with_bincode_read(reader, self).codec(), place)
    }

    /// As [`deserialize`](Self::deserialize), through a seed.
    ///
    /// # Errors
    /// As [`deserialize`](Self::deserialize).
    #[inline]
    fn deserialize_seed<'a, T: DeserializeSeed<'a>>(
        self,
        seed: T,
        bytes: &'a [u8],
    ) -> Result<T::Value> {
        let codec = polywire::bincode::Deserializer::slice_with_dialect(bytes, unlimited::<Self>());
        let (value, used) = codec.read(seed)?;
        if Self::REJECT_TRAILING && used < bytes.len() {
            return Err(error::custom(
                "Slice had bytes remaining after deserialization",
            ));
        }
        Ok(value)
    }

    /// Reads a value from `reader`, and no byte past it.
    ///
    /// # Errors
    /// If the bytes are not a `T` or are over the limit, or the reader fails.
    #[inline]
    fn deserialize_from<R: Read, T: DeserializeOwned>(self, reader: R) -> Result<T> {
        self.deserialize_from_seed(PhantomData, reader)
    }

    /// As [`deserialize_from`](Self::deserialize_from), through a seed.
    ///
    /// # Errors
    /// As [`deserialize_from`](Self::deserialize_from).
    #[inline]
    fn deserialize_from_seed<'a, R: Read, T: DeserializeSeed<'a>>(
        self,
        seed: T,
        reader: R,
    ) -> Result<T::Value> {
        self.deserialize_from_custom_seed(seed, IoReader::new(reader))
    }

    /// Reads a value from the caller's own [`BincodeRead`].
    ///
    /// # Errors
    /// As [`deserialize_from`](Self::deserialize_from).
    #[inline]
    fn deserialize_from_custom<'a, R: BincodeRead<'a>, T: DeserializeOwned>(
        self,
        reader: R,
    ) -> Result<T> {
        self.deserialize_from_custom_seed(PhantomData, reader)
    }

    /// As [`deserialize_from_custom`](Self::deserialize_from_custom), through a seed.
    ///
    /// # Errors
    /// As [`deserialize_from`](Self::deserialize_from).
    #[inline]
    fn deserialize_from_custom_seed<'a, R: BincodeRead<'a>, T: DeserializeSeed<'a>>(
        self,
        seed: T,
        reader: R,
    ) -> Result<T::Value> {
        seed.deserialize(Deserializer::with_bincode_read(reader, self).codec())
    }
}

impl<O: sealed::Settings> Options for O {}
