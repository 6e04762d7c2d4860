//! Fills in a header after its content, whatever its length.
//!
//! A header is given a gap of its shortest length. If it turns out longer, the bytes after it have
//! to move. Moving at every level would take time quadratic in the depth, so once moving has cost
//! several times the output, the extra bytes are noted and put in by one pass at the end.

use alloc::vec::Vec;
use core::ops::Range;

use crate::mysql::context::{Context, Position};
use crate::mysql::header::{self, FIRST_SHORT_SIZE, SHORT_HEADER, VERSION};
use crate::wire::output::Output;
use crate::wire::varint::{Codec, Prefix, Varint};

/// The length of the shortest count of elements.
pub(super) const SHORT_COUNT: usize = 1;

/// This stands for the end of the innermost gap while no gap is open.
pub(super) const NO_GAP: usize = 0;

/// A move of up to this many bytes is a constant cost for its header.
const SMALL_MOVE: usize = 4 << 10;

/// How many times over the larger moves may copy the output.
const MOVES_PER_BYTE: usize = 8;

/// Room for a header, which the bytes written since have followed.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    /// Where the room ends, before any widening.
    pub end: usize,
    /// The [position](LongHeaders::position) of that end.
    pub position: usize,
    /// The end of the innermost gap around this one.
    pub outer: usize,
}

/// What the headers that were longer than their gaps have done to one message's output.
#[derive(Debug, Default)]
pub struct LongHeaders {
    /// The length of the output before this message.
    base: usize,
    /// What sizes add to the length of the output, in two's complement: the deferred bytes, less
    /// the shortfalls and the bytes by which open headers were widened.
    correction: usize,
    /// Where the latest compound that MySQL takes for empty ended, and the gap around it.
    empty_compound: (usize, usize),
    moved_to_widen: usize,
    moved_to_fill: usize,
    deferred: Vec<Insertion>,
}

/// The part of a header that did not fit in its gap.
#[derive(Debug)]
struct Insertion {
    at: usize,
    bytes: [u8; 16],
    len: usize,
}

impl LongHeaders {
    /// The state for a message that starts at `base`.
    #[inline]
    pub(super) fn new(base: usize) -> Self {
        Self {
            base,
            ..Self::default()
        }
    }

    /// The `len` of the output, as MySQL's sizes count it.
    #[inline]
    pub(super) fn position(&self, len: usize) -> usize {
        len.wrapping_add(self.correction)
    }

    /// Whether the last field in `len` bytes, after the gap that ends at `gap_end`, is a compound
    /// that MySQL takes for empty. Such a field does not count as non-ignorable.
    #[inline]
    pub(super) fn ends_in_empty_compound(&self, len: usize, gap_end: usize) -> bool {
        self.empty_compound == (self.position(len), gap_end)
    }

    /// Shortcut: widens the gap that ends at `innermost` as soon as that is sure to be needed,
    /// while there is little to move. At least `len` more bytes will follow it.
    #[inline]
    pub(super) fn widen_for(&mut self, bytes: &mut Vec<u8>, innermost: usize, len: usize) {
        // With nothing deferred, positions only lag behind lengths, so this is never too much.
        let least_size = (self.position(bytes.len()) + len).saturating_sub(innermost) as u64;
        let is_needed = least_size >= FIRST_SHORT_SIZE && innermost != NO_GAP;
        if crate::SHORTCUTS && is_needed && self.deferred.is_empty() {
            self.widen(bytes, innermost, least_size);
        }
    }

    /// Gives an open header room for `size`. Its first byte says how much it was given before.
    fn widen(&mut self, bytes: &mut Vec<u8>, end: usize, size: u64) {
        let widened = usize::from(bytes[end - SHORT_HEADER]);
        let extra = (Prefix::encoded_len(size) - 1).saturating_sub(widened);
        let moved = self.moved_to_widen.saturating_add(bytes.len() - end);
        if extra > 0 && self.is_affordable(moved, bytes) {
            self.moved_to_widen = moved;
            shift(bytes, end, extra);
            bytes[end - SHORT_HEADER] += extra as u8;
            self.correction = self.correction.wrapping_sub(extra);
        }
    }

    pub(super) fn fill_count(&mut self, bytes: &mut Vec<u8>, gap: Gap, count: usize) {
        let (block, len) = Prefix::to_block(count as u64);
        self.fill(bytes, gap.end - SHORT_COUNT..gap.end, &block[..len]);
        self.finish_level(bytes, gap.outer);
    }

