//! The serde side of writing.

mod compound;
mod numbers;
mod shortcuts;

use alloc::vec::Vec;
use core::mem::needs_drop;

use serde::ser::{self, Serialize, SerializeSeq};

pub use self::compound::{FieldWriter, MapWriter, SeqWriter};
use super::Config;
use super::dialect::{Dialect, Native};
use super::fault::{Failure, WriteFault};
use super::sink::Sink;
use crate::wire::bulk;
use crate::wire::cursor::Cursor;

/// Writes bincode's bytes.
///
/// ```
/// use polywire::bincode::{Config, Serializer};
/// use serde::Serialize;
///
/// let mut bytes = Vec::new();
/// (300u16, "hi").serialize(&mut Serializer::new(&mut bytes, &Config::new().varint()))?;
/// assert_eq!(bytes, b"\xfb\x2c\x01\x02hi");
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Debug)]
pub struct Serializer<W, D = Native> {
    pub(super) sink: W,
    dialect: D,
}

impl<'a> Serializer<&'a mut Vec<u8>> {
    /// A serializer that appends to `out`. After an error, `out` holds a part of the message.
    pub fn new(out: &'a mut Vec<u8>, config: &Config) -> Self {
        Self::with_dialect(out, config.dialect())
    }
}

/// Appends `value` to `out`.
#[inline]
pub fn append<T: Serialize + ?Sized, D: Dialect>(
    value: &T,
    out: &mut Vec<u8>,
    dialect: D,
) -> Result<(), D::WriteError> {
    Cursor::scope(out, |cursor| {
        Serializer::with_dialect(cursor, dialect).put(value)
    })
}

type Written<D> = Result<(), <D as Dialect>::WriteError>;

