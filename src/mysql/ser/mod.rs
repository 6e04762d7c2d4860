//! Writing.

mod containers;
mod output;
mod value;

use alloc::vec::Vec;

use serde::ser::{self, Serialize};

use self::containers::{Elements, Fields};
use self::output::Output;
use self::value::Value;
use super::config::Config;
use super::place::Place;
use crate::error::{Error, Result};
use crate::limits::{Depth, Limits};

/// A position that no output reaches.
const NOWHERE: usize = usize::MAX;

/// Writes messages onto a vector, for callers that drive serde themselves.
///
/// After an error the vector ends in an unfinished message; [`append_to`](super::append_to)
/// removes it.
///
/// ```
/// use polywire::mysql::{Config, Serializer};
/// use serde::Serialize;
///
/// let mut bytes = Vec::new();
/// 65535u32.serialize(&mut Serializer::new(&mut bytes, &Config::new()))?;
/// assert_eq!(bytes, [0xfb, 0xff, 0x07]);
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Debug)]
pub struct Serializer<'o> {
    out: Output<'o>,
    limits: Limits,
    depth: Depth,
    /// One more than the id of the last non-ignorable field of the innermost open message, or 0.
    non_ignorable: usize,
    /// The position after the last message, if it was a compound that MySQL takes for empty.
    hollow_end: usize,
}

impl<'o> Serializer<'o> {
    /// A serializer that appends to `out`.
    #[inline]
    pub fn new(out: &'o mut Vec<u8>, config: &Config) -> Self {
        Self {
            out: Output::new(out),
            limits: config.limits,
            depth: config.limits.depth(),
            non_ignorable: 0,
            hollow_end: NOWHERE,
        }
    }

    #[inline]
    pub(super) fn root(&mut self) -> Value<'_, 'o> {
        self.out.restart();
        self.depth = self.limits.depth();
        self.at(Place::ROOT)
    }

    #[inline]
    fn at(&mut self, place: Place) -> Value<'_, 'o> {
        Value { ser: self, place }
    }
}

macro_rules! forward_to_root {
    ($($method:ident $(<$value:ident>)? ($($argument:ident: $type:ty),*) -> $output:ty;)*) => {$(
        #[inline]
        fn $method $(<$value: Serialize + ?Sized>)? (self, $($argument: $type),*) -> Result<$output> {
            self.root().$method($($argument),*)
        }
    )*};
}

type Name = &'static str;

impl<'s, 'o> ser::Serializer for &'s mut Serializer<'o> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Elements<'s, 'o>;
    type SerializeTuple = Elements<'s, 'o>;
    type SerializeTupleStruct = Elements<'s, 'o>;
    type SerializeTupleVariant = Elements<'s, 'o>;
    type SerializeMap = Elements<'s, 'o>;
    type SerializeStruct = Fields<'s, 'o>;
    type SerializeStructVariant = Fields<'s, 'o>;

    forward_to_root! {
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
        serialize_seq(len: Option<usize>) -> Elements<'s, 'o>;
        serialize_tuple(len: usize) -> Elements<'s, 'o>;
        serialize_tuple_struct(name: Name, len: usize) -> Elements<'s, 'o>;
        serialize_tuple_variant(name: Name, index: u32, variant: Name, len: usize) -> Elements<'s, 'o>;
        serialize_map(len: Option<usize>) -> Elements<'s, 'o>;
        serialize_struct(name: Name, len: usize) -> Fields<'s, 'o>;
        serialize_struct_variant(name: Name, index: u32, variant: Name, len: usize) -> Fields<'s, 'o>;
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, iter: I) -> Result<()> {
        self.root().collect_seq(iter)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
