//! Booleans and numbers in every encoding.

use std::fmt::Display;

use byteorder::LittleEndian;
use serde::de::Visitor;

use super::kind::Kind;
use super::varint;
use crate::error::{Error, ErrorKind, Result};
use crate::types::exact::Exact;
use crate::types::{Bf16, F16};
use crate::wire::input::Input;
use crate::wire::number::{Number, read_fixed};
use crate::wire::output::Output;
use crate::wire::varint::{Codec, Pvl, Sli, Tagged, Varint};

/// How a primitive's bytes follow from its [`stored`] value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Encoding {
    Varint,
    // The number of each of these four is its width.
    Byte = 1,
    Short = 2,
    Word = 4,
    Long = 8,
    Sli,
    Tagged,
}

impl Encoding {
    #[inline(always)]
    pub fn of(kind: Kind) -> Self {
        match (kind, kind.width()) {
            (Kind::TaggedI64, _) => Self::Sli,
            (Kind::TaggedU64, _) => Self::Tagged,
            _ if kind != kind.fixed() => Self::Varint,
            (_, 1) => Self::Byte,
            (_, 2) => Self::Short,
            (_, 4) => Self::Word,
            _ => Self::Long,
        }
    }

    #[inline(always)]
    pub fn write(self, stored: u64, out: &mut Vec<u8>) {
        match self {
            Self::Varint => varint::put(stored, out),
            Self::Sli => Sli::encode(stored, out),
            Self::Tagged => Tagged::encode(stored, out),
            fixed => out.put_prefix(stored.to_le_bytes(), fixed as usize),
        }
    }
}

/// The unsigned value that stands for `number` as a `kind`, which must hold it and have its sign.
#[inline(always)]
pub fn stored<N: Number>(kind: Kind, number: N) -> u64 {
    match Encoding::of(kind) {
        Encoding::Varint => Pvl::from_number(number),
        _ => number.to_bits64(),
    }
}

/// Takes a `kind`, which must be an encoding of `N`.
#[inline(always)]
pub fn read<'de, N: Number>(kind: Kind, input: &mut impl Input<'de>) -> Result<N> {
    let fixed = read_fixed::<LittleEndian, N>;
    match (kind, size_of::<N>()) {
        (Kind::TaggedI64, _) => Sli::read_number(input),
        (Kind::TaggedU64, _) => Tagged::read_number(input),
        _ if kind != kind.fixed() => varint::take(input),
        (_, 1) => Ok(fixed(&input.take_array::<1>()?)),
        (_, 2) => Ok(fixed(&input.take_array::<2>()?)),
        (_, 4) => Ok(fixed(&input.take_array::<4>()?)),
        _ => Ok(fixed(&input.take_array::<8>()?)),
    }
}

#[inline]
pub fn read_bool<'de>(input: &mut impl Input<'de>) -> Result<bool> {
    #[cold]
    fn invalid(byte: u8, offset: usize) -> Error {
        Error::invalid_data(offset, format_args!("{byte} is not a bool"))
    }
    match input.take_byte()? {
        byte @ 2.. => Err(invalid(byte, input.offset() - 1)),
        byte => Ok(byte == 1),
    }
}

/// Takes a `kind`, if that is a boolean or a number.
pub fn read_primitive<'de>(
    kind: Kind,
    input: &mut impl Input<'de>,
) -> Result<Option<Exact<'static>>> {
    Ok(Some(match kind.fixed() {
        Kind::Bool => read_bool(input)?.into(),
        Kind::I8 => read::<i8>(Kind::I8, input)?.into(),
        Kind::I16 => read::<i16>(Kind::I16, input)?.into(),
        Kind::I32 => read::<i32>(kind, input)?.into(),
        Kind::I64 => read::<i64>(kind, input)?.into(),
        Kind::U8 => read::<u8>(Kind::U8, input)?.into(),
        Kind::U16 => read::<u16>(Kind::U16, input)?.into(),
        Kind::U32 => read::<u32>(kind, input)?.into(),
        Kind::U64 => read::<u64>(kind, input)?.into(),
        Kind::F16 => F16::from_bits(read(Kind::U16, input)?).into(),
        Kind::Bf16 => Bf16::from_bits(read(Kind::U16, input)?).into(),
        Kind::F32 => read::<f32>(Kind::F32, input)?.into(),
        Kind::F64 => read::<f64>(Kind::F64, input)?.into(),
        _ => return Ok(None),
    }))
}

/// Takes a boolean or a number, and gives it to `visitor` with the width of its `kind`.
pub fn visit_primitive<'de, V: Visitor<'de>>(
    kind: Kind,
    input: &mut impl Input<'de>,
    visitor: V,
) -> Result<V::Value> {
    match read_primitive(kind, input)? {
        Some(Exact::Bool(value)) => visitor.visit_bool(value),
        Some(float @ (Exact::F32(_) | Exact::F64(_))) => float.visit_float(visitor),
        Some(Exact::Integer(value)) => match kind.fixed() {
            Kind::I8 => visitor.visit_i8(value as i8),
            Kind::I16 => visitor.visit_i16(value as i16),
            Kind::I32 => visitor.visit_i32(value as i32),
            Kind::I64 => visitor.visit_i64(value as i64),
            Kind::U8 => visitor.visit_u8(value as u8),
            Kind::U16 => visitor.visit_u16(value as u16),
            Kind::U32 => visitor.visit_u32(value as u32),
            _ => visitor.visit_u64(value as u64),
        },
        _ => Err(mismatch("a number", kind)),
    }
}

/// The unsigned value that stands for `value` as a primitive `kind`, if that holds it exactly.
pub fn stored_as(kind: Kind, value: &Exact<'_>) -> Result<u64> {
    Ok(match kind.fixed() {
        Kind::I8 => stored(kind, value.to::<i8>()?),
        Kind::I16 => stored(kind, value.to::<i16>()?),
        Kind::I32 => stored(kind, value.to::<i32>()?),
        Kind::I64 => stored(kind, value.to::<i64>()?),
        Kind::U8 => stored(kind, value.to::<u8>()?),
        Kind::U16 => stored(kind, value.to::<u16>()?),
        Kind::U32 => stored(kind, value.to::<u32>()?),
        Kind::U64 => stored(kind, value.to::<u64>()?),
        Kind::F16 => value.to::<F16>()?.to_bits().into(),
        Kind::Bf16 => value.to::<Bf16>()?.to_bits().into(),
        Kind::F32 => stored(kind, value.to::<f32>()?),
        Kind::F64 => stored(kind, value.to::<f64>()?),
        _ => value.to::<bool>()?.into(),
    })
}

#[cold]
#[inline(never)]
pub fn mismatch(expected: impl Display, found: impl Display) -> Error {
    let message = format!("expected {expected}, found {found}");
    Error::new(ErrorKind::TypeMismatch, message)
}
