//! Quicker ways to read usual data. They leave anything else, errors included, to the plain path.

use serde::de::Visitor;

use super::cursor::{Cursor, Entries, Entry, Name};
use super::reader::ValueReader;
use crate::error::Result;
use crate::orientdb::layout::{INLINE_NULL, Layout, RecordInput};
use crate::orientdb::property::Type;
use crate::wire::bulk::{self, NumberSource};
use crate::wire::input::{Input, Seek};
use crate::wire::number::{Number, NumberKind};
use crate::wire::{SliceInput, text};

/// The length that `byte` is, if it is a whole varint and not negative.
#[inline]
fn short_len(byte: u8) -> Option<usize> {
    (byte & 0x81 == 0).then_some(usize::from(byte >> 1))
}

impl<'de, 'c> Cursor<'c, SliceInput<'de>> {
    /// Does what [`next`](Self::next) does, for the usual field of a document: one with a short ASCII name and
    /// nothing wrong. For anything else it takes nothing, or only a V0 header's end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_usual(&mut self, entries: &mut Entries) -> Option<(&'de str, Entry<'c>)> {
        let at = match entries.layout {
            _ if entries.left == 0 => return None,
            Layout::V0Document => entries.header,
            Layout::V1Document if entries.header < entries.values => entries.header,
            Layout::V1Document => {
                entries.left = 0;
                return None;
            }
            Layout::Inline {
                key_type: false,
                links: false,
            } => self.input.offset(),
            _ => return None,
        };
        let (first, rest) = self.input.message().get(at..)?.split_first()?;
        let len = short_len(*first)?;
        if len == 0 {
            if entries.layout == Layout::V0Document {
                (entries.left, entries.header) = (0, at + 1);
            }
            return None;
        }
        let (name, rest) = rest.split_at_checked(len)?;
        let text = text::ascii(name)?;
        let usual_type = |id| Type::from_id(id).filter(|stored| *stored != Type::Transient);
        let header_type = |locator, id| {
            if locator == 0 {
                Some(Type::NULL)
            } else {
                usual_type(id)
            }
        };
        let (stored, locator) = match (entries.layout, rest) {
            (Layout::V0Document, &[a @ ..0x80, b, c, d, id, ..]) => {
                let pointer = u32::from_be_bytes([a, b, c, d]) as usize;
                let stored = header_type(pointer, id)?;
                entries.header = at + len + 6;
                self.visited = self.visited.saturating_add(len + 6);
                (stored, pointer)
            }
            (Layout::V1Document, &[value_len, id, ..]) => {
                let value_len = short_len(value_len)?;
                let stored = header_type(value_len, id)?;
                entries.header = at + len + 3;
                (stored, value_len)
            }
            (Layout::Inline { .. }, &[id, ..]) => {
                let stored = if id == INLINE_NULL {
                    Type::NULL
                } else {
                    usual_type(id)?
                };
                entries.left -= 1;
                self.input.advance(len + 2);
                (stored, 0)
            }
            _ => return None,
        };
        Some((
            text,
            Entry {
                name: Name::Stored { start: at + 1, len },
                stored,
                locator,
            },
        ))
    }
}

/// The next item of a list, if it is valid and plainly an `N`.
#[inline(always)]
fn number_item<N: Number>(input: &mut SliceInput<'_>) -> Option<N> {
    let stored = Type::from_id(input.take_byte().ok()?)?;
    let integer: i64 = match (N::KIND, stored) {
        (NumberKind::F32, Type::Float) => {
            return Some(N::from_bits64(input.fixed_i32().ok()? as u64));
        }
        (NumberKind::F64, Type::Double) => {
            return Some(N::from_bits64(input.fixed_i64().ok()? as u64));
        }
        (NumberKind::F32 | NumberKind::F64, _) => return None,
        (_, Type::Byte) => (input.take_byte().ok()? as i8).into(),
        (_, Type::Short) => input.varint::<i16>().ok()?.into(),
        (_, Type::Integer) => input.varint::<i32>().ok()?.into(),
        (_, Type::Long) => input.varint().ok()?,
        _ => return None,
    };
    let number = N::from_bits64(integer as u64);
    (number.to_bits64() == integer as u64 && (N::KIND.is_signed() || integer >= 0))
        .then_some(number)
}

impl<'de> ValueReader<'_, 'de, '_> {
    /// Reads a `Vec` of numbers. Unoptimized, this needs a large stack frame, so it stands apart.
    #[inline]
    pub(super) fn numbers<V: Visitor<'de>>(&mut self) -> Option<Result<V::Value>> {
        bulk::read_seq::<V, _>(self)
    }

    fn usual_numbers<N: Number>(&mut self) -> Option<Vec<N>> {
        let reader = &mut *self.reader;
        { reader.depth }.enter().ok()?;
        if self.stored == Type::Binary && N::KIND == NumberKind::U8 {
            let len = reader.input().len().ok()?;
            let bytes = reader.input().take_slice(len).ok()?;
            return Some(
                bytes
                    .iter()
                    .map(|byte| N::from_bits64((*byte).into()))
                    .collect(),
            );
        }
        if !matches!(self.stored, Type::EmbeddedList | Type::EmbeddedSet) {
            return None;
        }
        let count = reader.cursor.open_list().ok()?;
        let mut input = reader.input().clone();
        let mut numbers = Vec::with_capacity(input.size_hint(count.checked_mul(2)?)? / 2);
        for _ in 0..count {
            numbers.push(number_item(&mut input)?);
        }
        *reader.input() = input;
        Some(numbers)
    }
}

impl NumberSource for ValueReader<'_, '_, '_> {
    fn take_numbers<N: Number>(&mut self) -> Option<Result<Vec<N>>> {
        let start = self.reader.offset();
        match self.usual_numbers() {
            Some(numbers) => Some(Ok(numbers)),
            None => self.reader.input().seek(start).err().map(Err),
        }
    }
}
