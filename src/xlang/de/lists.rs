//! Reads lists, sets and packed arrays.

use byteorder::LittleEndian;
use serde::de::{DeserializeSeed, SeqAccess, Visitor};

use super::scalars::unexpected;
use super::{ReadDialect, Reader, Slot, Source, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::bulk::{self, NumberSource};
use crate::wire::collect;
use crate::wire::number::{Number, fixed_to_vec};
use crate::wire::varint::{Codec, Pvl};
use crate::xlang::body::read_len;
use crate::xlang::dialect::{Items, Typing};
use crate::xlang::kind::Kind;
use crate::xlang::ty::{ANY, Ty};

pub struct Elements<'r, 'a, 'de, I, D: ReadDialect> {
    reader: &'r mut Reader<'a, 'de, I, D>,
    slot: Slot<'a>,
    /// A tuple's types, which take the place of the slot's in turn.
    members: &'a [Ty],
    taken: usize,
    len: usize,
    /// The elements may take no input of their own.
    is_charged: bool,
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// The slot of each of `items`. This reads their type, if it is given once.
    #[inline(always)]
    pub(super) fn item_slot(
        &mut self,
        items: Items,
        wire: &'a Ty,
        local: &'a Ty,
    ) -> Result<Slot<'a>> {
        let mut slot = Slot::new(wire.kind, items.flagged, wire, local);
        match items.typing {
            Typing::Declared if wire.kind == Kind::Any => return Err(self.undeclared()),
            Typing::Declared => {}
            Typing::Once => slot.set_type(D::read_type(self, local.def)?),
            Typing::Each => slot.kind = Kind::Any,
            Typing::Absent => slot.kind = Kind::Null,
        }
        Ok(slot)
    }

    #[cold]
    fn undeclared(&self) -> Error {
        let message = "the message leaves the type of these items to the reader's own schema; \
                       register the type that holds them";
        self.locate(Error::new(ErrorKind::UnknownType, message))
    }

    /// Whether values in `slot` have to be paid for from the budget.
    #[inline]
    pub(super) fn may_be_free(&self, slot: &Slot<'a>) -> bool {
        self.is_expanding() || !slot.flagged && matches!(slot.kind, Kind::Struct | Kind::Unit)
    }

    /// Pays for an item of `size` bytes in memory that began at `start`, if the input did not.
    #[inline]
    pub(super) fn charge(&mut self, start: usize, size: usize, following: usize) -> Result<()> {
        match self.input.offset() == start {
            true => self.budget.spend_empty_element(size, following),
            false if self.is_expanding() => self.budget.spend(size),
            false => Ok(()),
        }
    }

    /// Reads what precedes the elements, sets their `slot`, and gives their count.
    #[inline(never)]
    fn open_list(&mut self, list: &Slot<'a>, slot: &mut Slot<'a>) -> Result<usize> {
        self.enter()?;
        if !matches!(list.kind, Kind::List | Kind::Set) {
            return self.open_array(list.kind, slot);
        }
        let len = read_len(&mut self.input)?;
        if len == 0 {
            return Ok(0);
        }
        let header = self.input.take_byte()?;
        let Some(items) = D::parse_list_header(header) else {
            let message = format!("{header:#04x} is not the header of a list");
            return Err(Error::invalid_data(self.input.offset() - 1, message));
        };
        *slot = self.item_slot(items, list.wire.arg(0), slot.local)?;
        Ok(len)
    }

    #[cold]
    fn unpark(&mut self) {
        if let Some(message) = self.parked.take() {
            self.input = message;
        }
    }

    #[inline(never)]
    fn take_array_of<N: Number>(&mut self) -> Result<Vec<N>> {
        self.enter()?;
        self.depth.leave();
        let (kind, start) = (Kind::array_of::<N>(), self.input.offset());
        let bytes = self.take_packed(kind)?.as_slice();
        match bytes.len() % size_of::<N>() {
            0 => Ok(fixed_to_vec::<LittleEndian, N>(bytes)),
            _ => Err(ragged(kind, bytes.len(), start)),
        }
    }

    #[inline(always)]
    fn open_array(&mut self, kind: Kind, slot: &mut Slot<'a>) -> Result<usize> {
        let start = self.input.offset();
        let element = (kind.packed_element()).ok_or_else(|| unexpected("a sequence", kind))?;
        let buffer = self.out_of_band(kind)?;
        let size = buffer.map_or_else(|| read_len(&mut self.input), |buffer| Ok(buffer.len()))?;
        let shift = element.width().trailing_zeros();
        if size.trailing_zeros() < shift {
            return Err(ragged(kind, size, start));
        }
        if let Some(buffer) = buffer.and_then(I::over) {
            self.parked = Some(std::mem::replace(&mut self.input, buffer));
        }
        slot.kind = element;
        Ok(size >> shift)
    }

    #[inline]
    pub(super) fn visit_list<V: Visitor<'de>>(
        &mut self,
        list: Slot<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        let mut slot = Slot::new(Kind::Null, false, &ANY, list.local.arg(0));
        let len = self.open_list(&list, &mut slot)?;
        let mut elements = Elements {
            is_charged: self.may_be_free(&slot),
            reader: self,
            slot,
            members: list.local.members(),
            taken: 0,
            len,
        };
        let mut value = match bulk::read_seq::<V, _>(&mut elements) {
            Some(numbers) => numbers,
            None => collect::visit_seq(visitor, &mut elements),
        };
        let taken = elements.taken;
        self.depth.leave();
        if self.parked.is_some() {
            self.unpark();
        }
        if taken < len && value.is_ok() {
            value = Err(left_over(len, taken));
        }
        value
    }
}

