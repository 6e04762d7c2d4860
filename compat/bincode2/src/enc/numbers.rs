//! Writes numbers and lengths, alone and in runs.

use super::write::Writer;
use crate::config::Config;
use crate::error::EncodeError;
use crate::number::{
    Integer, MARKER_U16, MARKER_U32, MARKER_U64, MARKER_U128, NATIVE_ORDER, Number,
};

type Written = Result<(), EncodeError>;

/// Writes a number at its full width.
#[inline(always)]
pub fn fixed<C: Config>(writer: &mut impl Writer, number: impl Number) -> Written {
    writer.write(number.to_bytes(C::IS_BIG_ENDIAN).as_ref())
}

/// Fills the front of `out` with `bytes`, and moves `out` past them.
#[inline(always)]
pub fn fill_front(out: &mut &mut [u8], bytes: &[u8]) {
    let front;
    (front, *out) = core::mem::take(out).split_at_mut(bytes.len());
    front.copy_from_slice(bytes);
}

/// Writes an integer as the settings say.
#[inline]
pub fn integer<C: Config>(writer: &mut impl Writer, number: impl Integer) -> Written {
    if const { !C::IS_VARINT } {
        return fixed::<C>(writer, number);
    }
    if let Some(count) = writer.__counter() {
        *count += varint_len(number);
        return Ok(());
    }
    match number.to_varint() {
        small if small < MARKER_U16 as u128 => writer.write(&[small as u8]),
        _ => marked::<C>(writer, number),
    }
}

/// Writes the length of a string or collection.
#[inline]
pub fn length<C: Config>(writer: &mut impl Writer, len: usize) -> Written {
    // Shortcut: nearly all lengths are small, so this branch costs less than the arithmetic.
    if C::IS_VARINT && len < MARKER_U16 as usize {
        return writer.write(&[len as u8]);
    }
    integer::<C>(writer, len as u64)
}

/// The bytes of a varint, found without a branch, which numbers of mixed sizes would defeat.
#[inline(always)]
fn varint_len(number: impl Integer) -> usize {
    let value = number.to_varint();
    1 + 2 * (value >= MARKER_U16 as u128) as usize
        + 2 * (value > u16::MAX as u128) as usize
        + 4 * (value > u32::MAX as u128) as usize
        + 8 * (value > u64::MAX as u128) as usize
}

/// Writes a varint of several bytes.
fn marked<C: Config>(writer: &mut impl Writer, number: impl Integer) -> Written {
    match number.to_varint() {
        value if value <= u16::MAX as u128 => payload::<C>(writer, MARKER_U16, value as u16),
        value if value <= u32::MAX as u128 => payload::<C>(writer, MARKER_U32, value as u32),
        value if value <= u64::MAX as u128 => payload::<C>(writer, MARKER_U64, value as u64),
        value => payload::<C>(writer, MARKER_U128, value),
    }
}

#[inline(always)]
fn payload<C: Config>(writer: &mut impl Writer, marker: u8, number: impl Number) -> Written {
    // Shortcut: one check serves both parts.
    if let Some([first, rest @ ..]) = writer.__window(1 + size_of_val(&number)) {
        *first = marker;
        rest.copy_from_slice(number.to_bytes(C::IS_BIG_ENDIAN).as_ref());
        return Ok(());
    }
    writer.write(&[marker])?;
    fixed::<C>(writer, number)
}

/// Fills all of `out` with `numbers`.
#[inline]
pub fn fill<N: Number>(out: &mut [u8], numbers: &[N], big_endian: bool) {
    if big_endian == NATIVE_ORDER {
        return out.copy_from_slice(bytemuck::cast_slice(numbers));
    }
    for (number, out) in numbers.iter().zip(out.chunks_exact_mut(size_of::<N>())) {
        out.copy_from_slice(number.to_bytes(big_endian).as_ref());
    }
}

/// Writes numbers at their full width.
#[inline]
pub fn fixed_run<C: Config, N: Number>(writer: &mut impl Writer, numbers: &[N]) -> Written {
    let (bytes, width) = (bytemuck::cast_slice(numbers), size_of::<N>());
    if C::IS_BIG_ENDIAN == NATIVE_ORDER || writer.__counter().is_some() {
        return writer.__write_run(bytes, width);
    }
    let Some(window) = writer.__window(bytes.len()) else {
        return (numbers.iter()).try_for_each(|number| fixed::<C>(writer, *number));
    };
    fill(window, numbers, C::IS_BIG_ENDIAN);
    Ok(())
}

/// Writes integers as the settings say.
#[inline]
pub fn integer_run<C: Config, N: Integer>(writer: &mut impl Writer, numbers: &[N]) -> Written {
    if const { !C::IS_VARINT } {
        return fixed_run::<C, N>(writer, numbers);
    }
    // Shortcut: polywire writes many varints at once.
    #[cfg(feature = "alloc")]
    if !C::IS_BIG_ENDIAN
        && numbers.len() >= crate::number::SHORTEST_VECTOR_RUN
        && (writer.__vec()).is_some_and(|out| N::append_varints(numbers, out))
    {
        return Ok(());
    }
    for number in numbers {
        integer::<C>(writer, *number)?;
    }
    Ok(())
}
