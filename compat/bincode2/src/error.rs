//! The errors of writing and reading.

#[cfg(any(feature = "alloc", panic = "unwind"))]
use alloc::string::String;
use core::fmt::{self, Display};

/// A failure to write. It prints as its `Debug` form.
#[derive(Debug)]
#[non_exhaustive]
pub enum EncodeError {
    /// The output slice is full.
    UnexpectedEnd,
    /// A `RefCell` is borrowed.
    RefCellAlreadyBorrowed {
        /// The cell's error.
        inner: core::cell::BorrowError,
        /// The cell's type.
        type_name: &'static str,
    },
    /// Anything else.
    Other(&'static str),
    /// Anything else, such as an error from a `Serialize` impl.
    #[cfg(any(feature = "alloc", panic = "unwind"))]
    OtherString(String),
    /// A path is not UTF-8.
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
    /// A lock is poisoned.
    #[cfg(feature = "std")]
    LockFailed {
        /// The lock's type.
        type_name: &'static str,
    },
    /// A time lies before 1970.
    #[cfg(feature = "std")]
    InvalidSystemTime {
        /// The clock's error.
        inner: std::time::SystemTimeError,
        /// The time.
        time: Box<std::time::SystemTime>,
    },
    /// The value uses a part of serde that bincode lacks.
    Serde(serde::EncodeError),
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
    /// A non-zero integer is zero.
    NonZeroTypeIsZero {
        /// The integer's type.
        non_zero_type: IntegerType,
    },
    /// An enum or `Option` has no variant with this index.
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
    /// An array has the wrong length.
    ArrayLengthMismatch {
        /// The type's length.
        required: usize,
        /// The input's.
        found: usize,
    },
    /// This length does not fit in a `usize`.
    OutsideUsizeRange(u64),
    /// The enum has no variants.
    EmptyEnum {
        /// The enum's name.
        type_name: &'static str,
    },
    /// A duration overflows.
    InvalidDuration {
        /// Its seconds.
        secs: u64,
        /// Its nanoseconds.
        nanos: u32,
    },
    /// A time overflows.
    InvalidSystemTime {
        /// The time since 1970.
        duration: core::time::Duration,
    },
    /// A C string has a zero byte inside.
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
    /// Anything else, such as an error from a `Deserialize` impl.
    #[cfg(any(feature = "alloc", panic = "unwind"))]
    OtherString(String),
    /// The type uses a part of serde that bincode lacks.
    Serde(serde::DecodeError),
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

/// The errors that the module `serde` exports.
pub(crate) mod serde {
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
        /// An owned string or buffer, where there is no allocator.
        #[cfg(not(feature = "alloc"))]
        CannotAllocate,
        /// An error from a `Deserialize` impl, where there is no allocator to keep its text.
        #[cfg(not(feature = "alloc"))]
        CustomError,
    }

    /// A part of serde that bincode cannot write.
    #[derive(Debug)]
    #[non_exhaustive]
    pub enum EncodeError {
        /// A sequence or map that does not give its length in advance.
        SequenceMustHaveLength,
        /// `collect_str`, where there is no allocator.
        #[cfg(not(feature = "alloc"))]
        CannotCollectStr,
        /// An error from a `Serialize` impl, where there is no allocator to keep its text.
        #[cfg(not(feature = "alloc"))]
        CustomError,
    }

    macro_rules! serde_errors {
        ($($side:ident $Error:ident)*) => {$(
            impl From<$Error> for super::$Error {
                fn from(error: $Error) -> Self {
                    Self::Serde(error)
                }
            }

            impl ::serde::$side::Error for super::$Error {
                #[cfg(any(feature = "alloc", panic = "unwind"))]
                #[cold]
                fn custom<T: core::fmt::Display>(message: T) -> Self {
                    Self::OtherString(alloc::string::ToString::to_string(&message))
                }

                #[cfg(not(any(feature = "alloc", panic = "unwind")))]
                fn custom<T: core::fmt::Display>(_: T) -> Self {
                    $Error::CustomError.into()
                }
            }
        )*};
    }
    serde_errors!(de DecodeError ser EncodeError);
}
