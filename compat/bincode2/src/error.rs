//! The errors of writing and reading.
//!
//! The variants marked *native* come only from bincode's own `Encode` and `Decode` impls. They are
//! here so that code which matches on them still compiles.

use alloc::string::{String, ToString};
use core::fmt::{self, Display};

/// A failure to write. It prints as its `Debug` form.
#[derive(Debug)]
#[non_exhaustive]
pub enum EncodeError {
    /// The output slice is full.
    UnexpectedEnd,
    /// Native: a `RefCell` is borrowed.
    RefCellAlreadyBorrowed {
        /// The cell's error.
        inner: core::cell::BorrowError,
        /// The cell's type.
        type_name: &'static str,
    },
    /// Anything else.
    Other(&'static str),
    /// An error from a `Serialize` impl.
    OtherString(String),
    /// Native: a path is not UTF-8.
    #[cfg(feature = "std")]
    InvalidPathCharacters,
    /// The writer failed.
    #[cfg(feature = "std")]
    Io {
        /// The writer's error.
        inner: std::io::Error,
        /// The bytes that were written before the piece that failed.
        index: usize,
    },
    /// Native: a lock is poisoned.
    #[cfg(feature = "std")]
    LockFailed {
        /// The lock's type.
        type_name: &'static str,
    },
    /// Native: a time lies before 1970.
    #[cfg(feature = "std")]
    InvalidSystemTime {
        /// The clock's error.
        inner: std::time::SystemTimeError,
        /// The time.
        time: Box<std::time::SystemTime>,
    },
    /// The value uses a part of serde that bincode lacks.
    Serde(crate::serde::EncodeError),
}

/// A failure to read. It prints as its `Debug` form.
#[derive(Debug)]
#[non_exhaustive]
pub enum DecodeError {
    /// The slice ended early.
    UnexpectedEnd {
        /// The bytes that the last read lacked.
        additional: usize,
    },
    /// The message is over the configured limit.
    LimitExceeded,
    /// A varint's marker is wider than the integer.
    InvalidIntegerType {
        /// The integer that was being read.
        expected: IntegerType,
        /// The integer that the marker stands for.
        found: IntegerType,
    },
    /// Native: a non-zero integer is zero.
    NonZeroTypeIsZero {
        /// The integer's type.
        non_zero_type: IntegerType,
    },
    /// An `Option` starts with another byte than 0 or 1.
    UnexpectedVariant {
        /// The enum's name.
        type_name: &'static str,
        /// The indexes that it has.
        allowed: &'static AllowedEnumVariants,
        /// The index in the input.
        found: u32,
    },
    /// A string is not UTF-8.
    Utf8 {
        /// Where in the string.
        inner: core::str::Utf8Error,
    },
    /// These bytes, padded with zeros, are no `char`.
    InvalidCharEncoding([u8; 4]),
    /// A `bool` is this byte, not 0 or 1.
    InvalidBooleanValue(u8),
    /// Native: an array has the wrong length.
    ArrayLengthMismatch {
        /// The type's length.
        required: usize,
        /// The input's.
        found: usize,
    },
    /// This length does not fit in a `usize`.
    OutsideUsizeRange(u64),
    /// Native: the enum has no variants.
    EmptyEnum {
        /// The enum's name.
        type_name: &'static str,
    },
    /// Native: a duration overflows.
    InvalidDuration {
        /// Its seconds.
        secs: u64,
        /// Its nanoseconds.
        nanos: u32,
    },
    /// Native: a time overflows.
    InvalidSystemTime {
        /// The time since 1970.
        duration: core::time::Duration,
    },
    /// Native: a C string has a zero byte inside.
    #[cfg(feature = "std")]
    CStringNulError {
        /// Where in the string.
        position: usize,
    },
    /// The reader failed or ended early.
    #[cfg(feature = "std")]
    Io {
        /// The reader's error.
        inner: std::io::Error,
        /// The bytes that the last read asked for.
        additional: usize,
    },
    /// Anything else.
    Other(&'static str),
    /// An error from a `Deserialize` impl, such as a bad variant index.
    OtherString(String),
    /// The type uses a part of serde that bincode lacks.
    Serde(crate::serde::DecodeError),
}

/// The variant indexes that an enum has.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AllowedEnumVariants {
    /// All of a range.
    Range {
        /// The first.
        min: u32,
        /// The last.
        max: u32,
    },
    /// Only these.
    Allowed(&'static [u32]),
}

/// An integer type, or `Reserved` for the marker that stands for none.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum IntegerType {
    U8,
    U16,
    U32,
    U64,
    U128,
    Usize,
    I8,
    I16,
    I32,
    I64,
    I128,
    Isize,
    Reserved,
}

impl Display for EncodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

impl Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

impl core::error::Error for EncodeError {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match self {
            Self::RefCellAlreadyBorrowed { inner, .. } => Some(inner),
            #[cfg(feature = "std")]
            Self::Io { inner, .. } => Some(inner),
            #[cfg(feature = "std")]
            Self::InvalidSystemTime { inner, .. } => Some(inner),
            _ => None,
        }
    }
}

impl core::error::Error for DecodeError {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match self {
            Self::Utf8 { inner } => Some(inner),
            _ => None,
        }
    }
}

impl serde::ser::Error for EncodeError {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Self::OtherString(message.to_string())
    }
}

impl serde::de::Error for DecodeError {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Self::OtherString(message.to_string())
    }
}
