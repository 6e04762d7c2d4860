//! The public serializer, which wraps a whole message around the value that it is given.

use serde::ser::{self, Serialize};

use super::Name;
use super::compound::{Elements, Members};
use super::cursor::Cursor;
use super::emit::At;
use super::writer::Writer;
use crate::adapter::forward_serialize;
use crate::error::{Error, Result};
use crate::serialisepp::Config;
use crate::serialisepp::plan::Layout;
use crate::shape::Shape;
use crate::value::{Capture, Captured, Shaped, Value};

/// Appends one message for each value that it is given. A value that fails appends nothing.
///
/// ```
/// use polywire::serialisepp::{Config, Serializer};
/// use serde::Serialize;
///
/// let mut out = Vec::new();
/// (7u8, Some(9u8)).serialize(&mut Serializer::new(&mut out, &Config::new()))?;
/// assert_eq!(out, [7, 1, 0, 0, 0, 9]);
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Debug)]
pub struct Serializer<'a> {
    out: &'a mut Vec<u8>,
    config: Config,
    shape: Option<Shape>,
}

impl<'a> Serializer<'a> {
    /// A serializer that writes values as they come. With no shape it buffers each message, and it
    /// cannot check that the type would read it back.
    pub fn new(out: &'a mut Vec<u8>, config: &Config) -> Self {
        Self {
            out,
            config: config.clone(),
            shape: None,
        }
    }

    /// A serializer of values of `shape`. Values from another format, such as JSON's maps for
    /// structs and its 64-bit integers, are converted as [`Shaped::new`] does.
    ///
    /// # Errors
    /// If a part of `shape` is [`Any`](crate::shape::Node::Any).
    pub fn with_shape(out: &'a mut Vec<u8>, config: &Config, shape: &Shape) -> Result<Self> {
        Layout::new(shape, config.dialect)?;
        Ok(Self {
            shape: Some(shape.clone()),
            ..Self::new(out, config)
        })
    }

    fn start(&mut self) -> Result<(Writer<'_>, Cursor)> {
        let layout = self
            .shape
            .as_ref()
            .map(|shape| Layout::new(shape, self.config.dialect));
        let plan = layout.transpose()?.map(|layout| layout.plan);
        let mut writer = Writer::new(self.out, &self.config, plan);
        let start = writer.start();
        Ok((writer, start))
    }

    fn message(&mut self, write: impl FnOnce(At<'_, '_>) -> Result<Cursor>) -> Result<()> {
        let (mut writer, start) = self.start()?;
        let end = write(At(&mut writer, start))?;
        writer.finish(end)
    }

    /// Writes what may have come from a transcoder, and so may need to be fitted to the shape.
    fn fitted(&mut self, value: Value) -> Result<()> {
        match self.shape.as_ref() {
            Some(shape) => {
                let shaped = Shaped::new(value, shape)?;
                self.message(|root| shaped.serialize(root))
            }
            None => self.message(|root| value.serialize(root)),
        }
    }

    fn captured(&mut self, capture: impl FnOnce(Capture) -> Result<Value>) -> Result<()> {
        self.fitted(capture(self.capture())?)
    }

    fn capture(&self) -> Capture {
        Capture(self.config.limits.depth())
    }

    fn record<'s>(&'s mut self, variant: Option<(u32, Name)>) -> Result<Record<'s>> {
        let (mut writer, start) = self.start()?;
        let members = match variant {
            Some((index, name)) => Members::of_variant(&mut writer, start, index, name)?,
            None => Members::in_place(start),
        };
        Ok(Record { members, writer })
    }

    fn collection<'s>(
        &'s mut self,
        len: Option<usize>,
        captured: Captured,
    ) -> Result<Collection<'s, 'a>> {
        if self.shape.is_some() {
            return Ok(Collection(Mode::Captured(captured, self)));
        }
        let (mut writer, start) = self.start()?;
        Ok(Collection(Mode::Direct(
            Elements::claiming(&mut writer, start, len)?,
            writer,
        )))
    }
}

impl<'s, 'a> ser::Serializer for &'s mut Serializer<'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Collection<'s, 'a>;
    type SerializeMap = Collection<'s, 'a>;
    type SerializeTuple = Record<'s>;
    type SerializeTupleStruct = Record<'s>;
    type SerializeTupleVariant = Record<'s>;
    type SerializeStruct = Record<'s>;
    type SerializeStructVariant = Record<'s>;

    forward_serialize!(within [captured]: scalars none unit);
    forward_serialize!(within [message]: some unit_struct unit_variant newtype_struct newtype_variant);

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, elements: I) -> Result<()> {
        self.message(|root| root.collect_seq(elements))
    }

    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<()> {
        self.message(|root| root.collect_map(entries))
    }

    fn serialize_seq(self, len: Option<usize>) -> Result<Collection<'s, 'a>> {
        self.collection(len, self.capture().serialize_seq(len)?)
    }

    fn serialize_map(self, len: Option<usize>) -> Result<Collection<'s, 'a>> {
        self.collection(len, self.capture().serialize_map(len)?)
    }

    fn serialize_tuple(self, _: usize) -> Result<Record<'s>> {
        self.record(None)
    }

    fn serialize_tuple_struct(self, _: Name, _: usize) -> Result<Record<'s>> {
        self.record(None)
    }

    fn serialize_struct(self, _: Name, _: usize) -> Result<Record<'s>> {
        self.record(None)
    }

    fn serialize_tuple_variant(
        self,
        _: Name,
        index: u32,
        variant: Name,
        _: usize,
    ) -> Result<Record<'s>> {
        self.record(Some((index, variant)))
    }

    fn serialize_struct_variant(
        self,
        _: Name,
        index: u32,
        variant: Name,
        _: usize,
    ) -> Result<Record<'s>> {
        self.record(Some((index, variant)))
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// A tuple or struct at the root.
pub struct Record<'a> {
    members: Members,
    writer: Writer<'a>,
}

impl<'a> Record<'a> {
    #[inline(always)]
    fn parts(&mut self) -> (&mut Members, &mut Writer<'a>) {
        (&mut self.members, &mut self.writer)
    }

    fn finish(mut self) -> Result<()> {
        let end = self.members.end(&mut self.writer)?;
        self.writer.finish(end)
    }
}

serialize_members!(Record<'a> => ());

/// A sequence or map at the root.
pub struct Collection<'s, 'a>(Mode<'s, 'a>);

enum Mode<'s, 'a> {
    Direct(Elements<'s>, Writer<'s>),
    Captured(Captured, &'s mut Serializer<'a>),
}

impl Collection<'_, '_> {
    fn finish(self) -> Result<()> {
        match self.0 {
            Mode::Direct(elements, mut writer) => {
                elements.end(&mut writer).and_then(|end| writer.finish(end))
            }
            Mode::Captured(captured, serializer) => serializer.fitted(captured.finish()?),
        }
    }
}

macro_rules! collections {
    ($($access:ident { $($method:ident => $direct:ident),* })*) => {$(
        impl ser::$access for Collection<'_, '_> {
            type Ok = ();
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, part: &T) -> Result<()> {
                match &mut self.0 {
                    Mode::Direct(elements, writer) => elements.$direct(writer, part),
                    Mode::Captured(captured, _) => captured.push(part),
                }
            })*

            fn end(self) -> Result<()> {
                self.finish()
            }
        }
    )*};
}

collections! {
    SerializeSeq { serialize_element => element }
    SerializeMap { serialize_key => key, serialize_value => complete }
}
