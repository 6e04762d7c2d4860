//! The serde deserializer for one value.

use std::any::type_name;
use std::borrow::Cow;

use serde::de::value::{BorrowedStrDeserializer, SeqDeserializer};
use serde::de::{DeserializeSeed, Deserializer, Visitor};

use super::scalars::unexpected;
use super::{ReadDialect, Reader, Slot, Source};
use crate::error::{Error, ErrorKind, Result};
use crate::types::bridge::{Marker, visit};
use crate::types::{OffsetDateTime, Time};
use crate::wire::input::Bytes;
use crate::wire::number::Number;
use crate::wire::{bulk, span};
use crate::xlang::body::{encoding, read_owned_string, read_string_bytes, read_string_header};
use crate::xlang::kind::Kind;
use crate::xlang::number::{self, Primitive, mismatch};
use crate::xlang::prefix::flag;
use crate::xlang::ty::Form;

pub struct Value<'r, 'a, 'de, I, D: ReadDialect> {
    pub(super) reader: &'r mut Reader<'a, 'de, I, D>,
    pub(super) slot: Slot<'a>,
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Value<'_, 'a, 'de, I, D> {
    /// Reads what precedes the value, and has `read` take the rest.
    #[inline(always)]
    fn opened<T>(
        mut self,
        read: impl FnOnce(&mut Reader<'a, 'de, I, D>, Slot<'a>) -> Result<T>,
    ) -> Result<T> {
        let ticket = self.reader.open(&mut self.slot)?;
        let value = read(self.reader, self.slot);
        self.reader.close(ticket);
        value
    }

    #[inline(always)]
    fn number<N: Number>(self) -> Result<N> {
        match self.slot.is_bare(Kind::of::<N>()) {
            true => number::read(Kind::of::<N>(), &mut self.reader.input),
            false => (self
                .reader
                .other_number::<N>(self.slot.kind, self.slot.flagged))
            .map(N::from_bits64),
        }
    }

    #[inline(never)]
    fn visit_sequence<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.opened(|reader, slot| reader.visit_list(slot, visitor))
    }

    /// A struct that is tracked, unplanned or read by position, or a value that stands for one.
    #[inline(never)]
    fn visit_other_struct<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.opened(|reader, slot| match slot.kind {
            Kind::Struct => reader.visit_struct(slot, visitor),
            Kind::Map => reader.visit_map(slot, visitor),
            other => Err(unexpected(Kind::Struct, other)),
        })
    }

    #[inline(never)]
    fn visit_other_enum<V: Visitor<'de>>(mut self, name: &str, visitor: V) -> Result<V::Value> {
        self.recognize(name);
        self.opened(|reader, slot| reader.visit_enum(slot, visitor))
    }

    fn wide<N: TryFrom<i128>>(self) -> Result<N> {
        let convert = |primitive| match primitive {
            Primitive::Integer(whole) => N::try_from(whole).map_err(|_| {
                let message = format!("{whole} does not fit in {}", type_name::<N>());
                Error::new(ErrorKind::OutOfRange, message)
            }),
            other => Err(mismatch(type_name::<N>(), format_args!("`{other}`"))),
        };
        self.reader.converted(self.slot, type_name::<N>(), convert)
    }

    /// Where the plan has no type, takes the registered one that serde calls `name`.
    #[inline]
    fn recognize(&mut self, name: &str) {
        if self.slot.local.kind == Kind::Any {
            self.slot.local = self
                .reader
                .plan
                .named(name)
                .map_or(self.slot.local, |def| &def.ty);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn marked<V: Visitor<'de>>(self, marker: Marker, visitor: V) -> Result<V::Value> {
        let Value { reader, slot } = self;
        match marker {
            Marker::Date => visit(&reader.date(slot)?, visitor),
            Marker::Duration => visit(&reader.duration(slot)?, visitor),
            Marker::Timestamp => visit(&reader.timestamp(slot)?, visitor),
            Marker::DateTime => {
                let utc = OffsetDateTime::from_timestamp(reader.timestamp(slot)?, 0)?;
                visit(&utc.local(), visitor)
            }
            Marker::Time => visit(&reader.text(slot)?.parse::<Time>()?, visitor),
            Marker::OffsetDateTime => {
                visit(&reader.text(slot)?.parse::<OffsetDateTime>()?, visitor)
            }
            Marker::Decimal => visit(&reader.decimal(slot)?, visitor),
            Marker::BigInt => visit(&reader.big_integer(slot)?, visitor),
            Marker::F16 => visit(&reader.converted(slot, "f16", Primitive::to_f16)?, visitor),
            Marker::Bf16 => visit(
                &reader.converted(slot, "bf16", Primitive::to_bf16)?,
                visitor,
            ),
            Marker::Set | Marker::Array | Marker::Bytes => {
                visitor.visit_newtype_struct(reader.value(slot))
            }
        }
    }
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// Gives `visitor` an opened value as what it is.
    #[inline(never)]
    fn visit_any<V: Visitor<'de>>(&mut self, slot: Slot<'a>, visitor: V) -> Result<V::Value> {
        match slot.kind {
            Kind::Struct => self.visit_struct_as_any(slot, visitor),
            Kind::Map => self.visit_map(slot, visitor),
            Kind::Union => self.visit_union_as_map(slot, visitor),
            Kind::Binary if takes_bytes::<V::Value>() => self.visit_binary(slot.kind, visitor),
            Kind::List | Kind::Set => self.visit_list(slot, visitor),
            kind if kind.packed_element().is_some() => self.visit_list(slot, visitor),
            _ => self.visit_scalar(slot, visitor),
        }
    }

    #[inline(never)]
    fn visit_scalar<V: Visitor<'de>>(&mut self, slot: Slot<'a>, visitor: V) -> Result<V::Value> {
        match slot.kind {
            Kind::Null | Kind::Unit => visitor.visit_unit(),
            Kind::Enum => self.visit_enum_as_any(slot, visitor),
            kind => match Primitive::read(kind, &mut self.input)? {
                Some(primitive) => primitive.visit(kind, visitor),
                None => visit_text(self.text(slot)?, visitor),
            },
        }
    }

    #[inline]
    fn visit_binary<V: Visitor<'de>>(&mut self, kind: Kind, visitor: V) -> Result<V::Value> {
        match self.take_packed(kind)? {
            Bytes::Borrowed(bytes) => visitor.visit_borrowed_bytes(bytes),
            Bytes::Transient(bytes) => visitor.visit_bytes(bytes),
        }
    }

    /// Gives the wire's duration or timestamp to `std`'s, which serde reads as a struct.
    fn visit_elapsed<V: Visitor<'de>>(&mut self, slot: Slot<'a>, visitor: V) -> Result<V::Value> {
        let (seconds, nanos) = match slot.kind {
            Kind::Duration => self.duration(slot).map(|d| (d.seconds(), d.nanos()))?,
            _ => self.timestamp(slot).map(|t| (t.seconds(), t.nanos()))?,
        };
        let negative = |_| {
            let message = "`std::time` takes no negative seconds; use `polywire::types`";
            Error::new(ErrorKind::OutOfRange, message)
        };
        let parts = [u64::try_from(seconds).map_err(negative)?, nanos.into()];
        visitor.visit_seq(SeqDeserializer::new(parts.into_iter()))
    }
}

