//! Writing to an `io::Write`, and measuring.

use std::io::Write;

use polywire::bincode::__compat::{FieldWriter, MapWriter, SeqWriter, Sink};
use serde::Serialize;

use crate::dialect::{Bincode1, Unlimited, unlimited};
use crate::{Error, ErrorKind, Options, Result};

type Codec<S, O> = polywire::bincode::Serializer<S, Bincode1<Unlimited<O>>>;

/// A serde serializer, as `&mut Serializer`, that writes to `W`. It ignores the options' limit.
pub struct Serializer<W, O: Options>(Codec<Writer<W>, O>);

impl<W: Write, O: Options> Serializer<W, O> {
    /// A serializer that writes to `writer`.
    #[inline]
    pub fn new(writer: W, _options: O) -> Self {
        Self(Codec::with_dialect(Writer(writer), unlimited()))
    }

    #[inline]
    pub(crate) fn codec(&mut self) -> &mut Codec<Writer<W>, O> {
        &mut self.0
    }
}

pub struct Writer<W>(W);

impl<W: Write> Sink<Error> for Writer<W> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        Ok(self.0.write_all(bytes)?)
    }
}

/// Counts bytes, and takes them off the options' limit.
struct Counter<'a, O> {
    total: &'a mut u64,
    options: &'a mut O,
}

impl<O: Options> Sink<Error> for Counter<'_, O> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        let len = bytes.len() as u64;
        if let Some(left) = self.options.allowance() {
            *left = left.checked_sub(len).ok_or(ErrorKind::SizeLimit)?;
        }
        *self.total += len;
        Ok(())
    }

    #[inline]
    fn put_varint<const N: usize>(&mut self, block: [u8; N], len: usize) -> Result<()> {
        self.put(&block[..len])
    }

    #[inline]
    fn put_run(&mut self, bytes: &[u8], width: usize) -> Result<()> {
        // Past the limit, bincode has paid for the numbers that did fit.
        (self.put(bytes)).or_else(|_| bytes.chunks(width).try_for_each(|number| self.put(number)))
    }
}

#[inline]
pub(crate) fn measure<T: Serialize + ?Sized, O: Options>(
    value: &T,
    options: &mut O,
) -> Result<u64> {
    let total = &mut 0;
    value.serialize(&mut Codec::<_, O>::with_dialect(
        Counter { total, options },
        unlimited(),
    ))?;
    Ok(*total)
}

/// Measures first if there is a limit, so that nothing is written of a value that is over it.
#[inline]
pub(crate) fn check_limit<T: Serialize + ?Sized, O: Options>(
    value: &T,
    options: &mut O,
) -> Result<()> {
    match options.allowance() {
        Some(_) => measure(value, options).map(drop),
        None => Ok(()),
    }
}

macro_rules! forward {
    ($($method:ident $(<$t:ident>)? ($($name:ident: $type:ty),*) -> $ok:ty;)*) => {$(
        #[inline]
        fn $method $(<$t: Serialize + ?Sized>)? (self $(, $name: $type)*) -> Result<$ok> {
            self.0.$method($($name),*)
        }
    )*};
}

type Name = &'static str;

impl<'a, W: Write, O: Options> serde::Serializer for &'a mut Serializer<W, O> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = SeqWriter<'a, Writer<W>, Bincode1<Unlimited<O>>>;
    type SerializeMap = MapWriter<'a, Writer<W>, Bincode1<Unlimited<O>>>;
    type SerializeTuple = FieldWriter<'a, Writer<W>, Bincode1<Unlimited<O>>>;
    type SerializeTupleStruct = Self::SerializeTuple;
    type SerializeTupleVariant = Self::SerializeTuple;
    type SerializeStruct = Self::SerializeTuple;
    type SerializeStructVariant = Self::SerializeTuple;

    forward! {
        serialize_bool(value: bool) -> ();
        serialize_i8(value: i8) -> ();
        serialize_i16(value: i16) -> ();
        serialize_i32(value: i32) -> ();
        serialize_i64(value: i64) -> ();
        serialize_i128(value: i128) -> ();
        serialize_u8(value: u8) -> ();
        serialize_u16(value: u16) -> ();
        serialize_u32(value: u32) -> ();
        serialize_u64(value: u64) -> ();
        serialize_u128(value: u128) -> ();
        serialize_f32(value: f32) -> ();
        serialize_f64(value: f64) -> ();
        serialize_char(value: char) -> ();
        serialize_str(value: &str) -> ();
        serialize_bytes(value: &[u8]) -> ();
        serialize_none() -> ();
        serialize_some<T>(value: &T) -> ();
        serialize_unit() -> ();
        serialize_unit_struct(name: Name) -> ();
        serialize_unit_variant(name: Name, index: u32, variant: Name) -> ();
        serialize_newtype_struct<T>(name: Name, value: &T) -> ();
        serialize_newtype_variant<T>(name: Name, index: u32, variant: Name, value: &T) -> ();
        serialize_seq(len: Option<usize>) -> Self::SerializeSeq;
        serialize_map(len: Option<usize>) -> Self::SerializeMap;
        serialize_tuple(len: usize) -> Self::SerializeTuple;
        serialize_tuple_struct(name: Name, len: usize) -> Self::SerializeTuple;
        serialize_tuple_variant(name: Name, index: u32, variant: Name, len: usize) -> Self::SerializeTuple;
        serialize_struct(name: Name, len: usize) -> Self::SerializeTuple;
        serialize_struct_variant(name: Name, index: u32, variant: Name, len: usize) -> Self::SerializeTuple;
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, iter: I) -> Result<()> {
        self.0.collect_seq(iter)
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        false
    }
}
