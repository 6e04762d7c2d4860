//! The state of a sequence, map, tuple or struct while its parts are written.

use serde::Serialize;

use super::Name;
use super::errors::{misuse, skipped};
use super::writer::{Resume, Writer};
use crate::error::{Error, Result};
use crate::serialisepp::plan::Region;

/// A transcoder passes on whatever length its input claims, so more than this is not set aside.
const LARGEST_CLAIM: usize = 16 << 20;

/// An open sequence or map.
pub(super) struct Elements<'a> {
    resume: Resume<'a>,
    region: &'a Region,
    /// The count that room was set aside for.
    claimed: Option<usize>,
    count: usize,
    /// Whether a key waits for its value.
    is_inside: bool,
    /// With no plan, the size that the first element has set for all.
    size: usize,
}

impl<'a> Elements<'a> {
    #[inline(always)]
    pub fn open(writer: &mut Writer<'a>, claimed: Option<usize>) -> Result<Self> {
        let (resume, region) = writer.open_array(claimed)?;
        Ok(Self {
            resume,
            region,
            claimed,
            count: 0,
            is_inside: false,
            size: 0,
        })
    }

    #[inline]
    pub fn claiming(writer: &mut Writer<'a>, len: Option<usize>) -> Result<Self> {
        let size = writer.next_element_region().map_or(0, |region| region.size);
        Self::open(
            writer,
            len.filter(|len| len.saturating_mul(size) <= LARGEST_CLAIM),
        )
    }

    #[inline(always)]
    pub fn element<T: Serialize + ?Sized>(
        &mut self,
        writer: &mut Writer<'a>,
        value: &T,
    ) -> Result<()> {
        self.begin(writer)?;
        self.complete(writer, value)
    }

    #[inline]
    pub fn key<T: Serialize + ?Sized>(&mut self, writer: &mut Writer<'a>, key: &T) -> Result<()> {
        self.begin(writer)?;
        key.serialize(&mut *writer)
            .map_err(|error| writer.fail(error.in_element(self.count)))
    }

    #[inline(always)]
    fn begin(&mut self, writer: &mut Writer<'a>) -> Result<()> {
        if self.is_inside || self.claimed == Some(self.count) {
            return Err(writer.fail(miscounted()));
        }
        (self.is_inside, writer.cells) = (true, &self.region.cells);
        Ok(())
    }

    /// Writes a map's value, or all of a sequence's element.
    #[inline(always)]
    pub fn complete<T: Serialize + ?Sized>(
        &mut self,
        writer: &mut Writer<'a>,
        value: &T,
    ) -> Result<()> {
        if !self.is_inside {
            return Err(writer.fail(miscounted()));
        }
        if let Err(error) = value
            .serialize(&mut *writer)
            .and_then(|()| self.check(writer))
        {
            return Err(writer.fail(error.in_element(self.count)));
        }
        (self.is_inside, self.count) = (false, self.count + 1);
        Ok(())
    }

    #[inline(always)]
    fn check(&mut self, writer: &Writer<'a>) -> Result<()> {
        if writer.has_plan() {
            return writer.expect_end();
        }
        if self.count == 0 {
            self.size = writer.position;
        }
        match writer.position == self.size * (self.count + 1) {
            true => Ok(()),
            false => Err(uneven()),
        }
    }

    #[inline(always)]
    pub fn end(self, writer: &mut Writer<'a>) -> Result<()> {
        if self.is_inside || self.claimed.is_some_and(|claimed| claimed != self.count) {
            return Err(miscounted());
        }
        writer.close_array(self.resume, self.count)
    }
}

#[cold]
#[inline(never)]
fn miscounted() -> Error {
    misuse("gave another number of elements, keys or values than it announced")
}

#[cold]
#[inline(never)]
fn uneven() -> Error {
    Error::unsupported("the elements of an array must all have one type, and these differ in size")
}

/// An open tuple or struct.
pub(super) struct Members<'a> {
    index: usize,
    variant: Option<(Name, Resume<'a>)>,
}

impl<'a> Members<'a> {
    #[inline(always)]
    pub fn in_place() -> Self {
        Self {
            index: 0,
            variant: None,
        }
    }

    #[inline(always)]
    pub fn of_variant(writer: &mut Writer<'a>, index: u32, name: Name) -> Result<Self> {
        let variant = Some((name, writer.open_variant(index, name)?));
        Ok(Self { index: 0, variant })
    }

    #[inline(always)]
    pub fn element<T: Serialize + ?Sized>(
        &mut self,
        writer: &mut Writer<'a>,
        value: &T,
    ) -> Result<()> {
        self.index += 1;
        value
            .serialize(&mut *writer)
            .map_err(|error| self.fail(writer, error.in_element(self.index - 1)))
    }

    #[inline(always)]
    pub fn field<T: Serialize + ?Sized>(
        &mut self,
        writer: &mut Writer<'a>,
        name: Name,
        value: &T,
    ) -> Result<()> {
        value
            .serialize(&mut *writer)
            .map_err(|error| self.fail(writer, error.in_field(name)))
    }

    pub fn skip(&mut self, writer: &mut Writer<'a>, name: Name) -> Result<()> {
        Err(self.fail(writer, skipped(name)))
    }

    #[inline(always)]
    fn fail(&self, writer: &mut Writer<'a>, error: Error) -> Error {
        writer.fail(match self.variant {
            Some((name, _)) => error.in_field(name),
            None => error,
        })
    }

    #[inline(always)]
    pub fn end(self, writer: &mut Writer<'a>) -> Result<()> {
        match self.variant {
            Some((name, resume)) => writer.close(resume).map_err(|error| error.in_field(name)),
            None => Ok(()),
        }
    }
}
