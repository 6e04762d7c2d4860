//! The serde side of reading.

mod access;
mod numbers;
#[cfg(feature = "shape")]
mod old_data;
mod promise;
mod shortcuts;

use alloc::string::String;
use core::mem::needs_drop;

use serde::de::{self, Visitor};

use self::access::{CollectionAccess, EmptyMembers, VariantReader};
#[cfg(feature = "shape")]
pub(super) use self::old_data::read_written_as;
use self::promise::Promising;
use super::Config;
use super::dialect::{Dialect, Generation, Native};
use super::fault::{Failure, Integer, ReadFault};
use super::source::Source;
use crate::wire::input::Input;
use crate::wire::{SliceInput, collect, span};

/// Reads bincode's bytes from a slice or a reader.
///
/// ```
/// use polywire::bincode::{Config, Deserializer};
/// use serde::Deserialize;
///
/// let mut deserializer = Deserializer::from_slice(b"\xfb\x2c\x01\x02hi", &Config::new().varint());
/// assert_eq!(<(u16, &str)>::deserialize(&mut deserializer)?, (300, "hi"));
/// deserializer.end()?;
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Debug)]
pub struct Deserializer<S, D: Dialect = Native> {
    source: S,
    dialect: D,
    empty_members: EmptyMembers,
}

impl<'de> Deserializer<SliceInput<'de>> {
    /// A deserializer that reads from `bytes`. Values may borrow from them.
    pub fn from_slice(bytes: &'de [u8], config: &Config) -> Self {
        Self::slice_with_dialect(bytes, config.dialect())
    }

    /// Checks that no bytes are left.
    ///
    /// # Errors
    /// If some are.
    pub fn end(&self) -> crate::Result<()> {
        crate::entry::expect_end(Input::offset(&self.source), self.source.message().len())
    }
}

#[cfg(feature = "std")]
impl<R: std::io::Read> Deserializer<crate::wire::ReaderInput<R>> {
    /// A deserializer of one message, which takes from `reader` only the bytes of that message.
    pub fn from_reader(reader: R, config: &Config) -> Self {
        let input = crate::wire::ReaderInput::new(reader, &config.limits);
        Self::with_dialect(input, config.dialect())
    }
}

impl<'de, D: Dialect> Deserializer<SliceInput<'de>, D> {
    #[doc(hidden)]
    #[inline]
    pub fn slice_with_dialect(bytes: &'de [u8], dialect: D) -> Self {
        Self::with_dialect(SliceInput::new(bytes), dialect)
    }
}

type Read<T, D> = Result<T, <D as Dialect>::ReadError>;

/// Leaves a level when it is dropped, so that a large result is not copied on its way out.
///
/// Only our own dialect needs one, since the others count no levels.
struct Level<'a, S, D: Dialect>(&'a mut Deserializer<S, D>);

impl<S, D: Dialect> Drop for Level<'_, S, D> {
    #[inline]
    fn drop(&mut self) {
        self.0.dialect.leave();
    }
}

