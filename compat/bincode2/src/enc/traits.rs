//! The trait of values that can be written.

use super::encoder::{Encoder, check_stack};
use super::write::Writer;
use crate::config::sealed::ByteOrder;
use crate::error::EncodeError;
use crate::width::Width;

/// The bytes of a slice that are zeroed and then filled at a time, so that they stay in the cache.
const BATCH: usize = 2000;

/// A value that can be written as bincode. It is usually derived.
///
/// An impl writes the fields in the order in which [`Decode`](crate::Decode) reads them:
///
/// ```
/// # use polywire_bincode2 as bincode;
/// use bincode::enc::{Encode, Encoder};
/// use bincode::error::EncodeError;
///
/// struct Reading {
///     sensor: u16,
///     celsius: f32,
/// }
///
/// impl Encode for Reading {
///     fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
///         self.sensor.encode(encoder)?;
///         self.celsius.encode(encoder)
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    note = "derive `Encode` for the type, or mark a field of a serde type `#[bincode(with_serde)]`"
)]
pub trait Encode {
    /// Writes this value.
    ///
    /// # Errors
    /// If the output fails, or bincode cannot hold the value.
    fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError>;

    #[doc(hidden)]
    const __WIDTH: Width = Width::VARIES;

    /// Fills the front of `out` with a value of fixed width, and moves `out` past it.
    #[doc(hidden)]
    fn __encode_whole(&self, _out: &mut &mut [u8], _big_endian: bool) {
        unreachable!("a type that declares a width has this method")
    }

    /// Fills all of `out` with values of fixed width.
    #[doc(hidden)]
    #[inline]
    fn __encode_wholes(items: &[Self], out: &mut [u8], big_endian: bool)
    where
        Self: Sized,
    {
        let width = const { Self::__WIDTH.bytes() };
        for (index, item) in items.iter().enumerate() {
            item.__encode_whole(&mut &mut out[index * width..][..width], big_endian);
        }
    }

    /// Writes `items` with no count in front.
    #[doc(hidden)]
    #[inline(always)]
    fn __encode_slice<E: Encoder>(items: &[Self], encoder: &mut E) -> Result<(), EncodeError>
    where
        Self: Sized,
    {
        // Shortcut: elements of fixed width need no check of their own.
        if const { Self::__WIDTH.writes_whole::<E::C>() } {
            encode_batches(items, encoder)
        } else {
            encode_each(items, encoder)
        }
    }
}

/// Writes `items` one by one.
#[inline]
pub fn encode_each<E: Encoder>(
    items: impl IntoIterator<Item: Encode>,
    encoder: &mut E,
) -> Result<(), EncodeError> {
    check_stack(encoder)?;
    for item in items {
        item.encode(encoder)?;
    }
    Ok(())
}

#[inline]
fn encode_batches<T: Encode, E: Encoder>(items: &[T], encoder: &mut E) -> Result<(), EncodeError> {
    let width = const { T::__WIDTH.bytes() };
    if let Some(count) = encoder.writer().__counter() {
        *count += items.len() * width;
        return Ok(());
    }
    for batch in items.chunks(BATCH / width) {
        let Some(window) = encoder.writer().__window(batch.len() * width) else {
            encode_each(batch, encoder)?;
            continue;
        };
        for (item, mut out) in batch.iter().zip(window.chunks_exact_mut(width)) {
            item.__encode_whole(&mut out, E::C::IS_BIG_ENDIAN);
        }
    }
    Ok(())
}

impl<T: Encode + ?Sized> Encode for &T {
    #[inline(always)]
    fn encode<E: Encoder>(&self, encoder: &mut E) -> Result<(), EncodeError> {
        T::encode(self, encoder)
    }

    const __WIDTH: Width = T::__WIDTH;

    #[inline(always)]
    fn __encode_whole(&self, out: &mut &mut [u8], big_endian: bool) {
        T::__encode_whole(self, out, big_endian);
    }
}
