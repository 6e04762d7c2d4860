//! The state of reading one message.

use super::read::{BorrowReader, Reader};
use crate::config::Config;
use crate::config::sealed::SizeLimit;
use crate::error::DecodeError;
use crate::stack::{Stack, TOO_DEEP};

/// What a [`Decode`](super::Decode) impl reads from. The trait is sealed.
pub trait Decoder: Sealed {
    /// The input.
    type R: Reader;
    /// The settings.
    type C: Config;
    /// What the caller hands to every impl, such as an arena or a table of names.
    type Context;

    /// The caller's context.
    fn context(&mut self) -> &mut Self::Context;

    /// A decoder of the same input, with the same limit and another context.
    #[inline]
    fn with_context<C>(&mut self, context: C) -> WithContext<'_, Self, C> {
        WithContext {
            decoder: self,
            context,
        }
    }

    /// The input, for bytes that need no decoding. They count against the limit only if claimed.
    fn reader(&mut self) -> &mut Self::R;

    /// The settings.
    fn config(&self) -> &Self::C;

    /// Counts `n` bytes against the limit, if there is one.
    ///
    /// # Errors
    /// If that passes the limit.
    fn claim_bytes_read(&mut self, n: usize) -> Result<(), DecodeError>;

    /// Counts the memory of `len` values against the limit, before a container allocates it.
    ///
    /// Each value makes claims of its own, so [unclaim](Self::unclaim_bytes_read) the size of one
    /// `T` before you read it.
    ///
    /// # Errors
    /// If that passes the limit.
    #[inline]
    fn claim_container_read<T>(&mut self, len: usize) -> Result<(), DecodeError> {
        if const { Self::C::LIMIT.is_none() } {
            return Ok(());
        }
        match len.checked_mul(size_of::<T>()) {
            Some(bytes) => self.claim_bytes_read(bytes),
            None => Err(DecodeError::LimitExceeded),
        }
    }

    /// Takes back a claim of `n` bytes.
    fn unclaim_bytes_read(&mut self, n: usize);
}

/// What a [`BorrowDecode`](super::BorrowDecode) impl reads from: a decoder that lends its bytes.
pub trait BorrowDecoder<'de>: Decoder {
    /// The input.
    type BR: BorrowReader<'de>;

    /// The input, to borrow from.
    fn borrow_reader(&mut self) -> &mut Self::BR;
}

pub trait Sealed {
    fn __guards(&mut self) -> &mut Guards;

    /// A number that changes whenever input is taken.
    fn __progress(&self) -> usize;

    /// The bytes that are left, if the input is a slice.
    fn __unread(&self) -> Option<usize>;
}

/// What keeps false input from exhausting the stack, memory or time.
pub struct Guards {
    pub stack: Stack,
    /// The bytes that unfinished collections have allocated on the word of their counts.
    pub reserved: usize,
    /// The memory of all elements that took no input, with at least a byte for each.
    pub expansion: u64,
}

/// Fails if the thread's stack has no room to read a nested value of `size` bytes.
#[inline(always)]
pub fn check_stack(decoder: &mut impl Decoder, size: usize) -> Result<(), DecodeError> {
    match decoder.__guards().stack.has_room(size) {
        true => Ok(()),
        false => Err(DecodeError::Other(TOO_DEEP)),
    }
}

/// The [`Decoder`] that reads from an `R` under the settings `C`.
pub struct DecoderImpl<R, C: Config, Context> {
    reader: R,
    config: C,
    context: Context,
    claimed: usize,
    /// How often a reader that tells no position has been used.
    uses: usize,
    guards: Guards,
}

impl<R: Reader, C: Config, Context> DecoderImpl<R, C, Context> {
    /// A decoder that reads from `reader`. Its limit is for all the values that it reads.
    #[inline]
    pub fn new(reader: R, config: C, context: Context) -> Self {
        Self {
            reader,
            config,
            context,
            claimed: 0,
            uses: 0,
            guards: Guards {
                stack: Stack::new(),
                reserved: 0,
                expansion: 0,
            },
        }
    }
}

