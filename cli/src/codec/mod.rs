//! Turns messages into values and values into messages, in any format.

mod engine;
pub mod gtid;
pub mod hazelcast;
pub mod orientdb;
pub mod registry;
mod schemas;
mod setup;
mod stored;
mod text;

use std::marker::PhantomData;

use polywire::ErrorKind;
use polywire::hazelcast::{Config, Schema};
use polywire::mysql::{GtidSet, TaggedGtidEvent};
use polywire::orientdb::Document;
use polywire::shape::Shape;
use polywire::value::{Seed, Shaped, Value};
use serde::de::DeserializeSeed;

use crate::dialect::{Choice, Dialect, Format};
use crate::failure::{Failure, Result};
use crate::infer;
use engine::Engine;
use hazelcast::builtin::{self, Objects};
use orientdb::document::{self, Record};
use registry::Naming;
pub use setup::{Setup, check_flags};
use stored::Stored;
pub use text::Style;

/// One format with all its settings.
pub struct Codec<'a> {
    pub dialect: Dialect,
    pub setup: &'a Setup<'a>,
    engine: Engine<'a>,
    /// For Fory and Fury when no type is registered: an engine with each type under its own name.
    self_named: Option<Engine<'a>>,
}

/// The bytes from the start of a message on.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub bytes: &'a [u8],
    pub allows_trailing: bool,
}

impl<'a> Source<'a> {
    pub fn whole(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            allows_trailing: false,
        }
    }

    /// Gives what was `read` of these bytes, and the length of its message.
    fn measure<T>(self, read: engine::Read<T>) -> Result<(T, usize)> {
        match read? {
            (_, Some(error)) if !self.allows_trailing => Err(error.into()),
            (value, trailing) => {
                let end = trailing.and_then(|error| error.offset());
                Ok((value, end.unwrap_or(self.bytes.len())))
            }
        }
    }
}

/// What a message holds.
pub enum Content {
    Value(Value),
    /// An OrientDB record read with no shape, which only this holds without loss.
    Document(Document),
    /// A Hazelcast root that is no record, and is to stay none.
    Builtin(Value),
    /// What MySQL has with no shape, besides the tagged GTID event.
    GtidSet(GtidSet),
}

impl Content {
    pub fn into_value(self) -> Value {
        match self {
            Self::Value(value) | Self::Builtin(value) => value,
            Self::Document(document) => document::to_value(&document),
            Self::GtidSet(set) => Value::String(set.to_string()),
        }
    }
}

impl<'a> Codec<'a> {
    pub fn new(dialect: &Dialect, setup: &'a Setup<'a>) -> Result<Self> {
        let dialect = dialect.or(&setup.settings.choices.all());
        if dialect.format.is_positional() && setup.shape.is_none() {
            return Err(needs_shape(
                dialect.format,
                "does not say what its bytes hold",
            ));
        }
        let is_unregistered = dialect.format.has_registrations()
            && setup.settings.registrations.register.is_empty()
            && setup.shape.iter().flat_map(registry::needed).count() > 0;
        let self_named = || Engine::new(&dialect, setup, Naming::Shape).ok();
        Ok(Self {
            engine: Engine::new(&dialect, setup, Naming::Flags)?,
            self_named: is_unregistered.then(self_named).flatten(),
            dialect,
            setup,
        })
    }

    pub fn format(&self) -> Format {
        self.dialect.format
    }

    /// The same format and settings in each other dialect, the nearest first.
    pub fn others(&self) -> impl Iterator<Item = Self> {
        (self.dialect.others().into_iter()).filter_map(|other| Self::new(&other, self.setup).ok())
    }

    /// Whether it writes types under the names that they have in the shape.
    pub fn assumes_names(&self) -> bool {
        self.self_named.is_some()
    }

    /// How a message departs from the names that would be assumed in writing it again.
    pub fn misnamed(&self, bytes: &[u8]) -> Option<polywire::Error> {
        let (named, shape) = self.self_named.as_ref().zip(self.setup.shape.as_ref())?;
        named.read(bytes, Some(shape), self.seed(shape)).err()
    }

