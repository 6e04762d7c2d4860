//! The one place that reads files and standard input.

pub mod pasted;
mod text;
mod window;

use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use crate::failure::{Context, Failure, Result, note};
use pasted::Notation;
pub use pasted::hex;
pub use text::{Lines, decode as decode_text};
pub use window::Window;

/// A file or standard input, and how much of it one message may take.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    path: Option<&'a Path>,
    max_size: usize,
}

impl<'a> Input<'a> {
    pub fn new(path: Option<&'a Path>, max_size: usize) -> Self {
        let path = path.filter(|path| *path != Path::new("-"));
        Self { path, max_size }
    }

    /// A file of settings, which `--max-message-size` is not about.
    pub fn settings(path: &'a Path) -> Self {
        Self::new(Some(path), 256 << 20)
    }

    pub fn open(self) -> Result<Window> {
        let reader: Box<dyn Read> = match self.path {
            Some(path) => {
                let file = File::open(path).context(self);
                Box::new(file.map_err(|failure| self.if_pasted(failure))?)
            }
            None => {
                if io::stdin().is_terminal() {
                    note("reading from the terminal; end with Ctrl-D (on Windows, Ctrl-Z)");
                }
                Box::new(io::stdin().lock())
            }
        };
        Ok(Window::new(reader, self.to_string(), self.max_size))
    }

    pub fn bytes(self) -> Result<Vec<u8>> {
        self.open()?.into_bytes()
    }

    pub fn text(self) -> Result<String> {
        text::decode(self.bytes()?).context(self)
    }

    pub fn lines(self) -> Result<Lines> {
        Lines::new(self.open()?)
    }

    /// For one who gave the pasted text itself in place of a file's name.
    fn if_pasted(self, failure: Failure) -> Failure {
        let Some(name) = self.path.and_then(Path::to_str) else {
            return failure;
        };
        let flag = match Notation::Hex.parse(name) {
            Ok(_) => "--hex",
            Err(_) if name.ends_with('=') && pasted::base64::is_likely(name) => "--base64",
            Err(_) => return failure,
        };
        let quoted = name.replace('\'', r"'\''");
        failure.hint(format!(
            "pasted text goes to standard input: echo '{quoted}' | polywire ... {flag}"
        ))
    }
}

impl Display for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.path {
            Some(path) => path.display().fmt(f),
            None => f.write_str("standard input"),
        }
    }
}

/// What `bytes` stand for, if they are text in `notation`. Of several lines, the first may do.
pub fn as_pasted(bytes: &[u8], notation: Notation) -> Option<Vec<u8>> {
    let text = text::decode(bytes.to_vec()).ok()?;
    let parsed = (notation.parse(&text).ok()).or_else(|| notation.parse(text.lines().next()?).ok());
    parsed.filter(|bytes| !bytes.is_empty())
}
