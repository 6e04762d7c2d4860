//! The library's `Config` for each format, behind one interface.

use polywire::shape::Shape;
use polywire::{bincode, fory, fury, hazelcast, mysql, orientdb, serialisepp};
use serde::Serialize;
use serde::de::DeserializeSeed;

use super::Setup;
use super::registry::{self, Naming};
use crate::dialect::{Choice, Dialect, Format};
use crate::failure::{Context, Failure, Result};

// A command has one or two of these, so their size does not matter.
#[allow(clippy::large_enum_variant)]
pub enum Engine<'a> {
    Bincode(bincode::Config),
    Mysql(mysql::Config),
    Serialisepp(serialisepp::Config),
    Hazelcast(hazelcast::Config),
    Fory(fory::Config, Vec<&'a [u8]>),
    Fury(fury::Config),
    Orientdb(orientdb::Config),
}

/// A format's `Config` with the limits. No trait joins the seven.
macro_rules! config {
    ($format:ident, $setup:expr) => {
        $format::Config::new()
            .max_depth($setup.settings.max_depth())
            .max_expansion($setup.settings.limits.max_expansion)
    };
}

/// What a seed read, and the complaint about any bytes that follow.
pub type Read<T> = polywire::Result<(T, Option<polywire::Error>)>;

macro_rules! read {
    ($seed:ident, $deserializer:expr) => {{
        let mut deserializer = $deserializer;
        let value = $seed.deserialize(&mut deserializer)?;
        Ok((value, deserializer.end().err()))
    }};
}

/// The `Deserializer` of a format that can use a shape.
macro_rules! shaped {
    ($format:ident, $bytes:ident, $config:ident, $shape:ident) => {
        match $shape {
            Some(shape) => $format::Deserializer::with_shape($bytes, $config, shape)?,
            None => $format::Deserializer::from_slice($bytes, $config),
        }
    };
}

pub fn read_mysql<'de, S: DeserializeSeed<'de>>(
    config: &mysql::Config,
    bytes: &'de [u8],
    seed: S,
) -> Read<S::Value> {
    read!(seed, mysql::Deserializer::from_slice(bytes, config))
}

pub fn read_hazelcast<'de, S: DeserializeSeed<'de>>(
    config: &hazelcast::Config,
    bytes: &'de [u8],
    shape: Option<&Shape>,
    seed: S,
) -> Read<S::Value> {
    read!(seed, shaped!(hazelcast, bytes, config, shape))
}

pub fn read_orientdb<'de, S: DeserializeSeed<'de>>(
    config: &orientdb::Config,
    bytes: &'de [u8],
    seed: S,
) -> Read<S::Value> {
    read!(seed, orientdb::Deserializer::from_slice(bytes, config))
}

impl<'a> Engine<'a> {
    pub fn new(dialect: &Dialect, setup: &'a Setup<'_>, naming: Naming) -> Result<Self> {
        Ok(match dialect.format {
            Format::Bincode => Self::Bincode(bincode_config(dialect, setup)),
            Format::Mysql => Self::Mysql(config!(mysql, setup)),
            Format::Serialisepp => Self::Serialisepp(config!(serialisepp, setup).dialect(
                match dialect.has(Choice::Latest) {
                    true => serialisepp::Dialect::Latest,
                    false => serialisepp::Dialect::Documented,
                },
            )),
            Format::Hazelcast => Self::Hazelcast(hazelcast_config(dialect, setup)?),
            Format::Fory => {
                let buffers = setup.buffers.iter().map(Vec::as_slice).collect();
                Self::Fory(fory_config(dialect, setup, naming)?, buffers)
            }
            Format::Fury => Self::Fury(fury_config(dialect, setup, naming)?),
            Format::Orientdb => Self::Orientdb(orientdb_config(dialect, setup)?),
        })
    }

    /// This compiles `seed` for every format. A seed that only one has goes to that format's function.
    pub fn read<'de, S: DeserializeSeed<'de>>(
        &'de self,
        bytes: &'de [u8],
        shape: Option<&Shape>,
        seed: S,
    ) -> Read<S::Value> {
        match self {
            Self::Bincode(config) => read!(seed, bincode::Deserializer::from_slice(bytes, config)),
            Self::Mysql(config) => read_mysql(config, bytes, seed),
            Self::Serialisepp(config) => read!(seed, shaped!(serialisepp, bytes, config, shape)),
            Self::Hazelcast(config) => read_hazelcast(config, bytes, shape, seed),
            Self::Fory(config, buffers) => {
                read!(seed, shaped!(fory, bytes, config, shape).buffers(buffers))
            }
            Self::Fury(config) => read!(seed, shaped!(fury, bytes, config, shape)),
            Self::Orientdb(config) => read_orientdb(config, bytes, seed),
        }
    }

