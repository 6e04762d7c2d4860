//! What the one codec asks about its settings, and about the generation of bincode that it plays.

use super::fault::{Failure, ReadFault, WriteFault};
use crate::error::Error;
use crate::limits::{Budget, Depth, Limits};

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

    /// Goes one level deeper, unless that is too deep.
    fn enter(&mut self) -> bool;

    /// Undoes one successful [`enter`](Self::enter).
    fn leave(&mut self);

    /// Pays for `bytes` of elements that take no input, unless that is too much.
    ///
    /// By default a single sequence may have what bincode itself gets through in seconds.
    #[inline]
    fn allow_expansion(&mut self, bytes: usize) -> bool {
        bytes < u32::MAX as usize
    }

    /// What is left of bincode's own size limit, if one is set.
    #[inline]
    fn allowance(&mut self) -> Option<&mut u64> {
        None
    }
}

/// Our own dialect, with the wire settings `S`.
#[derive(Debug)]
pub struct Native<S = Runtime> {
    settings: S,
    depth: Depth,
    budget: Budget,
}

impl<S> Native<S> {
    #[inline]
    pub(super) fn new(settings: S, limits: &Limits) -> Self {
        Self {
            settings,
            depth: limits.depth(),
            budget: limits.budget(),
        }
    }
}

/// Wire settings.
pub trait Settings {
    /// Their values.
    fn get(&self) -> Runtime;
}

/// Wire settings as values, for the public `Serializer` and `Deserializer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Runtime {
    pub(super) varint: bool,
    pub(super) big_endian: bool,
}

impl Settings for Runtime {
    #[inline(always)]
    fn get(&self) -> Runtime {
        *self
    }
}

/// Wire settings as a type, so that the inner loops have no branches for them.
pub(super) struct Constant<const VARINT: bool, const BIG_ENDIAN: bool>;

impl<const VARINT: bool, const BIG_ENDIAN: bool> Settings for Constant<VARINT, BIG_ENDIAN> {
    #[inline(always)]
    fn get(&self) -> Runtime {
        Runtime {
            varint: VARINT,
            big_endian: BIG_ENDIAN,
        }
    }
}

impl<S: Settings> Dialect for Native<S> {
    const GENERATION: Generation = Generation::Native;
    type ReadError = Error;
    type WriteError = Error;

    #[inline(always)]
    fn is_varint(&self) -> bool {
        self.settings.get().varint
    }

    #[inline(always)]
    fn is_big_endian(&self) -> bool {
        self.settings.get().big_endian
    }

    #[inline(always)]
    fn enter(&mut self) -> bool {
        self.depth.try_enter()
    }

    #[inline(always)]
    fn leave(&mut self) {
        self.depth.leave();
    }

    #[inline]
    fn allow_expansion(&mut self, bytes: usize) -> bool {
        self.budget.spend(bytes).is_ok()
    }
}
