//! The Java side, which answers lines of JSON.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde::Serialize;
use serde::de::DeserializeOwned;

pub struct Peer {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Peer {
    pub fn start(class_path: &str) -> Self {
        let mut command = Command::new("java");
        command.args([
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            class_path,
            "Peer",
        ]);
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = spawned.expect("java starts");
        let answers = BufReader::new(child.stdout.take().unwrap());
        Self { child, answers }
    }

    /// `request` is a tuple of a command and its arguments.
    pub fn ask<T: DeserializeOwned>(&mut self, request: impl Serialize) -> T {
        let line = serde_json::to_string(&request).unwrap();
        writeln!(self.child.stdin.as_mut().unwrap(), "{line}").unwrap();
        let mut answer = String::new();
        self.answers.read_line(&mut answer).unwrap();
        serde_json::from_str(&answer).unwrap_or_else(|_| panic!("Java failed on {line:.2000}"))
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // `wait` closes the peer's input, which ends it and its member.
        let _ = self.child.wait();
    }
}