impl<W: Sink<D::WriteError>, D: Dialect> Serializer<W, D> {
    #[doc(hidden)]
    #[inline]
    pub fn with_dialect(sink: W, dialect: D) -> Self {
        Self { sink, dialect }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        // Shortcut: a `[u8; N]` is one copy. No such array has a destructor.
        if const { crate::SHORTCUTS && !needs_drop::<T>() } {
            if let Some(bytes) = bulk::byte_array(value) {
                return self.sink.put_run(bytes, 1);
            }
        }
        value.serialize(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(&mut self) -> Written<D> {
        match self.dialect.has_spare_level() && self.dialect.enter() {
            true => Ok(()),
            false => self.enter_slowly(),
        }
    }

    #[cold]
    #[inline(never)]
    fn enter_slowly(&mut self) -> Written<D> {
        match self.dialect.enter() {
            true => Ok(()),
            false => Err(self.dialect.too_deep_to_write()),
        }
    }

    /// Leaves a level, and passes on how writing it went.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave(&mut self, written: Written<D>) -> Written<D> {
        self.dialect.leave();
        written
    }

    /// Writes the tag of a `Some`, whose content is likely to take up to `len` bytes.
    #[inline]
    fn begin_some(&mut self, len: usize) -> Written<D> {
        self.enter()?;
        self.expect(len.saturating_add(1));
        self.put_number(1u8)
    }

    /// Writes the index of a variant, whose content is likely to take up to `len` bytes.
    #[inline]
    fn begin_variant(&mut self, index: u32, variant: &'static str, len: usize) -> Written<D> {
        in_field::<D>(self.enter(), variant)?;
        self.expect(len.saturating_add(size_of::<u32>()));
        self.put_index(index)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn in_field<D: Dialect>(written: Written<D>, name: &'static str) -> Written<D> {
    written.map_err(|error| error.in_field(name))
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn in_element<D: Dialect>(written: Written<D>, index: usize) -> Written<D> {
    written.map_err(|error| error.in_element(index))
}

#[cold]
#[inline(never)]
fn fault<D: Dialect>(fault: WriteFault) -> D::WriteError {
    Failure::from_fault(fault)
}

macro_rules! serialize_numbers {
    ($($method:ident($number:ty))*) => {$(
        #[inline]
        fn $method(self, value: $number) -> Written<D> {
            self.put_number(value)
        }
    )*};
}

impl<'a, W: Sink<D::WriteError>, D: Dialect> ser::Serializer for &'a mut Serializer<W, D> {
    type Ok = ();
    type Error = D::WriteError;
    type SerializeSeq = SeqWriter<'a, W, D>;
    type SerializeMap = MapWriter<'a, W, D>;
    type SerializeTuple = FieldWriter<'a, W, D>;
    type SerializeTupleStruct = FieldWriter<'a, W, D>;
    type SerializeTupleVariant = FieldWriter<'a, W, D>;
    type SerializeStruct = FieldWriter<'a, W, D>;
    type SerializeStructVariant = FieldWriter<'a, W, D>;

    serialize_numbers! {
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_f32(f32) serialize_f64(f64)
    }

    #[inline]
    fn serialize_u128(self, value: u128) -> Written<D> {
        self.put_u128(value)
    }

    #[inline]
    fn serialize_i128(self, value: i128) -> Written<D> {
        let zigzag = (value << 1) ^ (value >> 127);
        self.put_u128(if self.dialect.is_varint() {
            zigzag
        } else {
            value
        } as u128)
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Written<D> {
        self.put_number(u8::from(value))
    }

    #[inline]
    fn serialize_char(self, value: char) -> Written<D> {
        self.sink.put(value.encode_utf8(&mut [0; 4]).as_bytes())
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Written<D> {
        self.serialize_bytes(value.as_bytes())
    }

    #[inline]
    fn serialize_bytes(self, value: &[u8]) -> Written<D> {
        self.put_len(value.len())?;
        self.sink.put(value)
    }

    #[inline]
    fn serialize_none(self) -> Written<D> {
        self.put_number(0u8)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Written<D> {
        self.begin_some(size_of_val(value))?;
        let written = self.put(value);
        self.leave(written)
    }

    #[inline]
    fn serialize_unit(self) -> Written<D> {
        Ok(())
    }

    #[inline]
    fn serialize_unit_struct(self, _: &'static str) -> Written<D> {
        Ok(())
    }

    #[inline]
    fn serialize_unit_variant(self, _: &'static str, index: u32, _: &'static str) -> Written<D> {
        self.put_index(index)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Written<D> {
        self.put(value)
    }

    #[inline]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        index: u32,
        variant: &'static str,
        value: &T,
    ) -> Written<D> {
        self.begin_variant(index, variant, size_of_val(value))?;
        let written = self.put(value);
        in_field::<D>(self.leave(written), variant)
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<SeqWriter<'a, W, D>, Self::Error> {
        SeqWriter::begin(self, len)
    }

    #[inline]
    #[track_caller]
    fn serialize_map(self, len: Option<usize>) -> Result<MapWriter<'a, W, D>, Self::Error> {
        MapWriter::begin(self, len)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_tuple(self, len: usize) -> Result<FieldWriter<'a, W, D>, Self::Error> {
        Ok(FieldWriter::begin(self, len))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_tuple_struct(
        self,
        _: &'static str,
        len: usize,
    ) -> Result<FieldWriter<'a, W, D>, Self::Error> {
        Ok(FieldWriter::begin(self, len))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(
        self,
        _: &'static str,
        len: usize,
    ) -> Result<FieldWriter<'a, W, D>, Self::Error> {
        Ok(FieldWriter::begin(self, len))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_tuple_variant(
        self,
        _: &'static str,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<FieldWriter<'a, W, D>, Self::Error> {
        FieldWriter::begin_variant(self, index, variant, len)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct_variant(
        self,
        _: &'static str,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<FieldWriter<'a, W, D>, Self::Error> {
        FieldWriter::begin_variant(self, index, variant, len)
    }

    #[inline]
    fn collect_seq<I>(self, iter: I) -> Written<D>
    where
        I: IntoIterator<Item: Serialize>,
    {
        let iter = iter.into_iter();
        if crate::SHORTCUTS {
            if let Some(written) = self.put_in_bulk(&iter) {
                return written;
            }
        }
        let (fewest, most) = iter.size_hint();
        let mut elements = SeqWriter::begin(self, (most == Some(fewest)).then_some(fewest))?;
        for item in iter {
            elements.serialize_element(&item)?;
        }
        elements.end()
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}
