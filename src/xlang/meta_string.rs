//! Meta strings: the names of fields, types and namespaces, packed into five or six bits a letter.
//!
//! Each format frames them and numbers the encodings in its own way; the packing is the same.

use crate::error::{Error, Result};
use crate::wire::{bits, text};

/// How a name's characters are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Encoding {
    Utf8,
    /// Five bits each, for `a-z . _ $ |`.
    Lower,
    /// Six bits each, for `a-z A-Z 0-9` and the two specials of an [`Alphabet`].
    SixBit,
    /// Five bits each, with the first letter lowered.
    FirstToLower,
    /// Five bits each, with every capital as `|` and its small letter.
    AllToLower,
}

impl Encoding {
    /// Every encoding, at the index that Fory gives it outside type definitions.
    pub const ALL: [Self; 5] = [
        Self::Utf8,
        Self::Lower,
        Self::SixBit,
        Self::FirstToLower,
        Self::AllToLower,
    ];
}

const FIVE_BIT_SYMBOLS: &[u8] = b"abcdefghijklmnopqrstuvwxyz._$|";
const CAPITAL_MARK: u8 = b'|';

/// The 64 symbols of the six-bit encoding, whose last two depend on the kind of name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Alphabet(&'static [u8; 64]);

impl Alphabet {
    /// Fory's namespaces, and every name in Fury.
    pub const DOTTED: Self =
        Self(b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._");
    /// Fory's type and field names.
    pub const IDENTIFIER: Self =
        Self(b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789$_");

    /// Packs `name` in the encoding that the real systems choose among `allowed`.
    ///
    /// UTF-8 is the last resort, whether it is listed or not.
    pub fn encode(self, name: &str, allowed: &[Encoding]) -> (Encoding, Vec<u8>) {
        let encoding = self.choose(name.as_bytes(), allowed);
        let letters = name.bytes();
        let bytes = match encoding {
            Encoding::Utf8 => name.into(),
            Encoding::SixBit => pack::<6>(letters, self.0),
            Encoding::Lower | Encoding::FirstToLower => {
                pack::<5>(letters.map(|c| c.to_ascii_lowercase()), FIVE_BIT_SYMBOLS)
            }
            Encoding::AllToLower => {
                let marked = letters.flat_map(|c| {
                    let mark = c.is_ascii_uppercase().then_some(CAPITAL_MARK);
                    mark.into_iter().chain([c.to_ascii_lowercase()])
                });
                pack::<5>(marked, FIVE_BIT_SYMBOLS)
            }
        };
        (encoding, bytes)
    }

    fn choose(self, name: &[u8], allowed: &[Encoding]) -> Encoding {
        let is_within = |symbols: &[u8]| name.iter().all(|c| symbols.contains(c));
        let Some(first) = name.first() else {
            return Encoding::Utf8;
        };
        let six_bit = is_within(self.0);
        let letters = six_bit && !name.iter().any(u8::is_ascii_digit);
        let capitals = name.iter().filter(|c| c.is_ascii_uppercase()).count();
        let capitalized = capitals == 1 && first.is_ascii_uppercase();
        let marks_are_shorter = (name.len() + capitals) * 5 < name.len() * 6;
        [
            (Encoding::Lower, is_within(FIVE_BIT_SYMBOLS)),
            (Encoding::FirstToLower, letters && capitalized),
            (Encoding::AllToLower, letters && marks_are_shorter),
            (Encoding::SixBit, six_bit),
        ]
        .into_iter()
        .find(|(encoding, fits)| *fits && allowed.contains(encoding))
        .map_or(Encoding::Utf8, |(encoding, _)| encoding)
    }

    /// Unpacks the name in `bytes`, which start at `offset` in the message.
    pub fn decode(self, encoding: Encoding, bytes: &[u8], offset: usize) -> Result<String> {
        let name = match encoding {
            Encoding::Utf8 => return text::utf8(bytes, offset).map(String::from),
            Encoding::SixBit => unpack::<6>(bytes, self.0),
            Encoding::Lower => unpack::<5>(bytes, FIVE_BIT_SYMBOLS),
            Encoding::FirstToLower => unpack::<5>(bytes, FIVE_BIT_SYMBOLS).map(raise_first),
            Encoding::AllToLower => unpack::<5>(bytes, FIVE_BIT_SYMBOLS).and_then(raise_marked),
        };
        name.ok_or_else(|| Error::invalid_data(offset, "a packed name has an invalid character"))
    }
}

fn raise_first(mut name: String) -> String {
    if let Some(first) = name.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    name
}

fn raise_marked(marked: String) -> Option<String> {
    let mut pieces = marked.split(char::from(CAPITAL_MARK));
    let mut name = String::from(pieces.next()?);
    for piece in pieces {
        let mut letters = piece.chars();
        name.push(letters.next()?.to_ascii_uppercase());
        name.extend(letters);
    }
    Some(name)
}

fn pack<const BITS: usize>(letters: impl Iterator<Item = u8>, symbols: &[u8]) -> Vec<u8> {
    let codes = letters.filter_map(|letter| symbols.iter().position(|&symbol| symbol == letter));
    let mut bytes = Vec::new();
    bits::pack_codes::<BITS>(codes.map(|code| code as u8), &mut bytes)
        .expect("an alphabet has no more symbols than its codes can count");
    bytes
}

fn unpack<const BITS: usize>(bytes: &[u8], symbols: &[u8]) -> Option<String> {
    bits::unpack_codes::<BITS>(bytes)
        .map(|code| symbols.get(usize::from(code)).copied().map(char::from))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packs_and_unpacks_as_fury_does() {
        let vectors = include_str!("../../tests/vectors/fury/meta_strings.jsonl");
        assert_eq!(vectors.lines().count(), 26);
        for line in vectors.lines() {
            let vector: serde_json::Value = serde_json::from_str(line).unwrap();
            let text = |key: &str| vector[key].as_str().unwrap();
            let encoding = match text("encoding") {
                "UTF_8" => Encoding::Utf8,
                "LOWER_SPECIAL" => Encoding::Lower,
                "LOWER_UPPER_DIGIT_SPECIAL" => Encoding::SixBit,
                "FIRST_TO_LOWER_SPECIAL" => Encoding::FirstToLower,
                "ALL_TO_LOWER_SPECIAL" => Encoding::AllToLower,
                other => panic!("unknown encoding {other}"),
            };
            let (name, bytes) = (text("value"), hex::decode(text("hex")).unwrap());
            assert_eq!(Alphabet::DOTTED.decode(encoding, &bytes, 0).unwrap(), name);
            assert_eq!(
                Alphabet::DOTTED.encode(name, &Encoding::ALL),
                (encoding, bytes)
            );
        }
    }

    #[test]
    fn keeps_to_the_allowed_encodings() {
        let allowed = [Encoding::AllToLower, Encoding::SixBit];
        let choice = |name| Alphabet::IDENTIFIER.encode(name, &allowed);
        assert_eq!(choice("x"), (Encoding::AllToLower, vec![0x5c]));
        assert_eq!(choice("Point").0, Encoding::SixBit);
        assert_eq!(choice("a1$").0, Encoding::SixBit);
        assert_eq!(choice("a.b").0, Encoding::Utf8);
        assert_eq!(choice(""), (Encoding::Utf8, vec![]));
    }

    #[test]
    fn reads_back_any_name_under_any_restriction() {
        let symbols: Vec<char> = "aazAZ09._$|é ".chars().collect();
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..5000 {
            let pool = &symbols[..random.usize(1..=symbols.len())];
            let name: String = (0..random.usize(..20))
                .map(|_| pool[random.usize(..pool.len())])
                .collect();
            let mut allowed = Encoding::ALL.to_vec();
            allowed.retain(|_| random.bool());
            for alphabet in [Alphabet::DOTTED, Alphabet::IDENTIFIER] {
                let (encoding, bytes) = alphabet.encode(&name, &allowed);
                assert_eq!(alphabet.decode(encoding, &bytes, 0).unwrap(), name);
            }
        }
    }

    #[test]
    fn refuses_unused_symbols_and_a_dangling_capital_mark() {
        let error = |encoding, byte| Alphabet::DOTTED.decode(encoding, &[byte], 7).unwrap_err();
        assert_eq!(error(Encoding::Lower, 31 << 2).offset(), Some(7));
        assert_eq!(error(Encoding::AllToLower, 29 << 2).offset(), Some(7));
    }
}
