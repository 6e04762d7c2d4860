//! Reading a message.

mod array;
mod body;
mod cursor;
mod flat;
mod found;
mod located;
mod named;
mod reader;
mod record;
mod value;
mod variant;
mod view;

use std::io::Read;
use std::marker::PhantomData;
use std::sync::Arc;

use serde::de::{self, Deserialize, Visitor};

pub(super) use cursor::Cursor;
use found::Found;
use reader::Reader;
use value::Value;
pub use view::View;

use super::config::Config;
use super::encoding::{ENVELOPE_LEN, offset_width};
use super::plan::{Plan, UNKNOWN};
use crate::entry::expect_end;
use crate::error::{Error, Result};
use crate::shape::Shape;
use crate::wire::ReaderInput;
use crate::wire::input::Input;

#[cold]
fn value_before_key() -> Error {
    Error::unsupported("a visitor asked for a value before its key")
}

/// Gives the value and the length of the message. `plan` is the one for `T`.
#[inline]
pub(super) fn read_message<'de, T: Deserialize<'de>>(
    config: &Config,
    plan: Option<&Plan>,
    bytes: &'de [u8],
) -> Result<(T, usize)> {
    let mut reader = Reader::new(config, plan, bytes)?;
    reader.is_traced = true;
    let root = reader.root()?;
    let node = plan.map_or(&UNKNOWN, |plan| &plan.root);
    let value = reader.value(node, Found::record(root), PhantomData)?;
    Ok((value, ENVELOPE_LEN + root.len()))
}

/// Takes the bytes of one message from a stream. Only the root's schema shows where they end.
pub(super) fn take_message(
    config: &Config,
    plan: Option<&Plan>,
    mut input: ReaderInput<impl Read>,
) -> Result<Vec<u8>> {
    let mut message = Vec::new();
    let mut take =
        |message: &mut Vec<u8>, len: usize| input.take_vec(len).map(|bytes| message.extend(bytes));
    // A negative length counts as none here, and is reported when the message is read.
    let last_length = |message: &[u8]| {
        let length = config.encoding.get::<i32>(&message[message.len() - 4..]);
        length.map_or(0, |length| length.max(0) as usize)
    };

    take(&mut message, ENVELOPE_LEN)?;
    let embeds = Reader::new(config, plan, &message)?.encoding.embeds;
    take(&mut message, size_of::<i64>())?;
    if embeds || config.encoding.is_draft() {
        take(&mut message, 4)?;
        let len = last_length(&message);
        take(&mut message, len)?;
    }
    if config.encoding.is_draft() {
        return Ok(message);
    }
    let layout = {
        let mut reader = Reader::new(config, plan, &message)?;
        let mut cursor = reader.cursor(&message[ENVELOPE_LEN..]);
        reader.identify(&mut cursor, None)?.layout
    };
    if layout.has_length {
        take(&mut message, 4)?;
        let len = last_length(&message);
        take(&mut message, len + offset_width(len) * layout.variable)?;
    } else {
        take(&mut message, layout.fixed)?;
    }
    Ok(message)
}

/// Reads one message through serde's traits, for transcoders and seeds.
///
/// ```
/// use polywire::hazelcast::{Config, Deserializer};
/// use serde::Deserialize;
///
/// #[derive(serde::Serialize, Deserialize)]
/// struct Point {
///     x: i32,
/// }
///
/// let config = Config::new().embed_schemas(true);
/// let bytes = config.serialize(&Point { x: 3 })?;
/// let mut deserializer = Deserializer::from_slice(&bytes, &config);
/// assert_eq!(serde_json::Value::deserialize(&mut deserializer)?["x"], 3);
/// deserializer.end()?;
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Debug)]
pub struct Deserializer<'de, 'c> {
    bytes: &'de [u8],
    config: &'c Config,
    plan: Option<Arc<Plan>>,
    used: usize,
}

impl<'de, 'c> Deserializer<'de, 'c> {
    /// Reads records whose schemas were added to `config` or are embedded in the message.
    pub fn from_slice(bytes: &'de [u8], config: &'c Config) -> Self {
        Self {
            bytes,
            config,
            plan: None,
            used: 0,
        }
    }

    /// Knows the schemas of `shape` as well. To a visitor that takes any value, it gives maps,
    /// tuples, enums and unsigned integers as the shape has them, and not as they are stored.
    ///
    /// # Errors
    /// If the dialect cannot hold the shape.
    pub fn with_shape(bytes: &'de [u8], config: &'c Config, shape: &Shape) -> Result<Self> {
        Ok(Self {
            plan: Some(config.plan_of_shape(shape)?),
            ..Self::from_slice(bytes, config)
        })
    }

    /// Checks that the message was all of the input.
    ///
    /// # Errors
    /// If bytes are left.
    pub fn end(&self) -> Result<()> {
        expect_end(self.used, self.bytes.len())
    }

    fn read<T>(&mut self, read: impl FnOnce(Value<'_, 'de, '_>) -> Result<T>) -> Result<T> {
        let plan = self.plan.as_deref();
        let reader = &mut Reader::new(self.config, plan, &self.bytes[self.used..])?;
        let root = reader.root()?;
        let node = plan.map_or(&UNKNOWN, |plan| &plan.root);
        let (node, found) = reader.unwrapped(node, Found::record(root))?;
        let at = reader.message.offset_of(found.bytes);
        let value = read(Value {
            reader,
            node,
            found,
        })
        .map_err(|error| error.at(at))?;
        self.used += ENVELOPE_LEN + root.len();
        Ok(value)
    }
}

macro_rules! read_root {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            self.read(|root| root.$method($($argument,)* visitor))
        }
    )*};
}

impl<'de> de::Deserializer<'de> for &mut Deserializer<'de, '_> {
    type Error = Error;

    read_root! {
        deserialize_any() deserialize_ignored_any() deserialize_identifier() deserialize_bool()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_f32() deserialize_f64() deserialize_char() deserialize_str()
        deserialize_string() deserialize_bytes() deserialize_byte_buf() deserialize_option()
        deserialize_unit() deserialize_seq() deserialize_map()
        deserialize_unit_struct(name: &'static str)
        deserialize_newtype_struct(name: &'static str)
        deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}