    pub fn write(
        &self,
        value: &impl Serialize,
        shape: Option<&Shape>,
    ) -> polywire::Result<Vec<u8>> {
        macro_rules! by_shape {
            ($format:ident, $config:expr) => {
                match shape {
                    Some(shape) => $config.serialize_with_shape(value, shape),
                    None => {
                        let mut out = Vec::new();
                        value.serialize(&mut $format::Serializer::new(&mut out, $config))?;
                        Ok(out)
                    }
                }
            };
        }
        match self {
            Self::Bincode(config) => config.serialize(value),
            Self::Mysql(config) => config.serialize(value),
            Self::Serialisepp(config) => by_shape!(serialisepp, config),
            Self::Hazelcast(config) => by_shape!(hazelcast, config),
            Self::Fory(config, _) => by_shape!(fory, config),
            Self::Fury(config) => by_shape!(fury, config),
            Self::Orientdb(config) => config.serialize(value),
        }
    }
}

fn bincode_config(dialect: &Dialect, setup: &Setup<'_>) -> bincode::Config {
    let mut config = config!(bincode, setup);
    if dialect.has(Choice::Varint) {
        config = config.varint();
    }
    if dialect.has(Choice::BigEndian) {
        config = config.big_endian();
    }
    config
}

fn hazelcast_config(dialect: &Dialect, setup: &Setup<'_>) -> Result<hazelcast::Config> {
    let mut config = config!(hazelcast, setup).embed_schemas(dialect.has(Choice::EmbedSchemas));
    if dialect.has(Choice::Draft) {
        config = config.dialect(hazelcast::Dialect::Draft);
    }
    if dialect.has(Choice::LittleEndian) {
        config = config.little_endian();
    }
    for (name, type_name) in &setup.settings.hazelcast.rename {
        let definitions = setup.shape.as_ref().map_or(&[][..], Shape::definitions);
        if definitions.iter().all(|definition| definition.name != name) {
            return Err(Failure::new(format!(
                "--rename: --shape has no type `{name}`"
            )));
        }
        config = config.rename(name, type_name);
    }
    let schemas = setup.schemas.iter().map(|listed| listed.schema.clone());
    config.with_schemas(schemas).context("--schemas")
}

/// The `Config` of Fory or Fury, with the settings that both have.
macro_rules! registering_config {
    ($format:ident, $dialect:expr, $setup:expr, $naming:expr) => {{
        let limits = &$setup.settings.limits;
        let mut config = config!($format, $setup).compatible($dialect.has(Choice::Compatible));
        if let Some(fields) = limits.max_type_fields {
            config = config.max_type_fields(fields);
        }
        if let Some(bytes) = limits.max_type_bytes {
            config = config.max_type_bytes(bytes);
        }
        registry::apply(config, $format::Config::register_shape, $setup, $naming)?
    }};
}

fn fory_config(dialect: &Dialect, setup: &Setup<'_>, naming: Naming) -> Result<fory::Config> {
    let config = registering_config!(fory, dialect, setup, naming);
    let flags = &setup.settings.fory;
    Ok(config
        .track_references(flags.track_references)
        .out_of_band_arrays(flags.out_of_band_arrays))
}

fn fury_config(dialect: &Dialect, setup: &Setup<'_>, naming: Naming) -> Result<fury::Config> {
    let mut config = registering_config!(fury, dialect, setup, naming);
    if dialect.has(Choice::Pvl) {
        config = config.long_encoding(fury::LongEncoding::Pvl);
    }
    if dialect.has(Choice::Latin1) {
        config = config.string_encoding(fury::StringEncoding::Latin1);
    }
    if dialect.has(Choice::Utf16) {
        config = config.string_encoding(fury::StringEncoding::Utf16);
    }
    Ok(config)
}

fn orientdb_config(dialect: &Dialect, setup: &Setup<'_>) -> Result<orientdb::Config> {
    let flags = &setup.settings.orientdb;
    let version = match dialect {
        _ if dialect.has(Choice::V1) => orientdb::Version::V1,
        _ if dialect.has(Choice::V37) => orientdb::Version::V37,
        _ if dialect.has(Choice::Projection) => orientdb::Version::Projection,
        _ => orientdb::Version::V0,
    };
    let mut config = (setup.orientdb.config.clone().version(version))
        .max_depth(setup.settings.max_depth())
        .max_expansion(setup.settings.limits.max_expansion)
        .class(flags.class.clone().unwrap_or_default())
        .class_in_maps(setup.shape.is_none())
        .undeclared_fields(true);
    for (class, ids) in &flags.class_properties {
        config =
            (config.class_properties(class, ids.iter().copied())).context("--class-properties")?;
    }
    Ok(config)
}
