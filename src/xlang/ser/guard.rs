//! Tells in one comparison that a field is the expected one, and how it is written.

use super::Then;
use crate::wire::identity::downcast;
use crate::wire::number::Number;
use crate::xlang::kind::Kind;
use crate::xlang::number::stored;
use crate::xlang::plan::Field;

const WORDS: usize = 4;

/// A guard's bytes are the cell, the kind and [`FOLLOWED`], the name's length, and the name.
const NAME_START: usize = 3;
const LONGEST_NAME: usize = WORDS * 8 - NAME_START;

const KIND_SHIFT: u32 = 9;
const FOLLOWED: u64 = 1 << 8;
const NAME_SHIFT: u32 = 16;

/// A field's name and way of being written. What it is compared with is made of a literal and a
/// type, and so is a constant.
#[derive(Clone, Copy, Debug)]
pub struct Guard([u64; WORDS]);

/// What the plan says of a field that has the expected name and kind, but is not just written.
#[derive(Clone, Copy)]
pub struct Usual(u64);

impl Usual {
    /// The cell that holds a primitive, or that notes where a string ends its run. Else 0.
    #[inline(always)]
    pub fn cell(self) -> u8 {
        self.0 as u8
    }

    /// Whether the writer has more to do after it.
    #[inline(always)]
    pub fn is_followed(self) -> bool {
        self.0 & FOLLOWED != 0
    }
}

impl Guard {
    /// No name matches it.
    pub const NONE: Self = Self([u64::MAX; WORDS]);

    pub fn of(field: &Field) -> Self {
        if field.name.len() > LONGEST_NAME {
            return Self::NONE;
        }
        let mut words = std::array::from_fn(|index| word(field.name, index));
        let head = field.head;
        let (cell, is_followed) = match field.then {
            Then::Nothing => (head.cell(), false),
            Then::Cut(cell @ ..0x100) if head.is(Kind::String) => (cell as u8, false),
            _ => (head.cell(), true),
        };
        let is_usual = match head.kind().is_primitive() {
            true => head.is_held(head.kind()) || head.is_bare(head.kind()) && !is_followed,
            false => head.is_bare(Kind::String),
        };
        if is_usual {
            words[0] |= (head.kind() as u64) << KIND_SHIFT | u64::from(cell);
            words[0] |= u64::from(is_followed) * FOLLOWED;
        }
        Self(words)
    }

    /// The bits in which it differs from the guard of a bare `kind`. If the name is another, some
    /// are above the low [`NAME_SHIFT`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn difference(&self, name: &str, kind: Kind) -> u64 {
        let mut index = 1;
        while index < WORDS && 8 * index < NAME_START + name.len() {
            if self.0[index] != word(name, index) || name.len() > LONGEST_NAME {
                return u64::MAX;
            }
            index += 1;
        }
        self.0[0] ^ (word(name, 0) | (kind as u64) << KIND_SHIFT)
    }

    /// It says no to a long name, even the field's own.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn has_name(&self, name: &str) -> bool {
        self.difference(name, Kind::Any) >> NAME_SHIFT == 0
    }

    /// Whether the field is written at once, and that is all.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_bare(&self, name: &str, kind: Kind) -> bool {
        self.difference(name, kind) == 0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn usual(&self, name: &str, kind: Kind) -> Option<Usual> {
        let bits = self.difference(name, kind);
        (bits >> KIND_SHIFT == 0).then_some(Usual(bits))
    }
}

/// Eight bytes of the guard of `name`, with no cell and no kind.
#[cfg_attr(not(debug_assertions), inline(always))]
fn word(name: &str, index: usize) -> u64 {
    let mut word = if index == 0 {
        (name.len() as u64) << NAME_SHIFT
    } else {
        0
    };
    for place in 0..8 {
        if let Some(&byte) = name
            .as_bytes()
            .get((8 * index + place).wrapping_sub(NAME_START))
        {
            word |= u64::from(byte) << (8 * place);
        }
    }
    word
}

/// The kind and the stored value of `value`, if it is a primitive.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn primitive<T: ?Sized>(value: &T) -> Option<(Kind, u64)> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number<N: Number, T: ?Sized>(value: &T) -> Option<(Kind, u64)> {
        let &number = downcast::<N, T>(value)?;
        Some((Kind::of::<N>(), stored(Kind::of::<N>(), number)))
    }
    if let Some(&flag) = downcast::<bool, T>(value) {
        return Some((Kind::Bool, flag.into()));
    }
    (number::<i8, T>(value).or(number::<u8, T>(value)))
        .or(number::<i16, T>(value).or(number::<u16, T>(value)))
        .or(number::<i32, T>(value).or(number::<u32, T>(value)))
        .or(number::<i64, T>(value).or(number::<u64, T>(value)))
        .or(number::<f32, T>(value).or(number::<f64, T>(value)))
        .or(number::<usize, T>(value))
}
