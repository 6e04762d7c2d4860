//! Serialise++ beside our own bincode, and the lazy view beside a whole read.

mod common;

use std::fmt::Debug;
use std::hint::black_box;

use common::Suite;
use common::data::{self, Logs, for_each_data_set};
use polywire::{bincode, serialisepp};
use serde::Serialize;
use serde::de::DeserializeOwned;

fn measure<T: Serialize + DeserializeOwned + PartialEq + Debug>(
    suite: &mut Suite,
    name: &str,
    value: &T,
) {
    let (ours, theirs) = (
        serialisepp::to_bytes(value).unwrap(),
        bincode::to_bytes(value).unwrap(),
    );
    assert_eq!(*value, serialisepp::from_bytes(&ours).unwrap());

    (suite.row(&format!("{name}, write")))
        .with("polywire", || {
            serialisepp::to_bytes(black_box(value)).unwrap()
        })
        .with("our bincode", || {
            bincode::to_bytes(black_box(value)).unwrap()
        })
        .run();
    (suite.row(&format!("{name}, read")))
        .with("polywire", || {
            serialisepp::from_bytes::<T>(black_box(&ours)).unwrap()
        })
        .with("our bincode", || {
            bincode::from_bytes::<T>(black_box(&theirs)).unwrap()
        })
        .run();
}

fn path_of_line(bytes: &[u8], index: usize) -> polywire::Result<&str> {
    let lines = serialisepp::view::<Logs>(bytes)?.field("lines")?;
    lines.element(index)?.field("path")?.read()
}

fn main() {
    for_each_data_set!(measure, &mut Suite::new("Serialise++"));

    let bytes = serialisepp::to_bytes(&data::logs()).unwrap();
    (Suite::new("Serialise++ view").row("one field of 10,000 log lines"))
        .with("polywire", || {
            path_of_line(black_box(&bytes), 9_000).unwrap()
        })
        .with("whole read", || {
            serialisepp::from_bytes::<Logs>(black_box(&bytes)).unwrap()
        })
        .run();
}
