//! Every format and dialect behind one type, so that a test is written once.

#![allow(dead_code)]

use std::io::Read;

use polywire::fory;
use polywire::fury;
use polywire::hazelcast;
use polywire::orientdb;
use polywire::shape::{Body, Shape};
use polywire::value::{Seed, Shaped, Value};
use polywire::{Result, bincode, mysql, serialisepp};
use serde::de::{DeserializeOwned, DeserializeSeed};
use serde::{Deserialize, Serialize};

/// A name is that of a column of `docs/support.md`, then any setting after a `+`.
#[rustfmt::skip]
pub fn all() -> Vec<Format> {
    use Config::*;
    let formats = [
        ("bincode", Bincode(bincode::Config::new())),
        ("bincode+big-endian", Bincode(bincode::Config::new().big_endian())),
        ("bincode+varint", Bincode(bincode::Config::new().varint())),
        ("bincode+varint+big-endian", Bincode(bincode::Config::new().varint().big_endian())),
        ("mysql", Mysql(mysql::Config::new())),
        ("serialisepp", Serialisepp(serialisepp::Config::new())),
        ("serialisepp+latest", Serialisepp(serialisepp::Config::new().dialect(serialisepp::Dialect::Latest))),
        ("hazelcast", Hazelcast(hazelcast::Config::new())),
        ("hazelcast+little-endian", Hazelcast(hazelcast::Config::new().little_endian())),
        ("hazelcast+embedded", Hazelcast(hazelcast::Config::new().embed_schemas(true))),
        ("hazelcast-draft", Hazelcast(hazelcast::Config::new().dialect(hazelcast::Dialect::Draft))),
        ("fory", Fory(fory::Config::new())),
        ("fory+named", Fory(fory::Config::new())),
        ("fory+consistent", Fory(fory::Config::new().compatible(false))),
        ("fory+consistent+named", Fory(fory::Config::new().compatible(false))),
        ("fory+tracking", Fory(fory::Config::new().track_references(true))),
        ("fury", Fury(fury::Config::new())),
        ("fury+pvl+utf16+named", Fury(fury::Config::new().long_encoding(fury::LongEncoding::Pvl).string_encoding(fury::StringEncoding::Utf16))),
        ("fury+compatible", Fury(fury::Config::new().compatible(true))),
        ("orientdb", Orientdb(orientdb::Config::new())),
        ("orientdb+v1", Orientdb(orientdb::Config::new().version(orientdb::Version::V1))),
        ("orientdb+v37", Orientdb(orientdb::Config::new().version(orientdb::Version::V37))),
    ];
    let chosen = formats.into_iter().filter(|(name, _)| is_built(name));
    chosen.map(|(name, config)| Format { name, config, registered: 0 }).collect()
}

/// Building with `POLYWIRE_FORMAT=fory` leaves the other formats out, which is much quicker.
pub const fn is_built(name: &str) -> bool {
    let Some(chosen) = option_env!("POLYWIRE_FORMAT") else {
        return true;
    };
    let (chosen, name, mut same) = (chosen.as_bytes(), name.as_bytes(), 0);
    while same < chosen.len() && same < name.len() && chosen[same] == name[same] {
        same += 1;
    }
    same == chosen.len()
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant)]
pub enum Config {
    Bincode(bincode::Config),
    Mysql(mysql::Config),
    Serialisepp(serialisepp::Config),
    Hazelcast(hazelcast::Config),
    Fory(fory::Config),
    Fury(fury::Config),
    Orientdb(orientdb::Config),
}

/// Compiles a body for each format, with `$config` as its `Config` and `module` as its module.
///
/// That one body compiles for all of them is the test that they use the same names.
macro_rules! dispatch {
    ($any:expr, $config:ident => $body:expr) => {
        dispatch!($any, $config => plain: $body, shaped: $body)
    };
    ($any:expr, $config:ident => plain: $plain:expr, shaped: $shaped:expr) => {
        dispatch! {
            @arms $any, $config;
            Bincode bincode $plain,
            Mysql mysql $plain,
            Serialisepp serialisepp $shaped,
            Hazelcast hazelcast $shaped,
            Fory fory $shaped,
            Fury fury $shaped,
            Orientdb orientdb $plain,
        }
    };
    (@arms $any:expr, $config:ident; $($variant:ident $module:ident $body:expr,)*) => {
        match $any {$(
            $crate::formats::Config::$variant($config) => {
                #[allow(unused_imports)]
                use {polywire::$module as module, $crate::formats::Config::$variant as wrap};
                if const { $crate::formats::is_built(stringify!($module)) } {
                    $body
                } else {
                    unreachable!("the format is left out")
                }
            }
        )*}
    };
}

