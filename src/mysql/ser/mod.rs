//! Writing.

mod compound;
mod long_headers;
mod output;
mod shortcuts;
mod sink;
mod value;

use alloc::vec::Vec;

use serde::ser::{self, Serialize};

use self::compound::{Elements, Entries, Fields};
use self::output::Writer;
use self::sink::{Sink, VecSink};
use self::value::ValueWriter;
use super::config::Config;
use super::context::Context;
use crate::adapter::forward_serialize;
use crate::error::{Error, Result};
use crate::limits::Limits;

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
    writer: Writer<VecSink<'o>>,
    limits: Limits,
}

impl<'o> Serializer<'o> {
    /// A serializer that appends to `out`.
    #[inline]
    pub fn new(out: &'o mut Vec<u8>, config: &Config) -> Self {
        Self {
            writer: Writer::new(VecSink::new(out), &config.limits),
            limits: config.limits,
        }
    }

    #[inline]
    fn root(&mut self) -> ValueWriter<'_, VecSink<'o>> {
        self.writer.sink.restart();
        self.writer.restart(&self.limits);
        self.writer.value(Context::ROOT)
    }
}

/// Appends `value` to `out`.
#[inline]
pub(super) fn append<T: Serialize + ?Sized>(
    value: &T,
    out: &mut Vec<u8>,
    config: &Config,
) -> Result<()> {
    #[inline]
    fn write<T: Serialize + ?Sized>(sink: impl Sink, value: &T, config: &Config) -> Result<()> {
        Writer::new(sink, &config.limits).write(Context::ROOT, value)
    }

    if const { crate::SHORTCUTS } {
        shortcuts::with_cursor(out, |sink| write(sink, value, config))
    } else {
        write(VecSink::new(out), value, config)
    }
}

impl<'s, 'o> ser::Serializer for &'s mut Serializer<'o> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Elements<'s, VecSink<'o>>;
    type SerializeTuple = Elements<'s, VecSink<'o>>;
    type SerializeTupleStruct = Elements<'s, VecSink<'o>>;
    type SerializeTupleVariant = Elements<'s, VecSink<'o>>;
    type SerializeMap = Entries<'s, VecSink<'o>>;
    type SerializeStruct = Fields<'s, VecSink<'o>>;
    type SerializeStructVariant = Fields<'s, VecSink<'o>>;

    forward_serialize!(to [root()]:
        scalars none some unit unit_struct unit_variant newtype_struct newtype_variant
        seq tuple tuple_struct tuple_variant struct struct_variant
    );

    #[inline]
    #[track_caller]
    fn serialize_map(self, len: Option<usize>) -> Result<Self::SerializeMap> {
        self.root().serialize_map(len)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, iter: I) -> Result<()> {
        self.root().collect_seq(iter)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
