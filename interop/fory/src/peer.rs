//! What polywire asks of another implementation.
//!
//! A value travels as JSON beside its bytes, so each side checks what it reads against a value that
//! it built itself. An echo would hide two mistakes that cancel.

use std::fmt;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde::Serialize;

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

/// A program that answers each line of JSON on its standard input with one of its own.
pub struct Program {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Program {
    pub fn start(program: &str, arguments: &[String]) -> io::Result<Self> {
        let mut child = Command::new(program)
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let replies = BufReader::new(child.stdout.take().expect("the output is piped"));
        Ok(Self { child, replies })
    }

    fn exchange(&mut self, request: &Request<'_>) -> io::Result<Reply> {
        let mut line = serde_json::to_string(request)? + "\n";
        let requests = self.child.stdin.as_mut().expect("the input is piped");
        requests.write_all(line.as_bytes())?;
        line.clear();
        self.replies.read_line(&mut line)?;
        Ok(serde_json::from_str(&line)?)
    }
}

impl Peer for Program {
    fn ask(&mut self, request: Request<'_>) -> Reply {
        (self.exchange(&request)).unwrap_or_else(|error| Err(format!("no answer: {error}")))
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // Waiting closes the program's input, at the end of which it exits.
        let _ = self.child.wait();
    }
}
