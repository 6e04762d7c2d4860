//! The state of one message being written, and the layout of records and arrays.

use std::cell::Cell;
use std::mem;

use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::config::Config;
use crate::hazelcast::embedded;
use crate::hazelcast::encoding::{
    DRAFT_TYPE_ID, EMBEDDING_TYPE_ID, Encoding, SHIPPED_TYPE_ID, offset_width,
};
use crate::hazelcast::kind::FieldKind;
use crate::hazelcast::plan::{Node, Record};
use crate::limits::Depth;
use crate::wire::output::Output;

/// The offset of a null. Its low bytes are the marker in each narrower table.
const NULL: u32 = u32::MAX;

/// Offsets are narrowed this many at a time, so that many must exist past the last one.
const BLOCK: usize = 8;

/// A length or count as the format holds it.
#[inline]
pub(in crate::hazelcast) fn length(len: usize) -> Result<i32> {
    #[cold]
    fn too_long() -> Error {
        let message = "a Compact value cannot be larger than 2 GiB; split it";
        Error::new(ErrorKind::OutOfRange, message)
    }
    i32::try_from(len).map_err(|_| too_long())
}

/// What writing one value did. It is one word, so that a `Result` of it stays in registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Written(usize);

impl Written {
    pub(super) const IN_PLACE: Self = Self(0);
    pub(super) const NULL: Self = Self(1);
    pub(super) const APPENDED: Self = Self(2);

    /// A map's two arrays were appended. The first has at least its 4-byte count.
    pub(super) fn pair(keys_len: usize) -> Self {
        Self(keys_len)
    }
}

#[derive(Default)]
pub(super) struct Buffers {
    pub out: Vec<u8>,
    /// The tables of all open records and arrays, as a stack that ends at `top`.
    offsets: Vec<u32>,
    top: usize,
}

impl Buffers {
    /// Adds `count` entries to the stack, and gives the index of the first.
    #[inline]
    fn claim(&mut self, count: usize) -> usize {
        let first = self.top;
        self.top += count;
        if self.offsets.len() < self.top + BLOCK {
            self.grow();
        }
        first
    }

    #[cold]
    fn grow(&mut self) {
        self.offsets.resize(self.top + 64 * BLOCK, 0);
    }

    fn is_worth_keeping(&self) -> bool {
        self.out.capacity() + 4 * self.offsets.capacity() <= 16 << 20
    }
}

thread_local! {
    /// The offset stack and the spare buffers of the last message, so that the next allocates nothing.
    static SCRATCH: Cell<(Vec<u32>, Vec<Buffers>)> = const { Cell::new((Vec::new(), Vec::new())) };
}

/// One message. It holds the caller's vector until it is dropped, and then gives it back with the
/// whole message or with none of it.
pub struct Writer<'p> {
    pub(super) buffers: Buffers,
    pub(super) encoding: Encoding,
    pub(super) depth: Depth,
    pub(super) records: &'p [Record],
    pub(super) open_maps: usize,
    /// A `Serialize` impl may go on after an error, but the bytes are then beyond repair.
    pub(super) failed: bool,
    spares: Vec<Buffers>,
    home: &'p mut Vec<u8>,
    kept_len: usize,
}

impl Drop for Writer<'_> {
    #[inline]
    fn drop(&mut self) {
        self.buffers.out.truncate(self.kept_len);
        mem::swap(self.home, &mut self.buffers.out);
        if self.buffers.is_worth_keeping() {
            let offsets = mem::take(&mut self.buffers.offsets);
            let scratch = (offsets, mem::take(&mut self.spares));
            // While the thread shuts down there is nowhere to keep it, which is fine.
            let _ = SCRATCH.try_with(|cell| cell.set(scratch));
        }
    }
}

/// A record that is being written.
#[derive(Clone, Copy)]
pub(super) struct Frame<'p> {
    pub record: &'p Record,
    /// Where the fixed area starts, which offsets count from.
    pub base: usize,
    table: usize,
}

