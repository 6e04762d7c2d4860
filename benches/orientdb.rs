//! OrientDB records, beside OrientDB's own warmed Java serializers and rmp-serde with named fields.

mod common;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use common::process::Process;
use common::{Suite, data};
use polywire::orientdb::{Config, Document, Link, LinkList, Version};
use polywire::types::Timestamp;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const LAYOUTS: [Version; 3] = [Version::V0, Version::V1, Version::V37];

/// A record as an application stores it, with a date, an embedded document and links.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Profile {
    id: i64,
    user: String,
    active: bool,
    score: f64,
    created: Timestamp,
    tags: Vec<String>,
    address: Address,
    settings: BTreeMap<String, String>,
    friends: LinkList<Vec<Link>>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Address {
    street: String,
    city: String,
    zip: i32,
}

fn profile() -> Profile {
    let settings = [("theme", "dark"), ("language", "en")];
    Profile {
        id: 123_456_789_012,
        user: "user4711".into(),
        active: true,
        score: 98.25,
        created: Timestamp::from_millis(1_750_000_000_000),
        tags: ["red", "green", "blue"].map(String::from).into(),
        address: Address {
            street: "1 Main Street".into(),
            city: "Springfield".into(),
            zip: 12_345,
        },
        settings: settings
            .map(|(key, value)| (key.into(), value.into()))
            .into(),
        friends: LinkList((1..4).map(|n| Link::new(12, n * 1000)).collect()),
    }
}

macro_rules! for_each_record {
    ($measure:ident($($argument:expr),*)) => {
        $measure($($argument,)* "profile", &profile());
        $measure($($argument,)* "small-message", &data::small_message());
        $measure($($argument,)* "logs", &data::logs());
        $measure($($argument,)* "game-save", &data::game_save());
        $measure($($argument,)* "integers", &data::integers());
    };
}

fn export(files: &mut Vec<PathBuf>, name: &str, record: &impl Serialize) {
    for version in LAYOUTS {
        let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.{version:?}"));
        std::fs::write(
            &file,
            Config::new().version(version).serialize(record).unwrap(),
        )
        .unwrap();
        files.push(file);
    }
}

/// Starts OrientDB's serializers on our records, unless `POLYWIRE_NO_JAVA` is set.
fn start_java() -> Option<Process> {
    if std::env::var_os("POLYWIRE_NO_JAVA").is_some() {
        return None;
    }
    let build = Path::new(env!("CARGO_MANIFEST_DIR")).join("../interop/orientdb/build");
    let built = Command::new("bash")
        .arg(build)
        .stderr(Stdio::inherit())
        .output()
        .ok()?;
    let class_path = String::from_utf8(built.stdout).ok()?;
    let mut files = Vec::new();
    for_each_record!(export(&mut files));
    let options = [
        "-Xms1g",
        "-XX:+UseSerialGC",
        "-Dlog.console.level=severe",
        "-cp",
        class_path.trim(),
    ];
    Process::start(Command::new("java").args(options).arg("Bench").args(files))
}

fn compare<T>(suite: &mut Suite, java: Option<&RefCell<Process>>, name: &str, record: &T)
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    let packed = rmp_serde::to_vec_named(record).unwrap();
    for version in LAYOUTS {
        let config = Config::new().version(version);
        let bytes = config.serialize(record).unwrap();
        assert_eq!(&config.deserialize::<T>(&bytes).unwrap(), record);
        for task in ["write", "read"] {
            let row = suite.row(&format!("{name} {version:?} {task}"));
            let row = match task {
                "write" => row
                    .with("polywire", || config.serialize(black_box(record)).unwrap())
                    .with("rmp-serde", || {
                        rmp_serde::to_vec_named(black_box(record)).unwrap()
                    }),
                _ => row
                    .with("polywire", || {
                        config.deserialize::<T>(black_box(&bytes)).unwrap()
                    })
                    .with("rmp-serde", || {
                        rmp_serde::from_slice::<T>(black_box(&packed)).unwrap()
                    }),
            };
            let task = format!("{task}/{name}.{version:?}");
            match java {
                Some(java) => row
                    .with_timer("Java", |rounds| java.borrow_mut().time(&task, rounds))
                    .run(),
                None => row.run(),
            }
        }
    }
}

/// The last field of a record, read beside other values of growing size: the ratios should be 1.
fn one_field(suite: &mut Suite) {
    #[derive(Serialize)]
    struct Padded {
        others: Vec<Profile>,
        wanted: i32,
    }

    for version in [Version::V0, Version::V1] {
        let config = Config::new().version(version);
        let records = [1, 100, 10_000].map(|count| {
            let others = (0..count).map(|_| profile()).collect();
            (
                count,
                config.serialize(&Padded { others, wanted: 7 }).unwrap(),
            )
        });
        let mut row = suite.row(&format!("one field {version:?}"));
        for (count, bytes) in &records {
            row = row.with(&format!("beside {count}"), || {
                config
                    .view(black_box(bytes))
                    .unwrap()
                    .get::<i32>("wanted")
                    .unwrap()
            });
        }
        row.run();
    }
}

/// What a record of no Rust type costs.
fn untyped(suite: &mut Suite) {
    let (config, typed) = (Config::new().version(Version::V1), profile());
    let bytes = config.serialize(&typed).unwrap();
    let document: Document = config.deserialize(&bytes).unwrap();
    suite
        .row("profile V1 write")
        .with("struct", || config.serialize(black_box(&typed)).unwrap())
        .with("Document", || {
            config.serialize(black_box(&document)).unwrap()
        })
        .run();
    suite
        .row("profile V1 read")
        .with("struct", || {
            config.deserialize::<Profile>(black_box(&bytes)).unwrap()
        })
        .with("Document", || {
            config.deserialize::<Document>(black_box(&bytes)).unwrap()
        })
        .run();
}

fn main() {
    let java = start_java().map(RefCell::new);
    let mut suite = Suite::new("orientdb");
    for_each_record!(compare(&mut suite, java.as_ref()));
    drop(suite);
    one_field(&mut Suite::new("orientdb partial"));
    untyped(&mut Suite::new("orientdb untyped"));
}
