//! Gives visitors the elements of sequences and tuples, and the entries of maps.

use serde::de::{self, DeserializeSeed};

use super::message::Reader;
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::context::Context;
use crate::wire::collect;
use crate::wire::input::Input;

/// The elements of a sequence, tuple or map. `COUNTED` says that the input gave their number.
///
/// Visitors get it by value: serde's impl for `&mut` is a layer that the compiler does not inline.
pub(super) struct Elements<'a, I, const COUNTED: bool> {
    reader: &'a mut Reader<I>,
    count: usize,
    taken: &'a mut usize,
    /// Where the latest element or entry began.
    start: usize,
}

/// Checks that the visitor which gave `value` has taken all `count` elements.
#[inline]
pub(super) fn all_taken<T>(value: Result<T>, taken: usize, count: usize) -> Result<T> {
    if taken < count && value.is_ok() {
        return Err(left_unread(taken, count));
    }
    value
}

/// Adds the last of `taken` elements, which began at `start`, to an error on its way out.
#[cold]
#[inline(never)]
fn in_element(error: Error, start: usize, taken: usize, claimed: usize) -> Error {
    let error = error.lacking(claimed.saturating_sub(taken));
    error.at(start).in_element(taken.saturating_sub(1))
}

#[cold]
fn left_unread(taken: usize, count: usize) -> Error {
    let message = alloc::format!("the type took only {taken} of {count} elements");
    Error::new(ErrorKind::TypeMismatch, message)
}

impl<'a, 'de, I: Input<'de>, const COUNTED: bool> Elements<'a, I, COUNTED> {
    #[inline]
    pub(super) fn new(reader: &'a mut Reader<I>, count: usize, taken: &'a mut usize) -> Self {
        Self {
            reader,
            count,
            taken,
            start: 0,
        }
    }

    #[inline]
    fn left(&self) -> usize {
        self.count - *self.taken
    }

    /// Moves on to the next element or entry, if there is one.
    #[inline]
    fn begin(&mut self) -> bool {
        if self.left() == 0 {
            return false;
        }
        *self.taken += 1;
        self.start = self.reader.input.offset();
        true
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let (start, taken) = (self.reader.input.offset(), *self.taken);
        // Elements that the input counts are all of one type, so each would take a byte too.
        let claimed = if COUNTED { self.count } else { 0 };
        match seed.deserialize(self.reader.value(Context::ELEMENT)) {
            Ok(value) => Ok(value),
            Err(error) => Err(in_element(error, start, taken, claimed)),
        }
    }

    /// Charges for the latest element, which has `size` bytes in memory, if no input paid for it.
    #[inline]
    fn charge(&mut self, size: usize) -> Result<()> {
        if COUNTED && self.reader.input.offset() == self.start {
            let left = self.left();
            return self.reader.budget.spend_empty_element(size, left);
        }
        Ok(())
    }

    #[inline]
    fn remaining(&self) -> Option<usize> {
        match COUNTED {
            true => self.reader.input.size_hint(self.left()),
            false => Some(self.left()),
        }
    }
}

impl<'de, I: Input<'de>> collect::Elements<'de> for Elements<'_, I, true> {}

impl<'de, I: Input<'de>, const COUNTED: bool> de::SeqAccess<'de> for Elements<'_, I, COUNTED> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if !self.begin() {
            return Ok(None);
        }
        let element = self.read(seed)?;
        self.charge(size_of::<S::Value>())?;
        Ok(Some(element))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.remaining()
    }
}

impl<'de, I: Input<'de>> de::MapAccess<'de> for Elements<'_, I, true> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self.begin() {
            true => Ok(Some(self.read(seed)?)),
            false => Ok(None),
        }
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let value = self.read(seed)?;
        self.charge(size_of::<S::Value>())?;
        Ok(value)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.remaining()
    }
}
