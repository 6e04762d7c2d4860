//! Where the bytes go.

use alloc::vec::Vec;

use super::long_headers::LongHeaders;
use crate::wire::output::Output;

/// The end of a vector, and the [`LongHeaders`] that go with it.
pub trait Sink {
    fn len(&self) -> usize;

    fn long_headers(&self) -> &LongHeaders;

    /// Hears that up to `len` bytes are likely to follow.
    #[inline]
    fn expect(&mut self, _len: usize) {}

    /// Appends the first `len` bytes of `block`.
    fn put_prefix<const N: usize>(&mut self, block: [u8; N], len: usize);

    /// Appends the first `len` bytes of `block` and then `bytes`, if it has a quick way to.
    #[inline]
    fn try_put(&mut self, _block: [u8; 8], _len: usize, _bytes: &[u8]) -> bool {
        false
    }

    /// Overwrites the two bytes that start `back` before the end, if it has a quick way to.
    #[inline]
    fn try_patch(&mut self, _back: usize, _bytes: [u8; 2]) -> bool {
        false
    }

    /// Lends the vector to `edit`, which is likely to add `len` bytes.
    fn with_vec(&mut self, len: usize, edit: impl FnOnce(&mut Vec<u8>, &mut LongHeaders));
}

/// The plain sink, which appends to the vector itself.
#[derive(Debug)]
pub struct VecSink<'o> {
    bytes: &'o mut Vec<u8>,
    long_headers: LongHeaders,
}

impl<'o> VecSink<'o> {
    #[inline]
    pub(super) fn new(bytes: &'o mut Vec<u8>) -> Self {
        let long_headers = LongHeaders::new(bytes.len());
        Self {
            bytes,
            long_headers,
        }
    }

    /// Begins another message at the end of the vector.
    #[inline]
    pub(super) fn restart(&mut self) {
        self.long_headers = LongHeaders::new(self.bytes.len());
    }
}

impl Sink for VecSink<'_> {
    #[inline]
    fn len(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    fn long_headers(&self) -> &LongHeaders {
        &self.long_headers
    }

    #[inline]
    fn put_prefix<const N: usize>(&mut self, block: [u8; N], len: usize) {
        self.bytes.put_prefix(block, len);
    }

    #[inline(never)]
    fn with_vec(&mut self, _: usize, edit: impl FnOnce(&mut Vec<u8>, &mut LongHeaders)) {
        edit(self.bytes, &mut self.long_headers);
    }
}
