//! The output, with headers that are filled in after what they describe.
//!
//! A header gets the room of its shortest form, and [`Moves`](super::moves::Moves) deals with those
//! that turn out longer.

use core::mem;

use byteorder::LittleEndian;

use super::sink::Sink;
use crate::mysql::place::{Form, Place, Position};
use crate::wire::number::{self, Number};
use crate::wire::output::Output as _;
use crate::wire::varint::{Codec, Prefix, Varint};

/// The room of a message's shortest header: a size and a count of non-ignorable fields.
pub(super) const SHORT_HEADER: usize = 2;

/// The room of the shortest count.
pub(super) const SHORT_COUNT: usize = 1;

/// What stands for the innermost gap's end outside all gaps.
pub(super) const NO_GAP: usize = 0;

/// What stands for it inside a count's gap, so that no header around that is widened.
const COUNT_GAP: usize = usize::MAX;

#[derive(Debug)]
pub(super) struct Output<S> {
    pub sink: S,
    /// The end of the innermost open gap.
    innermost: usize,
}

/// Room for a header, which the bytes written since have followed.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    /// Where the room ends, before any widening.
    pub end: usize,
    /// The [`Output::position`] of that end.
    pub position: usize,
    /// The end of the innermost gap around this one.
    pub outer: usize,
}

impl<S: Sink> Output<S> {
    #[inline]
    pub fn new(sink: S) -> Self {
        let innermost = NO_GAP;
        Self { sink, innermost }
    }

    /// Forgets the gaps that a value which failed has left open.
    #[inline]
    pub fn restart(&mut self) {
        self.innermost = NO_GAP;
    }

    /// The length so far, as MySQL's sizes count it.
    #[inline]
    pub fn position(&self) -> usize {
        self.sink.moves().position(self.sink.len())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open<const ROOM: usize>(&mut self) -> Gap {
        self.sink.put_prefix([0; ROOM], ROOM);
        let end = self.sink.len();
        let innermost = if ROOM == SHORT_COUNT { COUNT_GAP } else { end };
        Gap {
            end,
            position: self.position(),
            outer: mem::replace(&mut self.innermost, innermost),
        }
    }

    #[inline]
    pub fn open_count(&mut self) -> Gap {
        self.open::<SHORT_COUNT>()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open_header(&mut self) -> Gap {
        self.open::<SHORT_HEADER>()
    }

    #[inline]
    pub fn close_count(&mut self, gap: Gap, count: usize) {
        self.innermost = gap.outer;
        (self.sink).with_vec(0, move |bytes, moves| moves.fill_count(bytes, gap, count));
    }

    /// Fills in the header of the message at `place`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close_header(&mut self, gap: Gap, place: Place, non_ignorable: usize) {
        self.innermost = gap.outer;
        // In a message with a short header, sizes count every byte.
        let len = (self.sink.len().wrapping_sub(gap.end)).wrapping_add(SHORT_HEADER);
        let size = len.wrapping_add(usize::from(place.position() == Position::Root));
        let is_short = Prefix::to_single_byte((size | non_ignorable) as u64).is_some();
        let byte = |number| Prefix::to_word_of_len(number as u64, 1) as u8;
        let is_plain = is_short && place.form() != Form::Compound;
        if !(is_plain && self.sink.patch(len, [byte(size), byte(non_ignorable)])) {
            self.sink.with_vec(0, move |bytes, moves| {
                moves.fill_header(bytes, gap, place, non_ignorable);
            });
        }
    }

    /// Whether the latest field is a compound that MySQL takes for empty.
    #[inline]
    pub fn ends_hollow(&self) -> bool {
        self.sink
            .moves()
            .ends_hollow(self.sink.len(), self.innermost)
    }

    /// Widens the innermost header to suit what has been written.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn widen(&mut self) {
        let innermost = self.innermost;
        (self.sink).with_vec(0, move |bytes, moves| moves.foresee(bytes, innermost, 0));
    }

    /// Appends the first `id_len` bytes of `id`, and a string.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_string(&mut self, id: u32, id_len: usize, string: &[u8]) {
        if let Some(count) = Prefix::to_single_byte(string.len() as u64) {
            let both = u64::from(count) << (8 * id_len) | u64::from(id);
            if self.sink.try_put(both.to_le_bytes(), id_len + 1, string) {
                return;
            }
        }
        let innermost = self.innermost;
        self.sink.with_vec(string.len(), move |bytes, moves| {
            moves.foresee(bytes, innermost, string.len());
            bytes.put_prefix(id.to_le_bytes(), id_len);
            Prefix::encode(string.len() as u64, bytes);
            bytes.extend_from_slice(string);
        });
    }

    /// Appends the numbers, with no count in front.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_run<N: Number>(&mut self, numbers: &[N]) {
        let (innermost, is_float) = (self.innermost, N::KIND.is_float());
        let least = numbers.len() * if is_float { size_of::<N>() } else { 1 };
        self.sink.with_vec(least, move |bytes, moves| {
            moves.foresee(bytes, innermost, least);
            match N::KIND.is_float() {
                true => number::put_fixed::<LittleEndian, N>(numbers, bytes),
                false => Prefix::write_run(numbers, bytes),
            }
        });
    }
}