#[cold]
#[inline(never)]
fn fault<D: Dialect>(fault: ReadFault, offset: usize) -> D::ReadError {
    D::ReadError::from_fault(fault).at(offset)
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> Deserializer<S, D> {
    #[doc(hidden)]
    #[inline]
    pub fn with_dialect(source: S, dialect: D) -> Self {
        Self {
            source,
            dialect,
            empty_members: EmptyMembers::UNSEEN,
        }
    }

    /// Reads one value, and gives it with the bytes taken so far.
    #[doc(hidden)]
    #[inline]
    pub fn read<T: de::DeserializeSeed<'de>>(mut self, seed: T) -> Read<(T::Value, usize), D> {
        match seed.deserialize(&mut self) {
            Ok(value) => Ok((value, self.source.offset())),
            Err(error) => Err(error.at(self.source.offset())),
        }
    }

    /// The error for a `fault` in the last `len` bytes that were taken.
    #[cold]
    #[inline(never)]
    fn fault(&self, reason: ReadFault, len: usize) -> D::ReadError {
        fault::<D>(reason, self.source.offset().saturating_sub(len))
    }

    /// Takes `bytes` off bincode's own size limit, if one is set.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn charge(&mut self, bytes: usize) -> Read<(), D> {
        let Some(allowance) = self.dialect.allowance() else {
            return Ok(());
        };
        match allowance.checked_sub(bytes as u64) {
            Some(left) => *allowance = left,
            None => return Err(self.fault(ReadFault::SizeLimit, 0)),
        }
        Ok(())
    }

    /// Goes one level deeper. A [`Level`] or a [`CollectionAccess`] leaves it again.
    #[inline]
    fn enter(&mut self) -> Read<(), D> {
        match self.dialect.enter() {
            true => Ok(()),
            false => Err(self.too_deep()),
        }
    }

    #[cold]
    #[inline(never)]
    fn too_deep(&self) -> D::ReadError {
        self.dialect.too_deep_to_read().at(self.source.offset())
    }

    /// Reads an option's tag, and enters its content if it has any.
    #[inline]
    fn begin_option(&mut self) -> Read<bool, D> {
        // In line, this would make a frame of the layers larger than bincode's.
        if const { D::GENERATION.is_native() } {
            if let Some(is_some) = self.take_tag_in_hand(1) {
                return Ok(is_some);
            }
        }
        self.take_option_tag()
    }

    #[inline(never)]
    fn take_option_tag(&mut self) -> Read<bool, D> {
        match self.take_number::<u8>()? {
            0 => Ok(false),
            1 => self.enter().map(|()| true),
            byte => Err(self.fault(ReadFault::OptionTag(byte), 1)),
        }
    }

    /// Reads the count of a sequence or map, and enters it.
    #[inline(never)]
    fn begin_collection(&mut self) -> Read<usize, D> {
        let count = self.take_len(Integer::Count)?;
        self.enter().map(|()| count)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_byte_len(&mut self) -> Read<usize, D> {
        let len = self.take_len(Integer::Length)?;
        self.charge(len)?;
        Ok(len)
    }

    #[inline(never)]
    fn take_string(&mut self) -> Read<String, D> {
        let len = self.take_byte_len()?;
        self.source.take_string(len)
    }

    fn take_char(&mut self) -> Read<char, D> {
        let [first] = self.source.take_array()?;
        let mut bytes = [first, 0, 0, 0];
        let width = match first {
            0..=0x7f => 1,
            0xc2..=0xdf => 2,
            0xe0..=0xef => 3,
            0xf0..=0xf4 => 4,
            _ => return Err(self.fault(ReadFault::Char(bytes), 1)),
        };
        if D::GENERATION == Generation::V2 {
            self.charge(width)?;
        }
        let rest = match width {
            1 => return Ok(first.into()),
            2 => (self.source.take_array()).map(|[b]| [first, b, 0, 0]),
            3 => (self.source.take_array()).map(|[b, c]| [first, b, c, 0]),
            _ => (self.source.take_array()).map(|[b, c, d]| [first, b, c, d]),
        };
        bytes = match rest {
            Err(_) if D::GENERATION == Generation::V1 => bytes,
            rest => rest?,
        };
        let text = core::str::from_utf8(&bytes[..width]).unwrap_or_default();
        (text.chars().next()).ok_or_else(|| self.fault(ReadFault::Char(bytes), width))
    }
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> span::Located<'de> for &mut Deserializer<S, D> {
    type Error = D::ReadError;

    fn start(&self) -> usize {
        self.source.offset()
    }

    fn read<T: de::DeserializeSeed<'de>>(&mut self, seed: T) -> Read<T::Value, D> {
        seed.deserialize(&mut **self)
    }
}

/// Our own dialect refuses a collection that its visitor has not read to the end. bincode itself
/// goes on, and takes what was left for the next value.
impl<'de, S: Source<'de, D::ReadError>, D: Dialect> CollectionAccess<'_, S, D> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit_whole_seq<V: Visitor<'de>>(&mut self, visitor: V) -> Read<V::Value, D> {
        let visited = if const { S::READS_AHEAD } {
            Promising::visit::<V, _>(self, |all| collect::visit_seq(visitor, all))
        } else {
            collect::visit_seq(visitor, &mut *self)
        };
        self.finish(visited)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit_whole_map<V: Visitor<'de>>(&mut self, visitor: V) -> Read<V::Value, D> {
        let visited = if const { S::READS_AHEAD } {
            Promising::visit::<V, _>(self, |all| visitor.visit_map(all))
        } else {
            visitor.visit_map(&mut *self)
        };
        self.finish(visited)
    }
}

macro_rules! deserialize_numbers {
    ($($method:ident => $visit:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value, D> {
            visitor.$visit(self.take_number()?)
        }
    )*};
}

