//! Writing.

mod containers;
mod moves;
mod output;
mod sink;
mod value;

use alloc::vec::Vec;

use serde::ser::{self, Serialize};

use self::containers::{Elements, Fields};
use self::moves::Moves;
use self::output::Output;
use self::sink::{Direct, Scoped, Sink};
use self::value::Value;
use super::config::Config;
use super::place::Place;
use crate::error::{Error, Result};
use crate::limits::{Depth, Limits};
use crate::wire::cursor::PatchCursor;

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
    writer: Writer<Direct<'o>>,
    limits: Limits,
}

impl<'o> Serializer<'o> {
    /// A serializer that appends to `out`.
    #[inline]
    pub fn new(out: &'o mut Vec<u8>, config: &Config) -> Self {
        let (bytes, moves) = (out, Moves::default());
        Self {
            writer: Writer::new(Direct { bytes, moves }, &config.limits),
            limits: config.limits,
        }
    }

    #[inline]
    fn root(&mut self) -> Value<'_, Direct<'o>> {
        let sink = &mut self.writer.out.sink;
        sink.moves = Moves::new(sink.len());
        self.writer.out.restart();
        self.writer.depth = self.limits.depth();
        self.writer.at(Place::ROOT)
    }
}

/// Appends `value` to `out` by the fastest way.
#[inline]
pub(super) fn append<T: Serialize + ?Sized>(
    value: &T,
    out: &mut Vec<u8>,
    config: &Config,
) -> Result<()> {
    let moves = &mut Moves::new(out.len());
    PatchCursor::scope(out, |cursor| {
        Writer::new(Scoped { cursor, moves }, &config.limits)
            .at(Place::ROOT)
            .write(value)
    })
}

/// What all values of one message share.
#[derive(Debug)]
struct Writer<S> {
    out: Output<S>,
    depth: Depth,
    /// One more than the id of the last non-ignorable field of the innermost open message, or 0.
    non_ignorable: usize,
}

impl<S: Sink> Writer<S> {
    #[inline]
    fn new(sink: S, limits: &Limits) -> Self {
        Self {
            out: Output::new(sink),
            depth: limits.depth(),
            non_ignorable: 0,
        }
    }

    #[inline]
    fn at(&mut self, place: Place) -> Value<'_, S> {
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
    type SerializeSeq = Elements<'s, Direct<'o>>;
    type SerializeTuple = Elements<'s, Direct<'o>>;
    type SerializeTupleStruct = Elements<'s, Direct<'o>>;
    type SerializeTupleVariant = Elements<'s, Direct<'o>>;
    type SerializeMap = Elements<'s, Direct<'o>>;
    type SerializeStruct = Fields<'s, Direct<'o>>;
    type SerializeStructVariant = Fields<'s, Direct<'o>>;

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
        serialize_seq(len: Option<usize>) -> Elements<'s, Direct<'o>>;
        serialize_tuple(len: usize) -> Elements<'s, Direct<'o>>;
        serialize_tuple_struct(name: Name, len: usize) -> Elements<'s, Direct<'o>>;
        serialize_tuple_variant(name: Name, index: u32, variant: Name, len: usize) -> Elements<'s, Direct<'o>>;
        serialize_map(len: Option<usize>) -> Elements<'s, Direct<'o>>;
        serialize_struct(name: Name, len: usize) -> Fields<'s, Direct<'o>>;
        serialize_struct_variant(name: Name, index: u32, variant: Name, len: usize) -> Fields<'s, Direct<'o>>;
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, iter: I) -> Result<()> {
        self.root().collect_seq(iter)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
