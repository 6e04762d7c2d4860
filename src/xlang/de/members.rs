//! Gives a visitor a struct's fields as a sequence, in the order of their declaration.

use std::borrow::Cow;

use serde::de::{DeserializeSeed, SeqAccess};
use smallvec::SmallVec;

use super::references::Position;
use super::structs::Request;
use super::{ReadDialect, Reader, Source};
use crate::error::{Error, ErrorKind, Result};
use crate::xlang::body::read_timestamp;
use crate::xlang::kind::Kind;
use crate::xlang::layout::{Layout, LayoutField};
use crate::xlang::ty::{DefId, Ty};

/// Passing over bytes again produces nothing, so it costs only a part of their size.
const RESCAN_DISCOUNT: usize = 8;

/// A duration or a timestamp, as the two fields that its bytes are.
static VARINT_SECONDS: [LayoutField; 2] = [part("secs", Kind::VarI64), part("nanos", Kind::U32)];
static FIXED_SECONDS: [LayoutField; 2] = [part("secs", Kind::I64), part("nanos", Kind::U32)];

const fn part(name: &'static str, kind: Kind) -> LayoutField {
    LayoutField {
        kind,
        flagged: false,
        position: usize::MAX,
        name: Cow::Borrowed(name),
        wire: Ty::new(kind),
        local: Ty::new(kind),
    }
}

pub(super) struct MemberCursor<'a> {
    fields: &'a [LayoutField],
    taken: usize,
    /// Where the struct ends, if the wire has its fields in another order.
    end: Option<Position>,
    /// In that case, each of our fields by its index in `fields` and its start.
    starts: SmallVec<[Option<(usize, Position)>; 4]>,
}

impl<'a> MemberCursor<'a> {
    fn new(fields: &'a [LayoutField]) -> Self {
        Self {
            fields,
            taken: 0,
            end: None,
            starts: SmallVec::new(),
        }
    }
}

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// Passes over the fields to find their starts, unless they can be read as they come.
    pub(super) fn find_members(&mut self, layout: &'a Layout) -> Result<MemberCursor<'a>> {
        let mut cursor = MemberCursor::new(&layout.fields);
        let mut fields = layout.fields.iter().enumerate();
        if layout.def == DefId::NONE || fields.all(|(i, field)| field.position == i) {
            return Ok(cursor);
        }
        let first = self.input.offset();
        (cursor.starts).resize(self.plan[layout.def].fields.len(), None);
        for (index, field) in layout.fields.iter().enumerate() {
            if let Some(start) = cursor.starts.get_mut(field.position) {
                *start = Some((index, self.position()));
            }
            self.skip_field(field)?;
        }
        // Each enclosing struct of this kind has passed over these bytes too.
        if self.is_revisiting() {
            self.spend((self.input.offset() - first) / RESCAN_DISCOUNT)?;
        }
        cursor.end = Some(self.position());
        self.revisits += 1;
        Ok(cursor)
    }

    /// Checks the next duration or timestamp, which serde's model has as a pair of numbers.
    pub(super) fn seconds_and_nanos(
        &mut self,
        kind: Kind,
        request: Request,
    ) -> Result<MemberCursor<'a>> {
        let start = self.position();
        let seconds = match kind {
            Kind::Duration => D::read_duration(&mut self.input)?.seconds(),
            _ => read_timestamp(&mut self.input)?.seconds(),
        };
        if seconds < 0 && matches!(request, Request::Struct(..)) {
            let message = "`std::time` takes no negative seconds; use `polywire::types`";
            return Err(Error::new(ErrorKind::OutOfRange, message));
        }
        self.go_to(start);
        Ok(MemberCursor::new(
            match kind == Kind::Duration && D::DURATION_SECONDS == Kind::VarI64 {
                true => &VARINT_SECONDS,
                false => &FIXED_SECONDS,
            },
        ))
    }

    #[inline(never)]
    fn next_member(&mut self, cursor: &mut MemberCursor<'a>) -> Option<&'a LayoutField> {
        let mut index = cursor.taken;
        if cursor.end.is_some() {
            let start;
            (index, start) = (*cursor.starts.get(index)?)?;
            self.go_to(start);
        }
        let field = cursor.fields.get(index)?;
        cursor.taken += 1;
        Some(field)
    }

    /// Goes to the end of the struct, past the fields that the visitor has not taken.
    pub(super) fn close_members(&mut self, cursor: &MemberCursor<'a>, is_read: bool) -> Result<()> {
        if let Some(end) = cursor.end {
            self.revisits -= 1;
            self.go_to(end);
        } else if is_read {
            for field in &cursor.fields[cursor.taken..] {
                self.skip_field(field)?;
            }
        }
        Ok(())
    }
}

pub(super) struct MemberAccess<'r, 'a, 'de, I, D: ReadDialect> {
    reader: &'r mut Reader<'a, 'de, I, D>,
    cursor: &'r mut MemberCursor<'a>,
}

impl<'r, 'a, 'de, I, D: ReadDialect> MemberAccess<'r, 'a, 'de, I, D> {
    pub(super) fn new(
        reader: &'r mut Reader<'a, 'de, I, D>,
        cursor: &'r mut MemberCursor<'a>,
    ) -> Self {
        Self { reader, cursor }
    }
}

impl<'de, I: Source<'de>, D: ReadDialect> SeqAccess<'de> for MemberAccess<'_, '_, 'de, I, D> {
    type Error = Error;

    /// Every derived visitor is compiled with this, though few are ever given a sequence.
    #[inline(never)]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self.reader.next_member(self.cursor) {
            None => Ok(None),
            field => self.reader.read_field(field, None, seed).map(Some),
        }
    }
}
