//! The short way to write one LEB128 or PVL value, which are the same below 2⁵⁶.

/// For each place of a value's highest bit: the marks of the bytes that another follows, and the
/// length.
const SIZES: [(u32, u8); 32] = {
    let (mut table, mut bit) = ([(0, 0); 32], 0);
    while bit < 28 {
        table[bit] = (0x0080_8080 >> (24 - bit / 7 * 8), bit as u8 / 7 + 1);
        bit += 1;
    }
    table
};

/// Moves each seven of 28 bits into a byte of their own.
#[inline(always)]
fn spread(value: u32) -> u32 {
    // Adding a multiple of some bits moves them up.
    let halves = value + (value & 0x0fff_c000) * 3;
    halves + (halves & 0x3f80_3f80)
}

/// The bytes of a value below 2²⁸, and their count.
#[inline(always)]
fn to_half_word(value: u64) -> (u64, usize) {
    let (marks, len) = SIZES[(value as u32 | 1).ilog2() as usize];
    ((spread(value as u32) | marks).into(), usize::from(len % 8))
}

/// The bytes of a value that takes up to eight, and their count.
#[inline(always)]
pub(crate) fn to_word(value: u64) -> Option<([u8; 8], usize)> {
    let (word, len) = if value < 1 << 28 {
        to_half_word(value)
    } else {
        let (high, len) = match value >> 28 {
            high @ ..0x80 => (high, 1),
            high @ ..0x1000_0000 => to_half_word(high),
            _ => return None,
        };
        let low = spread(value as u32 & 0x0fff_ffff) | 0x8080_8080;
        (high << 32 | u64::from(low), 4 + len)
    };
    Some((word.to_le_bytes(), len))
}
