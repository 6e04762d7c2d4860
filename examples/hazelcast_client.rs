//! Puts a Compact value into a Hazelcast map under a Compact key, and gets it back.
//!
//! ```text
//! cargo run --example hazelcast_client -- HOST:PORT [CLUSTER]
//! ```
//!
//! Java reads the entry as the classes `com.acme.Badge` and `com.acme.Employee`, with no
//! configuration, or as generic records if it lacks them.

#[path = "hazelcast_client/client.rs"]
mod client;
#[path = "hazelcast_client/frames.rs"]
mod frames;

use std::collections::BTreeMap;

use polywire::hazelcast::Config;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(rename = "com.acme.Badge")]
struct Badge {
    site: String,
    number: i32,
}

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

    let badge = Badge {
        site: "north".into(),
        number: 7,
    };
    let employee = Employee {
        full_name: "Ann".into(),
        desk: None,
        years_by_language: [("Java".into(), 9), ("Rust".into(), 4)].into(),
    };
    client.put("employees", &badge, &employee)?;

    let found: Option<Employee> = client.get("employees", &badge)?;
    println!("{:#?}", found.ok_or("the entry is gone")?);
    Ok(())
}
