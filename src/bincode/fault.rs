//! What can go wrong in the codec, as data that each dialect words in its own error type.

use core::str::Utf8Error;

use crate::error::{Error, ErrorKind};
use crate::limits::Limit;

/// An error type that the codec can make from a fault `F`, and tell where it happened.
pub trait Failure<F>: Sized {
    /// The error for `fault`.
    fn from_fault(fault: F) -> Self;

    /// Sets the offset, unless it is set.
    #[inline]
    fn at(self, _offset: usize) -> Self {
        self
    }

    /// Notes the field or variant that the failure is leaving.
    #[inline]
    fn in_field(self, _name: &'static str) -> Self {
        self
    }

    /// Notes that the message claims this many more bytes, if the input has ended.
    #[inline]
    fn lacking(self, _bytes: usize) -> Self {
        self
    }

    /// Notes the position that the failure is leaving.
    #[inline]
    fn in_element(self, _index: usize) -> Self {
        self
    }
}

/// Why reading failed.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum ReadFault {
    /// A slice ended `missing` bytes early, in a number or in a string of bytes.
    End {
        missing: usize,
        in_number: bool,
    },
    Bool(u8),
    OptionTag(u8),
    /// The bytes that were read of a `char`, followed by zeros.
    Char([u8; 4]),
    Utf8(Utf8Error),
    /// A varint marker that cannot start this integer, and whether the whole integer was buffered.
    Marker {
        is_buffered: bool,
        marker: u8,
        expected: Integer,
    },
    /// A varint whose value, with zigzag undone, is too large for this integer.
    Range {
        value: i128,
        expected: Integer,
    },
    /// A visitor left this many members of a sequence or map.
    Unread(usize),
    NeedsAny,
    NeedsIdentifier,
    NeedsIgnoredAny,
    TooDeep,
    TooManyEmptyElements,
    /// bincode's own size limit.
    SizeLimit,
}

/// The integer that was being read.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Integer {
    Unsigned {
        bits: u8,
    },
    Signed {
        bits: u8,
    },
    /// The length of a string or of bytes.
    Length,
    /// The count of a sequence or map.
    Count,
}

/// Why writing failed.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum WriteFault {
    UnknownLength,
    WrongLength { declared: usize, written: usize },
    UnpairedKey,
    SkippedField,
    Flatten,
    TooDeep,
}

impl core::fmt::Display for Integer {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self {
            Self::Unsigned { bits } => write!(f, "u{bits}"),
            Self::Signed { bits } => write!(f, "i{bits}"),
            Self::Length | Self::Count => f.write_str("usize"),
        }
    }
}

/// A fault that our own [`Error`] has words for.
pub trait Worded {
    /// The error, without offset or path.
    fn into_error(self) -> Error;
}

impl<F: Worded> Failure<F> for Error {
    #[cold]
    fn from_fault(fault: F) -> Self {
        fault.into_error()
    }

    #[inline]
    fn at(self, offset: usize) -> Self {
        self.at(offset)
    }

    #[inline]
    fn in_field(self, name: &'static str) -> Self {
        self.in_field(name)
    }

    #[inline]
    fn in_element(self, index: usize) -> Self {
        self.in_element(index)
    }

    #[inline]
    fn lacking(self, bytes: usize) -> Self {
        self.lacking(bytes)
    }
}

impl Worded for ReadFault {
    fn into_error(self) -> Error {
        let invalid =
            |message: core::fmt::Arguments<'_>| Error::new(ErrorKind::InvalidData, message);
        match self {
            Self::End { missing, .. } => Error::from(ErrorKind::UnexpectedEnd).lacking(missing),
            Self::Bool(byte) => invalid(format_args!("invalid bool {byte}, expected 0 or 1")),
            Self::OptionTag(byte) => {
                invalid(format_args!("invalid Option tag {byte}, expected 0 or 1"))
            }
            Self::Char(_) => Error::new(ErrorKind::InvalidUtf8, "invalid UTF-8 in a char"),
            Self::Utf8(error) => Error::from(ErrorKind::InvalidUtf8).with_source(error),
            Self::Marker {
                marker, expected, ..
            } => invalid(format_args!(
                "invalid varint marker {marker:#x} for {expected}"
            )),
            Self::Range { value, expected } => Error::new(
                ErrorKind::OutOfRange,
                format_args!("{value} does not fit in {expected}"),
            ),
            Self::Unread(left) => Error::new(
                ErrorKind::TypeMismatch,
                format_args!("the type left {left} of the elements unread"),
            ),
            Self::NeedsAny => Error::unsupported(
                "bincode stores no types, so it cannot serve `deserialize_any`, which untagged and \
                 internally tagged enums, `flatten` and dynamic values need; use a plain enum or struct",
            ),
            Self::NeedsIdentifier => Error::unsupported(
                "bincode stores no names, which `flatten` and adjacently tagged enums need; \
                 use a nested struct or a plain enum",
            ),
            Self::NeedsIgnoredAny => Error::unsupported(
                "bincode stores no types, so it cannot skip a value for `IgnoredAny`; name its type",
            ),
            Self::TooDeep => Limit::Depth.exceeded(),
            Self::TooManyEmptyElements => Limit::Expansion.exceeded(),
            Self::SizeLimit => Limit::MessageSize.exceeded(),
        }
    }
}

impl Worded for WriteFault {
    fn into_error(self) -> Error {
        match self {
            Self::UnknownLength => Error::unsupported("this output needs lengths in advance"),
            Self::WrongLength { declared, written } => Error::new(
                ErrorKind::TypeMismatch,
                format_args!(
                    "the `Serialize` impl declared a length of {declared} and wrote {written}"
                ),
            ),
            Self::UnpairedKey => Error::new(
                ErrorKind::TypeMismatch,
                "the `Serialize` impl wrote map keys and values out of turn",
            ),
            Self::SkippedField => Error::unsupported(
                "bincode finds fields by position, so one left out by `skip_serializing_if` could \
                 not be read back; remove the attribute",
            ),
            Self::Flatten => crate::flatten::refusal(),
            Self::TooDeep => Limit::Depth.exceeded(),
        }
    }
}
