//! The serde side of writing.

mod compound;
mod numbers;

use alloc::vec::Vec;

use serde::ser::{self, Serialize, SerializeSeq};

pub use self::compound::{Elements, Fields};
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
    sink: W,
    dialect: D,
}

impl<'a> Serializer<&'a mut Vec<u8>> {
    /// A serializer that appends to `out`. After an error, `out` holds a part of the message.
    pub fn new(out: &'a mut Vec<u8>, config: &Config) -> Self {
        Self::with_dialect(out, config.dialect())
    }
}

/// Appends `value` to `out` by the fastest way.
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

    #[inline(always)]
    fn put<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        match bulk::byte_array(value) {
            Some(bytes) => self.sink.put_run(bytes, 1),
            None => value.serialize(self),
        }
    }

    #[inline(always)]
    fn enter(&mut self) -> Written<D> {
        match self.dialect.enter() {
            true => Ok(()),
            false => Err(fault::<D>(WriteFault::TooDeep)),
        }
    }

    #[inline(always)]
    fn put_nested<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<D> {
        self.enter()?;
        let written = self.put(value);
        self.dialect.leave();
        written
    }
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
    type SerializeSeq = Elements<'a, W, D>;
    type SerializeMap = Elements<'a, W, D>;
    type SerializeTuple = Fields<'a, W, D>;
    type SerializeTupleStruct = Fields<'a, W, D>;
    type SerializeTupleVariant = Fields<'a, W, D>;
    type SerializeStruct = Fields<'a, W, D>;
    type SerializeStructVariant = Fields<'a, W, D>;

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
        self.put_number(1u8)?;
        self.put_nested(value)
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
        self.put_number(index)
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
        self.put_number(index)?;
        self.put_nested(value)
            .map_err(|error| error.in_field(variant))
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<Elements<'a, W, D>, Self::Error> {
        Elements::begin(self, len)
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Elements<'a, W, D>, Self::Error> {
        Elements::begin(self, len)
    }

    #[inline(always)]
    fn serialize_tuple(self, len: usize) -> Result<Fields<'a, W, D>, Self::Error> {
        Ok(Fields::begin(self, len))
    }

    #[inline(always)]
    fn serialize_tuple_struct(
        self,
        _: &'static str,
        len: usize,
    ) -> Result<Fields<'a, W, D>, Self::Error> {
        Ok(Fields::begin(self, len))
    }

    #[inline(always)]
    fn serialize_struct(
        self,
        _: &'static str,
        len: usize,
    ) -> Result<Fields<'a, W, D>, Self::Error> {
        Ok(Fields::begin(self, len))
    }

    #[inline(always)]
    fn serialize_tuple_variant(
        self,
        _: &'static str,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Fields<'a, W, D>, Self::Error> {
        Fields::begin_variant(self, index, variant, len)
    }

    #[inline(always)]
    fn serialize_struct_variant(
        self,
        _: &'static str,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Fields<'a, W, D>, Self::Error> {
        Fields::begin_variant(self, index, variant, len)
    }

    #[inline]
    fn collect_seq<I>(self, iter: I) -> Written<D>
    where
        I: IntoIterator<Item: Serialize>,
    {
        let iter = iter.into_iter();
        if let Some(written) = bulk::write_seq(&iter, self) {
            return written;
        }
        let (fewest, most) = iter.size_hint();
        if let Some(bytes) = bulk::byte_arrays(&iter) {
            self.put_count(fewest)?;
            return self.sink.put_run(bytes, 1);
        }
        let mut elements = Elements::begin(self, most.filter(|most| *most == fewest))?;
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
