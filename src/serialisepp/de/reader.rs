//! A cursor that follows offsets, and accounts for what it reads.
//!
//! It needs no plan: serde says what comes next, and an array's elements lie in a row. Offsets may
//! point anywhere in the message, so every byte read is paid for: first out of the message's own
//! length, which suffices unless payloads are shared, and then out of the expansion budget.

use byteorder::LittleEndian;

use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Budget, Depth};
use crate::serialisepp::plan::{Layout, WORD};
use crate::serialisepp::{Config, Dialect};
use crate::wire::bulk::{ArraySource, NumberSource};
use crate::wire::number::{self, Number};

/// About what an allocation costs beyond its content.
const ALLOCATION: usize = 32;

/// The base when there is no shape to give it. Every offset from it is out of range.
const UNKNOWN: usize = usize::MAX;

pub(in crate::serialisepp) struct Reader<'de, 'a> {
    /// From the next cell to the end of the input.
    pub(super) rest: &'de [u8],
    message: &'de [u8],
    /// The position that offsets count from.
    base: usize,
    /// The end of the furthest payload so far.
    end: usize,
    /// The bytes that can still be read before any must have been read twice.
    unread: usize,
    /// The elements that collections may still allocate for in advance.
    unpromised: usize,
    pub(super) budget: Budget,
    depth: Depth,
    dialect: Dialect,
    pub(super) layout: Option<Layout<'a>>,
}

/// Where a payload began, and where reading goes on after it.
pub(super) struct Visit<'de> {
    /// Payment is due for the bytes from here on.
    pub unpaid: usize,
    resume: &'de [u8],
}

impl<'de, 'a> Reader<'de, 'a> {
    #[inline]
    pub fn new(message: &'de [u8], config: &Config, layout: Option<Layout<'a>>) -> Self {
        Self {
            rest: message,
            message,
            base: config
                .dialect
                .base(layout.map_or(UNKNOWN, |layout| layout.plan.root().size)),
            end: 0,
            unread: message.len(),
            unpromised: message.len(),
            budget: config.limits.budget(),
            depth: config.limits.depth(),
            dialect: config.dialect,
            layout,
        }
    }

    /// For a root that is a single link of `size` bytes, and so shows its size without a shape.
    pub(super) fn assume_root_size(&mut self, size: usize) {
        if self.layout.is_none() {
            self.base = self.dialect.base(size);
        }
    }

    #[inline(always)]
    pub fn position(&self) -> usize {
        self.message.len() - self.rest.len()
    }

    pub fn seek(&mut self, position: usize) -> Result<()> {
        self.rest = self
            .message
            .get(position..)
            .ok_or_else(|| self.cut_short())?;
        Ok(())
    }

    /// The length of the message, once its root has been read.
    #[inline]
    pub fn finish(&self) -> Result<usize> {
        match self.layout {
            Some(layout) if layout.plan.root().size != self.position() => {
                Err(not_the_shape(self.position()))
            }
            _ => Ok(self.end.max(self.position())),
        }
    }

