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

/// The bytes to [expect](Serializer::expect) for an element, which covers a struct of small structs.
pub(super) const ELEMENT_LEN: usize = 96;

/// The bytes to [expect](Serializer::expect) for this many `fields`.
#[inline(always)]
pub(super) fn likely_len(fields: usize) -> usize {
    fields.saturating_mul(size_of::<u64>())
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

    #[inline]
    fn put_run(&mut self, numbers: NumberSlice<'_>) -> Option<Written<D>> {
        let (settings, (element, bytes)) = (Settings::of(&self.dialect), numbers.as_bytes());
        let count = bytes.len() / element.width();
        if settings.is_as_in_memory(element.kind()) {
            return Some(self.put_counted(count, bytes, element.width()));
        }
        W::IS_VEC.then(|| self.put_encoded(count, numbers))
    }

    #[inline(never)]
    fn put_encoded(&mut self, count: usize, numbers: NumberSlice<'_>) -> Written<D> {
        let settings = Settings::of(&self.dialect);
        self.put_counted(count, &[], 1)?;
        self.sink
            .with_vec(count, |out| encode_run(numbers, settings, out));
        Ok(())
    }

    /// Writes a sequence of `count` members as `bytes`. It is a level of nesting, as for the reader.
    #[inline]
    fn put_counted(&mut self, count: usize, bytes: &[u8], width: usize) -> Written<D> {
        self.enter()?;
        self.dialect.leave();
        self.put_len(count)?;
        self.sink.put_run(bytes, width)
    }

    /// Shortcut: makes room for `len` bytes at once. One check then stands in for those of all the
    /// numbers that come next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn expect(&mut self, len: usize) {
        if crate::SHORTCUTS {
            self.sink.expect(len);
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
