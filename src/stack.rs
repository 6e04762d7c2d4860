//! Tells whether the thread's stack has room for another level of nesting.

use core::mem::MaybeUninit;
use core::ops::Range;

/// What must stay free for the innermost value and for making the error.
const RED_ZONE: usize = 48 << 10;

/// The addresses of the thread's stack, if they can be known.
#[inline]
pub fn bounds() -> Option<Range<usize>> {
    #[cfg(feature = "std")]
    return crate::wire::thread_stack::bounds();
    #[cfg(not(feature = "std"))]
    None
}

/// An address in the caller's frame. Stacks grow downwards.
#[inline(always)]
fn position() -> usize {
    let marker = MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// The thread's stack, if `here` is in it. A coroutine runs outside it.
#[inline]
fn stack_around(here: usize) -> Option<Range<usize>> {
    bounds().filter(|stack| stack.contains(&here))
}

/// Whether two more levels fit below `here`, if each takes as much as the step from `before`.
#[inline]
fn fits(stack: &Range<usize>, here: usize, before: usize) -> bool {
    let frame = before.min(stack.end).saturating_sub(here);
    here - stack.start > RED_ZONE.min(stack.len() / 2) + 2 * frame
}

/// Whether another level fits, or the stack's size is unknown.
///
/// The caller asks at every level from some depth on, and `is_first` marks that depth.
#[cfg(feature = "std")]
#[inline]
pub(crate) fn has_room(is_first: bool) -> bool {
    std::thread_local!(static LATEST: core::cell::Cell<usize> = const { core::cell::Cell::new(0) });
    let here = position();
    let latest = LATEST.replace(here);
    let before = if is_first { here } else { latest };
    stack_around(here).is_none_or(|stack| fits(&stack, here, before))
}

#[cfg(not(feature = "std"))]
#[inline]
pub(crate) fn has_room(_is_first: bool) -> bool {
    true
}

/// A depth limit by stack use alone, for bincode's users, whose data never had a fixed limit.
///
/// It keeps the addresses that are known to be safe and counts no levels. So nothing is left to do
/// after a nested value, and the frames of a recursion are no larger than bincode's.
#[derive(Clone, Copy, Debug)]
pub struct StackGuard {
    /// The lowest safe address.
    floor: usize,
    /// How many addresses from there on are safe.
    len: usize,
}

impl Default for StackGuard {
    #[inline]
    fn default() -> Self {
        Self::around(position())
    }
}

impl StackGuard {
    /// What a message may use without a look at the stack, so that ordinary data pays nothing.
    const UNCHECKED: usize = 16 << 10;

    /// What it may use from one look to the next.
    const STEP: usize = 2 << 10;

    /// What it may use where the stack's size is unknown: half of a Rust thread's default.
    const ASSUMED_STACK: usize = if cfg!(target_family = "wasm") {
        512 << 10
    } else {
        1 << 20
    };

    /// A guard that starts to measure at its first level.
    pub const fn new() -> Self {
        Self { floor: 0, len: 0 }
    }

    #[inline]
    fn around(start: usize) -> Self {
        Self {
            floor: start.saturating_sub(Self::UNCHECKED),
            len: 2 * Self::UNCHECKED,
        }
    }

    /// Whether the stack allows one more level.
    #[inline]
    pub fn enter(&mut self) -> bool {
        self.is_known_safe() || self.extend()
    }

    /// Whether it is known to allow one, without another look at it.
    #[inline]
    pub fn is_known_safe(&self) -> bool {
        position().wrapping_sub(self.floor) < self.len
    }

    #[cold]
    #[inline(never)]
    fn extend(&mut self) -> bool {
        let (here, ceiling) = (position(), self.floor.saturating_add(self.len));
        let stack = stack_around(here);
        let is_same_stack = here < ceiling
            && match &stack {
                Some(stack) => stack.contains(&ceiling.saturating_sub(Self::UNCHECKED)),
                None => self.floor.saturating_sub(here) <= Self::ASSUMED_STACK,
            };
        if !is_same_stack {
            // The guard is new, or its deserializer has been moved since it was made.
            *self = Self::around(here);
            return true;
        }
        let has_room = match stack {
            Some(stack) => fits(&stack, here, self.floor),
            None => ceiling - here < Self::ASSUMED_STACK + Self::UNCHECKED,
        };
        if has_room {
            self.floor = self.floor.min(here.saturating_sub(Self::STEP));
            self.len = ceiling - self.floor;
        }
        has_room
    }
}
