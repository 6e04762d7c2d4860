//! Hazelcast's own serializers, against the bytes of a real member.

mod cases;
mod damage;
#[cfg(exhaustive)]
mod reading;
#[cfg(exhaustive)]
mod writing;

use std::collections::BTreeSet;

use polywire::hazelcast::{Config, partition_id};
use serde::de::IgnoredAny;

use crate::support::{hex, vectors};
use cases::{Check, Line, Value};

/// What Java wrote in one byte order.
struct Java {
    config: Config,
    vectors: Vec<serde_json::Value>,
}

impl Java {
    fn new(order: &str) -> Self {
        let mut vectors = vectors("hazelcast/extra/builtins.jsonl");
        vectors.retain(|vector| vector["byte_order"] == order);
        let config = match order {
            "little" => Config::new().little_endian(),
            _ => Config::new(),
        };
        Self { config, vectors }
    }

    fn both_orders() -> [Self; 2] {
        [Self::new("big"), Self::new("little")]
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        let vector = self.vectors.iter().find(|vector| vector["name"] == name);
        hex(vector.expect(name)["hex"].as_str().unwrap())
    }

    /// The names and bytes of all values that need no schema but that of a `Line`.
    fn readable(&self) -> Vec<(&str, Vec<u8>)> {
        let others = ["ArrayList of an interface", "PartitionAware"];
        let names = self.vectors.iter().map(|v| v["name"].as_str().unwrap());
        let names = names.take_while(|&name| name != "Serializable");
        let names = names.filter(|name| !others.contains(name));
        names.map(|name| (name, self.bytes(name))).collect()
    }

    fn knowing_lines(&self) -> Config {
        self.config.clone().register::<Line>().unwrap()
    }
}

fn java(name: &str) -> Vec<u8> {
    Java::new("big").bytes(name)
}

fn builtin() -> Config {
    Config::new().builtin_types(true)
}

struct Compare<'a> {
    java: &'a Java,
    seen: BTreeSet<String>,
}

impl Check for Compare<'_> {
    fn reads<T: Value>(&mut self, name: &str, value: &T) {
        let (config, bytes) = (&self.java.config, self.java.bytes(name));
        assert_eq!(config.deserialize::<T>(&bytes).expect(name), *value);
        let stream = [&bytes[..], b"next"].concat();
        let mut rest = &stream[..];
        assert_eq!(config.deserialize_from::<T>(&mut rest).expect(name), *value);
        assert_eq!(rest, b"next", "{name}");
        self.seen.insert(name.into());
    }

    fn writes<T: Value>(&mut self, name: &str, value: &T) {
        let config = cases::for_writing(&self.java.config);
        let bytes = config.serialize(value).expect(name);
        assert_eq!(hex::encode(bytes), hex::encode(self.java.bytes(name)));
    }
}

#[test]
fn every_type_has_the_bytes_that_java_gives_it() {
    for java in &Java::both_orders() {
        let seen = BTreeSet::new();
        let mut compare = Compare { java, seen };
        cases::run(&mut compare);
        for (name, _) in java.readable() {
            assert!(compare.seen.contains(name), "{name} has no case");
        }
    }
}

#[test]
fn every_type_can_be_skipped() {
    for java in Java::both_orders() {
        let config = java.knowing_lines();
        for (name, bytes) in java.readable() {
            config.deserialize::<IgnoredAny>(&bytes).expect(name);
        }
    }
}

#[test]
fn every_kind_of_key_has_the_partition_that_java_gives_it() {
    for vector in vectors("hazelcast/extra/builtins.jsonl") {
        let key = hex(vector["hex"].as_str().unwrap());
        let partition = partition_id(&key, 271.try_into().unwrap()).unwrap();
        assert_eq!(partition, vector["partition"], "{}", vector["name"]);
    }
}
