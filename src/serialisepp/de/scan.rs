//! Finds where a message ends by following its offsets, so that a stream is not read past it.

use std::io::Read;

use crate::error::{Error, Result};
use crate::limits::{Depth, Limit};
use crate::serialisepp::plan::{Cell, Kind, Plan, Region};
use crate::serialisepp::{Config, Dialect};
use crate::wire::input::{Input, Seek};
use crate::wire::reader::RecordingInput;

/// Takes all of one message from the stream.
pub(in crate::serialisepp) fn scan(
    input: &mut RecordingInput<impl Read>,
    config: &Config,
    plan: &Plan,
) -> Result<()> {
    let base = config.dialect.base(plan.root().size);
    let mut scanner = Scanner {
        input,
        config,
        plan,
        base,
        end: 0,
        visited: 0,
    };
    scanner.regions(0, plan.root(), 1, config.limits.depth())
}

struct Scanner<'a, R> {
    input: &'a mut RecordingInput<R>,
    config: &'a Config,
    plan: &'a Plan,
    base: usize,
    end: usize,
    /// The bytes that were searched for links, some of them perhaps many times.
    visited: usize,
}

impl<'a, R: Read> Scanner<'a, R> {
    fn regions(&mut self, start: usize, region: &Region, count: usize, depth: Depth) -> Result<()> {
        let size = region.size.saturating_mul(count);
        self.input.seek(start.saturating_add(size))?;
        self.end = self.end.max(self.input.offset());
        if region.is_flat {
            return Ok(());
        }
        self.visited += size;
        if self.visited.saturating_sub(self.end) > self.config.limits.max_expansion {
            return Err(Limit::Expansion.exceeded().at(start));
        }
        let (mut position, plan) = (start, self.plan);
        for &cell in (0..count).flat_map(|_| plan.cells(region)) {
            if let Some((offset, target, count)) = self.link(cell, position)? {
                let mut inner = depth;
                if !target.is_flat {
                    inner.enter().map_err(|error| error.at(position))?;
                }
                self.regions(self.base.saturating_add(offset), target, count, inner)?;
            }
            position += cell.kind.size(self.config.dialect);
        }
        Ok(())
    }

    /// The offset, region and count of what the cell at `position` leads to, if anything.
    fn link(&mut self, cell: Cell, position: usize) -> Result<Option<(usize, &'a Region, usize)>> {
        self.input.seek(position)?;
        let (offset, target, count) = match cell.kind {
            Kind::Text | Kind::Bytes | Kind::Array => {
                let count = self.word()?;
                (Some(self.word()?).filter(|_| count > 0), cell.target, count)
            }
            Kind::Optional => (self.word()?.checked_sub(1), cell.target, 1),
            Kind::Variant => {
                let index = match self.config.dialect {
                    Dialect::Documented => self.input.take_byte()?.into(),
                    Dialect::Latest => u16::from_le_bytes(self.input.take_array()?),
                };
                let found = self.plan.alternatives(cell).get(usize::from(index));
                let found = found.ok_or_else(|| no_alternative(index.into(), position))?;
                (Some(self.word()?), found.region, 1)
            }
            _ => return Ok(None),
        };
        Ok(offset.map(|offset| (offset, self.plan.region(target), count)))
    }

    fn word(&mut self) -> Result<usize> {
        Ok(u32::from_le_bytes(self.input.take_array()?) as usize)
    }
}

#[cold]
pub(in crate::serialisepp) fn no_alternative(index: u32, position: usize) -> Error {
    Error::invalid_data(
        position,
        format_args!("the variant has no alternative {index}"),
    )
}
