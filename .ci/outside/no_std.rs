//! A `no_std` library with an allocator, which uses the formats that work without `std`.

#![no_std]

extern crate alloc;

use alloc::string::String;
use alloc::vec::Vec;
use core::alloc::{GlobalAlloc, Layout};

#[derive(PartialEq, serde::Serialize, serde::Deserialize)]
struct Packet {
    sender: String,
    samples: Vec<i16>,
}

/// Whether a packet is the same after it was written and read, in each format and by the layer.
#[unsafe(no_mangle)]
pub extern "C" fn round_trip(sample: i16) -> bool {
    let packet = Packet {
        sender: "probe".into(),
        samples: alloc::vec![sample; 40],
    };
    let legacy = bincode::config::legacy();
    let (Ok(first), Ok(second), Ok(by_layer)) = (
        polywire::bincode::to_bytes(&packet),
        polywire::mysql::to_bytes(&packet),
        bincode::serde::encode_to_vec(&packet, legacy),
    ) else {
        return false;
    };
    let reads = [
        polywire::bincode::from_bytes::<Packet>(&first).ok(),
        polywire::mysql::from_bytes(&second).ok(),
        (bincode::serde::decode_from_slice(&first, legacy).ok()).map(|(read, _)| read),
    ];
    by_layer == first && reads.iter().all(|read| read.as_ref() == Some(&packet))
}

unsafe extern "C" {
    fn aligned_alloc(alignment: usize, size: usize) -> *mut u8;
    fn free(block: *mut u8);
    safe fn abort() -> !;
}

struct CAllocator;

#[global_allocator]
static ALLOCATOR: CAllocator = CAllocator;

// SAFETY: C's allocator gives blocks of the size and alignment that it is asked for.
unsafe impl GlobalAlloc for CAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the size is a multiple of the alignment, as C demands.
        unsafe { aligned_alloc(layout.align(), layout.pad_to_align().size()) }
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the block came from `aligned_alloc`.
        unsafe { free(block) }
    }
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    abort()
}

/// The prebuilt `alloc` names this routine for unwinding, which never happens here.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}