    #[inline(always)]
    fn cut_short(&self) -> Error {
        Error::unexpected_end(self.message.len())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (bytes, rest) = self
            .rest
            .split_first_chunk()
            .ok_or_else(|| self.cut_short())?;
        self.rest = rest;
        Ok(*bytes)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn word(&mut self) -> Result<usize> {
        Ok(u32::from_le_bytes(self.take::<WORD>()?) as usize)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn variant_index(&mut self) -> Result<u32> {
        match self.dialect {
            Dialect::Documented => self.take().map(|[index]| index.into()),
            Dialect::Latest => self.take().map(|bytes| u16::from_le_bytes(bytes).into()),
        }
    }

    /// The position of the payload at `offset`, which was just read, if `size` bytes fit there.
    #[inline(always)]
    pub fn locate(&self, offset: usize, size: usize) -> Result<usize> {
        let start = self.base.saturating_add(offset);
        if start.saturating_add(size) > self.message.len() {
            return Err(self.out_of_range(start, size));
        }
        Ok(start)
    }

    #[cold]
    #[inline(never)]
    fn out_of_range(&self, start: usize, size: usize) -> Error {
        let (at, len) = (self.position().saturating_sub(WORD), self.message.len());
        if self.base == UNKNOWN {
            let message = "in `Dialect::Documented` offsets count from the end of the root's fixed \
                           part, which only a shape tells: use `Deserializer::with_shape`";
            return Error::unsupported(message).at(at);
        }
        let end = start.saturating_add(size);
        let message = format!("the input has {len} bytes, but {end} are needed by the offset");
        Error::new(ErrorKind::UnexpectedEnd, message)
            .lacking(end.saturating_sub(len))
            .at(at)
    }

    /// Reads the offset of a payload that takes no bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn skip_link(&mut self) -> Result<()> {
        let offset = self.word()?;
        if self.base != UNKNOWN {
            self.end = self.end.max(self.locate(offset, 0)?);
        }
        Ok(())
    }

    /// Pays for `bytes` of input, which turn into about `memory` bytes.
    #[inline(always)]
    pub(super) fn pay(&mut self, bytes: usize, memory: usize) -> Result<()> {
        match self.unread.checked_sub(bytes) {
            Some(left) => self.unread = left,
            None => self.pay_again(bytes, memory)?,
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn pay_again(&mut self, bytes: usize, memory: usize) -> Result<()> {
        self.unread = 0;
        self.budget
            .spend(bytes.max(memory).saturating_add(ALLOCATION))
    }

    /// A size hint for `count` elements, unless other collections have used up the input's length.
    #[inline(always)]
    pub(super) fn promise(&mut self, count: usize) -> bool {
        let left = self.unpromised.checked_sub(count);
        left.map(|left| self.unpromised = left).is_some()
    }

    /// Moves to the payload at `offset`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn enter(&mut self, offset: usize) -> Result<Visit<'de>> {
        let start = self.locate(offset, 0)?;
        self.depth.enter()?;
        let resume = std::mem::replace(&mut self.rest, &self.message[start..]);
        Ok(Visit {
            unpaid: start,
            resume,
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn leave(&mut self, visit: Visit<'de>, memory: usize) -> Result<()> {
        let end = self.position();
        self.pay(end.saturating_sub(visit.unpaid), memory)?;
        (self.end, self.rest) = (self.end.max(end), visit.resume);
        self.depth.leave();
        Ok(())
    }

    /// Reads the link of an array of scalars, and gives their bytes and position.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn packed(&mut self, width: usize) -> Result<(&'de [u8], usize)> {
        let link = u64::from_le_bytes(self.take()?);
        let (size, offset) = (
            (link as u32 as usize).saturating_mul(width),
            (link >> 32) as usize,
        );
        if size == 0 {
            return Ok((&[], 0));
        }
        let start = self.locate(offset, size)?;
        self.pay(size, size)?;
        self.end = self.end.max(start + size);
        Ok((&self.message[start..start + size], start))
    }
}

#[cold]
#[inline(never)]
fn not_the_shape(offset: usize) -> Error {
    Error::new(
        ErrorKind::TypeMismatch,
        "the type reads other members than the shape has",
    )
    .at(offset)
}

impl NumberSource for Reader<'_, '_> {
    #[inline]
    fn take_numbers<N: Number>(&mut self) -> Option<Result<Vec<N>>> {
        // An array is a level of nesting. At the limit, the plain path gives the error.
        if !{ self.depth }.try_enter() {
            return None;
        }
        let numbers = self.packed(size_of::<N>());
        Some(numbers.map(|(bytes, _)| number::fixed_to_vec::<LittleEndian, N>(bytes)))
    }
}

impl ArraySource for Reader<'_, '_> {
    #[inline(always)]
    fn fill_numbers<N: Number>(&mut self, numbers: &mut [N]) -> Option<Result<()>> {
        let (bytes, rest) = self.rest.split_at_checked(size_of_val(numbers))?;
        for (number, bytes) in numbers.iter_mut().zip(bytes.chunks_exact(size_of::<N>())) {
            *number = number::read_fixed::<LittleEndian, N>(bytes);
        }
        self.rest = rest;
        Some(Ok(()))
    }
}
