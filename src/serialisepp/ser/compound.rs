//! The state of a sequence, map, tuple or struct while its parts are written.

use serde::Serialize;

use super::Name;
use super::cursor::Cursor;
use super::emit::At;
use super::errors::{miscounted, skipped, uneven};
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::serialisepp::plan::Region;

/// A transcoder passes on whatever length its input claims, so more than this is not set aside.
const LARGEST_CLAIM: usize = 16 << 20;

/// An open sequence or map.
pub(super) struct Elements<'a> {
    /// At the link to the array.
    link: Cursor,
    next: Cursor,
    /// The position of the latest element.
    start: usize,
    region: &'a Region,
    /// The count that room was set aside for.
    claimed: Option<usize>,
    count: usize,
    /// Whether a key waits for its value.
    is_inside: bool,
}

impl<'a> Elements<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open(writer: &mut Writer<'a>, link: Cursor, claimed: Option<usize>) -> Result<Self> {
        let region = writer.element_region(link)?;
        let next = writer.open_array(link, region, claimed)?;
        Ok(Self {
            link,
            next,
            start: 0,
            region,
            claimed,
            count: 0,
            is_inside: false,
        })
    }

    #[inline]
    pub fn claiming(writer: &mut Writer<'a>, link: Cursor, len: Option<usize>) -> Result<Self> {
        let size = writer.element_region(link)?.size;
        Self::open(
            writer,
            link,
            len.filter(|len| len.saturating_mul(size) <= LARGEST_CLAIM),
        )
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn element<T: Serialize + ?Sized>(
        &mut self,
        writer: &mut Writer<'a>,
        value: &T,
    ) -> Result<()> {
        self.begin(writer)?;
        self.complete(writer, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn key<T: Serialize + ?Sized>(&mut self, writer: &mut Writer<'a>, key: &T) -> Result<()> {
        self.begin(writer)?;
        match key.serialize(At(writer, self.next)) {
            Ok(next) => self.next = next,
            Err(error) => return Err(failed_at(writer, error, self.count, None)),
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin(&mut self, writer: &mut Writer<'a>) -> Result<()> {
        if self.is_inside || self.claimed == Some(self.count) {
            return Err(failed_at(writer, miscounted(), self.count, None));
        }
        (self.is_inside, self.start) = (true, self.next.position());
        Ok(())
    }

    /// Writes a map's value, or all of a sequence's element.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn complete<T: Serialize + ?Sized>(
        &mut self,
        writer: &mut Writer<'a>,
        value: &T,
    ) -> Result<()> {
        let written = match self.is_inside {
            true => value.serialize(At(writer, self.next)),
            false => Err(miscounted()),
        };
        match written.and_then(|end| self.check(writer, end)) {
            Ok(position) => self.next = Cursor::new(self.region, position),
            Err(error) => return Err(failed_at(writer, error, self.count, None)),
        }
        (self.is_inside, self.count) = (false, self.count + 1);
        Ok(())
    }

    /// Checks that an element is whole, and gives the position of the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check(&self, writer: &Writer<'a>, end: Cursor) -> Result<usize> {
        writer.expect_end(end)?;
        // With no plan the array has a block of its own, so positions show its elements' sizes.
        if !writer.has_plan() && (end.position() - self.start) * self.count != self.start {
            return Err(uneven());
        }
        Ok(end.position())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(self, writer: &mut Writer<'a>) -> Result<Cursor> {
        if self.is_inside || self.claimed.is_some_and(|claimed| claimed != self.count) {
            return Err(miscounted());
        }
        writer.close_array(self.link, self.count)
    }
}

/// An open tuple or struct.
pub(super) struct Members {
    next: Cursor,
    index: usize,
    /// A variant's name, and where writing goes on after it.
    variant: Option<(Name, Cursor)>,
}

impl Members {
    #[inline(always)]
    pub fn in_place(next: Cursor) -> Self {
        Self {
            next,
            index: 0,
            variant: None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of_variant(writer: &mut Writer<'_>, at: Cursor, index: u32, name: Name) -> Result<Self> {
        let opened = writer.open_variant(at, index, name)?;
        Ok(Self {
            next: opened.inside,
            index: 0,
            variant: Some((name, opened.after)),
        })
    }

    #[inline(always)]
    fn variant_name(&self) -> Option<Name> {
        self.variant.map(|(name, _)| name)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn element<T: Serialize + ?Sized>(
        &mut self,
        writer: &mut Writer<'_>,
        value: &T,
    ) -> Result<()> {
        match value.serialize(At(writer, self.next)) {
            Ok(next) => (self.next, self.index) = (next, self.index + 1),
            Err(error) => return Err(failed_at(writer, error, self.index, self.variant_name())),
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn field<T: Serialize + ?Sized>(
        &mut self,
        writer: &mut Writer<'_>,
        name: Name,
        value: &T,
    ) -> Result<()> {
        match value.serialize(At(writer, self.next)) {
            Ok(next) => self.next = next,
            Err(error) => return Err(failed_in(writer, error, name, self.variant_name())),
        }
        Ok(())
    }

    #[inline]
    pub fn skip(&mut self, writer: &mut Writer<'_>, name: Name) -> Result<()> {
        Err(failed_in(writer, skipped(), name, self.variant_name()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(self, writer: &mut Writer<'_>) -> Result<Cursor> {
        let Some((name, after)) = self.variant else {
            return writer.expect_edge(self.next).map(|()| self.next);
        };
        match writer.expect_end(self.next) {
            Ok(()) => writer.leave().map(|()| after),
            Err(error) => Err(failed_in(writer, error, name, None)),
        }
    }
}

#[cold]
#[inline(never)]
fn failed_at(writer: &mut Writer<'_>, error: Error, index: usize, variant: Option<Name>) -> Error {
    writer.has_failed = true;
    variant
        .into_iter()
        .fold(error.in_element(index), Error::in_field)
}

#[cold]
#[inline(never)]
pub(super) fn failed_in(
    writer: &mut Writer<'_>,
    error: Error,
    name: Name,
    variant: Option<Name>,
) -> Error {
    writer.has_failed = true;
    variant
        .into_iter()
        .fold(error.in_field(name), Error::in_field)
}
