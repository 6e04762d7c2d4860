//! The framing of a message: its header, the ids of its fields, and its end.

use core::num::NonZeroUsize;

use super::{shortcuts, unknown};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Budget, Depth, Limits};
use crate::mysql::context::{Context, Position};
use crate::mysql::header::{Extent, VERSION};
use crate::mysql::markers::Form;
use crate::wire::input::{Bytes, Input, claimed};
use crate::wire::number::Number;
use crate::wire::varint::{Codec, Prefix};

/// The input, and what all values of one message share.
#[derive(Debug)]
pub(super) struct Reader<I> {
    pub input: I,
    pub depth: Depth,
    pub budget: Budget,
    /// The offset and name of the latest field that was missing and had no value for that case.
    pub declined: Option<(usize, &'static str)>,
    /// The bytes read so far that no stored size counts.
    shortfall: usize,
    /// An id that had to be taken from a stream to see that it belongs to a later field.
    early_id: Option<FieldId>,
    /// Where the latest id ended, and its length, which a compound's size counts. The shortcut for
    /// ids of one byte leaves this as it is.
    latest_id: (usize, usize),
}

#[derive(Clone, Copy, Debug)]
struct FieldId {
    id: u64,
    len: usize,
}

/// Where a message ends.
#[derive(Clone, Copy)]
pub(super) struct End {
    /// The [`Reader::position`] after the last field. The shortcut for short headers leaves it out,
    /// and `beyond` is then exact.
    position: Option<NonZeroUsize>,
    /// While more bytes than this are in hand, the message is not over.
    pub beyond: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub end: End,
    /// How many fields the reader has to know.
    pub non_ignorable: usize,
}

/// What comes next where a field is expected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Next {
    WantedField,
    LaterField,
    End,
}

impl<I> Reader<I> {
    #[inline]
    pub fn new(input: I, limits: &Limits) -> Self {
        Self {
            input,
            depth: limits.depth(),
            budget: limits.budget(),
            declined: None,
            shortfall: 0,
            early_id: None,
            latest_id: (0, 0),
        }
    }

    /// Forgets what an earlier message, which may have failed, has left behind.
    #[inline]
    pub fn restart(&mut self, limits: &Limits) {
        (self.depth, self.budget) = (limits.depth(), limits.budget());
        (self.early_id, self.declined) = (None, None);
    }
}

impl<'de, I: Input<'de>> Reader<I> {
    /// Takes a varint that is the value of a number.
    #[inline]
    pub fn read_number<N: Number>(&mut self) -> Result<N> {
        match shortcuts::take_number(&mut self.input) {
            Some(number) => Ok(number),
            None => self.read_varint(),
        }
    }

    /// Takes the length of a string, or the count of a sequence or map.
    #[inline]
    pub fn read_len(&mut self) -> Result<usize> {
        self.read_number().map(claimed)
    }

    #[inline(never)]
    fn read_varint<N: Number>(&mut self) -> Result<N> {
        Prefix::read_number(&mut self.input)
    }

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

    /// Takes the header of a message, of whose fields the reader knows the first `known`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open_message(&mut self, context: Context, known: usize) -> Result<Header> {
        let is_plain = context.position() != Position::Root && context.form() != Form::Compound;
        let counted = match is_plain {
            true => 0,
            false => self.read_counted_prefix(context)?,
        };
        let Some(beyond) = shortcuts::take_short_header(&mut self.input, counted) else {
            return self.read_header(counted, known);
        };
        let (position, non_ignorable) = (None, 0);
        let end = End { position, beyond };
        Ok(Header { end, non_ignorable })
    }

    /// The length of what a size counts in front of itself: the version, which this takes, or a
    /// compound's id.
    #[inline]
    fn read_counted_prefix(&mut self, context: Context) -> Result<usize> {
        Ok(match context.position() {
            Position::Root => self.read_version()?,
            Position::Element => 0,
            _ if self.latest_id.0 == self.input.offset() => self.latest_id.1,
            _ => 1,
        })
    }

    /// Checks the version, and gives the bytes that it took.
    #[inline]
    fn read_version(&mut self) -> Result<usize> {
        let start = self.input.offset();
        match self.read_number::<u64>()? {
            version if version == u64::from(VERSION) => Ok(self.input.offset() - start),
            version => Err(unknown_version(version, start)),
        }
    }

    #[cold]
    #[inline(never)]
    fn read_header(&mut self, counted: usize, known: usize) -> Result<Header> {
        let start = self.input.offset();
        let size = Prefix::read(&mut self.input)?;
        let middle = self.input.offset();
        let non_ignorable = claimed(Prefix::read(&mut self.input)?);
        if non_ignorable > known {
            return Err(cannot_ignore(non_ignorable, known).at(middle));
        }
        let bad_size =
            || Error::invalid_data(start, format_args!("no message has a size of {size}"));
        let others = counted + (self.input.offset() - middle);
        let extent = Extent::of(size, middle - start, others).ok_or_else(bad_size)?;
        self.shortfall += extent.shortfall;
        let position = (self.position() as u64)
            .checked_add(extent.payload)
            .and_then(|end| NonZeroUsize::new(claimed(end)));
        let end = End {
            // Shortfalls to come only make the message longer.
            beyond: (self.input.in_hand().len()).saturating_sub(claimed(extent.payload)),
            position: Some(position.ok_or_else(bad_size)?),
        };
        Ok(Header { end, non_ignorable })
    }

    /// Takes the id of field `wanted`, if that comes next in the message that ends at `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find_field(&mut self, wanted: usize, end: End) -> Result<Next> {
        if shortcuts::take_id(&mut self.input, wanted, end.beyond) {
            return Ok(Next::WantedField);
        }
        match shortcuts::is_left_out(self.input.in_hand(), wanted, end.beyond) {
            true => Ok(Next::LaterField),
            false if self.is_plainly_over(end) => Ok(Next::End),
            false => self.read_id(wanted as u64, end),
        }
    }

    /// Shortcut: tells that a message with a short header is over, by one comparison.
    #[inline]
    fn is_plainly_over(&self, end: End) -> bool {
        end.position.is_none() && self.input.in_hand().len() == end.beyond
    }

    #[cold]
    #[inline(never)]
    fn read_id(&mut self, wanted: u64, end: End) -> Result<Next> {
        match self.next_id(wanted, self.position_of(end))? {
            Some(FieldId { id, len }) if id == wanted => {
                self.take_id(len);
                self.latest_id = (self.input.offset(), len);
                Ok(Next::WantedField)
            }
            Some(_) => Ok(Next::LaterField),
            None => Ok(Next::End),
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close_message(&mut self, header: Header, known: usize) -> Result<()> {
        let Header { end, non_ignorable } = header;
        if self.is_plainly_over(end) {
            return Ok(());
        }
        self.skip_unknown_fields(end, non_ignorable, known)
    }

    #[cold]
    #[inline(never)]
    fn skip_unknown_fields(&mut self, end: End, non_ignorable: usize, known: usize) -> Result<()> {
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
