//! Input from an `io::Read`, which is never read past what the decoder asks for.

use std::io::{self, Read};

use super::input::{Bytes, Input, Seek, read_gradually, read_to_vec};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Limit, Limits};

/// The elements that a collection may allocate for before any of them has arrived.
const LARGEST_SIZE_HINT: usize = 64;

/// The input of a `Deserializer` that reads from an [`io::Read`].
#[derive(Debug)]
pub struct ReaderInput<R> {
    reader: R,
    max_message_size: usize,
    /// The offset up to which reads need no check: 0 until the first byte, and then the limit.
    end: usize,
    /// The bytes from the offset to `end`.
    left: usize,
    scratch: Vec<u8>,
}

impl<R: Read> ReaderInput<R> {
    pub(crate) fn new(reader: R, limits: &Limits) -> Self {
        Self {
            reader,
            max_message_size: limits.max_message_size,
            end: 0,
            left: 0,
            scratch: Vec::new(),
        }
    }

    #[inline]
    fn check_size(&self, len: usize) -> Result<()> {
        if len > self.max_message_size - self.offset() {
            return Err(Limit::MessageSize
                .exceeded_at(self.max_message_size)
                .at(self.offset()));
        }
        Ok(())
    }

    /// Fills a `buffer` whose length has been [checked](Self::check_size).
    #[inline]
    fn fill(&mut self, buffer: &mut [u8]) -> Result<()> {
        if self.end == 0 {
            return self.fill_first(buffer);
        }
        self.read_exact(buffer)
    }

    /// Reads the first byte apart, to tell the end of the stream from a message cut short.
    #[cold]
    fn fill_first(&mut self, buffer: &mut [u8]) -> Result<()> {
        let (first, rest) = buffer.split_at_mut(buffer.len().min(1));
        while !first.is_empty() && self.end == 0 {
            match self.reader.read(first) {
                Ok(0) => return Err(Error::from(ErrorKind::EndOfStream).at(0)),
                Ok(_) => (self.end, self.left) = (self.max_message_size, self.max_message_size - 1),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::from(error).at(0)),
            }
        }
        self.read_exact(rest)
    }

    /// Takes an array that begins the message or passes the limit.
    #[cold]
    #[inline(never)]
    fn take_checked<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut array = [0; N];
        self.check_size(N)?;
        self.fill(&mut array)?;
        Ok(array)
    }

    /// In line, a number's length is a constant, and its copy from a buffer needs no call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_exact(&mut self, buffer: &mut [u8]) -> Result<()> {
        (self.reader.read_exact(buffer)).map_err(|error| read_failed(error, self.offset()))?;
        self.left -= buffer.len();
        Ok(())
    }

    #[inline]
    fn read_onto(&mut self, out: &mut Vec<u8>, len: usize) -> Result<()> {
        self.check_size(len)?;
        read_gradually(out, len, |buffer| self.fill(buffer))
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
        self.end - self.left
    }

    #[inline]
    fn in_hand(&self) -> &[u8] {
        &[]
    }

    #[inline]
    fn advance(&mut self, len: usize) {
        debug_assert_eq!(len, 0);
    }

    #[inline]
    fn take_array<const N: usize>(&mut self) -> Result<[u8; N]> {
        if self.left < N {
            return self.take_checked();
        }
        let mut array = [0; N];
        self.read_exact(&mut array)?;
        Ok(array)
    }

    fn take_bytes(&mut self, len: usize) -> Result<Bytes<'de, '_>> {
        let mut scratch = core::mem::take(&mut self.scratch);
        scratch.clear();
        self.read_onto(&mut scratch, len)?;
        self.scratch = scratch;
        Ok(Bytes::Transient(&self.scratch))
    }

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
