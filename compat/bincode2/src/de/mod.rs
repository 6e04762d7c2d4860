//! Reading.

pub mod read;
mod stream;

use core::marker::PhantomData;

use polywire::bincode::__compat::{Dialect, Generation, StackGuard};

#[cfg(feature = "std")]
pub(crate) use self::read::io::IoReader;
pub(crate) use self::stream::Stream;
use crate::config::Config;
use crate::error::{DecodeError, EncodeError};

/// The state of reading from an `R` under the settings `C`, as named in the types of
/// [`BorrowedSerdeDecoder`](crate::serde::BorrowedSerdeDecoder) and
/// [`OwnedSerdeDecoder`](crate::serde::OwnedSerdeDecoder).
pub struct DecoderImpl<R, C: Config, Context> {
    allowance: u64,
    stack: StackGuard,
    _context: Context,
    types: PhantomData<fn() -> (R, C)>,
}

impl<R, C: Config, Context> DecoderImpl<R, C, Context> {
    #[inline]
    pub(crate) fn with_context(_context: Context) -> Self {
        Self {
            allowance: C::LIMIT.unwrap_or(0) as u64,
            stack: StackGuard::default(),
            _context,
            types: PhantomData,
        }
    }
}

/// Makes polywire's codec behave as bincode 2.0.1 does, in both directions.
#[doc(hidden)]
impl<R, C: Config, Context> Dialect for DecoderImpl<R, C, Context> {
    const GENERATION: Generation = Generation::V2;
    type ReadError = DecodeError;
    type WriteError = EncodeError;

    #[inline(always)]
    fn is_varint(&self) -> bool {
        C::IS_VARINT
    }

    #[inline(always)]
    fn is_big_endian(&self) -> bool {
        C::IS_BIG_ENDIAN
    }

    #[inline(always)]
    fn enter(&mut self) -> bool {
        self.stack.enter()
    }

    #[inline(always)]
    fn leave(&mut self) {
        self.stack.leave();
    }

    #[inline(always)]
    fn allowance(&mut self) -> Option<&mut u64> {
        C::LIMIT.map(|_| &mut self.allowance)
    }
}

pub(crate) mod sealed {
    use super::{Config, DecodeError, DecoderImpl, Dialect};
    use crate::de::read::Reader;

    /// Any [`DecoderImpl`].
    pub trait Decoder: Dialect<ReadError = DecodeError> {
        type Reader: Reader;
    }

    impl<R: Reader, C: Config, Context> Decoder for DecoderImpl<R, C, Context> {
        type Reader = R;
    }
}
