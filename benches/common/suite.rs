//! Rows of contenders, measured by criterion or, with `--ratios`, as a table of ratios.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::Criterion;

use super::ratios::Table;

/// Runs some work the given number of times and says how long that took.
pub type Timer<'a> = Box<dyn FnMut(u64) -> Duration + 'a>;

/// One table of rows. The ratios print when it is dropped.
pub struct Suite {
    title: String,
    runner: Runner,
}

enum Runner {
    Criterion(Box<Criterion>),
    Ratios { table: Table, filters: Vec<String> },
}

impl Suite {
    pub fn new(title: &str) -> Self {
        let runner = if std::env::args().any(|arg| arg == "--ratios") {
            let words = std::env::args().skip(1);
            Runner::Ratios {
                table: Table::default(),
                filters: words.filter(|arg| !arg.starts_with('-')).collect(),
            }
        } else {
            let criterion = Criterion::default()
                .sample_size(20)
                .warm_up_time(Duration::from_millis(300))
                .measurement_time(Duration::from_secs(1));
            Runner::Criterion(Box::new(criterion.configure_from_args()))
        };
        let title = title.to_owned();
        Self { title, runner }
    }

    /// Starts a row. Its first contender is ours, and the others are compared with it.
    pub fn row<'a>(&'a mut self, name: &str) -> Row<'a> {
        Row {
            name: name.to_owned(),
            suite: self,
            contenders: Vec::new(),
        }
    }
}

impl Drop for Suite {
    fn drop(&mut self) {
        if let Runner::Ratios { table, .. } = &self.runner {
            table.print(&self.title);
        }
    }
}

/// Several ways to do the same work.
#[must_use = "a row does nothing until it is run"]
pub struct Row<'a> {
    suite: &'a mut Suite,
    name: String,
    contenders: Vec<(String, Timer<'a>)>,
}

impl<'a> Row<'a> {
    /// Adds a contender. Dropping its result is part of the time.
    pub fn with<T>(self, name: &str, mut work: impl FnMut() -> T + 'a) -> Self {
        self.with_timer(name, move |rounds| {
            let start = Instant::now();
            for _ in 0..rounds {
                black_box(&work());
            }
            start.elapsed()
        })
    }

    /// Adds a contender that times itself, such as a [`Process`](super::process::Process).
    pub fn with_timer(mut self, name: &str, timer: impl FnMut(u64) -> Duration + 'a) -> Self {
        self.contenders.push((name.to_owned(), Box::new(timer)));
        self
    }

    pub fn run(mut self) {
        let full_name = format!("{}/{}", self.suite.title, self.name);
        match &mut self.suite.runner {
            Runner::Criterion(criterion) => {
                let mut group = criterion.benchmark_group(full_name);
                for (name, timer) in &mut self.contenders {
                    group.bench_function(&*name, |bencher| bencher.iter_custom(&mut *timer));
                }
            }
            Runner::Ratios { table, filters } => {
                if filters.is_empty() || filters.iter().any(|word| full_name.contains(word)) {
                    table.measure(self.name, self.contenders);
                }
            }
        }
    }
}
