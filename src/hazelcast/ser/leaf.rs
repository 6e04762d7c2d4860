//! Values without parts: numbers, booleans, text, dates and decimals.
//!
//! A value may come as another type than its node has, from a transcoder or under an adopted
//! schema. It is then converted exactly, or refused.

use super::writer::{Writer, Written, mismatch};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::encoding::length;
use crate::hazelcast::plan::{Node, Type};
use crate::hazelcast::scalar::{Stored, with_scalar};
use crate::types::BigInt;
use crate::types::bridge::with_text;
use crate::types::exact::{Exact, FromExact, Zone};
use crate::wire::number::{Number, NumberKind};

/// Each row is a number of serde's data model, its planned type, the number that stores it, and
/// the method that converts it for a node of another type.
macro_rules! numbers {
    ($($method:ident($number:ty) $ty:ident $stored:ty, $other:ident;)*) => {
        impl Writer<'_> {
            $(#[inline]
            pub(super) fn $method(&mut self, node: &Node, value: $number) -> Result<Written> {
                match <$stored>::try_from(value).ok() {
                    Some(stored) if node.ty == Type::$ty => Ok(self.put_number(node, stored)),
                    _ if node.ty == Type::Byte && <$number>::KIND == NumberKind::U8 => {
                        Ok(self.put_number(node, value))
                    }
                    _ => self.$other(node, value.into()),
                }
            })*
        }
    };
}

numbers! {
    put_i8(i8) I8 i8, put_integer;
    put_i16(i16) I16 i16, put_integer;
    put_i32(i32) I32 i32, put_integer;
    put_i64(i64) I64 i64, put_integer;
    put_u8(u8) U8 i16, put_integer;
    put_u16(u16) U16 i32, put_integer;
    put_u32(u32) U32 i64, put_integer;
    put_u64(u64) U64 i64, put_integer;
    put_f32(f32) F32 f32, put_converted;
    put_f64(f64) F64 f64, put_double;
}

