//! The one hash function behind type definitions, struct versions and long names.

const SEED: u32 = 47;

/// The first half of the 128-bit MurmurHash3 for x64.
pub(crate) fn mm3(mut bytes: &[u8]) -> u64 {
    // The crate reads from an `io::Read`, and reading a slice cannot fail.
    murmur3::murmur3_x64_128(&mut bytes, SEED).unwrap_or_default() as u64
}

/// The hash that fills the header of a type definition above its `low_bits` of flags.
///
/// It is made positive as a Java `long`, so the one value with no opposite stays as it is.
pub(crate) fn header_hash(bytes: &[u8], low_bits: u32) -> u64 {
    ((mm3(bytes) << low_bits) as i64).unsigned_abs()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_the_struct_hashes_that_fory_writes() {
        let low_half = |text: &str| (mm3(text.as_bytes()) as u32).to_le_bytes();
        assert_eq!(low_half("x,5,0,0;y,5,0,0;"), [0x68, 0x60, 0x8b, 0x24]);
        assert_eq!(low_half(""), [0x3a, 0xa1, 0xe9, 0x0b]);
    }

    #[test]
    fn gives_the_type_definition_header_that_fory_writes() {
        let body_and_size = hex::decode("c26440055c4005600800").unwrap();
        let header = header_hash(&body_and_size, 12) | 8;
        assert_eq!(hex::encode(header.to_le_bytes()), "08b0cd7c248daf6d");
    }
}
