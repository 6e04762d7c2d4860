//! The reader's shortcuts. Each gives what the plain path would, or declines with nothing taken.
//!
//! A run that is cut short, damaged or past a size limit is declined. Reading it number by number
//! then fails at the same place and with the same error as in bincode.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::mem::{ManuallyDrop, needs_drop};

use byteorder::{BigEndian, ByteOrder, LittleEndian};
use serde::de::{DeserializeSeed, Visitor};

use super::access::{CollectionAccess, FieldAccess, Names};
use super::{Deserializer, Level, Read};
use crate::bincode::dialect::{Dialect, Settings};
use crate::bincode::source::Source;
use crate::bincode::{MARKER_U16, MARKER_U32, MARKER_U64};
use crate::wire::bulk::{self, ArraySource, Element, NumberSource, NumberVec};
use crate::wire::collect;
use crate::wire::number::{self, Number, NumberKind};
use crate::wire::varint::{Codec, Marker, unzigzag};

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> Deserializer<S, D> {
    /// Shortcut: reads a varint in its shortest form from bytes in hand, where no limit counts them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_varint_in_hand<N: Number>(&mut self) -> Option<N> {
        if !crate::SHORTCUTS || self.dialect.allowance().is_some() || self.dialect.is_unusual() {
            return None;
        }
        let (&marker, rest) = self.source.in_hand().split_first()?;
        let is_big_endian = self.dialect.is_big_endian();
        let payload = |width: usize| {
            let bytes = rest.get(..width)?;
            let value = match is_big_endian {
                true => BigEndian::read_uint(bytes, width),
                false => LittleEndian::read_uint(bytes, width),
            };
            Some((value, 1 + width))
        };
        let (value, len) = match marker {
            ..MARKER_U16 => (marker.into(), 1),
            MARKER_U16 => payload(2)?,
            MARKER_U32 if size_of::<N>() >= 4 => payload(4)?,
            MARKER_U64 if size_of::<N>() >= 8 => payload(8)?,
            _ => return None,
        };
        self.source.advance(len);
        Some(N::from_bits64(match N::KIND.is_signed() {
            true => unzigzag(value) as u64,
            false => value,
        }))
    }

    /// Shortcut: reads a varint of one byte, as nearly every length, count and index is.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_short_varint(&mut self) -> Option<u8> {
        let byte = *self.source.in_hand().first()?;
        if !crate::SHORTCUTS || byte >= MARKER_U16 || self.dialect.allowance().is_some() {
            return None;
        }
        self.source.advance(1);
        Some(byte)
    }

    /// Goes one level deeper, if that takes no call. The layers have no count to keep.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter_spare_level(&mut self) -> bool {
        self.dialect.has_spare_level() && (!D::GENERATION.is_native() || self.dialect.enter())
    }

    /// Shortcut: whether a `T` has one reader for the usual case, and another [apart].
    ///
    /// A type without a destructor is likely to be numbers, and no longer on the wire than in
    /// memory. Its visitor is compiled twice. The copy behind this check for that many bytes lets
    /// the optimizer drop each member's own check, and is then small enough to inline into a loop.
    /// Both copies do the same, so a wrong guess costs nothing but time.
    ///
    /// [apart]: Self::read_apart
    pub(super) const fn is_compiled_twice<T>() -> bool {
        crate::SHORTCUTS && S::IS_SLICE && !needs_drop::<T>() && size_of::<T>() <= 512
    }

    /// Whether `len` bytes are left, under settings that the usual copy of a visitor serves.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn has_in_hand(&self, len: usize) -> bool {
        self.source.in_hand().len() >= len && !self.dialect.is_unusual()
    }

    /// Reads an enum that [is compiled twice](Self::is_compiled_twice).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn visit_small_enum<V: Visitor<'de>>(
        &mut self,
        variants: Names,
        visitor: V,
    ) -> Read<V::Value, D> {
        let len = size_of::<u32>() + size_of::<V::Value>();
        if self.has_in_hand(len)
            && self.dialect.has_spare_level()
            && self.is_index_below(variants.len())
        {
            return self.visit_enum::<V, true>(variants, visitor);
        }
        self.read_apart(move |this| this.visit_enum::<V, false>(variants, visitor))
    }

    /// Whether a variant's index below `count` comes next. Behind this check the optimizer drops the
    /// visitor's own, and takes the index for the tag with no branch on it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_index_below(&self, count: usize) -> bool {
        let Some(&bytes) = self.source.in_hand().first_chunk() else {
            return false;
        };
        let index = match Settings::of(&self.dialect) {
            Settings { varint: true, .. } => bytes[0].into(),
            Settings {
                big_endian: true, ..
            } => u32::from_be_bytes(bytes),
            _ => u32::from_le_bytes(bytes),
        };
        index < count.min(MARKER_U16.into()) as u32
    }

    /// Shortcut: reads an option's tag from bytes in hand, and enters its content if it has any.
    /// It takes a `Some` only if `len` bytes are left.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_tag_in_hand(&mut self, len: usize) -> Option<bool> {
        if !crate::SHORTCUTS || self.dialect.allowance().is_some() {
            return None;
        }
        let is_some = match self.source.in_hand().first().copied()? {
            0 => false,
            1 if self.has_in_hand(len) && self.enter_spare_level() => true,
            _ => return None,
        };
        self.source.advance(1);
        Some(is_some)
    }

    /// Reads an option that [is compiled twice](Self::is_compiled_twice).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn visit_small_option<V: Visitor<'de>>(&mut self, visitor: V) -> Read<V::Value, D> {
        // A tag pads an option by its alignment in memory, and takes one byte here.
        let len = 1 + size_of::<V::Value>().saturating_sub(align_of::<V::Value>());
        match self.take_tag_in_hand(len) {
            Some(false) => visitor.visit_none(),
            Some(true) => visitor.visit_some(&mut *Level(self).0),
            None => self.read_apart(|this| this.visit_option(visitor)),
        }
    }

    /// The copy of a struct's visitor that serves near the end of the input.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn visit_fields_apart<V: Visitor<'de>>(
        &mut self,
        len: usize,
        names: Names,
        visitor: V,
    ) -> Read<V::Value, D> {
        self.read_apart(move |this| {
            visitor.visit_seq(FieldAccess::<_, _, true>::new(this, len, names))
        })
    }

    /// Runs `read` out of line, as the rare case.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_apart<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T, D>) -> Read<T, D> {
        // A result that the call returned in place would pin the other copy's to memory too.
        // With nothing to drop on a panic, this stays small enough to inline.
        let mut result = ManuallyDrop::new(None);
        // Setting the position here lets it stay in registers where the two copies meet again.
        let unread = self.store(read, &mut result);
        self.source.resume(unread);
        ManuallyDrop::into_inner(result).unwrap_or_else(|| no_result())
    }

    #[cold]
    #[inline(never)]
    fn store<R>(&mut self, read: impl FnOnce(&mut Self) -> R, to: &mut Option<R>) -> &'de [u8] {
        *to = Some(read(self));
        self.source.unread()
    }

    /// Shortcut: reads `count` numbers at once.
    #[inline]
    pub(super) fn take_run(
        &mut self,
        element: Element,
        count: usize,
    ) -> Option<Read<NumberVec, D>> {
        // The usual run is one copy. In line, that folds to the code for its one type of number.
        let is_copy = Settings::of(&self.dialect).is_as_in_memory(element.kind());
        if is_copy && self.dialect.allowance().is_none() {
            let len = count.saturating_mul(element.width());
            if let Some(numbers) = (self.source.in_hand().get(..len)).map(|run| element.copy(run)) {
                self.source.advance(len);
                return Some(Ok(numbers));
            }
        }
        self.take_any_run(element, count)
    }

    #[inline(never)]
    fn take_any_run(&mut self, element: Element, count: usize) -> Option<Read<NumberVec, D>> {
        let settings = Settings::of(&self.dialect);
        if settings.is_varint(element.kind()) {
            if !S::IS_SLICE || self.dialect.allowance().is_some() {
                return None;
            }
            let (numbers, used) = decode_run(element, count, self.source.in_hand(), settings)?;
            self.source.advance(used);
            return Some(Ok(numbers));
        }
        let len = self.fixed_len(count, element.width())?;
        let numbers = match self.source.in_hand().get(..len) {
            Some(bytes) => {
                let (numbers, _) = decode_run(element, count, bytes, settings)?;
                self.source.advance(len);
                Ok(numbers)
            }
            None => (self.source.take_run(len, element.width())?).map(|bytes| {
                if element == Element::U8 {
                    return NumberVec::U8(bytes);
                }
                let decoded = decode_run(element, count, &bytes, settings);
                decoded.expect("any bytes are numbers of fixed width").0
            }),
        };
        Some(self.charge(len).and(numbers))
    }

    /// The bytes that `count` numbers take at fixed `width`, if the size limit allows them.
    #[inline]
    fn fixed_len(&mut self, count: usize, width: usize) -> Option<usize> {
        // Our own errors must not depend on the count at which this product overflows.
        let len = match D::GENERATION.is_native() {
            true => count.saturating_mul(width),
            false => count.checked_mul(width)?,
        };
        let allowance = self.dialect.allowance();
        allowance
            .is_none_or(|left| *left >= len as u64)
            .then_some(len)
    }

    /// Shortcut: reads a sequence at once, if `V` is serde's visitor for a vector of numbers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_numbers<V: Visitor<'de>>(
        &mut self,
        count: usize,
    ) -> Option<Read<V::Value, D>> {
        bulk::read_vec::<V, _>(|element| self.take_run(element, count))
    }

    /// Shortcut: reads a tuple at once, if `V` is serde's visitor for an array of numbers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_array<V: Visitor<'de>>(&mut self, len: usize) -> Option<Read<V::Value, D>> {
        // An impl may pass on serde's visitor with another length than the array's.
        if len != size_of::<V::Value>() / align_of::<V::Value>() {
            return None;
        }
        bulk::read_array::<V, _>(self)
    }
}

