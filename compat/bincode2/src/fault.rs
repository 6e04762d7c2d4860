//! Words the codec's faults as bincode 2.0.1 does.

use polywire::bincode::__compat::{Failure, Integer, ReadFault, WriteFault};

use crate::error::{AllowedEnumVariants, DecodeError, EncodeError, IntegerType};
use crate::serde::{DecodeError as Unreadable, EncodeError as Unwritable};

const TOO_DEEP: &str = "the data nests too deeply for this thread's stack";

fn integer_type(bits: u32, is_signed: bool) -> IntegerType {
    use IntegerType::{I16, I32, I64, I128, Reserved, U16, U32, U64, U128};
    let (unsigned, signed) = match bits {
        16 => (U16, I16),
        32 => (U32, I32),
        64 => (U64, I64),
        128 => (U128, I128),
        _ => (Reserved, Reserved),
    };
    if is_signed { signed } else { unsigned }
}

fn wrong_marker(marker: u8, expected: Integer, is_buffered: bool) -> DecodeError {
    let is_signed = matches!(expected, Integer::Signed { .. });
    let bits = match expected {
        Integer::Unsigned { bits } | Integer::Signed { bits } => Some(bits),
        Integer::Length => Some(64),
        Integer::Count => None,
    };
    DecodeError::InvalidIntegerType {
        // bincode's path for buffered input names the wrong type for its two widest integers.
        expected: match (bits, is_buffered) {
            (Some(64), true) => integer_type(32, is_signed),
            (Some(128), true) if is_signed => IntegerType::Isize,
            (Some(128), true) | (None, _) => IntegerType::Usize,
            (Some(bits), _) => integer_type(bits.into(), is_signed),
        },
        // Marker 251 stands for 16 bits, and each later one for twice as many.
        found: integer_type(16 << (marker - 251), is_signed),
    }
}

impl Failure<ReadFault> for DecodeError {
    #[cold]
    fn from_fault(fault: ReadFault) -> Self {
        match fault {
            ReadFault::End { missing, .. } => Self::UnexpectedEnd {
                additional: missing,
            },
            ReadFault::Bool(byte) => Self::InvalidBooleanValue(byte),
            ReadFault::OptionTag(byte) => Self::UnexpectedVariant {
                type_name: "Option<T>",
                allowed: &AllowedEnumVariants::Range { min: 0, max: 1 },
                found: byte.into(),
            },
            ReadFault::Char(bytes) => Self::InvalidCharEncoding(bytes),
            ReadFault::Utf8(inner) => Self::Utf8 { inner },
            ReadFault::Marker {
                marker,
                expected,
                is_buffered,
            } => wrong_marker(marker, expected, is_buffered),
            // No marker is wider than its integer here, so only a length can be out of range.
            ReadFault::Range { value, .. } => Self::OutsideUsizeRange(value as u64),
            // Only polywire's own dialect checks for this.
            ReadFault::Unread(_) => Self::OtherString(alloc::format!("{fault:?}")),
            ReadFault::NeedsAny => Unreadable::AnyNotSupported.into(),
            ReadFault::NeedsIdentifier => Unreadable::IdentifierNotSupported.into(),
            ReadFault::NeedsIgnoredAny => Unreadable::IgnoredAnyNotSupported.into(),
            ReadFault::TooDeep => Self::Other(TOO_DEEP),
            ReadFault::TooManyEmptyElements => {
                Self::Other("billions of elements that take no bytes")
            }
            ReadFault::SizeLimit => Self::LimitExceeded,
        }
    }
}

impl Failure<WriteFault> for EncodeError {
    #[cold]
    fn from_fault(fault: WriteFault) -> Self {
        match fault {
            WriteFault::UnknownLength => Unwritable::SequenceMustHaveLength.into(),
            WriteFault::TooDeep => Self::Other(TOO_DEEP),
            // Only polywire's own dialect checks for the others.
            other => Self::OtherString(alloc::format!("{other:?}")),
        }
    }
}
