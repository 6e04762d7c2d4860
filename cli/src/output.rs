//! The one place that writes results.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::{Failure, Result};
use crate::input::hex;
use crate::input::pasted::{Notation, base64};

/// Standard output, or the file that `-o` names, which is opened at the first result.
pub struct Output<'a> {
    path: Option<&'a Path>,
    target: Option<Target>,
}

enum Target {
    /// Standard output or a device, which gets each result as soon as it is ready.
    Stream {
        out: BufWriter<Box<dyn Write>>,
        is_terminal: bool,
    },
    /// A new file that will take the place of the one at `path`, which is thus never half written.
    Replacement {
        out: BufWriter<NamedTempFile>,
        path: PathBuf,
    },
}

impl<'a> Output<'a> {
    pub fn new(path: Option<&'a Path>) -> Self {
        let path = path.filter(|path| *path != Path::new("-"));
        Self { path, target: None }
    }

    pub fn is_standard(&self) -> bool {
        self.path.is_none()
    }

    pub fn is_terminal(&self) -> bool {
        self.is_standard() && io::stdout().is_terminal()
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        self.write(|out| writeln!(out, "{text}"))
    }

    /// Writes a message, as one line of text if there is a `notation`. `hex_flag` asks for one.
    pub fn message(
        &mut self,
        bytes: &[u8],
        notation: Option<Notation>,
        hex_flag: &str,
    ) -> Result<()> {
        match notation {
            Some(Notation::Base64) => self.text(&base64::text(bytes)),
            Some(_) => self.text(&hex::digits(bytes)),
            None if matches!(
                self.target()?,
                Target::Stream {
                    is_terminal: true,
                    ..
                }
            ) =>
            {
                Err(
                    Failure::new("the output is binary, and would garble the terminal")
                        .hint(format!("give -o FILE, redirect it, or add {hex_flag}")),
                )
            }
            None => self.write(|out| out.write_all(bytes)),
        }
    }

    pub fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let written = match self.target()? {
            Target::Stream { out, .. } => write(out).and_then(|()| out.flush()),
            Target::Replacement { out, .. } => write(out),
        };
        written.map_err(|error| self.failure(error))
    }

    /// Puts the file in its place. Without this call, the old file stays as it was.
    pub fn finish(mut self) -> Result<()> {
        self.target()?;
        let Some(Target::Replacement { out, path }) = self.target.take() else {
            return Ok(());
        };
        let persist = || {
            let new = out.into_inner()?;
            new.as_file().sync_all()?;
            new.persist(path)?;
            Ok(())
        };
        persist().map_err(|error| self.failure(error))
    }

    fn target(&mut self) -> Result<&mut Target> {
        let target = match self.target.take() {
            Some(target) => target,
            None => Target::open(self.path).map_err(|error| self.failure(error))?,
        };
        Ok(self.target.insert(target))
    }

    fn failure(&self, error: io::Error) -> Failure {
        match self.path {
            _ if error.kind() == io::ErrorKind::BrokenPipe => Failure::closed_pipe(),
            Some(path) => Failure::from(error).during(path.display()),
            None => Failure::from(error).during("standard output"),
        }
    }
}

impl Target {
    fn open(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path else {
            return Ok(Self::stream(io::stdout()));
        };
        match fs::metadata(path) {
            Ok(existing) if !existing.is_file() => {
                File::options().write(true).open(path).map(Self::stream)
            }
            existing => Self::replacement(path, existing.ok()),
        }
    }

    fn stream(out: impl Write + IsTerminal + 'static) -> Self {
        Self::Stream {
            is_terminal: out.is_terminal(),
            out: BufWriter::new(Box::new(out)),
        }
    }

    fn replacement(path: &Path, existing: Option<fs::Metadata>) -> io::Result<Self> {
        // Through a symbolic link, it is the target that changes.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let create = |name: &Path| File::create_new(name);
        let new = (tempfile::Builder::new().prefix(".polywire"))
            .make_in(path.parent().unwrap_or(&path), create)?;
        if let Some(existing) = existing {
            // Renaming would get around a file's being read-only.
            File::options().write(true).open(&path)?;
            new.as_file().set_permissions(existing.permissions())?;
        }
        let out = BufWriter::new(new);
        Ok(Self::Replacement { out, path })
    }
}
