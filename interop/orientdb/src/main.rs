//! Exchanges records with orientdb-core, and fails on any disagreement. `run` starts it.

mod adopted;
mod compare;
mod peer;
mod projections;
mod random;
#[path = "../../../tests/orientdb/shop.rs"]
mod shop;

use polywire::orientdb::{self, Config, Document, Link, LinkBag, Property, Value, Version};
use serde::Deserialize;

use crate::compare::unordered;
use crate::peer::{Peer, Result};

const LAYOUTS: [Version; 3] = [Version::V0, Version::V1, Version::V37];
/// No class, a class without properties, and one with a property of each type.
const CLASSES: [&str; 3] = ["", "Plain", "Typed"];
const SEEDS: u64 = 200;

fn main() -> Result {
    let class_path = std::env::args().nth(1).ok_or("give the Java class path")?;
    let mut java = Peer::start(&class_path)?;
    for statement in include_str!("../shop.sql").lines() {
        java.ask(&format!("sql {statement}"))?;
    }
    let schema_record = hex::decode(java.ask("schema")?)?;
    let adopted = Config::new().adopt(&schema_record)?;
    let schema = with_class_properties(&schema_record)?;
    projections::check(&mut java)?;
    for version in LAYOUTS {
        adopted::check(&mut java, &adopted, version)?;
    }
    links_to_no_record(&mut java)?;
    for version in LAYOUTS {
        for class in CLASSES {
            let config = schema.clone().version(version).class(class);
            for seed in 0..SEEDS {
                java_to_rust(
                    &mut java,
                    &config,
                    &format!("write {version:?} {seed} {class}"),
                )?;
                rust_to_java(&mut java, &config, version, class, seed)?;
            }
        }
        println!(
            "OrientDB {version:?}: {} random records agree each way",
            SEEDS * 3
        );
    }
    let disk = adopted.version(Version::V1);
    for (seed, class) in (0..SEEDS).zip(CLASSES[1..].iter().cycle()) {
        let id = java.ask(&format!("store {seed} {class}"))?;
        java_to_rust(
            &mut java,
            &disk.clone().class(*class),
            &format!("load {id}"),
        )?;
    }
    println!("OrientDB storage: {SEEDS} random records agree");
    stored_graph(&mut java, &disk)?;
    println!("OrientDB storage: vertices with 3 and 45 edges agree, and their edges");
    Ok(())
}

/// Builds a `Config` that writes every declared field by its id, as Java's serializers do.
fn with_class_properties(schema_record: &[u8]) -> Result<Config> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Schema {
        global_properties: Vec<Property>,
        classes: Vec<Class>,
    }

    #[derive(Deserialize)]
    struct Class {
        name: String,
        properties: Vec<Declared>,
    }

    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Declared {
        global_id: u32,
    }

    let schema: Schema = orientdb::from_bytes(schema_record)?;
    let mut config = Config::new().properties(schema.global_properties);
    for Class { name, properties } in schema.classes {
        config =
            config.class_properties(name, properties.iter().map(|property| property.global_id))?;
    }
    Ok(config)
}

/// We must see what Java meant, write it back unchanged, and write the same from its description.
fn java_to_rust(java: &mut Peer, config: &Config, request: &str) -> Result<Vec<u8>> {
    let (bytes, described) = java.ask_for_record(request)?;
    let read: Document = config.deserialize(&bytes)?;
    assert_eq!(
        hex::encode(config.serialize(&read)?),
        hex::encode(&bytes),
        "{request}"
    );
    if request.starts_with("write") {
        assert_eq!(
            hex::encode(config.serialize(&described)?),
            hex::encode(&bytes),
            "{request}"
        );
    }
    assert_eq!(unordered(read), unordered(described), "{request}");
    Ok(bytes)
}

fn rust_to_java(
    java: &mut Peer,
    config: &Config,
    version: Version,
    class: &str,
    seed: u64,
) -> Result {
    let mut document = random::document(
        &mut fastrand::Rng::with_seed(seed),
        class,
        random::ROOT_DEPTH,
    );
    // Java must take a declared field by its name as well as by its id.
    let by_name = Config::new().version(version).class(class);
    let bytes = if seed % 4 == 0 { &by_name } else { config }.serialize(&document)?;
    let seen = java.ask(&format!("read {version:?} {}", hex::encode(bytes)))?;
    if version == Version::V1 {
        document.set_class("");
    }
    assert_eq!(
        unordered(serde_json::from_str(&seen)?),
        unordered(document),
        "{version:?} {class} {seed}"
    );
    Ok(())
}

fn stored_graph(java: &mut Peer, disk: &Config) -> Result {
    #[derive(Debug, Deserialize)]
    struct Hub<Edges> {
        #[serde(rename = "out_Meets")]
        edges: Edges,
    }

    #[derive(Deserialize)]
    struct Edge {
        out: Link,
    }

    for count in [3, 45] {
        let ids = java.ask(&format!("star {count}"))?;
        let ids = ids
            .split(' ')
            .map(str::parse)
            .collect::<polywire::Result<Vec<Link>>>()?;
        let (hub, edges) = (ids[0], &ids[1..]);
        let bytes = java_to_rust(java, &disk.clone().class("Node"), &format!("load {hub}"))?;
        let as_list = disk.deserialize::<Hub<Vec<Link>>>(&bytes);
        if count < 40 {
            assert_eq!(as_list?.edges, edges);
        } else {
            assert!(as_list.is_err_and(|error| error.to_string().contains("in a tree")));
            assert!(
                disk.deserialize::<Hub<LinkBag>>(&bytes)?
                    .edges
                    .tree()
                    .is_some()
            );
        }
        for edge in edges {
            let bytes = java_to_rust(java, &disk.clone().class("Meets"), &format!("load {edge}"))?;
            assert_eq!(disk.deserialize::<Edge>(&bytes)?.out, hub);
        }
    }
    Ok(())
}

/// OrientDB reads `#-1:-1` in every layout, though it refuses to store it.
fn links_to_no_record(java: &mut Peer) -> Result {
    let link = Link::new(-1, -1);
    for value in [
        Value::Link(link),
        Value::LinkList(vec![Some(link)]),
        Value::LinkSet(vec![Some(link)]),
        Value::LinkMap(vec![("key".into(), Some(link))]),
    ] {
        let mut document = Document::new();
        document.set("link", value);
        for version in LAYOUTS {
            let bytes = hex::encode(
                Config::new()
                    .version(version)
                    .class("Plain")
                    .serialize(&document)?,
            );
            let seen: Document =
                serde_json::from_str(&java.ask(&format!("read {version:?} {bytes}"))?)?;
            assert_eq!(seen.get("link"), document.get("link"));
            let refusal = java
                .ask(&format!("save {version:?} Plain {bytes}"))
                .unwrap_err();
            assert!(refusal.to_string().contains("Serialization"), "{refusal}");
        }
    }
    println!("OrientDB reads the link #-1:-1 in each layout, and refuses to store it");
    Ok(())
}
