//! Tells in one comparison that a field is the expected one, and how it is written.

use super::Then;
use super::slots::SLOTS;
use crate::wire::bulk::number_in;
use crate::wire::identity::downcast;
use crate::xlang::kind::Kind;
use crate::xlang::number::stored;
use crate::xlang::plan::Field;

const WORDS: usize = 4;

/// A guard starts with the [`Way`], the kind and the name's length. The name follows from this byte.
const NAME_START: usize = 3;
const LONGEST_NAME: usize = WORDS * 8 - NAME_START;

const KIND_SHIFT: u32 = 14;
const NAME_SHIFT: u32 = 19;

/// A field's name and way of being written. What it is compared with is made of a literal and a
/// type, and so is a constant.
#[derive(Clone, Copy, Debug)]
pub struct Guard([u64; WORDS]);

/// The bits in which a field's guard differs from that of a name and a kind. There are none if the
/// field has both, has no prefix, and stays where it is written.
#[derive(Clone, Copy)]
pub struct Way(u64);

impl Way {
    const SLOT: u64 = 1;
    const LAST_SLOT: u64 = 2;
    /// So shifted, a slot's index is also its offset.
    const INDEX_SHIFT: u32 = 6;
    /// It is written to the output, and something follows.
    const FOLLOWED: u64 = (SLOTS as u64) << Self::INDEX_SHIFT;

    fn of(then: &Then, fills_slot: bool) -> Self {
        let at = |slot: usize| (slot as u64) << Self::INDEX_SHIFT;
        Self(match *then {
            Then::Nothing => 0,
            Then::Slot(slot) if fills_slot => Self::SLOT | at(slot),
            Then::LastSlot { slot, .. } if fills_slot => Self::LAST_SLOT | at(slot),
            _ => Self::FOLLOWED,
        })
    }

    #[inline(always)]
    pub fn is_bare(self) -> bool {
        self.0 == 0
    }

    /// Unless it is bare, the slot that it may be written straight to.
    #[inline(always)]
    pub fn slot(self) -> Option<usize> {
        match self.0 < Self::FOLLOWED {
            true => Some((self.0 >> Self::INDEX_SHIFT) as usize),
            false => None,
        }
    }

    #[inline(always)]
    pub fn is_last_slot(self) -> bool {
        self.0 & Self::LAST_SLOT != 0
    }

    /// It says no to a long name, even the field's own.
    #[inline(always)]
    pub fn has_name(self) -> bool {
        self.0 >> NAME_SHIFT == 0
    }
}

impl Guard {
    /// No name matches it.
    pub const NONE: Self = Self([u64::MAX; WORDS]);

    pub fn of(field: &Field, is_text_utf8: bool) -> Self {
        if field.name.len() > LONGEST_NAME {
            return Self::NONE;
        }
        let mut words = std::array::from_fn(|index| word(field.name, index));
        let kind = field.head.kind();
        if field.head.is_bare(kind) && (kind.is_primitive() || kind == Kind::String) {
            let way = Way::of(&field.then, kind != Kind::String || is_text_utf8);
            words[0] |= (kind as u64) << KIND_SHIFT | way.0;
        }
        Self(words)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn way(&self, name: &str, kind: Kind) -> Way {
        let mut index = 1;
        while index < WORDS && 8 * index < NAME_START + name.len() {
            if self.0[index] != word(name, index) || name.len() > LONGEST_NAME {
                return Way(u64::MAX);
            }
            index += 1;
        }
        Way(self.0[0] ^ (word(name, 0) | (kind as u64) << KIND_SHIFT))
    }
}

/// Eight bytes of the guard of `name`, with no way and no kind.
#[cfg_attr(not(debug_assertions), inline(always))]
fn word(name: &str, index: usize) -> u64 {
    let (bytes, mut word) = (name.as_bytes(), 0);
    if index == 0 {
        word = (name.len() as u64) << NAME_SHIFT;
    }
    for place in 0..8 {
        if let Some(&byte) = bytes.get((8 * index + place).wrapping_sub(NAME_START)) {
            word |= u64::from(byte) << (8 * place);
        }
    }
    word
}

/// The kind and the stored value of `value`, if it is a primitive.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn primitive<T: ?Sized>(value: &T) -> Option<(Kind, u64)> {
    if let Some(&flag) = downcast::<bool, T>(value) {
        return Some((Kind::Bool, flag.into()));
    }
    let (number, bits) = number_in(value)?;
    let kind = Kind::of_number(number);
    Some(match number.is_signed() {
        true => (kind, stored(kind, bits as i64)),
        false => (kind, stored(kind, bits)),
    })
}
