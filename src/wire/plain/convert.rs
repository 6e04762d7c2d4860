//! Runs of numbers that change on their way, one number at a time.

use alloc::vec::Vec;

use super::number::Number;

pub(crate) fn collect<N: Number, I: ExactSizeIterator<Item = N>>(start: impl Fn() -> I) -> Vec<N> {
    start().collect()
}

pub(crate) fn append<N: Number>(numbers: impl ExactSizeIterator<Item = N>, out: &mut Vec<u8>) {
    numbers.for_each(|number| out.extend_from_slice(bytemuck::bytes_of(&number)));
}
