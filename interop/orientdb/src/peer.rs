//! The Java program, as a process that answers requests.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use polywire::orientdb::Document;

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

pub struct Peer {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Peer {
    pub fn start(class_path: &str) -> Result<Self> {
        let mut child = Command::new("java")
            .args(["-Duser.timezone=UTC", "-Xmx512m", "-XX:TieredStopAtLevel=1"])
            .args([
                "-Dlog.console.level=severe",
                "-Dscript.polyglot.useGraal=false",
            ])
            .args(["-cp", class_path, "Peer"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let answers = BufReader::new(child.stdout.take().ok_or("Java has no output")?);
        Ok(Self { child, answers })
    }

    pub fn ask(&mut self, request: &str) -> Result<String> {
        writeln!(
            self.child.stdin.as_mut().ok_or("Java has no input")?,
            "{request}"
        )?;
        let mut answer = String::new();
        if self.answers.read_line(&mut answer)? == 0 {
            return Err(format!("Java failed on `{request}`").into());
        }
        if answer.starts_with("refused: ") {
            return Err(format!("`{request}` was {answer}").into());
        }
        Ok(answer.trim_end().to_owned())
    }

    /// For the requests that give a record's bytes, and Java's description of it.
    pub fn ask_for_record(&mut self, request: &str) -> Result<(Vec<u8>, Document)> {
        let answer = self.ask(request)?;
        let (bytes, description) = answer.split_once(' ').ok_or("no description")?;
        Ok((hex::decode(bytes)?, serde_json::from_str(description)?))
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // `wait` closes the peer's input, which ends it.
        let _ = self.child.wait();
    }
}
