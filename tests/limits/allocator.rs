//! An allocator that counts for each thread, so that tests can run side by side.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// Allocations and reallocations.
    pub calls: usize,
    /// The bytes that those asked for.
    pub total: usize,
    /// The most bytes held at once.
    pub peak: usize,
    /// The bytes still held at the end.
    pub kept: isize,
}

const NONE: Usage = Usage {
    calls: 0,
    total: 0,
    peak: 0,
    kept: 0,
};

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(NONE) };
}

/// What this thread allocates during `work`.
pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(NONE);
    let result = work();
    (result, USAGE.get())
}

fn count(freed: usize, taken: usize) {
    let mut usage = USAGE.get();
    usage.calls += usize::from(taken > 0);
    usage.total = usage.total.saturating_add(taken);
    usage.kept = usage.kept.saturating_add(taken as isize - freed as isize);
    usage.peak = usage.peak.max(usage.kept.max(0) as usize);
    USAGE.set(usage);
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to `System` unchanged, and counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, size) }
    }
}

#[test]
fn counts_calls_and_bytes() {
    let (_kept, usage) = measure(|| {
        drop(std::hint::black_box(vec![0u8; 100]));
        std::hint::black_box(vec![0u8; 30])
    });
    assert_eq!(
        (usage.calls, usage.total, usage.peak, usage.kept),
        (2, 130, 100, 30)
    );
}
