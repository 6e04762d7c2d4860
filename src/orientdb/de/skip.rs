//! Finds the end of a value without building it.

use super::cursor::{Cursor, Entries, Entry};
use crate::error::Result;
use crate::limits::Depth;
use crate::orientdb::bag::BagTree;
use crate::orientdb::bag::codec::{BagHeader, has_fixed_links};
use crate::orientdb::layout::RecordInput;
use crate::orientdb::link::Link;
use crate::orientdb::names::METADATA_FIELD;
use crate::orientdb::property::Type;
use crate::wire::input::Seek;

impl<'de, 'c, I: Seek<'de>> Cursor<'c, I> {
    pub fn skip(&mut self, stored: Type, depth: Depth) -> Result<()> {
        match stored {
            Type::Embedded | Type::EmbeddedMap | Type::LinkMap => self.skip_entries(stored, depth),
            Type::EmbeddedList | Type::EmbeddedSet => self.skip_items(depth),
            _ => self.skip_flat(stored),
        }
    }

    fn descend(&self, mut depth: Depth) -> Result<Depth> {
        depth
            .enter()
            .map_err(|error| error.at(self.input.offset()))?;
        Ok(depth)
    }

    fn skip_items(&mut self, depth: Depth) -> Result<()> {
        let depth = self.descend(depth)?;
        let count = self.open_list()?;
        for index in 0..count {
            (self
                .inline_type()
                .and_then(|stored| self.skip(stored, depth)))
            .map_err(|error| error.in_element(index).lacking(count - index - 1))?;
        }
        Ok(())
    }

    fn skip_entries(&mut self, container: Type, depth: Depth) -> Result<()> {
        let depth = self.descend(depth)?;
        let mut entries = self.open(container)?;
        while let Some(entry) = self.next_to_skip(&mut entries)? {
            (self.skip_entered(&mut entries, &entry, depth)).map_err(|error| {
                self.in_entry(entry.name, error)
                    .lacking(entries.least_left())
            })?;
        }
        self.skip_metadata(&entries, depth)?;
        self.close(&entries)
    }

    /// Skips what follows the last field of a projection, unless it was taken.
    #[inline]
    pub fn skip_metadata(&mut self, entries: &Entries, depth: Depth) -> Result<()> {
        if !entries.has_metadata || self.take_empty_metadata()? {
            return Ok(());
        }
        (self.skip_entries(Type::EmbeddedMap, depth))
            .map_err(|error| error.in_field(METADATA_FIELD))
    }

    /// Takes a projection's metadata if it has no entries.
    pub fn take_empty_metadata(&mut self) -> Result<bool> {
        let start = self.input.offset();
        match self.input.len()? {
            0 => Ok(true),
            _ => self.input.seek(start).map(|()| false),
        }
    }

    /// This stands apart from the recursion, to keep the stack frames of that small.
    #[inline(never)]
    fn next_to_skip(&mut self, entries: &mut Entries) -> Result<Option<Entry<'c>>> {
        let Some(entry) = self.next(entries)? else {
            return Ok(None);
        };
        self.enter(entries, &entry)
            .map_err(|error| self.in_entry(entry.name, error))?;
        Ok(Some(entry))
    }

    /// Skips and leaves the value of an entry that was entered.
    pub fn skip_entered(
        &mut self,
        entries: &mut Entries,
        entry: &Entry<'_>,
        depth: Depth,
    ) -> Result<()> {
        match self.seek_past(entries) {
            Some(moved) => moved,
            None => self
                .skip(entry.stored, depth)
                .and_then(|()| self.leave(entries, entry)),
        }
    }

    fn skip_links(&mut self, count: usize, fixed: bool) -> Result<()> {
        (0..count).try_for_each(|index| {
            Link::take(&mut self.input, fixed)
                .map(drop)
                .map_err(|error| error.in_element(index).lacking(count - index - 1))
        })
    }

    /// Skips a value that cannot hold containers.
    #[inline(never)]
    fn skip_flat(&mut self, stored: Type) -> Result<()> {
        let len = match stored {
            Type::Boolean | Type::Byte => 1,
            Type::Float => 4,
            Type::Double => 8,
            Type::String | Type::Binary => self.input.len()?,
            Type::Custom => self.skip_sized().and_then(|_| self.input.len())?,
            Type::Decimal => self
                .input
                .fixed_i32()
                .and_then(|_| self.input.fixed_len())?,
            Type::Short | Type::Integer | Type::Long | Type::Date | Type::DateTime => {
                return self.input.varint::<i64>().map(drop);
            }
            Type::Link => return Link::take(&mut self.input, false).map(drop),
            Type::LinkList | Type::LinkSet => {
                return self
                    .input
                    .len()
                    .and_then(|count| self.skip_links(count, false));
            }
            Type::LinkBag => {
                return match BagHeader::take(&mut self.input, self.version)?.links {
                    Some(count) => self.skip_links(count, has_fixed_links(self.version)),
                    None => BagTree::take(&mut self.input, self.version).map(drop),
                };
            }
            _ => 0,
        };
        self.skip_bytes(len).map(drop)
    }
}
