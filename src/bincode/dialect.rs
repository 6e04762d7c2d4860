//! What the one codec asks about its settings, and about the generation of bincode that it plays.

use super::fault::{Failure, ReadFault, WriteFault};
use crate::error::Error;
use crate::limits::{Budget, Depth, Limits};
use crate::wire::number::NumberKind;

/// Whose behaviour the codec has. The bytes of valid data are the same in all three.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Generation {
    /// Ours: it writes unknown lengths, and refuses to write what it could not read back.
    Native,
    /// bincode 1.3.3, whose limit counts bytes on the wire, except those of a `char`.
    V1,
    /// bincode 2.0.1, whose limit counts an integer's width in memory, and which refuses a varint
    /// marker wider than the integer.
    V2,
}

impl Generation {
    #[inline]
    pub(super) const fn is_native(self) -> bool {
        matches!(self, Self::Native)
    }
}

/// Settings and per-message state. Where an answer is a constant, its branch folds away.
pub trait Dialect {
    /// Whose behaviour to have.
    const GENERATION: Generation;
    /// The error of reading.
    type ReadError: Failure<ReadFault> + serde::de::Error;
    /// The error of writing.
    type WriteError: Failure<WriteFault> + serde::ser::Error;

    /// Whether integers wider than a byte are varints.
    fn is_varint(&self) -> bool;

    /// Whether the most significant byte comes first.
    fn is_big_endian(&self) -> bool;

    /// Whether the settings are known only at run time, and are ones that few programs use.
    #[inline]
    fn is_unusual(&self) -> bool {
        false
    }

    /// Goes one level deeper, unless that is too deep.
    fn enter(&mut self) -> bool;

    /// Whether [`enter`](Self::enter) is sure to succeed. It may deny what takes a call to decide.
    fn has_spare_level(&self) -> bool;

    /// Undoes one successful [`enter`](Self::enter), in a dialect that counts levels.
    #[inline]
    fn leave(&mut self) {}

    /// The error for a level that [`enter`](Self::enter) has refused to a reader.
    #[inline]
    fn too_deep_to_read(&self) -> Self::ReadError {
        Failure::from_fault(ReadFault::TooDeep)
    }

    /// The error for a level that [`enter`](Self::enter) has refused to a writer.
    #[inline]
    fn too_deep_to_write(&self) -> Self::WriteError {
        Failure::from_fault(WriteFault::TooDeep)
    }

    /// Pays for `bytes` of elements that take no input, unless that is too much.
    ///
    /// By default a single sequence may have what bincode itself gets through in seconds.
    #[inline]
    fn pay_for_expansion(&mut self, bytes: usize) -> Result<(), Self::ReadError> {
        match bytes < u32::MAX as usize {
            true => Ok(()),
            false => Err(Failure::from_fault(ReadFault::TooManyEmptyElements)),
        }
    }

    /// What is left of bincode's own size limit, if one is set.
    #[inline]
    fn allowance(&mut self) -> Option<&mut u64> {
        None
    }
}

/// The settings that decide the bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub(super) varint: bool,
    pub(super) big_endian: bool,
}

impl Settings {
    pub(super) const DEFAULT: Self = Self {
        varint: false,
        big_endian: false,
    };

    #[inline]
    pub(super) fn of(dialect: &impl Dialect) -> Self {
        Self {
            varint: dialect.is_varint(),
            big_endian: dialect.is_big_endian(),
        }
    }

    /// Whether this `kind` of number is a varint. Bytes and floats never are.
    #[inline]
    pub(super) fn is_varint(self, kind: NumberKind) -> bool {
        self.varint && !matches!(kind, NumberKind::U8 | NumberKind::I8) && !kind.is_float()
    }

    /// Whether this `kind` of number has the bytes that it has in memory.
    #[inline]
    pub(super) fn is_as_in_memory(self, kind: NumberKind) -> bool {
        matches!(kind, NumberKind::U8 | NumberKind::I8)
            || (self.big_endian == cfg!(target_endian = "big") && !self.is_varint(kind))
    }
}

/// What a [`Native`] knows of its settings when it is compiled.
pub(super) mod known {
    pub const NOTHING: u8 = 0;
    pub const DEFAULT: u8 = 1;
    pub const VARINT: u8 = 2;
}

/// Our own dialect.
///
/// Settings that are `KNOWN` cost no branches, but each such dialect compiles the user's types anew.
#[derive(Debug)]
pub struct Native<const KNOWN: u8 = { known::NOTHING }, Extra = ()> {
    /// What a reader that is built on the codec keeps beside it.
    pub(super) extra: Extra,
    settings: Settings,
    depth: Depth,
    budget: Budget,
}

impl<const KNOWN: u8> Native<KNOWN> {
    #[inline]
    pub(super) fn new(settings: Settings, limits: &Limits) -> Self {
        Self {
            extra: (),
            settings,
            depth: limits.depth(),
            budget: limits.budget(),
        }
    }

    #[cfg(feature = "shape")]
    #[inline]
    pub(super) fn with<Extra>(self, extra: Extra) -> Native<KNOWN, Extra> {
        Native {
            extra,
            settings: self.settings,
            depth: self.depth,
            budget: self.budget,
        }
    }
}

impl<const KNOWN: u8, Extra> Dialect for Native<KNOWN, Extra> {
    const GENERATION: Generation = Generation::Native;
    type ReadError = Error;
    type WriteError = Error;

    #[inline]
    fn is_varint(&self) -> bool {
        KNOWN == known::VARINT || (KNOWN == known::NOTHING && self.settings.varint)
    }

    #[inline]
    fn is_big_endian(&self) -> bool {
        KNOWN == known::NOTHING && self.settings.big_endian
    }

    #[inline]
    fn is_unusual(&self) -> bool {
        self.is_big_endian()
    }

    #[inline]
    fn enter(&mut self) -> bool {
        self.depth.try_enter()
    }

    #[inline]
    fn has_spare_level(&self) -> bool {
        self.depth.has_unchecked_level()
    }

    #[inline]
    fn leave(&mut self) {
        self.depth.leave();
    }

    #[inline]
    fn too_deep_to_read(&self) -> Error {
        self.depth.exceeded()
    }

    #[inline]
    fn too_deep_to_write(&self) -> Error {
        self.depth.exceeded()
    }

    #[inline]
    fn pay_for_expansion(&mut self, bytes: usize) -> Result<(), Error> {
        self.budget.spend(bytes)
    }
}