#[cold]
#[inline(never)]
fn no_result() -> ! {
    unreachable!("the call has stored its result")
}

/// Gives `count` numbers from the front of `bytes`, and the bytes that they took.
///
/// It is not generic, so that the vector code is compiled here and not in the user's crate.
#[inline(never)]
fn decode_run(
    element: Element,
    count: usize,
    bytes: &[u8],
    settings: Settings,
) -> Option<(NumberVec, usize)> {
    let mut run = RunDecoder {
        bytes,
        count,
        settings,
        used: 0,
    };
    let Ok(numbers) = element.take(&mut run)?;
    Some((numbers, run.used))
}

struct RunDecoder<'a> {
    bytes: &'a [u8],
    count: usize,
    settings: Settings,
    used: usize,
}

impl RunDecoder<'_> {
    fn decode<B: ByteOrder + 'static, N: Number>(&mut self) -> Option<Vec<N>> {
        if const { size_of::<N>() > 1 && !N::KIND.is_float() } && self.settings.varint {
            let mut numbers = Vec::new();
            self.used = Marker::<B>::decode_while_valid(self.bytes, self.count, &mut numbers);
            return (numbers.len() == self.count).then_some(numbers);
        }
        self.used = self.bytes.len();
        Some(number::fixed_to_vec::<B, N>(self.bytes))
    }
}

