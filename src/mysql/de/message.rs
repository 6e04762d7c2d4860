//! A message: its header, the fields that the reader knows, and the rest.

use core::marker::PhantomData;

use serde::de::{self, Deserialize, DeserializeSeed, Visitor};

use super::missing::Missing;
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

#[derive(Clone, Copy)]
struct Header {
    /// The [`Deserializer::position`] after the last field.
    end: usize,
    /// How many fields the reader has to know.
    non_ignorable: usize,
}

/// What stands where a field is expected.
enum Found {
    /// That field, whose id took this many bytes.
    Field(u8),
    LaterField,
    End,
}

impl<'de, I: Input<'de>> Deserializer<I> {
    /// The bytes read so far, as MySQL's sizes count them.
    #[inline]
    fn position(&self) -> usize {
        self.input.offset() - self.shortfall
    }

    /// Gives a message's fields to `visitor` in order of id.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_message<V: Visitor<'de>>(
        &mut self,
        place: Place,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        let counted = match place.position() {
            Position::Root => self.read_version()?,
            _ => place.counted_id_len(),
        };
        let header = self.read_header(counted, names.len())?;
        let mut progress = Progress::default();
        let value = visitor.visit_seq(Fields {
            de: self,
            names,
            end: header.end,
            progress: &mut progress,
        });
        let value = value.map_err(|error| explain(error, names, progress))?;
        let is_done = self.position() == header.end && self.early_id.is_none();
        if !is_done || header.non_ignorable > progress.known {
            self.skip_unknown_fields(header, progress.known)?;
        }
        Ok(value)
    }

    /// Checks the version, and gives the bytes that it took.
    #[inline]
    fn read_version(&mut self) -> Result<usize> {
        let start = self.input.offset();
        match Prefix::read(&mut self.input)? {
            version if version == u64::from(VERSION) => Ok(self.input.offset() - start),
            version => Err(unknown_version(version, start)),
        }
    }

    /// Reads a header whose size also counts `counted` bytes in front of it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_header(&mut self, counted: usize, known: usize) -> Result<Header> {
        if let Some((&[size, 0], _)) = self.input.in_hand().split_first_chunk() {
            let payload = Prefix::from_single_byte(size)
                .and_then(|size| (size as usize).checked_sub(counted + 2));
            if let Some(payload) = payload {
                self.input.advance(2);
                let (end, non_ignorable) = (self.position() + payload, 0);
                return Ok(Header { end, non_ignorable });
            }
        }
        self.read_any_header(counted, known)
    }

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
        let end = self
            .position()
            .checked_add(extent.payload)
            .ok_or_else(bad_size)?;
        Ok(Header { end, non_ignorable })
    }

    /// Takes the id of field `wanted`, if that comes next in the message that ends at `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find_field(&mut self, wanted: usize, end: usize) -> Result<Found> {
        let next = self.input.in_hand().first().copied();
        if let (Some(next), Some(wanted)) = (next, Prefix::to_single_byte(wanted as u64)) {
            if self.position() < end {
                if next == wanted {
                    self.input.advance(1);
                    return Ok(Found::Field(1));
                } else if next > wanted && Prefix::from_single_byte(next).is_some() {
                    return Ok(Found::LaterField);
                }
            }
        }
        if self.position() == end && self.early_id.is_none() {
            return Ok(Found::End);
        }
        self.find_any_field(wanted as u64, end)
    }

    #[cold]
    #[inline(never)]
    fn find_any_field(&mut self, wanted: u64, end: usize) -> Result<Found> {
        match self.next_id(wanted, end)? {
            Some(FieldId { id, len }) if id == wanted => {
                self.take_id(len);
                Ok(Found::Field(len as u8))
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
    #[inline(never)]
    fn skip_unknown_fields(&mut self, header: Header, known: usize) -> Result<()> {
        if header.non_ignorable > known {
            return Err(cannot_ignore(header.non_ignorable, known));
        }
        let Some(first) = self.next_id(known as u64, header.end)? else {
            return Ok(());
        };
        self.take_id(first.len);
        let start = self.input.offset();
        let len = (header.end.checked_sub(self.position())).ok_or_else(|| overrun(start))?;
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

/// Hands out the known fields. One that is missing and has no value for that case is declined,
/// which makes a derived visitor use its `#[serde(default)]` and go on, or fail.
struct Fields<'a, I> {
    de: &'a mut Deserializer<I>,
    names: Names,
    end: usize,
    progress: &'a mut Progress,
}

#[derive(Clone, Copy, Default)]
struct Progress {
    /// The fields that the visitor has asked for.
    known: usize,
    /// What `known` was after the latest field that was declined.
    declined: usize,
}

impl<'de, I: Input<'de>> de::SeqAccess<'de> for Fields<'_, I> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let (id, names) = (self.progress.known, self.names);
        if id >= names.len() {
            return Ok(None);
        }
        self.progress.known = id + 1;
        match self.de.find_field(id, self.end)? {
            Found::Field(id_len) => {
                let start = self.de.input.offset();
                match seed.deserialize(self.de.at(Place::field(id, id_len.into()))) {
                    Ok(value) => Ok(Some(value)),
                    Err(error) => Err(super::leaving(error, start, names, id)),
                }
            }
            found => {
                let at_end = matches!(found, Found::End);
                let missing = Missing::new(at_end, self.de.input.offset(), self.de.depth);
                let value = seed.deserialize(missing).ok();
                if value.is_none() {
                    self.progress.declined = id + 1;
                }
                Ok(value)
            }
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.names.len() - self.progress.known)
    }
}

/// Names the missing field, where a visitor has taken a declined one for a sequence too short.
#[cold]
fn explain(error: Error, names: Names, progress: Progress) -> Error {
    let is_visitors_own = error.offset().is_none() && error.kind() == ErrorKind::TypeMismatch;
    match progress.declined.checked_sub(1) {
        Some(id) if progress.declined == progress.known && is_visitors_own => {
            de::Error::missing_field(names[id])
        }
        _ => error,
    }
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
