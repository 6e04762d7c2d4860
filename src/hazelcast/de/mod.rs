//! Reading a message.

mod array;
mod body;
mod leaf;
mod located;
mod named;
mod reader;
mod record;
mod shortcuts;
mod stored;
mod value;
mod variant;
mod view;

use std::io::Read;
use std::marker::PhantomData;
use std::sync::Arc;

use serde::de::{self, Deserialize, DeserializeOwned};

use reader::{Reader, ValueReader};
use stored::StoredValue;
pub use view::View;

use super::config::Config;
use super::encoding::{ENVELOPE_LEN, offset_width};
use super::plan::{Plan, UNKNOWN};
use crate::adapter::forward_deserialize;
use crate::entry::expect_end;
use crate::error::{Error, Result};
use crate::shape::Shape;
use crate::wire::ReaderInput;
use crate::wire::input::Input;

impl Config {
    /// Gives the value and the length of the message.
    #[inline]
    pub(super) fn decode<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<(T, usize)> {
        let plan = self.plan::<T>();
        let mut reader = Reader::new(self, plan, bytes)?;
        reader.is_traced = true;
        let root = reader.root()?;
        let node = plan.map_or(&UNKNOWN, |plan| &plan.root);
        let value = reader.value(node, StoredValue::record(root), PhantomData)?;
        Ok((value, ENVELOPE_LEN + root.len()))
    }

    pub(super) fn decode_from<T: DeserializeOwned>(
        &self,
        input: ReaderInput<impl Read>,
    ) -> Result<T> {
        let message = take_message(self, self.plan::<T>(), input)?;
        Ok(self.decode(&message)?.0)
    }
}

/// Takes the bytes of one message from a stream. Only the root's schema shows where they end.
fn take_message(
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

    fn read<T>(&mut self, read: impl FnOnce(ValueReader<'_, 'de, '_>) -> Result<T>) -> Result<T> {
        let plan = self.plan.as_deref();
        let reader = &mut Reader::new(self.config, plan, &self.bytes[self.used..])?;
        let root = reader.root()?;
        let node = plan.map_or(&UNKNOWN, |plan| &plan.root);
        let (node, stored) = reader.unwrapped(node, StoredValue::record(root))?;
        let at = reader.message.offset_of(stored.bytes);
        let value = read(reader.at(node, stored)).map_err(|error| error.at(at))?;
        self.used += ENVELOPE_LEN + root.len();
        Ok(value)
    }
}

impl<'de> de::Deserializer<'de> for &mut Deserializer<'de, '_> {
    type Error = Error;

    forward_deserialize!(within [read]: all);

    fn is_human_readable(&self) -> bool {
        false
    }
}
