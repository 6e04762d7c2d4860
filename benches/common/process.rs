//! A peer in another process, such as a Java serializer, that takes its turns with the others.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

/// The peer warms up and prints `ready`. It then answers each line `TASK ROUNDS` with the
/// nanoseconds that those rounds took, and exits when its input ends.
pub struct Process {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Process {
    /// Starts the peer, or says that it is left out.
    pub fn start(command: &mut Command) -> Option<Self> {
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let process = spawned.ok().and_then(|mut child| {
            let answers = BufReader::new(child.stdout.take()?);
            let mut process = Self { child, answers };
            (process.answer() == "ready").then_some(process)
        });
        if process.is_none() {
            eprintln!("left out, because it did not start: {command:?}");
        }
        process
    }

    pub fn time(&mut self, task: &str, rounds: u64) -> Duration {
        let requests = self.child.stdin.as_mut().expect("the peer's input is open");
        writeln!(requests, "{task} {rounds}").expect("the peer takes requests");
        Duration::from_nanos(
            self.answer()
                .parse()
                .expect("the peer answers in nanoseconds"),
        )
    }

    fn answer(&mut self) -> String {
        let mut line = String::new();
        self.answers
            .read_line(&mut line)
            .expect("the peer's output is readable");
        line.trim().to_owned()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // `wait` closes the peer's input, which ends it.
        let _ = self.child.wait();
    }
}
