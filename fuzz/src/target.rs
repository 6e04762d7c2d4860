//! A fuzz target as a list of checks.
//!
//! An input's first byte picks the check, its next two a setting of that check, such as a dialect,
//! and the rest is the subject.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Trace;

/// Longer seeds are only replayed. `run` gives libFuzzer the same bound.
const LONGEST_INPUT: usize = 2048;

/// A setting and a subject.
pub type Seed = (usize, Vec<u8>);

type Run = dyn Fn(usize, &[u8], &mut Trace) -> bool + Send + Sync;

/// One thing to do with an input.
pub struct Check {
    run: Box<Run>,
    seeds: Box<dyn Fn() -> Vec<Seed> + Send + Sync>,
}

impl Check {
    /// `run` takes a setting and a subject, panics on a fault, and tells whether the subject was valid.
    pub fn new(
        run: impl Fn(usize, &[u8], &mut Trace) -> bool + Send + Sync + 'static,
        seeds: impl Fn() -> Vec<Seed> + Send + Sync + 'static,
    ) -> Self {
        let (run, seeds) = (Box::new(run), Box::new(seeds));
        Self { run, seeds }
    }

    /// Lets `mend` repair each subject first, for a checksum that no mutation would get right.
    pub fn mending(self, mend: fn(&mut [u8])) -> Self {
        let run = move |setting, subject: &[u8], trace: &mut Trace| {
            let mut subject = subject.to_vec();
            mend(&mut subject);
            (self.run)(setting, &subject, trace)
        };
        Self::new(run, self.seeds)
    }
}

pub struct Target {
    name: &'static str,
    checks: Vec<Check>,
    /// The same checks on the build with no shortcuts, if the target compares the two.
    plain_checks: Vec<Check>,
}

impl Target {
    pub fn new(name: &'static str, checks: Vec<Check>, plain_checks: Vec<Check>) -> Self {
        Self {
            name,
            checks,
            plain_checks,
        }
    }

    /// Runs one input, and tells whether its subject was valid.
    pub fn run(&self, input: &[u8]) -> bool {
        let [check, low, high, subject @ ..] = input else {
            return false;
        };
        let check = usize::from(*check) % self.checks.len();
        let setting = u16::from_le_bytes([*low, *high]).into();
        let (mut trace, mut plain_trace) = (Trace::default(), Trace::default());
        let is_valid = (self.checks[check].run)(setting, subject, &mut trace);
        if let Some(plain) = self.plain_checks.get(check) {
            (plain.run)(setting, subject, &mut plain_trace);
            trace.assert_agrees_with(&plain_trace);
        }
        is_valid
    }

    fn seeds(&self, check: usize) -> Vec<Vec<u8>> {
        let input = |(setting, subject): Seed| {
            let [low, high] = u16::try_from(setting).unwrap().to_le_bytes();
            [&[check as u8, low, high], &subject[..]].concat()
        };
        (self.checks[check].seeds)()
            .into_iter()
            .map(input)
            .collect()
    }

    fn folder(&self, kind: &str) -> PathBuf {
        (Path::new(env!("CARGO_MANIFEST_DIR")).join(kind)).join(self.name)
    }

    fn regressions(&self) -> Vec<Vec<u8>> {
        let files = fs::read_dir(self.folder("regressions"))
            .into_iter()
            .flatten();
        files
            .map(|file| fs::read(file.unwrap().path()).unwrap())
            .collect()
    }

    /// Puts the seeds and the regression inputs in the target's corpus.
    pub fn save_seeds(&self) {
        let corpus = self.folder("corpus");
        fs::create_dir_all(&corpus).unwrap();
        let seeds = (0..self.checks.len()).flat_map(|check| self.seeds(check));
        let short = seeds.filter(|seed| seed.len() <= LONGEST_INPUT);
        for (number, input) in short.chain(self.regressions()).enumerate() {
            fs::write(corpus.join(format!("seed-{number}")), input).unwrap();
        }
    }

    /// Runs the files on the command line, or else the seeds and the regression inputs.
    pub fn replay(&self) {
        let files: Vec<_> = std::env::args_os().skip(1).collect();
        for file in &files {
            self.run(&fs::read(file).unwrap());
        }
        if !files.is_empty() {
            return;
        }
        print!("{}: valid seeds of each check:", self.name);
        for check in 0..self.checks.len() {
            let seeds = self.seeds(check);
            let valid = seeds.iter().filter(|seed| self.run(seed)).count();
            print!(" {valid}/{}", seeds.len());
            assert!(
                valid > 0,
                "check {check} would pass without testing anything"
            );
        }
        let regressions = self.regressions();
        for input in &regressions {
            self.run(input);
        }
        println!("; regression inputs: {}", regressions.len());
    }
}
