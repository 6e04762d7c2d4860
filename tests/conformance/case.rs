//! A row of `docs/support.md`: some values of one type, with the type erased.

use polywire::{Error, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::cases;
use crate::formats::{self, Format};
use crate::samples::{Data, Samples, erased};

/// Where a value usually is. `after` goes wrong if the value takes too few or too many bytes.
#[derive(Debug, Serialize, Deserialize)]
struct Holder<T> {
    value: T,
    after: i8,
}

pub struct Case {
    /// Names the case in the golden files, so it never changes.
    pub id: &'static str,
    pub title: &'static str,
    pub samples: Box<dyn Samples>,
    /// The value is a field of a [`Holder`].
    pub is_field: bool,
    /// An error must have one of these words.
    causes: &'static [&'static str],
    /// Formats that serde gives no sign of the trouble.
    blind: &'static [&'static str],
    hidden_types: Vec<fn(Format) -> Format>,
}

/// One of a case's values, and its bytes.
pub struct Message {
    pub index: usize,
    pub printed: String,
    pub bytes: Vec<u8>,
}

/// How a format takes a value, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    RoundTrips,
    FailsOnWriting,
    FailsOnReading,
    Misread,
}

impl Case {
    pub fn field<T: Data>(
        id: &'static str,
        title: &'static str,
        values: impl IntoIterator<Item = T>,
    ) -> Self {
        let held = values.into_iter().map(|value| Holder { value, after: 77 });
        Self {
            is_field: true,
            ..Self::root(id, title, held)
        }
    }

    pub fn root<T: Data>(
        id: &'static str,
        title: &'static str,
        values: impl IntoIterator<Item = T>,
    ) -> Self {
        Self {
            id,
            title,
            samples: erased(Vec::from_iter(values)),
            is_field: false,
            causes: &[],
            blind: &[],
            hidden_types: Vec::new(),
        }
    }

    pub fn or_fails_naming(self, causes: &'static [&'static str]) -> Self {
        Self { causes, ..self }
    }

    pub fn unseen_by(self, blind: &'static [&'static str]) -> Self {
        Self { blind, ..self }
    }

    /// Registers a type that the root's shape does not show, or not under a name of its own.
    pub fn with_type<T: DeserializeOwned>(mut self) -> Self {
        self.hidden_types.push(Format::registering::<T>);
        self
    }

    /// Whether the root's shape tells all about the values.
    pub fn is_plain(&self) -> bool {
        self.hidden_types.is_empty() && self.blind.is_empty()
    }

    /// A shape cannot tell which of a variant's or field's names `Serialize` uses.
    pub fn has_aliases(&self) -> bool {
        matches!(self.id, "alias" | "rename-one-way")
    }

    pub fn prepare(&self, format: &Format) -> Format {
        let format = match self.samples.shape() {
            Ok(shape) => format.clone().knowing_shape(&shape),
            Err(_) => format.clone(),
        };
        (self.hidden_types.iter()).fold(format, |format, register| register(format))
    }

    /// The verdict on each value, or how the format broke its promise.
    pub fn verdicts(&self, format: &Format) -> Result<Vec<Verdict>, String> {
        let judge = |(index, written): (usize, String)| {
            let bytes = match self.samples.write(index, format) {
                Ok(bytes) => bytes,
                Err(error) => return self.check_cause(&error, Verdict::FailsOnWriting),
            };
            match self.samples.read(format, &bytes) {
                Ok((read, 0)) if read == written => Ok(Verdict::RoundTrips),
                _ if self.blind.contains(&format.column()) => Ok(Verdict::Misread),
                Ok((read, left)) => Err(format!("wrote {written}, read {read}, left {left} bytes")),
                Err(error) => self.check_cause(&error, Verdict::FailsOnReading),
            }
        };
        let values = self.samples.printed().into_iter().enumerate();
        values.map(judge).collect()
    }

    fn check_cause(&self, error: &Error, verdict: Verdict) -> Result<Verdict, String> {
        let text = error.to_string();
        if !self.causes.iter().any(|cause| text.contains(cause)) {
            return Err(format!(
                "{verdict:?} without naming {:?}: {error:?}",
                self.causes
            ));
        }
        if self.is_field && !error.path().starts_with("value") {
            return Err(format!("{verdict:?} without the path: {error:?}"));
        }
        Ok(verdict)
    }

    /// The values that round-trip in a prepared format.
    pub fn messages(&self, format: &Format) -> Vec<Message> {
        let message = |(index, printed): (usize, String)| {
            let bytes = self.samples.write(index, format).ok()?;
            let (read, left) = self.samples.read(format, &bytes).ok()?;
            (read == printed && left == 0).then_some(Message {
                index,
                printed,
                bytes,
            })
        };
        let values = self.samples.printed().into_iter().enumerate();
        values.filter_map(message).collect()
    }
}

/// Fails with all of `problems`, so that one run shows everything.
#[track_caller]
pub fn assert_none(problems: &[String]) {
    assert!(
        problems.is_empty(),
        "{} problems:\n{}",
        problems.len(),
        problems.join("\n")
    );
}

/// Runs `check` on every message that round-trips, with its format prepared, and fails with all
/// that it reports.
#[track_caller]
pub fn check_messages(check: impl Fn(&Case, &Format, &Message) -> Result<(), String>) {
    let mut problems = Vec::new();
    let formats = formats::all();
    for case in cases::all() {
        for format in formats.iter().map(|format| case.prepare(format)) {
            let mut checked = case
                .messages(&format)
                .into_iter()
                .map(|m| check(&case, &format, &m));
            let problem = checked.find_map(Result::err);
            problems.extend(problem.map(|text| format!("{}, {}: {text}", case.id, format.name)));
        }
    }
    assert_none(&problems);
}
