//! The wrappers as `#[serde(with = "…")]` paths, for fields that keep their own types.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

use super::markers::{self, NumberedName};

/// Reads a `T` from inside the newtype struct `name`.
#[inline]
pub(super) fn unwrap<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    name: &'static str,
    deserializer: D,
) -> Result<T, D::Error> {
    struct Inner<T>(PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for Inner<T> {
        type Value = T;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a newtype struct")
        }

        #[inline]
        fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<T, D::Error> {
            T::deserialize(inner)
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<T, A::Error> {
            (seq.next_element()?).ok_or_else(|| de::Error::invalid_length(0, &self))
        }
    }

    deserializer.deserialize_newtype_struct(name, Inner(PhantomData))
}

/// The pair of functions that `with` calls, for the wrapper with this serde name.
macro_rules! with_functions {
    ($name:expr) => {
        /// Writes `value` as if it were wrapped.
        ///
        /// # Errors
        /// If the serializer fails.
        #[inline]
        pub fn serialize<T: Serialize + ?Sized, S: Serializer>(
            value: &T,
            serializer: S,
        ) -> Result<S::Ok, S::Error> {
            serializer.serialize_newtype_struct($name, value)
        }

        /// Reads a value as if it were wrapped.
        ///
        /// # Errors
        /// If the deserializer fails.
        #[inline]
        pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
            deserializer: D,
        ) -> Result<T, D::Error> {
            unwrap($name, deserializer)
        }
    };
}

/// [`Compound`](super::Compound) as `#[serde(with = "mysql::compound")]`.
pub mod compound {
    use super::*;

    with_functions!(markers::COMPOUND);
}

/// [`NonIgnorable`](super::NonIgnorable) as `#[serde(with = "mysql::non_ignorable")]`.
pub mod non_ignorable {
    use super::*;

    with_functions!(markers::NON_IGNORABLE);
}

/// [`SignedEnum`](super::SignedEnum) as `#[serde(with = "mysql::signed_enum")]`.
pub mod signed_enum {
    use super::*;

    with_functions!(markers::SIGNED_ENUM);
}

/// [`Fixed`](super::Fixed) as `#[serde(with = "mysql::FixedWidth::<3>")]`, on an unsigned
/// integer, an enum, or an `Option` of either.
#[derive(Debug)]
pub enum FixedWidth<const N: usize> {}

impl<const N: usize> FixedWidth<N> {
    const NAME: &str = {
        assert!(matches!(N, 1..=8), "a fixed width is 1 to 8 bytes");
        const { &NumberedName::new(markers::FIXED, N) }.as_str()
    };

    with_functions!(Self::NAME);
}

/// [`Bounded`](super::Bounded) as `#[serde(with = "mysql::MaxLen::<32>")]`, on a string or an
/// `Option` of one.
#[derive(Debug)]
pub enum MaxLen<const N: usize> {}

impl<const N: usize> MaxLen<N> {
    const NAME: &str = const { &NumberedName::new(markers::BOUNDED, N) }.as_str();

    with_functions!(Self::NAME);
}

/// [`ByteString`](super::ByteString) as `#[serde(with = "mysql::byte_string")]`, on a `Vec<u8>`
/// or a `Box<[u8]>`.
pub mod byte_string {
    use alloc::vec::Vec;

    use super::*;

    struct Bytes<B>(B);

    impl Serialize for Bytes<&[u8]> {
        #[inline]
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_bytes(self.0)
        }
    }

    impl<'de> Deserialize<'de> for Bytes<Vec<u8>> {
        #[inline]
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_byte_buf(BytesVisitor).map(Bytes)
        }
    }

    struct BytesVisitor;

    impl<'de> Visitor<'de> for BytesVisitor {
        type Value = Vec<u8>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a byte string")
        }

        fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Vec<u8>, E> {
            Ok(bytes.to_vec())
        }

        fn visit_byte_buf<E>(self, bytes: Vec<u8>) -> Result<Vec<u8>, E> {
            Ok(bytes)
        }

        fn visit_str<E>(self, text: &str) -> Result<Vec<u8>, E> {
            Ok(text.into())
        }

        fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Vec<u8>, A::Error> {
            Vec::deserialize(de::value::SeqAccessDeserializer::new(seq))
        }
    }

    /// Writes `bytes` as a string.
    ///
    /// # Errors
    /// If the serializer fails.
    #[inline]
    pub fn serialize<T: AsRef<[u8]> + ?Sized, S: Serializer>(
        bytes: &T,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(markers::BYTE_STRING, &Bytes(bytes.as_ref()))
    }

    /// Reads a string as bytes.
    ///
    /// # Errors
    /// If the deserializer fails.
    #[inline]
    pub fn deserialize<'de, T: From<Vec<u8>>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        unwrap(markers::BYTE_STRING, deserializer).map(|Bytes(bytes)| T::from(bytes))
    }
}
