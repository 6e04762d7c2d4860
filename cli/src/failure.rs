//! Errors and notes, and how they reach standard error.

use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

use anstyle::{AnsiColor, Style};

use crate::escape;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// Why a run ends early, and what the user can do about it.
#[derive(Debug)]
pub struct Failure {
    pub message: String,
    pub hints: Vec<String>,
    /// The library's error, where that is the cause.
    pub cause: Option<polywire::Error>,
    is_closed_pipe: bool,
}

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            hints: Vec::new(),
            cause: None,
            is_closed_pipe: false,
        }
    }

    /// Whoever read our output has all that they want.
    pub fn closed_pipe() -> Self {
        Self {
            is_closed_pipe: true,
            ..Self::new("the output was closed")
        }
    }

    /// The kind of the library's error, where that is the cause.
    pub fn kind(&self) -> Option<polywire::ErrorKind> {
        self.cause.as_ref().map(polywire::Error::kind)
    }

    pub fn hint(self, hint: impl Display) -> Self {
        self.hints([hint.to_string()])
    }

    pub fn hints(mut self, hints: impl IntoIterator<Item = String>) -> Self {
        self.hints.extend(hints);
        self
    }

    /// Says what was being done, or to which file.
    pub fn during(mut self, context: impl Display) -> Self {
        self.message = format!("{context}: {}", self.message);
        self
    }

    pub fn report(&self) -> ExitCode {
        if self.is_closed_pipe {
            return ExitCode::SUCCESS;
        }
        say("error", AnsiColor::Red, &self.message);
        for hint in &self.hints {
            say("hint", AnsiColor::Cyan, hint);
        }
        ExitCode::FAILURE
    }
}

impl From<polywire::Error> for Failure {
    fn from(error: polywire::Error) -> Self {
        let failure = Self::new(&error);
        let cause = Some(error);
        Self { cause, ..failure }
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::new(error)
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::new(error)
    }
}

pub trait Context<T> {
    fn context(self, context: impl Display) -> Result<T>;
}

impl<T, E: Into<Failure>> Context<T> for Result<T, E> {
    fn context(self, context: impl Display) -> Result<T> {
        self.map_err(|error| error.into().during(context))
    }
}

/// Tells of something that does not end the run.
pub fn note(text: &str) {
    say("note", AnsiColor::Yellow, text);
}

fn say(label: &str, color: AnsiColor, text: &str) {
    let style = Style::new().bold().fg_color(Some(color.into()));
    let text = escape::line(text);
    // With standard error closed there is no one left to tell.
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {text}");
}