/// An array that is being written.
#[derive(Clone, Copy)]
pub(super) struct Items<'p> {
    pub item: &'p Node,
    pub count: usize,
    /// Just after the count, which offsets count from.
    base: usize,
    /// Where the first item lies. In the draft, room for the table comes before it.
    first: usize,
    table: usize,
}

impl<'p> Writer<'p> {
    /// Starts a message with its envelope.
    #[inline]
    pub(super) fn new(
        config: &Config,
        records: &'p [Record],
        home: &'p mut Vec<u8>,
    ) -> Result<Self> {
        let encoding = config.encoding;
        let type_id = match (encoding.is_draft(), encoding.embeds) {
            (false, false) => SHIPPED_TYPE_ID,
            (false, true) => EMBEDDING_TYPE_ID,
            (true, false) => DRAFT_TYPE_ID,
            (true, true) => {
                let message = "the draft cannot embed schemas; turn `embed_schemas` off";
                return Err(Error::new(ErrorKind::InvalidConfig, message));
            }
        };
        let kept_len = home.len();
        home.extend_from_slice(&u64::from(type_id as u32).to_be_bytes());
        let (offsets, spares) = SCRATCH.try_with(Cell::take).unwrap_or_default();
        Ok(Self {
            buffers: Buffers {
                out: mem::take(home),
                offsets,
                top: 0,
            },
            encoding,
            depth: config.limits.depth(),
            records,
            open_maps: 0,
            failed: false,
            spares,
            home,
            kept_len,
        })
    }

    /// Keeps the message.
    #[inline]
    pub(super) fn commit(&mut self) -> Result<()> {
        if self.failed {
            let message = "a `Serialize` impl went on after an error";
            return Err(Error::new(ErrorKind::Custom, message));
        }
        self.kept_len = self.len();
        Ok(())
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.buffers.out.len()
    }

    pub(super) fn take_spare(&mut self) -> Buffers {
        self.spares.pop().unwrap_or_default()
    }

    pub(super) fn keep_spare(&mut self, mut spare: Buffers) {
        if spare.is_worth_keeping() {
            spare.out.clear();
            spare.top = 0;
            self.spares.push(spare);
        }
    }

