//! The limits that keep untrusted input from exhausting the stack, memory or time.

use core::fmt;

use crate::error::{Error, ErrorKind, Result};
use crate::stack;

/// The `Config` setting whose limit was reached. [The safety page](crate::safety#limits) explains
/// each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// `max_depth`: values are nested too deeply.
    Depth,
    /// `max_expansion`: values that use up no input would take too much memory.
    Expansion,
    /// `max_message_size`: the message has too many bytes.
    MessageSize,
    /// A schema or type definition in the message is too large. The error's text names the limit.
    Schema,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Depth => "nesting is deeper than the `max_depth` limit",
            Self::Expansion => "the message expands past the `max_expansion` limit",
            Self::MessageSize => "the message is larger than the `max_message_size` limit",
            Self::Schema => "a schema is larger than its limit",
        })
    }
}

impl Limit {
    #[cold]
    #[inline(never)]
    pub(crate) fn exceeded(self) -> Error {
        ErrorKind::Limit(self).into()
    }

    /// As [`exceeded`](Self::exceeded), with the `value` that the setting has.
    #[cold]
    #[inline(never)]
    pub(crate) fn exceeded_at(self, value: usize) -> Error {
        Error::new(ErrorKind::Limit(self), format_args!("{self} of {value}"))
    }
}

/// The settings that every `Config` has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limits {
    pub max_depth: usize,
    pub max_expansion: usize,
    pub max_message_size: usize,
    /// Whether the user has set `max_message_size`. A slice is in memory already, so the default
    /// does not bound it.
    pub bounds_slices: bool,
}

impl Limits {
    pub const DEFAULT: Self = Self {
        max_depth: 256,
        max_expansion: 16 << 20,
        max_message_size: 1 << 30,
        bounds_slices: false,
    };

    #[inline]
    pub const fn depth(&self) -> Depth {
        self.depth_of(self.max_depth)
    }

    /// A counter of `levels`, for a format that counts more kinds of nesting than the user does.
    /// Its error names the user's setting.
    #[inline]
    pub const fn depth_of(&self, levels: usize) -> Depth {
        let levels = saturate(levels);
        Depth {
            unchecked_left: Depth::unchecked(levels),
            levels,
            setting: saturate(self.max_depth),
        }
    }

    #[inline]
    pub const fn budget(&self) -> Budget {
        Budget {
            left: self.max_expansion,
            setting: self.max_expansion,
        }
    }
}

/// No stack holds more levels than a `u32` counts.
#[inline]
const fn saturate(levels: usize) -> u32 {
    match levels as u64 > u32::MAX as u64 {
        true => u32::MAX,
        false => levels as u32,
    }
}

/// Counts levels of nesting, and refuses one that passes `max_depth` or the thread's stack.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Depth {
    /// The levels that may still be entered with no further check. Below them it is negative.
    unchecked_left: isize,
    levels: u32,
    setting: u32,
}

impl Depth {
    /// The levels that pass without a look at the stack, so that ordinary data pays nothing.
    #[inline]
    const fn unchecked(levels: u32) -> isize {
        (if levels < 32 { levels } else { 32 }) as isize
    }

    #[inline]
    pub fn enter(&mut self) -> Result<()> {
        match self.try_enter() {
            true => Ok(()),
            false => Err(self.exceeded()),
        }
    }

    /// As [`enter`](Self::enter), for a caller that makes the error later or not at all.
    #[inline]
    pub fn try_enter(&mut self) -> bool {
        if self.unchecked_left <= 0 && !Self::allows_another(self.unchecked_left, self.levels) {
            return false;
        }
        self.unchecked_left -= 1;
        true
    }

    /// Whether the next level may be entered with no further check.
    #[inline]
    pub fn has_unchecked_level(&self) -> bool {
        self.unchecked_left > 0
    }

    /// Undoes one successful [`enter`](Self::enter).
    #[inline]
    pub fn leave(&mut self) {
        self.unchecked_left = self.unchecked_left.wrapping_add(1);
    }

    /// The levels that `max_depth` still allows.
    #[inline]
    pub fn left(&self) -> usize {
        let entered = Self::unchecked(self.levels) - self.unchecked_left;
        (self.levels as usize).saturating_sub(entered as usize)
    }

    /// It takes values, since a reference would keep the whole codec out of registers.
    #[cold]
    #[inline(never)]
    fn allows_another(unchecked_left: isize, levels: u32) -> bool {
        ((Self::unchecked(levels) - unchecked_left) as u64) < levels.into()
            && stack::has_room(unchecked_left == 0)
    }

    /// The error for the level that [`try_enter`](Self::try_enter) has just refused.
    #[inline]
    pub fn exceeded(&self) -> Error {
        #[cold]
        #[inline(never)]
        fn error(unchecked_left: isize, levels: u32, setting: u32) -> Error {
            let entered = Depth::unchecked(levels) - unchecked_left;
            if entered as u64 >= levels.into() {
                return Limit::Depth.exceeded_at(setting as usize);
            }
            let message = alloc::format!(
                "{entered} levels of nesting fill this thread's stack before the `max_depth` \
                 limit of {setting}; use a thread with a larger stack"
            );
            Error::new(ErrorKind::Limit(Limit::Depth), message)
        }
        error(self.unchecked_left, self.levels, self.setting)
    }
}

/// The bytes of output that a message may still produce without input to pay for them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    left: usize,
    setting: usize,
}

impl Budget {
    /// Adds what the input itself justifies, for formats that charge every byte they visit.
    #[inline]
    pub const fn plus(mut self, input_len: usize) -> Self {
        self.left = self.left.saturating_add(input_len);
        self
    }

    #[inline]
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.left = (self.left.checked_sub(bytes)).ok_or_else(|| self.exceeded())?;
        Ok(())
    }

    /// The error for output that the budget cannot pay.
    #[inline]
    pub fn exceeded(&self) -> Error {
        Limit::Expansion.exceeded_at(self.setting)
    }

    /// Pays for an element of `size` bytes in memory that took no input.
    ///
    /// The `following` elements will take none either, so a count that cannot be paid fails here
    /// and not after millions of rounds.
    #[cold]
    pub fn spend_empty_element(&mut self, size: usize, following: usize) -> Result<()> {
        let cost = size.max(1);
        self.spend(cost)?;
        { *self }.spend(cost.saturating_mul(following))
    }
}
