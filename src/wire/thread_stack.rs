//! Asks the operating system where the current thread's stack lies.
//!
//! The `stacker` crate knows more systems, but would bring a C build and a dozen crates to people
//! who come to us for a smaller dependency tree.

#![allow(unsafe_code)]

use core::ops::Range;

/// The addresses of the stack, if they can be known.
#[cfg(feature = "__stack-guard")]
pub(crate) fn bounds() -> Option<Range<usize>> {
    // On Linux's main thread the answer comes from parsing a file, so it is kept.
    std::thread_local!(static BOUNDS: Option<Range<usize>> = ask_system());
    BOUNDS.try_with(Clone::clone).ok()?
}

#[cfg(not(feature = "__stack-guard"))]
pub(crate) fn bounds() -> Option<Range<usize>> {
    None
}

#[cfg(feature = "__stack-guard")]
#[allow(unreachable_code)]
fn ask_system() -> Option<Range<usize>> {
    // Not musl, which reports only the part of the main thread's stack that has been used.
    #[cfg(any(all(target_os = "linux", target_env = "gnu"), target_os = "android"))]
    // SAFETY: the attributes are read and destroyed only after the first call has filled them.
    unsafe {
        let mut attributes = core::mem::MaybeUninit::uninit();
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
            return None;
        }
        let (mut low, mut size) = (core::ptr::null_mut(), 0);
        let status = libc::pthread_attr_getstack(attributes.as_ptr(), &mut low, &mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        return (status == 0).then(|| low.addr()..low.addr().saturating_add(size));
    }

    #[cfg(target_vendor = "apple")]
    // SAFETY: both calls only read the description of the running thread.
    unsafe {
        let thread = libc::pthread_self();
        let high = libc::pthread_get_stackaddr_np(thread).addr();
        return Some(high.saturating_sub(libc::pthread_get_stacksize_np(thread))..high);
    }

    #[cfg(windows)]
    {
        #[link(name = "kernel32")]
        unsafe extern "system" {
            fn GetCurrentThreadStackLimits(low: *mut usize, high: *mut usize);
        }
        let (mut low, mut high) = (0, 0);
        // SAFETY: the call writes one address through each pointer.
        unsafe { GetCurrentThreadStackLimits(&mut low, &mut high) };
        return Some(low..high);
    }

    None
}
