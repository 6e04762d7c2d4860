//! A view of the input that moves on, so that memory holds little more than one message.

use std::io::{self, Read};

use crate::failure::{Context, Failure, Result};

/// How much is asked of the reader at once.
const CHUNK: usize = 64 << 10;

/// The bytes that have been read and not yet consumed.
pub struct Window {
    /// The reader, until it ends.
    reader: Option<Box<dyn Read>>,
    name: String,
    buffer: Vec<u8>,
    start: usize,
    /// How many bytes have been consumed.
    position: u64,
    max_size: usize,
}

impl Window {
    /// `max_size` bounds what may be in view at once, and `name` is for errors.
    pub fn new(reader: Box<dyn Read>, name: String, max_size: usize) -> Self {
        let reader = Some(reader);
        Self {
            reader,
            name,
            max_size,
            ..Self::of(Vec::new())
        }
    }

    /// A window that has all of `bytes` in view.
    pub fn of(bytes: Vec<u8>) -> Self {
        Self {
            reader: None,
            name: String::new(),
            buffer: bytes,
            start: 0,
            position: 0,
            max_size: usize::MAX,
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// Whether it is known that no bytes follow those in view.
    pub fn is_at_end(&self) -> bool {
        self.reader.is_none()
    }

    pub fn consume(&mut self, len: usize) {
        self.start += len;
        self.position += len as u64;
    }

    /// Consumes `len` bytes, in view or not, and tells whether there were as many.
    pub fn skip(&mut self, mut len: usize) -> Result<bool> {
        while len > 0 && !self.fill(1)?.is_empty() {
            let step = len.min(self.bytes().len());
            self.consume(step);
            len -= step;
        }
        Ok(len == 0)
    }

    /// Reads until `len` bytes are in view or the input ends, and gives all that are in view.
    pub fn fill(&mut self, len: usize) -> Result<&[u8]> {
        while self.bytes().len() < len && !self.is_at_end() {
            self.read_more()?;
        }
        Ok(self.bytes())
    }

    /// Reads all that is left.
    pub fn fill_to_end(&mut self) -> Result<&[u8]> {
        self.fill(usize::MAX)?;
        self.check_size(self.bytes().len())?;
        Ok(self.bytes())
    }

    pub fn into_bytes(mut self) -> Result<Vec<u8>> {
        self.fill_to_end()?;
        self.buffer.drain(..self.start);
        Ok(self.buffer)
    }

    /// Brings more into view, for a caller that will then start again from the first byte.
    ///
    /// A small view takes what has arrived, so that a live stream is not kept waiting. A large one
    /// doubles, so that the starts take linear time in all.
    pub fn grow(&mut self) -> Result<()> {
        let len = self.bytes().len();
        self.check_size(len)?;
        let more = if len < 16 * CHUNK { 1 } else { len };
        self.fill((len + more).min(self.max_size.saturating_add(1)))?;
        Ok(())
    }

    /// Checks that a message of `len` bytes is within the limit.
    pub fn check_size(&self, len: usize) -> Result<()> {
        if len > self.max_size {
            let message = format!("{} has more than {} bytes", self.name, self.max_size);
            return Err(Failure::new(message).hint("raise --max-message-size"));
        }
        Ok(())
    }

    fn read_more(&mut self) -> Result<()> {
        // A few bytes must be looked at before it is known where a message ends.
        if self.bytes().len() >= CHUNK {
            self.check_size(self.bytes().len())?;
        }
        self.buffer.drain(..std::mem::take(&mut self.start));
        let mut chunk = [0; CHUNK];
        match self
            .reader
            .as_mut()
            .map_or(Ok(0), |reader| reader.read(&mut chunk))
        {
            Ok(0) => self.reader = None,
            Ok(len) => self.buffer.extend(&chunk[..len]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error).context(&self.name),
        }
        Ok(())
    }
}
