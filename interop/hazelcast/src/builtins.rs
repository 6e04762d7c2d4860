//! Each of Hazelcast's own types as a key and as a value, both ways through a real member.

#[path = "../../../tests/hazelcast/builtin/cases.rs"]
mod cases;

use polywire::hazelcast::{Config, partition_id, set_partition_key};
use serde::{Deserialize, Serialize};

use crate::client::Client;
use crate::peer::Peer;
use cases::{Check, Value};

const STORED_VECTORS: &str = include_str!("../../../tests/vectors/hazelcast/extra/builtins.jsonl");

#[derive(Debug, PartialEq, Deserialize)]
struct Vector {
    name: String,
    byte_order: String,
    hex: String,
    partition: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "com.acme.Ticket")]
struct Ticket {
    customer: String,
    number: i32,
}

struct Exchange<'a> {
    java: &'a mut Peer,
    rust: Client,
    order: &'a str,
    read: usize,
    written: usize,
}

impl Check for Exchange<'_> {
    fn reads<T: Value>(&mut self, name: &str, value: &T) {
        self.java.ask::<()>(("builtins", self.order, "put", name));
        let found: Option<T> = self.rust.get("values-from-java", &name).unwrap();
        assert_eq!(found.as_ref(), Some(value), "{name}");
        self.read += 1;
    }

    fn writes<T: Value>(&mut self, name: &str, value: &T) {
        let found: Option<String> = self.rust.get("keys-from-java", value).unwrap();
        assert_eq!(found.as_deref(), Some(name));

        self.rust.put("values-from-rust", &name, value).unwrap();
        self.rust.put("keys-from-rust", value, &name).unwrap();
        let (is_same, found): (bool, Option<String>) =
            self.java.ask(("builtins", self.order, "get", name));
        assert_eq!((is_same, found.as_deref()), (true, Some(name)));
        self.written += 1;
    }
}

pub fn check(java: &mut Peer, order: &str, config: &Config, address: &str) {
    let vectors: Vec<Vector> = java.ask(("builtins", order, "vectors", ""));
    let stored = (STORED_VECTORS.lines()).map(|line| serde_json::from_str::<Vector>(line).unwrap());
    let stored: Vec<_> = stored.filter(|vector| vector.byte_order == order).collect();
    assert_eq!(stored, vectors);
    for vector in &vectors {
        let key = hex::decode(&vector.hex).unwrap();
        let partition = partition_id(&key, 271.try_into().unwrap()).unwrap();
        assert_eq!(partition, vector.partition, "{}", vector.name);
    }
    println!("  {} kinds of key have Java's partition", vectors.len());

    let config = cases::for_writing(config);
    let (customer, number) = ("cust1".into(), 4);
    let mut ticket = config.serialize(&Ticket { customer, number }).unwrap();
    set_partition_key(&mut ticket, &config.serialize(&"cust1").unwrap()).unwrap();
    let aware = vectors.iter().find(|v| v.name == "PartitionAware").unwrap();
    assert_eq!(hex::encode(ticket), aware.hex);
    println!("  a key with a partition key has the bytes of Java's PartitionAware");

    let mut exchange = Exchange {
        java,
        rust: Client::connect(address, "dev", config).unwrap(),
        order,
        read: 0,
        written: 0,
    };
    cases::run(&mut exchange);
    let Exchange { read, written, .. } = exchange;
    println!("  Rust reads {read} built-in values, and {written} go both ways as key and as value");
}
