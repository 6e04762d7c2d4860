//! The one place that reads files and standard input.

pub mod hex;
mod text;

use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use crate::args::Message;
use crate::failure::{Context, Failure, Result, note};

/// A file or standard input, and how much of it may be read.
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

    pub fn bytes(self) -> Result<Vec<u8>> {
        let limit = (self.max_size as u64).saturating_add(1);
        let mut bytes = Vec::new();
        let read = match self.path {
            Some(path) => {
                File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes))
            }
            None => {
                if io::stdin().is_terminal() {
                    note("reading from the terminal; end with Ctrl-D (on Windows, Ctrl-Z)");
                }
                io::stdin().take(limit).read_to_end(&mut bytes)
            }
        };
        if read
            .context(self)
            .map_err(|failure| self.if_pasted(failure))?
            > self.max_size
        {
            let failure = Failure::new(format!("{self} has more than {} bytes", self.max_size));
            return Err(failure.hint("raise --max-message-size"));
        }
        Ok(bytes)
    }

    pub fn text(self) -> Result<String> {
        text::decode(self.bytes()?).context(self)
    }

    /// The input from where its message starts.
    pub fn message(self, place: &Message) -> Result<Vec<u8>> {
        let mut bytes = match place.hex {
            true => (self.text().and_then(|text| hex::parse(&text).context(self)))?,
            false => self.bytes()?,
        };
        if place.offset > bytes.len() {
            let message = format!("{self} has {} bytes, fewer than --offset", bytes.len());
            return Err(Failure::new(message));
        }
        bytes.drain(..place.offset);
        Ok(bytes)
    }

    /// For one who gave the digits themselves in place of a file's name.
    fn if_pasted(self, failure: Failure) -> Failure {
        let name = self.path.and_then(Path::to_str);
        match name.filter(|name| hex::parse(name).is_ok()) {
            Some(digits) => failure.hint(format!(
                "digits go to standard input: echo '{digits}' | polywire ... --hex"
            )),
            None => failure,
        }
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

/// Whether `bytes` is text that `--hex` would take.
pub fn is_hex_text(bytes: &[u8]) -> bool {
    let parsed = text::decode(bytes.to_vec()).and_then(|text| hex::parse(&text));
    parsed.is_ok_and(|bytes| !bytes.is_empty())
}
