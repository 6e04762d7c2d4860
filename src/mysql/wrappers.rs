//! Types that say what a MySQL field definition says and serde cannot.
//!
//! Each is a newtype struct to serde, so other formats see only what it holds.

use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::with::{FixedWidth, MaxLen, byte_string};

/// An unsigned integer of exactly `N` little-endian bytes, from 1 to 8, in place of a varint.
///
/// A value that needs more bytes is an error. [`FixedWidth`] does the same for a field that keeps
/// its type.
///
/// ```
/// use polywire::mysql::{Fixed, to_bytes};
///
/// assert_eq!(to_bytes(&Fixed::<3>(0x0102))?, [0x02, 0x01, 0x00]);
/// assert!(to_bytes(&Fixed::<1>(256)).is_err());
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fixed<const N: usize>(pub u64);

impl<const N: usize> Serialize for Fixed<N> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        FixedWidth::<N>::serialize(&self.0, serializer)
    }
}

impl<'de, const N: usize> Deserialize<'de> for Fixed<N> {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        FixedWidth::<N>::deserialize(deserializer).map(Self)
    }
}

/// A string of at most `N` bytes. A longer one is an error, on writing and on reading.
///
/// `T` may also be `&str`, [`ByteString`] or the like. [`MaxLen`] does the same for a field that
/// keeps its type.
///
/// ```
/// use polywire::mysql::{Bounded, to_bytes};
///
/// assert_eq!(to_bytes(&Bounded::<2, _>("ab"))?, b"\x04ab");
/// assert!(to_bytes(&Bounded::<2, _>("abc")).is_err());
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bounded<const N: usize, T = String>(pub T);

impl<const N: usize, T: Serialize> Serialize for Bounded<N, T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        MaxLen::<N>::serialize(&self.0, serializer)
    }
}

impl<'de, const N: usize, T: Deserialize<'de>> Deserialize<'de> for Bounded<N, T> {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        MaxLen::<N>::deserialize(deserializer).map(Self)
    }
}

/// A string that need not be UTF-8. A plain `Vec<u8>` is a vector of varints instead.
///
/// [`byte_string`] does the same for a field that keeps its type.
///
/// ```
/// use polywire::mysql::{ByteString, to_bytes};
///
/// assert_eq!(to_bytes(&ByteString(vec![0xff]))?, [0x02, 0xff]);
/// assert_eq!(to_bytes(&vec![0xff_u8])?, [0x02, 0xfd, 0x03]);
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ByteString(#[serde(with = "byte_string")] pub Vec<u8>);

/// A nested message that MySQL defines with `define_compound_field`: its size counts its field id.
///
/// The bytes do not show whether a field is compound, so writer and reader must agree. The
/// [`compound`](super::compound) module does the same for a field that keeps its type.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(transparent)]
#[serde(bound(serialize = "T: Serialize", deserialize = "T: Deserialize<'de>"))]
pub struct Compound<T>(#[serde(with = "super::compound")] pub T);

/// A field with the unknown-field policy `error`: when it is written, a reader that does not know
/// it refuses the message.
///
/// The [`non_ignorable`](super::non_ignorable) module does the same for a field that keeps its
/// type.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(transparent)]
#[serde(bound(serialize = "T: Serialize", deserialize = "T: Deserialize<'de>"))]
pub struct NonIgnorable<T>(#[serde(with = "super::non_ignorable")] pub T);

/// An enum whose variant index is written as a signed integer, as for a C++ `enum class` with no
/// stated base type.
///
/// The [`signed_enum`](super::signed_enum) module does the same for a field that keeps its type.
/// For values with gaps or below zero, see [the module's docs](super#enums).
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(transparent)]
#[serde(bound(serialize = "T: Serialize", deserialize = "T: Deserialize<'de>"))]
pub struct SignedEnum<T>(#[serde(with = "super::signed_enum")] pub T);
