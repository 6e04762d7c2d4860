//! Writes and reads serde types.

mod decode;
mod encode;

use core::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub use self::decode::*;
pub use self::encode::*;

/// A part of serde that bincode cannot read.
#[derive(Debug)]
#[non_exhaustive]
pub enum DecodeError {
    /// `deserialize_any`, as in untagged enums.
    AnyNotSupported,
    /// `deserialize_identifier`, as in `flatten`.
    IdentifierNotSupported,
    /// `deserialize_ignored_any`.
    IgnoredAnyNotSupported,
    /// Borrowing from a reader.
    CannotBorrowOwnedData,
}

impl From<DecodeError> for crate::error::DecodeError {
    fn from(error: DecodeError) -> Self {
        Self::Serde(error)
    }
}

/// A part of serde that bincode cannot write.
#[derive(Debug)]
#[non_exhaustive]
pub enum EncodeError {
    /// A sequence or map that does not give its length in advance.
    SequenceMustHaveLength,
}

impl From<EncodeError> for crate::error::EncodeError {
    fn from(error: EncodeError) -> Self {
        Self::Serde(error)
    }
}

macro_rules! bridges {
    ($($name:ident)*) => {$(
        /// In bincode, this puts a serde type inside an `Encode` type. Here it has the bytes of
        /// its content, so that such a field can stay when the outer type moves to serde.
        #[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name<T>(pub T);

        impl<T: fmt::Debug> fmt::Debug for $name<T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.0).finish()
            }
        }

        impl<T: fmt::Display> fmt::Display for $name<T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        impl<T: Serialize> Serialize for $name<T> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                self.0.serialize(serializer)
            }
        }

        impl<'de, T: Deserialize<'de>> Deserialize<'de> for $name<T> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                T::deserialize(deserializer).map(Self)
            }
        }
    )*};
}

bridges!(Compat BorrowCompat);
