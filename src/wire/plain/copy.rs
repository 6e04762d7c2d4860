//! Copies of bytes, numbers and text, made by the standard library.

use alloc::string::String;
use alloc::vec::Vec;

use super::number::Number;

#[inline]
pub(super) fn put_prefix<const N: usize>(out: &mut Vec<u8>, block: [u8; N], len: usize) {
    out.extend_from_slice(&block[..len.min(N)]);
}

#[inline]
pub(super) fn put_bytes(out: &mut Vec<u8>, bytes: &[u8]) {
    out.extend_from_slice(bytes);
}

pub(super) fn try_put_headed<const N: usize>(_: &mut Vec<u8>, _: [u8; N], _: &[u8]) -> bool {
    false
}

pub(crate) fn copy_short(from: &[u8], to: &mut [u8]) {
    to[..from.len()].copy_from_slice(from);
}

pub(super) fn numbers_from<N: Number>(bytes: &[u8]) -> Vec<N> {
    (bytes
        .chunks_exact(size_of::<N>())
        .map(bytemuck::pod_read_unaligned))
    .collect()
}

pub(crate) fn to_owned(text: &str) -> String {
    text.into()
}

pub(crate) fn ascii(bytes: &[u8]) -> Option<&str> {
    core::str::from_utf8(bytes)
        .ok()
        .filter(|text| text.is_ascii())
}

pub(super) fn into_ascii(bytes: Vec<u8>) -> Result<String, Vec<u8>> {
    Err(bytes)
}
