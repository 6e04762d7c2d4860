//! Names in a form that is quick to compare.

/// A 64-bit hash that stands for the name of a field or variant. That of a literal folds to a
/// constant, so a derived type's name is checked by one comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Key(pub u64);

impl Key {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of(name: &str) -> Self {
        let (mut hash, mut rest) = (mix(0, name.len() as u64), name.as_bytes());
        while let Some((word, after)) = rest.split_first_chunk() {
            (hash, rest) = (mix(hash, u64::from_le_bytes(*word)), after);
        }
        Self(mix(hash, first_word(rest)))
    }
}

/// Adds `word` to `hash`. No two words give one result.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) const fn mix(hash: u64, word: u64) -> u64 {
    let product = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ (product >> 29)
}

/// The first eight bytes, with zeros for those that are missing.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn first_word(bytes: &[u8]) -> u64 {
    let (mut word, len) = ([0; 8], bytes.len().min(8));
    word[..len].copy_from_slice(&bytes[..len]);
    u64::from_le_bytes(word)
}
