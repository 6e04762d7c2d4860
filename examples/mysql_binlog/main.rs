//! Lists the tagged GTIDs in a MySQL binlog file, and then the set of all GTIDs executed by its end.
//!
//! `cargo run --example mysql_binlog -- binlog.000001`

mod binlog;

use std::fs::File;
use std::io::{self, BufReader, Write};
use std::path::Path;
use std::process::ExitCode;

fn list(path: &Path) -> io::Result<()> {
    let mut binlog = binlog::Binlog::open(BufReader::new(File::open(path)?))?;
    let mut out = io::stdout().lock();
    while let Some(event) = binlog.next_tagged_gtid()? {
        writeln!(out, "{event}")?;
    }
    writeln!(out, "executed: {}", binlog.executed())
}

fn main() -> ExitCode {
    let Some(path) = std::env::args_os().nth(1) else {
        eprintln!("usage: mysql_binlog FILE");
        return ExitCode::from(2);
    };
    let path = Path::new(&path);
    match list(path) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            eprintln!("{}: {error}", path.display());
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