impl NumberSource<Infallible> for RunDecoder<'_> {
    fn take_numbers<N: Number>(&mut self) -> Option<Result<Vec<N>, Infallible>> {
        match self.settings.big_endian {
            true => self.decode::<BigEndian, N>().map(Ok),
            false => self.decode::<LittleEndian, N>().map(Ok),
        }
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> ArraySource<D::ReadError>
    for Deserializer<S, D>
{
    #[inline]
    fn fill_numbers<N: Number>(&mut self, numbers: &mut [N]) -> Option<Read<(), D>> {
        let settings = Settings::of(&self.dialect);
        if settings.is_varint(N::KIND) {
            return None;
        }
        let len = self.fixed_len(numbers.len(), size_of::<N>())?;
        let chunks = (self.source.in_hand().get(..len)?).chunks_exact(size_of::<N>());
        for (number, bytes) in numbers.iter_mut().zip(chunks) {
            *number = match settings.big_endian {
                true => number::read_fixed::<BigEndian, N>(bytes),
                false => number::read_fixed::<LittleEndian, N>(bytes),
            };
        }
        self.source.advance(len);
        Some(self.charge(len))
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> collect::Elements<'de>
    for &mut CollectionAccess<'_, S, D>
{
    const SAVES_STACK: bool = !D::GENERATION.is_native();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bytes_in_hand(&self) -> usize {
        self.deserializer.source.in_hand().len()
    }

    /// Shortcut: while each element takes bytes, the count is all that has to be kept up.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn feed<T>(&mut self, seed: &mut T, most: usize) -> Read<bool, D>
    where
        for<'s> &'s mut T: DeserializeSeed<'de>,
    {
        if !self.advance(size_of::<<&mut T as DeserializeSeed>::Value>())? {
            return Ok(false);
        }
        let (deserializer, mut taken) = (&mut *self.deserializer, 0);
        let more = self.left.min(most - 1);
        let mut unread = deserializer.source.unread();
        let (fed, start) = loop {
            // This changes nothing, but the optimizer then keeps the position in registers.
            deserializer.source.resume(unread);
            let start = deserializer.source.offset();
            if let Err(error) = seed.deserialize(&mut *deserializer) {
                break (Err(error), usize::MAX);
            }
            if taken == more || deserializer.source.offset() == start {
                break (Ok(true), start);
            }
            (taken, unread) = (taken + 1, deserializer.source.unread());
        };
        self.note_started(taken, start);
        fed.map_err(|error| self.locate(error))
    }

    /// Shortcut: a vector of arrays of numbers is one copy.
    #[inline]
    fn take_native_arrays(&mut self, kind: NumberKind, size: usize) -> Option<&'de [u8]> {
        let Deserializer {
            source, dialect, ..
        } = &mut *self.deserializer;
        if !Settings::of(dialect).is_as_in_memory(kind) || dialect.allowance().is_some() {
            return None;
        }
        let arrays = source.lend(self.left.checked_mul(size)?)?;
        self.left = 0;
        Some(arrays)
    }
}
