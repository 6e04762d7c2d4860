//! A depth limit by stack use, for bincode's users, whose deep data has never had a fixed limit.

use crate::wire::thread_stack;

/// The levels that pass without a look at the stack, so that ordinary data pays nothing.
const UNCHECKED_LEVELS: usize = 8;

/// What must stay free for the innermost value and for making the error.
const RED_ZONE: usize = 48 << 10;

/// What may be used where the stack's size is unknown: half of a Rust thread's default.
const ASSUMED_STACK: usize = if cfg!(target_family = "wasm") {
    512 << 10
} else {
    1 << 20
};

/// Refuses a level of nesting that might overflow the thread's stack.
#[derive(Clone, Copy, Debug, Default)]
pub struct StackGuard {
    level: usize,
    /// The stack's address at the first level that was checked, and at the latest.
    first: usize,
    latest: usize,
}

impl StackGuard {
    /// Goes one level deeper if the stack allows.
    #[inline(always)]
    pub fn enter(&mut self) -> bool {
        let fits = self.level < UNCHECKED_LEVELS || self.has_room();
        self.level += usize::from(fits);
        fits
    }

    /// Undoes one successful [`enter`](Self::enter).
    #[inline(always)]
    pub fn leave(&mut self) {
        self.level = self.level.wrapping_sub(1);
    }

    #[cold]
    #[inline(never)]
    fn has_room(&mut self) -> bool {
        let marker = 0u8;
        let here = core::ptr::from_ref(core::hint::black_box(&marker)).addr();
        if self.level == UNCHECKED_LEVELS {
            (self.first, self.latest) = (here, here);
        }
        // Stacks grow downwards, and the next level will take about as much as the last.
        let frame = core::mem::replace(&mut self.latest, here).saturating_sub(here);
        // A coroutine runs outside the thread's stack.
        match thread_stack::bounds().filter(|stack| stack.contains(&here)) {
            Some(stack) => here - stack.start > RED_ZONE + 2 * frame,
            None => self.first.abs_diff(here) < ASSUMED_STACK,
        }
    }
}
