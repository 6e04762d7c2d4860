//! Working memory that a thread keeps from one message for the next, which then allocates nothing.

use std::cell::Cell;
use std::thread::LocalKey;

/// What a thread keeps of one kind of working memory, in bytes.
const LARGEST_KEPT: usize = 16 << 20;

/// The place of one kind of working memory, to be declared in a `thread_local!`.
///
/// It is empty while its memory is in use, so a `Serialize` impl that writes a message of its own
/// gets other memory.
pub(crate) struct Spare<T>(Cell<Option<T>>);

impl<T> Spare<T> {
    pub const fn new() -> Self {
        Self(Cell::new(None))
    }

    /// Takes what this thread kept, if it kept anything.
    #[inline]
    pub fn take(place: &'static LocalKey<Self>) -> Option<T> {
        place.try_with(|spare| spare.0.take()).ok().flatten()
    }

    /// Keeps `memory`, which holds `bytes` of the heap, unless that is too much to leave idle.
    #[inline]
    pub fn keep(place: &'static LocalKey<Self>, memory: T, bytes: usize) {
        if bytes <= LARGEST_KEPT {
            // While the thread shuts down there is nowhere to keep it, which is fine.
            let _ = place.try_with(|spare| spare.0.set(Some(memory)));
        }
    }
}
