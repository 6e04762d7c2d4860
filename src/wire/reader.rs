//! Input from an `io::Read`, which is never read past what the decoder asks for or promises.

use std::io::{self, Read};

use super::input::{Bytes, Input, Seek, read_gradually, read_to_vec};
use super::read_ahead::ReadAhead;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};

/// The elements that a collection may allocate for before any of them has arrived.
const LARGEST_SIZE_HINT: usize = 64;

/// The input of a `Deserializer` that reads from an [`io::Read`].
#[derive(Debug)]
pub struct ReaderInput<R> {
    reader: R,
    ahead: ReadAhead,
    max_message_size: usize,
    /// The bytes that the reader has given, which never pass the limit.
    taken: usize,
    /// Up to this offset, bytes come straight from the reader. It is 0 before the first byte and
    /// while blocks are read, and otherwise the limit.
    straight_end: usize,
    scratch: Vec<u8>,
}

impl<R: Read> ReaderInput<R> {
    #[inline]
    pub(crate) fn new(reader: R, limits: &Limits) -> Self {
        Self {
            reader,
            ahead: ReadAhead::default(),
            max_message_size: limits.max_message_size,
            taken: 0,
            straight_end: 0,
            scratch: Vec::new(),
        }
    }

    /// Checks that the message may have `len` more bytes, and gives how many it may have after them.
    #[inline]
    fn check_size(&self, len: usize) -> Result<usize> {
        let (max, offset) = (self.max_message_size, self.offset());
        ((max - offset).checked_sub(len))
            .ok_or_else(|| Limit::MessageSize.exceeded_at(max).at(offset))
    }

    /// Whether the next `len` bytes come straight from the reader, with nothing more to check.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn comes_straight(&self, len: usize) -> bool {
        self.taken.saturating_add(len) < self.straight_end
    }

    /// In line, a number's length is a constant, and its copy from a buffer needs no call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fill(&mut self, buffer: &mut [u8]) -> Result<()> {
        if !self.comes_straight(buffer.len()) {
            return self.fill_slowly(buffer);
        }
        (self.reader.read_exact(buffer)).map_err(|error| read_failed(error, self.taken))?;
        self.taken += buffer.len();
        Ok(())
    }

    /// Fills a `buffer` that begins the message, passes the limit, or comes from a block.
    #[inline(never)]
    fn fill_slowly(&mut self, buffer: &mut [u8]) -> Result<()> {
        let (start, spare) = (self.offset(), self.check_size(buffer.len())?);
        if start == 0 && !buffer.is_empty() {
            self.fill_first(buffer)?;
        } else {
            (self.ahead.read_exact(&mut self.reader, buffer, spare))
                .map_err(|error| read_failed(error, start))?;
        }
        self.taken = start + buffer.len() + self.ahead.unread_len();
        if self.taken > 0 && self.ahead.is_idle() {
            self.straight_end = self.max_message_size;
        }
        Ok(())
    }

    /// Begins with a `read`, which can tell the end of the stream from a message cut short.
    fn fill_first(&mut self, buffer: &mut [u8]) -> Result<()> {
        loop {
            return match self.reader.read(buffer) {
                Ok(0) => Err(Error::from(ErrorKind::EndOfStream).at(0)),
                Ok(arrived) if arrived >= buffer.len() => Ok(()),
                Ok(arrived) => (self.reader.read_exact(&mut buffer[arrived..]))
                    .map_err(|error| read_failed(error, 1)),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => Err(Error::from(error).at(0)),
            };
        }
    }

    #[inline]
    fn read_onto(&mut self, out: &mut Vec<u8>, len: usize) -> Result<()> {
        self.check_size(len)?;
        read_gradually(out, len, |buffer| self.fill(buffer))
    }
}

/// Only bincode makes promises, so only its reader finds bytes in a block.
#[cfg(feature = "bincode")]
impl<R> ReaderInput<R> {
    /// Hears that at least `len` bytes of the message follow the value that is read next.
    #[inline]
    pub(crate) fn promise(&mut self, len: usize) {
        self.ahead.promised = len;
        if len > 0 {
            self.straight_end = 0;
        }
    }

    #[inline]
    pub(crate) fn promised(&self) -> usize {
        self.ahead.promised
    }

    /// The bytes that have been read ahead, and not taken.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn block(&self) -> &[u8] {
        self.ahead.unread()
    }

    /// Consumes `len` bytes of the [block](Self::block).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn advance_in_block(&mut self, len: usize) {
        self.ahead.advance(len);
    }
}

