//! Each format's dialects, and its ways to read with no Rust type.

use std::sync::LazyLock;

use polywire::orientdb::{Document, Property, Type, Version};
use polywire::shape::Shape;
use polywire::value::{Seed, Value};
use polywire::{Result, bincode, fory, fury, hazelcast, mysql, orientdb, serialisepp};
use serde::de::{DeserializeOwned, DeserializeSeed, IgnoredAny};

use crate::model::*;
use crate::{Format, Model, assert_same};

/// Low enough that one input takes milliseconds under a sanitizer.
const MAX_EXPANSION: usize = 64 << 10;

macro_rules! formats {
    ($($name:ident($module:ident, $extra:ty): $dialects:expr, |$config:ident, $bytes:ident, $shape:ident| $dynamic:block)*) => {$(
        pub struct $name($module::Config);

        impl Format for $name {
            type Extra = $extra;

            fn dialects() -> &'static [Self] {
                static DIALECTS: LazyLock<Vec<$name>> = LazyLock::new(|| {
                    $dialects.into_iter().map(|config| $name(config.max_expansion(MAX_EXPANSION))).collect()
                });
                &DIALECTS
            }

            fn write<T: Model>(&self, value: &T) -> Result<Vec<u8>> {
                self.0.serialize(value)
            }

            fn read_prefix<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<(T, usize)> {
                let (value, rest) = self.0.deserialize_prefix(bytes)?;
                Ok((value, bytes.len() - rest.len()))
            }

            fn read_stream<T: DeserializeOwned>(&self, reader: &mut &[u8]) -> Result<T> {
                self.0.deserialize_from(reader)
            }

            fn read_dynamically(&self, $bytes: &[u8]) {
                static SHAPE: LazyLock<Shape> = LazyLock::new(|| Shape::of::<Rich<$extra>>().unwrap().clone());
                let ($config, $shape) = (&self.0, &SHAPE);
                $dynamic
            }
        }
    )*};
}

macro_rules! without_a_type {
    ($config:ident, $bytes:ident) => {
        let _ = $config.deserialize::<Value>($bytes);
        let _ = $config.deserialize::<serde_json::Value>($bytes);
        let _ = $config.deserialize::<IgnoredAny>($bytes);
    };
}

/// Registers what every format holds and `$more`, by id or by name.
macro_rules! registered {
    ($config:expr, $by_name:expr, $($more:ty),*) => {{
        let (mut config, mut id) = ($config, 0);
        registered!(@each config, id, $by_name, Tree, Leaf, Empty, Color, Common, Times, $($more),*);
        config
    }};
    (@each $config:ident, $id:ident, $by_name:expr, $($type:ty),*) => {$(
        $id += 1;
        $config = match $by_name {
            true => $config.register_name::<$type>(&format!("org.example.fuzzing.Type{}", $id)),
            false => $config.register::<$type>($id),
        }
        .unwrap();
    )*};
}

fn fory_dialects() -> [fory::Config; 4] {
    [(true, false), (true, true), (false, false), (false, true)].map(|(compatible, by_name)| {
        let config = fory::Config::new().compatible(compatible);
        registered!(
            config,
            by_name,
            Rich<ForyExtra>,
            ForyExtra,
            Choice,
            Calendar
        )
    })
}

fn fury_dialects() -> [fury::Config; 4] {
    let base = fury::Config::new;
    [
        base(),
        base().compatible(true),
        base()
            .long_encoding(fury::LongEncoding::Pvl)
            .string_encoding(fury::StringEncoding::Latin1),
        base()
            .compatible(true)
            .string_encoding(fury::StringEncoding::Utf16),
    ]
    .map(|config| registered!(config, false, Rich<Common>))
}

fn hazelcast_dialects<X: Model>(dialect: hazelcast::Dialect) -> [hazelcast::Config; 2] {
    let config = hazelcast::Config::new()
        .dialect(dialect)
        .register::<Rich<X>>()
        .unwrap();
    [config.clone(), config.little_endian()]
}

