//! Words the codec's faults as bincode 2.0.1 does.

use polywire::bincode::__compat::{Failure, Integer, ReadFault, WriteFault};

use super::boxed::Boxed;
use crate::de::members::TOO_MANY_EMPTY;
use crate::de::numbers::{no_such_variant, wrong_marker};
use crate::error::serde::{DecodeError as Unreadable, EncodeError as Unwritable};
use crate::error::{DecodeError, EncodeError, IntegerType};
use crate::stack::TOO_DEEP;

fn integer_type(integer: Integer) -> IntegerType {
    match integer {
        Integer::Unsigned { bits: 16 } => IntegerType::U16,
        Integer::Unsigned { bits: 32 } => IntegerType::U32,
        Integer::Unsigned { bits: 64 } | Integer::Length => IntegerType::U64,
        Integer::Unsigned { .. } => IntegerType::U128,
        Integer::Signed { bits: 16 } => IntegerType::I16,
        Integer::Signed { bits: 32 } => IntegerType::I32,
        Integer::Signed { bits: 64 } => IntegerType::I64,
        Integer::Signed { .. } => IntegerType::I128,
        Integer::Count => IntegerType::Usize,
    }
}

impl Failure<ReadFault> for Boxed {
    #[cold]
    fn from_fault(fault: ReadFault) -> Self {
        Self::from(match fault {
            ReadFault::End { missing, .. } => DecodeError::UnexpectedEnd {
                additional: missing,
            },
            ReadFault::Bool(byte) => DecodeError::InvalidBooleanValue(byte),
            ReadFault::OptionTag(byte) => no_such_variant::<1>("Option<T>", byte.into()),
            ReadFault::Char(bytes) => DecodeError::InvalidCharEncoding(bytes),
            ReadFault::Utf8(inner) => DecodeError::Utf8 { inner },
            ReadFault::Marker {
                marker,
                expected,
                is_buffered,
            } => wrong_marker(marker, integer_type(expected), is_buffered),
            // No marker is wider than its integer here, so only a length can be out of range.
            ReadFault::Range { value, .. } => DecodeError::OutsideUsizeRange(value as u64),
            // Only polywire's own dialect checks for this.
            ReadFault::Unread(_) => DecodeError::OtherString(alloc::format!("{fault:?}")),
            ReadFault::NeedsAny => Unreadable::AnyNotSupported.into(),
            ReadFault::NeedsIdentifier => Unreadable::IdentifierNotSupported.into(),
            ReadFault::NeedsIgnoredAny => Unreadable::IgnoredAnyNotSupported.into(),
            ReadFault::TooDeep => DecodeError::Other(TOO_DEEP),
            ReadFault::TooManyEmptyElements => DecodeError::Other(TOO_MANY_EMPTY),
            ReadFault::SizeLimit => DecodeError::LimitExceeded,
        })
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
