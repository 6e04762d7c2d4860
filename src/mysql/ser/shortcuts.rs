//! Quicker ways to write the same bytes.

use alloc::vec::Vec;

use byteorder::LittleEndian;

use super::long_headers::LongHeaders;
use super::output::Writer;
use super::sink::Sink;
use crate::SHORTCUTS;
use crate::error::Result;
use crate::mysql::context::Context;
use crate::wire::bulk::{self, NumberSink, NumberSlice};
use crate::wire::cursor::PatchCursor;
use crate::wire::number::{self, Number};
use crate::wire::varint::{Codec, Prefix};

/// Fewer numbers are written faster singly than by lending out the vector.
const SHORTEST_RUN: usize = 16;

/// A long sequence looks at its message's header after every so many elements.
const ELEMENTS_BETWEEN_WIDENINGS: usize = 256;

/// Shortcut: runs `write` with a sink whose one check for room covers several fields.
#[inline]
pub(super) fn with_cursor<T>(out: &mut Vec<u8>, write: impl FnOnce(CursorSink<'_, '_>) -> T) -> T {
    let long_headers = &mut LongHeaders::new(out.len());
    PatchCursor::scope(out, |cursor| {
        write(CursorSink {
            cursor,
            long_headers,
        })
    })
}

/// No call here is given the sink's address, so the optimizer knows that storing a byte does not
/// change the sink, and keeps it in registers.
pub(super) struct CursorSink<'c, 'h> {
    cursor: PatchCursor<'c>,
    long_headers: &'h mut LongHeaders,
}

impl Sink for CursorSink<'_, '_> {
    #[inline]
    fn len(&self) -> usize {
        self.cursor.len()
    }

    #[inline]
    fn long_headers(&self) -> &LongHeaders {
        self.long_headers
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect(&mut self, len: usize) {
        self.cursor.expect(len);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put_prefix<const N: usize>(&mut self, block: [u8; N], len: usize) {
        self.cursor.put_prefix(block, len);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_put(&mut self, block: [u8; 8], len: usize, bytes: &[u8]) -> bool {
        self.cursor.try_put(block, len, bytes)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_patch(&mut self, back: usize, bytes: [u8; 2]) -> bool {
        self.cursor.patch(back, bytes)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn with_vec(&mut self, len: usize, edit: impl FnOnce(&mut Vec<u8>, &mut LongHeaders)) {
        let headers = &mut *self.long_headers;
        self.cursor.with_vec(len, move |bytes| edit(bytes, headers));
    }
}

/// Shortcut: widens the header around a long sequence while it is written, so that the bytes of
/// the whole sequence need not move afterwards.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn widen_header<S: Sink>(writer: &mut Writer<S>, written: usize) {
    if SHORTCUTS && written % ELEMENTS_BETWEEN_WIDENINGS == 0 {
        let innermost = writer.innermost;
        (writer.sink).with_vec(0, move |bytes, headers| {
            headers.widen_for(bytes, innermost, 0)
        });
    }
}

/// Shortcut: writes what `iter` yields as one run, if it walks a long slice of numbers or a `&[u8]`.
///
/// It is a function of its own, so that a debug build keeps the search out of recursive frames.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn write_numbers<S: Sink, I>(
    writer: &mut Writer<S>,
    context: Context,
    iter: &I,
) -> Option<Result<()>> {
    match bulk::numbers_in(iter) {
        Some(numbers) if SHORTCUTS => write_vector(writer, context, numbers),
        _ => None,
    }
}

#[inline]
fn write_vector<S: Sink>(
    writer: &mut Writer<S>,
    context: Context,
    numbers: NumberSlice<'_>,
) -> Option<Result<()>> {
    let (element, bytes) = numbers.as_bytes();
    let count = bytes.len() / element.width();
    if context.holds_byte_slice() {
        return Some((context.check_bound(count)).map(|()| writer.put_string(context, bytes)));
    }
    // The elements lie one level deeper, and the plain path words the error if that is too deep.
    if count < SHORTEST_RUN || !writer.depth.try_enter() {
        return None;
    }
    writer.depth.leave();
    writer.put_count(context, count);
    put_run(writer, numbers);
    Some(Ok(()))
}

/// Appends the numbers, with no count in front.
#[inline]
fn put_run<S: Sink>(writer: &mut Writer<S>, numbers: NumberSlice<'_>) {
    let (element, memory) = numbers.as_bytes();
    let least = match element.kind().is_float() {
        true => memory.len(),
        false => memory.len() / element.width(),
    };
    let innermost = writer.innermost;
    writer.sink.with_vec(least, move |bytes, headers| {
        headers.widen_for(bytes, innermost, least);
        encode_run(numbers, bytes);
    });
}

/// This is not generic, so the vector code for every type of number is compiled only in this crate.
#[inline(never)]
fn encode_run(numbers: NumberSlice<'_>, bytes: &mut Vec<u8>) {
    struct Run<'a>(&'a mut Vec<u8>);

    impl NumberSink for Run<'_> {
        fn put_numbers<N: Number>(&mut self, numbers: &[N]) -> Option<Result<()>> {
            match N::KIND.is_float() {
                true => number::put_fixed::<LittleEndian, N>(numbers, self.0),
                false => Prefix::write_run(numbers, self.0),
            }
            Some(Ok(()))
        }
    }

    numbers.put(&mut Run(bytes));
}
