//! Gets an entry that Java has put into a Hazelcast map, and puts one that Java can find and query.
//!
//! ```text
//! cargo run --example hazelcast_client -- HOST:PORT [CLUSTER]
//! ```
//!
//! This is the Java side, which needs no configuration:
//!
//! ```java
//! package com.acme;
//!
//! public record Employee(String fullName, Integer desk, Map<String, Integer> yearsByLanguage) {}
//!
//! IMap<String, Employee> employees = hazelcast.getMap("employees");
//! employees.put("bob", new Employee("Bob", 12, Map.of("Java", 20)));
//! // After this program has run:
//! employees.get("ann");
//! employees.values(Predicates.equal("fullName", "Ann"));
//! ```
//!
//! It is an example, and not a client library. It has one connection to one member, makes one
//! request at a time, and knows only `get` and `put`. It leaves out:
//!
//! - pings, so the member closes the connection once it has been idle for some minutes;
//! - reconnection, after which a real client sends all its schemas again;
//! - retrying a `get` or `put` that fails, as one may while partitions move;
//! - sending each request straight to the member that owns its key;
//! - passwords and TLS.

#[path = "hazelcast_client/client.rs"]
mod client;
#[path = "hazelcast_client/frames.rs"]
mod frames;

use std::collections::BTreeMap;

use polywire::hazelcast::Config;
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename = "com.acme.Employee", rename_all = "camelCase")]
struct Employee {
    full_name: String,
    desk: Option<i32>,
    years_by_language: BTreeMap<String, i32>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let address = (arguments.next()).ok_or("usage: hazelcast_client HOST:PORT [CLUSTER]")?;
    let cluster = arguments.next().unwrap_or_else(|| "dev".into());
    let mut client = client::Client::connect(&address, &cluster, Config::new())?;

    match client.get::<_, Employee>("employees", &"bob")? {
        Some(bob) => println!("Java has put {bob:?}"),
        None => println!("Java has put no entry `bob`"),
    }
    // If Java's class differs from our struct, its schema has now been fetched. Writing by that
    // schema gives each field the name and the kind that Java expects.
    client.adopt_fetched()?;

    let ann = Employee {
        full_name: "Ann".into(),
        desk: None,
        years_by_language: [("Java".into(), 9), ("Rust".into(), 4)].into(),
    };
    client.put("employees", &"ann", &ann)?;

    let found: Option<Employee> = client.get("employees", &"ann")?;
    println!("Rust has put {:?}", found.ok_or("the entry is gone")?);
    Ok(())
}
