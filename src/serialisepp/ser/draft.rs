//! Holds a payload whose size is not known ahead, and all that it links to.
//!
//! Each fixed part grows in a block of its own. Blocks are begun in the order that the format
//! lays them out, so at the end they are joined and their offsets filled in, once for any depth.

use std::mem;

use super::errors::too_large;
use super::writer::{Link, offset};
use crate::error::Result;
use crate::serialisepp::plan::WORD;

pub(super) struct Draft {
    /// All that comes before the first block.
    message: Vec<u8>,
    blocks: Vec<Block>,
    /// The block that is being written. The writer has its bytes.
    current: usize,
}

#[derive(Default)]
struct Block {
    bytes: Vec<u8>,
    parent: usize,
    /// Where the offset to this block goes within its parent.
    link: Option<(usize, Link)>,
}

impl Draft {
    pub fn new(message: Vec<u8>) -> Box<Self> {
        Box::new(Self {
            message,
            blocks: vec![Block::default()],
            current: 0,
        })
    }

    /// Begins a block whose offset goes at `position` in the current one.
    pub fn link(&mut self, position: usize, link: Link) {
        self.blocks.push(Block {
            bytes: Vec::new(),
            parent: self.current,
            link: Some((position, link)),
        });
    }

    pub fn unlink_latest(&mut self) {
        self.latest().link = None;
    }

    #[cold]
    pub fn fill_latest(&mut self, bytes: &[u8]) {
        self.latest().bytes = bytes.to_vec();
    }

    fn latest(&mut self) -> &mut Block {
        self.blocks.last_mut().expect("a draft has a first block")
    }

    /// Makes `out` the latest block, and gives the position to write at.
    #[cold]
    pub fn enter_latest(&mut self, out: &mut Vec<u8>) -> usize {
        self.blocks[self.current].bytes = mem::take(out);
        self.current = self.blocks.len() - 1;
        0
    }

    /// Makes `out` the current block's parent, and gives whether the first block has ended.
    pub fn leave(&mut self, out: &mut Vec<u8>) -> bool {
        let left = &mut self.blocks[self.current];
        left.bytes = mem::take(out);
        if self.current == 0 {
            return true;
        }
        self.current = left.parent;
        *out = mem::take(&mut self.blocks[self.current].bytes);
        false
    }

    /// Makes `out` the message with all blocks appended, their offsets counted from `base`.
    pub fn lay_out(self, out: &mut Vec<u8>, base: usize) -> Result<()> {
        *out = self.message;
        out.reserve(self.blocks.iter().map(|block| block.bytes.len()).sum());
        let mut starts = Vec::with_capacity(self.blocks.len());
        for block in self.blocks {
            starts.push(out.len());
            if let Some((position, link)) = block.link {
                let offset = offset(out.len().saturating_sub(base), link).ok_or_else(too_large)?;
                // Only a value that has failed, and will be discarded, can lack the room.
                let slot = out.get_mut(starts[block.parent] + position..);
                if let Some(slot) = slot.and_then(<[u8]>::first_chunk_mut::<WORD>) {
                    *slot = offset;
                }
            }
            out.extend_from_slice(&block.bytes);
        }
        Ok(())
    }

    /// The message as it was before the draft.
    pub fn into_message(self) -> Vec<u8> {
        self.message
    }
}
