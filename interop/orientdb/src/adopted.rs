//! Plain structs against the classes of `shop.sql`, with only the raw schema record between them.

use polywire::orientdb::{Config, Document, Version};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::compare::unordered;
use crate::peer::{Peer, Result};
use crate::shop::{self, Invoice, Knows, Person};

pub fn check(java: &mut Peer, schema: &Config, version: Version) -> Result {
    let config = schema.clone().version(version).class_in_maps(true);
    rewrite::<Person>(java, &config, version, "Person", "name = 'Ada'")?;
    rewrite::<Knows>(java, &config, version, "Knows", "since is not null")?;
    rewrite::<Invoice>(java, &config, version, "Invoice", "number = 7")?;

    let bytes = hex::encode(config.class("Person").serialize(&shop::visitor())?);
    let id = java.ask(&format!("save {version:?} Person {bytes}"))?;
    let (stored, _) = java.ask_for_record(&format!("load {id}"))?;
    assert_eq!(
        schema.deserialize::<shop::Visitor>(&stored)?,
        shop::visitor()
    );

    // Without the schema the same struct is refused, so the validation is a real test.
    let unadopted = Config::new().version(version).class("Person");
    let bytes = hex::encode(unadopted.serialize(&shop::visitor())?);
    let refusal = (java.ask(&format!("validate {version:?} Person {bytes}"))).unwrap_err();
    assert!(
        refusal.to_string().contains("OValidationException"),
        "{refusal}"
    );
    println!("OrientDB {version:?}: plain structs pass validation with the same field types");
    Ok(())
}

/// Reads one of Java's records as a `T`, and has Java validate and save what that writes.
fn rewrite<T: Serialize + DeserializeOwned>(
    java: &mut Peer,
    config: &Config,
    version: Version,
    class: &str,
    condition: &str,
) -> Result {
    let config = config.clone().class(class);
    let id = java.ask(&format!(
        "sql select from {class} where {condition} order by @rid limit 1"
    ))?;
    let (theirs, described) = java.ask_for_record(&format!("convert {version:?} {id}"))?;
    let ours = config.serialize(&config.deserialize::<T>(&theirs)?)?;
    let stored = |bytes| config.deserialize::<Document>(bytes).map(unordered);
    assert_eq!(stored(&ours)?, stored(&theirs)?, "{version:?} {class}");

    let record = format!("{version:?} {class} {}", hex::encode(&ours));
    let validated = serde_json::from_str(&java.ask(&format!("validate {record}"))?)?;
    assert_eq!(
        unordered(validated),
        unordered(described.clone()),
        "{record}"
    );
    let copy = java.ask(&format!("save {record}"))?;
    let (_, saved) = java.ask_for_record(&format!("load {copy}"))?;
    assert_eq!(unordered(saved), unordered(described), "{record}");
    Ok(())
}
