//! The rows of real queries on the database of `shop.sql`, and rows of our own.

use polywire::orientdb::{Config, Document, Version};
use serde_json::json;

use crate::compare::unordered;
use crate::peer::{Peer, Result};

const QUERIES: [&str; 9] = [
    "select name, age from Person",
    "select count(*) from Person",
    "select @rid, @class, @version, home, addresses, places from Person",
    "select born, lastSeen, balance, height, level, active, photo, holidays, scores from Person",
    "select employer, pastEmployers, favourites, contacts, tags from Person",
    "select name, employer:{name} as company, out('Knows').name as friends from Person",
    "select name, $next as next from Person let $next = age + 1",
    "select name, $depth from (traverse employer from Person)",
    "match {class: Person, as: one}-Knows->{as: other} return one.name, other",
];

pub fn check(java: &mut Peer) -> Result {
    let config = Config::new().version(Version::Projection);
    let mut rows = 0;
    for query in QUERIES {
        for row in java.ask(&format!("sql {query}"))?.split(' ') {
            let read: Document = config.deserialize(&hex::decode(row)?)?;
            assert_eq!(hex::encode(config.serialize(&read)?), row, "{query}");
            assert_eq!(unordered(read), seen_by(java, row)?, "{query}");
            rows += 1;
        }
    }

    #[derive(serde::Serialize)]
    struct Row<T> {
        #[serde(rename = "@metadata")]
        metadata: serde_json::Value,
        inner: T,
    }

    let wide: serde_json::Value = (0..70)
        .map(|n| (format!("k{n}"), json!([n, null])))
        .collect();
    let inner = Row {
        metadata: wide.clone(),
        inner: wide,
    };
    let bytes = config.serialize(&Row {
        metadata: json!({"$depth": 2}),
        inner: [inner],
    })?;
    assert_eq!(
        seen_by(java, &hex::encode(&bytes))?,
        unordered(config.deserialize(&bytes)?)
    );
    println!(
        "OrientDB projections: {rows} rows of {} queries agree each way",
        QUERIES.len()
    );
    Ok(())
}

fn seen_by(java: &mut Peer, row: &str) -> Result<String> {
    Ok(unordered(serde_json::from_str(
        &java.ask(&format!("row {row}"))?,
    )?))
}
