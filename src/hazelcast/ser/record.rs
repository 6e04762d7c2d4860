//! The layout of a record: its head, and its offset table.

use std::mem;

use super::writer::{NULL, Writer, Written, length};
use crate::error::Result;
use crate::hazelcast::embedded;
use crate::hazelcast::encoding::{Encoding, offset_width};
use crate::hazelcast::plan::{Node, Record};
use crate::hazelcast::unlikely;
use crate::wire::number::{Number, as_bytes};
use crate::wire::output::Output;

/// A record that is being written. The table of a short one never leaves its register.
#[derive(Clone, Copy)]
pub(super) struct Frame<'p> {
    pub record: &'p Record,
    /// Where the fixed area starts, which offsets count from.
    pub base: usize,
    /// The first eight entries, a byte each. They are null until their field comes.
    table: u64,
    /// The entries that are on the offset stack instead, each as its index and its offset.
    stacked: usize,
}

impl<'p> Frame<'p> {
    #[inline]
    pub fn new(record: &'p Record, base: usize) -> Self {
        Self {
            record,
            // This changes nothing, but shows that adding a place to it cannot overflow.
            base: base & isize::MAX as usize,
            table: u64::MAX,
            stacked: 0,
        }
    }

    /// Takes over the entries of `copy`. The other parts cannot change, and stay known.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn catch_up(&mut self, copy: Self) {
        (self.table, self.stacked) = (copy.table, copy.stacked);
    }
}

impl<'p> Writer<'p> {
    /// `fields` is about how many it has, and only chooses the size of a store.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open_record(&mut self, record: usize, fields: usize) -> Frame<'p> {
        let record = &self.records[record];
        // The count is a constant for a derived type, and most fields take 8 bytes at most.
        match fields {
            ..=2 => self.put_short_head::<32>(record),
            3..=6 => self.put_short_head::<64>(record),
            7.. => self.put_short_head::<128>(record),
        }
        Frame::new(record, self.len() - record.schema.layout.fixed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_short_head<const N: usize>(&mut self, record: &Record) {
        let (len, out) = (record.schema.layout.head, &mut self.out);
        if len > N || out.capacity() - out.len() < N || self.encoding.embeds {
            unlikely();
            return self.put_head(record);
        }
        let mut head = [0; N];
        head[..8].copy_from_slice(&record.stored_id);
        out.put_prefix(head, len);
    }

    /// Writes the schema id, and zeros for the length and the fixed area.
    #[inline(never)]
    pub(super) fn put_head(&mut self, record: &Record) {
        let (schema, out) = (&record.schema, &mut self.out);
        self.encoding.put(schema.id(), out);
        if self.encoding.embeds {
            embedded::write(schema, self.encoding, out);
        }
        out.put_zeros(schema.layout.head - size_of::<i64>());
    }

    /// Enters a field's value, which began at `start`, in its record's table.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn note(
        &mut self,
        frame: &mut Frame<'_>,
        node: &Node,
        start: usize,
        written: Written,
    ) {
        if written == Written::APPENDED {
            self.enter(frame, node.place.at, start);
        } else if let Some(keys_len) = written.keys_len() {
            unlikely();
            let offset = start - frame.base;
            self.stack(node.place.at, offset);
            self.stack(node.second.at, offset + keys_len);
            frame.stacked += 2;
        }
    }

    /// Points entry `index` of the table at `start`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn enter(&mut self, frame: &mut Frame<'_>, index: u32, start: usize) {
        let offset = start.wrapping_sub(frame.base);
        if offset < frame.record.short {
            frame.table ^= (offset as u64 ^ 0xff) << (8 * index % 64);
        } else {
            unlikely();
            self.stack(index, offset);
            frame.stacked += 1;
        }
    }

    #[inline(never)]
    fn stack(&mut self, index: u32, offset: usize) {
        // An offset that does not fit makes the record too long, which closing it reports.
        self.scratch().offsets.extend([index, offset as u32]);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close_record(&mut self, frame: Frame<'_>) -> Result<Written> {
        let Frame {
            record,
            base,
            table,
            stacked,
        } = frame;
        if record.schema.layout.has_length {
            let len = self.len() - base;
            if len < record.short && stacked == 0 {
                (self.encoding).patch_short_length(len as u8, &mut self.out, base);
                (self.out).put_prefix(table.to_le_bytes(), record.schema.layout.variable);
            } else {
                unlikely();
                self.close_long_record(record, base, table, stacked)?;
            }
        }
        Ok(Written::APPENDED)
    }

    #[inline(never)]
    fn close_long_record(
        &mut self,
        record: &Record,
        base: usize,
        first: u64,
        stacked: usize,
    ) -> Result<()> {
        let (encoding, count) = (self.encoding, record.schema.layout.variable);
        let (out, scratch) = self.out_and_scratch();
        let own = scratch.offsets.len() - 2 * stacked;
        let (rest, mut len) = (&scratch.offsets[own..], out.len() - base);
        // The draft's table counts in the length.
        if encoding.is_draft() {
            len += 4 * count;
        }
        encoding.patch(length(len)?, out, base - 4);
        match offset_width(len) {
            1 if !encoding.is_draft() => put_table::<u8>(first, rest, count, encoding, out),
            2 if !encoding.is_draft() => put_table::<u16>(first, rest, count, encoding, out),
            _ => put_table::<u32>(first, rest, count, encoding, out),
        }
        scratch.offsets.truncate(own);
        Ok(())
    }

    /// Marks, for a record whose fields come out of order, that `field` has come. The first `known`
    /// had come before the first call. Says whether it had come already.
    pub(super) fn mark(&mut self, record: &Record, known: Option<usize>, field: usize) -> bool {
        let (marks, count) = (&mut self.scratch().marks, record.fields.len());
        if let Some(known) = known {
            marks.extend((0..count).map(|at| at < known));
        }
        // The marks are missing only if the impl has gone on after an error.
        let own = marks.len().checked_sub(count);
        own.is_some_and(|own| mem::replace(&mut marks[own + field], true))
    }

    pub(super) fn forget_marks(&mut self, record: &Record) {
        let marks = &mut self.scratch().marks;
        marks.truncate(marks.len().saturating_sub(record.fields.len()));
    }
}

/// Appends a table of `count` entries, from the `first` eight and the `rest` as a frame keeps them.
#[inline]
fn put_table<N: Number>(
    first: u64,
    rest: &[u32],
    count: usize,
    encoding: Encoding,
    out: &mut Vec<u8>,
) {
    let start = out.len();
    let widened = first.to_le_bytes().map(|offset| match offset {
        0xff => N::from_bits64(NULL.into()),
        _ => encoding.reorder(N::from_bits64(offset.into())),
    });
    let mut block = [0; 32];
    block[..size_of_val(&widened)].copy_from_slice(as_bytes(&widened));
    out.put_prefix(block, size_of::<N>() * count.min(8));
    if count > 8 {
        out.resize(start + size_of::<N>() * count, NULL as u8);
    }
    // Only a field that panicked can leave an entry of another record behind.
    for entry in rest
        .chunks_exact(2)
        .filter(|entry| (entry[0] as usize) < count)
    {
        let index = match encoding.is_draft() {
            true => count - 1 - entry[0] as usize,
            false => entry[0] as usize,
        };
        encoding.patch(
            N::from_bits64(entry[1].into()),
            out,
            start + size_of::<N>() * index,
        );
    }
}
