//! Reads lists, sets and packed arrays.

use serde::de::{DeserializeSeed, SeqAccess, Visitor};

use super::references::Closing;
use super::scalars::unexpected;
use super::{ReadDialect, Reader, Role, Source, ValueInfo};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::input::claimed;
use crate::wire::{bulk, collect};
use crate::xlang::body::{read_len, read_u64};
use crate::xlang::dialect::{Items, Typing};
use crate::xlang::kind::Kind;
use crate::xlang::ty::{ANY, Form, Ty};

pub(super) struct ElementAccess<'r, 'a, 'de, I, D: ReadDialect> {
    pub reader: &'r mut Reader<'a, 'de, I, D>,
    pub info: ValueInfo<'a>,
    /// A tuple's types, which take the place of the element's in turn.
    members: &'a [Ty],
    pub taken: usize,
    pub len: usize,
    /// The elements may take no input of their own.
    pub is_charged: bool,
    closing: Closing,
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// What is known of each of `items`. This reads their type, if it is given once.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn item_info(
        &mut self,
        items: Items,
        wire: &'a Ty,
        local: &'a Ty,
    ) -> Result<ValueInfo<'a>> {
        let mut info = ValueInfo::new(wire.kind, items.flagged, wire, local);
        // What an adopted class converts on writing has to convert back.
        if local.form == Form::Converted {
            info.role = Role::Field;
        }
        match items.typing {
            Typing::Declared if wire.kind == Kind::Any => return Err(self.undeclared()),
            Typing::Declared => {}
            Typing::Once => info.set_type(D::read_type(self, local.def)?),
            Typing::Each => info.kind = Kind::Any,
            Typing::Absent => info.kind = Kind::Null,
        }
        Ok(info)
    }

    #[cold]
    fn undeclared(&self) -> Error {
        let message = "the message leaves the type of these items to the reader's own schema; \
                       register the type that holds them";
        self.locate(Error::new(ErrorKind::UnknownType, message))
    }

    /// Whether such values have to be paid for from the budget.
    #[inline]
    fn may_be_free(&self, info: &ValueInfo<'a>) -> bool {
        self.is_expanding()
            || !info.flagged && matches!(info.kind, Kind::Struct | Kind::Unit | Kind::Ext)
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

    /// Reads what precedes a packed array of elements of this `width`, and gives its size in bytes.
    /// It gives the bytes too if they are out of band.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open_packed(
        &mut self,
        kind: Kind,
        width: usize,
    ) -> Result<(Option<&'de [u8]>, u64)> {
        let start = self.input.offset();
        let buffer = self.out_of_band(kind)?;
        let size = match buffer {
            Some(buffer) => buffer.len() as u64,
            None => read_u64(&mut self.input)?,
        };
        match size.trailing_zeros() < width.trailing_zeros() {
            true => Err(ragged(kind, size, start)),
            false => Ok((buffer, size)),
        }
    }

    /// Gives `visitor` a list, a set or a packed array.
    #[inline(never)]
    pub(super) fn visit_list<V: Visitor<'de>>(
        &mut self,
        list: ValueInfo<'a>,
        visitor: V,
    ) -> Result<V::Value> {
        let mut elements = ElementAccess {
            reader: self,
            info: list,
            members: &[],
            taken: 0,
            len: 0,
            is_charged: false,
            closing: Closing::Nothing,
        };
        elements.open()?;
        let value = match bulk::read_seq::<V, _>(&mut elements) {
            Some(numbers) => numbers,
            None => collect::visit_seq(visitor, &mut elements),
        };
        elements.close();
        match elements.taken < elements.len && value.is_ok() {
            true => Err(left_over(elements.len, elements.taken)),
            false => value,
        }
    }
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> ElementAccess<'_, 'a, 'de, I, D> {
    /// Reads what precedes the elements. `info` is the list's before, and theirs after.
    #[inline(never)]
    fn open(&mut self) -> Result<()> {
        let mut list = self.info;
        self.closing = self.reader.open(&mut list)?;
        self.reader.enter()?;
        self.info = ValueInfo::new(Kind::Null, false, &ANY, list.local.arg(0));
        self.members = list.local.members();
        match list.kind {
            Kind::List | Kind::Set => self.open_list(&list)?,
            Kind::Ext => (self.info.kind, self.len) = (Kind::U8, self.reader.measure_ext(&list)?),
            _ => self.open_array(&list)?,
        }
        self.is_charged = self.reader.may_be_free(&self.info);
        Ok(())
    }

    fn open_list(&mut self, list: &ValueInfo<'a>) -> Result<()> {
        let input = &mut self.reader.input;
        self.len = read_len(input)?;
        if self.len > 0 {
            let header = input.take_byte()?;
            let Some(items) = D::parse_list_header(header) else {
                let message = format!("{header:#04x} is not the header of a list");
                return Err(Error::invalid_data(input.offset() - 1, message));
            };
            self.info = (self.reader).item_info(items, list.wire.arg(0), self.info.local)?;
        }
        Ok(())
    }

    fn open_array(&mut self, array: &ValueInfo<'a>) -> Result<()> {
        let (reader, kind) = (&mut *self.reader, array.kind);
        let element = (kind.packed_element()).ok_or_else(|| unexpected("a sequence", kind))?;
        let (buffer, size) = reader.open_packed(kind, element.width())?;
        let shift = element.width().trailing_zeros();
        if let Some(buffer) = buffer.and_then(I::over) {
            reader.parked = Some(std::mem::replace(&mut reader.input, buffer));
        }
        (self.info.kind, self.len) = (element, claimed(size >> shift));
        Ok(())
    }

    /// Adds the last element to the path of `error`.
    #[cold]
    #[inline(never)]
    fn locate(&self, error: Error) -> Error {
        let following = if self.is_charged {
            0
        } else {
            self.len - self.taken
        };
        (self.reader.locate(error).lacking(following)).in_element(self.taken - 1)
    }

    #[inline]
    fn close(&mut self) {
        self.reader.depth.leave();
        if let Some(message) = self.reader.parked.take() {
            self.reader.input = message;
        }
        self.reader.close(self.closing);
    }
}

#[cold]
fn ragged(kind: Kind, size: u64, offset: usize) -> Error {
    Error::invalid_data(offset, format!("{kind} cannot have {size} bytes"))
}

#[cold]
#[inline(never)]
pub(super) fn left_over(len: usize, taken: usize) -> Error {
    let message = format!("the message has {len} items where the type takes {taken}");
    Error::new(ErrorKind::TypeMismatch, message)
}

impl<'de, I: Source<'de>, D: ReadDialect> SeqAccess<'de> for ElementAccess<'_, '_, 'de, I, D> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let (reader, index) = (&mut *self.reader, self.taken);
        if index == self.len {
            return Ok(None);
        }
        self.taken += 1;
        if let Some(member) = self.members.get(index) {
            self.info.local = member;
        }
        let start = reader.input.offset();
        let element = seed.deserialize(reader.value(self.info));
        if self.is_charged && element.is_ok() {
            (reader.charge(start, size_of::<S::Value>(), self.len - self.taken))
                .map_err(|error| reader.locate(error))?;
        }
        match element {
            Ok(element) => Ok(Some(element)),
            Err(error) => Err(self.locate(error)),
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.reader.input.size_hint(self.len - self.taken)
    }
}
