//! The state of writing one message.

use super::write::Writer;
use crate::config::Config;
use crate::error::EncodeError;
use crate::stack::{Stack, TOO_DEEP};

/// What an [`Encode`](super::Encode) impl writes to. The trait is sealed.
pub trait Encoder: Sealed {
    /// The output.
    type W: Writer;
    /// The settings.
    type C: Config;

    /// The output, for bytes that need no encoding.
    fn writer(&mut self) -> &mut Self::W;

    /// The settings.
    fn config(&self) -> &Self::C;
}

pub trait Sealed {
    fn __stack(&mut self) -> &mut Stack;
}

/// Fails if the thread's stack has no room for another level of nesting.
#[inline(always)]
pub fn check_stack(encoder: &mut impl Encoder) -> Result<(), EncodeError> {
    match encoder.__stack().has_room(0) {
        true => Ok(()),
        false => Err(EncodeError::Other(TOO_DEEP)),
    }
}

/// The [`Encoder`] that writes to a `W` under the settings `C`.
pub struct EncoderImpl<W: Writer, C: Config> {
    writer: W,
    config: C,
    stack: Stack,
}

impl<W: Writer, C: Config> EncoderImpl<W, C> {
    /// An encoder that writes to `writer`.
    #[inline]
    pub const fn new(writer: W, config: C) -> Self {
        Self {
            writer,
            config,
            stack: Stack::new(),
        }
    }

    /// Gives the writer back.
    #[inline]
    pub fn into_writer(self) -> W {
        self.writer
    }
}

impl<W: Writer, C: Config> Encoder for EncoderImpl<W, C> {
    type W = W;
    type C = C;

    #[inline(always)]
    fn writer(&mut self) -> &mut W {
        &mut self.writer
    }

    #[inline]
    fn config(&self) -> &C {
        &self.config
    }
}

impl<W: Writer, C: Config> Sealed for EncoderImpl<W, C> {
    #[inline(always)]
    fn __stack(&mut self) -> &mut Stack {
        &mut self.stack
    }
}

impl<E: Encoder> Encoder for &mut E {
    type W = E::W;
    type C = E::C;

    #[inline]
    fn writer(&mut self) -> &mut E::W {
        E::writer(self)
    }

    #[inline]
    fn config(&self) -> &E::C {
        E::config(self)
    }
}

impl<E: Encoder> Sealed for &mut E {
    #[inline]
    fn __stack(&mut self) -> &mut Stack {
        E::__stack(self)
    }
}