    pub(super) fn fill_header(
        &mut self,
        bytes: &mut Vec<u8>,
        gap: Gap,
        context: Context,
        non_ignorable: usize,
    ) {
        let payload = self.position(bytes.len()).wrapping_sub(gap.position) as u64;
        let counted = match context.position() {
            Position::Root => size_of_val(&VERSION),
            _ => context.counted_id_len(),
        };
        // MySQL takes a compound for empty if its last field is, whatever is before that.
        let seems_empty =
            counted > 0 && (payload == 0 || self.ends_in_empty_compound(bytes.len(), gap.end));
        let (second, second_len) = Prefix::to_word(non_ignorable as u64);
        let (first, first_len) =
            Prefix::to_word(header::stored_size(payload, counted + second_len));
        let both = (u128::from(first) | u128::from(second) << (8 * first_len)).to_le_bytes();

        let start = gap.end - SHORT_HEADER;
        let widened = usize::from(bytes[start]);
        let shortfall = first_len - Prefix::encoded_len(payload);
        self.correction = self
            .correction
            .wrapping_add(widened)
            .wrapping_sub(shortfall);
        self.fill(
            bytes,
            start..gap.end + widened,
            &both[..first_len + second_len],
        );
        if seems_empty {
            self.empty_compound = (self.position(bytes.len()), gap.outer);
        }
        self.finish_level(bytes, gap.outer);
    }

    #[inline]
    fn fill(&mut self, bytes: &mut Vec<u8>, room: Range<usize>, mut header: &[u8]) {
        let extra = header.len() - room.len();
        if extra > 0 && self.may_move(bytes, room.end) {
            shift(bytes, room.end, extra);
        } else if extra > 0 {
            self.defer(room.end, &header[room.len()..]);
            header = &header[..room.len()];
        }
        match *header {
            // The usual case is worth keeping from a call to `memcpy`.
            [a, b, c] => bytes[room.start..][..3].copy_from_slice(&[a, b, c]),
            _ => bytes[room.start..][..header.len()].copy_from_slice(header),
        }
    }

    /// Whether the bytes from `at` on can be moved now, at a cost that stays linear.
    #[inline]
    fn may_move(&mut self, bytes: &[u8], at: usize) -> bool {
        let len = bytes.len() - at;
        if len <= SMALL_MOVE {
            return true;
        }
        self.moved_to_fill = self.moved_to_fill.saturating_add(len);
        let holds_deferred = self.deferred.last().is_some_and(|inner| inner.at >= at);
        !holds_deferred && self.is_affordable(self.moved_to_fill, bytes)
    }

    #[inline]
    fn is_affordable(&self, moved: usize, bytes: &[u8]) -> bool {
        moved / MOVES_PER_BYTE <= bytes.len() - self.base
    }

    #[cold]
    fn defer(&mut self, at: usize, extra: &[u8]) {
        let (mut bytes, len) = ([0; 16], extra.len());
        bytes[..len].copy_from_slice(extra);
        self.deferred.push(Insertion { at, bytes, len });
        self.correction = self.correction.wrapping_add(len);
    }

    /// Puts in the deferred bytes if the gap just filled, which lay in `outer`, was the outermost.
    #[inline]
    fn finish_level(&mut self, bytes: &mut Vec<u8>, outer: usize) {
        if outer == NO_GAP && !self.deferred.is_empty() {
            self.insert_deferred(bytes);
        }
    }

    #[cold]
    fn insert_deferred(&mut self, out: &mut Vec<u8>) {
        self.deferred.sort_unstable_by_key(|insertion| insertion.at);
        let mut shift: usize = self.deferred.iter().map(|insertion| insertion.len).sum();
        self.correction = self.correction.wrapping_sub(shift);
        let mut end = out.put_zeros(shift);
        while let Some(Insertion { at, bytes, len }) = self.deferred.pop() {
            out.copy_within(at..end, at + shift);
            shift -= len;
            out[at + shift..][..len].copy_from_slice(&bytes[..len]);
            end = at;
        }
    }
}

/// Moves the bytes from `at` on by `extra`, which is at most a header's length.
#[inline]
fn shift(bytes: &mut Vec<u8>, at: usize, extra: usize) {
    let len = bytes.len();
    bytes.put_prefix([0; 16], extra);
    bytes.copy_within(at..len, at + extra);
}
