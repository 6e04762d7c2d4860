//! Booleans and numbers in every encoding, and exact conversions between them.

use std::fmt::{self, Display};

use byteorder::LittleEndian;
use serde::de::Visitor;

use super::kind::Kind;
use super::varint;
use crate::error::{Error, ErrorKind, Result};
use crate::types::exact::Exact;
use crate::types::{Bf16, F16};
use crate::wire::input::Input;
use crate::wire::number::{Number, NumberKind, read_fixed};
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
        Some(Exact::F32(value)) => visitor.visit_f32(value),
        Some(Exact::F64(value)) => visitor.visit_f64(value),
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

/// A boolean or a number of any width.
#[derive(Clone, Copy)]
pub enum Primitive {
    Bool(bool),
    Integer(i128),
    F32(f32),
    F64(f64),
}

impl Primitive {
    #[inline]
    pub fn of<N: Number>(number: N) -> Self {
        let bits = number.to_bits64();
        match N::KIND {
            NumberKind::F32 => Self::F32(f32::from_bits(bits as u32)),
            NumberKind::F64 => Self::F64(f64::from_bits(bits)),
            kind if kind.is_signed() => Self::Integer((bits as i64).into()),
            _ => Self::Integer(bits.into()),
        }
    }

    /// The unsigned value that stands for it as a `kind`.
    pub fn stored(self, kind: Kind) -> Result<u64> {
        Ok(match (kind.fixed(), self) {
            (Kind::Bool, Self::Bool(value)) => value.into(),
            (Kind::I8, _) => stored(kind, self.to::<i8>()?),
            (Kind::I16, _) => stored(kind, self.to::<i16>()?),
            (Kind::I32, _) => stored(kind, self.to::<i32>()?),
            (Kind::I64, _) => stored(kind, self.to::<i64>()?),
            (Kind::U8, _) => stored(kind, self.to::<u8>()?),
            (Kind::U16, _) => stored(kind, self.to::<u16>()?),
            (Kind::U32, _) => stored(kind, self.to::<u32>()?),
            (Kind::U64, _) => stored(kind, self.to::<u64>()?),
            (Kind::F32, _) => stored(kind, self.to::<f32>()?),
            (Kind::F64, _) => stored(kind, self.to::<f64>()?),
            (Kind::F16, _) => self.to_f16()?.to_bits().into(),
            (Kind::Bf16, _) => self.to_bf16()?.to_bits().into(),
            _ => return Err(mismatch(kind, format_args!("`{self}`"))),
        })
    }

    /// The same value as an `N`, if one holds it exactly.
    pub fn to<N: Number>(self) -> Result<N> {
        let name = std::any::type_name::<N>();
        let bits = match (N::KIND, self) {
            (_, Self::Bool(_)) => return Err(mismatch(name, Kind::Bool)),
            (NumberKind::F32, Self::F32(value)) => Some(value.to_bits().into()),
            (NumberKind::F32, _) => (self.to_f64())
                .filter(|&value| is_same(f64::from(value as f32), value))
                .map(|value| (value as f32).to_bits().into()),
            (NumberKind::F64, _) => self.to_f64().map(f64::to_bits),
            _ => self.to_integer().and_then(|value| {
                let narrowed = Self::of(N::from_bits64(value as u64));
                (narrowed.to_integer() == Some(value)).then_some(value as u64)
            }),
        };
        (bits.map(N::from_bits64)).ok_or_else(|| self.does_not_fit(name))
    }

    pub fn to_f16(self) -> Result<F16> {
        self.to_half("f16", F16::from_f32, F16::to_f32)
    }

    pub fn to_bf16(self) -> Result<Bf16> {
        self.to_half("bf16", Bf16::from_f32, Bf16::to_f32)
    }

    fn to_half<H: Copy>(self, name: &str, narrow: fn(f32) -> H, widen: fn(H) -> f32) -> Result<H> {
        let value = self.to::<f32>()?;
        (Some(narrow(value)).filter(|&half| is_same(widen(half).into(), value.into())))
            .ok_or_else(|| self.does_not_fit(name))
    }

    fn to_f64(self) -> Option<f64> {
        match self {
            Self::Bool(_) => None,
            Self::Integer(value) => Some(value as f64).filter(|&float| float as i128 == value),
            Self::F32(value) => Some(value.into()),
            Self::F64(value) => Some(value),
        }
    }

    fn to_integer(self) -> Option<i128> {
        match self {
            Self::Integer(value) => Some(value),
            _ => (self.to_f64()).and_then(|f| Some(f as i128).filter(|&whole| whole as f64 == f)),
        }
    }

    #[cold]
    fn does_not_fit(self, name: &str) -> Error {
        let message = format!("{self} does not fit in {name}");
        Error::new(ErrorKind::OutOfRange, message)
    }
}

fn is_same(a: f64, b: f64) -> bool {
    a == b || a.is_nan() && b.is_nan()
}

impl Display for Primitive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Integer(value) => value.fmt(f),
            Self::F32(value) => write!(f, "{value:?}"),
            Self::F64(value) => write!(f, "{value:?}"),
        }
    }
}

#[cold]
#[inline(never)]
pub fn mismatch(expected: impl Display, found: impl Display) -> Error {
    let message = format!("expected {expected}, found {found}");
    Error::new(ErrorKind::TypeMismatch, message)
}
