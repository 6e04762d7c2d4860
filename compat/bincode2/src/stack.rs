//! Refuses nesting that might overflow the thread's stack.
//!
//! The guard goes by the stack's address and counts no levels, so a caller has nothing to undo, and
//! it works without polywire, which needs an allocator.

use core::ops::Range;

pub const TOO_DEEP: &str = "the data nests too deeply for this thread's stack";

/// How far the stack may grow between two close looks.
const STRIDE: usize = 8 << 10;

/// A value that is larger gets a close look of its own, before any frame holds it.
pub const LARGE: usize = 512;

/// The copies of a value that reading it may put on the stack.
const COPIES: usize = if cfg!(debug_assertions) { 12 } else { 4 };

/// What may be used where the stack's size is unknown: half of a Rust thread's default.
const ASSUMED_STACK: usize = if cfg!(target_family = "wasm") {
    512 << 10
} else {
    1 << 20
};

/// The part of the stack that is known to leave room.
pub struct Stack {
    low: usize,
    len: usize,
    /// The positions of the first close look and of the latest.
    first: usize,
    latest: usize,
}

impl Stack {
    pub const fn new() -> Self {
        Self {
            low: 0,
            len: 0,
            first: 0,
            latest: 0,
        }
    }

    /// Whether there is room for another level of nesting, which holds a value of `size` bytes.
    #[inline]
    pub fn has_room(&mut self, size: usize) -> bool {
        (size <= LARGE && position().wrapping_sub(self.low) < self.len) || self.look(size)
    }

    #[inline(never)]
    fn look(&mut self, size: usize) -> bool {
        let here = position();
        if self.first == 0 {
            (self.first, self.latest) = (here, here);
            // Ordinary data never goes further, and so never asks the system.
            if size <= LARGE {
                (self.low, self.len) = (here.saturating_sub(STRIDE), 2 * STRIDE);
                return true;
            }
        }
        self.look_closely(here, size)
    }

    #[cold]
    #[inline(never)]
    fn look_closely(&mut self, here: usize, size: usize) -> bool {
        let latest = core::mem::replace(&mut self.latest, here);
        // A coroutine runs outside the thread's stack.
        let Some(stack) = bounds().filter(|stack| stack.contains(&here)) else {
            if latest.abs_diff(here) > ASSUMED_STACK {
                // The decoder has moved to another stack.
                self.first = here;
            }
            return self.first.saturating_sub(here) < ASSUMED_STACK;
        };
        // Stacks grow downwards, and the next level will take about as much as the last.
        let last_level = match stack.contains(&latest) {
            true => latest.saturating_sub(here),
            false => 0,
        };
        let value = size.saturating_mul(COPIES).min(stack.len() / 2);
        // This much stays free for the innermost value and for making the error.
        let red_zone = (stack.len() / 32).clamp(16 << 10, 48 << 10);
        let floor = stack.start + red_zone + last_level.max(value);
        self.low = floor.max(here.saturating_sub(STRIDE));
        self.len = stack.end.saturating_sub(self.low);
        here > floor
    }
}

#[inline(always)]
fn position() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}

fn bounds() -> Option<Range<usize>> {
    #[cfg(feature = "std")]
    return polywire::bincode::__compat::stack_bounds();
    #[cfg(not(feature = "std"))]
    None
}

/// Runs `read`, which makes a `T`, and keeps a `T` of over `SIZE` bytes out of the caller's frame.
#[cfg(feature = "alloc")]
#[inline(always)]
pub fn apart_if_over<T, const SIZE: usize, R>(read: impl FnOnce() -> R) -> R {
    if const { size_of::<T>() > SIZE } {
        out_of_line(read)
    } else {
        read()
    }
}

/// Runs `work` in a frame of its own.
#[inline(never)]
pub fn out_of_line<R>(work: impl FnOnce() -> R) -> R {
    work()
}