/// Makes a registration in the formats that have them, unless the type has one already.
macro_rules! register {
    ($format:expr, $config:ident => $register:expr) => {
        let registered = match $format.config.clone() {
            Config::Fory($config) => $register.map(Config::Fory),
            Config::Fury($config) => $register.map(Config::Fury),
            other => Ok(other),
        };
        match registered {
            Ok(config) => $format.config = config,
            Err(error) => assert!(error.to_string().contains("already"), "{error}"),
        }
    };
}

/// Runs `test` on every format, and then fails with the names of all on which it panicked.
pub fn each(test: impl Fn(Format)) {
    let fails = |format: &Format| {
        let run = std::panic::AssertUnwindSafe(|| test(format.clone()));
        let failed = std::panic::catch_unwind(run).is_err();
        if failed {
            eprintln!("^ in {}", format.name);
        }
        failed
    };
    let failed: Vec<_> = all().into_iter().filter(fails).map(|f| f.name).collect();
    assert!(failed.is_empty(), "failed in {failed:?}");
}

/// As [`each`], on the formats that are `chosen`.
pub fn each_that(chosen: impl Fn(&Format) -> bool, test: impl Fn(Format)) {
    assert!(all().iter().any(&chosen));
    each(|format| {
        if chosen(&format) {
            test(format)
        }
    });
}

#[derive(Clone)]
pub struct Format {
    pub name: &'static str,
    pub config: Config,
    registered: u32,
}

impl Format {
    pub fn named(name: &str) -> Self {
        all().into_iter().find(|f| f.name == name).unwrap()
    }

