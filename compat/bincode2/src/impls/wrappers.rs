//! The enums, cells, ranges and other small types of `core`.

use core::any::type_name;
use core::cell::{Cell, RefCell};
use core::cmp::Reverse;
use core::num::Wrapping;
use core::ops::{Bound, Range, RangeInclusive};
use core::time::Duration;

use super::{
    BorrowDecode, BorrowDecoder, Decode, DecodeError, Decoder, Encode, EncodeError, Encoder,
};
use crate::de::numbers::{is_some, no_such_variant};

encodable! {
    [T: Encode] Option<T> => |option, encoder| match option {
        None => 0u8.encode(encoder),
        Some(value) => {
            1u8.encode(encoder)?;
            value.encode(encoder)
        }
    };
    [T: Encode, U: Encode] Result<T, U> => |result, encoder| match result {
        Ok(value) => (0u32, value).encode(encoder),
        Err(error) => (1u32, error).encode(encoder),
    };
    [T: Encode] Bound<T> => |bound, encoder| match bound {
        Bound::Unbounded => 0u32.encode(encoder),
        Bound::Included(value) => (1u32, value).encode(encoder),
        Bound::Excluded(value) => (2u32, value).encode(encoder),
    };
    [T: Encode] Range<T> => |range, encoder| (&range.start, &range.end).encode(encoder);
    [T: Encode] RangeInclusive<T> => |range, encoder| (range.start(), range.end()).encode(encoder);
    [T: Encode] Wrapping<T> => |wrapper, encoder| wrapper.0.encode(encoder);
    [T: Encode] Reverse<T> => |wrapper, encoder| wrapper.0.encode(encoder);
    [T: Encode + Copy] Cell<T> => |cell, encoder| cell.get().encode(encoder);
    [T: Encode + ?Sized] RefCell<T> => |cell, encoder| match cell.try_borrow() {
        Ok(value) => T::encode(&value, encoder),
        Err(inner) => {
            Err(EncodeError::RefCellAlreadyBorrowed { inner, type_name: type_name::<Self>() })
        }
    };
    [] Duration => |span, encoder| (span.as_secs(), span.subsec_nanos()).encode(encoder);
}

decodable! {
    [T] Option<T> => |decoder, read| match is_some(decoder, type_name::<Self>()) {
        Ok(false) => Ok(None),
        Ok(true) => read(decoder).map(Some),
        Err(error) => Err(error),
    };
    [T, U] Result<T, U> => |decoder, read| match read(decoder)? {
        0 => read(decoder).map(Ok),
        1 => read(decoder).map(Err),
        found => Err(no_such_variant::<1>(type_name::<Self>(), found)),
    };
    [T] Bound<T> => |decoder, read| match read(decoder)? {
        0 => Ok(Bound::Unbounded),
        1 => read(decoder).map(Bound::Included),
        2 => read(decoder).map(Bound::Excluded),
        found => Err(no_such_variant::<2>(type_name::<Self>(), found)),
    };
    [T] Range<T> => |decoder, read| Ok(read(decoder)?..read(decoder)?);
    [T] RangeInclusive<T> => |decoder, read| Ok(read(decoder)?..=read(decoder)?);
    [T] Wrapping<T> => |decoder, read| read(decoder).map(Wrapping);
    [T] Reverse<T> => |decoder, read| read(decoder).map(Reverse);
    [T] Cell<T> => |decoder, read| read(decoder).map(Cell::new);
    [T] RefCell<T> => |decoder, read| read(decoder).map(RefCell::new);
    [] Duration => |decoder, read| {
        let (secs, nanos): (u64, u32) = read(decoder)?;
        match Duration::from_secs(secs).checked_add(Duration::from_nanos(nanos.into())) {
            Some(duration) => Ok(duration),
            None => Err(DecodeError::InvalidDuration { secs, nanos }),
        }
    };
}
