//! Reads a log of Fury messages that an earlier version of a program wrote, with other fields.
//!
//! Run with `cargo run --example fury_upgrade`.

use std::time::Duration;

use polywire::ErrorKind;
use polywire::fury::Config;
use serde::{Deserialize, Serialize};

const JOB: u32 = 1;
const OUTCOME: u32 = 2;

#[derive(Debug, Serialize, Deserialize)]
enum Outcome {
    Passed,
    Failed,
}

#[derive(Serialize, Deserialize)]
struct OldJob {
    number: i32,
    host: String,
    outcome: Outcome,
    took: Duration,
}

/// `host` is gone, `labels` is new, and `number` is wider.
#[derive(Deserialize)]
struct Job {
    took: Duration,
    outcome: Outcome,
    number: i64,
    #[serde(default)]
    labels: Vec<String>,
}

fn config<'de, T: Deserialize<'de>>() -> polywire::Result<Config> {
    let config = Config::new().compatible(true);
    config.register::<T>(JOB)?.register::<Outcome>(OUTCOME)
}

fn old_log() -> polywire::Result<Vec<u8>> {
    let config = config::<OldJob>()?;
    let mut log = Vec::new();
    for (number, outcome, millis) in [(41, Outcome::Failed, 950), (42, Outcome::Passed, 61_200)] {
        let job = OldJob {
            number,
            host: "builder-3".into(),
            outcome,
            took: Duration::from_millis(millis),
        };
        config.append_to(&mut log, &job)?;
    }
    Ok(log)
}

fn main() -> polywire::Result<()> {
    let log = old_log()?;
    let config = config::<Job>()?;
    let mut stream = log.as_slice();
    loop {
        match config.deserialize_from::<Job>(&mut stream) {
            Ok(job) => println!(
                "job {}: {:?} after {:?}, labels {:?}",
                job.number, job.outcome, job.took, job.labels
            ),
            Err(error) if error.kind() == ErrorKind::EndOfStream => return Ok(()),
            Err(error) => return Err(error),
        }
    }
}
