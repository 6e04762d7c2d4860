//! Takes the parts of a message from a stream, and never a byte past them.

use std::io::Read;

use super::reader::Reader;
use crate::error::Result;
use crate::hazelcast::config::Config;
use crate::hazelcast::cursor::Cursor;
use crate::hazelcast::encoding::{Encoding, offset_width};
use crate::hazelcast::plan::Plan;
use crate::wire::ReaderInput;
use crate::wire::input::Input;
use crate::wire::number::Number;

/// A message that is arriving. Once it is whole, it is read as a slice.
pub(super) struct Incoming<'a, R> {
    pub config: &'a Config,
    pub plan: Option<&'a Plan>,
    pub input: ReaderInput<R>,
    pub message: Vec<u8>,
}

impl<R: Read> Incoming<'_, R> {
    /// A cursor over the last `len` bytes that were taken.
    pub fn last(&self, len: usize) -> Cursor<'_> {
        Cursor::new(
            self.config.encoding,
            &self.message,
            self.message.len() - len,
        )
    }

    pub fn take(&mut self, len: usize) -> Result<()> {
        let bytes = self.input.take_bytes(len)?;
        self.message.extend_from_slice(bytes.as_slice());
        Ok(())
    }

    pub fn number<N: Number>(&mut self) -> Result<N> {
        self.take(size_of::<N>())?;
        self.last(size_of::<N>()).number()
    }

    /// A negative length counts as none here, and is judged when the message is read.
    pub fn length(&mut self) -> Result<usize> {
        Ok(self.number::<i32>()?.max(0) as usize)
    }

    /// Takes a length, that many bytes, and `after` more.
    pub fn take_counted(&mut self, after: usize) -> Result<()> {
        let len = self.length()?;
        self.take(len + after)
    }

    /// Takes a record of `encoding`. In the shipped format, only its schema shows where it ends.
    pub fn take_record(&mut self, encoding: Encoding) -> Result<()> {
        let start = self.message.len();
        self.take(size_of::<i64>())?;
        if encoding.is_draft() {
            return self.take_counted(0);
        }
        if encoding.embeds {
            self.take_counted(0)?;
        }
        let mut reader = Reader::over(self.config, self.plan, &self.message);
        reader.encoding = encoding;
        let mut cursor = reader.cursor(&self.message[start..]);
        let layout = reader.identify(&mut cursor, None)?.layout;
        if !layout.has_length {
            return self.take(layout.fixed);
        }
        let len = self.length()?;
        self.take(len + offset_width(len) * layout.variable)
    }
}
