//! Wrappers that choose how a collection is stored.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::ser::{Serialize, Serializer};

use super::bridge::Marker;

/// Defines a wrapper that marks its content with a newtype name, and its `with` module.
macro_rules! marked_wrapper {
    ($(#[$doc:meta])* $wrapper:ident, $module:ident, $name:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $wrapper<T>(pub T);

        impl<T: serde::Serialize> serde::Serialize for $wrapper<T> {
            #[inline]
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $module::serialize(&self.0, serializer)
            }
        }

        impl<'de, T: serde::Deserialize<'de>> serde::Deserialize<'de> for $wrapper<T> {
            #[inline]
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $crate::types::bridge::deserialize_marked($name, deserializer).map(Self)
            }
        }

        #[doc = concat!("For `#[serde(with)]`: stores a field as [`", stringify!($wrapper), "`] does.")]
        pub mod $module {
            use serde::{Deserialize, Deserializer, Serialize, Serializer};

            #[allow(unused_imports)]
            use super::*;

            /// Writes the field.
            ///
            /// # Errors
            /// Those of the serializer.
            #[inline]
            pub fn serialize<T: Serialize + ?Sized, S: Serializer>(
                value: &T,
                serializer: S,
            ) -> Result<S::Ok, S::Error> {
                serializer.serialize_newtype_struct($name, value)
            }

            /// Reads the field.
            ///
            /// # Errors
            /// Those of the deserializer.
            #[inline]
            pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
                deserializer: D,
            ) -> Result<T, D::Error> {
                $wrapper::deserialize(deserializer).map(|wrapper| wrapper.0)
            }

            /// The same for a field that is an `Option`.
            pub mod option {
                use super::*;

                /// Writes the field.
                ///
                /// # Errors
                /// Those of the serializer.
                #[inline]
                pub fn serialize<T: Serialize, S: Serializer>(
                    value: &Option<T>,
                    serializer: S,
                ) -> Result<S::Ok, S::Error> {
                    value.as_ref().map($wrapper).serialize(serializer)
                }

                /// Reads the field.
                ///
                /// # Errors
                /// Those of the deserializer.
                #[inline]
                pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
                    deserializer: D,
                ) -> Result<Option<T>, D::Error> {
                    Ok(Option::<$wrapper<T>>::deserialize(deserializer)?.map(|wrapper| wrapper.0))
                }
            }
        }
    };
}
pub(crate) use marked_wrapper;

marked_wrapper! {
    /// A collection stored as a set where the format has sets: `Set<Vec<String>>`.
    ///
    /// serde shows every set as a sequence. `HashSet`, `BTreeSet` and `IndexSet` are known by name
    /// and need no wrapper.
    Set, set, Marker::Set.name()
}

marked_wrapper! {
    /// A sequence of numbers or booleans stored as a packed array where the format tells those
    /// from lists: `Array<Vec<f32>>`.
    Array, array, Marker::Array.name()
}

/// Bytes stored as binary data, where a plain `Vec<u8>` is a sequence of numbers.
///
/// It holds a `Vec<u8>`, or anything else that can be made from one, such as `[u8; N]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bytes<T = Vec<u8>>(pub T);

impl<T: AsRef<[u8]>> Serialize for Bytes<T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(Marker::Bytes.name(), &RawBytes(self.0.as_ref()))
    }
}

impl<'de, T: TryFrom<Vec<u8>>> Deserialize<'de> for Bytes<T> {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let RawBytes::<Vec<u8>>(bytes) = deserialize_marked(Marker::Bytes.name(), deserializer)?;
        let len = bytes.len();
        let wrong_length = |_| de::Error::invalid_length(len, &"as many bytes as the field holds");
        bytes.try_into().map(Self).map_err(wrong_length)
    }
}

/// For `#[serde(with)]`: stores a field as [`Bytes`] does.
pub mod bytes {
    use super::{Bytes, Deserialize, Deserializer, Serialize, Serializer};

    /// Writes the field.
    ///
    /// # Errors
    /// Those of the serializer.
    #[inline]
    pub fn serialize<T: AsRef<[u8]> + ?Sized, S: Serializer>(
        value: &T,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        Bytes(value).serialize(serializer)
    }

    /// Reads the field.
    ///
    /// # Errors
    /// Those of the deserializer, or if the field cannot hold that many bytes.
    #[inline]
    pub fn deserialize<'de, T: TryFrom<Vec<u8>>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        Bytes::deserialize(deserializer).map(|bytes| bytes.0)
    }

    /// The same for a field that is an `Option`.
    pub mod option {
        use super::{Bytes, Deserialize, Deserializer, Serialize, Serializer};

        /// Writes the field.
        ///
        /// # Errors
        /// Those of the serializer.
        #[inline]
        pub fn serialize<T: AsRef<[u8]>, S: Serializer>(
            value: &Option<T>,
            serializer: S,
        ) -> Result<S::Ok, S::Error> {
            value.as_ref().map(Bytes).serialize(serializer)
        }

        /// Reads the field.
        ///
        /// # Errors
        /// Those of the deserializer, or if the field cannot hold that many bytes.
        #[inline]
        pub fn deserialize<'de, T: TryFrom<Vec<u8>>, D: Deserializer<'de>>(
            deserializer: D,
        ) -> Result<Option<T>, D::Error> {
            Ok(Option::<Bytes<T>>::deserialize(deserializer)?.map(|bytes| bytes.0))
        }
    }
}

/// serde's bytes, with no newtype around them.
pub(crate) struct RawBytes<T>(pub T);

impl Serialize for RawBytes<&[u8]> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

impl<'de> Deserialize<'de> for RawBytes<Vec<u8>> {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer
            .deserialize_byte_buf(RawBytesVisitor(<[u8]>::to_vec))
            .map(Self)
    }
}

/// Hands bytes to a function, also from formats that have none and give a sequence.
pub(super) struct RawBytesVisitor<F>(pub F);

impl<'de, T, F: FnOnce(&[u8]) -> T> Visitor<'de> for RawBytesVisitor<F> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("bytes")
    }

    #[inline]
    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<T, E> {
        Ok(self.0(bytes))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<T, A::Error> {
        Ok(self.0(&Vec::deserialize(
            de::value::SeqAccessDeserializer::new(seq),
        )?))
    }
}

/// Reads a `T` from inside the newtype struct `name`.
#[inline]
pub(crate) fn deserialize_marked<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    name: &'static str,
    deserializer: D,
) -> Result<T, D::Error> {
    struct Content<T>(PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for Content<T> {
        type Value = T;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a newtype struct")
        }

        #[inline]
        fn visit_newtype_struct<D: Deserializer<'de>>(self, content: D) -> Result<T, D::Error> {
            T::deserialize(content)
        }

        // serde's own value deserializers know no newtypes, and give the content at once.
        fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<T, A::Error> {
            T::deserialize(de::value::SeqAccessDeserializer::new(seq))
        }
    }

    deserializer.deserialize_newtype_struct(name, Content(PhantomData))
}
