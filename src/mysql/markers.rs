//! The newtype names by which the wrappers tell this format what they ask for.

pub(super) const COMPOUND: &str = "$polywire::mysql::Compound";
pub(super) const NON_IGNORABLE: &str = "$polywire::mysql::NonIgnorable";
pub(super) const SIGNED_ENUM: &str = "$polywire::mysql::SignedEnum";
pub(super) const BYTE_STRING: &str = "$polywire::mysql::ByteString";
pub(super) const GTID_SET: &str = "$polywire::mysql::GtidSet";
/// This name and the next are followed by a number.
pub(super) const FIXED: &str = "$polywire::mysql::Fixed";
pub(super) const BOUNDED: &str = "$polywire::mysql::Bounded";

/// A departure from a type's default bytes. It has no effect on types that it is not meant for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Default,
    /// A struct's size counts its field id.
    Compound,
    /// An enum's variant index is a signed integer.
    SignedEnum,
    /// An unsigned integer or a variant index takes this many bytes.
    Fixed(u32),
    /// A string has at most this many bytes.
    Bounded(u32),
    /// A string is the text of a set of GTIDs, which is stored in its binary form.
    GtidSet,
}

impl Form {
    /// The form that the newtype struct `name` asks for. Names are constants, so the search folds
    /// away once it is inlined.
    #[inline(always)]
    pub fn named(name: &str) -> Option<Self> {
        match name {
            COMPOUND => Some(Self::Compound),
            GTID_SET => Some(Self::GtidSet),
            SIGNED_ENUM => Some(Self::SignedEnum),
            _ => match number_after(FIXED, name) {
                Some(width @ 1..=8) => Some(Self::Fixed(width)),
                _ => number_after(BOUNDED, name).map(Self::Bounded),
            },
        }
    }
}

#[inline(always)]
fn number_after(stem: &str, name: &str) -> Option<u32> {
    let digits = name
        .strip_prefix(stem)
        .filter(|digits| !digits.is_empty())?;
    let mut number = 0u32;
    for digit in digits.bytes() {
        number = (number.checked_mul(10)?).checked_add(char::from(digit).to_digit(10)?)?;
    }
    Some(number)
}

/// A serde name that ends in a number, made at compile time.
pub(super) struct NumberedName {
    bytes: [u8; 40],
    len: usize,
}

impl NumberedName {
    pub const fn new(stem: &str, mut number: usize) -> Self {
        assert!(number as u64 <= u32::MAX as u64, "the bound is too large");
        let digits = if number == 0 {
            1
        } else {
            number.ilog10() as usize + 1
        };
        let (mut bytes, len) = ([0; 40], stem.len() + digits);
        let mut at = len;
        while at > 0 {
            at -= 1;
            bytes[at] = match at < stem.len() {
                true => stem.as_bytes()[at],
                false => b'0' + (number % 10) as u8,
            };
            number /= 10;
        }
        Self { bytes, len }
    }

    pub const fn as_str(&self) -> &str {
        match core::str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(name) => name,
            Err(_) => unreachable!(),
        }
    }
}
