//! Reading.

mod access;
mod model;
mod reader;
mod scan;

use serde::de::{self, DeserializeSeed, Visitor};

pub(super) use reader::Reader;
pub(super) use scan::{no_alternative, scan};

use super::plan::{Kind, Layout};
use super::{Config, EMPTY_VARIANT};
use crate::adapter::forward_deserialize;
use crate::error::{Error, Result};
use crate::shape::Shape;
use crate::value::{Replay, Seed};
use crate::wire::span;

type Names = &'static [&'static str];

/// Reads one message from a slice. The value may borrow from the slice.
///
/// ```
/// use polywire::serialisepp::{Config, Deserializer};
/// use polywire::shape::Shape;
/// use serde::Deserialize;
///
/// let shape = Shape::of::<(u8, Option<u8>)>()?;
/// let mut deserializer = Deserializer::with_shape(&[7, 1, 0, 0, 0, 9], &Config::new(), &shape)?;
/// assert_eq!(<(u8, Option<u8>)>::deserialize(&mut deserializer)?, (7, Some(9)));
/// deserializer.end()?;
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Debug)]
pub struct Deserializer<'de> {
    bytes: &'de [u8],
    config: Config,
    shape: Option<Shape>,
    used: usize,
}

impl<'de> Deserializer<'de> {
    /// A deserializer with no shape, which is enough for [`Dialect::Latest`](super::Dialect::Latest).
    /// In the documented dialect, offsets count from the end of the outermost value's fixed part.
    /// If that is a struct or tuple with offsets in it, use [`with_shape`](Self::with_shape).
    pub fn from_slice(bytes: &'de [u8], config: &Config) -> Self {
        Self {
            bytes,
            config: config.clone(),
            shape: None,
            used: 0,
        }
    }

    /// A deserializer of a value of `shape`. It can also read into a type such as
    /// `serde_json::Value`.
    ///
    /// # Errors
    /// If a part of `shape` is [`Any`](crate::shape::Node::Any).
    pub fn with_shape(bytes: &'de [u8], config: &Config, shape: &Shape) -> Result<Self> {
        Layout::new(shape, config.dialect)?;
        Ok(Self {
            shape: Some(shape.clone()),
            ..Self::from_slice(bytes, config)
        })
    }

    /// Checks that no bytes follow the message.
    ///
    /// # Errors
    /// If some do.
    pub fn end(&self) -> Result<()> {
        crate::entry::expect_end(self.used, self.bytes.len())
    }

    /// Reads the message, whose root is a `link` or else holds its members in place.
    fn message<T>(
        &mut self,
        link: Option<Kind>,
        read: impl FnOnce(&mut Reader<'de, '_>) -> Result<T>,
    ) -> Result<T> {
        let dialect = self.config.dialect;
        let layout = self.shape.as_ref().map(|shape| Layout::new(shape, dialect));
        let mut reader = Reader::new(self.bytes, &self.config, layout.transpose()?);
        if let Some(kind) = link {
            reader.assume_root_size(kind.size(dialect));
        }
        let value = read(&mut reader).map_err(|error| error.at(reader.position()))?;
        self.used = reader.finish()?;
        Ok(value)
    }

    fn inline_root<T>(
        &mut self,
        read: impl FnOnce(&mut Reader<'de, '_>) -> Result<T>,
    ) -> Result<T> {
        self.message(None, read)
    }

    fn array_root<T>(&mut self, read: impl FnOnce(&mut Reader<'de, '_>) -> Result<T>) -> Result<T> {
        self.message(Some(Kind::Array), read)
    }
}

impl<'de> de::Deserializer<'de> for &mut Deserializer<'de> {
    type Error = Error;

    forward_deserialize! { within [inline_root]:
        numbers bool char unit unit_struct tuple tuple_struct struct
    }
    forward_deserialize!(within [array_root]: str string bytes byte_buf seq map);

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.message(Some(Kind::Optional), |reader| {
            reader.deserialize_option(visitor)
        })
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value> {
        self.message(Some(Kind::Variant), |reader| {
            reader.deserialize_enum(name, variants, visitor)
        })
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == EMPTY_VARIANT || name == span::NAME {
            return self.message(None, |reader| {
                reader.deserialize_newtype_struct(name, visitor)
            });
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.shape.clone() {
            Some(shape) => Replay(Seed::new(&shape).deserialize(self)?).deserialize_any(visitor),
            None => self.message(None, |reader| reader.deserialize_any(visitor)),
        }
    }

    serde::forward_to_deserialize_any!(identifier ignored_any);

    fn is_human_readable(&self) -> bool {
        false
    }
}
