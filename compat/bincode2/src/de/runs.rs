//! Reads vectors and arrays whose elements can be taken together.
//!
//! bincode reads a run of `u8` in one piece and any other run element by element, which shows in
//! the error when the input ends. The piece that it would have been reading is called a unit here.

#[cfg(any(feature = "alloc", panic = "unwind"))]
use alloc::vec::Vec;

use super::decoder::Decoder;
use super::numbers;
use super::read::Reader;
use crate::config::sealed::{ByteOrder, Integers};
use crate::error::DecodeError;
use crate::number::{Integer, NATIVE_ORDER, Number};

/// The unit of a run of `len` bytes that holds `N`s.
#[inline]
fn unit<N: Number>(len: usize) -> usize {
    match core::any::TypeId::of::<N>() == core::any::TypeId::of::<u8>() {
        true => len,
        false => size_of::<N>(),
    }
}

/// Fills `bytes`, which come after `before` others of their run.
#[inline]
fn fill(
    reader: &mut impl Reader,
    bytes: &mut [u8],
    before: usize,
    unit: usize,
) -> Result<(), DecodeError> {
    match reader.read(bytes) {
        Err(error) if bytes.len() != unit => Err(in_unit(error, before + bytes.len(), unit)),
        read => read,
    }
}

/// Rewords the failure to get the first `asked` bytes of a run as the failure to get one unit.
#[cold]
fn in_unit(error: DecodeError, asked: usize, unit: usize) -> DecodeError {
    match error {
        DecodeError::UnexpectedEnd { additional } => DecodeError::UnexpectedEnd {
            additional: unit - asked.saturating_sub(additional) % unit,
        },
        #[cfg(feature = "std")]
        DecodeError::Io { inner, .. } => DecodeError::Io {
            inner,
            additional: unit,
        },
        other => other,
    }
}

#[inline]
fn to_native<N: Number>(numbers: &mut [N], big_endian: bool) {
    if big_endian != NATIVE_ORDER {
        for number in numbers {
            *number = N::from_bytes(number.to_bytes(NATIVE_ORDER), big_endian);
        }
    }
}

/// The numbers that fill `bytes`.
#[inline]
pub fn array_from<N: Number, const LEN: usize>(bytes: &[u8], big_endian: bool) -> [N; LEN] {
    let mut array = [N::zeroed(); LEN];
    bytemuck::cast_slice_mut(&mut array).copy_from_slice(bytes);
    to_native(&mut array, big_endian);
    array
}

/// Reads an array of numbers at their full width.
#[inline]
pub fn fixed_array<N: Number, D: Decoder, const LEN: usize>(
    decoder: &mut D,
) -> Result<[N; LEN], DecodeError> {
    let (mut array, len) = ([N::zeroed(); LEN], size_of::<[N; LEN]>());
    decoder.claim_bytes_read(len)?;
    if LEN > 0 {
        let bytes = bytemuck::cast_slice_mut(&mut array);
        fill(decoder.reader(), bytes, 0, unit::<N>(len))?;
        to_native(&mut array, D::C::IS_BIG_ENDIAN);
    }
    Ok(array)
}

/// Reads an array of integers as the settings say.
#[inline]
pub fn integer_array<N: Integer, D: Decoder, const LEN: usize>(
    decoder: &mut D,
) -> Result<[N; LEN], DecodeError> {
    if const { !D::C::IS_VARINT } {
        return fixed_array(decoder);
    }
    decoder.claim_bytes_read(size_of::<[N; LEN]>())?;
    let mut array = [N::zeroed(); LEN];
    for number in &mut array {
        *number = numbers::varint::<N, D::C>(decoder.reader(), N::TYPE)?;
    }
    Ok(array)
}

