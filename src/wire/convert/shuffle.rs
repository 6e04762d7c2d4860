//! Moves the bytes of many rows to the same places in as many other rows.

use alloc::vec::Vec;

/// The bytes that one instruction moves.
const BLOCK: usize = 16;

/// In a block's mask, a byte that stays as it is.
const KEEP: u8 = 0x80;

/// A byte's position in a source row, and in a target row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub from: usize,
    pub to: usize,
}

/// Moves that fit in one block of each row.
#[derive(Debug)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
struct Block {
    start: Move,
    /// For each byte of the target, the byte of the source.
    mask: [u8; BLOCK],
}

impl Block {
    /// Takes out of `moves` the first in the target, and those that fit in a block with it.
    fn take(moves: &mut Vec<Move>, target_size: usize) -> Option<Self> {
        let first = *moves.iter().min_by_key(|one| one.to)?;
        let to = first.to.min(target_size.checked_sub(BLOCK)?);
        let is_near = |one: &&Move| one.to < to + BLOCK && one.from + BLOCK > first.from;
        let from = moves.iter().filter(is_near).map(|one| one.from).min()?;
        let mut mask = [KEEP; BLOCK];
        moves.retain(|one| {
            let fits = one.to < to + BLOCK && (from..from + BLOCK).contains(&one.from);
            if fits {
                mask[one.to - to] = (one.from - from) as u8;
            }
            !fits
        });
        let start = Move { from, to };
        Some(Self { start, mask })
    }
}

/// Invariant: a block starts within its source row, and ends within its target row.
#[derive(Debug)]
pub(crate) struct Shuffle {
    moves: Vec<Move>,
    /// The same moves; none if a target row is shorter than a block.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    blocks: Vec<Block>,
    source_size: usize,
    target_size: usize,
}

impl Shuffle {
    /// # Panics
    /// If a move lies outside rows of these sizes.
    pub fn new(moves: Vec<Move>, source_size: usize, target_size: usize) -> Self {
        assert!(
            moves
                .iter()
                .all(|one| one.from < source_size && one.to < target_size)
        );
        let mut left = moves.clone();
        let blocks = core::iter::from_fn(|| Block::take(&mut left, target_size)).collect();
        Self {
            moves,
            blocks,
            source_size,
            target_size,
        }
    }

    /// Fills the places of the moves, which hold zeros, in the first `rows` rows of `target`.
    ///
    /// # Panics
    /// If either side has fewer rows, or `source` lacks 16 bytes of slack after them.
    pub fn apply(&self, source: &[u8], target: &mut [u8], rows: usize) {
        assert!(rows.saturating_mul(self.source_size).saturating_add(BLOCK) <= source.len());
        assert!(rows.saturating_mul(self.target_size) <= target.len());
        #[cfg(target_arch = "x86_64")]
        if !self.blocks.is_empty() && std::is_x86_feature_detected!("ssse3") {
            // SAFETY: the CPU has SSSE3, and the lengths were just checked.
            return unsafe { self.apply_blocks(source, target, rows) };
        }
        self.apply_bytes(source, target, rows);
    }

    fn apply_bytes(&self, source: &[u8], target: &mut [u8], rows: usize) {
        for row in 0..rows {
            let source = &source[row * self.source_size..];
            let target = &mut target[row * self.target_size..];
            (self.moves.iter()).for_each(|one| target[one.to] = source[one.from]);
        }
    }

    /// # Safety
    /// The CPU has SSSE3, both sides have `rows` rows, and `source` has a block more.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "ssse3")]
    unsafe fn apply_blocks(&self, source: &[u8], target: &mut [u8], rows: usize) {
        use core::arch::x86_64::{
            __m128i, _MM_HINT_T0, _mm_loadu_si128, _mm_or_si128, _mm_prefetch, _mm_shuffle_epi8,
            _mm_storeu_si128,
        };

        let (source_size, target_size) = (self.source_size, self.target_size);
        let mut fetched = 0;
        for &Block { start, mask } in &self.blocks {
            // The next rows are likely to follow these, so each cache line of them is asked for.
            let fetches = start.to + BLOCK > fetched;
            if fetches {
                fetched = start.to + 64;
            }
            for row in 0..rows {
                // SAFETY: by the invariant, the target's block is within its row, and the source's
                // ends less than a block past its row. The loads and the store need no alignment,
                // and a prefetch may name any address.
                unsafe {
                    let from = source.as_ptr().add(row * source_size + start.from).cast();
                    let to = target
                        .as_mut_ptr()
                        .add(row * target_size + start.to)
                        .cast::<__m128i>();
                    if fetches {
                        _mm_prefetch::<_MM_HINT_T0>(
                            to.cast::<i8>().wrapping_add(rows * target_size),
                        );
                    }
                    let mask = _mm_loadu_si128(mask.as_ptr().cast());
                    let moved = _mm_shuffle_epi8(_mm_loadu_si128(from), mask);
                    _mm_storeu_si128(to, _mm_or_si128(_mm_loadu_si128(to), moved));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_move_what_single_bytes_do() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..500 {
            let (source_size, target_size, rows) =
                (rng.usize(1..70), rng.usize(1..70), rng.usize(..5));
            let mut pick = |to| {
                rng.bool().then(|| Move {
                    from: rng.usize(..source_size),
                    to,
                })
            };
            let moves: Vec<_> = (0..target_size).filter_map(&mut pick).collect();
            let source: Vec<_> = (0..rows * source_size + BLOCK)
                .map(|_| rng.u8(..))
                .collect();
            let mut row = vec![7; target_size];
            moves.iter().for_each(|one| row[one.to] = 0);
            let (mut found, mut expected) = (row.repeat(rows), row.repeat(rows));
            let shuffle = Shuffle::new(moves, source_size, target_size);
            shuffle.apply(&source, &mut found, rows);
            shuffle.apply_bytes(&source, &mut expected, rows);
            assert_eq!(found, expected);
        }
    }
}
