//! The outputs that values are written to.

#[cfg(any(feature = "alloc", panic = "unwind"))]
use alloc::vec::Vec;

use crate::error::EncodeError;

/// An output.
pub trait Writer {
    /// Writes all of `bytes`.
    ///
    /// # Errors
    /// If the output cannot take them.
    fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError>;

    /// Writes numbers that are each `width` bytes wide, and fails as if it wrote them singly.
    #[doc(hidden)]
    #[inline]
    fn __write_run(&mut self, bytes: &[u8], _width: usize) -> Result<(), EncodeError> {
        self.write(bytes)
    }

    /// The next `len` bytes, to be filled, if the output is memory and has room for them.
    #[doc(hidden)]
    #[inline(always)]
    fn __window(&mut self, _len: usize) -> Option<&mut [u8]> {
        None
    }

    /// The count of bytes, if that is all that the output keeps.
    #[doc(hidden)]
    #[inline(always)]
    fn __counter(&mut self) -> Option<&mut usize> {
        None
    }

    /// The vector, if the output is one.
    #[cfg(feature = "alloc")]
    #[doc(hidden)]
    #[inline(always)]
    fn __vec(&mut self) -> Option<&mut Vec<u8>> {
        None
    }
}

impl<W: Writer> Writer for &mut W {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
        W::write(self, bytes)
    }

    #[inline]
    fn __write_run(&mut self, bytes: &[u8], width: usize) -> Result<(), EncodeError> {
        W::__write_run(self, bytes, width)
    }

    #[inline]
    fn __window(&mut self, len: usize) -> Option<&mut [u8]> {
        W::__window(self, len)
    }

    #[inline]
    fn __counter(&mut self) -> Option<&mut usize> {
        W::__counter(self)
    }
}

/// Fills a slice from its front.
pub struct SliceWriter<'storage> {
    room: &'storage mut [u8],
    capacity: usize,
}

impl<'storage> SliceWriter<'storage> {
    /// A writer at the front of `slice`.
    #[inline]
    pub fn new(slice: &'storage mut [u8]) -> Self {
        Self {
            capacity: slice.len(),
            room: slice,
        }
    }

    /// The bytes written so far.
    #[inline]
    pub fn bytes_written(&self) -> usize {
        self.capacity - self.room.len()
    }
}

impl Writer for SliceWriter<'_> {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
        let Some(window) = self.__window(bytes.len()) else {
            return Err(EncodeError::UnexpectedEnd);
        };
        window.copy_from_slice(bytes);
        Ok(())
    }

    #[inline]
    fn __write_run(&mut self, bytes: &[u8], width: usize) -> Result<(), EncodeError> {
        if bytes.len() <= self.room.len() {
            return self.write(bytes);
        }
        self.write(&bytes[..self.room.len() / width * width])?;
        Err(EncodeError::UnexpectedEnd)
    }

    #[inline(always)]
    fn __window(&mut self, len: usize) -> Option<&mut [u8]> {
        if len > self.room.len() {
            return None;
        }
        let window;
        (window, self.room) = core::mem::take(&mut self.room).split_at_mut(len);
        Some(window)
    }
}

/// Counts bytes and keeps none.
#[derive(Default)]
pub struct SizeWriter {
    /// The bytes written so far.
    pub bytes_written: usize,
}

impl Writer for SizeWriter {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
        self.bytes_written += bytes.len();
        Ok(())
    }

    #[inline(always)]
    fn __counter(&mut self) -> Option<&mut usize> {
        Some(&mut self.bytes_written)
    }
}

/// Appends to a vector.
#[cfg(any(feature = "alloc", panic = "unwind"))]
pub(crate) struct VecWriter(pub Vec<u8>);

#[cfg(any(feature = "alloc", panic = "unwind"))]
impl Writer for VecWriter {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    #[inline(always)]
    fn __window(&mut self, len: usize) -> Option<&mut [u8]> {
        let start = self.0.len();
        self.0.extend(core::iter::repeat_n(0, len));
        Some(&mut self.0[start..][..len])
    }

    #[cfg(feature = "alloc")]
    #[inline(always)]
    fn __vec(&mut self) -> Option<&mut Vec<u8>> {
        Some(&mut self.0)
    }
}

#[cfg(feature = "std")]
pub(crate) mod io {
    use std::io::{Result as IoResult, Write};

    use super::{EncodeError, Writer};

    /// Any `io::Write` as a [`Writer`].
    pub struct IoWriter<'a, W> {
        writer: &'a mut W,
        pub written: usize,
    }

    impl<'a, W> IoWriter<'a, W> {
        #[inline]
        pub fn new(writer: &'a mut W) -> Self {
            Self { writer, written: 0 }
        }
    }

    /// Counts what a `write_all` that fails has got through.
    impl<W: Write> Write for IoWriter<'_, W> {
        fn write(&mut self, bytes: &[u8]) -> IoResult<usize> {
            self.writer.write(bytes).inspect(|len| self.written += len)
        }

        fn flush(&mut self) -> IoResult<()> {
            self.writer.flush()
        }
    }

    impl<W: Write> Writer for IoWriter<'_, W> {
        #[inline]
        fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
            let index = self.written;
            (self.writer.write_all(bytes)).map_err(|inner| EncodeError::Io { inner, index })?;
            self.written += bytes.len();
            Ok(())
        }

        fn __write_run(&mut self, bytes: &[u8], width: usize) -> Result<(), EncodeError> {
            let start = self.written;
            self.write_all(bytes).map_err(|inner| {
                // bincode writes number by number, and names the start of the one that failed.
                let index = self.written - (self.written - start) % width;
                EncodeError::Io { inner, index }
            })
        }
    }
}
