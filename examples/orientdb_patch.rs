//! Reads a vertex as OrientDB 3.2 stores it, changes one field, and sends it on in the network layout.
//!
//! Run with `cargo run --example orientdb_patch`.

use polywire::orientdb::{Config, Document, Link, LinkBag, Property, Type, Version};
use serde::Deserialize;

/// A `Person` with two schema properties and two edges, in layout V1.
const STORED: &[u8] = b"\x01\x20\x01\x08\x45\x02\x12out_Knows\x0c\x16\
                        \x06Ada\x48\x01\x04\x40\x00\x42\x00";

/// Only the fields that matter here.
#[derive(Deserialize)]
struct Person<'a> {
    name: &'a str,
    #[serde(rename = "out_Knows")]
    knows: LinkBag,
}

fn main() -> polywire::Result<()> {
    // A stored record leaves its class to its cluster, and its property names to the schema.
    let disk = Config::new()
        .version(Version::V1)
        .class("Person")
        .properties([
            Property::new(0, "name", Type::String),
            Property::new(34, "age", Type::Integer),
        ]);

    let view = disk.view(STORED)?;
    let names = view.field_names().collect::<Result<Vec<_>, _>>()?;
    println!("fields: {names:?}");
    let person: Person = view.deserialize()?;
    match person.knows.links() {
        Some(edges) => println!("{} has the edges {edges:?}", person.name),
        None => println!(
            "{} has so many edges that they are stored elsewhere",
            person.name
        ),
    }

    let mut record: Document = disk.deserialize(STORED)?;
    record.set("age", 37);
    record.set("employer", Link::new(12, 34));
    println!("for the disk:    {:02x?}", disk.serialize(&record)?);
    let network = Config::new().version(Version::V37);
    println!("for the network: {:02x?}", network.serialize(&record)?);
    Ok(())
}
