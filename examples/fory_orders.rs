//! Reads a message that a Python service wrote, looks inside it, and answers in the same format.

use std::time::{Duration, SystemTime};

use polywire::fory::{self, Config};
use serde::{Deserialize, Serialize};

/// pyfory 1.7.7 wrote this for a dataclass `Line` with four fields, registered as `demo.Line`.
const FROM_PYTHON: &str = "\
    01ff1e001d409031e207cc2de40d0c8c700f2d0d204c15ac0122c0461e31034c1eca608cc0441ecdc004\
    6cfd1e0210d03540775a490ae20d0c8c7013bdc86cc040055c40056002041e030608";

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Point {
    x: i32,
    y: i32,
}

/// This side has dropped two of Python's fields, and has one that Python lacks.
#[derive(Deserialize, Debug)]
struct Line {
    start: Point,
    to: Point,
    express: Option<bool>,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Delivery {
    stops: Vec<Point>,
    leaves: SystemTime,
    takes: Duration,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let config = Config::new()
        .register_name::<Point>("demo.Point")?
        .register_name::<Line>("demo.Line")?
        .register_name::<Delivery>("demo.Delivery")?;
    let message = hex::decode(FROM_PYTHON)?;

    let contents: serde_json::Value = fory::from_bytes(&message)?;
    println!("the message holds {contents}");

    let line: Line = config.deserialize(&message)?;
    let minutes = if line.express == Some(true) { 10 } else { 45 };
    let delivery = Delivery {
        stops: vec![line.start, line.to],
        leaves: SystemTime::UNIX_EPOCH + Duration::from_secs(1_712_000_000),
        takes: Duration::from_secs(60 * minutes),
    };

    let answer = config.serialize(&delivery)?;
    assert_eq!(config.deserialize::<Delivery>(&answer)?, delivery);
    let contents: serde_json::Value = fory::from_bytes(&answer)?;
    println!("the answer, in {} bytes, holds {contents}", answer.len());
    Ok(())
}