impl<'de, I: Source<'de>, D: ReadDialect> span::Located<'de> for Value<'_, '_, 'de, I, D> {
    type Error = Error;

    fn start(&self) -> usize {
        self.reader
            .parked
            .as_ref()
            .unwrap_or(&self.reader.input)
            .offset()
    }

    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.reader.value(self.slot))
    }

    fn marker(&self) -> Option<&'static str> {
        let marker = match self.slot.kind {
            Kind::Struct => return Some(span::STRUCT),
            Kind::Date => Marker::Date,
            Kind::Timestamp => Marker::Timestamp,
            Kind::Duration => Marker::Duration,
            Kind::Decimal => Marker::Decimal,
            Kind::F16 => Marker::F16,
            Kind::Bf16 => Marker::Bf16,
            Kind::Set => Marker::Set,
            Kind::Binary => return None,
            kind => kind.packed_element().map(|_| Marker::Array)?,
        };
        Some(marker.name())
    }
}

/// `serde_json::Value` refuses bytes, and a visitor that has refused cannot be asked again.
fn takes_bytes<T>() -> bool {
    !type_name::<T>().starts_with("serde_json::")
}

#[inline]
fn visit_text<'de, V: Visitor<'de>>(text: Cow<'de, str>, visitor: V) -> Result<V::Value> {
    match text {
        Cow::Borrowed(text) => visitor.visit_borrowed_str(text),
        Cow::Owned(text) => visitor.visit_string(text),
    }
}

macro_rules! numbers {
    ($($method:ident => $visit:ident,)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.number()?)
        }
    )*};
}

impl<'de, I: Source<'de>, D: ReadDialect> Deserializer<'de> for Value<'_, '_, 'de, I, D> {
    type Error = Error;

