//! One struct through every format: its bytes, their size, and the value read back.

use polywire::orientdb::Version;
use polywire::{bincode, fory, fury, hazelcast, mysql, orientdb, serialisepp};
use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Order {
    id: i64,
    sku: String,
    sizes: Vec<i32>,
    note: Option<String>,
}

/// Every `Config` has the same methods, but no trait that they share, hence a macro.
macro_rules! show {
    ($name:literal, $config:expr, $order:expr) => {{
        let config = $config;
        let bytes = config.serialize($order)?;
        assert_eq!(config.deserialize::<Order>(&bytes)?, *$order);
        let hex: Vec<_> = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        println!("{}: {} bytes, read back equal", $name, bytes.len());
        hex.chunks(24)
            .for_each(|line| println!("    {}", line.join(" ")));
    }};
}

fn main() -> polywire::Result<()> {
    let order = &Order {
        id: 7001,
        sku: "tea".into(),
        sizes: vec![50, 250],
        note: None,
    };
    println!("{order:?}\n");

    show!("bincode", bincode::Config::new(), order);
    show!("bincode, varints", bincode::Config::new().varint(), order);
    show!("MySQL", mysql::Config::new(), order);
    show!("Serialise++", serialisepp::Config::new(), order);
    show!("Hazelcast Compact", hazelcast::Config::new(), order);
    show!(
        "Apache Fory",
        fory::Config::new().register::<Order>(1)?,
        order
    );
    show!(
        "Fury draft",
        fury::Config::new().register::<Order>(1)?,
        order
    );
    show!("OrientDB V0", orientdb::Config::new(), order);
    show!(
        "OrientDB V37",
        orientdb::Config::new().version(Version::V37),
        order
    );

    let mut damaged = bincode::to_bytes(order)?;
    damaged[17] = 0xff;
    if let Err(error) = bincode::from_bytes::<Order>(&damaged) {
        println!("\nWith one byte damaged: {error}");
    }
    Ok(())
}
