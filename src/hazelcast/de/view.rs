//! Reading single fields.

use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;

use super::body::Body;
use super::reader::{Reader, SchemaRef};
use super::stored::StoredValue;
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
    schema: SchemaRef<'c>,
    body: Body<'de>,
}

impl Config {
    /// Opens the one message in `bytes`, to read single fields of it.
    ///
    /// # Errors
    /// If the root's schema is neither added nor embedded, or the message is cut short or followed
    /// by more bytes.
    pub fn view<'de>(&self, bytes: &'de [u8]) -> Result<View<'de, '_>> {
        let mut reader = Reader::new(self, None, bytes)?;
        let root = reader.root()?;
        expect_end(ENVELOPE_LEN + root.len(), bytes.len())?;
        View::open(self, &mut reader, StoredValue::record(root))
    }
}

impl<'de, 'c> View<'de, 'c> {
    fn open(
        config: &'c Config,
        reader: &mut Reader<'de, 'c>,
        stored: StoredValue<'de>,
    ) -> Result<Self> {
        let message = reader.message;
        let opened = reader.at(&UNKNOWN, stored).open(Type::Struct);
        let opened = opened.map_err(|error| error.at(message.offset_of(stored.bytes)))?;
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
            .and_then(|stored| reader.field(node, stored, PhantomData))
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
            .and_then(|stored| match stored.is_null() {
                true => Ok(None),
                false => Self::open(self.config, &mut reader, stored).map(Some),
            });
        record.map_err(|error| error.in_field(name.to_owned()))
    }

    fn find(&self, reader: &mut Reader<'de, '_>, name: &str) -> Result<StoredValue<'de>> {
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