#[cold]
fn ragged(kind: Kind, size: usize, offset: usize) -> Error {
    Error::invalid_data(offset, format!("{kind} cannot have {size} bytes"))
}

#[cold]
#[inline(never)]
pub(super) fn left_over(len: usize, taken: usize) -> Error {
    let message = format!("the message has {len} items where the type takes {taken}");
    Error::new(ErrorKind::TypeMismatch, message)
}

/// A packed array of just the numbers that are asked for.
impl<'de, I: Source<'de>, D: ReadDialect> NumberSource for Value<'_, '_, 'de, I, D> {
    #[inline(always)]
    fn take_numbers<N: Number>(&mut self) -> Option<Result<Vec<N>>> {
        (self.slot.is_bare(Kind::array_of::<N>())).then(|| self.reader.take_array_of())
    }
}

impl<'de, I: Source<'de>, D: ReadDialect> collect::Elements<'de>
    for &mut Elements<'_, '_, 'de, I, D>
{
}

impl<'de, I: Source<'de>, D: ReadDialect> NumberSource for Elements<'_, '_, 'de, I, D> {
    #[inline]
    fn take_numbers<N: Number>(&mut self) -> Option<Result<Vec<N>>> {
        let (input, len) = (&mut self.reader.input, self.len);
        let numbers = if self.slot.is_bare(Kind::of::<N>().fixed()) {
            let bytes = input.take_bytes(len.saturating_mul(size_of::<N>()));
            bytes.map(|bytes| fixed_to_vec::<LittleEndian, N>(bytes.as_slice()))
        } else if self.slot.is_bare(Kind::of::<N>()) && !self.is_charged {
            Pvl::read_run(input, len)
        } else {
            return None;
        };
        self.taken = len;
        Some(numbers)
    }
}

impl<'de, I: Source<'de>, D: ReadDialect> SeqAccess<'de> for Elements<'_, '_, 'de, I, D> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let (reader, index) = (&mut *self.reader, self.taken);
        if index == self.len {
            return Ok(None);
        }
        self.taken += 1;
        if let Some(member) = self.members.get(index) {
            self.slot.local = member;
        }
        let start = reader.input.offset();
        let element = seed.deserialize(reader.value(self.slot));
        if self.is_charged && element.is_ok() {
            (reader.charge(start, size_of::<S::Value>(), self.len - self.taken))
                .map_err(|error| reader.locate(error))?;
        }
        match element {
            Ok(element) => Ok(Some(element)),
            Err(error) => Err(reader.locate(error).in_element(index)),
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.reader.input.size_hint(self.len - self.taken)
    }
}