impl<'de, S: Source<'de, D::ReadError>, D: Dialect> de::Deserializer<'de>
    for &mut Deserializer<S, D>
{
    type Error = D::ReadError;

    deserialize_numbers! {
        deserialize_u8 => visit_u8 deserialize_u16 => visit_u16
        deserialize_u32 => visit_u32 deserialize_u64 => visit_u64
        deserialize_i8 => visit_i8 deserialize_i16 => visit_i16
        deserialize_i32 => visit_i32 deserialize_i64 => visit_i64
        deserialize_f32 => visit_f32 deserialize_f64 => visit_f64
    }

    #[inline]
    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value, D> {
        visitor.visit_u128(self.take_u128(Integer::Unsigned { bits: 128 })?)
    }

    #[inline]
    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value, D> {
        let bits = self.take_u128(Integer::Signed { bits: 128 })?;
        visitor.visit_i128(match self.dialect.is_varint() {
            true => (bits >> 1) as i128 ^ -((bits & 1) as i128),
            false => bits as i128,
        })
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value, D> {
        match self.take_number::<u8>()? {
            byte @ (0 | 1) => visitor.visit_bool(byte == 1),
            byte => Err(self.fault(ReadFault::Bool(byte), 1)),
        }
    }

    #[inline]
    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value, D> {
        visitor.visit_char(self.take_char()?)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value, D> {
        let len = self.take_byte_len()?;
        self.source.visit_str(len, visitor)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value, D> {
        visitor.visit_string(self.take_string()?)
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value, D> {
        let len = self.take_byte_len()?;
        self.source.visit_bytes(len, visitor)
    }

    #[inline]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value, D> {
        let len = self.take_byte_len()?;
        visitor.visit_byte_buf(self.source.take_vec(len)?)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value, D> {
        if const { Deserializer::<S, D>::is_compiled_twice::<V::Value>() } {
            return self.visit_small_option(visitor);
        }
        self.visit_option(visitor)
    }

    #[inline]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value, D> {
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Read<V::Value, D> {
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Read<V::Value, D> {
        if const { D::GENERATION.is_native() } && name == span::NAME {
            return span::visit(self, visitor);
        }
        visitor.visit_newtype_struct(self)
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value, D> {
        let count = self.begin_collection()?;
        let mut elements = CollectionAccess::new(self, count);
        if crate::SHORTCUTS {
            if let Some(numbers) = elements.deserializer.read_numbers::<V>(count) {
                return numbers;
            }
        }
        if const { D::GENERATION.is_native() } {
            elements.visit_whole_seq(visitor)
        } else if const { cfg!(debug_assertions) } {
            // Unoptimized, our loop's frames are twice as large as serde's.
            visitor.visit_seq(&mut elements)
        } else {
            collect::visit_seq(visitor, &mut elements)
        }
    }

    // With `#[inline]`, the map's destructor would be inlined too, into the frame of each level.
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value, D> {
        let count = self.begin_collection()?;
        let mut entries = CollectionAccess::new(self, count);
        if const { D::GENERATION.is_native() } {
            entries.visit_whole_map(visitor)
        } else {
            visitor.visit_map(&mut entries)
        }
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Read<V::Value, D> {
        if const { crate::SHORTCUTS && !needs_drop::<V::Value>() } {
            if let Some(numbers) = self.read_array::<V>(len) {
                return numbers;
            }
        }
        self.visit_fields(len, &[], visitor)
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        len: usize,
        visitor: V,
    ) -> Read<V::Value, D> {
        self.visit_fields(len, &[], visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value, D> {
        self.visit_fields(fields.len(), fields, visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value, D> {
        // An enum of one byte has next to no content, and so nothing to gain.
        if const { Deserializer::<S, D>::is_compiled_twice::<V::Value>() && size_of::<V::Value>() > 1 }
        {
            return self.visit_small_enum(variants, visitor);
        }
        // A call, even one that is inlined, would cost the layers depth in a debug build.
        if const { !D::GENERATION.is_native() } {
            return visitor.visit_enum(VariantReader::<_, _, _, false>(self, ()));
        }
        self.visit_enum::<V, false>(variants, visitor)
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Read<V::Value, D> {
        Err(self.fault(ReadFault::NeedsAny, 0))
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, _: V) -> Read<V::Value, D> {
        Err(self.fault(ReadFault::NeedsIdentifier, 0))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, _: V) -> Read<V::Value, D> {
        Err(self.fault(ReadFault::NeedsIgnoredAny, 0))
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}