impl<R: Reader, C: Config, Context> Decoder for DecoderImpl<R, C, Context> {
    type R = R;
    type C = C;
    type Context = Context;

    #[inline]
    fn context(&mut self) -> &mut Context {
        &mut self.context
    }

    #[inline]
    fn reader(&mut self) -> &mut R {
        if self.reader.__rest().is_none() {
            self.uses = self.uses.wrapping_add(1);
        }
        &mut self.reader
    }

    #[inline]
    fn config(&self) -> &C {
        &self.config
    }

    #[inline]
    fn claim_bytes_read(&mut self, n: usize) -> Result<(), DecodeError> {
        let Some(limit) = C::LIMIT else {
            return Ok(());
        };
        let Some(claimed) = self.claimed.checked_add(n) else {
            return Err(DecodeError::LimitExceeded);
        };
        self.claimed = claimed;
        match claimed <= limit {
            true => Ok(()),
            false => Err(DecodeError::LimitExceeded),
        }
    }

    #[inline]
    fn unclaim_bytes_read(&mut self, n: usize) {
        if const { C::LIMIT.is_some() } {
            self.claimed -= n;
        }
    }
}

impl<'de, R: BorrowReader<'de>, C: Config, Context> BorrowDecoder<'de>
    for DecoderImpl<R, C, Context>
{
    type BR = R;

    #[inline]
    fn borrow_reader(&mut self) -> &mut R {
        self.reader()
    }
}

impl<R: Reader, C: Config, Context> Sealed for DecoderImpl<R, C, Context> {
    #[inline(always)]
    fn __guards(&mut self) -> &mut Guards {
        &mut self.guards
    }

    #[inline]
    fn __progress(&self) -> usize {
        self.__unread().unwrap_or(self.uses)
    }

    #[inline]
    fn __unread(&self) -> Option<usize> {
        self.reader.__rest().map(<[u8]>::len)
    }
}

/// What [`Decoder::with_context`] gives.
pub struct WithContext<'a, D: ?Sized, C> {
    decoder: &'a mut D,
    context: C,
}

/// Makes a decoder of a type that reaches another decoder, `D`, through `$inner`.
macro_rules! forward_decoder {
    ([$($generics:tt)*] $outer:ty, $this:ident => $inner:expr, $Context:ty = $context:expr) => {
        impl<$($generics)*> Decoder for $outer {
            type R = D::R;
            type C = D::C;
            type Context = $Context;

            #[inline]
            fn context(&mut $this) -> &mut $Context {
                $context
            }

            #[inline]
            fn reader(&mut $this) -> &mut D::R {
                D::reader($inner)
            }

            #[inline]
            fn config(&$this) -> &D::C {
                D::config($inner)
            }

            #[inline]
            fn claim_bytes_read(&mut $this, n: usize) -> Result<(), DecodeError> {
                D::claim_bytes_read($inner, n)
            }

            #[inline]
            fn unclaim_bytes_read(&mut $this, n: usize) {
                D::unclaim_bytes_read($inner, n);
            }
        }

        impl<'de, $($generics)*> BorrowDecoder<'de> for $outer
        where
            D: BorrowDecoder<'de>,
        {
            type BR = D::BR;

            #[inline]
            fn borrow_reader(&mut $this) -> &mut D::BR {
                D::borrow_reader($inner)
            }
        }

        impl<$($generics)*> Sealed for $outer {
            #[inline]
            fn __guards(&mut $this) -> &mut Guards {
                D::__guards($inner)
            }

            #[inline]
            fn __progress(&$this) -> usize {
                D::__progress($inner)
            }

            #[inline]
            fn __unread(&$this) -> Option<usize> {
                D::__unread($inner)
            }
        }
    };
}

forward_decoder!([D: Decoder] &mut D, self => self, D::Context = D::context(self));
forward_decoder! {
    [D: Decoder + ?Sized, C] WithContext<'_, D, C>, self => self.decoder, C = &mut self.context
}
