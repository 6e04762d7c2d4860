//! The hyphenated text of a UUID.

const LEN: usize = 36;
const DIGITS: &[u8; 16] = b"0123456789abcdef";
const HYPHENS: [usize; 4] = [8, 13, 18, 23];

fn digit_places() -> impl Iterator<Item = usize> {
    (0..LEN).filter(|place| !HYPHENS.contains(place))
}

/// The bits that `text` spells, in either case.
pub fn parse(text: &str) -> Option<u128> {
    let text = text.as_bytes();
    let is_grouped = text.len() == LEN && HYPHENS.iter().all(|&place| text[place] == b'-');
    let add_digit = |number: u128, place: usize| {
        Some(number << 4 | u128::from(char::from(text[place]).to_digit(16)?))
    };
    is_grouped.then(|| digit_places().try_fold(0, add_digit))?
}

/// Lends the text of `uuid` to `take`.
pub fn with_text<T>(uuid: &[u8; 16], take: impl FnOnce(&str) -> T) -> T {
    let mut text = [b'-'; LEN];
    // These are the places of each byte's two digits.
    let places = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];
    for (place, byte) in places.into_iter().zip(uuid) {
        text[place] = DIGITS[usize::from(byte >> 4)];
        text[place + 1] = DIGITS[usize::from(byte & 0xf)];
    }
    take(core::str::from_utf8(&text).expect("the digits are ASCII"))
}
