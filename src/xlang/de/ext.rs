//! Finds the end of an ext type's bytes, which only the registered function knows.

use std::io;

use super::{ReadDialect, Reader, Source, ValueInfo};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::input::Bytes;

impl<'a, 'de, I: Source<'de>, D: ReadDialect> Reader<'a, 'de, I, D> {
    /// Takes the bytes of an opened ext value.
    pub(super) fn take_ext(&mut self, info: &ValueInfo<'a>) -> Result<Bytes<'de, '_>> {
        let size = self.measure_ext(info)?;
        self.input.take_bytes(size)
    }

    /// The size of an opened ext value, of which nothing is taken.
    #[inline(never)]
    pub(super) fn measure_ext(&mut self, info: &ValueInfo<'a>) -> Result<usize> {
        let def = (self.layout(info)?).and_then(|layout| self.plan.def(layout.def));
        let read = def.and_then(|def| def.ext).ok_or_else(unknown_ext)?;
        let start = self.input.offset();
        let mut failure = None;
        let outcome = read(&mut Stream(|buffer: &mut [u8]| {
            let taken = self.input.take_bytes(buffer.len());
            let copied = taken.map(|bytes| buffer.copy_from_slice(bytes.as_slice()));
            copied.map_err(|error| failure = Some(error)).is_ok()
        }));
        failure.map_or(Ok(()), Err)?;
        outcome.map_err(|error| Error::caused_by(ErrorKind::InvalidData, error).at(start))?;
        let size = self.input.offset() - start;
        self.input.seek(start).map(|()| size)
    }
}

#[cold]
pub(super) fn unknown_ext() -> Error {
    Error::unsupported(
        "only its own serializer knows the bytes of an ext type; register it with \
         `Registration::ext`, and read it as that type",
    )
}

/// A reader whose function fills the whole buffer, or says that the message has too few bytes.
struct Stream<F>(F);

impl<F: FnMut(&mut [u8]) -> bool> io::Read for Stream<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0(buffer) {
            true => Ok(buffer.len()),
            false => Err(io::ErrorKind::UnexpectedEof.into()),
        }
    }
}
