//! Asks the operating system where the current thread's stack lies.
//!
//! The `stacker` crate knows more systems, but would bring a C build and a dozen crates to people
//! who come to us for a smaller dependency tree.

use core::ops::Range;

/// The addresses of the stack, if they can be known.
#[inline]
pub(crate) fn bounds() -> Option<Range<usize>> {
    // The answer may come from parsing a file, so it is kept.
    std::thread_local!(static BOUNDS: Option<Range<usize>> = ask_system().or_else(read_memory_map));
    BOUNDS.try_with(Clone::clone).ok()?
}

/// Finds the stack among the mappings that Linux lists, which needs no `unsafe`.
fn read_memory_map() -> Option<Range<usize>> {
    if cfg!(any(miri, not(target_os = "linux"))) {
        return None;
    }
    let marker = 0u8;
    let here = core::ptr::from_ref(core::hint::black_box(&marker)).addr();
    let maps = std::fs::read("/proc/self/maps").ok()?;
    let (mapping, is_main) = String::from_utf8_lossy(&maps).lines().find_map(|line| {
        let (low, high) = line.split(' ').next()?.split_once('-')?;
        let mapping = usize::from_str_radix(low, 16).ok()?..usize::from_str_radix(high, 16).ok()?;
        (mapping.contains(&here)).then(|| (mapping, line.ends_with("[stack]")))
    })?;
    if !is_main {
        return Some(mapping);
    }
    // The main thread's mapping grows on demand, up to the limit of the process.
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let (_, row) = limits.split_once("Max stack size")?;
    let size = row.split_whitespace().next()?.parse().ok()?;
    Some(mapping.end.checked_sub(size)?..mapping.end)
}

#[cfg(any(miri, feature = "forbid-unsafe"))]
fn ask_system() -> Option<Range<usize>> {
    None
}

#[cfg(not(any(miri, feature = "forbid-unsafe")))]
#[allow(unreachable_code, unsafe_code)]
fn ask_system() -> Option<Range<usize>> {
    // musl is left out, since it reports only the part of the main thread's stack that was used.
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

#[cfg(all(test, target_os = "linux"))]
mod tests {
    #[test]
    fn the_memory_map_shows_a_threads_stack() {
        let thread = std::thread::Builder::new().stack_size(512 << 10);
        let both = thread.spawn(|| (super::read_memory_map(), super::bounds()));
        let (listed, asked) = both.unwrap().join().unwrap();
        assert_eq!(listed.unwrap().start, asked.unwrap().start);
    }
}
