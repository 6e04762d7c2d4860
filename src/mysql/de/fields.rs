//! Hands a message's known fields to a visitor.

use core::any::TypeId;
use core::marker::PhantomData;
use core::mem::needs_drop;

use byteorder::LittleEndian;
use serde::de::{self, Deserialize, DeserializeSeed, IntoDeserializer};

use super::message::{End, Found};
use super::missing::Missing;
use super::{Deserializer, Names};
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::place::Place;
use crate::wire::input::Input;
use crate::wire::number::{self, Number};
use crate::wire::varint::Prefix;

/// A field that is missing and has no value for that case is declined, which makes a derived
/// visitor use its `#[serde(default)]` and go on, or fail.
pub(super) struct Fields<'a, I, const FLOATS: bool> {
    pub de: &'a mut Deserializer<I>,
    pub names: Names,
    pub end: End,
    /// Unless it is 0, the remaining ids are known to stand before values of this many bytes.
    /// `FLOATS` only gives the visitor a copy in which this folds.
    pub float_width: usize,
    pub progress: &'a mut Progress,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    /// The fields that the visitor has asked for.
    pub known: usize,
    /// What `known` was after the latest field that was declined.
    declined: usize,
}

impl Progress {
    /// Names the missing field, where a visitor has taken a declined one for a sequence too short.
    #[cold]
    pub fn explain(self, error: Error, names: Names) -> Error {
        let is_visitors_own = error.offset().is_none() && error.kind() == ErrorKind::TypeMismatch;
        match self.declined.checked_sub(1) {
            Some(id) if self.declined == self.known && is_visitors_own => {
                de::Error::missing_field(names[id])
            }
            _ => error,
        }
    }
}

impl<'de, I: Input<'de>, const FLOATS: bool> Fields<'_, I, FLOATS> {
    /// Moves on to the next field that the visitor knows.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_id(&mut self) -> Option<usize> {
        let id = self.progress.known;
        (id < self.names.len()).then(|| {
            self.progress.known = id + 1;
            id
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn decline<T>(&mut self) -> Result<Option<T>> {
        self.progress.declined = self.progress.known;
        Ok(None)
    }

    /// Takes a field that is a plain number in one step, with one call for all that is unusual.
    ///
    /// Even a float is handed on as an integer. The optimizer can then join the fields of a small
    /// struct in a register, where joining them in memory would stall the load that follows.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_number<N, T>(&mut self) -> Result<Option<T>>
    where
        N: Number + Deserialize<'de> + IntoDeserializer<'de, Error>,
        T: Deserialize<'de>,
    {
        let Some(id) = self.next_id() else {
            return Ok(None);
        };
        let after_id = if N::KIND.is_float() && size_of::<N>() == self.float_width {
            self.de.input.in_hand().get(1..)
        } else {
            self.float_width = 0;
            self.de.after_id(id, self.end)
        };
        let bits = match after_id.and_then(peek_bits::<N>) {
            Some((bits, len)) => {
                self.de.input.advance(1 + len);
                bits
            }
            None => match self.de.read_number_field::<N>(id, self.names, self.end)? {
                Some(bits) => bits,
                None => return self.decline(),
            },
        };
        T::deserialize(N::from_bits64(bits).into_deserializer()).map(Some)
    }
}

/// The bits of the `N` at the front of `bytes` and its length, if there is nothing unusual about it.
#[cfg_attr(not(debug_assertions), inline(always))]
fn peek_bits<N: Number>(bytes: &[u8]) -> Option<(u64, usize)> {
    let (number, len) = match N::KIND.is_float() {
        true => (
            number::read_fixed::<LittleEndian, N>(bytes.get(..size_of::<N>())?),
            size_of::<N>(),
        ),
        false => Prefix::peek_word(bytes)?,
    };
    Some((number.to_bits64(), len))
}

impl<'de, I: Input<'de>> Deserializer<I> {
    /// The bits of field `id`, unless it is missing.
    #[cold]
    #[inline(never)]
    fn read_number_field<N>(&mut self, id: usize, names: Names, end: End) -> Result<Option<u64>>
    where
        N: Number + Deserialize<'de>,
    {
        match self.find_field(id, end)? {
            Found::Field => {
                let number = self.read_field(PhantomData::<N>, id, names)?;
                Ok(Some(number.to_bits64()))
            }
            Found::LaterField | Found::End => Ok(None),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_field<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
        id: usize,
        names: Names,
    ) -> Result<S::Value> {
        let start = self.input.offset();
        (seed.deserialize(self.at(Place::FIELD)))
            .map_err(|error| super::leaving(error, start, names, id))
    }
}

impl<'de, I: Input<'de>, const FLOATS: bool> de::SeqAccess<'de> for Fields<'_, I, FLOATS> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        macro_rules! if_number {
            ($($number:ty)*) => {$(
                // The constant spares the compiler the instances that cannot match.
                if const { size_of::<T>() == size_of::<$number>() && !needs_drop::<T>() } {
                    if typeid::of::<T>() == TypeId::of::<$number>() {
                        return self.next_number::<$number, T>();
                    }
                }
            )*};
        }
        if_number!(u8 u16 u32 u64 usize i8 i16 i32 i64 f32 f64);
        self.next_element_seed(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(id) = self.next_id() else {
            return Ok(None);
        };
        self.float_width = 0;
        let at_end = match self.de.find_field(id, self.end)? {
            Found::Field => return self.de.read_field(seed, id, self.names).map(Some),
            Found::LaterField => false,
            Found::End => true,
        };
        match seed.deserialize(Missing::new(at_end, self.de.input.offset(), self.de.depth)) {
            Ok(value) => Ok(Some(value)),
            Err(_) => self.decline(),
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.names.len() - self.progress.known)
    }
}
