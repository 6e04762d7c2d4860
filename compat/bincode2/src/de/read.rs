//! The inputs that values are read from.

use crate::error::DecodeError;

/// An input.
pub trait Reader {
    /// Fills all of `bytes`.
    ///
    /// # Errors
    /// If the input fails or has too few.
    fn read(&mut self, bytes: &mut [u8]) -> Result<(), DecodeError>;

    /// The next `len` bytes, without consuming them, if they are in a buffer.
    #[inline]
    fn peek_read(&mut self, _len: usize) -> Option<&[u8]> {
        None
    }

    /// Consumes `len` bytes that [`peek_read`](Self::peek_read) gave.
    #[inline]
    fn consume(&mut self, _len: usize) {}

    /// All of the unread input, if it is a slice.
    #[doc(hidden)]
    #[inline(always)]
    fn __rest(&self) -> Option<&[u8]> {
        None
    }
}

impl<R: Reader> Reader for &mut R {
    #[inline]
    fn read(&mut self, bytes: &mut [u8]) -> Result<(), DecodeError> {
        R::read(self, bytes)
    }

    #[inline]
    fn peek_read(&mut self, len: usize) -> Option<&[u8]> {
        R::peek_read(self, len)
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        R::consume(self, len);
    }

    #[inline]
    fn __rest(&self) -> Option<&[u8]> {
        R::__rest(self)
    }
}

/// An input that lends its bytes.
pub trait BorrowReader<'storage>: Reader {
    /// Takes the next `length` bytes.
    ///
    /// # Errors
    /// If the input has too few.
    fn take_bytes(&mut self, length: usize) -> Result<&'storage [u8], DecodeError>;
}

/// Reads a slice from its front.
pub struct SliceReader<'storage>(&'storage [u8]);

impl<'storage> SliceReader<'storage> {
    /// A reader at the front of `bytes`.
    #[inline]
    pub const fn new(bytes: &'storage [u8]) -> Self {
        Self(bytes)
    }

    /// The bytes that are left.
    #[inline]
    pub(crate) fn unread(&self) -> usize {
        self.0.len()
    }
}

impl Reader for SliceReader<'_> {
    #[inline]
    fn read(&mut self, bytes: &mut [u8]) -> Result<(), DecodeError> {
        bytes.copy_from_slice(self.take_bytes(bytes.len())?);
        Ok(())
    }

    #[inline]
    fn peek_read(&mut self, len: usize) -> Option<&[u8]> {
        self.0.get(..len)
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        self.0 = &self.0[len.min(self.0.len())..];
    }

    #[inline(always)]
    fn __rest(&self) -> Option<&[u8]> {
        Some(self.0)
    }
}

impl<'storage> BorrowReader<'storage> for SliceReader<'storage> {
    #[inline]
    fn take_bytes(&mut self, length: usize) -> Result<&'storage [u8], DecodeError> {
        let Some((taken, rest)) = self.0.split_at_checked(length) else {
            let additional = length - self.0.len();
            return Err(DecodeError::UnexpectedEnd { additional });
        };
        self.0 = rest;
        Ok(taken)
    }
}

#[cfg(feature = "std")]
pub(crate) mod io {
    use std::io::{BufRead, BufReader, Read};

    use super::{DecodeError, Reader};

    /// Any `io::Read` as a [`Reader`].
    pub struct IoReader<R>(pub(crate) R);

    impl<R: Read> Reader for IoReader<R> {
        #[inline]
        fn read(&mut self, bytes: &mut [u8]) -> Result<(), DecodeError> {
            let additional = bytes.len();
            (self.0.read_exact(bytes)).map_err(|inner| DecodeError::Io { inner, additional })
        }
    }

    impl<R: Read> Reader for BufReader<R> {
        #[inline]
        fn read(&mut self, bytes: &mut [u8]) -> Result<(), DecodeError> {
            IoReader(self).read(bytes)
        }

        #[inline]
        fn peek_read(&mut self, len: usize) -> Option<&[u8]> {
            self.buffer().get(..len)
        }

        #[inline]
        fn consume(&mut self, len: usize) {
            BufRead::consume(self, len);
        }
    }
}
