//! Compares the names of fields and variants.

use std::collections::HashMap;
use std::hash::Hash;

const WORDS: usize = 4;

/// The first word starts with the tag and the length. The name's bytes follow from this byte on.
const TEXT_START: usize = 3;
const LONGEST_PACKED: usize = WORDS * 8 - TEXT_START;

/// A name in a plan, which is quick to compare exactly with the name that serde gives.
///
/// The name is packed into words. A derived type's names are literals, whose words are constants,
/// so a short name costs one comparison and no pointer is followed. A format may pack a tag with
/// the name, such as the field's type, and check both at once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name {
    words: [u64; WORDS],
    text: &'static str,
}

impl Name {
    /// The width of a tag.
    pub const TAG_BITS: u32 = 19;

    /// Stands where there is no name. It matches none, not even the empty one.
    pub const NONE: Self = Self {
        words: [u64::MAX; WORDS],
        text: "",
    };

    pub fn new(text: &'static str) -> Self {
        Self::with_tag(text, 0)
    }

    pub fn with_tag(text: &'static str, tag: u32) -> Self {
        debug_assert_eq!(tag >> Self::TAG_BITS, 0);
        let mut words = std::array::from_fn(|index| word(text, index));
        words[0] |= u64::from(tag);
        Self { words, text }
    }

    /// Whether this is `name`, whatever its tag.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is(&self, name: &str) -> bool {
        self.difference(name, 0) >> Self::TAG_BITS == 0
    }

    /// The bits in which the tag differs from `tag`. If the name is another one, some bit above
    /// [`TAG_BITS`](Self::TAG_BITS) is set too.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn difference(&self, name: &str, tag: u32) -> u64 {
        if !self.has_rest_of(name) {
            return u64::MAX;
        }
        self.words[0] ^ (word(name, 0) | u64::from(tag))
    }

    /// Compares what the first word does not hold.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_rest_of(&self, name: &str) -> bool {
        if !crate::SHORTCUTS || name.len() > LONGEST_PACKED {
            return self.text == name;
        }
        // Shortcut: the words hold the whole name.
        let mut index = 1;
        while index < WORDS && 8 * index < TEXT_START + name.len() {
            if self.words[index] != word(name, index) {
                return false;
            }
            index += 1;
        }
        true
    }
}

/// Eight bytes of the packed form of `name`, with no tag.
#[cfg_attr(not(debug_assertions), inline(always))]
fn word(name: &str, index: usize) -> u64 {
    let (bytes, mut word) = (name.as_bytes(), 0);
    if index == 0 {
        word = (name.len().min(LONGEST_PACKED + 1) as u64) << Name::TAG_BITS;
    }
    for place in 0..8 {
        if let Some(&byte) = bytes.get((8 * index + place).wrapping_sub(TEXT_START)) {
            word |= u64::from(byte) << (8 * place);
        }
    }
    word
}

/// The letters of `name` in lower case, without underscores.
fn letters(name: &str) -> impl Iterator<Item = char> {
    (name.chars().filter(|&letter| letter != '_')).flat_map(char::to_lowercase)
}

/// Whether two names differ only in case and underscores, as `userID` and `user_id` do.
pub(crate) fn is_alike(one: &str, other: &str) -> bool {
    letters(one).eq(letters(other))
}

/// The name as Rust would spell it: `user_id` for `userID`, and `http_port` for `HTTPPort`.
pub(crate) fn snake_case(name: &str) -> String {
    let (mut snake, mut previous, mut rest) = (String::new(), '_', name.chars().peekable());
    while let Some(letter) = rest.next() {
        let ends_capitals = rest.peek().is_some_and(|next| next.is_lowercase());
        if letter.is_uppercase() && previous != '_' && (!previous.is_uppercase() || ends_capitals) {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
        previous = letter;
    }
    snake
}

/// For each of our names, the position of the peer's name that stands for it.
///
/// Equal names are paired first. Of the rest, two that are [alike](is_alike) are paired if no third
/// one on either side is like them.
pub(crate) fn pair(ours: &[&str], theirs: &[&str]) -> Vec<Option<usize>> {
    let by_name = only_positions(theirs.iter().copied().enumerate());
    let mut pairs: Vec<_> = (ours.iter())
        .map(|name| by_name.get(name).copied().flatten())
        .collect();
    let mut is_paired = vec![false; theirs.len()];
    for &position in pairs.iter().flatten() {
        is_paired[position] = true;
    }
    let unpaired = |names: &[&str], is_unpaired: &dyn Fn(usize) -> bool| {
        let positions = (0..names.len()).filter(|&position| is_unpaired(position));
        only_positions(positions.map(|at| (at, letters(names[at]).collect::<String>())))
    };
    let their_rest = unpaired(theirs, &|position| !is_paired[position]);
    for (letters, position) in unpaired(ours, &|position| pairs[position].is_none()) {
        if let Some(position) = position {
            pairs[position] = their_rest.get(&letters).copied().flatten();
        }
    }
    pairs
}

/// The position of each key, or `None` for a key that has several.
fn only_positions<K: Hash + Eq>(
    keys: impl Iterator<Item = (usize, K)>,
) -> HashMap<K, Option<usize>> {
    let mut positions = HashMap::new();
    for (position, key) in keys {
        (positions.entry(key))
            .and_modify(|earlier| *earlier = None)
            .or_insert(Some(position));
    }
    positions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_matches_itself_and_nothing_else() {
        let mut names = vec![String::from("\0"), String::from("a\0")];
        for len in 0..40 {
            names.push("a".repeat(len));
            names.extend(
                (0..len).map(|at| format!("{}b{}", "a".repeat(at), "a".repeat(len - at - 1))),
            );
        }
        for text in &names {
            let name = Name::with_tag(text.clone().leak(), 5);
            assert_eq!((name.difference(text, 5), name.difference(text, 4)), (0, 1));
            assert!(names.iter().all(|other| name.is(other) == (text == other)));
            assert!(!Name::NONE.is(text));
        }
    }

    #[test]
    fn names_are_paired_unless_that_is_ambiguous() {
        assert!(is_alike("userID", "user_i_d") && !is_alike("user", "users"));
        assert_eq!(
            ["userID", "HTTPPort", "a_b"].map(snake_case),
            ["user_id", "http_port", "a_b"]
        );
        assert_eq!(pair(&["user_id", "x"], &["y", "userID"]), [Some(1), None]);
        assert_eq!(pair(&["ab", "a_b"], &["aB", "ab"]), [Some(1), Some(0)]);
        assert_eq!(pair(&["ab"], &["aB", "a_b"]), [None]);
        assert_eq!(pair(&["ab", "a_b"], &["AB"]), [None, None]);
    }
}
