//! The flag and the type info that may precede a value.

/// The values of the flag.
pub mod flag {
    pub const NULL: u8 = 0xfd;
    /// The number of an earlier value follows.
    pub const REFERENCE: u8 = 0xfe;
    pub const VALUE: u8 = 0xff;
    /// The value takes the next number, so that references can point to it.
    pub const TRACKED: u8 = 0x00;
}

/// What the writer has to put before a value, as a set of bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Prefix(u8);

impl Prefix {
    pub const NONE: Self = Self(0);
    pub const FLAG: Self = Self(1);
    pub const TYPE: Self = Self(1 << 1);
    /// The value's start and type are noted for its collection, which adds the prefix later.
    pub const NOTE: Self = Self(1 << 2);
    /// The value is inside a `Some`, so it may not be null.
    pub const IN_SOME: Self = Self(1 << 3);
    /// The value is a union's case.
    pub const IN_CASE: Self = Self(1 << 4);
    /// The flag numbers the value, for peers that track references.
    pub const TRACK: Self = Self(1 << 5);
    /// The value is the content of a shared pointer, which has taken care of its prefix.
    pub const IN_SHARED: Self = Self(1 << 6);

    pub const CASE: Self = Self::new(true, true).with(Self::IN_CASE, true);

    #[inline]
    pub const fn new(flagged: bool, typed: bool) -> Self {
        Self::NONE.with(Self::FLAG, flagged).with(Self::TYPE, typed)
    }

    /// Sets or clears `bit`.
    #[inline]
    pub const fn with(self, bit: Self, is_set: bool) -> Self {
        Self(self.0 & !bit.0 | (is_set as u8 * bit.0))
    }

    #[inline]
    pub const fn has(self, bit: Self) -> bool {
        self.0 & bit.0 != 0
    }

    /// Whether the value's own bytes can follow at once.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.0 & (Self::FLAG.0 | Self::TYPE.0 | Self::NOTE.0) == 0
    }

    /// Whether it is just `bit`, inside a `Some` or not.
    #[inline]
    pub const fn is_only(self, bit: Self) -> bool {
        self.0 & !Self::IN_SOME.0 == bit.0
    }

    /// The flag of a value that is not null.
    #[inline]
    pub const fn flag(self) -> u8 {
        match self.has(Self::TRACK) {
            true => flag::TRACKED,
            false => flag::VALUE,
        }
    }
}
