//! A program written against polywire.

use polywire::{fory, hazelcast};
use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Point {
    x: i32,
    y: i32,
}

fn main() -> polywire::Result<()> {
    let point = Point { x: 1, y: -2 };
    assert_eq!(
        hazelcast::from_bytes::<Point>(&hazelcast::to_bytes(&point)?)?,
        point
    );
    let config = fory::Config::new().register::<Point>(100)?;
    assert!(config.serialize(&point)?.ends_with(&[0x02, 0x03]));
    Ok(())
}
