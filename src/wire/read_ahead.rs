//! Takes bytes from a reader in blocks, as far as they are sure to belong to the message.

use std::io::{self, Read};

/// Fewer promised bytes than this would save fewer calls than they cost.
const SMALLEST_BLOCK: usize = 32;
const LARGEST_BLOCK: usize = 8 << 10;

/// Bytes that have been read from a stream, and that the decoder has not asked for yet.
#[derive(Debug, Default)]
pub(crate) struct ReadAhead {
    block: Vec<u8>,
    /// Where the unread part of the block begins.
    next: usize,
    /// How many bytes of the message are sure to follow the value that is being read.
    pub promised: usize,
}

impl ReadAhead {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unread(&self) -> &[u8] {
        self.block.get(self.next..).unwrap_or_default()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unread_len(&self) -> usize {
        self.block.len() - self.next
    }

    /// Consumes `len` of the [unread](Self::unread) bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance(&mut self, len: usize) {
        self.next += len;
    }

    /// Whether the next bytes may as well come straight from the reader.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_idle(&self) -> bool {
        self.unread_len() == 0 && self.promised < SMALLEST_BLOCK
    }

    /// As `reader.read_exact(out)`, where a limit allows `spare` more bytes after those.
    #[inline(never)]
    pub fn read_exact(
        &mut self,
        reader: &mut dyn Read,
        out: &mut [u8],
        spare: usize,
    ) -> io::Result<()> {
        let out = self.move_to(out);
        let beyond = self.promised.min(spare);
        if out.is_empty() || out.len() >= LARGEST_BLOCK || beyond < SMALLEST_BLOCK {
            return reader.read_exact(out);
        }
        let wanted = out.len().saturating_add(beyond).min(LARGEST_BLOCK);
        self.block.resize(wanted, 0);
        // Whatever the reader does, the bytes that it has not given do not count as unread.
        self.next = wanted;
        // One `read` waits for no more than `out` needs, even if the promise came from a false count.
        match reader.read(&mut self.block) {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(arrived) => {
                self.block.truncate(arrived);
                self.next = 0;
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        reader.read_exact(self.move_to(out))
    }

    /// Fills the front of `out` with unread bytes, and gives the part that is still empty.
    fn move_to<'a>(&mut self, out: &'a mut [u8]) -> &'a mut [u8] {
        let (front, rest) = out.split_at_mut(self.unread_len().min(out.len()));
        front.copy_from_slice(&self.unread()[..front.len()]);
        self.advance(front.len());
        rest
    }
}