impl Writer<'_> {
    /// Puts a number into the fixed area if `node` belongs there, and appends it otherwise.
    #[inline]
    fn put_number<N: Number>(&mut self, node: &Node, number: N) -> Written {
        if !node.is_in_fixed_area() {
            self.encoding.put(number, &mut self.out);
            return Written::APPENDED;
        }
        let encoding = self.encoding;
        if let Some(place) = self.place_of(node, size_of::<N>()) {
            encoding.patch(number, place, 0);
        }
        Written::IN_PLACE
    }

    /// The bytes of a field in the fixed area. There are none only after a failure.
    #[inline]
    fn place_of(&mut self, node: &Node, size: usize) -> Option<&mut [u8]> {
        let at = self.open.base + node.place.at as usize;
        self.out.get_mut(at..at + size)
    }

    #[inline]
    pub(super) fn put_bool(&mut self, node: &Node, value: bool) -> Result<Written> {
        if node.ty != Type::Bool {
            return Err(mismatch(&"a boolean", node));
        }
        if !node.is_in_fixed_area() {
            return Ok(self.put_number(node, u8::from(value)));
        }
        if let Some([byte]) = self.place_of(node, 1) {
            *byte |= u8::from(value) * node.place.mask;
        }
        Ok(Written::IN_PLACE)
    }

    #[inline]
    pub(super) fn put_text(&mut self, node: &Node, text: &str) -> Result<Written> {
        match node.ty {
            Type::Str => self.put_str(text).map(|()| Written::APPENDED),
            _ => self.convert_text(node, text),
        }
    }

    fn convert_text(&mut self, node: &Node, text: &str) -> Result<Written> {
        match node.ty {
            Type::Utf16 => {
                let (encoding, out) = (self.encoding, &mut self.out);
                encoding.put(length(text.encode_utf16().count())?, out);
                (text.encode_utf16()).for_each(|unit| encoding.put(unit, out));
                Ok(Written::APPENDED)
            }
            Type::Char => match text.parse::<char>().map(u16::try_from) {
                Ok(Ok(unit)) => Ok(self.put_number(node, unit)),
                Ok(Err(_)) => Err(Error::new(
                    ErrorKind::OutOfRange,
                    format_args!("`{text}` does not fit in a Java `char`; use a `String`"),
                )),
                Err(_) => Err(mismatch(&"a string", node)),
            },
            Type::Name | Type::Enum => self.any_unit_variant(node, false, text),
            Type::Scalar(_) if node.converts => self.convert(node, &Exact::Text(text)),
            Type::Scalar(marker) => with_scalar!(
                Some(marker),
                S => self.put_scalar(node, &text.parse::<S>()?),
                _ => Err(mismatch(&"a string", node))
            ),
            _ => Err(mismatch(&"a string", node)),
        }
    }

    /// Writes one of the date, time and number types of this crate.
    pub(super) fn put_marked<T>(&mut self, node: &Node, value: T) -> Result<Written>
    where
        T: Stored + for<'a> Into<Exact<'a>>,
    {
        match node.ty {
            Type::Scalar(marker) if marker == T::MARKER => self.put_scalar(node, &value),
            Type::Str if node.converts => with_text(&value, |text| self.put_text(node, text)),
            _ if node.converts => self.convert(node, &value.into()),
            _ => Err(mismatch(&format_args!("a `{}`", T::MARKER.name()), node)),
        }
    }

    /// Writes a date, a time, a big number or a half float of the very type that `node` has.
    fn put_scalar<T: Stored>(&mut self, node: &Node, value: &T) -> Result<Written> {
        let start = self.len();
        value.store(self.encoding, &mut self.out)?;
        if !node.is_in_fixed_area() {
            return Ok(Written::APPENDED);
        }
        let at = self.open.base + node.place.at as usize;
        self.out.copy_within(start.., at.min(start));
        self.out.truncate(start);
        Ok(Written::IN_PLACE)
    }

    /// Writes a UUID as the record of its two halves.
    pub(super) fn put_uuid(&mut self, node: &Node, bytes: &[u8]) -> Result<Written> {
        let halves = self.records[node.record].schema.uuid_halves();
        let (Ok(bytes), Some(halves)) = (bytes.try_into(), halves) else {
            return Err(mismatch(&"bytes", node));
        };
        let (enclosing, bits) = (self.open_record(node.record), u128::from_be_bytes(bytes));
        for (place, half) in halves.into_iter().zip([(bits >> 64) as u64, bits as u64]) {
            (self.encoding).patch(half, &mut self.out, self.open.base + place.at as usize);
        }
        self.close_record(&enclosing)
    }

    /// Writes an integer as the type that `node` has.
    pub(super) fn put_integer(&mut self, node: &Node, value: i128) -> Result<Written> {
        self.convert(node, &value.into())
    }

    fn put_double(&mut self, node: &Node, value: f64) -> Result<Written> {
        // A text format prints an `f32` with its own shortest digits, and reads those as an `f64`.
        match node.converts {
            true => self.convert(node, &Exact::F64(value)),
            false => self.convert(node, &Exact::Parsed(value)),
        }
    }

    #[inline]
    pub(super) fn put_converted(&mut self, node: &Node, value: Exact<'_>) -> Result<Written> {
        self.convert(node, &value)
    }

    /// Writes a value as the type that `node` has.
    #[inline(never)]
    fn convert(&mut self, node: &Node, value: &Exact<'_>) -> Result<Written> {
        Ok(match node.ty {
            Type::I8 => self.put_number(node, declared::<i8>(value, node)?),
            Type::I16 => self.put_number(node, declared::<i16>(value, node)?),
            Type::I32 => self.put_number(node, declared::<i32>(value, node)?),
            Type::I64 => self.put_number(node, declared::<i64>(value, node)?),
            Type::F32 => self.put_number(node, declared::<f32>(value, node)?),
            Type::F64 => self.put_number(node, declared::<f64>(value, node)?),
            Type::Byte => self.put_number(node, value.to::<u8>()?),
            Type::U8 => self.put_number(node, i16::from(value.to::<u8>()?)),
            Type::U16 => self.put_number(node, i32::from(value.to::<u16>()?)),
            Type::U32 => self.put_number(node, i64::from(value.to::<u32>()?)),
            Type::U64 => {
                let wanted = &"INT64; use `u128`, which is stored as a big number";
                value.to::<u64>()?;
                self.put_number(node, value.to_declared::<i64>(Zone::Unknown, wanted)?)
            }
            Type::I128 => self.put_scalar(node, &BigInt::from(value.to::<i128>()?))?,
            Type::U128 => self.put_scalar(node, &BigInt::from(value.to::<u128>()?))?,
            Type::Scalar(marker) => with_scalar!(
                Some(marker),
                S => self.put_scalar(node, &declared::<S>(value, node)?)?,
                _ => return Err(mismatch(&value.type_name(), node))
            ),
            _ => return Err(mismatch(&value.type_name(), node)),
        })
    }
}

/// Converts a value to a type that errors call by the kind of `node`.
#[inline]
fn declared<T: FromExact>(value: &Exact<'_>, node: &Node) -> Result<T> {
    value.to_declared(Zone::Unknown, &node.place.kind)
}