#[cold]
fn read_failed(error: io::Error, offset: usize) -> Error {
    // `read_exact` reports the end of input without a payload. One with a payload is the reader's
    // own, such as a TLS stream's report that it was cut.
    match error.kind() == io::ErrorKind::UnexpectedEof && error.get_ref().is_none() {
        true => Error::unexpected_end(offset).with_source(error),
        false => Error::from(error).at(offset),
    }
}

impl<'de, R: Read> Input<'de> for ReaderInput<R> {
    #[inline]
    fn offset(&self) -> usize {
        self.taken - self.ahead.unread_len()
    }

    #[inline]
    fn in_hand(&self) -> &[u8] {
        &[]
    }

    #[inline]
    fn advance(&mut self, len: usize) {
        debug_assert_eq!(len, 0);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut array = [0; N];
        self.fill(&mut array)?;
        Ok(array)
    }

    fn take_bytes(&mut self, len: usize) -> Result<Bytes<'de, '_>> {
        let mut scratch = core::mem::take(&mut self.scratch);
        scratch.clear();
        self.read_onto(&mut scratch, len)?;
        self.scratch = scratch;
        Ok(Bytes::Transient(&self.scratch))
    }

    #[inline]
    fn take_vec(&mut self, len: usize) -> Result<Vec<u8>> {
        self.check_size(len)?;
        read_to_vec(len, |buffer| self.fill(buffer))
    }

    #[inline]
    fn size_hint(&self, count: usize) -> Option<usize> {
        (count <= LARGEST_SIZE_HINT).then_some(count)
    }
}

/// Copies from a reader's buffer in line, so that a number is one load and no call.
#[cfg(feature = "bincode")]
pub(crate) struct InPlace<R>(pub R);

#[cfg(feature = "bincode")]
impl<R: io::BufRead> Read for InPlace<R> {
    #[inline]
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_exact(&mut self, out: &mut [u8]) -> io::Result<()> {
        #[cold]
        #[inline(never)]
        fn across_buffers(reader: &mut impl Read, out: &mut [u8]) -> io::Result<()> {
            reader.read_exact(out)
        }

        // Asking for the buffer at the end of a message could wait for the next one.
        if out.is_empty() {
            return Ok(());
        }
        match self.0.fill_buf() {
            Ok(buffer) if buffer.len() >= out.len() => out.copy_from_slice(&buffer[..out.len()]),
            Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(error),
            _ => return across_buffers(&mut self.0, out),
        }
        self.0.consume(out.len());
        Ok(())
    }
}

/// A stream whose bytes are kept, for formats that point backwards or parse a message twice.
#[derive(Debug)]
pub(crate) struct RecordingInput<R> {
    stream: ReaderInput<R>,
    recorded: Vec<u8>,
    offset: usize,
}

impl<R: Read> RecordingInput<R> {
    pub fn new(stream: ReaderInput<R>) -> Self {
        Self {
            stream,
            recorded: Vec::new(),
            offset: 0,
        }
    }

    /// All that was read from the stream.
    pub fn into_recorded(self) -> Vec<u8> {
        self.recorded
    }

    #[inline]
    fn take_slice(&mut self, len: usize) -> Result<&[u8]> {
        let start = self.offset;
        self.seek(start.saturating_add(len))?;
        Ok(&self.recorded[start..self.offset])
    }
}

impl<'de, R: Read> Input<'de> for RecordingInput<R> {
    #[inline]
    fn offset(&self) -> usize {
        self.offset
    }

    #[inline]
    fn in_hand(&self) -> &[u8] {
        &self.recorded[self.offset..]
    }

    #[inline]
    fn advance(&mut self, len: usize) {
        debug_assert!(len <= self.in_hand().len());
        self.offset += len;
    }

    #[inline]
    fn take_array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut array = [0; N];
        array.copy_from_slice(self.take_slice(N)?);
        Ok(array)
    }

    #[inline]
    fn take_bytes(&mut self, len: usize) -> Result<Bytes<'de, '_>> {
        self.take_slice(len).map(Bytes::Transient)
    }

    #[inline]
    fn size_hint(&self, count: usize) -> Option<usize> {
        self.stream.size_hint(count)
    }
}

impl<R: Read> Seek<'_> for RecordingInput<R> {
    #[inline]
    fn seek(&mut self, offset: usize) -> Result<()> {
        let missing = offset.saturating_sub(self.recorded.len());
        if missing > 0 {
            self.stream.read_onto(&mut self.recorded, missing)?;
        }
        self.offset = offset;
        Ok(())
    }
}
