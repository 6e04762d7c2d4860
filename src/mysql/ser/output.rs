//! The output, with headers that are filled in after what they describe.
//!
//! A header gets the room of its shortest form. If it turns out longer, the bytes after it have to
//! move, and doing so at every level would take time quadratic in the depth. So once moving has
//! cost several times the output, longer headers are noted and put in by one pass at the end.

use alloc::vec::Vec;

use crate::mysql::header;
use crate::wire::output::Output as _;
use crate::wire::varint::{Codec, Prefix, Varint};

/// A move of up to this many bytes is a constant cost for its header.
const SMALL_MOVE: usize = 4 << 10;

/// How many times over the larger moves may copy the output.
const MOVES_PER_BYTE: usize = 8;

/// The room of a message's shortest header: a size and a count of non-ignorable fields.
pub(super) const SHORT_HEADER: usize = 2;

/// The room of the shortest count.
pub(super) const SHORT_COUNT: usize = 1;

#[derive(Debug)]
pub(super) struct Output<'o> {
    pub bytes: &'o mut Vec<u8>,
    /// The length of `bytes` before this serializer wrote to it.
    base: usize,
    /// What the sizes of the closed messages add to the length of `bytes`, in two's complement:
    /// the deferred bytes, less the shortfalls.
    correction: usize,
    open_gaps: usize,
    moved: usize,
    deferred: Vec<Insertion>,
}

/// Room for a header, which the bytes written since have followed.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    /// Where the room ends.
    end: usize,
    /// The [`Output::position`] of that end.
    position: usize,
}

/// The part of a header that did not fit in its gap.
#[derive(Debug)]
struct Insertion {
    at: usize,
    bytes: [u8; 16],
    len: usize,
}

impl<'o> Output<'o> {
    #[inline]
    pub fn new(bytes: &'o mut Vec<u8>) -> Self {
        Self {
            base: bytes.len(),
            bytes,
            correction: 0,
            open_gaps: 0,
            moved: 0,
            deferred: Vec::new(),
        }
    }

    /// Forgets the gaps that a value which failed has left open.
    #[inline]
    pub fn restart(&mut self) {
        self.open_gaps = 0;
        self.deferred.clear();
    }

    /// The length so far, as MySQL's sizes count it.
    #[inline]
    pub fn position(&self) -> usize {
        self.bytes.len().wrapping_add(self.correction)
    }

    #[inline]
    pub fn since(&self, gap: Gap) -> usize {
        self.position().wrapping_sub(gap.position)
    }

    /// Takes the bytes just written as a gap.
    #[inline]
    pub fn open(&mut self) -> Gap {
        self.open_gaps += 1;
        Gap {
            end: self.bytes.len(),
            position: self.position(),
        }
    }

    pub fn close_count(&mut self, gap: Gap, count: usize) {
        let (block, len) = Prefix::to_block(count as u64);
        self.fill(gap, SHORT_COUNT, &block[..len]);
    }

    /// Fills in a message's header. Its size counts `counted` bytes in front of the gap.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close_header(&mut self, gap: Gap, counted: usize, non_ignorable: usize) {
        let size = self.since(gap) + counted + SHORT_HEADER;
        match [size, non_ignorable].map(|number| Prefix::to_single_byte(number as u64)) {
            [Some(size), Some(non_ignorable)] => {
                self.bytes[gap.end - SHORT_HEADER..gap.end].copy_from_slice(&[size, non_ignorable]);
                self.open_gaps -= 1;
            }
            _ => self.close_long_header(gap, counted, non_ignorable),
        }
    }

    #[inline(never)]
    fn close_long_header(&mut self, gap: Gap, counted: usize, non_ignorable: usize) {
        let payload = self.since(gap) as u64;
        let (second, second_len) = Prefix::to_word(non_ignorable as u64);
        let size = header::stored_size(payload, counted + second_len);
        let (first, first_len) = Prefix::to_block(size);
        let shortfall = first_len - Prefix::encoded_len(payload);
        self.correction = self.correction.wrapping_sub(shortfall);

        let both = u128::from_le_bytes(first) | u128::from(second) << (8 * first_len);
        self.fill(
            gap,
            SHORT_HEADER,
            &both.to_le_bytes()[..first_len + second_len],
        );
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fill(&mut self, gap: Gap, room: usize, header: &[u8]) {
        let (fitting, extra) = header.split_at(room);
        self.bytes[gap.end - room..gap.end].copy_from_slice(fitting);
        if !extra.is_empty() {
            self.insert(gap.end, extra);
        }
        self.open_gaps -= 1;
        if self.open_gaps == 0 && !self.deferred.is_empty() {
            self.insert_deferred();
        }
    }

    #[inline]
    fn insert(&mut self, at: usize, extra: &[u8]) {
        let len = self.bytes.len();
        if !self.may_move(at) {
            return self.defer(at, extra);
        }
        self.bytes.put_bytes(extra);
        self.bytes.copy_within(at..len, at + extra.len());
        match *extra {
            // The usual case is worth keeping from a call to `memcpy`.
            [byte] => self.bytes[at] = byte,
            _ => self.bytes[at..at + extra.len()].copy_from_slice(extra),
        }
    }

    /// Whether the bytes from `at` on can be moved now, at a cost that stays linear.
    #[inline]
    fn may_move(&mut self, at: usize) -> bool {
        let len = self.bytes.len() - at;
        if len <= SMALL_MOVE {
            return true;
        }
        self.moved = self.moved.saturating_add(len);
        let holds_deferred = self.deferred.last().is_some_and(|inner| inner.at >= at);
        !holds_deferred && self.moved / MOVES_PER_BYTE <= self.bytes.len() - self.base
    }

    #[cold]
    fn defer(&mut self, at: usize, extra: &[u8]) {
        let (mut bytes, len) = ([0; 16], extra.len());
        bytes[..len].copy_from_slice(extra);
        self.deferred.push(Insertion { at, bytes, len });
        self.correction = self.correction.wrapping_add(len);
    }

    #[cold]
    fn insert_deferred(&mut self) {
        self.deferred.sort_unstable_by_key(|insertion| insertion.at);
        let mut shift: usize = self.deferred.iter().map(|insertion| insertion.len).sum();
        self.correction = self.correction.wrapping_sub(shift);
        let mut end = self.bytes.put_zeros(shift);
        while let Some(Insertion { at, bytes, len }) = self.deferred.pop() {
            self.bytes.copy_within(at..end, at + shift);
            shift -= len;
            self.bytes[at + shift..][..len].copy_from_slice(&bytes[..len]);
            end = at;
        }
    }
}
