//! Reads values without parts, converts them to the type that is asked for, and skips any value.

use std::borrow::Cow;
use std::fmt::Display;

use serde::de::{IgnoredAny, Visitor};

use super::ext::unknown_ext;
use super::{ReadDialect, Reader, Role, Source, ValueInfo};
use crate::error::{Error, Result};
use crate::types::exact::{Exact, FromExact, Zone};
use crate::wire::input::Bytes;
use crate::wire::number::Number;
use crate::xlang::body::{self, read_len, read_string_bytes, read_string_header};
use crate::xlang::conversions;
use crate::xlang::kind::Kind;
use crate::xlang::number::{self, mismatch};
use crate::xlang::prefix::flag;
use crate::xlang::ty::ANY;

/// What a value is converted to, which decides the rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Bool,
    /// An enum's id is an integer too.
    Integer,
    Float,
    /// Text is parsed wherever it stands, since that is how JSON and Fury store these.
    Decimal,
    Time,
}

/// What a visitor that asks for text is given.
enum Text<'de> {
    Plain(Cow<'de, str>),
    /// A date, a time or a decimal, whose spelling depends on the visitor.
    Typed(Exact<'static>),
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// Opens the value, and has `read` take it, or give `None` if it is not the `expected`.
    #[inline]
    fn scalar<T>(
        &mut self,
        mut info: ValueInfo<'a>,
        expected: &dyn Display,
        read: impl FnOnce(&mut Self, &ValueInfo<'a>) -> Result<Option<T>>,
    ) -> Result<T> {
        let start = self.input.offset();
        let closing = self.open(&mut info)?;
        let value = read(self, &info);
        self.close(closing);
        (value.and_then(|value| value.ok_or_else(|| unexpected(expected, info.kind))))
            .map_err(|error| error.at(start))
    }

    /// Takes a `kind`, if that is a boolean, a number, a decimal or a time.
    #[inline(never)]
    pub(super) fn take_exact(&mut self, kind: Kind) -> Result<Option<Exact<'static>>> {
        let input = &mut self.input;
        Ok(Some(match kind {
            Kind::Date => body::read_date(input)?.into(),
            Kind::Timestamp => body::read_timestamp(input)?.into(),
            Kind::Duration => D::read_duration(input)?.into(),
            Kind::Decimal => body::read_decimal(input)?.into(),
            _ => return number::read_primitive(kind, input),
        }))
    }

    /// Takes the value as a `T`, if one holds it exactly.
    #[inline(never)]
    pub(super) fn converted<T: FromExact>(
        &mut self,
        info: ValueInfo<'a>,
        target: Target,
    ) -> Result<T> {
        self.scalar(info, &T::NAME, |reader, info| {
            let mut text = Cow::Borrowed("");
            let value = reader.take_for(info, target, &mut text)?;
            (value.map(|value| value.to_declared(Zone::Utc, &T::NAME))).transpose()
        })
    }

    /// Takes a value that may become a `target`. `text` holds it if it is a string.
    #[inline(never)]
    fn take_for<'t>(
        &mut self,
        info: &ValueInfo<'a>,
        target: Target,
        text: &'t mut Cow<'de, str>,
    ) -> Result<Option<Exact<'t>>> {
        let (is_field, is_parsed) = (
            info.role == Role::Field,
            matches!(target, Target::Decimal | Target::Time),
        );
        let value = match info.kind {
            Kind::Enum if target == Target::Integer => body::read_u32(&mut self.input)?.into(),
            Kind::String if is_field || is_parsed => {
                *text = read_string_bytes(read_string_header(&mut self.input)?, &mut self.input)?;
                Exact::Text(text)
            }
            kind => match self.take_exact(kind)? {
                Some(value) => value,
                None => return Ok(None),
            },
        };
        match (target, &value) {
            _ if !is_field => Ok(value),
            (Target::Time, _) | (Target::Decimal, Exact::Text(_)) => Ok(value),
            (Target::Bool, _) => conversions::to_bool(value),
            _ => conversions::to_number(value),
        }
        .map(Some)
    }

    /// Takes a number that has a prefix, another encoding or another type. Its info comes in
    /// pieces, so that the usual path need not put it together in memory.
    #[cold]
    #[inline(never)]
    pub(super) fn read_number<N: Number + FromExact>(
        &mut self,
        kind: Kind,
        flagged: bool,
        role: Role,
    ) -> Result<u64> {
        let (mut info, own) = (ValueInfo::new(kind, flagged, &ANY, &ANY), Kind::of::<N>());
        info.role = role;
        self.take_flag(&mut info, flag::VALUE);
        match own {
            _ if !info.flagged && kind.fixed() == own.fixed() => {
                number::read(kind, &mut self.input)
            }
            Kind::F32 | Kind::F64 => self.converted(info, Target::Float),
            _ => self.converted(info, Target::Integer),
        }
        .map(N::to_bits64)
    }

    #[inline(never)]
    pub(super) fn text(&mut self, info: ValueInfo<'a>) -> Result<Cow<'de, str>> {
        Ok(match self.take_text(info)? {
            Text::Plain(text) => text,
            Text::Typed(value) => value.to_string().into(),
        })
    }

    /// Gives `visitor` a string, or a value whose usual form in serde's model is one.
    #[inline(never)]
    pub(super) fn visit_text<V: Visitor<'de>>(
        &mut self,
        info: ValueInfo<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        match self.take_text(info)? {
            Text::Plain(Cow::Borrowed(text)) => visitor.visit_borrowed_str(text),
            Text::Plain(Cow::Owned(text)) => visitor.visit_string(text),
            Text::Typed(value) => (value.visit_text(Zone::Utc, visitor))
                .map_err(|error| suggest_with_module(error, &value.type_name())),
        }
    }

    #[inline(never)]
    fn take_text(&mut self, info: ValueInfo<'a>) -> Result<Text<'de>> {
        self.scalar(info, &Kind::String, |reader, info| {
            let input = &mut reader.input;
            Ok(Some(Text::Plain(match info.kind {
                Kind::String => read_string_bytes(read_string_header(input)?, input)?,
                Kind::Enum => reader.take_variant(info)?.name(),
                Kind::Null if info.role == Role::Key => "null".into(),
                kind if kind.is_primitive() => {
                    match (number::read_primitive(kind, input)?, info.role) {
                        (Some(value), Role::Key) => value.to_string().into(),
                        (Some(value), Role::Field) => conversions::to_text(&value)?.into(),
                        _ => return Ok(None),
                    }
                }
                kind => return reader.take_typed_text(kind),
            })))
        })
    }

    fn take_typed_text(&mut self, kind: Kind) -> Result<Option<Text<'de>>> {
        const USUAL_SCALE: u32 = 64;
        let value = self.take_exact(kind)?;
        if let Some(Exact::Decimal(decimal)) = &value {
            self.spend(decimal.scale().unsigned_abs().saturating_sub(USUAL_SCALE) as usize)?;
        }
        Ok(value.map(Text::Typed))
    }

    /// Takes what precedes the size of binary data or a packed array, and gives its bytes if they
    /// are out of band.
    #[inline(always)]
    pub(super) fn out_of_band(&mut self, kind: Kind) -> Result<Option<&'de [u8]>> {
        let buffer = D::read_out_of_band(self, kind)?;
        if let Some(buffer) = buffer.filter(|_| self.is_expanding()) {
            self.spend(buffer.len())?;
        }
        Ok(buffer)
    }

    /// Takes the bytes of binary data or a packed array.
    #[inline(always)]
    pub(super) fn take_packed(&mut self, kind: Kind) -> Result<Bytes<'de, '_>> {
        if let Some(buffer) = self.out_of_band(kind)? {
            return Ok(Bytes::Borrowed(buffer));
        }
        let len = read_len(&mut self.input)?;
        self.input.take_bytes(len)
    }

    /// Passes over a value, but numbers the definitions, names and tracked values in it. Gives its
    /// kind.
    #[inline(never)]
    pub(super) fn skip(&mut self, mut info: ValueInfo<'a>) -> Result<Kind> {
        let closing = self.read_prefix(&mut info, false)?;
        let skipped = match info.kind {
            Kind::List | Kind::Set => self.visit_list(info, IgnoredAny).map(drop),
            Kind::Map => self.visit_map(info, IgnoredAny).map(drop),
            Kind::Struct => self.skip_struct(info),
            Kind::Union => self.visit_union_as_map(info, IgnoredAny).map(drop),
            _ => self.skip_scalar(&info),
        };
        self.close(closing);
        skipped.map(|()| info.kind)
    }

    fn skip_scalar(&mut self, info: &ValueInfo<'a>) -> Result<()> {
        let input = &mut self.input;
        match info.kind {
            Kind::Null | Kind::Unit => Ok(()),
            Kind::String => {
                read_string_header(input).and_then(|(len, _)| input.take_bytes(len).map(drop))
            }
            Kind::Enum => body::read_u32(input).map(drop),
            Kind::Ext => self.take_ext(info).map(drop),
            kind if kind.packed_element().is_some() => self.take_packed(kind).map(drop),
            kind => match self.take_exact(kind)? {
                Some(_) => Ok(()),
                None => Err(self.locate(unexpected("a value", kind))),
            },
        }
    }
}

#[cold]
#[inline(never)]
pub(super) fn unexpected(expected: impl Display, found: Kind) -> Error {
    match found {
        Kind::Ext => unknown_ext(),
        Kind::Null => mismatch(expected, "null, which only an `Option` can hold"),
        Kind::Date | Kind::Timestamp | Kind::Duration | Kind::Decimal => {
            suggest_with_module(mismatch(expected, found), &found)
        }
        _ => mismatch(expected, found),
    }
}

#[cold]
#[inline(never)]
fn suggest_with_module(error: Error, found: &dyn Display) -> Error {
    let message = format!(
        "{} (to read {found}, use a type or a `with` module of `polywire::types`)",
        error.message()
    );
    Error::new(error.kind(), message)
}
