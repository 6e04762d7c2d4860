//! Makes polywire's codec behave as bincode 1.3.3 does under some options.

use std::marker::PhantomData;

use polywire::bincode::__compat::{Dialect, Generation, StackGuard};

use crate::Error;
use crate::config::sealed::Settings;

pub struct Bincode1<O> {
    options: O,
    stack: StackGuard,
}

impl<O> Bincode1<O> {
    #[inline]
    pub fn new(options: O) -> Self {
        let stack = StackGuard::default();
        Self { options, stack }
    }
}

/// The settings `O` without their limit, for which no value of `O` is needed.
pub struct Unlimited<O>(PhantomData<fn() -> O>);

#[inline]
pub fn unlimited<O>() -> Bincode1<Unlimited<O>> {
    Bincode1::new(Unlimited(PhantomData))
}

impl<O: Settings> Settings for Unlimited<O> {
    const VARINT: bool = O::VARINT;
    const BIG_ENDIAN: bool = O::BIG_ENDIAN;
    const REJECT_TRAILING: bool = O::REJECT_TRAILING;

    #[inline]
    fn allowance(&mut self) -> Option<&mut u64> {
        None
    }
}

impl<O: Settings> Dialect for Bincode1<O> {
    const GENERATION: Generation = Generation::V1;
    type ReadError = Error;
    type WriteError = Error;

    #[inline]
    fn is_varint(&self) -> bool {
        O::VARINT
    }

    #[inline]
    fn is_big_endian(&self) -> bool {
        O::BIG_ENDIAN
    }

    #[inline]
    fn enter(&mut self) -> bool {
        self.stack.enter()
    }

    #[inline]
    fn has_spare_level(&self) -> bool {
        self.stack.is_known_safe()
    }

    #[inline]
    fn allowance(&mut self) -> Option<&mut u64> {
        self.options.allowance()
    }
}
