//! Values that come in another form than their shape has, as they do from a transcoder, and the
//! rarer kinds. Nothing is converted that would change its value.

use std::fmt::Display;

use super::value::mismatch;
use super::writer::{Writer, Written, length};
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::name::Key;
use crate::hazelcast::plan::{Node, Type};
use crate::hazelcast::scalar::with_scalar;
use crate::types::BigInt;
use crate::types::bridge::Marker;
use crate::wire::number::Number;

#[cold]
fn out_of_range(message: impl Display) -> Error {
    Error::new(ErrorKind::OutOfRange, message)
}

#[cold]
pub(super) fn out_of_shape(value: i128) -> Error {
    out_of_range(format_args!(
        "{value} is out of range for the shape's number type"
    ))
}

impl Writer<'_> {
    fn number<N: Number>(&mut self, node: &Node, number: N) -> Written {
        let start = self.len();
        self.encoding.put(number, &mut self.out);
        self.settle(node, start)
    }

    #[inline(never)]
    pub(super) fn convert_integer(&mut self, node: &Node, value: i128) -> Result<Written> {
        let signed = |bits: u32| matches!(value >> (bits - 1), 0 | -1);
        let unsigned = |bits: u32| value >> bits == 0;
        Ok(match node.ty {
            Type::I8 if signed(8) => self.number(node, value as i8),
            Type::I16 if signed(16) => self.number(node, value as i16),
            Type::I32 if signed(32) => self.number(node, value as i32),
            Type::I64 if signed(64) => self.number(node, value as i64),
            Type::Byte if unsigned(8) => self.number(node, value as u8),
            Type::U8 if unsigned(8) => self.number(node, value as i16),
            Type::U16 if unsigned(16) => self.number(node, value as i32),
            Type::U32 if unsigned(32) => self.number(node, value as i64),
            Type::U64 if unsigned(63) => self.number(node, value as i64),
            Type::U64 if unsigned(64) => {
                return Err(out_of_range(format_args!(
                    "{value} does not fit in INT64; use `u128`, which is stored as a big number"
                )));
            }
            Type::U128 if value >= 0 => self.scalar(node, &BigInt::from(value))?,
            Type::I128 => self.scalar(node, &BigInt::from(value))?,
            Type::Scalar(Marker::BigInt | Marker::Decimal) => {
                self.convert_text(node, &value.to_string())?
            }
            Type::F32 | Type::F64 if signed(54) => self.convert_float(node, value as f64)?,
            Type::I8
            | Type::I16
            | Type::I32
            | Type::I64
            | Type::F32
            | Type::F64
            | Type::Byte
            | Type::U8
            | Type::U16
            | Type::U32
            | Type::U64
            | Type::U128 => return Err(out_of_shape(value)),
            _ => return Err(mismatch("an integer", node)),
        })
    }

    pub(super) fn convert_unsigned(&mut self, node: &Node, value: u128) -> Result<Written> {
        match (i128::try_from(value), node.ty) {
            (Ok(value), _) => self.convert_integer(node, value),
            (_, Type::U128 | Type::Scalar(Marker::BigInt)) => {
                self.scalar(node, &BigInt::from(value))
            }
            _ => Err(mismatch("a `u128`", node)),
        }
    }

    #[inline(never)]
    pub(super) fn convert_float(&mut self, node: &Node, value: f64) -> Result<Written> {
        let narrow = value as f32;
        // Text formats print an `f32` with its own shortest digits, and read those as an `f64`.
        let prints_alike = || narrow.to_string().parse() == Ok(value);
        match node.ty {
            Type::F64 => Ok(self.number(node, value)),
            Type::F32 if f64::from(narrow) == value || value.is_nan() || prints_alike() => {
                Ok(self.number(node, narrow))
            }
            Type::F32 => Err(out_of_range(format_args!(
                "{value} does not fit in FLOAT32"
            ))),
            _ => Err(mismatch("a float", node)),
        }
    }

    #[inline(never)]
    pub(super) fn convert_text(&mut self, node: &Node, text: &str) -> Result<Written> {
        match node.ty {
            Type::Utf16 => {
                let (encoding, out) = (self.encoding, &mut self.out);
                encoding.put(length(text.encode_utf16().count())?, out);
                (text.encode_utf16()).for_each(|unit| encoding.put(unit, out));
                Ok(Written::APPENDED)
            }
            Type::Char => match text.parse::<char>().map(u16::try_from) {
                Ok(Ok(unit)) => Ok(self.number(node, unit)),
                Ok(Err(_)) => Err(out_of_range(format_args!(
                    "`{text}` does not fit in a Java `char`; use a `String`"
                ))),
                Err(_) => Err(mismatch("a string", node)),
            },
            Type::Name | Type::Enum => {
                Written::appended(self.unit_variant(node, 0, Key::of(text), text))
            }
            Type::Scalar(marker) => with_scalar!(
                Some(marker),
                S => self.scalar(node, &text.parse::<S>()?),
                _ => Err(mismatch("a string", node))
            ),
            _ => Err(mismatch("a string", node)),
        }
    }
}