    /// Runs `write` with `side` as the output.
    #[inline]
    pub(super) fn aside<R>(&mut self, side: &mut Buffers, write: impl FnOnce(&mut Self) -> R) -> R {
        /// A guard, so that the caller gets its own vector back after a panic too.
        struct Swapped<'a, 'p>(&'a mut Writer<'p>, &'a mut Buffers);

        impl Drop for Swapped<'_, '_> {
            #[inline]
            fn drop(&mut self) {
                mem::swap(&mut self.0.buffers, self.1);
            }
        }

        mem::swap(&mut self.buffers, side);
        let swapped = Swapped(self, side);
        write(swapped.0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put_str(&mut self, text: &str) -> Result<()> {
        (self.encoding).put(length(text.len())?, &mut self.buffers.out);
        self.buffers.out.put_bytes(text.as_bytes());
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open_record(&mut self, record: usize) -> Frame<'p> {
        let record = &self.records[record];
        self.put_head(record);
        self.frame(record, self.len() - record.schema.layout.fixed)
    }

    /// Sets aside the table of the record whose fixed area starts at `base`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn frame(&mut self, record: &'p Record, base: usize) -> Frame<'p> {
        let table = match record.schema.layout.variable {
            0 => self.buffers.top,
            count => self.buffers.claim(count),
        };
        Frame {
            record,
            base,
            table,
        }
    }

    /// Writes the schema id, and zeros for the length and the fixed area.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put_head(&mut self, record: &Record) {
        const SHORT: usize = 64;
        let (layout, out) = (&record.schema.layout, &mut self.buffers.out);
        if layout.head <= SHORT && out.capacity() - out.len() >= SHORT && !self.encoding.embeds {
            let mut head = [0; SHORT];
            self.encoding.patch(layout.id, &mut head, 0);
            out.put_prefix(head, layout.head);
        } else {
            self.put_long_head(record);
        }
    }

    #[inline(never)]
    fn put_long_head(&mut self, record: &Record) {
        let (schema, out) = (&record.schema, &mut self.buffers.out);
        self.encoding.put(schema.id(), out);
        if self.encoding.embeds {
            embedded::write(schema, self.encoding, out);
        }
        out.put_zeros(schema.layout.head - size_of::<i64>());
    }

    /// Enters a field's value, which began at `start`, in its record's table.
    #[inline]
    pub(super) fn note(&mut self, frame: Frame<'_>, node: &Node, start: usize, written: Written) {
        let mut set = |at: u32, offset| self.buffers.offsets[frame.table + at as usize] = offset;
        // An offset that does not fit makes the record too long, which closing it reports.
        let offset = |position: usize| position.wrapping_sub(frame.base) as u32;
        match written {
            Written::IN_PLACE => {}
            Written::APPENDED => set(node.place.at, offset(start)),
            Written::NULL => {
                set(node.place.at, NULL);
                set(node.second.at, NULL);
            }
            Written(keys_len) => {
                set(node.place.at, offset(start));
                set(node.second.at, offset(start + keys_len));
            }
        }
    }

    /// Marks on the stack, for a record whose fields come out of order, that `field` has come.
    /// The first `known` had come before the first call. Says whether it had come already.
    pub(super) fn mark(&mut self, frame: Frame<'_>, known: Option<usize>, field: usize) -> bool {
        let marks = frame.table + frame.record.schema.layout.variable;
        if let Some(known) = known {
            let count = frame.record.fields.len();
            self.buffers.top = marks;
            self.buffers.claim(count);
            (0..count).for_each(|at| self.buffers.offsets[marks + at] = u32::from(at < known));
        }
        mem::replace(&mut self.buffers.offsets[marks + field], 1) == 1
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close_record(&mut self, frame: Frame<'_>) -> Result<Written> {
        let layout = &frame.record.schema.layout;
        self.buffers.top = frame.table;
        if layout.has_length {
            self.put_record_table(frame.base, frame.table, layout.variable)?;
        }
        Ok(Written::APPENDED)
    }

    #[inline(never)]
    fn put_record_table(&mut self, base: usize, table: usize, count: usize) -> Result<()> {
        let len = self.len() - base;
        let Buffers { out, offsets, .. } = &mut self.buffers;
        let is_small = len < 0xff && count <= BLOCK && !self.encoding.is_draft();
        match offsets.get(table..).and_then(<[u32]>::first_chunk::<BLOCK>) {
            Some(block) if is_small && out.capacity() - out.len() >= BLOCK => {
                let narrow =
                    |four: &[u32]| u32::from_le_bytes([0, 1, 2, 3].map(|at| four[at] as u8));
                let high = if count > 4 { narrow(&block[4..]) } else { 0 };
                out.put_prefix(
                    (u64::from(high) << 32 | u64::from(narrow(block))).to_le_bytes(),
                    count,
                );
                self.encoding.patch(len as u32, out, base - 4);
                Ok(())
            }
            _ => self.put_any_record_table(base, table, count),
        }
    }

    #[inline(never)]
    fn put_any_record_table(&mut self, base: usize, table: usize, count: usize) -> Result<()> {
        let mut len = self.len() - base;
        if self.encoding.is_draft() {
            self.buffers.offsets[table..table + count].reverse();
            self.put_table(table, count, 4);
            len += 4 * count;
        } else {
            self.put_table(table, count, offset_width(len));
        }
        (self.encoding).patch(length(len)?, &mut self.buffers.out, base - 4);
        Ok(())
    }

    /// Appends `count` offsets from the stack, of `width` bytes each.
    #[inline(never)]
    fn put_table(&mut self, table: usize, count: usize, width: usize) {
        let (encoding, out) = (self.encoding, &mut self.buffers.out);
        let offsets = self.buffers.offsets[table..table + count].iter();
        match width {
            1 => out.extend(offsets.map(|&at| at as u8)),
            2 => out.extend(offsets.flat_map(|&at| encoding.reorder(at as u16).to_ne_bytes())),
            _ => out.extend(offsets.flat_map(|&at| encoding.reorder(at).to_ne_bytes())),
        }
    }

    /// Leaves room for the header. `expected` only saves the draft from moving the items.
    #[inline]
    pub(super) fn open_array(&mut self, item: &'p Node, expected: Option<usize>) -> Items<'p> {
        const LARGEST_TRUSTED: usize = 1 << 20;
        let (has_table, is_draft) = (!item.place.is_fixed, self.encoding.is_draft());
        let header = if has_table && !is_draft { 8 } else { 4 };
        self.buffers.out.put_prefix([0; 8], header);
        let base = self.len();
        if has_table && is_draft {
            let entries = expected.filter(|&count| count <= LARGEST_TRUSTED);
            self.buffers.out.put_zeros(4 * entries.unwrap_or(0));
        }
        Items {
            item,
            count: 0,
            base,
            first: self.len(),
            table: self.buffers.claim(0),
        }
    }

    /// Counts an item, which began at `start`, and enters it in its array's table.
    #[inline]
    pub(super) fn note_item(
        &mut self,
        items: &mut Items<'_>,
        start: usize,
        written: Written,
    ) -> Result<()> {
        if !items.item.place.is_fixed {
            let offset = match written {
                Written::NULL if self.encoding.is_draft() => return Err(null_item()),
                Written::NULL => NULL,
                _ => (start - items.first) as u32,
            };
            let entry = self.buffers.claim(1);
            self.buffers.offsets[entry] = offset;
        }
        items.count += 1;
        Ok(())
    }

    pub(super) fn close_array(&mut self, items: Items<'_>) -> Result<Written> {
        let Items { base, table, .. } = items;
        let (count, len) = (length(items.count)?, self.len() - items.first);
        self.encoding.patch(count, &mut self.buffers.out, base - 4);
        self.buffers.top = table;
        if items.item.place.kind == FieldKind::Boolean {
            pack_in_place(&mut self.buffers.out, base);
        } else if !items.item.place.is_fixed && self.encoding.is_draft() {
            self.put_leading_table(items)?;
        } else if !items.item.place.is_fixed {
            (self.encoding).patch(length(len)?, &mut self.buffers.out, base - 8);
            self.put_table(table, items.count, offset_width(len));
        }
        Ok(Written::APPENDED)
    }

    /// The draft's table, which lies before the items and is counted in their offsets.
    fn put_leading_table(&mut self, items: Items<'_>) -> Result<()> {
        let table_len = 4 * items.count;
        let Buffers { out, offsets, .. } = &mut self.buffers;
        if items.base + table_len != items.first {
            out.splice(items.base..items.first, std::iter::repeat_n(0, table_len));
        }
        length(out.len() - items.base)?;
        for (index, offset) in offsets[items.table..][..items.count].iter().enumerate() {
            (self.encoding).patch(
                offset.wrapping_add(table_len as u32),
                out,
                items.base + 4 * index,
            );
        }
        Ok(())
    }
}

#[cold]
fn null_item() -> Error {
    Error::unsupported("the draft's arrays cannot hold null; put the `Option` in a struct")
}

/// Turns the booleans from `start` on, which take a byte each, into bits.
fn pack_in_place(out: &mut Vec<u8>, start: usize) {
    let bools = &mut out[start..];
    let packed_len = bools.len().div_ceil(8);
    for at in 0..packed_len {
        let eight = bools[8 * at..].iter().take(8).rev();
        bools[at] = eight.fold(0, |byte, bit| byte << 1 | bit);
    }
    out.truncate(start + packed_len);
}
