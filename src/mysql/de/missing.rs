//! The value of a field that the message leaves out.
//!
//! serde's own handling of missing fields knows `Option` but not a wrapper around one, nor that a
//! compound may be missing at the end of its parent. So the field's type is asked directly.

use core::fmt::Display;

use serde::de::{self, DeserializeSeed, Visitor};

use super::{Name, Names};
use crate::limits::Depth;
use crate::mysql::place::{Form, Place};
use crate::wire::span::{self, Located};

#[derive(Clone, Copy)]
pub(super) struct Missing {
    place: Place,
    at_end: bool,
    offset: usize,
    depth: Depth,
}

impl Missing {
    /// `at_end` says that no field follows in the message.
    #[inline]
    pub fn new(at_end: bool, offset: usize, depth: Depth) -> Self {
        Self {
            place: Place::FIELD,
            at_end,
            offset,
            depth,
        }
    }
}

/// It has no content, because a field with a default meets it on the way to success.
#[derive(Debug, thiserror::Error)]
#[error("the type has no value for a missing field")]
pub(super) struct NoValue;

impl de::Error for NoValue {
    #[inline]
    fn custom<T: Display>(_: T) -> Self {
        Self
    }
}

impl<'de> Located<'de> for Missing {
    type Error = NoValue;

    fn start(&self) -> usize {
        self.offset
    }

    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, NoValue> {
        seed.deserialize(*self)
    }
}

impl<'de> de::Deserializer<'de> for Missing {
    type Error = NoValue;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, NoValue> {
        Err(NoValue)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, NoValue> {
        visitor.visit_none()
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, NoValue> {
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: Name,
        visitor: V,
    ) -> Result<V::Value, NoValue> {
        if name == span::NAME {
            return span::visit(self, visitor);
        }
        let place = self.place.in_newtype(name);
        visitor.visit_newtype_struct(Self { place, ..self })
    }

    /// As in MySQL, a compound past the end of its parent is one whose fields are all missing.
    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        mut self,
        _: Name,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, NoValue> {
        if !self.at_end || self.place.form() != Form::Compound || !self.depth.try_enter() {
            return Err(NoValue);
        }
        visitor.visit_seq(MissingFields {
            field: Self::new(true, self.offset, self.depth),
            left: fields.len(),
        })
    }

    fn is_human_readable(&self) -> bool {
        false
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map enum identifier
    }
}

struct MissingFields {
    field: Missing,
    left: usize,
}

impl<'de> de::SeqAccess<'de> for MissingFields {
    type Error = NoValue;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, NoValue> {
        let Some(left) = self.left.checked_sub(1) else {
            return Ok(None);
        };
        self.left = left;
        Ok(seed.deserialize(self.field).ok())
    }
}
