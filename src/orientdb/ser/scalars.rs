//! Writes single values, as the wanted type if they convert to it exactly.

use super::writer::{Writer, mismatch};
use crate::error::{Error, ErrorKind, Result};
use crate::orientdb::bag::LinkBag;
use crate::orientdb::custom::Custom;
use crate::orientdb::layout::{put_decimal, put_sized, put_varint};
use crate::orientdb::link::Link;
use crate::orientdb::opaque::Opaque;
use crate::orientdb::property::Type;
use crate::types::exact::{Exact, FromExact};
use crate::types::{Date, Timestamp};

impl Writer<'_> {
    /// Whether a value of this type can be written as it is.
    #[inline]
    fn takes(&self, own: Type) -> bool {
        self.wanted == Type::Any || self.wanted == own
    }

    /// `own` is the integer type that holds every value of the Rust type.
    #[inline]
    pub(super) fn integer(&mut self, value: i64, own: Type) -> Result<()> {
        match own {
            _ if !self.takes(own) => return self.exact(value.into(), own),
            Type::Byte => self.out.push(value as u8),
            _ => put_varint(self.out, value),
        }
        self.wrote(own)
    }

    #[inline]
    pub(super) fn float(&mut self, value: f32) -> Result<()> {
        if !self.takes(Type::Float) {
            return self.exact(value.into(), Type::Float);
        }
        self.out.extend_from_slice(&value.to_be_bytes());
        self.wrote(Type::Float)
    }

    #[inline]
    pub(super) fn double(&mut self, value: f64) -> Result<()> {
        if !self.takes(Type::Double) {
            return self.exact(value.into(), Type::Double);
        }
        self.out.extend_from_slice(&value.to_be_bytes());
        self.wrote(Type::Double)
    }

    /// Writes a number or a date as the wanted type, or as `own` if any will do.
    #[inline(never)]
    pub(super) fn exact(&mut self, value: Exact<'_>, own: Type) -> Result<()> {
        let stored = if self.takes(own) { own } else { self.wanted };
        let out = &mut *self.out;
        match (stored, &value) {
            (Type::Byte, _) => out.push(convert::<i8>(&value, stored)? as u8),
            (Type::Short, _) => put_varint(out, convert::<i16>(&value, stored)?),
            (Type::Integer, _) => put_varint(out, convert::<i32>(&value, stored)?),
            (Type::Long, _) | (Type::DateTime, Exact::Integer(_)) => {
                put_varint(out, convert::<i64>(&value, stored)?);
            }
            (Type::Float, _) => out.extend(convert::<f32>(&value, stored)?.to_be_bytes()),
            (Type::Double, _) => out.extend(convert::<f64>(&value, stored)?.to_be_bytes()),
            (Type::Decimal, _) => put_decimal(out, &convert(&value, stored)?)?,
            (Type::Date, Exact::Integer(_)) => {
                put_varint(out, Date::from_days(convert(&value, stored)?)?.days());
            }
            (Type::Date, _) => put_varint(out, convert::<Date>(&value, stored)?.days()),
            (Type::DateTime, _) => put_varint(out, millis(convert(&value, stored)?)?),
            _ => return Err(mismatch(own, stored)),
        }
        self.wrote(stored)
    }

    #[inline]
    pub(super) fn link(&mut self, link: Link) -> Result<()> {
        link.put(self.out, false)?;
        self.wrote(Type::Link)
    }

    /// Completes a value in a link collection, where a null is a link too. It began at `start`.
    pub(super) fn end_link_or_null(&mut self, start: usize) -> Result<()> {
        self.check_written(Type::Link)?;
        if self.written == Type::NULL {
            return Link::NULL.put(self.out, false);
        }
        match self.out[start..] {
            [3, 1] => Err(Error::unsupported(
                "#-2:-1 would be read back as null; use `None`",
            )),
            _ => Ok(()),
        }
    }

    fn opaque(&mut self, value: impl Opaque) -> Result<()> {
        value.put(self.out, self.version)?;
        self.wrote(self.wanted)
    }

    #[inline]
    pub(super) fn text(&mut self, text: &str) -> Result<()> {
        if !self.takes(Type::String) {
            return self.parsed_text(text);
        }
        put_sized(self.out, text.as_bytes());
        self.wrote(Type::String)
    }

    #[inline(never)]
    fn parsed_text(&mut self, text: &str) -> Result<()> {
        match self.wanted {
            Type::Date | Type::DateTime | Type::Decimal => self.exact(text.into(), Type::String),
            Type::Link => self.link(text.parse()?),
            Type::LinkBag => self.opaque(text.parse::<LinkBag>()?),
            Type::Custom => self.opaque(text.parse::<Custom>()?),
            wanted => Err(mismatch(Type::String, wanted)),
        }
    }

    pub(super) fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        match self.wanted {
            Type::LinkBag => self.opaque(LinkBag::from_compact(bytes)?),
            Type::Custom => self.opaque(Custom::from_compact(bytes)?),
            _ => {
                put_sized(self.out, bytes);
                self.wrote(Type::Binary)
            }
        }
    }
}

#[inline]
fn convert<T: FromExact>(value: &Exact<'_>, stored: Type) -> Result<T> {
    value.to_declared(stored.zone(), &stored)
}

fn millis(instant: Timestamp) -> Result<i64> {
    instant.to_millis().ok_or_else(|| {
        let message = format!(
            "a DATETIME holds 64 bits of whole milliseconds, not {instant}; \
             see `Timestamp::truncate_to_millis`"
        );
        Error::new(ErrorKind::OutOfRange, message)
    })
}
