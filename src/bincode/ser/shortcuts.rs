//! The writer's shortcuts. Each writes what the plain path would, or declines with nothing written.

use alloc::vec::Vec;
use core::convert::Infallible;

use byteorder::{BigEndian, ByteOrder, LittleEndian};

use super::{Serializer, Written};
use crate::bincode::dialect::{Dialect, Settings};
use crate::bincode::sink::Sink;
use crate::wire::bulk::{self, NumberSink, NumberSlice};
use crate::wire::number::{self, Number};
use crate::wire::varint::{Codec, Marker};

/// A long collection's size is forecast from this share of its members.
const SAMPLE_SHARE: usize = 16;

/// The count of members after which to call [`Serializer::forecast`], or 0 for never.
#[inline]
pub(super) fn sample_len(len: usize) -> usize {
    match crate::SHORTCUTS && len >= 4 * SAMPLE_SHARE {
        true => len / SAMPLE_SHARE,
        false => 0,
    }
}

impl<W: Sink<D::WriteError>, D: Dialect> Serializer<W, D> {
    /// Shortcut: writes a sequence at once, if `iter` walks a slice of numbers or of byte arrays.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put_in_bulk<I: Iterator>(&mut self, iter: &I) -> Option<Written<D>> {
        if let Some(numbers) = bulk::numbers_in(iter) {
            return self.put_run(numbers);
        }
        let bytes = bulk::byte_arrays(iter)?;
        Some(self.put_counted(iter.size_hint().0, bytes, 1))
    }

    fn put_run(&mut self, numbers: NumberSlice<'_>) -> Option<Written<D>> {
        let (settings, (element, bytes)) = (Settings::of(&self.dialect), numbers.as_bytes());
        let count = bytes.len() / element.width();
        if settings.is_as_in_memory(element.kind()) {
            return Some(self.put_counted(count, bytes, element.width()));
        }
        if !W::IS_VEC {
            return None;
        }
        let encode = |out: &mut _| encode_run(numbers, settings, out);
        Some((self.put_counted(count, &[], 1)).map(|()| self.sink.with_vec(count, encode)))
    }

    /// Writes a sequence of `count` members as `bytes`. It is a level of nesting, as for the reader.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_counted(&mut self, count: usize, bytes: &[u8], width: usize) -> Written<D> {
        self.enter()?;
        self.dialect.leave();
        self.put_len(count)?;
        self.sink.put_run(bytes, width)
    }

    /// Shortcut: makes room for `len` members at once. One check then stands in for those of all
    /// leading members that are numbers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn expect_fields(&mut self, len: usize) {
        if crate::SHORTCUTS {
            self.sink.expect(len.saturating_mul(size_of::<u64>()));
        }
    }

    /// Shortcut: lets the vector grow in one step, to the size that the sample written since
    /// `start` suggests for its collection.
    #[inline]
    pub(super) fn forecast(&mut self, start: usize) {
        let sampled = self.sink.position() - start;
        // The guess is a little over, since falling just short would cost a doubling.
        let whole = sampled.saturating_mul(SAMPLE_SHARE + SAMPLE_SHARE / 4);
        self.sink.forecast(start.saturating_add(whole));
    }
}

/// It is not generic, so that the vector code is compiled here and not in the user's crate.
#[inline(never)]
fn encode_run(numbers: NumberSlice<'_>, settings: Settings, out: &mut Vec<u8>) {
    numbers.put(&mut RunEncoder { settings, out });
}

struct RunEncoder<'a> {
    settings: Settings,
    out: &'a mut Vec<u8>,
}

impl RunEncoder<'_> {
    fn encode<B: ByteOrder + 'static, N: Number>(&mut self, numbers: &[N]) {
        if const { size_of::<N>() > 1 && !N::KIND.is_float() } && self.settings.varint {
            return Marker::<B>::write_run(numbers, self.out);
        }
        number::put_fixed::<B, N>(numbers, self.out);
    }
}

impl NumberSink<Infallible> for RunEncoder<'_> {
    fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<(), Infallible>> {
        match self.settings.big_endian {
            true => self.encode::<BigEndian, N>(numbers),
            false => self.encode::<LittleEndian, N>(numbers),
        }
        Some(Ok(()))
    }
}
