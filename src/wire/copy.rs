//! Copies of bytes, numbers and text that are quicker than the standard library's when they are short.

#![allow(unsafe_code)]

use alloc::string::String;
use alloc::vec::Vec;

use super::number::Number;

/// Appends the first `len` bytes of `block`, with one store of all of it if there is room.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn put_prefix<const N: usize>(out: &mut Vec<u8>, block: [u8; N], len: usize) {
    let (start, len) = (out.len(), len.min(N));
    if out.capacity() - start < N {
        return put_exact(out, block, len);
    }
    // SAFETY: `N` bytes are spare, and the length takes in only bytes that were just written.
    unsafe {
        out.as_mut_ptr().add(start).cast::<[u8; N]>().write(block);
        out.set_len(start + len);
    }
}

#[cold]
#[inline(never)]
fn put_exact<const N: usize>(out: &mut Vec<u8>, block: [u8; N], len: usize) {
    out.extend_from_slice(&block[..len]);
}

#[inline]
pub(super) fn put_bytes(out: &mut Vec<u8>, bytes: &[u8]) {
    out.reserve(bytes.len());
    let start = out.len();
    // SAFETY: `bytes.len()` bytes are spare, and `out` cannot overlap `bytes`.
    unsafe {
        copy(bytes, out.as_mut_ptr().add(start));
        out.set_len(start + bytes.len());
    }
}

/// Appends `head` and then `bytes`, if there is room for both.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn try_put_headed<const N: usize>(
    out: &mut Vec<u8>,
    head: [u8; N],
    bytes: &[u8],
) -> bool {
    let start = out.len();
    if out.capacity() - start < N + bytes.len() {
        return false;
    }
    // SAFETY: there is room for both, `out` cannot overlap `bytes`, and the length takes in only
    // bytes that were just written.
    unsafe {
        let to = out.as_mut_ptr().add(start);
        to.cast::<[u8; N]>().write(head);
        copy_lines(bytes, to.add(N));
        out.set_len(start + N + bytes.len());
    }
    true
}

/// Copies `from` to the front of `to`, with no call if that takes no more than 128 bytes.
///
/// # Panics
/// If `to` is the shorter.
#[inline(always)]
pub(crate) fn copy_short(from: &[u8], to: &mut [u8]) {
    let to = &mut to[..from.len()];
    // SAFETY: `to` is as long as `from`, and being borrowed mutably it does not overlap it.
    unsafe { copy_lines(from, to.as_mut_ptr()) }
}

/// As [`copy`], with blocks for up to 128 bytes.
///
/// # Safety
/// As [`copy`].
#[inline(always)]
unsafe fn copy_lines(from: &[u8], to: *mut u8) {
    // SAFETY: passed on from the caller, and no block is longer than `from`.
    unsafe {
        match from.len() {
            65..=128 => copy_both_ends(from, to, 64),
            33..=64 => copy_both_ends(from, to, 32),
            _ => copy(from, to),
        }
    }
}

/// Copies up to 32 bytes as two blocks that overlap in the middle, and more with `memcpy`.
///
/// # Safety
/// `to` must be valid for writing `from.len()` bytes, and must not overlap `from`.
#[inline]
pub(super) unsafe fn copy(from: &[u8], to: *mut u8) {
    let len = from.len();
    // SAFETY: passed on from the caller, and no block is longer than `from`.
    unsafe {
        match len {
            33.. => to.copy_from_nonoverlapping(from.as_ptr(), len),
            16.. => copy_both_ends(from, to, 16),
            8.. => copy_both_ends(from, to, 8),
            4.. => copy_both_ends(from, to, 4),
            1.. => {
                copy_both_ends(from, to, 1);
                to.add(len / 2).write(from.as_ptr().add(len / 2).read());
            }
            0 => {}
        }
    }
}

