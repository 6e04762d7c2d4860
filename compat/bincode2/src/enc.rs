//! Writing.

/// The outputs that values are written to.
pub mod write {
    use crate::error::EncodeError;

    /// An output.
    pub trait Writer {
        /// Writes all of `bytes`.
        ///
        /// # Errors
        /// If the output cannot take them.
        fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError>;
    }

    impl<W: Writer> Writer for &mut W {
        #[inline]
        fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
            W::write(self, bytes)
        }
    }

    /// Fills a slice from its front.
    pub struct SliceWriter<'storage> {
        slice: &'storage mut [u8],
        written: usize,
    }

    impl<'storage> SliceWriter<'storage> {
        /// A writer at the front of `slice`.
        pub fn new(slice: &'storage mut [u8]) -> Self {
            Self { slice, written: 0 }
        }

        /// The bytes written so far.
        pub fn bytes_written(&self) -> usize {
            self.written
        }
    }

    impl Writer for SliceWriter<'_> {
        #[inline]
        fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
            let end = self.written + bytes.len();
            let Some(room) = self.slice.get_mut(self.written..end) else {
                return Err(EncodeError::UnexpectedEnd);
            };
            room.copy_from_slice(bytes);
            self.written = end;
            Ok(())
        }
    }

    /// Counts bytes and keeps none.
    #[derive(Default)]
    pub struct SizeWriter {
        /// The bytes written so far.
        pub bytes_written: usize,
    }

    impl Writer for SizeWriter {
        #[inline]
        fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
            self.bytes_written += bytes.len();
            Ok(())
        }
    }
}
