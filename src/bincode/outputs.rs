//! The outputs of our own API that are no vector: a count, a slice and a stream.

use core::ops::Range;

use super::sink::Sink;
use crate::entry::slice_too_short;
use crate::error::{Error, ErrorKind, Result};

/// Counts the bytes of a message.
pub(super) struct Counter(pub usize);

impl Sink<Error> for Counter {
    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        let too_long = || Error::new(ErrorKind::OutOfRange, "the size does not fit in a usize");
        self.0 = self.0.checked_add(bytes.len()).ok_or_else(too_long)?;
        Ok(())
    }

    #[inline]
    fn put_varint<const N: usize>(&mut self, block: [u8; N], len: usize) -> Result<()> {
        self.put(&block[..len])
    }

    fn replace(&mut self, placeholder: Range<usize>, bytes: &[u8]) -> Result<()> {
        self.put(&bytes[placeholder.len()..])
    }
}

/// Fills the front of a slice.
pub(super) struct SliceOutput<'a> {
    pub out: &'a mut [u8],
    pub len: usize,
}

impl Sink<Error> for SliceOutput<'_> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        let end = self.len + bytes.len();
        match self.out.get_mut(self.len..end) {
            Some(place) => place.copy_from_slice(bytes),
            None => return Err(slice_too_short(self.out.len())),
        }
        self.len = end;
        Ok(())
    }

    #[inline]
    fn position(&self) -> usize {
        self.len
    }

    fn replace(&mut self, placeholder: Range<usize>, bytes: &[u8]) -> Result<()> {
        let (following, end) = (placeholder.end..self.len, placeholder.start + bytes.len());
        self.put(&bytes[placeholder.len()..])?;
        self.out.copy_within(following, end);
        self.out[placeholder.start..end].copy_from_slice(bytes);
        Ok(())
    }
}

#[cfg(feature = "std")]
pub(super) use stream::StreamOutput;

#[cfg(feature = "std")]
mod stream {
    use std::io::Write;

    use super::{Error, Range, Result, Sink};
    use crate::wire::output::Output;

    /// Small writes are gathered up to this many bytes.
    const CHUNK: usize = 8 << 10;

    /// Passes a message on to a writer in chunks.
    ///
    /// The writer is a `dyn`, so that a type's code is compiled once for all writers.
    pub struct StreamOutput<'a> {
        writer: &'a mut dyn Write,
        /// It is owned, since a reference would cost each write another load.
        pub gathered: Vec<u8>,
        /// The collections of unknown length that are open. Nothing is sent until their counts are.
        held: usize,
    }

    impl<'a> StreamOutput<'a> {
        pub fn new(writer: &'a mut dyn Write, mut gathered: Vec<u8>) -> Self {
            gathered.reserve(CHUNK);
            Self {
                writer,
                gathered,
                held: 0,
            }
        }

        pub fn send_gathered(&mut self) -> Result<()> {
            self.writer.write_all(&self.gathered)?;
            self.gathered.clear();
            Ok(())
        }

        #[cold]
        fn put_past_chunk(&mut self, bytes: &[u8]) -> Result<()> {
            if self.held == 0 {
                self.send_gathered()?;
                if bytes.len() >= CHUNK {
                    return Ok(self.writer.write_all(bytes)?);
                }
            }
            self.gathered.extend_from_slice(bytes);
            Ok(())
        }
    }

    impl Sink<Error> for StreamOutput<'_> {
        #[inline]
        fn put(&mut self, bytes: &[u8]) -> Result<()> {
            if self.gathered.len() + bytes.len() > CHUNK {
                return self.put_past_chunk(bytes);
            }
            self.gathered.put_bytes(bytes);
            Ok(())
        }

        #[inline]
        fn put_array<const N: usize>(&mut self, bytes: [u8; N]) -> Result<()> {
            self.put_varint(bytes, N)
        }

        #[inline]
        fn put_varint<const N: usize>(&mut self, block: [u8; N], len: usize) -> Result<()> {
            if self.gathered.len() + N > CHUNK {
                return self.put_past_chunk(&block[..len]);
            }
            self.gathered.put_prefix(block, len);
            Ok(())
        }

        fn hold(&mut self) -> Result<usize> {
            // Collections of unknown length may follow each other with no other write between.
            if self.gathered.len() >= CHUNK {
                self.put_past_chunk(&[])?;
            }
            self.held += 1;
            Ok(self.gathered.len())
        }

        fn replace(&mut self, placeholder: Range<usize>, bytes: &[u8]) -> Result<()> {
            self.gathered.splice(placeholder, bytes.iter().copied());
            self.held -= 1;
            Ok(())
        }
    }
}