    numbers! {
        deserialize_i8 => visit_i8,
        deserialize_i16 => visit_i16,
        deserialize_i32 => visit_i32,
        deserialize_i64 => visit_i64,
        deserialize_u8 => visit_u8,
        deserialize_u16 => visit_u16,
        deserialize_u32 => visit_u32,
        deserialize_u64 => visit_u64,
        deserialize_f32 => visit_f32,
        deserialize_f64 => visit_f64,
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.opened(|reader, slot| reader.visit_any(slot, visitor))
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_bool(match self.slot.is_bare(Kind::Bool) {
            true => number::read_bool(&mut self.reader.input)?,
            false => self.reader.other_bool(self.slot.kind, self.slot.flagged)?,
        })
    }

    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_i128(self.wide()?)
    }

    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u128(self.wide()?)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = match self.slot.is_bare(Kind::String) {
            true => match read_string_header(&mut self.reader.input)? {
                (len, encoding::UTF8) => return self.reader.input.visit_str(len, visitor),
                header => read_string_bytes(header, &mut self.reader.input)?,
            },
            false => self.reader.text(self.slot)?,
        };
        visit_text(text, visitor)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_string(match self.slot.is_bare(Kind::String) {
            true => read_owned_string(&mut self.reader.input)?,
            false => self.reader.other_string(Slot { ..self.slot })?,
        })
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.opened(|reader, slot| match slot.kind {
            Kind::Binary | Kind::U8Array => reader.visit_binary(slot.kind, visitor),
            _ => reader.visit_any(slot, visitor),
        })
    }

    #[inline]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if self.slot.flagged && self.reader.input.in_hand().first() == Some(&flag::NULL) {
            self.reader.input.advance(1);
            return visitor.visit_none();
        }
        self.reader.pass_plain_flag(&mut self.slot);
        self.opened(|reader, slot| {
            // Where no flag can say null, peers write a value of the type none.
            if slot.kind == Kind::Null || slot.kind == Kind::Unit && slot.local.kind != Kind::Unit {
                return visitor.visit_none();
            }
            reader.enter()?;
            let value = visitor.visit_some(reader.value(slot));
            reader.depth.leave();
            value
        })
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.opened(|_, slot| match slot.kind {
            Kind::Null | Kind::Unit => visitor.visit_unit(),
            other => Err(unexpected(Kind::Unit, other)),
        })
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.opened(|reader, slot| match slot.kind {
            Kind::Struct => reader.skip(slot).and_then(|()| visitor.visit_unit()),
            _ => reader.value(slot).deserialize_unit(visitor),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == span::NAME {
            return self.opened(|reader, slot| span::visit(reader.value(slot), visitor));
        }
        if let Some(marker) = Marker::from_name(name) {
            return self.marked(marker, visitor);
        }
        self.recognize(name);
        let local = self.slot.local;
        if !matches!(local.form, Form::Newtype) || self.reader.plan[local.def].name != name {
            return visitor.visit_newtype_struct(self);
        }
        self.opened(|reader, slot| match slot.kind {
            Kind::Struct => reader.with_content(slot, |value| visitor.visit_newtype_struct(value)),
            other => Err(unexpected(Kind::Struct, other)),
        })
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match bulk::read_seq::<V, _>(&mut self) {
            Some(array) => array,
            None => self.reader.value(self.slot).visit_sequence(visitor),
        }
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.opened(|reader, slot| match slot.kind {
            Kind::Struct => reader.visit_tuple_struct(slot, visitor),
            _ => reader.visit_list(slot, visitor),
        })
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.opened(|reader, slot| match slot.kind {
            Kind::Map => reader.visit_map(slot, visitor),
            Kind::Struct => reader.visit_struct_as_any(slot, visitor),
            other => Err(unexpected(Kind::Map, other)),
        })
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if matches!(name, "Duration" | "SystemTime") {
            return self.opened(|reader, slot| match (slot.kind, name) {
                (Kind::Duration, "Duration") | (Kind::Timestamp, "SystemTime") => {
                    reader.visit_elapsed(slot, visitor)
                }
                _ => reader.value(slot).visit_other_struct(visitor),
            });
        }
        match self.reader.open_plain_struct(&mut self.slot)? {
            Some(layout) => self.reader.visit_fields(layout, visitor),
            None => self.visit_other_struct(visitor),
        }
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.reader.take_plain_variant(&self.slot) {
            Some(variant) => visitor.visit_enum(BorrowedStrDeserializer::new(variant)),
            None => self.reader.value(self.slot).visit_other_enum(name, visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.reader.skip(self.slot)?;
        visitor.visit_unit()
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}
