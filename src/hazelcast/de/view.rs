//! Reading single fields.

use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;

use super::body::Body;
use super::found::Found;
use super::reader::{Known, Reader};
use super::value::Value;
use crate::entry::expect_end;
use crate::error::{Error, ErrorKind, Result};
use crate::hazelcast::config::Config;
use crate::hazelcast::encoding::ENVELOPE_LEN;
use crate::hazelcast::plan::{Type, UNKNOWN};
use crate::hazelcast::schema::Schema;

/// A record whose fields are read one at a time, each without decoding the others.
///
/// ```
/// use polywire::hazelcast::Config;
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Order {
///     lines: Vec<String>,
///     total: i64,
/// }
///
/// let config = Config::new().register::<Order>()?;
/// let bytes = config.serialize(&Order { lines: vec!["tea".into()], total: 420 })?;
/// assert_eq!(config.view(&bytes)?.get::<i64>("total")?, 420);
/// # Ok::<(), polywire::Error>(())
/// ```
#[derive(Clone)]
pub struct View<'de, 'c> {
    config: &'c Config,
    message: &'de [u8],
    schema: Known<'c>,
    body: Body<'de>,
}

impl<'de, 'c> View<'de, 'c> {
    pub(in crate::hazelcast) fn new(config: &'c Config, message: &'de [u8]) -> Result<Self> {
        let mut reader = Reader::new(config, None, message)?;
        let root = reader.root()?;
        expect_end(ENVELOPE_LEN + root.len(), message.len())?;
        Self::open(config, &mut reader, Found::record(root))
    }

    fn open(config: &'c Config, reader: &mut Reader<'de, 'c>, found: Found<'de>) -> Result<Self> {
        let (message, node) = (reader.message, &UNKNOWN);
        let opened = Value {
            reader,
            node,
            found,
        }
        .open(Type::Struct);
        let opened = opened.map_err(|error| error.at(message.offset_of(found.bytes)))?;
        Ok(Self {
            config,
            message: message.0,
            schema: opened.schema,
            body: opened.body,
        })
    }

    /// The schema that the record was written with.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// Reads the field `name`. A map goes by the name that it has in the struct.
    ///
    /// # Errors
    /// [`ErrorKind::MissingField`] if the record has no such field; or if the field is damaged,
    /// past a limit, or not a `T`.
    pub fn get<T: Deserialize<'de>>(&self, name: &str) -> Result<T> {
        let plan = self.config.plan::<T>();
        let mut reader = Reader::new(self.config, plan, self.message)?;
        reader.is_traced = true;
        // As a field, a `T` needs no wrapper.
        let node = plan.map_or(&UNKNOWN, |plan| match plan.root.ty {
            Type::Wrapped => &plan.records[0].fields[0].node,
            _ => &plan.root,
        });
        (self.find(&mut reader, name))
            .and_then(|found| reader.field(node, found, PhantomData))
            .map_err(|error| error.in_field(name.to_owned()))
    }

    /// Opens the record in the field `name`, or gives `None` for a null.
    ///
    /// # Errors
    /// If there is no such field, it holds no record, or that one's schema is unknown.
    pub fn record(&self, name: &str) -> Result<Option<Self>> {
        let mut reader = Reader::new(self.config, None, self.message)?;
        let record = self
            .find(&mut reader, name)
            .and_then(|found| match found.is_null() {
                true => Ok(None),
                false => Self::open(self.config, &mut reader, found).map(Some),
            });
        record.map_err(|error| error.in_field(name.to_owned()))
    }

    fn find(&self, reader: &mut Reader<'de, '_>, name: &str) -> Result<Found<'de>> {
        let Some((place, values)) = self.schema.places_of(name) else {
            let message = format!("`{}` has no such field", self.schema.type_name());
            let at = reader.message.offset_of(self.body.data);
            return Err(Error::new(ErrorKind::MissingField, message).at(at));
        };
        reader.find(&self.body, place, values)
    }
}

impl fmt::Debug for View<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("View").field("schema", self.schema())).finish_non_exhaustive()
    }
}
