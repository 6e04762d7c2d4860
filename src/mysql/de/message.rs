//! A message: its header, the fields that the reader knows, and the rest.

use core::mem::needs_drop;
use core::num::NonZeroUsize;

use serde::de::Visitor;

use super::fields::{Fields, Progress};
use super::{Deserializer, Names, unknown};
use crate::error::{Error, ErrorKind, Result};
use crate::mysql::header::{Extent, VERSION};
use crate::mysql::place::{Place, Position};
use crate::wire::input::{Bytes, Input};
use crate::wire::varint::{Codec, Prefix};

#[derive(Clone, Copy, Debug)]
pub(super) struct FieldId {
    id: u64,
    len: usize,
}

/// Where a message ends.
#[derive(Clone, Copy)]
pub(super) struct End {
    /// While more bytes than this are in hand, the message is not over.
    beyond: usize,
    /// The [`Deserializer::position`] after the last field. For a message that is all in hand and
    /// too small to hold a short size, it is left out, and `beyond` is exact.
    position: Option<NonZeroUsize>,
}

#[derive(Clone, Copy)]
struct Header {
    end: End,
    /// How many fields the reader has to know.
    non_ignorable: usize,
}

/// The bytes of the shortest header.
const SHORT_HEADER: usize = 2;

/// What stands where a field is expected.
pub(super) enum Found {
    Field,
    LaterField,
    End,
}

impl<'de, I: Input<'de>> Deserializer<I> {
    /// The bytes read so far, as MySQL's sizes count them.
    #[inline]
    fn position(&self) -> usize {
        self.input.offset() - self.shortfall
    }

    /// The [`position`](Self::position) of `end`.
    #[inline]
    fn position_of(&self, end: End) -> usize {
        let from_hand =
            || (self.position() + self.input.in_hand().len()).saturating_sub(end.beyond);
        end.position.map_or_else(from_hand, NonZeroUsize::get)
    }