    /// The writer may have used any ids, so names are assumed only where a message needs them.
    fn reader_of(&self, bytes: &[u8]) -> &Engine<'a> {
        let needs_names = |shape| {
            let read = self.engine.read(bytes, Some(shape), self.seed(shape));
            read.is_err_and(|error| error.kind() == ErrorKind::UnknownType)
        };
        let named = self.self_named.as_ref();
        (named.filter(|_| self.setup.shape.as_ref().is_some_and(needs_names)))
            .unwrap_or(&self.engine)
    }

    /// Gives what `seed` read, and the length of the message.
    pub fn read_with<'de, S: DeserializeSeed<'de>>(
        &'de self,
        source: Source<'de>,
        seed: S,
    ) -> Result<(S::Value, usize)> {
        let reader = self.reader_of(source.bytes);
        source.measure(reader.read(source.bytes, self.setup.shape.as_ref(), seed))
    }

    /// As [`read_with`](Self::read_with), for a `seed` of MySQL's GTIDs.
    pub fn read_gtid<'de, S: DeserializeSeed<'de>>(
        &self,
        source: Source<'de>,
        seed: S,
    ) -> Result<(S::Value, usize)> {
        let Engine::Mysql(config) = &self.engine else {
            return Err(Failure::new("only MySQL has GTIDs"));
        };
        source.measure(engine::read_mysql(config, source.bytes, seed))
    }

    /// What `seed` reads of `bytes`, if they are one valid message of Hazelcast.
    pub fn read_hazelcast<'de, S: DeserializeSeed<'de>>(
        &self,
        bytes: &'de [u8],
        seed: S,
    ) -> Option<S::Value> {
        let Engine::Hazelcast(config) = &self.engine else {
            return None;
        };
        let read = engine::read_hazelcast(config, bytes, self.setup.shape.as_ref(), seed);
        Some(Source::whole(bytes).measure(read).ok()?.0)
    }

    /// Gives the content and the length of the message.
    pub fn read(&self, source: Source<'_>) -> Result<(Content, usize)> {
        let (value, len) = match (&self.setup.shape, &self.engine) {
            (Some(_), _) if self.reads_gtid_set(source) => {
                let (set, len) = self.read_gtid(source, PhantomData)?;
                return Ok((Content::GtidSet(set), len));
            }
            (Some(_), _) if self.reads_gtid() => {
                let (event, len) = self.read_gtid(source, PhantomData::<TaggedGtidEvent>)?;
                (gtid::to_value(&event)?, len)
            }
            (Some(shape), _) => self.read_with(source, self.seed(shape))?,
            (None, Engine::Orientdb(config)) => {
                let read = engine::read_orientdb(config, source.bytes, PhantomData);
                let (document, len) = source.measure(read)?;
                return Ok((Content::Document(document), len));
            }
            (None, _) => self.read_with(source, Stored)?,
        };
        Ok(match self.is_builtin(source.bytes) {
            true => (Content::Builtin(value), len),
            false => (Content::Value(value), len),
        })
    }

    /// Whether `message` is of one of Hazelcast's built-in types.
    pub fn is_builtin(&self, message: &[u8]) -> bool {
        self.format() == Format::Hazelcast && hazelcast::is_builtin(message)
    }

    fn partition_hash(&self) -> Option<i32> {
        self.setup.settings.hazelcast.partition_hash
    }

    pub fn reads_gtid(&self) -> bool {
        self.setup.is_gtid && self.format() == Format::Mysql
    }

    pub fn reads_gtid_set(&self, source: Source<'_>) -> bool {
        self.reads_gtid() && gtid::is_set(source.bytes)
    }

    pub fn seed<'s>(&self, shape: &'s Shape) -> Seed<'s> {
        Seed::new(shape).max_depth(self.setup.settings.max_nesting())
    }

    /// All that a message says of itself, whatever the shape leaves out.
    pub fn read_stored(&self, bytes: &[u8]) -> Option<Value> {
        match &self.engine {
            _ if self.format().is_positional() => None,
            Engine::Orientdb(config) => {
                let (document, _) = engine::read_orientdb(config, bytes, PhantomData).ok()?;
                Some(document::to_value(&document))
            }
            // The shape only supplies schemas here.
            Engine::Hazelcast(_) => Some(
                self.engine
                    .read(bytes, self.setup.shape.as_ref(), Stored)
                    .ok()?
                    .0,
            ),
            _ => Some(self.engine.read(bytes, None, Stored).ok()?.0),
        }
    }

    /// The schema of a Hazelcast record, if it is embedded, among those given, or of the shape.
    pub fn schema_of(&self, bytes: &[u8]) -> Option<Schema> {
        let Engine::Hazelcast(config) = &self.engine else {
            return None;
        };
        let schema_by = |config: &Config| Some(config.view(bytes).ok()?.schema().clone());
        schema_by(config).or_else(|| {
            let schemas = config.schemas_of_shape(self.setup.shape.as_ref()?).ok()?;
            schema_by(&config.clone().with_schemas(schemas).ok()?)
        })
    }

    pub fn write(&self, content: Content) -> Result<Vec<u8>> {
        let mut message = match (&self.engine, content) {
            (Engine::Orientdb(config), Content::Document(document)) => {
                config.serialize(&document)?
            }
            (Engine::Hazelcast(config), Content::Builtin(value)) => {
                builtin::write(self, config, value, Objects::Maps)?
            }
            (Engine::Hazelcast(config), Content::Value(value))
                if builtin::is_meant(self, &value) =>
            {
                let objects = match self.dialect.has(Choice::BuiltinTypes) {
                    true => Objects::BySchema,
                    false => Objects::Records,
                };
                builtin::write(self, config, value, objects)?
            }
            (engine, Content::GtidSet(set)) => engine.write(&set, None)?,
            (_, content) => self.write_value(content.into_value())?,
        };
        if let (Format::Hazelcast, Some(hash)) = (self.format(), self.partition_hash()) {
            hazelcast::keys::set_hash(&mut message, hash);
        }
        Ok(message)
    }

    fn write_value(&self, value: Value) -> Result<Vec<u8>> {
        Ok(match (self.shape_to_write(&value)?, &self.engine) {
            (Some(shape), _) => (self.self_named.as_ref().unwrap_or(&self.engine))
                .write(&Shaped::new(value, &shape)?, Some(&shape)),
            (None, Engine::Orientdb(config)) => config.serialize(&Record(&value)),
            (None, engine) => engine.write(&value, None),
        }?)
    }

    fn shape_to_write(&self, value: &Value) -> Result<Option<Shape>> {
        if self.setup.shape.is_some() || self.format() != Format::Hazelcast {
            return Ok(self.setup.shape.clone());
        }
        if self.setup.schemas.is_empty() && !self.dialect.has(Choice::EmbedSchemas) {
            return Err(needs_shape(self.format(), "needs a schema for each record").hint(
                "or give --schemas FILE, or --embed-schemas to infer them and put them in the message",
            ).hint("with --builtin-types, an object is a HashMap"));
        }
        self.shape_of(value).map(Some)
    }

    /// As [`shape_of`](Self::shape_of), for all that a message holds.
    pub fn shape_of_content(&self, content: Content) -> Result<Shape> {
        match content {
            Content::Builtin(value) => {
                infer::shape(&value, self.setup.settings.type_name.as_deref(), false)
            }
            content => self.shape_of(&content.into_value()),
        }
    }

    /// The best that is known of the shape of `value`.
    fn shape_of(&self, value: &Value) -> Result<Shape> {
        let Setup { shape, schemas, .. } = self.setup;
        let type_name = self.setup.settings.type_name.as_deref();
        match shape {
            Some(shape) => Ok(shape.clone()),
            None if !schemas.is_empty() => schemas::shape_for(value, schemas, type_name),
            None => infer::shape(value, type_name, self.format() == Format::Hazelcast),
        }
    }
}

fn needs_shape(format: Format, reason: &str) -> Failure {
    Failure::new(format!("{format} {reason}")).hint(
        "give --shape FILE: the JSON of `Shape::of::<T>()`, or what `polywire shape` prints for a \
         message that describes itself",
    )
}
