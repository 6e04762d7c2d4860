//! Writes the items of a sequence in batches, if they are [flat](crate::hazelcast::flat).
//!
//! An item's `serialize` only puts its calls on a tape, with no checks. If their signature is the
//! plan's, its numbers go into a copy of the template. If not, the tape is played back to the
//! general writer, so `serialize` runs once whatever it does.

mod playback;
mod recorder;

use serde::Serialize;

use playback::Playback;
use recorder::{Recorder, Slot};

use super::Name;
use super::array::Items;
use super::elements::SAMPLE_SHARE;
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::hazelcast::encoding::offset_width;
use crate::hazelcast::flat::{BATCH, Bit, Call, Flat, Signature, TOO_MANY_BYTES, TOO_MANY_CALLS};
use crate::hazelcast::plan::Node;

/// A struct that starts within the limit has room for as many more calls as a signature can count,
/// so no index needs a check.
const SLOTS: usize = TOO_MANY_CALLS + 256;

/// The calls of one item, and the names of those that are fields.
struct Tape {
    calls: [Call; SLOTS],
    names: [Option<Name>; SLOTS],
}

impl Tape {
    const BLANK: Self = Self {
        calls: [Call::End; SLOTS],
        names: [None; SLOTS],
    };
}

/// Where the values of one item are packed, with room likewise.
type Row = [u8; TOO_MANY_BYTES + 2048 + 8];

/// The rows of a batch, each as long as the plan expects. One that is longer is the last.
type Rows = [u8; BATCH * TOO_MANY_BYTES + size_of::<Row>()];

/// What is kept from one sequence to the next.
pub(super) struct Batch {
    rows: Box<Rows>,
    /// The calls of an item that is not as the plan has it.
    different: Tape,
}

impl Batch {
    #[cold]
    #[inline(never)]
    fn new() -> Box<Self> {
        // `Box::new` would make the rows on the stack first.
        let rows = vec![0; size_of::<Rows>()].try_into();
        Box::new(Self {
            rows: rows.expect("the lengths are the same"),
            different: Tape::BLANK,
        })
    }
}

/// Why a batch ended.
enum Stop {
    Full,
    Exhausted,
    /// The next item is not as the plan has it, and made this many calls.
    Different(usize),
    Failed(Error),
}

/// A trait, because rustc compiles a method in the same unit as its `Self` type's other impls,
/// where the item's `serialize` can be inlined into the loop.
trait Item: Serialize + Sized {
    /// Gives how many items have the `expected` signature.
    fn record(
        values: &mut impl Iterator<Item = Self>,
        expected: Signature,
        writer: &mut Writer<'_>,
        rows: &mut Rows,
        different: &mut Tape,
    ) -> (usize, Stop);
}

impl<T: Serialize> Item for T {
    #[inline(never)]
    fn record(
        values: &mut impl Iterator<Item = T>,
        expected: Signature,
        writer: &mut Writer<'_>,
        rows: &mut Rows,
        different: &mut Tape,
    ) -> (usize, Stop) {
        // Where `serialize` is inlined, the optimizer fills the tape only when it is copied.
        let mut tape = Tape::BLANK;
        for count in 0..BATCH {
            let Some(value) = values.next() else {
                return (count, Stop::Exhausted);
            };
            let row = rows[count * expected.bytes().min(TOO_MANY_BYTES)..].first_chunk_mut();
            let mut recorder = Recorder::new(writer, &mut tape, row.expect("each row has room"));
            let len = match value.serialize(Slot::first(&mut recorder)) {
                Ok(found) if found == expected && recorder.all_fit() => continue,
                Ok(found) => found.calls(),
                Err(_) if recorder.is_full => TOO_MANY_CALLS,
                Err(error) => return (count, Stop::Failed(error)),
            };
            different.calls[..len].copy_from_slice(&tape.calls[..len]);
            different.names[..len].copy_from_slice(&tape.names[..len]);
            return (count, Stop::Different(len));
        }
        (BATCH, Stop::Full)
    }
}

impl<'p> Writer<'p> {
    /// The layout of `item`, if it is flat and `count` items are worth a batch.
    #[inline]
    pub(super) fn flat_layout(&mut self, item: &Node, count: usize) -> Option<&'p Flat> {
        let flat = self.records.get(item.record)?.flat.as_deref()?;
        // Even for a short list, so that a later long one finds the thread warm.
        self.scratch().batch.get_or_insert_with(Batch::new);
        (count >= 4 && !item.optional && !self.encoding.embeds).then_some(flat)
    }

    /// Writes items for as long as they are as `flat` has them. Gives back any that may be left.
    #[inline(never)]
    pub(super) fn flat_items<I>(
        &mut self,
        items: &mut Items<'p>,
        flat: &Flat,
        mut values: I,
    ) -> Result<Option<I>>
    where
        I: Iterator<Item: Serialize>,
    {
        let mut batch = self.scratch().batch.take().unwrap_or_else(Batch::new);
        loop {
            // A size hint is believed once a fair share of its items have come.
            let left = values.size_hint().0;
            if left / SAMPLE_SHARE <= items.count {
                let len = left.saturating_mul(flat.size);
                self.forecast(len.saturating_add(left.saturating_mul(offset_width(len))));
            }
            let Batch { rows, different } = &mut *batch;
            let (count, stop) = Item::record(&mut values, flat.signature, self, rows, different);
            self.put_batch(items, flat, rows, count);
            if !matches!(stop, Stop::Full) {
                let start = count * flat.signature.bytes();
                let has_more = self.end_batches(items, batch, start, stop)?;
                return Ok(has_more.then_some(values));
            }
        }
    }

    fn put_batch(&mut self, items: &mut Items<'_>, flat: &Flat, rows: &Rows, count: usize) {
        let (start, row_size) = (self.len(), flat.signature.bytes());
        self.out
            .extend_from_slice(&flat.template[..count * flat.size]);
        let batch = &mut self.out[start..];
        flat.numbers.apply(rows, batch, count);
        for &Bit { from, to, mask } in &flat.bits {
            for row in 0..count {
                batch[row * flat.size + to] |= rows[row * row_size + from].wrapping_mul(mask);
            }
        }
        // An offset that does not fit makes the array too long, which closing it reports.
        let (first, size) = ((start - items.first) as u32, flat.size as u32);
        let offsets = (0..count as u32).map(|row| first.wrapping_add(row * size));
        self.scratch().offsets.extend(offsets);
        items.count += count;
    }

    /// Deals with the item whose row is at `start`, and says whether more may follow it.
    fn end_batches(
        &mut self,
        items: &mut Items<'p>,
        batch: Box<Batch>,
        start: usize,
        stop: Stop,
    ) -> Result<bool> {
        let outcome = match stop {
            Stop::Full | Stop::Exhausted => Ok(false),
            // The item went on after an error, so its tape has a gap, and the message is lost.
            Stop::Different(..TOO_MANY_CALLS) if self.failed => Ok(true),
            Stop::Different(len) => {
                let item = Playback::new(&batch.different, len, &batch.rows[start..]);
                self.item(items, &item).map(|()| true)
            }
            Stop::Failed(error) => Err(error.in_element(items.count)),
        };
        self.scratch().batch = Some(batch);
        outcome
    }
}
