//! How each format's time grows with threads, with size and with depth. Every ratio should be 1.

mod common;

use std::hint::black_box;
use std::thread;
use std::time::{Duration, Instant};

use common::Suite;
use common::data::{self, LogLine, Logs, Order};
use polywire::{bincode, fory, fury, hazelcast, mysql, orientdb, serialisepp};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Enough to make the start of a thread a small part of a round.
const MESSAGES_PER_ROUND: u64 = 20_000;

/// The number is last, so that the formats that put it first have to move all that is nested.
#[derive(Serialize, Deserialize)]
struct Link {
    next: Vec<Link>,
    text: String,
    id: u32,
}

fn chain(depth: u32) -> Link {
    let next = (depth > 1).then(|| chain(depth - 1)).into_iter().collect();
    let (text, id) = ("x".repeat(1000), depth);
    Link { next, text, id }
}

trait Format: Sync {
    fn write_and_read<T: Serialize + DeserializeOwned>(&self, value: &T) -> T;
}

macro_rules! formats {
    ($($format:ident)*) => {$(
        impl Format for $format::Config {
            fn write_and_read<T: Serialize + DeserializeOwned>(&self, value: &T) -> T {
                let bytes = self.serialize(black_box(value)).unwrap();
                self.deserialize(&bytes).unwrap()
            }
        }
    )*};
}
formats!(bincode mysql serialisepp hazelcast fory fury orientdb);

macro_rules! registered {
    ($format:ident) => {
        || {
            let config = $format::Config::new().register::<Order>(100).unwrap();
            let config = config.register::<Logs>(101).unwrap();
            let config = config.register::<LogLine>(102).unwrap();
            config.register::<Link>(103).unwrap()
        }
    };
}

fn on_two_threads(configs: [&impl Format; 2], rounds: u64) -> Duration {
    let start = Instant::now();
    thread::scope(|scope| {
        for config in configs {
            scope.spawn(move || {
                let order = data::small_message();
                for _ in 0..rounds * MESSAGES_PER_ROUND {
                    black_box(config.write_and_read(&order));
                }
            });
        }
    });
    start.elapsed()
}

/// One value beside ten that are each a tenth of it.
fn whole_and_tenths<T: Serialize + DeserializeOwned>(
    suite: &mut Suite,
    name: &str,
    config: &impl Format,
    (whole, tenths): &(T, Vec<T>),
) {
    let each = || -> Vec<T> { tenths.iter().map(|t| config.write_and_read(t)).collect() };
    (suite.row(name))
        .with("one message", || config.write_and_read(whole))
        .with("ten of a tenth", each)
        .run();
}

struct Tables {
    threads: Suite,
    size: Suite,
    depth: Suite,
    logs: (Logs, Vec<Logs>),
    chains: (Link, Vec<Link>),
}

impl Tables {
    fn measure<F: Format>(&mut self, name: &str, new: impl Fn() -> F) {
        let (config, other) = (&new(), &new());
        (self.threads.row(name))
            .with_timer("one Config", |rounds| {
                on_two_threads([config, config], rounds)
            })
            .with_timer("one each", |rounds| on_two_threads([config, other], rounds))
            .run();
        whole_and_tenths(&mut self.size, name, config, &self.logs);
        whole_and_tenths(&mut self.depth, name, config, &self.chains);
    }
}

fn main() {
    let lines = (0..10).flat_map(|_| data::logs().lines).collect();
    let mut tables = Tables {
        threads: Suite::new("two threads"),
        size: Suite::new("100,000 log lines"),
        depth: Suite::new("100 levels"),
        logs: (Logs { lines }, (0..10).map(|_| data::logs()).collect()),
        chains: (chain(100), (0..10).map(|_| chain(10)).collect()),
    };
    tables.measure("bincode", bincode::Config::new);
    tables.measure("mysql", mysql::Config::new);
    tables.measure("Serialise++", serialisepp::Config::new);
    tables.measure("hazelcast", hazelcast::Config::new);
    tables.measure("fory", registered!(fory));
    tables.measure("fury", registered!(fury));
    tables.measure("orientdb", orientdb::Config::new);
}