    /// Gives a message's fields to `visitor` in order of id.
    ///
    /// A struct whose memory could be floats of one width has its visitor compiled twice. If the
    /// bytes are laid out as such floats would be, one copy reads them with no further checks, and
    /// is small enough to inline. Both copies do the same, so a wrong guess costs only time.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_message<V: Visitor<'de>>(
        &mut self,
        place: Place,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        if const { could_be_floats::<V::Value>() } {
            let width = align_of::<V::Value>();
            if size_of::<V::Value>() == names.len() * width {
                if let Some(header) = self.take_header_of_floats(place, names.len(), width) {
                    return self.visit_fields::<V, true>(header, names, visitor);
                }
                return self.read_message_apart(place, names, visitor);
            }
        }
        self.read_any_message(place, names, visitor)
    }

    #[inline(never)]
    fn read_message_apart<V: Visitor<'de>>(
        &mut self,
        place: Place,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        // These are all of them, and their count is a constant again.
        let names = &names[..size_of::<V::Value>() / align_of::<V::Value>()];
        self.read_any_message(place, names, visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_any_message<V: Visitor<'de>>(
        &mut self,
        place: Place,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let counted = match place.position() {
            Position::Root => self.read_version()?,
            _ if place.counted_id_len() == 0 => 0,
            _ if self.found_id.0 == self.input.offset() => self.found_id.1,
            _ => 1,
        };
        let header = match self.take_short_header(counted) {
            Some(header) => header,
            None => self.read_any_header(counted, names.len())?,
        };
        self.visit_fields::<V, false>(header, names, visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit_fields<V: Visitor<'de>, const FLOATS: bool>(
        &mut self,
        header: Header,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let Header { end, non_ignorable } = header;
        let mut progress = Progress::default();
        let value = visitor.visit_seq(Fields::<I, FLOATS> {
            de: self,
            names,
            end,
            float_width: if FLOATS { align_of::<V::Value>() } else { 0 },
            progress: &mut progress,
        });
        let value = value.map_err(|error| progress.explain(error, names))?;
        if end.position.is_some() || self.input.in_hand().len() != end.beyond {
            self.finish_message(end, non_ignorable, progress.known)?;
        }
        Ok(value)
    }

    /// Checks the version, and gives the bytes that it took.
    #[inline]
    fn read_version(&mut self) -> Result<usize> {
        let start = self.input.offset();
        match self.read_count::<u64>()? {
            version if version == u64::from(VERSION) => Ok(self.input.offset() - start),
            version => Err(unknown_version(version, start)),
        }
    }

    /// Takes the header of a small message that is all in hand and has no non-ignorable field. Its
    /// size also counts `counted` bytes in front of it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_short_header(&mut self, counted: usize) -> Option<Header> {
        let (&[size, 0], rest) = self.input.in_hand().split_first_chunk()? else {
            return None;
        };
        let payload =
            (Prefix::from_single_byte(size)? as usize).checked_sub(counted + SHORT_HEADER)?;
        let beyond = rest.len().checked_sub(payload)?;
        Some(self.pass_short_header(beyond))
    }

    /// As [`take_short_header`](Self::take_short_header), if `count` fields of `width` bytes follow.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_header_of_floats(
        &mut self,
        place: Place,
        count: usize,
        width: usize,
    ) -> Option<Header> {
        let len = SHORT_HEADER + count * (1 + width);
        let (message, beyond) = self.input.in_hand().split_at_checked(len)?;
        let size = Prefix::to_single_byte(len as u64)?;
        let has_id = |id| {
            Some(message[SHORT_HEADER + id * (1 + width)]) == Prefix::to_single_byte(id as u64)
        };
        let is_plain = place.position() != Position::Root && place.counted_id_len() == 0;
        let fits = is_plain && message[..SHORT_HEADER] == [size, 0] && (0..count).all(has_id);
        let beyond = beyond.len();
        fits.then(|| self.pass_short_header(beyond))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass_short_header(&mut self, beyond: usize) -> Header {
        self.input.advance(SHORT_HEADER);
        let (position, non_ignorable) = (None, 0);
        let end = End { beyond, position };
        Header { end, non_ignorable }
    }

    #[cold]
    #[inline(never)]
    fn read_any_header(&mut self, counted: usize, known: usize) -> Result<Header> {
        let start = self.input.offset();
        let size = Prefix::read(&mut self.input)?;
        let middle = self.input.offset();
        let non_ignorable = Prefix::read_number(&mut self.input)?;
        if non_ignorable > known {
            return Err(cannot_ignore(non_ignorable, known).at(middle));
        }
        let bad_size =
            || Error::invalid_data(start, format_args!("no message has a size of {size}"));
        let others = counted + (self.input.offset() - middle);
        let extent = Extent::of(size, middle - start, others).ok_or_else(bad_size)?;
        self.shortfall += extent.shortfall;
        let position = self
            .position()
            .checked_add(extent.payload)
            .and_then(NonZeroUsize::new);
        let end = End {
            // Shortfalls to come only make the message longer.
            beyond: self.input.in_hand().len().saturating_sub(extent.payload),
            position: Some(position.ok_or_else(bad_size)?),
        };
        Ok(Header { end, non_ignorable })
    }

    /// The bytes in hand after the id, if field `wanted` plainly comes next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn after_id(&self, wanted: usize, end: End) -> Option<&[u8]> {
        let (bytes, wanted) = (self.input.in_hand(), Prefix::to_single_byte(wanted as u64)?);
        (bytes.len() > end.beyond && bytes[0] == wanted).then(|| &bytes[1..])
    }

    /// Takes the id of field `wanted`, if that comes next in the message that ends at `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn find_field(&mut self, wanted: usize, end: End) -> Result<Found> {
        if self.after_id(wanted, end).is_some() {
            self.input.advance(1);
            return Ok(Found::Field);
        }
        let bytes = self.input.in_hand();
        if bytes.len() > end.beyond {
            if Prefix::from_single_byte(bytes[0]).is_some_and(|next| next > wanted as u64) {
                return Ok(Found::LaterField);
            }
        } else if bytes.len() == end.beyond && end.position.is_none() {
            return Ok(Found::End);
        }
        self.find_any_field(wanted as u64, end)
    }

    #[cold]
    #[inline(never)]
    fn find_any_field(&mut self, wanted: u64, end: End) -> Result<Found> {
        match self.next_id(wanted, self.position_of(end))? {
            Some(FieldId { id, len }) if id == wanted => {
                self.take_id(len);
                self.found_id = (self.input.offset(), len);
                Ok(Found::Field)
            }
            Some(_) => Ok(Found::LaterField),
            None => Ok(Found::End),
        }
    }

    /// Looks at the id that comes next, which must be `least` or more, unless the message is over.
    #[inline]
    fn next_id(&mut self, least: u64, end: usize) -> Result<Option<FieldId>> {
        let start = self.input.offset();
        if self.position() > end {
            return Err(overrun(start));
        }
        if self.early_id.is_some() || self.position() == end {
            return Ok(self.early_id);
        }
        let next = match Prefix::peek(self.input.in_hand()) {
            Some((id, len)) => FieldId { id, len },
            None => {
                let id = Prefix::read(&mut self.input)?;
                let len = self.input.offset() - start;
                *self.early_id.insert(FieldId { id, len })
            }
        };
        if next.id < least {
            let message = "a field id is repeated or out of order";
            return Err(Error::invalid_data(start, message));
        }
        Ok(Some(next))
    }

    /// Consumes the id that [`next_id`](Self::next_id) gave.
    #[inline]
    fn take_id(&mut self, len: usize) {
        if self.early_id.take().is_none() {
            self.input.advance(len);
        }
    }

    /// Goes to the end of a message whose first `known` fields are dealt with.
    #[cold]
    #[inline(never)]
    fn finish_message(&mut self, end: End, non_ignorable: usize, known: usize) -> Result<()> {
        if non_ignorable > known {
            return Err(cannot_ignore(non_ignorable, known));
        }
        let end = self.position_of(end);
        let Some(first) = self.next_id(known as u64, end)? else {
            return Ok(());
        };
        self.take_id(first.len);
        let start = self.input.offset();
        let len = (end.checked_sub(self.position())).ok_or_else(|| overrun(start))?;
        if len == 0 {
            // A compound's size, taken for a plain message's, reaches over the next field's id.
            let message = "a field id has no value; is this message a `Compound` field?";
            return Err(Error::invalid_data(start - first.len, message));
        }
        let skipped = self.input.take_bytes(len)?;
        let is_slice = matches!(skipped, Bytes::Borrowed(_));
        let hidden = unknown::hidden_shortfall(first.id, first.len, skipped.as_slice());
        let left = self.input.in_hand().len();
        let shortfall = match hidden.into_inner() {
            (least, most) if least == most => least,
            (least, most) if is_slice && (least..=most).contains(&left) => left,
            _ => return Err(ambiguous_end(first.id, start)),
        };
        self.input.take_bytes(shortfall)?;
        self.shortfall += shortfall;
        Ok(())
    }
}

/// Whether a `T` could be floats of one width, and few enough for a short header.
const fn could_be_floats<T>() -> bool {
    !needs_drop::<T>() && matches!(align_of::<T>(), 4 | 8) && size_of::<T>() <= 104
}

#[cold]
fn unknown_version(version: u64, offset: usize) -> Error {
    Error::invalid_data(
        offset,
        format_args!("the format version is {version}, not {VERSION}"),
    )
}

#[cold]
fn overrun(offset: usize) -> Error {
    Error::invalid_data(offset, "the fields run past the message's size")
}

#[cold]
fn cannot_ignore(non_ignorable: usize, known: usize) -> Error {
    let id = non_ignorable - 1;
    let message =
        alloc::format!("field {id} is non-ignorable, but the type has only {known} fields");
    Error::new(ErrorKind::UnknownField, message)
}

#[cold]
fn ambiguous_end(id: u64, offset: usize) -> Error {
    let message = alloc::format!(
        "the unknown fields from {id} on may hold a message whose size is short, so their end is \
         in doubt; add them to the type"
    );
    Error::new(ErrorKind::UnknownField, message).at(offset)
}
