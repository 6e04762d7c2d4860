//! Shortcut: puts in wire order the fields of a struct that holds no other struct.
//!
//! Most structs are such. Each field that has to move gets a slot, in wire order, and after the last
//! of them the slots are copied out in turn. Numbers and short strings are written straight to
//! theirs. Any other field is written to the output and then taken from there.

use crate::wire::output::{Output, copy_short};
use crate::wire::varint::{Codec, Pvl};
use crate::xlang::body::utf8_header;
use crate::xlang::number::Encoding;

/// The most fields that can move in this way.
pub const SLOTS: usize = 64;

/// A slot's last byte is the length of its content.
const LEN: usize = 63;

/// In place of a length: the slot has the bounds of its content in [`Slots::long`].
const LONG: u8 = u8::MAX;

/// What a string's header leaves of a slot.
pub const LONGEST_TEXT: usize = LEN - 2;

type Slot = [u8; LEN + 1];

/// Each slot is one line of the cache.
#[repr(C, align(64))]
pub struct Slots {
    slots: [Slot; SLOTS],
    pub long: Vec<u8>,
    /// Where the struct's fields start in the output.
    pub start: usize,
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
    #[inline(always)]
    fn slot(&mut self, index: usize) -> &mut Slot {
        &mut self.slots[index % SLOTS]
    }

    /// Sets a slot to a number of a fixed width or a varint. It declines the longest varints.
    #[inline(always)]
    pub fn set_number(&mut self, index: usize, encoding: Encoding, stored: u64) -> bool {
        let slot = self.slot(index);
        match encoding {
            Encoding::Varint if stored >> 56 == 0 => set_varint(slot, stored),
            Encoding::Varint | Encoding::Sli | Encoding::Tagged => return false,
            fixed => set_word(slot, stored.to_le_bytes(), fixed as usize),
        }
        true
    }

    /// `text` must not be longer than [`LONGEST_TEXT`].
    #[inline(always)]
    pub fn set_utf8(&mut self, index: usize, text: &str) {
        set_utf8(self.slot(index), text);
    }

    /// Moves the end of `out`, from the struct's start on, to a slot. It declines if that is long.
    #[inline]
    pub fn take_short(&mut self, index: usize, out: &mut Vec<u8>) -> bool {
        let (start, slot) = (self.start, self.slot(index));
        match out.get(start..) {
            Some(&[byte]) => (slot[0], slot[LEN]) = (byte, 1),
            Some(bytes) if bytes.len() <= LEN => {
                slot[LEN] = bytes.len() as u8;
                copy_short(bytes, &mut slot[..LEN]);
            }
            _ => return false,
        }
        out.truncate(start);
        true
    }

    pub fn take_long(&mut self, index: usize, out: &mut Vec<u8>) {
        let first = self.long.len();
        (self.long).extend_from_slice(out.get(self.start..).unwrap_or_default());
        out.truncate(self.start);
        let bounds = first as u128 | (self.long.len() as u128) << 64;
        let slot = self.slot(index);
        slot[..size_of::<u128>()].copy_from_slice(&bounds.to_le_bytes());
        slot[LEN] = LONG;
    }

    /// Appends the first `count` slots to `out`.
    #[inline(never)]
    pub fn write_out(&mut self, count: usize, out: &mut Vec<u8>) {
        let mut rest = &self.slots[..count.min(SLOTS)];
        // With no call in this loop, the vector stays in registers.
        while let [slot, later @ ..] = rest {
            if out.capacity() - out.len() < size_of::<Slot>() {
                return write_exactly(rest, &mut self.long, out);
            }
            match usize::from(slot[LEN]) {
                len @ ..=8 => out.put_prefix(front::<8>(slot), len),
                len @ ..=32 => out.put_prefix(front::<32>(slot), len),
                len @ ..=LEN => out.put_prefix(*slot, len),
                _ => return write_exactly(rest, &mut self.long, out),
            }
            rest = later;
        }
    }
}

#[inline(always)]
fn set_word(slot: &mut Slot, word: [u8; 8], len: usize) {
    slot[..8].copy_from_slice(&word);
    slot[LEN] = len as u8;
}

#[inline(never)]
fn set_varint(slot: &mut Slot, stored: u64) {
    if let Some((word, len)) = Pvl::to_short_word(stored) {
        set_word(slot, word, len);
    }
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

/// Appends slots with long fields among them, or near the end of the output's room.
#[inline(never)]
fn write_exactly(slots: &[Slot], long: &mut Vec<u8>, out: &mut Vec<u8>) {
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