/// Reads `count` numbers in the machine's order, into a vector that grows as they arrive.
#[cfg(any(feature = "alloc", panic = "unwind"))]
pub fn read_gradually<N: Number>(
    reader: &mut impl Reader,
    count: usize,
    unit: usize,
) -> Result<Vec<N>, DecodeError> {
    let first = count.min(super::members::ON_TRUST / size_of::<N>());
    let (mut numbers, mut filled) = (alloc::vec![N::zeroed(); first], 0);
    loop {
        let bytes = bytemuck::cast_slice_mut(&mut numbers[filled..]);
        fill(reader, bytes, filled * size_of::<N>(), unit)?;
        filled = numbers.len();
        if filled == count {
            return Ok(numbers);
        }
        let step = filled.min(count - filled);
        numbers.reserve_exact(step);
        numbers.resize(filled + step, N::zeroed());
    }
}

/// Reads a count and so many numbers at their full width.
#[cfg(any(feature = "alloc", panic = "unwind"))]
#[inline]
pub fn fixed_vec<N: Number, D: Decoder>(decoder: &mut D) -> Result<Vec<N>, DecodeError> {
    let count = numbers::count::<N, D>(decoder)?;
    let (reader, len) = (decoder.reader(), count.saturating_mul(size_of::<N>()));
    let Some(rest) = reader.__rest() else {
        let mut numbers = read_gradually(reader, count, unit::<N>(len))?;
        to_native(&mut numbers, D::C::IS_BIG_ENDIAN);
        return Ok(numbers);
    };
    let Some(bytes) = rest.get(..len) else {
        let additional = unit::<N>(len) - rest.len() % unit::<N>(len);
        return Err(DecodeError::UnexpectedEnd { additional });
    };
    let numbers = if const { size_of::<N>() == 1 } {
        bytemuck::cast_slice(bytes).to_vec()
    } else {
        let each = bytes.chunks_exact(size_of::<N>());
        each.map(|bytes| N::from_slice(bytes, D::C::IS_BIG_ENDIAN))
            .collect()
    };
    reader.consume(len);
    Ok(numbers)
}

/// Reads a count and so many integers as the settings say.
#[cfg(feature = "alloc")]
#[inline]
pub fn integer_vec<N: Integer, D: Decoder>(decoder: &mut D) -> Result<Vec<N>, DecodeError> {
    if const { !D::C::IS_VARINT } {
        return fixed_vec(decoder);
    }
    let count = numbers::count::<N, D>(decoder)?;
    let reader = decoder.reader();
    let on_trust = super::members::ON_TRUST / size_of::<N>();
    let mut numbers = Vec::with_capacity(count.min(reader.__rest().map_or(on_trust, <[u8]>::len)));
    // Shortcut: polywire reads many varints at once, and leaves a bad one to the loop below.
    if !D::C::IS_BIG_ENDIAN && count >= crate::number::SHORTEST_VECTOR_RUN {
        if let Some(rest) = reader.__rest() {
            let used = N::take_varints(rest, count, &mut numbers);
            reader.consume(used);
        }
    }
    while numbers.len() < count {
        numbers.push(numbers::varint::<N, D::C>(reader, N::TYPE)?);
    }
    Ok(numbers)
}

/// Reads a count and so many values of `width` bytes, if a slice holds them all.
///
/// Otherwise it reads nothing, and the plain path finds the error.
#[cfg(feature = "alloc")]
#[inline(always)]
pub fn whole_vec<T, D: Decoder>(
    decoder: &mut D,
    width: usize,
    read: impl Fn(&[u8]) -> T,
) -> Option<Vec<T>> {
    use super::read::SliceReader;
    use crate::error::IntegerType;

    let config = *decoder.config();
    let reader = decoder.reader();
    let rest = reader.__rest()?;
    let mut ahead = super::decoder::DecoderImpl::new(SliceReader::new(rest), config, ());
    let count = numbers::size(&mut ahead, IntegerType::U64).ok()?;
    let start = rest.len() - ahead.reader().unread();
    let bytes = rest[start..].get(..count.checked_mul(width)?)?;
    let values = bytes.chunks_exact(width).map(read).collect();
    reader.consume(start + bytes.len());
    Some(values)
}
