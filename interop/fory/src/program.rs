//! A program that answers each line on its standard input with one of its own.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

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

    pub fn ask(&mut self, request: &str) -> io::Result<String> {
        let requests = self.child.stdin.as_mut().expect("the input is piped");
        writeln!(requests, "{request}")?;
        let mut reply = String::new();
        self.replies.read_line(&mut reply)?;
        Ok(reply.trim_end().to_owned())
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // Waiting closes the program's input, at the end of which it exits.
        let _ = self.child.wait();
    }
}
