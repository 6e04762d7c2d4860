//! What polywire asks of another implementation.
//!
//! A value travels as JSON beside its bytes, so each side checks what it reads against a value that
//! it built itself. An echo would hide two mistakes that cancel.

use std::{fmt, io};

use serde::Serialize;

use crate::program::Program;

/// The settings of both sides.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
pub struct Mode {
    pub compatible: bool,
    pub by_name: bool,
    /// The peer writes a repeated object as a reference. polywire only flags its root.
    pub track_references: bool,
}

impl Mode {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..8).map(|bits| Self {
            compatible: bits & 4 == 0,
            by_name: bits & 2 != 0,
            track_references: bits & 1 != 0,
        })
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let either = |choice, yes, no| if choice { yes } else { no };
        f.write_str(either(self.compatible, "compatible", "consistent"))?;
        f.write_str(either(self.by_name, ", by name", ", by id"))?;
        f.write_str(either(self.track_references, ", tracking", ""))
    }
}

#[derive(Serialize)]
pub struct Request<'a> {
    pub mode: Mode,
    /// The name of the value's type.
    pub root: &'a str,
    pub value: serde_json::Value,
    /// Bytes to read and compare with `value`. With none, the peer writes `value`.
    pub hex: Option<String>,
}

/// The hex digits that the peer wrote (none after reading), or its complaint.
pub type Reply = Result<String, String>;

pub trait Peer {
    fn ask(&mut self, request: Request<'_>) -> Reply;
}

/// Requests and replies are lines of JSON.
impl Peer for Program {
    fn ask(&mut self, request: Request<'_>) -> Reply {
        let mut exchange = || -> io::Result<Reply> {
            let reply = Program::ask(self, &serde_json::to_string(&request)?)?;
            Ok(serde_json::from_str(&reply)?)
        };
        exchange().unwrap_or_else(|error| Err(format!("no answer: {error}")))
    }
}
