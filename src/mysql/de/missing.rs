//! The value of a field that the message leaves out.
//!
//! serde's own handling of missing fields knows `Option` but not a wrapper around one, nor that a
//! compound may be missing at the end of its parent. So the field's type is asked directly.

use core::fmt::Display;

use serde::de::{self, DeserializeSeed, Visitor};

use crate::mysql::context::Context;
use crate::mysql::markers::Form;
use crate::wire::span::{self, Located};

/// A message that has no fields left.
pub(super) trait EndedMessage<'de> {
    /// What `visitor` makes of a struct whose fields are all missing, if it can do without them.
    fn visit_missing_fields<V: Visitor<'de>>(
        &mut self,
        names: &'static [&'static str],
        visitor: V,
    ) -> Option<V::Value>;
}

/// The deserializer of a missing field.
pub(super) struct Missing<M> {
    context: Context,
    offset: usize,
    /// The message around the field, if no field follows in it.
    ended: Option<M>,
}

impl<M> Missing<M> {
    #[inline]
    pub fn new(offset: usize, ended: Option<M>) -> Self {
        let context = Context::FIELD;
        Self {
            context,
            offset,
            ended,
        }
    }
}

/// This error has no content, because a field with a default meets it on the way to success.
#[derive(Debug, thiserror::Error)]
#[error("the type has no value for a missing field")]
pub(super) struct NoValue;

impl de::Error for NoValue {
    #[inline]
    fn custom<T: Display>(_: T) -> Self {
        Self
    }
}

impl<'de, M: EndedMessage<'de>> Located<'de> for Missing<M> {
    type Error = NoValue;

    fn start(&self) -> usize {
        self.offset
    }

    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, NoValue> {
        let ended = self.ended.take();
        seed.deserialize(Self { ended, ..*self })
    }
}

impl<'de, M: EndedMessage<'de>> de::Deserializer<'de> for Missing<M> {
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
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, NoValue> {
        if name == span::NAME {
            return span::visit(self, visitor);
        }
        let context = self.context.in_newtype(name);
        visitor.visit_newtype_struct(Self { context, ..self })
    }

    /// As in MySQL, a compound past the end of its parent is one whose fields are all missing.
    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, NoValue> {
        match (self.context.form(), self.ended) {
            (Form::Compound, Some(mut ended)) => {
                ended.visit_missing_fields(fields, visitor).ok_or(NoValue)
            }
            _ => Err(NoValue),
        }
    }

    fn is_human_readable(&self) -> bool {
        false
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map enum identifier
    }
}
