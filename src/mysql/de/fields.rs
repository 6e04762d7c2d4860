//! Gives visitors the fields of a message.

use core::any::TypeId;
use core::marker::PhantomData;
use core::mem::needs_drop;

use serde::de::{self, Deserialize, DeserializeSeed, IntoDeserializer, Visitor};

use super::message::{End, Header, Next, Reader};
use super::missing::{EndedMessage, Missing};
use super::shortcuts;
use crate::SHORTCUTS;
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::context::Context;
use crate::wire::input::Input;
use crate::wire::number::Number;

pub(super) type Name = &'static str;
pub(super) type Names = &'static [Name];

/// The fields of a message, in order of id.
///
/// A field that is missing and has no value for that case is declined, which makes a derived
/// visitor use its `#[serde(default)]` and go on, or fail.
struct Fields<'a, I> {
    reader: &'a mut Reader<I>,
    names: Names,
    end: End,
    /// How many fields the visitor has asked for.
    known: &'a mut usize,
}

impl<'de, I: Input<'de>> Reader<I> {
    /// Gives `visitor` the fields that follow `header`, and goes to the end of their message.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn visit_fields<V: Visitor<'de>>(
        &mut self,
        header: Header,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let mut known = 0;
        let fields = Fields {
            reader: self,
            names,
            end: header.end,
            known: &mut known,
        };
        match visitor.visit_seq(fields) {
            Ok(value) => {
                self.close_message(header, known)?;
                Ok(value)
            }
            Err(error) => Err(self.name_declined(error, &names[..known])),
        }
    }

    /// Names the missing field, where a visitor has taken a declined one for a sequence too short.
    #[cold]
    #[inline(never)]
    fn name_declined(&self, error: Error, asked_for: Names) -> Error {
        let is_visitors_own = error.offset().is_none() && error.kind() == ErrorKind::TypeMismatch;
        match asked_for.last() {
            Some(&name)
                if is_visitors_own && self.declined == Some((self.input.offset(), name)) =>
            {
                de::Error::missing_field(name)
            }
            _ => error,
        }
    }

    /// Reads field `id`, or declines it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_field<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
        id: usize,
        name: &'static Name,
        end: End,
    ) -> Result<Option<S::Value>> {
        let next = self.find_field(id, end)?;
        let start = self.input.offset();
        if next == Next::WantedField {
            return match seed.deserialize(self.value(Context::FIELD)) {
                Ok(value) => Ok(Some(value)),
                Err(error) => Err(leaving(error, start, Some(name))),
            };
        }
        let ended = (next == Next::End).then_some(Ended { reader: self, end });
        match seed.deserialize(Missing::new(start, ended)) {
            Ok(value) => Ok(Some(value)),
            Err(_) => {
                self.declined = Some((start, name));
                Ok(None)
            }
        }
    }

    /// As [`read_field`](Self::read_field), compiled once for all fields of one type.
    #[inline(never)]
    fn read_field_apart<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
        id: usize,
        name: &'static Name,
        end: End,
    ) -> Result<Option<S::Value>> {
        self.read_field(seed, id, name, end)
    }

    /// As [`read_field`](Self::read_field), for the bits of a number.
    #[cold]
    #[inline(never)]
    fn read_bits<N>(&mut self, id: usize, name: &'static Name, end: End) -> Result<Option<u64>>
    where
        N: Number + Deserialize<'de>,
    {
        let number = self.read_field(PhantomData::<N>, id, name, end)?;
        Ok(number.map(N::to_bits64))
    }
}

impl<'de, I: Input<'de>> Fields<'_, I> {
    /// Moves on to the next field that the visitor knows, and gives its id and name.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_field(&mut self) -> Option<(usize, &'static Name)> {
        let id = *self.known;
        let name = self.names.get(id)?;
        *self.known = id + 1;
        Some((id, name))
    }

    /// Shortcut: takes a field that is a plain number in one step, with one call for all that is
    /// unusual. That keeps a derived visitor small enough to inline.
    ///
    /// Even a float is handed on as an integer. The optimizer can then join the fields of a small
    /// struct in a register, where joining them in memory would stall the load that follows.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_bits<N: Number + Deserialize<'de>>(&mut self) -> Result<Option<u64>> {
        let Some((id, name)) = self.next_field() else {
            return Ok(None);
        };
        match shortcuts::take_number_field::<N>(&mut self.reader.input, id, self.end.beyond) {
            Some(bits) => Ok(Some(bits)),
            None => self.reader.read_bits::<N>(id, name, self.end),
        }
    }
}

impl<'de, I: Input<'de>> de::SeqAccess<'de> for Fields<'_, I> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        macro_rules! if_number {
            ($($number:ty)*) => {$(
                // The constant spares the compiler the instances that cannot match.
                if const { SHORTCUTS && size_of::<T>() == size_of::<$number>() && !needs_drop::<T>() } {
                    if typeid::of::<T>() == TypeId::of::<$number>() {
                        return match self.next_bits::<$number>()? {
                            Some(bits) => T::deserialize(<$number>::from_bits64(bits).into_deserializer()).map(Some),
                            None => Ok(None),
                        };
                    }
                }
            )*};
        }
        if_number!(u8 u16 u32 u64 i8 i16 i32 i64 f32 f64);
        self.next_element_seed(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some((id, name)) = self.next_field() else {
            return Ok(None);
        };
        // A call costs little beside an allocation, and users' builds are much shorter for it.
        if const { needs_drop::<S::Value>() } {
            self.reader.read_field_apart(seed, id, name, self.end)
        } else {
            self.reader.read_field(seed, id, name, self.end)
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.names.len() - *self.known)
    }
}

/// A reader at the end of a message.
struct Ended<'a, I> {
    reader: &'a mut Reader<I>,
    end: End,
}

impl<'de, I: Input<'de>> EndedMessage<'de> for Ended<'_, I> {
    #[inline]
    fn visit_missing_fields<V: Visitor<'de>>(
        &mut self,
        names: Names,
        visitor: V,
    ) -> Option<V::Value> {
        let (reader, end, known) = (&mut *self.reader, self.end, &mut 0);
        if !reader.depth.try_enter() {
            return None;
        }
        let value = visitor.visit_seq(Fields {
            reader,
            names,
            end,
            known,
        });
        reader.depth.leave();
        value.ok()
    }
}

/// Adds the field or variant that began at `start` to an error on its way out.
#[cold]
#[inline(never)]
pub(super) fn leaving(error: Error, start: usize, name: Option<&Name>) -> Error {
    match name {
        Some(&name) => error.at(start).in_field(name),
        None => error.at(start),
    }
}
