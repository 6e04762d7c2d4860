//! The inputs that a [`Deserializer`](super::Deserializer) reads from.

use std::io::{self, Read};

use polywire::bincode::__compat::{Source, read_gradually, read_to_vec, str_from_utf8};
use serde::de::Visitor;

use crate::error::slice_ended;
use crate::{Error, ErrorKind, Result};

/// A reader that decides by itself how strings and bytes reach a visitor.
pub trait BincodeRead<'storage>: Read {
    /// Takes `length` bytes, checks that they are UTF-8, and gives them to `visitor`.
    ///
    /// # Errors
    /// If the bytes are missing or not UTF-8, or the visitor fails.
    fn forward_read_str<V: Visitor<'storage>>(
        &mut self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value>;

    /// Takes `length` bytes. The length comes from the input, so it may be a lie.
    ///
    /// # Errors
    /// If the bytes are missing.
    fn get_byte_buffer(&mut self, length: usize) -> Result<Vec<u8>>;

    /// Takes `length` bytes and gives them to `visitor`.
    ///
    /// # Errors
    /// If the bytes are missing, or the visitor fails.
    fn forward_read_bytes<V: Visitor<'storage>>(
        &mut self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value>;
}

#[inline]
fn utf8(bytes: &[u8]) -> Result<&str> {
    str_from_utf8(bytes).map_err(|error| ErrorKind::InvalidUtf8Encoding(error).into())
}

/// Reads from a slice, and lends from it.
pub struct SliceReader<'storage>(&'storage [u8]);

impl<'storage> SliceReader<'storage> {
    #[inline]
    pub(crate) fn new(bytes: &'storage [u8]) -> Self {
        Self(bytes)
    }

    #[inline]
    fn take_slice(&mut self, len: usize, in_number: bool) -> io::Result<&'storage [u8]> {
        let (taken, rest) = self
            .0
            .split_at_checked(len)
            .ok_or_else(|| slice_ended(in_number))?;
        self.0 = rest;
        Ok(taken)
    }
}

impl Read for SliceReader<'_> {
    #[inline]
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.read_exact(out).map(|()| out.len())
    }

    #[inline]
    fn read_exact(&mut self, out: &mut [u8]) -> io::Result<()> {
        self.take_slice(out.len(), true)
            .map(|bytes| out.copy_from_slice(bytes))
    }
}

impl<'storage> BincodeRead<'storage> for SliceReader<'storage> {
    #[inline]
    fn forward_read_str<V: Visitor<'storage>>(
        &mut self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_borrowed_str(utf8(self.take_slice(length, false)?)?)
    }

    #[inline]
    fn get_byte_buffer(&mut self, length: usize) -> Result<Vec<u8>> {
        Ok(self.take_slice(length, false)?.to_vec())
    }

    #[inline]
    fn forward_read_bytes<V: Visitor<'storage>>(
        &mut self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_borrowed_bytes(self.take_slice(length, false)?)
    }
}

/// Reads from an [`io::Read`], and never ahead.
pub struct IoReader<R> {
    reader: R,
    scratch: Vec<u8>,
}

impl<R: Read> IoReader<R> {
    #[inline]
    pub(crate) fn new(reader: R) -> Self {
        let scratch = Vec::new();
        Self { reader, scratch }
    }

    #[inline]
    fn fill_scratch(&mut self, len: usize) -> io::Result<&[u8]> {
        self.scratch.clear();
        read_gradually(&mut self.scratch, len, |buffer| {
            self.reader.read_exact(buffer)
        })?;
        Ok(&self.scratch)
    }
}

impl<R: Read> Read for IoReader<R> {
    #[inline]
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.reader.read(out)
    }

    #[inline]
    fn read_exact(&mut self, out: &mut [u8]) -> io::Result<()> {
        self.reader.read_exact(out)
    }
}

impl<'a, R: Read> BincodeRead<'a> for IoReader<R> {
    #[inline]
    fn forward_read_str<V: Visitor<'a>>(&mut self, length: usize, visitor: V) -> Result<V::Value> {
        visitor.visit_str(utf8(self.fill_scratch(length)?)?)
    }

    #[inline]
    fn get_byte_buffer(&mut self, length: usize) -> Result<Vec<u8>> {
        Ok(read_to_vec(length, |buffer| {
            self.reader.read_exact(buffer)
        })?)
    }

    #[inline]
    fn forward_read_bytes<V: Visitor<'a>>(
        &mut self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_bytes(self.fill_scratch(length)?)
    }
}

/// Any [`BincodeRead`], as the codec's input.
pub(crate) struct Counted<R> {
    reader: R,
    taken: usize,
}

impl<R> Counted<R> {
    #[inline]
    pub(crate) fn new(reader: R) -> Self {
        Self { reader, taken: 0 }
    }

    /// Counts a read, and on failure does not, so that a visitor which hides errors cannot spin.
    #[inline]
    fn take<T>(&mut self, len: usize, read: impl FnOnce(&mut R) -> Result<T>) -> Result<T> {
        read(&mut self.reader).inspect(|_| self.taken = self.taken.wrapping_add(len))
    }
}

impl<'de, R: BincodeRead<'de>> Source<'de, Error> for Counted<R> {
    #[inline]
    fn offset(&self) -> usize {
        self.taken
    }

    #[inline]
    fn take_array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.take(N, |reader| Ok(reader.read_exact(&mut bytes)?))?;
        Ok(bytes)
    }

    #[inline]
    fn take_vec(&mut self, len: usize) -> Result<Vec<u8>> {
        self.take(len, |reader| reader.get_byte_buffer(len))
    }

    #[inline]
    fn take_run(&mut self, len: usize, _width: usize) -> Option<Result<Vec<u8>>> {
        Some(self.take(len, |reader| {
            Ok(read_to_vec(len, |buffer| reader.read_exact(buffer))?)
        }))
    }

    #[inline]
    fn visit_str<V: Visitor<'de>>(&mut self, len: usize, visitor: V) -> Result<V::Value> {
        self.take(len, |reader| reader.forward_read_str(len, visitor))
    }

    #[inline]
    fn visit_bytes<V: Visitor<'de>>(&mut self, len: usize, visitor: V) -> Result<V::Value> {
        self.take(len, |reader| reader.forward_read_bytes(len, visitor))
    }
}
