//! The bytes of ids, numbers, strings and headers.
//!
//! Each `put_` method that takes a context starts a value, so it writes the field's id first.

use core::mem;

use super::long_headers::{Gap, NO_GAP, SHORT_COUNT};
use super::sink::Sink;
use crate::limits::{Depth, Limits};
use crate::mysql::context::{Context, Position};
use crate::mysql::header::SHORT_HEADER;
use crate::mysql::markers::Form;
use crate::wire::output::Output as _;
use crate::wire::varint::{Codec, Prefix, Varint};

/// This stands for the end of a count's gap, so that no header around the count is widened.
const COUNT_GAP: usize = usize::MAX;

/// The output, and what all values of one message share.
#[derive(Debug)]
pub(super) struct Writer<S> {
    pub sink: S,
    pub depth: Depth,
    /// One more than the id of the last non-ignorable field of the innermost open message, or 0.
    pub non_ignorable: usize,
    /// The end of the innermost open gap.
    pub innermost: usize,
}

/// The bytes of the field's id, of which there are none outside a field, and their count.
#[inline]
fn id_of(context: Context) -> (u32, usize) {
    let (id, len) = (context.id() as u64, context.id_len());
    (Prefix::to_word_of_len(id, len) as u32, len)
}

impl<S: Sink> Writer<S> {
    #[inline]
    pub fn new(sink: S, limits: &Limits) -> Self {
        Self {
            sink,
            depth: limits.depth(),
            non_ignorable: 0,
            innermost: NO_GAP,
        }
    }

    /// Forgets the levels and gaps that a value which failed has left open.
    #[inline]
    pub fn restart(&mut self, limits: &Limits) {
        (self.depth, self.innermost) = (limits.depth(), NO_GAP);
    }

    /// The length so far, as MySQL's sizes count it.
    #[inline]
    pub fn position(&self) -> usize {
        self.sink.long_headers().position(self.sink.len())
    }

    /// Appends only the id, for a value that is likely to take up to `len` bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_id(&mut self, context: Context, len: usize) {
        let (id, id_len) = id_of(context);
        self.sink.expect(len.saturating_add(size_of_val(&id)));
        self.sink.put_prefix(id.to_le_bytes(), id_len);
    }

    /// Appends the low `len` bytes of `word`, in one store with the id.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_short(&mut self, context: Context, word: u32, len: usize) {
        let (id, id_len) = id_of(context);
        let both = u64::from(word) << (8 * id_len) | u64::from(id);
        self.sink.put_prefix(both.to_le_bytes(), id_len + len);
    }

    /// Appends the low `len` bytes of `word`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_fixed(&mut self, context: Context, word: u64, len: usize) {
        self.put_id(context, size_of_val(&word));
        self.sink.put_prefix(word.to_le_bytes(), len);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_varint(&mut self, context: Context, value: u64) {
        self.put_id(context, Prefix::MAX_LEN);
        if value >> 56 == 0 {
            let (word, len) = Prefix::to_word(value);
            self.sink.put_prefix(word.to_le_bytes(), len);
        } else {
            self.sink.put_prefix([u8::MAX], 1);
            self.sink.put_prefix(value.to_le_bytes(), 8);
        }
    }

    /// Appends a varint that is usually one byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_count(&mut self, context: Context, count: usize) {
        match Prefix::to_single_byte(count as u64) {
            Some(byte) => self.put_short(context, byte.into(), 1),
            None => self.put_varint(context, count as u64),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put_string(&mut self, context: Context, string: &[u8]) {
        let (id, id_len) = id_of(context);
        // Shortcut: the id and a length of one byte share a store, and one check covers the text.
        if let Some(len) = Prefix::to_single_byte(string.len() as u64) {
            let both = u64::from(len) << (8 * id_len) | u64::from(id);
            if self.sink.try_put(both.to_le_bytes(), id_len + 1, string) {
                return;
            }
        }
        let innermost = self.innermost;
        self.sink.with_vec(string.len(), move |bytes, headers| {
            headers.widen_for(bytes, innermost, string.len());
            bytes.put_prefix(id.to_le_bytes(), id_len);
            Prefix::encode(string.len() as u64, bytes);
            bytes.extend_from_slice(string);
        });
    }

    /// Appends `raw` with no length in front.
    #[inline]
    pub fn put_raw(&mut self, context: Context, raw: &[u8]) {
        self.put_id(context, 0);
        (self.sink).with_vec(raw.len(), |bytes, _| bytes.extend_from_slice(raw));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open_gap<const ROOM: usize>(&mut self) -> Gap {
        self.sink.put_prefix([0; ROOM], ROOM);
        let end = self.sink.len();
        let innermost = if ROOM == SHORT_COUNT { COUNT_GAP } else { end };
        Gap {
            end,
            position: self.position(),
            outer: mem::replace(&mut self.innermost, innermost),
        }
    }

    /// Leaves room for the count of a container whose length is not known yet.
    #[inline]
    pub fn open_count(&mut self) -> Gap {
        self.open_gap::<SHORT_COUNT>()
    }

    #[inline]
    pub fn close_count(&mut self, gap: Gap, count: usize) {
        self.innermost = gap.outer;
        (self.sink).with_vec(0, move |bytes, headers| {
            headers.fill_count(bytes, gap, count)
        });
    }

    /// Leaves room for the header of a message.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open_header(&mut self) -> Gap {
        self.open_gap::<SHORT_HEADER>()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close_header(&mut self, gap: Gap, context: Context, non_ignorable: usize) {
        self.innermost = gap.outer;
        // Shortcut: a header of two bytes fits its gap, and its size counts every byte.
        let len = (self.sink.len().wrapping_sub(gap.end)).wrapping_add(SHORT_HEADER);
        let size = len.wrapping_add(usize::from(context.position() == Position::Root));
        let is_short = Prefix::to_single_byte((size | non_ignorable) as u64).is_some();
        let byte = |number| Prefix::to_word_of_len(number as u64, 1) as u8;
        let fits = is_short && context.form() != Form::Compound;
        if fits && self.sink.try_patch(len, [byte(size), byte(non_ignorable)]) {
            return;
        }
        self.sink.with_vec(0, move |bytes, headers| {
            headers.fill_header(bytes, gap, context, non_ignorable);
        });
    }

    /// Whether the latest field is a compound that MySQL takes for empty.
    #[inline]
    pub fn ends_in_empty_compound(&self) -> bool {
        (self.sink.long_headers()).ends_in_empty_compound(self.sink.len(), self.innermost)
    }
}
