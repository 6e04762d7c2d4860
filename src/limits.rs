//! The limits that keep untrusted input from exhausting the stack, memory or time.

use core::fmt;

use crate::error::{Error, ErrorKind, Result};

/// The `Config` setting whose limit was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// `max_depth`.
    Depth,
    /// `max_expansion`.
    Expansion,
    /// `max_message_size`.
    MessageSize,
    /// A bound on the schemas or type definitions in a message; the error's text names it.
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
}

/// The settings that every `Config` has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limits {
    pub max_depth: usize,
    pub max_expansion: usize,
    pub max_message_size: usize,
}

impl Limits {
    pub const DEFAULT: Self = Self {
        max_depth: 256,
        max_expansion: 16 << 20,
        max_message_size: 1 << 30,
    };

    #[inline]
    pub const fn depth(&self) -> Depth {
        Depth(self.max_depth)
    }

    #[inline]
    pub const fn budget(&self) -> Budget {
        Budget(self.max_expansion)
    }
}

/// The levels of nesting that are still allowed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Depth(usize);

impl Depth {
    #[inline]
    pub fn enter(&mut self) -> Result<()> {
        match self.try_enter() {
            true => Ok(()),
            false => Err(Limit::Depth.exceeded()),
        }
    }

    /// As [`enter`](Self::enter), for a caller with an error type of its own.
    #[inline]
    pub fn try_enter(&mut self) -> bool {
        self.0.checked_sub(1).map(|left| self.0 = left).is_some()
    }

    /// The levels that `max_depth` still allows.
    #[cfg(any(feature = "fory", feature = "fury"))]
    pub fn left(&self) -> usize {
        self.0
    }

    /// Undoes one successful [`enter`](Self::enter).
    #[inline]
    pub fn leave(&mut self) {
        self.0 = self.0.wrapping_add(1);
    }
}

/// The bytes of output that a message may still produce without input to pay for them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget(usize);

impl Budget {
    /// Adds what the input itself justifies, for formats that charge every byte they visit.
    #[inline]
    pub const fn plus(self, input_len: usize) -> Self {
        Self(self.0.saturating_add(input_len))
    }

    #[inline]
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.0 = (self.0.checked_sub(bytes)).ok_or_else(|| Limit::Expansion.exceeded())?;
        Ok(())
    }

    /// Pays for an element of `size` bytes in memory that took no input.
    ///
    /// The `following` elements will take none either, so a count that cannot be paid fails here
    /// and not after millions of rounds.
    #[cold]
    pub fn spend_empty_element(&mut self, size: usize, following: usize) -> Result<()> {
        let cost = size.max(1);
        self.spend(cost)?;
        Self(self.0).spend(cost.saturating_mul(following))
    }
}
