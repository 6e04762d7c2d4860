//! Shortcut: the places where the fields of open structs wait for their turn on the wire.
//!
//! Each field that has to move gets a slot, in wire order, and after the last of them the slots are
//! appended to the output in turn. Numbers and short strings go straight to theirs. Any other field
//! is written to the output, and is then taken from there if it is short.

use std::ops::Range;

use crate::wire::output::{Output, copy_short};
use crate::xlang::varint;

/// The slots of all open structs together. A struct that finds too few takes the plain path.
pub const SLOTS: usize = 256;

/// The index that stands for no slot. So does any greater one.
pub const NO_SLOT: usize = SLOTS;

/// The most bytes that a slot can hold.
pub const SHORT: usize = 128;

/// What a slot holds. Up to `WORD`, it is that many bytes of its word.
mod form {
    pub const WORD: u8 = 8;
    /// Its buffer has as many bytes as the form is greater than this.
    pub const BUFFERED: u8 = WORD + 1;
    /// It follows the last field of a struct, which starts where its word says.
    pub const END: u8 = 0xfc;
    /// As `END`, in a struct that may change the order of numbered types.
    pub const UNORDERED_END: u8 = END + 1;
    /// The field is long or has patches, so it is still in the output, from its word to its end.
    pub const LEFT: u8 = 0xfe;
    /// Its word is to be a varint. That is encoded on its way out, in a loop that makes no calls.
    pub const VARINT: u8 = 0xff;
}

/// A slot is one element of each array, which makes for the shortest code. An index is taken modulo
/// their length, which spares a check.
pub struct Slots {
    forms: [u8; SLOTS],
    words: [u64; SLOTS],
    ends: [usize; SLOTS],
    buffers: Box<[[u8; SHORT]; SLOTS]>,
    /// The count of slots that open structs have.
    pub used: usize,
    /// The field that is being written has filled its slot itself.
    pub is_filled: bool,
}

impl Slots {
    #[inline]
    pub fn new() -> Self {
        Self {
            forms: [form::END; SLOTS],
            words: [0; SLOTS],
            ends: [0; SLOTS],
            buffers: bytemuck::zeroed_box(),
            used: 0,
            is_filled: false,
        }
    }

    /// Whether there are slots for a struct of `count` fields.
    #[inline(always)]
    pub fn has_free(&self, count: u8) -> bool {
        self.used.wrapping_add(count.into()) < SLOTS
    }

    /// Takes the slots for a struct whose fields begin at `start`, and gives the first.
    #[inline(always)]
    pub fn push(&mut self, count: u8, start: usize, is_unordered: bool) -> usize {
        let (first, last) = (self.used, self.used.wrapping_add(count.into()));
        self.set(last, form::END + u8::from(is_unordered), start as u64);
        self.used = last + 1;
        first
    }

    /// The index after the fields of the innermost struct, and what [`push`](Self::push) was told.
    #[inline(always)]
    pub fn innermost(&self) -> (u8, usize, bool) {
        let last = self.used.wrapping_sub(1) % SLOTS;
        let is_unordered = self.forms[last] == form::UNORDERED_END;
        (last as u8, self.words[last] as usize, is_unordered)
    }

    #[inline(always)]
    fn set(&mut self, index: usize, form: u8, word: u64) {
        (self.forms[index % SLOTS], self.words[index % SLOTS]) = (form, word);
    }

    /// Fills a slot with the low `len` bytes of `word`.
    #[inline(always)]
    pub fn set_word(&mut self, index: usize, word: u64, len: usize) {
        self.set(index, len as u8, word);
    }

    #[inline(always)]
    pub fn set_varint(&mut self, index: usize, value: u64) {
        self.set(index, form::VARINT, value);
    }

    /// Fills a slot with `head` and `bytes`, which together must not be longer than [`SHORT`].
    #[inline(always)]
    pub fn set_bytes<const N: usize>(&mut self, index: usize, head: [u8; N], bytes: &[u8]) {
        self.forms[index % SLOTS] = form::BUFFERED + (N + bytes.len()) as u8;
        let (front, rest) = self.buffers[index % SLOTS].split_at_mut(N);
        front.copy_from_slice(&head);
        copy_short(bytes, rest);
    }

    /// Notes that a slot's field stays in this `range` of the output for now.
    #[inline]
    pub fn set_left(&mut self, index: usize, range: Range<usize>) {
        self.set(index, form::LEFT, range.start as u64);
        self.ends[index % SLOTS] = range.end;
    }

    /// Where a slot's field is, if it was left in the output.
    #[inline]
    pub fn left(&self, index: u8) -> Option<Range<usize>> {
        let index = usize::from(index);
        (self.forms[index] == form::LEFT).then(|| self.words[index] as usize..self.ends[index])
    }

    /// Appends the slots from `first` to the end of their struct, which has left no field.
    #[inline]
    pub fn append_all(&self, first: u8, out: &mut Vec<u8>) {
        let next = self.append_usual(first, out);
        if !self.is_end(next) {
            self.append_each(next, out);
        }
    }

    #[inline(never)]
    fn append_each(&self, next: u8, out: &mut Vec<u8>) {
        let rest = (next..u8::MAX).take_while(|&index| !self.is_end(index));
        rest.for_each(|index| self.append(index, out));
    }

    #[inline(always)]
    fn is_end(&self, index: u8) -> bool {
        matches!(
            self.forms[usize::from(index)],
            form::END | form::UNORDERED_END
        )
    }

    /// Appends the slots from `next` on. It stops at the end of their struct, at a field that was
    /// left, and where room is scarce, and gives that index. With no call in this loop, the vector
    /// stays in registers.
    #[inline(always)]
    pub fn append_usual(&self, mut next: u8, out: &mut Vec<u8>) -> u8 {
        let (room, buffers) = (|out: &Vec<u8>| out.capacity() - out.len(), &*self.buffers);
        while room(out) >= 32 {
            let index = usize::from(next);
            let form = self.forms[index];
            if form == form::VARINT {
                if !varint::try_put(self.words[index], out) {
                    break;
                }
            } else if form <= form::WORD {
                out.put_prefix(self.words[index].to_le_bytes(), form.into());
            } else {
                let (buffer, len) = (&buffers[index], usize::from(form - form::BUFFERED));
                if len <= 32 {
                    out.put_prefix(front::<32>(buffer), len);
                } else if len > SHORT || room(out) < 64 {
                    break;
                } else if len <= 64 {
                    out.put_prefix(front::<64>(buffer), len);
                } else if room(out) >= SHORT {
                    out.put_prefix(*buffer, len);
                } else {
                    break;
                }
            }
            next = next.wrapping_add(1);
        }
        next
    }

    /// Appends any one slot that holds its field.
    #[inline(never)]
    pub fn append(&self, index: u8, out: &mut Vec<u8>) {
        let (word, buffer) = (
            self.words[usize::from(index)],
            &self.buffers[usize::from(index)],
        );
        match self.forms[usize::from(index)] {
            len @ ..=form::WORD => out.put_prefix(word.to_le_bytes(), len.into()),
            form::VARINT => varint::put(word, out),
            form::END.. => {}
            form => out.put_bytes(&buffer[..usize::from(form - form::BUFFERED)]),
        }
    }
}

#[inline(always)]
fn front<const N: usize>(buffer: &[u8; SHORT]) -> [u8; N] {
    *buffer.first_chunk().expect("a buffer is no shorter")
}
