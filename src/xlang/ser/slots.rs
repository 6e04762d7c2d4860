//! Puts in wire order the fields of a struct that holds no other.
//!
//! Most structs are such. Each field that has to move gets a slot, in wire order, and after the last
//! of them the slots are copied out in turn. Numbers and short strings are written straight to
//! theirs. Any other field is written to the output and then taken from there.

use super::Writer;
use super::compose::Region;
use crate::error::Result;
use crate::wire::output::{Output, copy_short};
use crate::xlang::body::utf8_header;
use crate::xlang::dialect::Dialect;
use crate::xlang::number::Encoding;
use crate::xlang::plan::Plan;

/// The most fields that can move in this way.
pub(super) const SLOTS: usize = 64;

/// A slot's last byte is the length of its content.
const LEN: usize = 63;

/// In place of a length: the slot has the bounds of its content in [`Slots::long`].
const LONG: u8 = u8::MAX;

/// What a header leaves of a slot.
pub(super) const LONGEST_TEXT: usize = LEN - 2;

type Slot = [u8; LEN + 1];

/// Each slot is one line of the cache.
#[repr(C, align(64))]
pub(super) struct Slots {
    slots: [Slot; SLOTS],
    long: Vec<u8>,
    /// Where the struct's fields start in the output.
    start: usize,
}

impl Default for Slots {
    fn default() -> Self {
        Self {
            slots: [[0; LEN + 1]; SLOTS],
            long: Vec::new(),
            start: 0,
        }
    }
}

impl Slots {
    #[inline]
    pub fn size(&self) -> usize {
        self.long.capacity()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.long.clear();
    }

    #[inline(always)]
    fn slot(&mut self, index: usize) -> &mut Slot {
        &mut self.slots[index % SLOTS]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_number(&mut self, index: usize, encoding: Encoding, stored: u64) {
        match encoding {
            Encoding::Varint => set_varint(self.slot(index), stored),
            _ => set_number(self.slot(index), encoding, stored),
        }
    }

    /// `text` must not be longer than [`LONGEST_TEXT`].
    #[inline(always)]
    pub fn set_utf8(&mut self, index: usize, text: &str) {
        set_utf8(self.slot(index), text);
    }

    #[inline(never)]
    fn set_long(&mut self, index: usize, bytes: &[u8]) {
        let start = self.long.len();
        self.long.extend_from_slice(bytes);
        let bounds = start as u128 | (self.long.len() as u128) << 64;
        let slot = self.slot(index);
        slot[..size_of::<u128>()].copy_from_slice(&bounds.to_le_bytes());
        slot[LEN] = LONG;
    }
}

#[inline(always)]
fn set_number(slot: &mut Slot, encoding: Encoding, stored: u64) {
    let block = slot.first_chunk_mut().expect("a block fits");
    slot[LEN] = encoding.fill(stored, block) as u8;
}

#[inline(never)]
fn set_varint(slot: &mut Slot, stored: u64) {
    set_number(slot, Encoding::Varint, stored);
}

#[inline(never)]
fn set_utf8(slot: &mut Slot, text: &str) {
    let (bytes, header) = (text.as_bytes(), utf8_header(text));
    match bytes.len() {
        len @ ..0x20 => {
            (slot[0], slot[LEN]) = (header as u8, 1 + len as u8);
            copy_short(bytes, &mut slot[1..]);
        }
        len => {
            (slot[0], slot[1]) = (header as u8 | 0x80, (header >> 7) as u8);
            slot[LEN] = 2 + len as u8;
            copy_short(bytes, &mut slot[2..LEN]);
        }
    }
}

impl Writer {
    /// Called before the first field.
    #[inline(always)]
    pub(super) fn open_slots(&mut self) {
        self.scratch.slots.start = self.out.len();
    }

    /// Moves the field that was just written to its slot.
    #[inline(always)]
    pub(super) fn take_into_slot<D: Dialect>(
        &mut self,
        plan: &Plan<D>,
        index: usize,
    ) -> Result<()> {
        let start = self.scratch.slots.start;
        let slot = self.scratch.slots.slot(index);
        match self.out.get(start..) {
            Some(&[byte]) => (slot[0], slot[LEN]) = (byte, 1),
            Some(bytes) if bytes.len() <= LEN => {
                slot[LEN] = bytes.len() as u8;
                copy_short(bytes, &mut slot[..LEN]);
            }
            _ => return self.take_long(plan, index),
        }
        self.out.truncate(start);
        Ok(())
    }

    #[inline(never)]
    fn take_long<D: Dialect>(&mut self, plan: &Plan<D>, index: usize) -> Result<()> {
        let start = self.scratch.slots.start;
        if self.scratch.edits.is_patched_from(start) {
            // A slot cannot take patches along, and the outermost region applies them.
            let (outer, unordered) = (std::mem::replace(&mut self.open, 1), false);
            let mut composer = self.compose(plan, Region { start, unordered })?;
            composer.keep(start..composer.end);
            composer.finish();
            self.open = outer;
        }
        (self.scratch.slots).set_long(index, self.out.get(start..).unwrap_or_default());
        self.out.truncate(start);
        Ok(())
    }

    /// Writes out the first `count` slots.
    #[inline(never)]
    pub(super) fn empty_slots(&mut self, count: usize) {
        let (Slots { slots, long, .. }, out) = (&mut self.scratch.slots, &mut self.out);
        let mut rest = &slots[..count.min(SLOTS)];
        // With no call in this loop, the vector stays in registers.
        while let [slot, later @ ..] = rest {
            if out.capacity() - out.len() < size_of::<Slot>() {
                return empty_exactly(rest, long, out);
            }
            match usize::from(slot[LEN]) {
                len @ ..=8 => out.put_prefix(front::<8>(slot), len),
                len @ ..=32 => out.put_prefix(front::<32>(slot), len),
                len @ ..=LEN => out.put_prefix(*slot, len),
                _ => return empty_exactly(rest, long, out),
            }
            rest = later;
        }
    }
}

/// For long fields, and near the end of the output's room.
#[inline(never)]
fn empty_exactly(slots: &[Slot], long: &mut Vec<u8>, out: &mut Vec<u8>) {
    for slot in slots {
        let bounds = u128::from_le_bytes(front(slot));
        match usize::from(slot[LEN]) {
            len @ ..=LEN => out.put_short(&slot[..len]),
            // After an error the slot may be one of an earlier struct.
            _ => out.extend_from_slice(
                (long.get(bounds as usize..(bounds >> 64) as usize)).unwrap_or_default(),
            ),
        }
    }
    long.clear();
}

#[inline(always)]
fn front<const N: usize>(slot: &Slot) -> [u8; N] {
    *slot.first_chunk().expect("a slot is longer")
}