/// Copies the first `size` bytes and the last.
///
/// # Safety
/// As [`copy`], and `from` has at least `size` bytes.
#[inline(always)]
unsafe fn copy_both_ends(from: &[u8], to: *mut u8, size: usize) {
    let (last, from) = (from.len() - size, from.as_ptr());
    // SAFETY: both blocks lie within the first `from.len()` bytes of both sides.
    unsafe {
        to.copy_from_nonoverlapping(from, size);
        to.add(last).copy_from_nonoverlapping(from.add(last), size);
    }
}

/// The whole numbers in `bytes`, which hold them as memory does.
#[inline]
pub(super) fn numbers_from<N: Number>(bytes: &[u8]) -> Vec<N> {
    // SAFETY: any bytes make a valid `Number`.
    unsafe { copy_to_vec(bytes) }
}

/// Copies all whole `T`s out of `bytes`. A safe loop is held to baseline SSE2, where `memcpy` uses
/// the widest moves of the machine.
///
/// # Safety
/// Any bytes must make a valid `T`.
#[inline]
pub(super) unsafe fn copy_to_vec<T>(bytes: &[u8]) -> Vec<T> {
    let count = bytes.len().checked_div(size_of::<T>()).unwrap_or(0);
    let mut values = Vec::<T>::with_capacity(count);
    // SAFETY: both sides hold the bytes of `count` values, which the caller says are valid.
    unsafe {
        let to = values.as_mut_ptr().cast::<u8>();
        to.copy_from_nonoverlapping(bytes.as_ptr(), count * size_of::<T>());
        values.set_len(count);
    }
    values
}

/// As [`str::to_owned`], without a call to `memcpy` for a short string.
#[inline]
pub(crate) fn to_owned(text: &str) -> String {
    let mut bytes = Vec::with_capacity(text.len());
    // SAFETY: the new allocation has room for all of `text`, and so holds UTF-8 afterwards.
    unsafe {
        copy(text.as_bytes(), bytes.as_mut_ptr());
        bytes.set_len(text.len());
        String::from_utf8_unchecked(bytes)
    }
}

/// The bytes as a string, if they are all ASCII.
#[inline]
pub(crate) fn ascii(bytes: &[u8]) -> Option<&str> {
    // SAFETY: ASCII is UTF-8. A second check by `from_utf8` would double the cost of a short string.
    is_ascii(bytes).then(|| unsafe { core::str::from_utf8_unchecked(bytes) })
}

/// As [`ascii`], for owned bytes, which come back if they are not.
#[inline]
pub(super) fn into_ascii(bytes: Vec<u8>) -> Result<String, Vec<u8>> {
    match is_ascii(&bytes) {
        // SAFETY: ASCII is UTF-8.
        true => Ok(unsafe { String::from_utf8_unchecked(bytes) }),
        false => Err(bytes),
    }
}

/// Whole words that overlap, where the standard library loops over the last bytes. The classes of
/// length are those of a short copy, whose branches the processor can then foresee.
#[inline]
fn is_ascii(bytes: &[u8]) -> bool {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn all_bits(words: &[u8]) -> u64 {
        let words = words.chunks_exact(8).filter_map(<[u8]>::first_chunk);
        words.fold(0, |bits, word| bits | u64::from_ne_bytes(*word))
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn both_ends<const SIZE: usize>(bytes: &[u8]) -> u64 {
        all_bits(&bytes[..SIZE]) | all_bits(&bytes[bytes.len() - SIZE..][..SIZE])
    }
    let bits = if bytes.len() > 64 {
        all_bits(bytes) | both_ends::<8>(bytes)
    } else if bytes.len() > 32 {
        both_ends::<32>(bytes)
    } else if bytes.len() >= 16 {
        both_ends::<16>(bytes)
    } else if bytes.len() >= 8 {
        both_ends::<8>(bytes)
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u64::from(u32::from_ne_bytes(*first) | u32::from_ne_bytes(*last))
    } else if let (Some(first), Some(last)) = (bytes.first(), bytes.last()) {
        u64::from(first | bytes[bytes.len() / 2] | last)
    } else {
        0
    };
    bits & 0x8080_8080_8080_8080 == 0
}
