//! Values of fewer than eight bits, packed into bytes.
//!
//! ```
//! use polywire::wire::bits;
//!
//! let mut bytes = Vec::new();
//! bits::pack_bools([true, false, true], &mut bytes);
//! assert_eq!(bytes, [0b101]);
//! assert!(bits::unpack_bools(&bytes, 3)?.eq([true, false, true]));
//!
//! bytes.clear();
//! bits::pack_codes::<5>([1, 2, 3], &mut bytes)?;
//! assert_eq!(bytes, [0b0_00001_00, 0b010_00011]);
//! assert!(bits::unpack_codes::<5>(&bytes).eq([1, 2, 3]));
//! # Ok::<(), polywire::Error>(())
//! ```

use alloc::vec::Vec;

use crate::error::{Error, ErrorKind, Result};

/// The first bit of packed codes, set when the padding is long enough to pass for one more.
const PADDING_FLAG: u8 = 0x80;

/// Appends one bit for each of `bools`, lowest bit first, as Hazelcast does. Spare bits are zero.
pub fn pack_bools(bools: impl IntoIterator<Item = bool>, out: &mut Vec<u8>) {
    let bools = bools.into_iter();
    out.reserve(bools.size_hint().0.div_ceil(8));
    let (mut byte, mut filled) = (0, 0);
    for bit in bools {
        byte |= u8::from(bit) << filled;
        filled += 1;
        if filled == 8 {
            out.push(byte);
            (byte, filled) = (0, 0);
        }
    }
    if filled > 0 {
        out.push(byte);
    }
}

/// The first `count` bits of `bytes`, as [`pack_bools`] wrote them.
///
/// # Errors
/// If `bytes` has fewer bits.
#[inline]
pub fn unpack_bools(bytes: &[u8], count: usize) -> Result<impl ExactSizeIterator<Item = bool>> {
    if count.div_ceil(8) > bytes.len() {
        return Err(Error::unexpected_end(bytes.len()));
    }
    Ok((0..count).map(move |index| bytes[index / 8] >> (index % 8) & 1 == 1))
}

/// Appends codes of `BITS` bits each (5 or 6), as in the meta strings of Fury and Fory: highest
/// bit first, after one bit that tells whether the padding could hold another code. No codes take
/// no bytes.
///
/// # Errors
/// If a code does not fit in `BITS` bits; `out` is then unchanged.
pub fn pack_codes<const BITS: usize>(
    codes: impl IntoIterator<Item = u8>,
    out: &mut Vec<u8>,
) -> Result<()> {
    const { assert!(BITS == 5 || BITS == 6, "codes have 5 or 6 bits") };
    let mut codes = codes.into_iter().enumerate().peekable();
    if codes.peek().is_none() {
        return Ok(());
    }
    let start = out.len();
    let (mut pending, mut filled) = (0u16, 1);
    for (index, code) in codes {
        if code >> BITS != 0 {
            out.truncate(start);
            let message = alloc::format!("{code} does not fit in {BITS} bits");
            return Err(Error::new(ErrorKind::OutOfRange, message).in_element(index));
        }
        pending = pending << BITS | u16::from(code);
        filled += BITS;
        if filled >= 8 {
            filled -= 8;
            out.push((pending >> filled) as u8);
        }
    }
    if filled > 0 {
        let padding = 8 - filled;
        out.push((pending << padding) as u8);
        if padding >= BITS {
            out[start] |= PADDING_FLAG;
        }
    }
    Ok(())
}

/// The codes that [`pack_codes`] wrote as `bytes`.
pub fn unpack_codes<const BITS: usize>(bytes: &[u8]) -> impl ExactSizeIterator<Item = u8> {
    const { assert!(BITS == 5 || BITS == 6, "codes have 5 or 6 bits") };
    // Bit positions outgrow a 32-bit `usize` long before byte positions do.
    let count = bytes.first().map_or(0, |first| {
        let room = (8 * bytes.len() as u64 - 1) / BITS as u64;
        room as usize - usize::from(first & PADDING_FLAG != 0)
    });
    (0..count).map(move |index| {
        let bit = 1 + index as u64 * BITS as u64;
        let at = (bit / 8) as usize;
        let pair = u16::from_be_bytes([bytes[at], bytes.get(at + 1).copied().unwrap_or(0)]);
        (pair << (bit % 8) >> (16 - BITS)) as u8
    })
}
