//! Reading a message.

mod array;
mod body;
mod builtin;
mod foreign;
mod leaf;
mod located;
mod named;
mod reader;
mod record;
mod shortcuts;
mod stored;
mod stream;
mod value;
mod variant;
mod view;

use std::io::Read;
use std::marker::PhantomData;
use std::sync::Arc;

use serde::de::{self, Deserialize, DeserializeOwned};

use builtin::{BuiltinReader, Object, Objects, Position, take_object};
use reader::{Reader, ValueReader};
use stored::StoredValue;
use stream::Incoming;
pub use view::View;

use super::builtin::outline::unwrapped;
use super::config::Config;
use super::encoding::{ENVELOPE_LEN, type_id_of};
use super::plan::{Plan, UNKNOWN};
use crate::adapter::forward_deserialize;
use crate::entry::expect_end;
use crate::error::{Error, Result};
use crate::shape::Shape;
use crate::wire::ReaderInput;

impl Config {
    /// Gives the value and the length of the message.
    #[inline]
    pub(super) fn decode<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<(T, usize)> {
        let plan = self.plan::<T>();
        if self.encoding.of_record(type_id_of(bytes)?).is_none() {
            return self.decode_builtin(plan, bytes);
        }
        let mut reader = Reader::new(self, plan, bytes)?;
        reader.is_traced = true;
        let root = reader.root()?;
        let node = plan.map_or(&UNKNOWN, |plan| &plan.root);
        let value = reader.value(node, StoredValue::record(root), PhantomData)?;
        Ok((value, ENVELOPE_LEN + root.len()))
    }

    #[inline(never)]
    fn decode_builtin<'de, T: Deserialize<'de>>(
        &self,
        plan: Option<&Plan>,
        bytes: &'de [u8],
    ) -> Result<(T, usize)> {
        let (mut objects, root) = Objects::open_root(self, plan, bytes)?;
        objects.records.is_traced = true;
        let node = plan.map_or(&UNKNOWN, |plan| &plan.root);
        let value = objects.read(&root, node, Position::Object, PhantomData)?;
        Ok((value, objects.cursor.offset()))
    }

    pub(super) fn decode_from<T: DeserializeOwned>(
        &self,
        input: ReaderInput<impl Read>,
    ) -> Result<T> {
        let message = take_message(self, self.plan::<T>(), input)?;
        Ok(self.decode(&message)?.0)
    }
}

/// Takes the bytes of one message from a stream.
fn take_message(
    config: &Config,
    plan: Option<&Plan>,
    input: ReaderInput<impl Read>,
) -> Result<Vec<u8>> {
    let message = Vec::new();
    let mut incoming = Incoming {
        config,
        plan,
        input,
        message,
    };
    incoming.take(ENVELOPE_LEN)?;
    let type_id = type_id_of(&incoming.message)?;
    take_object(&mut incoming, type_id, config.limits.depth())?;
    Ok(incoming.message)
}

/// Reads one message, for code that calls serde's traits itself.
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

    /// As [`from_slice`](Self::from_slice), but it knows the schemas of `shape` too. A type such as
    /// `serde_json::Value` then gets maps, tuples, enums and unsigned integers as the shape has
    /// them, and not as the records and arrays in which they are stored.
    ///
    /// # Errors
    /// If the dialect cannot hold the shape.
    pub fn with_shape(bytes: &'de [u8], config: &'c Config, shape: &Shape) -> Result<Self> {
        Ok(Self {
            plan: config.plan_of_root_shape(shape)?,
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

    fn read<T>(&mut self, read: impl FnOnce(Root<'_, 'de, '_>) -> Result<T>) -> Result<T> {
        let plan = self.plan.as_deref();
        let (mut objects, root) = Objects::open_root(self.config, plan, &self.bytes[self.used..])?;
        let node = plan.map_or(&UNKNOWN, |plan| &plan.root);
        let value = match &root {
            Object::Record(bytes) => {
                let reader = &mut objects.records;
                let (node, stored) = reader.unwrapped(node, StoredValue::record(bytes))?;
                let at = reader.message.offset_of(stored.bytes);
                read(Root::Record(reader.at(node, stored))).map_err(|error| error.at(at))?
            }
            Object::Builtin(value) => {
                let node = unwrapped(objects.records.records, node);
                objects.visit(value, node, |reader| read(Root::Builtin(reader)))?
            }
        };
        self.used += objects.cursor.offset();
        Ok(value)
    }
}

/// The deserializer of a message's root.
enum Root<'a, 'de, 'p> {
    Record(ValueReader<'a, 'de, 'p>),
    Builtin(BuiltinReader<'a, 'de, 'p>),
}

impl<'de> de::Deserializer<'de> for Root<'_, 'de, '_> {
    type Error = Error;

    forward_deserialize!(either [Record Builtin]: all);
}

impl<'de> de::Deserializer<'de> for &mut Deserializer<'de, '_> {
    type Error = Error;

    forward_deserialize!(within [read]: all);

    fn is_human_readable(&self) -> bool {
        false
    }
}