    pub fn column(&self) -> &'static str {
        self.name.split('+').next().unwrap()
    }

    /// Whether a message can be read without its Rust type, given the schemas.
    pub fn describes_itself(&self) -> bool {
        matches!(
            self.column(),
            "hazelcast" | "hazelcast-draft" | "fory" | "fury" | "orientdb"
        )
    }

    /// Whether fields can be added and removed, because they are found by name.
    pub fn names_its_fields(&self) -> bool {
        match self.column() {
            "fory" => !self.name.contains("+consistent"),
            "fury" => self.name.contains("+compatible"),
            _ => self.describes_itself(),
        }
    }

    /// Whether it has decimals and enums with data.
    pub fn has_rich_types(&self) -> bool {
        self.column() != "fury"
    }

    /// Whether strings lie in a message as UTF-8.
    pub fn stores_utf8(&self) -> bool {
        !self.name.contains("+utf16")
    }

    /// These register by name, and also the newtype, tuple and unit structs that need no registration.
    fn is_named(&self) -> bool {
        self.name.ends_with("+named")
    }

    pub fn max_depth(self, levels: usize) -> Self {
        let config = dispatch!(self.config, config => wrap(config.max_depth(levels)));
        Self { config, ..self }
    }

    pub fn max_expansion(self, bytes: usize) -> Self {
        let config = dispatch!(self.config, config => wrap(config.max_expansion(bytes)));
        Self { config, ..self }
    }

    pub fn max_message_size(self, bytes: usize) -> Self {
        let config = dispatch!(self.config, config => wrap(config.max_message_size(bytes)));
        Self { config, ..self }
    }

    /// Registers the structs and enums in `T`, for the formats that need it.
    pub fn knowing<'de, T: Deserialize<'de>>(self) -> Self {
        self.knowing_shape(&Shape::of::<T>().unwrap())
    }

    /// Types that share a name are left out: give each to [`registering`](Self::registering).
    pub fn knowing_shape(mut self, shape: &Shape) -> Self {
        let definitions = shape.definitions();
        for definition in definitions {
            let name = definition.name;
            let namesakes = definitions.iter().filter(|other| other.name == name);
            let must = matches!(definition.body, Body::Struct(_) | Body::Enum(_));
            if (must || self.is_named())
                && !matches!(name, "Duration" | "SystemTime")
                && namesakes.count() == 1
            {
                let identity = self.next_identity(name);
                register!(self, config => config.register_shape(shape, name, identity));
            }
        }
        self
    }

    /// Registers `T` alone.
    pub fn registering<T: DeserializeOwned>(mut self) -> Self {
        let identity = self.next_identity("Type");
        register!(self, config => config.register_with::<T>(identity));
        self
    }

    fn next_identity(&mut self, name: &str) -> fory::Registration {
        self.registered += 1;
        match self.is_named() {
            true => fory::Registration::name(&format!("test.{name}{}", self.registered)),
            false => fory::Registration::id(100 + self.registered),
        }
    }

    /// Also adds Hazelcast's schemas, so that a `T` can be read as another type.
    pub fn describing<'de, T: Deserialize<'de>>(self) -> Self {
        self.knowing::<T>().with_schemas_of::<T>()
    }

    pub fn with_schemas_of<'de, T: Deserialize<'de>>(self) -> Self {
        self.with_schemas(&Shape::of::<T>().unwrap())
    }

    pub fn with_schemas(mut self, shape: &Shape) -> Self {
        if let Config::Hazelcast(config) = &mut self.config {
            let schemas = config.schemas_of_shape(shape).unwrap();
            *config = config.clone().with_schemas(schemas).unwrap();
        }
        self
    }

    pub fn write<'de, T: Serialize + Deserialize<'de>>(&self, value: &T) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        self.append(&mut out, value).map(|()| out)
    }

    pub fn append<'de, T>(&self, out: &mut Vec<u8>, value: &T) -> Result<()>
    where
        T: Serialize + Deserialize<'de>,
    {
        dispatch!(&self.config, config => config.append_to(out, value))
    }

    pub fn read<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<T> {
        dispatch!(&self.config, config => config.deserialize(bytes))
    }

    pub fn read_prefix<'de, T: Deserialize<'de>>(
        &self,
        bytes: &'de [u8],
    ) -> Result<(T, &'de [u8])> {
        dispatch!(&self.config, config => config.deserialize_prefix(bytes))
    }

    pub fn read_from<T: DeserializeOwned>(&self, reader: &mut dyn Read) -> Result<T> {
        dispatch!(&self.config, config => config.deserialize_from(reader))
    }

    /// Writes through the public `Serializer`.
    pub fn write_by_shape(&self, value: &impl Serialize, shape: &Shape) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        self.append_by_shape(&mut out, value, shape).map(|()| out)
    }

    fn append_by_shape(
        &self,
        out: &mut Vec<u8>,
        value: &impl Serialize,
        shape: &Shape,
    ) -> Result<()> {
        dispatch!(&self.config, config =>
            plain: value.serialize(&mut module::Serializer::new(out, config)),
            shaped: value.serialize(&mut module::Serializer::with_shape(out, config, shape)?)
        )
    }

    /// Reads through the public `Deserializer`.
    pub fn read_by_shape<'de, S>(
        &self,
        bytes: &'de [u8],
        shape: &Shape,
        seed: S,
    ) -> Result<S::Value>
    where
        S: DeserializeSeed<'de>,
    {
        macro_rules! read {
            ($deserializer:expr) => {{
                let mut deserializer = $deserializer;
                let value = seed.deserialize(&mut deserializer)?;
                deserializer.end().map(|()| value)
            }};
        }
        dispatch!(&self.config, config =>
            plain: read!(module::Deserializer::from_slice(bytes, config)),
            shaped: read!(module::Deserializer::with_shape(bytes, config, shape)?)
        )
    }

    pub fn write_value(&self, value: &Value, shape: &Shape) -> Result<Vec<u8>> {
        self.write_by_shape(&Shaped::new(value.clone(), shape).unwrap(), shape)
    }

    pub fn append_value(&self, out: &mut Vec<u8>, value: &Value, shape: &Shape) -> Result<()> {
        self.append_by_shape(out, &Shaped::new(value.clone(), shape).unwrap(), shape)
    }

    pub fn read_value(&self, bytes: &[u8], shape: &Shape) -> Result<Value> {
        self.read_by_shape(bytes, shape, Seed::new(shape))
    }
}
