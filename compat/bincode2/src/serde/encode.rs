//! The functions that write.

use alloc::vec::Vec;

use polywire::bincode::__compat::{Sink, append, to_vec};
use polywire::bincode::Serializer;
use serde::Serialize;

use crate::config::Config;
use crate::de::DecoderImpl;
use crate::enc::write::{SliceWriter, Writer};
use crate::error::EncodeError;

#[inline]
fn dialect<C: Config>(_: C) -> DecoderImpl<(), C, ()> {
    DecoderImpl::with_context(())
}

/// Writes `value` to a new vector.
///
/// # Errors
/// If the value has a sequence of unknown length, or fails by itself.
#[inline]
pub fn encode_to_vec<E: Serialize, C: Config>(value: E, config: C) -> Result<Vec<u8>, EncodeError> {
    to_vec(|out| append(&value, out, dialect(config)))
}

/// Writes `value` to the front of `out`, and gives the bytes that it took.
///
/// # Errors
/// As [`encode_to_vec`], and if `out` is too short.
#[inline]
pub fn encode_into_slice<E: Serialize, C: Config>(
    value: E,
    out: &mut [u8],
    config: C,
) -> Result<usize, EncodeError> {
    let mut writer = SliceWriter::new(out);
    encode_into_writer(value, &mut writer, config)?;
    Ok(writer.bytes_written())
}

/// Writes `value` to a [`Writer`].
///
/// # Errors
/// As [`encode_to_vec`], and if the writer fails.
#[inline]
pub fn encode_into_writer<E: Serialize, W: Writer, C: Config>(
    value: E,
    writer: W,
    config: C,
) -> Result<(), EncodeError> {
    value.serialize(&mut Serializer::with_dialect(
        WriterSink(writer),
        dialect(config),
    ))
}

struct WriterSink<W>(W);

impl<W: Writer> Sink<EncodeError> for WriterSink<W> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
        self.0.write(bytes)
    }
}

/// Writes `value` to an `io::Write`, piece by piece, and gives the bytes that it took.
///
/// # Errors
/// As [`encode_to_vec`], and if the writer fails.
#[cfg(feature = "std")]
#[inline]
pub fn encode_into_std_write<E: Serialize, C: Config, W: std::io::Write>(
    value: E,
    writer: &mut W,
    config: C,
) -> Result<usize, EncodeError> {
    let written = &mut 0;
    value.serialize(&mut Serializer::with_dialect(
        io::IoSink { writer, written },
        dialect(config),
    ))?;
    Ok(*written)
}

#[cfg(feature = "std")]
mod io {
    use std::io::{Result as IoResult, Write};

    use super::{EncodeError, Sink};

    pub struct IoSink<'a, W> {
        pub writer: &'a mut W,
        pub written: &'a mut usize,
    }

    /// Counts what a `write_all` that fails has got through.
    impl<W: Write> Write for IoSink<'_, W> {
        fn write(&mut self, bytes: &[u8]) -> IoResult<usize> {
            self.writer.write(bytes).inspect(|len| *self.written += len)
        }

        fn flush(&mut self) -> IoResult<()> {
            self.writer.flush()
        }
    }

    impl<W: Write> Sink<EncodeError> for IoSink<'_, W> {
        #[inline]
        fn put(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
            let index = *self.written;
            (self.writer.write_all(bytes)).map_err(|inner| EncodeError::Io { inner, index })?;
            *self.written += bytes.len();
            Ok(())
        }

        fn put_run(&mut self, bytes: &[u8], width: usize) -> Result<(), EncodeError> {
            let start = *self.written;
            self.write_all(bytes).map_err(|inner| {
                // bincode writes number by number, and names the start of the one that failed.
                let index = *self.written - (*self.written - start) % width;
                EncodeError::Io { inner, index }
            })
        }
    }
}
