//! bincode's error type. Its texts are bincode's too, because programs match on them.

use std::fmt::{self, Display};
use std::io;
use std::str::Utf8Error;

use polywire::bincode::__compat::{Failure, Integer, ReadFault, WriteFault};
use serde::de::{Expected, Unexpected};

/// The result of reading or writing.
pub type Result<T> = std::result::Result<T, Error>;

/// A failure to read or write.
pub type Error = Box<ErrorKind>;

/// What went wrong.
#[derive(Debug)]
pub enum ErrorKind {
    /// The reader or writer failed, or the input ended early.
    Io(io::Error),
    /// A string is not UTF-8.
    InvalidUtf8Encoding(Utf8Error),
    /// A `bool` is this byte, not 0 or 1.
    InvalidBoolEncoding(u8),
    /// A `char` is not UTF-8, or is cut short.
    InvalidCharEncoding,
    /// An `Option` starts with this byte, not 0 or 1.
    InvalidTagEncoding(usize),
    /// The type needs a format that describes itself.
    DeserializeAnyNotSupported,
    /// The message is larger than the limit.
    SizeLimit,
    /// A sequence or map did not give its length in advance.
    SequenceMustHaveLength,
    /// Anything else, such as an error from a `Serialize` or `Deserialize` impl.
    Custom(String),
}

impl ErrorKind {
    fn summary(&self) -> &str {
        match self {
            #[allow(deprecated)]
            Self::Io(error) => std::error::Error::description(error),
            Self::InvalidUtf8Encoding(_) => "string is not valid utf8",
            Self::InvalidBoolEncoding(_) => "invalid u8 while decoding bool",
            Self::InvalidCharEncoding => "char is not valid",
            Self::InvalidTagEncoding(_) => "tag for enum is not valid",
            Self::DeserializeAnyNotSupported => {
                "Bincode doesn't support serde::Deserializer::deserialize_any"
            }
            Self::SizeLimit => "the size limit has been reached",
            Self::SequenceMustHaveLength => {
                "Bincode can only encode sequences and maps that have a knowable size ahead of time"
            }
            Self::Custom(message) => message,
        }
    }
}

impl Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summary = self.summary();
        match self {
            Self::Io(error) => write!(f, "io error: {error}"),
            Self::InvalidUtf8Encoding(error) => write!(f, "{summary}: {error}"),
            Self::InvalidBoolEncoding(byte) => {
                write!(f, "{summary}, expected 0 or 1, found {byte}")
            }
            Self::InvalidTagEncoding(tag) => write!(f, "{summary}, found {tag}"),
            Self::DeserializeAnyNotSupported => f.write_str(
                "Bincode does not support the serde::Deserializer::deserialize_any method",
            ),
            Self::Custom(message) => message.fmt(f),
            _ => f.write_str(summary),
        }
    }
}

impl std::error::Error for ErrorKind {
    fn description(&self) -> &str {
        self.summary()
    }

    fn cause(&self) -> Option<&dyn std::error::Error> {
        match self {
            Self::Io(error) => Some(error),
            _ => None,
        }
    }
}

impl From<io::Error> for Error {
    #[cold]
    fn from(error: io::Error) -> Self {
        Box::new(ErrorKind::Io(error))
    }
}

#[cold]
pub(crate) fn custom(message: impl Display) -> Error {
    Box::new(ErrorKind::Custom(message.to_string()))
}

impl serde::de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        custom(message)
    }

    // In line, the arguments of serde's text would lie in each frame of a recursive enum.
    #[cold]
    #[inline(never)]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        custom(serde::de::value::Error::invalid_value(found, expected))
    }
}

impl serde::ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        custom(message)
    }
}

/// The end of a slice, which bincode words differently inside a number and inside a string.
#[cold]
pub(crate) fn slice_ended(in_number: bool) -> io::Error {
    match in_number {
        true => io::ErrorKind::UnexpectedEof.into(),
        false => io::Error::new(io::ErrorKind::UnexpectedEof, ""),
    }
}

const TOO_DEEP: &str = "the data nests too deeply for this thread's stack";

impl Failure<ReadFault> for Error {
    #[cold]
    fn from_fault(fault: ReadFault) -> Self {
        let unsupported = |method| {
            custom(format_args!(
                "Bincode does not support Deserializer::{method}"
            ))
        };
        match fault {
            ReadFault::End { in_number, .. } => slice_ended(in_number).into(),
            ReadFault::Bool(byte) => ErrorKind::InvalidBoolEncoding(byte).into(),
            ReadFault::OptionTag(byte) => ErrorKind::InvalidTagEncoding(byte.into()).into(),
            ReadFault::Char(_) => ErrorKind::InvalidCharEncoding.into(),
            ReadFault::Utf8(error) => ErrorKind::InvalidUtf8Encoding(error).into(),
            ReadFault::Marker { marker: 255, .. } => custom(
                "\nByte 255 is treated as an extension point; it should not be encoding anything.\n\
                 Do you have a mismatched bincode version or configuration?\n",
            ),
            ReadFault::Marker { .. } => custom(
                "Invalid value (u128 range): you may have a version or configuration disagreement?",
            ),
            ReadFault::Range {
                value,
                expected: Integer::Length | Integer::Count,
            } => custom(format_args!(
                "Invalid size {value}: sizes must fit in a usize (0 to {})",
                usize::MAX
            )),
            ReadFault::Range { value, expected } => custom(format_args!(
                "Invalid {expected} {value}: you may have a version disagreement?"
            )),
            // Only polywire's own dialect checks for this.
            ReadFault::Unread(_) => custom(format_args!("{fault:?}")),
            ReadFault::NeedsAny => ErrorKind::DeserializeAnyNotSupported.into(),
            ReadFault::NeedsIdentifier => unsupported("deserialize_identifier"),
            ReadFault::NeedsIgnoredAny => unsupported("deserialize_ignored_any"),
            ReadFault::TooDeep => custom(TOO_DEEP),
            ReadFault::TooManyEmptyElements => custom("billions of elements that take no bytes"),
            ReadFault::SizeLimit => ErrorKind::SizeLimit.into(),
        }
    }
}

impl Failure<WriteFault> for Error {
    #[cold]
    fn from_fault(fault: WriteFault) -> Self {
        match fault {
            WriteFault::UnknownLength => ErrorKind::SequenceMustHaveLength.into(),
            WriteFault::TooDeep => custom(TOO_DEEP),
            // Only polywire's own dialect checks for the others.
            other => custom(format_args!("{other:?}")),
        }
    }
}