fn orientdb_dialects() -> Vec<orientdb::Config> {
    let table = [
        (0, "id", Type::Long),
        (1, "name", Type::String),
        (7, "tree", Type::Any),
    ];
    let with_properties = orientdb::Config::new()
        .properties(table.map(|(id, name, kind)| Property::new(id, name, kind)))
        .class("Rich")
        .class_properties("Rich", [0, 1, 7])
        .unwrap();
    let layouts = |config: orientdb::Config| {
        [Version::V0, Version::V1, Version::V37].map(|version| config.clone().version(version))
    };
    [orientdb::Config::new(), with_properties]
        .into_iter()
        .flat_map(layouts)
        .collect()
}

formats! {
    Bincode(bincode, Full): {
        let base = bincode::Config::new;
        [base(), base().varint(), base().big_endian(), base().varint().big_endian()]
    }, |config, bytes, shape| {
        let _ = Seed::new(shape).deserialize(&mut bincode::Deserializer::from_slice(bytes, config));
    }

    Mysql(mysql, MysqlExtra): [mysql::Config::new()], |config, bytes, shape| {
        let _ = Seed::new(shape).deserialize(&mut mysql::Deserializer::from_slice(bytes, config));
        let from_text = std::str::from_utf8(bytes).ok().and_then(|text| text.parse().ok());
        if let Some(set) = config.deserialize::<mysql::GtidSet>(bytes).ok().or(from_text) {
            assert_eq!(config.deserialize::<mysql::GtidSet>(&config.serialize(&set).unwrap()).unwrap(), set);
        }
        if let Ok(event) = config.deserialize::<mysql::TaggedGtidEvent>(bytes) {
            let again = config.deserialize::<mysql::TaggedGtidEvent>(&config.serialize(&event).unwrap());
            assert_eq!(again.unwrap().to_string(), event.to_string());
        }
    }

    SerialisePp(serialisepp, Full): {
        let base = serialisepp::Config::new;
        [base(), base().dialect(serialisepp::Dialect::Latest)]
    }, |config, bytes, shape| {
        if let Ok(mut deserializer) = serialisepp::Deserializer::with_shape(bytes, config, shape) {
            let _ = Seed::new(shape).deserialize(&mut deserializer);
        }
        if let Ok(view) = config.view::<Rich<Full>>(bytes) {
            let _ = view.field("words").and_then(|words| words.element(1)?.option()?.map(|word| word.read::<&str>()).transpose());
            let _ = view.field("extra").and_then(|extra| extra.field("events")?.element(0)?.variant());
        }
    }

    HazelcastDraft(hazelcast, HazelcastExtra): hazelcast_dialects::<HazelcastExtra>(hazelcast::Dialect::Draft), |config, bytes, _shape| {
        without_a_type!(config, bytes);
    }

    Hazelcast(hazelcast, (HazelcastExtra, Common)): {
        let [big, little] = hazelcast_dialects::<(HazelcastExtra, Common)>(hazelcast::Dialect::default());
        [big.clone().embed_schemas(true), big, little]
    }, |config, bytes, _shape| {
        without_a_type!(config, bytes);
        let _ = config.view(bytes).and_then(|view| view.get::<Tree>("tree"));
        let _ = hazelcast::partition_hash(bytes);
    }

    Fory(fory, ForyExtra): fory_dialects(), |config, bytes, _shape| {
        without_a_type!(config, bytes);
        let _ = config.deserialize_with_buffers::<Value>(bytes, &[b"side", b""]);
    }

    Fury(fury, Common): fury_dialects(), |config, bytes, _shape| {
        without_a_type!(config, bytes);
    }

    OrientDb(orientdb, OrientDbExtra): orientdb_dialects(), |config, bytes, _shape| {
        without_a_type!(config, bytes);
        let _ = config.view(bytes).and_then(|view| view.get::<Value>("name"));
        if let Ok(document) = config.deserialize::<Document>(bytes) {
            let plain = config.clone().class_properties("Rich", []).unwrap_or_else(|_| config.clone());
            if let Ok(rewritten) = plain.serialize(&document) {
                let again = plain.deserialize::<Document>(&rewritten).unwrap();
                assert_same(&plain.serialize(&again).unwrap(), &rewritten);
            }
        }
    }
}
