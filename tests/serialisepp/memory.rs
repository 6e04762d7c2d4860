//! Once a type has been used, its plan, writing and borrowing cost no allocation.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use serde::{Deserialize, Serialize};

use crate::{DOCUMENTED, LATEST, for_orders};

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call is passed on to the system's allocator unchanged.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: passed on from the caller.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: passed on from the caller.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations_when_warm(mut work: impl FnMut()) -> usize {
    work();
    let before = ALLOCATIONS.get();
    work();
    ALLOCATIONS.get() - before
}

#[test]
fn writing_into_exactly_enough_room_allocates_nothing() {
    for_orders(50, |config, order| {
        let len = config.serialize(order).unwrap().len();
        let mut out = Vec::with_capacity(len);
        let write = || {
            out.clear();
            config.append_to(&mut out, order).unwrap();
        };
        assert_eq!((allocations_when_warm(write), out.capacity()), (0, len));
    });
}

#[test]
fn borrowing_and_viewing_allocate_nothing() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Note<'a> {
        id: Result<u8, ()>,
        #[serde(borrow)]
        text: Option<&'a str>,
    }
    let note = Note {
        id: Ok(1),
        text: Some("hello"),
    };
    for config in [DOCUMENTED, LATEST] {
        let bytes = config.serialize(&note).unwrap();
        let read = || {
            assert_eq!(config.deserialize::<Note>(&bytes).unwrap(), note);
            let text = config.view::<Note>(&bytes).unwrap().field("text").unwrap();
            assert_eq!(
                text.option().unwrap().unwrap().read::<&str>().unwrap(),
                "hello"
            );
        };
        assert_eq!(allocations_when_warm(read), 0);
    }
}
