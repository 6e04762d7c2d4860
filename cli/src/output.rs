//! The one place that writes results.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use crate::failure::{Context, Failure, Result};
use crate::input::hex;

/// Standard output, or the file that `-o` names.
#[derive(Clone, Copy)]
pub struct Output<'a>(Option<&'a Path>);

impl<'a> Output<'a> {
    pub const STANDARD: Self = Self(None);

    pub fn new(path: Option<&'a Path>) -> Self {
        Self(path.filter(|path| *path != Path::new("-")))
    }

    pub fn is_standard(self) -> bool {
        self.0.is_none()
    }

    pub fn is_terminal(self) -> bool {
        self.is_standard() && io::stdout().is_terminal()
    }

    pub fn text(self, text: &str) -> Result<()> {
        self.write(None, |out| writeln!(out, "{text}"))
    }

    /// Writes a message, or with `as_hex`, which is what `hex_flag` sets, its digits.
    pub fn message(self, bytes: &[u8], as_hex: bool, hex_flag: &str) -> Result<()> {
        if as_hex {
            return self.text(&hex::digits(bytes));
        }
        let refusal = Failure::new("the output is binary, and would garble the terminal")
            .hint(format!("give -o FILE, redirect it, or add {hex_flag}"));
        self.write(Some(refusal), |out| out.write_all(bytes))
    }

    /// Gives `write` the destination, unless that is a terminal and there is a `refusal` for one.
    pub fn write(
        self,
        refusal: Option<Failure>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let Some(path) = self.0 else {
            return stream(io::stdout().lock(), refusal, write).context("standard output");
        };
        match fs::metadata(path) {
            Ok(existing) if !existing.is_file() => (File::options().write(true).open(path))
                .map_err(Failure::from)
                .and_then(|device| stream(device, refusal, write)),
            existing => replace(path, existing.ok(), write).map_err(Failure::from),
        }
        .context(path.display())
    }
}

fn stream(
    out: impl Write + IsTerminal,
    refusal: Option<Failure>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if let Some(refusal) = refusal.filter(|_| out.is_terminal()) {
        return Err(refusal);
    }
    buffered(out, write).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::closed_pipe(),
        _ => error.into(),
    })
}

fn buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    write(&mut out)?;
    out.flush()
}

/// Writes a new file beside `path` and renames it, so that `path` is never half written.
fn replace(
    path: &Path,
    existing: Option<fs::Metadata>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // Through a symbolic link, it is the target that changes.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let create = |name: &Path| File::create_new(name);
    let mut new = (tempfile::Builder::new().prefix(".polywire"))
        .make_in(path.parent().unwrap_or(&path), create)?;
    if let Some(existing) = existing {
        // Renaming would get around a file's being read-only.
        File::options().write(true).open(&path)?;
        new.as_file().set_permissions(existing.permissions())?;
    }
    buffered(new.as_file_mut(), write)?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}
