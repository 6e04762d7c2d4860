//! Hazelcast Compact beside the warmed Java serializer, and beside our own bincode.

#[allow(dead_code)]
#[path = "../tests/hazelcast/ordinary/classes.rs"]
mod classes;
mod common;

use std::fmt::Debug;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use common::Suite;
use common::data::for_each_data_set;
use common::process::Process;
use polywire::hazelcast::Config;
use polywire::{bincode, hazelcast};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Calls `$measure(name, &value)` for each value of an ordinary Java class.
macro_rules! for_each_adopted {
    ($measure:expr) => {
        $measure("adopted order", &classes::order());
        $measure("adopted subclass", &classes::customer());
        $measure("adopted interfaces", &classes::owner());
    };
}

fn adopted() -> Config {
    let config = Config::new().adopt(classes::schemas()).unwrap();
    config.polymorphic::<classes::Pet>().unwrap()
}

/// Leaves a data set where Java can load it.
fn export<T: Serialize + DeserializeOwned>(files: &mut Vec<PathBuf>, name: &str, value: &T) {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let bytes = adopted().embed_schemas(true).serialize(value).unwrap();
    std::fs::write(&file, bytes).unwrap();
    files.push(file);
}

fn start_java(suite: &mut Suite) -> Option<Process> {
    let build = Path::new(env!("CARGO_MANIFEST_DIR")).join("../interop/hazelcast/build");
    let class_path = Command::new(build)
        .stderr(Stdio::inherit())
        .output()
        .ok()?
        .stdout;
    let mut files = Vec::new();
    for_each_data_set!(
        |_: &mut Suite, name, value| export(&mut files, name, value),
        suite
    );
    for_each_adopted!(|name, value| export(&mut files, name, value));
    let mut java = Command::new("java");
    java.args([
        "-XX:+UseSerialGC",
        "-Xms1g",
        "-Dhazelcast.logging.type=none",
        "-cp",
    ]);
    Process::start(
        java.args([String::from_utf8(class_path).ok()?.trim(), "Bench"])
            .args(files),
    )
}

fn compare<T>(suite: &mut Suite, java: &mut Option<Process>, name: &str, value: &T)
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    let (compact, plain) = (
        hazelcast::to_bytes(value).unwrap(),
        bincode::to_bytes(value).unwrap(),
    );
    assert_eq!(*value, hazelcast::from_bytes(&compact).unwrap());
    // Java's serializers for the data sets declare these schemas.
    let schemas = Config::new().schemas_of::<T>().unwrap();
    let adopting = Config::new().adopt(schemas).unwrap();
    for task in ["write", "read"] {
        let row = suite.row(&format!("{name}, {task}"));
        let mut row = match task {
            "write" => row
                .with("polywire", || {
                    hazelcast::to_bytes(black_box(value)).unwrap()
                })
                .with("adopted", || adopting.serialize(black_box(value)).unwrap())
                .with("our bincode", || {
                    bincode::to_bytes(black_box(value)).unwrap()
                }),
            _ => row
                .with("polywire", || {
                    hazelcast::from_bytes::<T>(black_box(&compact)).unwrap()
                })
                .with("adopted", || {
                    adopting.deserialize::<T>(black_box(&compact)).unwrap()
                })
                .with("our bincode", || {
                    bincode::from_bytes::<T>(black_box(&plain)).unwrap()
                }),
        };
        if let Some(java) = java {
            let task = format!("{name}:{task}");
            row = row.with_timer("Java", move |rounds| java.time(&task, rounds));
        }
        row.run();
    }
}

/// Java writes these classes with its zero-config serializer.
fn compare_adopted<T>(suite: &mut Suite, java: &mut Option<Process>, name: &str, value: &T)
where
    T: Serialize + DeserializeOwned,
{
    let config = adopted();
    let row = suite.row(&format!("{name}, write"));
    let mut row = row.with("polywire", || config.serialize(black_box(value)).unwrap());
    if let Some(java) = java {
        let task = format!("{name}:write");
        row = row.with_timer("Java", move |rounds| java.time(&task, rounds));
    }
    row.run();
}

fn main() {
    let mut suite = Suite::new("hazelcast");
    // Java takes half a minute to warm up, which a profiling run can do without.
    let wants_java = std::env::var_os("POLYWIRE_NO_JAVA").is_none();
    let mut java = wants_java.then(|| start_java(&mut suite)).flatten();
    for_each_data_set!(
        |suite: &mut Suite, name, value| compare(suite, &mut java, name, value),
        &mut suite
    );
    drop(suite);
    let mut suite = Suite::new("hazelcast, ordinary classes");
    for_each_adopted!(|name, value| compare_adopted(&mut suite, &mut java, name, value));
}
